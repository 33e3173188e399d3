# Each line is a shell script that has to give the same output and status with belay as
# with tmux 3.3a. differential_test.go defines t, d and the other shorthands.
# One that ends in "# outside" ends the server, and one in "# detached" would wait for an attached
# user or take that terminal's size; inside_test.go passes over those.

# Sessions
t ls
t new -d; t new -d; t ls
t new -d -s main
t new -d -s 'a.b:c' -P
t new -d -s ''
t new -d -P -F '#{session_id} #{window_id} #{pane_id} #{window_width}x#{window_height}' -x 100 -y 30 # detached
t new -d -x 0
t new -d -y x
t new -d -s b -x 50; t show -t b default-size
t new -d -t main -n x
t new -d -t main; t new -d -t main -s z; t ls; wins
t new -d -t main -s g; t neww -t g -n two; t killw -t main:0; wins
t new -d -t main -s g; t killw -t g:0 \; ls # outside
t new -d -t nowhere; t ls
t new -d -t main -s g; d '#{session_group} #{session_group_size} #{session_group_list} #{session_grouped} #{window_linked}'
t new -d -t main -s g; t linkw -s main:0 -t g:5
t new -d -s e -e A=1 -e B=2; t showenv -t e A; t showenv -t e B
t new -d -s c -c /usr; d -t c '#{session_path} #{pane_start_path}'
t new -d -s '#{l:x}y'; t ls -F '#S'
t new -s x </dev/null
t new -A -s main </dev/null
t attach </dev/null
t attach -t nope
t has -t main
t has -t ma
t has -t =ma
t has -t 'm*n'
t has -t '$0'
t has -t '$9'
t new -d -s mail; t has -t ma
t has -t main:one.0
t has -t main:x
t has -t main:0.x
t rename other; t ls
t new -d -s b; t rename -t b main
t rename a:b; t ls -F '#S'
t rename
t new -d -s b; t kill-session -t main; t ls
t new -d -s b; t new -d -s c; t kill-session -a -t b; t ls
t kill-session -t nope
t new -d -s b; t new -d -s a; t ls -F '#S' -f '#{m:*a*,#S}'
t lsc
t detach
t detach -t x
t switchc -t main
t refresh
t lockc
t suspendc
t locks; t lock
t start
t new -d -s b 'exec cat -u'; d -t b '#{pane_start_command}'
t new -d -s b cat -u; d -t b '#{pane_start_command} #W'

# Windows
t neww; t neww -d; t lsw
t neww -P; t neww -P -F '#I' -t :7; t lsw -a
t neww -t :0
t neww -k -t :0 -n new; wins
t neww -n b; t neww -n c; t neww -a -t :0 -n a; t neww -b -t :0 -n z; wins
t neww -n b; t selectw -t :0; t neww -S -n b; wins
t neww -n b; t neww -n b; t neww -S -n b
t set base-index 5; t neww; wins
t neww -t :+3; t neww -t :-1; wins
t neww -t :0.0
t neww -t nope:
t neww -t main; wins
t neww -n two; t killw; wins
t neww; t neww; t killw -a -t :1; wins
t set renumber-windows on; t neww; t neww; t killw -t :1; wins
t neww; t neww; t selectw -t :0; t selectw -t :1; t killw; wins
t neww -d; t neww -d; t killw -t :0; wins
t killw -t :9
t renamew 'a b'; wins; t showw automatic-rename
t renamew '#I-x'; wins
t neww; t last; wins; t last; wins
t last
t next
t prev
t neww; t neww; t next; d '#I'; t prev; d '#I'
t neww; t next -a
t neww; t selectw -T -t :1; d '#I'; t selectw -n; d '#I'; t selectw -l; d '#I'; t selectw -p; d '#I'
t neww; t neww -t :5; for w in '^' '$' '!' + - +2 '{start}' '{end}' '{last}' '{next}' '{previous}'; do d -t ":$w" '#I'; done
t neww -n alpha; t neww -n alps; t selectw -t alph; d '#W'; t selectw -t alp; t selectw -t '*ps'; d '#W'; t selectw -t =alph
t neww -n 0; t selectw -t 0; d '#I'; t selectw -t @1; d '#I'; t selectw -t @9
t new -d -s b; t selectw -t b:@0
t new -d -s b; t linkw -s main:0 -t b:3; wins; d '#{window_linked} #{window_linked_sessions} #{window_linked_sessions_list}'
t new -d -s b; t linkw -s main:0 -t b:0
t new -d -s b; t linkw -k -s main:0 -t b:0; wins
t new -d -s b; t linkw -d -a -s main:0 -t b:0; t unlinkw -t b:1; wins
t linkw -s main:0 -t main:0
t linkw -s main:0 -t main:4; wins; t killw -t :4 \; ls # outside
t unlinkw
t neww; t unlinkw -k; wins
t movew -t :4; wins
t neww -t :5; t neww -t :9; t movew -r; wins
t neww; t movew -s :0 -t :1
t neww; t movew -k -s :0 -t :1; wins
t neww; t neww; t movew -b -s :2 -t :0; wins
t neww; t neww; t movew -a -s :0 -t :1; wins
t new -d -s b; t movew -s main:0 -t b:; t ls; wins
t neww; t swapw -s :0 -t :1; wins
t neww; t neww; t swapw -d -s :0 -t :1; wins
t new -d -s b; t swapw -s main:0 -t b:0; wins
t neww; t selectp -m -t :0; t swapw; t selectp -M; wins
t respawnw
t splitw; t respawnw -k; panes
t resizew -x 100 -y 40; wins; t showw window-size
t resizew -L 5; t resizew -D; wins
t resizew -x 0
t resizew -y 99999
t resizew x
t splitw -h; t splitw -h; t resizew -x 2; wins
t neww; t neww; t selectw -t :0; d '#{session_stack} #{active_window_index} #{last_window_index}'; t lsw -F '#{window_stack_index} #{window_start_flag}#{window_end_flag}#{window_last_flag}'
t lsw -f 0; t lsw -t nope

# Panes
t splitw; t lsp; t lsp -s; t lsp -a
t splitw -h; t splitw -v; wins; panes
t splitw -b; t splitw -bh; panes
t splitw -l 5; t splitw -h -l 25%; panes
t splitw -p 30; panes
t splitw -l x
t splitw -p x
t splitw -l 200; panes
t splitw -l 0; panes
t splitw -b -l 200; panes
t splitw -h; t splitw -f; t splitw -fhb; wins; panes
t splitw -d -P; t splitw -P -F '#D'
t splitw -Z; panes
t splitw -l 1; t splitw
for i in 1 2 3 4 5; do t splitw; done; panes
t splitw -h; t splitw; t resizep -D -R 2; t resizep -UL 3; t resizep -U -L; panes
t splitw ''; d '#{cursor_flag}'
t splitw; t killp; panes
t splitw; t splitw; t killp -a -t .1; panes
t splitw; t splitw -h; t killp -t .0; wins
t splitw; t selectp -U; d '#P'; t selectp -U; d '#P'; t selectp -L; d '#P'
t splitw -h; t splitw; t selectp -L; t selectp -R; d '#P'
t splitw -h; t splitw; for p in top bottom left right top-left top-right bottom-left bottom-right up-of down-of left-of right-of last next previous; do d -t ".{$p}" '#P'; done
t splitw; t splitw; d -t .+2 '#P'; d -t .- '#P'; d -t %1 '#P'; d -t 1 '#P'; d -t :.! '#P'
t selectp -t .9
t selectp -t %9
t selectp -t x
t selectp -t =
t selectp -t '~'
t splitw; t selectp -m; panes; d -t '~' '#D #F'; t selectp -m; panes
t selectp -m; t selectp -M; d '#{pane_marked_set}'
t selectp -T 'a title'; d '#T'
t selectp -d; d '#{pane_input_off}'; t selectp -e; d '#{pane_input_off}'
t selectp -P bg=red; t selectp -g; t show -p
t lastp
t splitw; t lastp; panes; t selectp -l; panes
t splitw -d; t lastp; panes
t setw pane-base-index 1; t splitw; t lsp -F '#P'; t selectp -t .0
t splitw; t resizep -Z; wins; panes; d '#{window_visible_layout}'; t resizep -Z; panes
t resizep -Z; d '#{window_zoomed_flag}'
t splitw; t resizep -Z; t selectp -U; panes
t splitw; t resizep -Z; t selectp -Z -U; panes
t splitw; t resizep -Z; t splitw; panes
t splitw; t resizep -U 3; panes; t resizep -D 100; panes
t splitw -h; t resizep -x 10; panes; t resizep -x 75%; panes
t splitw -h; t splitw -h; t resizep -t .1 -R 30; panes; t resizep -t .1 -L 70; panes
t resizep -x x
t resizep 0
t splitw; t splitw -h; t swapp -U; panes; t swapp -D -d; panes
t splitw; t neww; t swapp -s :0.1 -t :1.0; panes
t splitw; t neww; t swapp -d -s :0.0 -t :1.0; panes
t splitw; t splitw -h; t rotatew; panes; t rotatew -D; t rotatew -D; panes
t splitw; t breakp -P; panes
t splitw; t breakp -d -n b -t :5; wins
t splitw; t breakp -t :0
t breakp -t :3; wins
t neww; t joinp -s :0; panes
t neww; t joinp -h -b -l 10 -d -s :0; panes
t neww; t selectp -m -t :0; t joinp; panes
t splitw; t movep -h -s .0 -t .1; wins; panes
t joinp -s .0 -t .0
t respawnp
t respawnp -k 'exec cat -u'; d '#{pane_start_command}'
t splitw -h; t lsp -F '#{pane_at_top}#{pane_at_bottom}#{pane_at_left}#{pane_at_right} #{pane_right} #{pane_bottom}'
t setw pane-border-status top; t splitw; panes; t lsp -F '#{pane_at_top}#{pane_at_bottom}'
t setw pane-border-status bottom; t splitw; t splitw; t selectl even-vertical; panes
t pipep 'cat >/dev/null'; d '#{pane_pipe}'; t pipep -o cat; d '#{pane_pipe}'

# Layouts
t resizew -x 83 -y 23; for i in 1 2 3; do t splitw; t selectl tiled; done; for l in even-horizontal even-vertical main-horizontal main-vertical tiled; do t selectl $l; wins; done
for i in 1 2 3 4 5 6; do t splitw; t selectl tiled; wins; done
t resizew -x 83 -y 23; t splitw; t splitw; for i in 1 2 3; do t nextl; wins; done
t splitw; t splitw; t prevl; wins
t resizew -x 83 -y 23; t splitw; t splitw; t setw main-pane-width 30%; t selectl main-v; wins; t setw other-pane-width 10; t selectl; wins
t resizew -x 83 -y 23; t splitw; t splitw; t setw main-pane-height 5; t selectl main-h; wins; t setw other-pane-height 4; t selectl; wins
t resizew -x 83 -y 23; t splitw; t splitw; t selectl -E; wins
t splitw; t selectl even-h; t selectl -o; wins
t splitw; t selectl 'bb62,159x48,0,0{79x48,0,0,79x48,80,0}'; wins
t splitw -h; t splitw; l=$(d '#{window_layout}'); t killp; t selectl "$l"; wins
l=$(d '#{window_layout}'); t splitw; t selectl "$l"
t selectl foo
t selectl 0000,80x24,0,0,0

# Options
t set foo 1
t set status-l 1
t set status x
t set mouse x
t set base-index x
t set base-index -1
t set base-index 99999999999
t set prefix foo
t set status-bg foo
t set status-style foo
t set status-left
t set @x
t set 'status-left[1]' a
t set -go status on
t set -o @a 1; t set -o @a 2; t set -qo @a 3; t show @a
t set default-shell /x
t set default-size x
t set -q foo 1
t show foo
t show -q foo
t show @x
t show status; t show -A status; t show -gv status
t show -g 'status-format[9]'
t show -g pane-colours
t set -t x status on
t set -w -t x @a on
t show -t x
t show -p -t x
t set update-environment
t set mouse; t show mouse; t set mouse; t show mouse; t set mouse yes; t show mouse
t set status; t show status; t set status 3; t set status; t show status
t set prefix C-a; t set prefix2 '^x'; t show; t set -u prefix; t show
t set -g status-left foo; t set -ag status-left bar; t show -g status-left
t set -g status-style bg=red; t set -ag status-style fg=blue; t show -g status-style
t set status-bg '#FF0000'; t set status-fg color7; t set display-panes-colour brightred; t show
t set status-bg SteelBlue; t show status-bg
t set -s @a s; t set -g @a g; t set -gw @a gw; d '#{@a}'; t set -su @a; d '#{@a}'; t set -gwu @a; d '#{@a}'
t set -w @a w; t set -p @a p; t show -w; t show -p; t set -wU @a; t show -p
t set -p remain-on-exit failed; t show -p; t show -w; t show -pA synchronize-panes
t set mode-keys vi; t showw; t setw -g mode-keys vi; t showw -gv mode-keys
t set -F @a '#S:#I'; t show -v @a
for v in '' 'a b' "a'b" 'a"b' 'a$b' '$' '~a' '#' 'a;' 'a\b' 'é' '{' %; do t set @a "$v"; t show @a; done
t set @a "$(printf 'a\tb\nc\033')"; t show @a; t show -v @a
t set -g update-environment 'A B,C'; t set -ag update-environment D; t set -gu 'update-environment[1]'; t show -g update-environment
t set -s 'command-alias[9]' 'zoom=resize-pane -Z'; t splitw; t zoom; d '#F'; t show -s command-alias
t set -as terminal-overrides ',a:b,c:d'; t show -s terminal-overrides
t set -g base-index 3; t set -gu base-index; t show -g base-index
t set -s buffer-limit 0
t set history-lim 5; t show history-lim; t neww; d '#{history_limit}'
t set -g status-left-length 5; t show -g status-left-length; t show -g status-position; t show -g word-separators
t show -gw | grep -E '^(main|other|monitor|pane-b|pane-a|remain|mode-k|clock-mode-s|wrap|window-size|popup|automatic-rename |allow-[pr])' | grep -v -e -indicators -e border-format
t split-pane; t splitp; panes

# Hooks
t set-hook foo bar
t set-hook -g alert-bell foo
t set-hook -g alert-bell 'display a ; display b'; t set-hook -ag alert-bell ls; t show-hooks -g alert-bell
t set-hook 'alert-bell[4]' ls; t show-hooks; t set-hook -u alert-bell; t show-hooks
t set-hook -g after-new-window 'splitw -h'; t neww; panes
t set-hook -g after-split-window 'splitw'; t splitw; panes
t set-hook -g after-rename-window 'display -p "#{hook} #W"'; t renamew x
t set-hook -g window-linked 'set -gaF @log "#{hook_window}:#{hook_session_name} "'; t neww; t new -d -s b; t show -g @log
t set-hook -g session-closed 'set -gF @log "#{hook_session} #{hook_session_name}"'; t new -d -s b; t kill-session -t b; t show -g @log
t set-hook -g session-renamed 'rename again'; t rename x; t ls
t set-hook -w window-renamed 'set -gF @log "#{hook_window_name}"'; t renamew x; t show -g @log; t show-hooks -w
t set-hook -g window-pane-changed 'set -gaF @log "#D"'; t splitw; t lastp; t show -g @log
t set-hook -g pane-title-changed 'set -gF @log "#T"'; t selectp -T x; t show -g @log
t set-hook -g alert-bell 'display -p rang'; t set-hook -R alert-bell
t show-hooks -g | sed 5q; t show-hooks -gw | sed 6q

# Environment
t setenv A b; t showenv A; t showenv -s A; t setenv -r A; t showenv A; t showenv -s A; t setenv -u A; t showenv A
t setenv -g A 'x"$y'; t showenv -gs A; d '#{A}'
t setenv -h A b; t showenv A; t showenv -h; d '#{A}'
t setenv -F A '#S'; t showenv | grep -e ^A -e SSH -e DISPLAY$ | grep -v WAYLAND
t setenv a=b c
t setenv a
t setenv '' a
t setenv -u a b
t setenv -r a b
t setenv -t x a b
t showenv -t x

# Buffers
t setb a; t setb b; t setb -b named c; t lsb; t showb
t setb -b x a; t setb -a -b x b; t showb -b x
t setb a; t setb -a b; t lsb
t setb a; t setb -n y; t lsb; t showb
t setb ''; t lsb
t set buffer-limit 2; for i in 1 2 3; do t setb $i; done; t lsb -F '#{buffer_name} #{buffer_size}'
t setb "$(printf 'a\tb\n"c\\\001é')"; t lsb
t setb "$(seq 200)"; t lsb
t showb
t showb -b x
t deleteb
t deleteb -b x
t pasteb
t pasteb -b x
t setb
t setb -n y
t setb -b x -n y
t loadb /nonexistent 2>err; echo $?; grep -c 'No such file' err
t saveb x
t setb a; t saveb /nonexistent/x 2>err; echo $?; grep -c 'No such file' err
printf 'a\nb' | t loadb -; t saveb -; t saveb f; t saveb -a f; cat f; t loadb -b y f; t lsb
t setb hello; t pasteb -d; shows hello; t lsb

# Screens
text '%0100d\nx'; t capturep -pJ -E 2; t capturep -p -S 1 -E 0; d '#{cursor_x},#{cursor_y}'
text "$(seq -s '\n' 50)"; t capturep -p -S -3 -E 1; t capturep -p -S - -E -25; d '#{history_size}'; t clearhist; d '#{history_size}'
text 'abc'; t capturep -b x -E 1; t showb -b x; t capturep -E 0; t lsb
text 'main\033[?1049halt'; t capturep -p -E 0; t capturep -pa -E 0; d '#{alternate_on} #{alternate_saved_x}'
t capturep -a
t capturep -paq
text '\033[?1h\033=\033[4h\033[?7l\033[?25l\033[?1002h\033[?1006h\033[3;9r'; d '#{keypad_cursor_flag}#{keypad_flag}#{insert_flag}#{wrap_flag}#{cursor_flag}#{mouse_any_flag}#{mouse_button_flag}#{mouse_sgr_flag} #{scroll_region_upper}-#{scroll_region_lower} #{pane_tabs}'
text 'a\nb\n\033[H\033[2Jc'; t capturep -p -S - -E 1
t send -l 'C-a b'; t send Space c Enter; shows 'b c'; t capturep -p -E 0
t send -H 41 42; t send -N 3 x; shows xxx; t capturep -p -E 0
t send C-a M-b Up F1 F5 Home End BTab DC S-Left C-Space .; shows '\.'; t capturep -p -E 0
t send -X cancel
t send -M
t send -N x
t send-prefix; t send .; shows '\.'; t capturep -p -E 0
text 'find me'; d '#{C:me} #{C:you} #{C/ri:^FIND}'

# Copy mode
t copy-mode; d '#{pane_in_mode} #{pane_mode}'; t copy-mode -q; d '#{pane_in_mode}'; t clock-mode; d '#{pane_mode}'
text 'one two.three  four\nfive'; t copy-mode; x history-top; for c in next-word next-word next-word next-word-end next-space previous-word previous-space end-of-line start-of-line; do x $c; done
t setw mode-keys vi; text 'one two.three  four\nfive'; t copy-mode; x history-top; for c in next-word next-word-end next-word-end next-space-end next-space previous-word; do x $c; done
text 'one two\nthree four'; t copy-mode; x history-top next-word begin-selection cursor-down copy-selection; t showb
t setw mode-keys vi; text 'one two\nthree four'; t copy-mode; x history-top next-word begin-selection cursor-down copy-selection; t showb
for k in vi emacs; do t setw mode-keys $k; t respawnp -k; t selectp -T x; text 'one two\nthree\nfour'; t copy-mode; x history-top select-line cursor-down copy-selection-and-cancel; t showb; done
for k in vi emacs; do t setw mode-keys $k; t selectp -T x; text 'one two three'; t copy-mode; x history-top next-word cursor-right select-word; t send -X copy-selection-and-cancel; t showb; done
for k in vi emacs; do t setw mode-keys $k; t selectp -T x; text 'abcdef\nghijkl\nmnopqr'; t copy-mode; x history-top cursor-right begin-selection rectangle-toggle cursor-down cursor-right cursor-right; t send -X copy-selection-and-cancel; t showb; done
text '%0100d\nx'; t copy-mode; x history-top copy-line; t showb; x cursor-right copy-end-of-line; t showb
text "$(seq -s '\n' 100)"; t copy-mode; for c in page-up halfpage-up scroll-up scroll-down halfpage-down top-line middle-line bottom-line history-top page-down history-bottom 'goto-line 30'; do x "$c"; done
text "$(seq -s '\n' 100)"; t copy-mode -e; x scroll-up; t send -X scroll-down; d '#{pane_in_mode}'; t copy-mode -u; x
for k in vi emacs; do t setw mode-keys $k; t selectp -T x; text 'foo bar\nFoo baz\nfoo'; t copy-mode; x 'search-backward foo'; x search-again; x search-reverse; x 'search-forward ba.'; d '#{pane_search_string} #{search_match}'; t send -X cancel; done
text 'a-b-c-d'; t copy-mode; x history-top 'jump-forward -'; x jump-again; x jump-reverse; x 'jump-to-forward d'; x 'jump-backward a'
t setw mode-keys vi; text 'a (b [c] d) e'; t copy-mode; x history-top next-matching-bracket; x next-matching-bracket
text 'foo.bar(baz [1, 2]) x'; t copy-mode; x history-top 'jump-forward (' next-matching-bracket; x previous-matching-bracket
t setw mode-keys vi; text 'one two\nthree'; t copy-mode; for c in copy-line copy-end-of-line; do x history-top cursor-right $c; t showb; done
text 'a\nb\n\nc\n\n\n  d'; t copy-mode; x history-top next-paragraph; x next-paragraph; x previous-paragraph; x history-top set-mark cursor-down jump-to-mark
text '\n  one two'; t copy-mode; x back-to-indentation; d '#{copy_cursor_word}|#{copy_cursor_line}'; x begin-selection next-word other-end; d '#{selection_present}'
text 'one two'; t copy-mode; x history-top begin-selection next-word-end copy-selection-no-clear append-selection; t lsb
text 'one two'; t copy-mode; t send -X history-top; t send -X -N 3 cursor-right; x; t send C-a; x; t send q; d '#{pane_in_mode}'

# Formats
d; d -F '#S'; d -F a b
d '## #, #} # #x #S#I#P#D#W#F'
d '##[a] ###[b] #[fg=red]x'
d '#{?session_attached,yes,no} #{?#{==:a,a},b,c,d} #{?nothing,y,n} #{?1,y,n} #{?#{l:1},y,n}'
d 'a#{b'; d '#{==:a}|z'
d '#{==:a,a}#{!=:a,a}#{<:a,b}#{>:a,b}#{<=:a,a}#{>=:a,b}#{||:0,1}#{&&:1,}'
d '#{m:m*,#S}#{m:?,ab}#{m/r:^m.i,#S}#{m/ri:^M,#S}#{m/i:M*,#S}#{m:[!a]*,b/c}'
d '#{e|+:1,2} #{e|-:1,5} #{e|*|f|4:5.5,3} #{e|/:7,2} #{e|m:7,3} #{e|%%:7,3} #{e|/|f:1,3} #{e|<:2,10} #{e|==:1,1} #{e|+:a,1}|#{e|/:1,0} #{e|/|f:1,0} #{e|+:1.9,1.9}'
d '#{a:98} #{a:300}|#{c:red} #{c:colour100} #{c:#123456} #{c:x}|'
d '#{=2:session_name} #{=-2:session_name} #{=/2/...:session_name} #{=/-2/..:session_name} #{=/9/..:session_name} #{=3:#{l:ab#[fg=red]cdef}}'
t set @w '世界 wide'; d '#{=3:@w}|#{=-6:@w}|#{n:@w} #{w:@w} #{p12:@w}|#{p-12:@w}|#{=2;p4:@w}|'
t set @p /a/b/c.txt; d '#{b:@p} #{d:@p} #{b:#{@p}}'; t set @p x; d '#{d:@p}'
t set @q 'a b"c$d#e;'; d '#{q:@q} #{q/h:@q}'
t set @f '#S-%Y'; d '#{@f} #{E:@f} #{T:@f}' | tr 0-9 N
t set @t 1445765102; d '#{t:@t} #{t/f/%%Y-%%m:@t} #{t/p:@t} #{t:session_name}|'
t set @s abABab; d '#{s/a(.)/\1x/i:@s} #{s/b/X/:@s} #{s|A|/|;s/B//:@s} #{s/(a)(b)/\2\1\0\9/:@s}'
t neww -n two; t splitw; d '#{W:#I,[#I]} #{P:#P,<#P>} #{S:#S,}'
t neww -n two; d '#{N:two}#{N/w:x}#{N/s:main}'
d '#{l:#{?a,b,c}} #{HOME} #{mouse} #{status} #{prefix} #{update-environment[1]} #{nothing}|'
d '#{?#{==:#{=1:session_name},m},#[fg=red#,bg=blue],no}#{?pane_in_mode,a#,b,c#}d}'
d '#{session_windows} #{window_panes} #{pane_format}#{window_format}#{session_format} #{next_session_id} #{socket_path} #{pane_dead} #{pane_synchronized}'
t ls -F '#{session_format}#{window_format}#{pane_format} #{line}'; t lsw -F '#{session_format}#{window_format}#{pane_format}'
d -t nope '#S'; d -t main:nope '#S #I'
t display hi
t lscm -F '#{command_list_name} #{command_list_alias}' neww

# The command line
t foo
t l
t ls -Z
t ls a
t ls --x
t ls '-!'
t renamew a b
t new-s -d -s b \; ls
t neww\; neww \; lsw -F '#I'
d 'a\;' \; display -p b
t has -t x \; display -p after
t display -p before \; foo
t display -p -- -x
t neww -dn x -t:4; t lsw -F '#I#W'
t new -d -s b \; neww \; splitw \; display -p '#S:#I.#P'

# Key tables
t bind -T x a display a; t bind -T x -r -N note M-b ls -F 'a b'; keys -T x; t lsk -N -T x | grep -o 'M-b.*'
t bind -T x a 'display a ; display b'; t bind -T x b display a '\;' display b; keys -T x
for k in M-S-Up M-x ^b C-Enter é User1 Any KP0 BTab S-F1 C-? BSpace Space '\;' '"' '#' '~' PageUp MouseDown1Pane M-WheelUpStatus; do t bind -T x "$k" ls; done; keys -T x
t bind foo ls
t bind a foo
t bind -n F5 ls; keys -T root F5; t unbind -n F5; t lsk -T root F5
t bind -T x a ls; t unbind -a -T x; t lsk -T x
t unbind
t unbind -a x
t unbind -T q x
t unbind foo
t unbind -q foo
t lsk -T nope
keys -T copy-mode-vi | grep -vE 'vi (\[|\]|O|C-\[|End|Home|z) '
keys -T copy-mode | grep -vE 'mode (M-[lnop]|/|C-[l[]|(C-M|M-C)-.) '
keys -T prefix | grep -vE -e 'display-menu' -e 'prefix ([?PJa*@Tg]|B?Tab|M-[67]|[CM]-(Left|Up)) '

# Config files
printf 'set @a "x y" # note\nset @b a\\\nb\n\nset @c '"'"'$x'"'"'\n' >f; t source f; t show
printf '%s\n' 'A=1' '%hidden B=2' 'set @a "$A${B}\101\u00e9\t\$"' 'set @h ~/x' >f; t source f; t show; t showenv -g A; t showenv -gh B
printf '%s\n' '%if #{==:#S,main}' 'set @a 1' '%elif 1' 'set @a 2' '%else' 'set @a 3' '%endif' '%if 0 set @b 1 %else set @b 2 %endif' >f; t source f; t show
printf '%s\n' 'if 1 {' '  set @a 1' '  if -F 0 { set @b 1 } { set @b 2 }' '}' >f; t source f; t show
printf '%s\n' 'bind -T x a { display a' 'display b ; display c }' 'bind -T x c if 1 { display "a b" } {}' >f; t source f; keys -T x | sed 's/;.;/;/'
printf '%s\n' 'set @a "one' '   two"' "set @b a'b'\"c\"" >f; t source f; t show
echo 'set @a 1' >f; t source -n f; t show; t source -v f; t show
echo 'set @a 1' >a.conf; echo 'set -a @a 2' >b.conf; t source '*.conf'; t show
echo 'set @a 1' | t source -; t show
echo 'display -p "#{b:current_file}"' >main; t source -F '#S'
t source /nonexistent 2>err; echo $?; grep -c 'No such file' err
t source -q /nonexistent

# Shell commands
t if true 'display -p yes' 'display -p no'; t if false 'display -p yes' 'display -p no'; t if false ls
t if -F '#{==:#S,main}' 'display -p yes'; t if -F 0 ls 'display -p no'; t if -F '' ls
t if true foo
t if 'test "#S" = main' 'neww ; splitw' \; lsp -s -F '#I.#P'
t run 'echo #S >f'; cat f
t run -C 'display -p "#S"'
t run -d x
t run -d 0.01 \; display -p later
t run -b 'tmux wait -S done' \; wait done
t wait -S c; t wait c; t wait -L c; t wait -U c; t wait -U c

# The rest
t server-access
t server-access -l
t server-access -a no-such-user
t server-access root
t showphist; t clearphist; t showphist -T x
t menu a b c # detached
t popup # detached
t command-prompt # detached
t confirm ls # detached
t displayp

# Control mode
printf 'ls -F "#S"\nfoo\nhas -t x\n' | control
printf 'neww -n two\nsplitw\nrenamew x\nkillw\n' | control | grep -v -e '^%begin' -e '^%end'
printf 'refresh -C 100x30\ndisplay -p "#{window_width} #{client_width} #{client_control_mode}"\n' | control | grep -v ^%
t new -d -s b; printf 'rename -t b c\nswitchc -t c\n' | control | grep -v -e '^%begin' -e '^%end'
t neww -n wa; t neww -n wb; d -t :0.9 '#D'; d -t :nope '#I'; d '#[fg=colour#I]'
t splitw; t neww; t new -d; t lsp -a -F '#{line}'

# The default target
t splitw; d '#D'; t neww -n new; t renamew renamed; wins; t splitw -d; t send -l x; shows x; panes # everywhere
t new -d -s b; d '#S'; t neww; t splitw; wins # everywhere
t new -d -s b \; neww \; splitw \; display -p '#S:#I.#P' # everywhere
t neww -d; t selectw -t :1; t splitw; t selectp -U; d '#I.#P'; t killp; panes; t last; d '#I'; t set -w @a 1; t lsw -F '#I #{@a}' # everywhere
t new -d -s g -t main; t neww -t g; d '#S:#I'; d -t "${TMUX_PANE-}" '#S:#I' # everywhere
t new -d -s b; t splitw -t main; t neww -t b; t set-hook -g pane-exited 'set -gF @h "#S:#I"'; t send -t main C-d; until t show -gv @h 2>/dev/null; do sleep 0.01; done # detached
