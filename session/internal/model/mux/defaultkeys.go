package mux

// defaultBindings returns a table's defaults: tmux's keys, with belay's own after them.
// A line is "[-r] key command [// note]", where X is short for send-keys -X.
func defaultBindings(table string) string {
	switch table {
	case "prefix":
		return prefixKeys
	case "root":
		return rootKeys
	case "move":
		return moveKeys
	case "copy-mode":
		return emacsKeys + copyMouseKeys
	case "copy-mode-vi":
		return viKeys + copyMouseKeys
	}
	return ""
}

const paneWantsMouse = `"#{||:#{pane_in_mode},#{mouse_any_flag}}"`

const floatOrTile = `if-shell -F "#{pane_floating_flag}" { join-pane } { break-pane -W }`

const paneMenu = `"#{?pane_in_mode,Go To Top,}" < { send-keys -X history-top } ` +
	`"#{?pane_in_mode,Go To Bottom,}" > { send-keys -X history-bottom } '' ` +
	`"#{?mouse_word,Search For #[underscore]#{=/9/...:mouse_word},}" C-r { copy-mode ; send-keys -X search-backward-text "#{mouse_word}" } ` +
	`"#{?mouse_word,Type #[underscore]#{=/9/...:mouse_word},}" C-y { copy-mode -q ; send-keys -l -- "#{mouse_word}" } ` +
	`"#{?mouse_word,Copy #[underscore]#{=/9/...:mouse_word},}" c { copy-mode -q ; set-buffer -w -- "#{mouse_word}" } ` +
	`"#{?mouse_line,Copy Line,}" l { copy-mode -q ; set-buffer -w -- "#{mouse_line}" } ` +
	`"#{?buffer_size,Paste,}" p { copy-mode -q ; paste-buffer -p } '' ` +
	`"Split Right" h { split-window -h } "Split Below" v { split-window -v } ` +
	`"#{?pane_floating_flag,Tile,}" t { join-pane -s . } "#{?pane_floating_flag,,Float}" f { break-pane -W } ` +
	`"#{?pane_floating_flag,Centre,}" C { move-pane -P centre } '' ` +
	`"#{?pane_floating_flag,-,#{?#{>:#{window_panes},1},,-}}Swap Up" u { swap-pane -U } ` +
	`"#{?pane_floating_flag,-,#{?#{>:#{window_panes},1},,-}}Swap Down" d { swap-pane -D } ` +
	`"#{?pane_marked_set,,-}Swap Marked" s { swap-pane } '' Kill X { kill-pane } Respawn R { respawn-pane -k } ` +
	`"#{?pane_marked,Unmark,Mark}" m { select-pane -m } ` +
	`"#{?#{>:#{window_panes},1},,-}#{?window_zoomed_flag,Unzoom,Zoom}" z { resize-pane -Z }`

const windowMenu = `"#{?#{>:#{session_windows},1},,-}Swap Left" l { swap-window -t :-1 } ` +
	`"#{?#{>:#{session_windows},1},,-}Swap Right" r { swap-window -t :+1 } "#{?pane_marked_set,,-}Swap Marked" s { swap-window } '' ` +
	`Kill X { kill-window } Respawn R { respawn-window -k } "#{?pane_marked,Unmark,Mark}" m { select-pane -m } ` +
	`Rename n { command-prompt -I "##W" { rename-window -t "#{window_id}" "%%" } } '' ` +
	`"New After" w { new-window -a } "New At End" W { new-window } "New Floating Pane" f { new-pane }`

const sessionMenu = `Next n { switch-client -n } Previous p { switch-client -p } '' Renumber N { move-window -r } ` +
	`Rename n { command-prompt -I "##S" { rename-session "%%" } } '' "New Session" s { new-session } "New Window" w { new-window }`

const prefixKeys = `
C-b send-prefix // Send the prefix key to the program
Tab new-pane -E -X 0 -Y 0 -x 75% -y 30% ; move-pane -P bottom-centre ; switch-mode -kw // Find a window by its name
BTab new-pane -E -X 0 -Y 0 -x 75% -y 30% ; move-pane -P bottom-centre ; switch-mode -ks // Find a session by its name
C-o rotate-window // Rotate the panes forwards
C-z suspend-client // Suspend this client
Space next-layout // Try the next layout
! break-pane // Move the pane to a new window
" split-window // Split into top and bottom
# list-buffers // List the paste buffers
$ command-prompt -I "#S" { rename-session "%%" } // Rename the session
% split-window -h // Split into left and right
& confirm-before -p "kill-window #W? (y/n)" kill-window // Close the window
' command-prompt -T window-target -p index { select-window -t ":%%" } // Go to a window by its index
( switch-client -p // Go to the previous session
) switch-client -n // Go to the next session
* new-pane // Open a floating pane
, command-prompt -I "#W" { rename-window "%%" } // Rename the window
- delete-buffer // Delete the newest paste buffer
. command-prompt -T target { move-window -t "%%" } // Give the window another index
/ command-prompt -k -p key { list-keys -1N "%%" } // Describe a key
0 select-window -t :=0 // Go to window 0
1 select-window -t :=1 // Go to window 1
2 select-window -t :=2 // Go to window 2
3 select-window -t :=3 // Go to window 3
4 select-window -t :=4 // Go to window 4
5 select-window -t :=5 // Go to window 5
6 select-window -t :=6 // Go to window 6
7 select-window -t :=7 // Go to window 7
8 select-window -t :=8 // Go to window 8
9 select-window -t :=9 // Go to window 9
: command-prompt // Type a command
; last-pane // Go back to the last pane
< display-menu -T "#[align=centre]#{window_index}:#{window_name}" -x W -y W ` + windowMenu + ` // Open the window menu
= choose-buffer -Z // Choose a buffer to paste
> display-menu -T "#[align=centre]#{pane_index} (#{pane_id})" -x P -y P ` + paneMenu + ` // Open the pane menu
? show-keys // Show all keys
@ ` + floatOrTile + ` // Float the pane, or tile it
C customize-mode -Z // Browse and change options
D choose-client -Z // Choose a client to detach
E select-layout -E // Even out the panes
J choose-job // See the jobs of all sessions
L switch-client -l // Go back to the last session
M select-pane -M // Clear the mark
P show-palette // Search all actions
T command-prompt -I "#T" { select-pane -T "%%" } // Give the pane a title
[ copy-mode // Scroll and copy
] paste-buffer -p // Paste
a next-attention // Go to the next pane that needs you
c new-window // Open a new window
d detach-client // Detach; everything runs on
f command-prompt { find-window -Z "%%" } // Find a window by its text
g switch-client -T move // Move a floating pane
i display-message // Show where you are
l last-window // Go back to the last window
m select-pane -m // Mark the pane, or unmark it
n next-window // Go to the next window
o select-pane -t :.+ // Go to the next pane
p previous-window // Go to the previous window
q display-panes // Show the pane numbers
r refresh-client // Redraw the screen
s choose-tree -Zs // Choose a session
t clock-mode // Show a clock
w choose-tree -Zw // Choose a window
x confirm-before -p "kill-pane #P? (y/n)" kill-pane // Close the pane
z resize-pane -Z // Zoom the pane, or unzoom it
{ swap-pane -U // Swap with the previous pane
} swap-pane -D // Swap with the next pane
~ show-messages // Show past messages
-r DC refresh-client -c // Let the view follow the cursor
PPage copy-mode -u // Scroll up a page
-r Up select-pane -U // Go to the pane above
-r Down select-pane -D // Go to the pane below
-r Left select-pane -L // Go to the pane on the left
-r Right select-pane -R // Go to the pane on the right
M-1 select-layout even-horizontal // Lay the panes out side by side
M-2 select-layout even-vertical // Lay the panes out in a stack
M-3 select-layout main-horizontal // Lay the panes out under a main one
M-4 select-layout main-vertical // Lay the panes out beside a main one
M-5 select-layout tiled // Lay the panes out as tiles
M-6 select-layout main-horizontal-mirrored // Lay the panes out above a main one
M-7 select-layout main-vertical-mirrored // Lay the panes out left of a main one
M-n next-window -a // Go to the next window with an alert
M-o rotate-window -D // Rotate the panes backwards
M-p previous-window -a // Go to the previous window with an alert
-r M-Up if-shell -F "#{pane_floating_flag}" { resize-pane -D -5 } { resize-pane -U 5 } // Resize the pane up by 5
-r M-Down resize-pane -D 5 // Resize the pane down by 5
-r M-Left if-shell -F "#{pane_floating_flag}" { resize-pane -R -5 } { resize-pane -L 5 } // Resize the pane left by 5
-r M-Right resize-pane -R 5 // Resize the pane right by 5
-r C-Up if-shell -F "#{pane_floating_flag}" { resize-pane -D -1 } { resize-pane -U } // Resize the pane up
-r C-Down resize-pane -D // Resize the pane down
-r C-Left if-shell -F "#{pane_floating_flag}" { resize-pane -R -1 } { resize-pane -L } // Resize the pane left
-r C-Right resize-pane -R // Resize the pane right
-r S-Up refresh-client -U 10 // Move the view of a larger window up
-r S-Down refresh-client -D 10 // Move the view of a larger window down
-r S-Left refresh-client -L 10 // Move the view of a larger window left
-r S-Right refresh-client -R 10 // Move the view of a larger window right
`

const rootKeys = `
MouseDown1Pane select-pane -t = ; send-keys -M
MouseDown1Status switch-client -t =
C-MouseDown1Status swap-window -t @
MouseDown1Border select-pane -M
MouseDown1Control7 if-shell -F -t = "#{pane_floating_flag}" { join-pane } { break-pane -W }
MouseDown1Control8 resize-pane -Z
MouseDown1Control9 confirm-before -p "kill-pane #P? (y/n)" kill-pane
MouseDown1ScrollbarUp if-shell -F -t = "#{pane_in_mode}" { send-keys -X page-up } { copy-mode -u }
MouseDown1ScrollbarDown if-shell -F -t = "#{pane_in_mode}" { send-keys -X page-down } { copy-mode -d }
MouseDrag1ScrollbarSlider if-shell -F -t = "#{pane_in_mode}" { send-keys -X scroll-to-mouse } { copy-mode -S }
C-MouseDrag1Pane new-pane -M
C-MouseDrag1Empty new-pane -M
M-MouseDrag1Pane move-pane -M
M-MouseDrag1Border move-pane -M
MouseDown2Pane select-pane -t = ; if-shell -F ` + paneWantsMouse + ` { send-keys -M } { paste-buffer -p }
MouseDown3Pane if-shell -F -t = "#{mouse_any_flag}" { select-pane -t = ; send-keys -M } { display-menu -T "#[align=centre]#{pane_index} (#{pane_id})" -t = -x M -y M ` + paneMenu + ` }
MouseDown3Status display-menu -T "#[align=centre]#{window_index}:#{window_name}" -t = -x W -y W ` + windowMenu + `
MouseDown3StatusLeft display-menu -T "#[align=centre]#{session_name}" -t = -x M -y W ` + sessionMenu + `
MouseDrag1Pane if-shell -F ` + paneWantsMouse + ` { send-keys -M } { copy-mode -M }
MouseDrag1Border resize-pane -M
WheelUpPane if-shell -F "#{||:#{alternate_on},#{||:#{pane_in_mode},#{mouse_any_flag}}}" { send-keys -M } { copy-mode -e ; send-keys -X -N 5 scroll-up }
WheelUpStatus previous-window
WheelDownStatus next-window
DoubleClick1Pane select-pane -t = ; if-shell -F ` + paneWantsMouse + ` { send-keys -M } { copy-mode -H ; send-keys -X select-word ; run-shell -d 0.3 ; send-keys -X copy-pipe-and-cancel }
TripleClick1Pane select-pane -t = ; if-shell -F ` + paneWantsMouse + ` { send-keys -M } { copy-mode -H ; send-keys -X select-line ; run-shell -d 0.3 ; send-keys -X copy-pipe-and-cancel }
M-MouseDown3Pane display-menu -T "#[align=centre]#{pane_index} (#{pane_id})" -t = -x M -y M ` + paneMenu + `
M-MouseDown3Status display-menu -T "#[align=centre]#{window_index}:#{window_name}" -t = -x W -y W ` + windowMenu + `
M-MouseDown3StatusLeft display-menu -T "#[align=centre]#{session_name}" -t = -x M -y W ` + sessionMenu + `
`

const moveKeys = `
0 resize-pane -x 100% -y 100% ; move-pane -P top-left // Fill the window
1 move-pane -P top-left // Top left
2 move-pane -P top-right // Top right
3 move-pane -P bottom-left // Bottom left
4 move-pane -P bottom-right // Bottom right
. move-pane -P centre // Centre
Up move-pane -P top-centre // Top
Down move-pane -P bottom-centre // Bottom
Left move-pane -P centre-left // Left
Right move-pane -P centre-right // Right
M-1 resize-pane -x 50% -y 50% ; move-pane -P top-left // Top left quarter
M-2 resize-pane -x 50% -y 50% ; move-pane -P top-right // Top right quarter
M-3 resize-pane -x 50% -y 50% ; move-pane -P bottom-left // Bottom left quarter
M-4 resize-pane -x 50% -y 50% ; move-pane -P bottom-right // Bottom right quarter
M-Up resize-pane -x 100% -y 50% ; move-pane -P top-centre // Top half
M-Down resize-pane -x 100% -y 50% ; move-pane -P bottom-centre // Bottom half
M-Left resize-pane -x 50% -y 100% ; move-pane -P centre-left // Left half
M-Right resize-pane -x 50% -y 100% ; move-pane -P centre-right // Right half
`

const copyMouseKeys = `
MouseDown1Pane select-pane
MouseDrag1Pane select-pane ; send-keys -X begin-selection
MouseDragEnd1Pane X copy-pipe-and-cancel
WheelUpPane select-pane ; send-keys -X -N 5 scroll-up
WheelDownPane select-pane ; send-keys -X -N 5 scroll-down
DoubleClick1Pane select-pane ; send-keys -X select-word ; run-shell -d 0.3 ; send-keys -X copy-pipe-and-cancel
TripleClick1Pane select-pane ; send-keys -X select-line ; run-shell -d 0.3 ; send-keys -X copy-pipe-and-cancel
`

const emacsKeys = `
C-Space X begin-selection
C-a X start-of-line
C-b X cursor-left
C-c X cancel
C-e X end-of-line
C-f X cursor-right
C-g X clear-selection
C-k X copy-pipe-end-of-line-and-cancel
C-l X recentre-top-bottom
M-l X cursor-centre-horizontal
C-n X cursor-down
C-p X cursor-up
C-r command-prompt -i -I "#{pane_search_string}" -T search -p "(search up)" { send-keys -X search-backward-incremental "%%" }
C-s command-prompt -i -I "#{pane_search_string}" -T search -p "(search down)" { send-keys -X search-forward-incremental "%%" }
C-v X page-down
C-w X copy-pipe-and-cancel
Escape X cancel
C-[ X cancel
Space X page-down
, X jump-reverse
; X jump-again
F command-prompt -1 -p "(jump backward)" { send-keys -X jump-backward "%%" }
N X search-reverse
P X toggle-position
R X rectangle-toggle
T command-prompt -1 -p "(jump to backward)" { send-keys -X jump-to-backward "%%" }
X X set-mark
f command-prompt -1 -p "(jump forward)" { send-keys -X jump-forward "%%" }
g command-prompt -p "(goto line)" { send-keys -X goto-line "%%" }
n X search-again
q X cancel
r X refresh-from-pane
t command-prompt -1 -p "(jump to forward)" { send-keys -X jump-to-forward "%%" }
Home X start-of-line
End X end-of-line
NPage X page-down
PPage X page-up
Up X cursor-up
Down X cursor-down
Left X cursor-left
Right X cursor-right
M-C-b X previous-matching-bracket
M-C-f X next-matching-bracket
M-1 command-prompt -N -I 1 -p (repeat) { send-keys -N "%%" }
M-2 command-prompt -N -I 2 -p (repeat) { send-keys -N "%%" }
M-3 command-prompt -N -I 3 -p (repeat) { send-keys -N "%%" }
M-4 command-prompt -N -I 4 -p (repeat) { send-keys -N "%%" }
M-5 command-prompt -N -I 5 -p (repeat) { send-keys -N "%%" }
M-6 command-prompt -N -I 6 -p (repeat) { send-keys -N "%%" }
M-7 command-prompt -N -I 7 -p (repeat) { send-keys -N "%%" }
M-8 command-prompt -N -I 8 -p (repeat) { send-keys -N "%%" }
M-9 command-prompt -N -I 9 -p (repeat) { send-keys -N "%%" }
M-< X history-top
M-> X history-bottom
M-R X top-line
M-b X previous-word
M-f X next-word-end
M-m X back-to-indentation
M-r X middle-line
M-v X page-up
M-w X copy-pipe-and-cancel
M-x X jump-to-mark
M-{ X previous-paragraph
M-} X next-paragraph
M-Up X halfpage-up
M-Down X halfpage-down
C-Up X scroll-up
C-Down X scroll-down
/ command-prompt -i -I "#{pane_search_string}" -T search -p "(search up)" { send-keys -X search-backward-incremental "%%" }
M-n X next-prompt
M-p X previous-prompt
M-o X copy-output-and-cancel
`

const viKeys = `
C-b X page-up
C-c X cancel
C-d X halfpage-down
C-e X scroll-down
C-f X page-down
C-h X cursor-left
C-j X copy-pipe-and-cancel
Enter X copy-pipe-and-cancel
C-u X halfpage-up
C-v X rectangle-toggle
C-y X scroll-up
Escape X clear-selection
C-[ X clear-selection
Space X begin-selection
# send-keys -FX search-backward -- "#{copy_cursor_word}"
$ X end-of-line
% X next-matching-bracket
* send-keys -FX search-forward -- "#{copy_cursor_word}"
, X jump-reverse
/ command-prompt -T search -p "(search down)" { send-keys -X search-forward "%%" }
0 X start-of-line
1 command-prompt -N -I 1 -p (repeat) { send-keys -N "%%" }
2 command-prompt -N -I 2 -p (repeat) { send-keys -N "%%" }
3 command-prompt -N -I 3 -p (repeat) { send-keys -N "%%" }
4 command-prompt -N -I 4 -p (repeat) { send-keys -N "%%" }
5 command-prompt -N -I 5 -p (repeat) { send-keys -N "%%" }
6 command-prompt -N -I 6 -p (repeat) { send-keys -N "%%" }
7 command-prompt -N -I 7 -p (repeat) { send-keys -N "%%" }
8 command-prompt -N -I 8 -p (repeat) { send-keys -N "%%" }
9 command-prompt -N -I 9 -p (repeat) { send-keys -N "%%" }
: command-prompt -p "(goto line)" { send-keys -X goto-line "%%" }
; X jump-again
? command-prompt -T search -p "(search up)" { send-keys -X search-backward "%%" }
A X append-selection-and-cancel
B X previous-space
D X copy-pipe-end-of-line-and-cancel
E X next-space-end
F command-prompt -1 -p "(jump backward)" { send-keys -X jump-backward "%%" }
G X history-bottom
H X top-line
J X scroll-down
K X scroll-up
L X bottom-line
M X middle-line
N X search-reverse
P X toggle-position
T command-prompt -1 -p "(jump to backward)" { send-keys -X jump-to-backward "%%" }
V X select-line
W X next-space
X X set-mark
^ X back-to-indentation
b X previous-word
e X next-word-end
f command-prompt -1 -p "(jump forward)" { send-keys -X jump-forward "%%" }
g X history-top
h X cursor-left
j X cursor-down
k X cursor-up
l X cursor-right
n X search-again
o X other-end
q X cancel
r X refresh-from-pane
t command-prompt -1 -p "(jump to forward)" { send-keys -X jump-to-forward "%%" }
v X rectangle-toggle
w X next-word
z X scroll-middle
Home X start-of-line
End X end-of-line
{ X previous-paragraph
} X next-paragraph
BSpace X cursor-left
NPage X page-down
PPage X page-up
Up X cursor-up
Down X cursor-down
Left X cursor-left
Right X cursor-right
M-x X jump-to-mark
C-Up X scroll-up
C-Down X scroll-down
] X next-prompt
[ X previous-prompt
O X copy-output-and-cancel
`
