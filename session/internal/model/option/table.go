package option

// table has a row for each ID. The hooks are in hooks.go.
var table = [...]Def{
	Backspace: {
		Name: "backspace", Scope: Server, Kind: Key, Default: "C-?",
		Help: "The key that Backspace sends to a pane.",
	},
	BufferLimit: {
		Name: "buffer-limit", Scope: Server, Kind: Number, Min: 1, Default: "50",
		Help: "How many automatically named buffers are kept.",
	},
	CommandAlias: {
		Name: "command-alias", Scope: Server, Kind: String, Array: true, Separator: ",",
		Default: "split-pane=split-window\nsplitp=split-window\nserver-info=show-messages -JT\n" +
			"info=show-messages -JT\nchoose-window=choose-tree -w\nchoose-session=choose-tree -s",
		Help: "Further names for commands, each as name=command.",
	},
	CopyCommand: {
		Name: "copy-command", Scope: Server, Kind: String,
		Help: "The shell command that copy-pipe feeds when it names none.",
	},
	DefaultTerminal: {
		Name: "default-terminal", Scope: Server, Kind: String, Default: "tmux-256color",
		Help: "TERM in new panes. It starts as the first of tmux-256color, screen-256color and xterm-256color that terminfo has.",
	},
	Editor: {
		Name: "editor", Scope: Server, Kind: String, Default: "/usr/bin/vi",
		Help: "The program that edits a buffer. It starts as $VISUAL or $EDITOR.",
	},
	EscapeTime: {
		Name: "escape-time", Scope: Server, Kind: Number, Default: "10",
		Help: "Milliseconds to wait after Esc for the rest of a key's sequence.",
	},
	ExitEmpty: {
		Name: "exit-empty", Scope: Server, Kind: Flag, Default: "on",
		Help: "End the server when it has no session.",
	},
	ExitUnattached: {
		Name: "exit-unattached", Scope: Server, Kind: Flag, Default: "off",
		Help: "End the server when it has no client.",
	},
	ExtendedKeys: {
		Name: "extended-keys", Scope: Server, Kind: Choice, Choices: "off on always", Default: "on",
		Help: "Give keys such as C-Enter to a program that asks for them, or with always, to every program.",
	},
	FocusEvents: {
		Name: "focus-events", Scope: Server, Kind: Flag, Default: "on",
		Help: "Tell programs that ask when their pane gains or loses the focus.",
	},
	HistoryFile: {
		Name: "history-file", Scope: Server, Kind: String,
		Help: "Where the command prompt's history is kept between servers. A relative path starts at the home folder.",
	},
	MessageLimit: {
		Name: "message-limit", Scope: Server, Kind: Number, Default: "1000",
		Help: "How many messages show-messages keeps.",
	},
	PromptHistoryLimit: {
		Name: "prompt-history-limit", Scope: Server, Kind: Number, Default: "100",
		Help: "How many entries each type of prompt remembers.",
	},
	SetClipboard: {
		Name: "set-clipboard", Scope: Server, Kind: Choice, Choices: "off external on", Default: "on",
		Help: "Send copies to the terminal's clipboard. With external, programs in panes may not.",
	},
	TerminalOverrides: {
		Name: "terminal-overrides", Scope: Server, Kind: String, Array: true, Separator: ",",
		Help: "Terminfo changes by TERM pattern. Tc, RGB, colors, Smulx, Setulc, Ss, Ms, Sync, Smol, smxx and bce count; other capabilities have no effect.",
	},
	TerminalFeatures: {
		Name: "terminal-features", Scope: Server, Kind: String, Array: true, Separator: ",",
		Default: "xterm*:clipboard:ccolour:cstyle:focus:title\nscreen*:title\nrxvt*:ignorefkeys",
		Help:    "Abilities of terminals that detection misses, by TERM pattern.",
	},
	UserKeys: {
		Name: "user-keys", Scope: Server, Kind: String, Array: true, Separator: ",",
		Help: "Escape sequences that become the keys User0, User1 and so on.",
	},
	CodepointWidths: {
		Name: "codepoint-widths", Scope: Server, Kind: String, Array: true, Separator: ",", Origin: Newer,
		Help: "Columns for characters, each as U+1F600=2, U+100-U+200=1 or é=1.",
	},
	DefaultClientCommand: {
		Name: "default-client-command", Scope: Server, Kind: Commands, Default: "new-session", Origin: Newer,
		Help: "What belay runs when it is given no command.",
	},
	ExtendedKeysFormat: {
		Name: "extended-keys-format", Scope: Server, Kind: Choice, Choices: "csi-u xterm", Default: "xterm", Origin: Newer,
		Help: "How modifyOtherKeys keys are written for a pane.",
	},
	GetClipboard: {
		Name: "get-clipboard", Scope: Server, Kind: Choice, Choices: "off buffer request both", Default: "off", Origin: Newer,
		Help: "What a program that asks for the clipboard gets: nothing, the newest buffer, or the terminal's clipboard, which both also keeps as a buffer.",
	},
	InputBufferSize: {
		Name: "input-buffer-size", Scope: Server, Kind: Number, Min: 1 << 20, Default: "1048576", Origin: Newer,
		Help: "The longest escape sequence that a program may send, in bytes, from belay's own 4 MiB up to 64 MiB.",
	},
	PrefixTimeout: {
		Name: "prefix-timeout", Scope: Server, Kind: Number, Default: "0", Origin: Newer,
		Help: "Milliseconds after which an unused prefix is forgotten, or 0 for never.",
	},
	VariationSelectorAlwaysWide: {
		Name: "variation-selector-always-wide", Scope: Server, Kind: Flag, Default: "on", Origin: Newer,
		Help: "Give two columns to a character that U+FE0F makes an emoji.",
	},
	TmuxCompat: {
		Name: "tmux-compat", Scope: Server, Kind: Flag, Default: "off", Origin: BelayOnly,
		Help: "Give panes TMUX, TMUX_PANE, and a tmux on PATH that is belay. It starts on under the name tmux, and with tmux's config file.",
	},

	ActivityAction: {
		Name: "activity-action", Scope: Session, Kind: Choice, Choices: "none any current other", Default: "other",
		Help: "Which windows' activity rings or shows a message.",
	},
	AssumePasteTime: {
		Name: "assume-paste-time", Scope: Session, Kind: Number, Default: "1",
		Help: "For a terminal that does not bracket its pastes: keys that come faster than one in so many milliseconds run no binding. 0 and 1 are off, since a network joins typed keys too.",
	},
	BaseIndex: {
		Name: "base-index", Scope: Session, Kind: Number, Default: "0",
		Help: "The lowest index that a new window gets.",
	},
	BellAction: {
		Name: "bell-action", Scope: Session, Kind: Choice, Choices: "none any current other", Default: "any",
		Help: "Which windows' bells ring or show a message.",
	},
	DefaultCommand: {
		Name: "default-command", Scope: Session, Kind: String,
		Help: "What a new pane runs. If empty, a login shell.",
	},
	DefaultShell: {
		Name: "default-shell", Scope: Session, Kind: String, Default: "/bin/sh",
		Help: "The shell of new panes. It starts as $SHELL.",
	},
	DefaultSize: {
		Name: "default-size", Scope: Session, Kind: String, Default: "80x24",
		Help: "The size of a window that no client shows.",
	},
	DestroyUnattached: {
		Name: "destroy-unattached", Scope: Session, Kind: Choice, Choices: "off on keep-last keep-group", Default: "off",
		Help: "Kill the session when it has no client. keep-last does so only while its group has another, and keep-group spares only the last of a group.",
	},
	DetachOnDestroy: {
		Name: "detach-on-destroy", Scope: Session, Kind: Choice, Choices: "off on no-detached previous next", Default: "on",
		Help: "Whether a client leaves when its session ends, or moves to another.",
	},
	DisplayPanesActiveColour: {
		Name: "display-panes-active-colour", Scope: Session, Kind: Colour, Default: "red",
		Help: "The colour of the active pane's number in display-panes.",
	},
	DisplayPanesColour: {
		Name: "display-panes-colour", Scope: Session, Kind: Colour, Default: "colour32",
		Help: "The colour of the other numbers.",
	},
	DisplayPanesTime: {
		Name: "display-panes-time", Scope: Session, Kind: Number, Min: 1, Default: "1000",
		Help: "Milliseconds for which display-panes shows.",
	},
	DisplayTime: {
		Name: "display-time", Scope: Session, Kind: Number, Default: "750",
		Help: "Milliseconds for which a message shows, or 0 for until a key. An error shows for at least 4000.",
	},
	HistoryLimit: {
		Name: "history-limit", Scope: Session, Kind: Number, Default: "50000",
		Help: "Lines of history in a pane. A lower value applies only to new panes. A wrapped line counts once.",
	},
	KeyTable: {
		Name: "key-table", Scope: Session, Kind: String, Default: "root",
		Help: "The key table that a client starts in and returns to.",
	},
	LockAfterTime: {
		Name: "lock-after-time", Scope: Session, Kind: Number, Default: "0",
		Help: "Seconds without a key after which clients lock, or 0 for never.",
	},
	LockCommand: {
		Name: "lock-command", Scope: Session, Kind: String, Default: "lock -np",
		Help: "The shell command that locks a client.",
	},
	MessageCommandStyle: {
		Name: "message-command-style", Scope: Session, Kind: Style, Default: "bg=black,fg=yellow,fill=black",
		Help: "The style of the prompt in vi's command mode.",
	},
	MessageStyle: {
		Name: "message-style", Scope: Session, Kind: Style, Default: "bg=yellow,fg=black,fill=yellow",
		Help: "The style of messages and the prompt. Without a fill, a message covers only as much of the status line as it needs.",
	},
	Mouse: {
		Name: "mouse", Scope: Session, Kind: Flag, Default: "on",
		Help: "Take mouse events as keys that can be bound.",
	},
	Prefix: {
		Name: "prefix", Scope: Session, Kind: Key, Default: "C-b",
		Help: "The key that leads to the prefix table.",
	},
	Prefix2: {
		Name: "prefix2", Scope: Session, Kind: Key, Default: "None",
		Help: "A second such key.",
	},
	RenumberWindows: {
		Name: "renumber-windows", Scope: Session, Kind: Flag, Default: "off",
		Help: "Close the gap in the indexes when a window closes.",
	},
	RepeatTime: {
		Name: "repeat-time", Scope: Session, Kind: Number, Max: 2000000, Default: "500",
		Help: "Milliseconds in which a key bound with -r works again without the prefix.",
	},
	SetTitles: {
		Name: "set-titles", Scope: Session, Kind: Flag, Default: "off",
		Help: "Set the title of the client's terminal.",
	},
	SetTitlesString: {
		Name: "set-titles-string", Scope: Session, Kind: String, Default: `#S:#I:#W - "#T" #{session_alerts}`,
		Help: "The format of that title.",
	},
	SilenceAction: {
		Name: "silence-action", Scope: Session, Kind: Choice, Choices: "none any current other", Default: "other",
		Help: "Which windows' silence rings or shows a message.",
	},
	Status: {
		Name: "status", Scope: Session, Kind: Choice, Choices: "off on 2 3 4 5", Default: "on",
		Help: "Whether there is a status line, or how many.",
	},
	StatusBg: {
		Name: "status-bg", Scope: Session, Kind: Colour, Default: "default",
		Help: "The status line's background, over status-style.",
	},
	StatusFg: {
		Name: "status-fg", Scope: Session, Kind: Colour, Default: "default",
		Help: "The status line's text colour, over status-style.",
	},
	StatusFormat: {
		Name: "status-format", Scope: Session, Kind: String, Array: true, Default: statusFormat,
		Help: "The whole format of each status line.",
	},
	StatusInterval: {
		Name: "status-interval", Scope: Session, Kind: Number, Default: "15",
		Help: "Seconds between updates of the status line, or 0 for none.",
	},
	StatusJustify: {
		Name: "status-justify", Scope: Session, Kind: Choice, Choices: "left centre right absolute-centre", Default: "left",
		Help: "Where the list of windows stands.",
	},
	StatusKeys: {
		Name: "status-keys", Scope: Session, Kind: Choice, Choices: "emacs vi", Default: "emacs",
		Help: "The prompt's editing keys. It starts as vi if $VISUAL or $EDITOR is one.",
	},
	StatusLeft: {
		Name: "status-left", Scope: Session, Kind: String, Default: statusLeft,
		Help: "The format left of the window list.",
	},
	StatusLeftLength: {
		Name: "status-left-length", Scope: Session, Kind: Number, Max: 32767, Default: "32",
		Help: "The most columns that status-left takes.",
	},
	StatusLeftStyle: {
		Name: "status-left-style", Scope: Session, Kind: Style, Default: "default",
		Help: "The style of status-left.",
	},
	StatusPosition: {
		Name: "status-position", Scope: Session, Kind: Choice, Choices: "top bottom", Default: "bottom",
		Help: "Where the status line is.",
	},
	StatusRight: {
		Name: "status-right", Scope: Session, Kind: String, Default: statusRight,
		Help: "The format at the right end of the status line.",
	},
	StatusRightLength: {
		Name: "status-right-length", Scope: Session, Kind: Number, Max: 32767, Default: "60",
		Help: "The most columns that status-right takes.",
	},
	StatusRightStyle: {
		Name: "status-right-style", Scope: Session, Kind: Style, Default: "default",
		Help: "The style of status-right.",
	},
	StatusStyle: {
		Name: "status-style", Scope: Session, Kind: Style, Default: "bg=colour237,fg=colour252",
		Help: "The style of the status line.",
	},
	UpdateEnvironment: {
		Name: "update-environment", Scope: Session, Kind: String, Array: true,
		Default: "DISPLAY\nKRB5CCNAME\nMSYSTEM\nSSH_ASKPASS\nSSH_AUTH_SOCK\nSSH_AGENT_PID\nSSH_CONNECTION\nWAYLAND_DISPLAY\nWINDOWID\n" +
			"XAUTHORITY\nXDG_CURRENT_DESKTOP\nXDG_SESSION_DESKTOP\nXDG_SESSION_TYPE",
		Help: "Variables that a session takes from each client that attaches.",
	},
	VisualActivity: {
		Name: "visual-activity", Scope: Session, Kind: Choice, Choices: "off on both", Default: "off",
		Help: "Show a message for activity, in place of the bell or with it.",
	},
	VisualBell: {
		Name: "visual-bell", Scope: Session, Kind: Choice, Choices: "off on both", Default: "off",
		Help: "Show a message for a bell, in place of it or with it.",
	},
	VisualSilence: {
		Name: "visual-silence", Scope: Session, Kind: Choice, Choices: "off on both", Default: "off",
		Help: "Show a message for silence, in place of the bell or with it.",
	},
	WordSeparators: {
		Name: "word-separators", Scope: Session, Kind: String, Default: wordSeparators,
		Help: "Characters that end a word in copy mode and at the prompt, besides spaces.",
	},
	FocusFollowsMouse: {
		Name: "focus-follows-mouse", Scope: Session, Kind: Flag, Default: "off", Origin: Newer,
		Help: "Select the pane under the pointer.",
	},
	InitialRepeatTime: {
		Name: "initial-repeat-time", Scope: Session, Kind: Number, Max: 2000000, Default: "0", Origin: Newer,
		Help: "repeat-time for the first repeat, unless 0.",
	},
	MessageFormat: {
		Name: "message-format", Scope: Session, Kind: String, Default: messageFormat, Origin: Newer,
		Help: "The format of a message, and of a prompt's label, which are in #{message}.",
	},
	MessageLine: {
		Name: "message-line", Scope: Session, Kind: Choice, Choices: "0 1 2 3 4", Default: "0", Origin: Newer,
		Help: "Which of the status lines shows messages and the prompt.",
	},
	PromptCommandCursorStyle: {
		Name: "prompt-command-cursor-style", Scope: Session, Kind: Choice, Choices: CursorStyles, Default: "default", Origin: Newer,
		Help: "The cursor's shape in a prompt in vi's command mode.",
	},
	PromptCommandCursorColour: {
		Name: "prompt-command-cursor-colour", Scope: Session, Kind: Colour, Default: "none", Origin: Latest,
		Help: "Its colour there.",
	},
	PromptCursorColour: {
		Name: "prompt-cursor-colour", Scope: Session, Kind: Colour, Default: "none", Origin: Newer,
		Help: "The cursor's colour in a dialog.",
	},
	PromptCursorStyle: {
		Name: "prompt-cursor-style", Scope: Session, Kind: Choice, Choices: CursorStyles, Default: "default", Origin: Newer,
		Help: "The cursor's shape in a dialog.",
	},
	JobLogKB: {
		Name: "job-log-kb", Scope: Server, Kind: Number, Default: "65536", Origin: BelayOnly,
		Help: "The most kilobytes of one job's output that are kept. Its oldest goes.",
	},
	JobLogTotalKB: {
		Name: "job-log-total-kb", Scope: Server, Kind: Number, Default: "1048576", Origin: BelayOnly,
		Help: "The most kilobytes of all jobs' output that are kept. That of the oldest job goes first.",
	},
	AttentionBlocked: {
		Name: "attention-blocked", Scope: Pane, Kind: Flag, Default: "on", Origin: BelayOnly,
		Help: "Call for attention when a pane that is not in view becomes blocked.",
	},
	AttentionHook: {
		Name: "attention-hook", Scope: Pane, Kind: Flag, Default: "on", Origin: BelayOnly,
		Help: "Run the hook pane-attention at a call for attention.",
	},
	AttentionNotify: {
		Name: "attention-notify", Scope: Session, Kind: Flag, Default: "on", Origin: BelayOnly,
		Help: "Send the client's terminal a notification at a call for attention.",
	},
	AttentionTime: {
		Name: "attention-time", Scope: Pane, Kind: Number, Default: "10", Origin: BelayOnly,
		Help: "Call for attention when a command ends out of view after more than so many seconds; 0 for never.",
	},
	JobBar: {
		Name: "job-bar", Scope: Session, Kind: Flag, Default: "off", Origin: BelayOnly,
		Help: "List all sessions' jobs in a bar on the right. A click on one goes there.",
	},
	JobBarWidth: {
		Name: "job-bar-width", Scope: Session, Kind: Number, Min: 8, Max: 200, Default: "24", Origin: BelayOnly,
		Help: "The columns of that bar. A terminal of less than twice as many has none.",
	},
	HistoryBytes: {
		Name: "history-bytes", Scope: Session, Kind: Number, Default: "67108864", Origin: BelayOnly,
		Help: "The most memory that one pane's history takes, compressed.",
	},
	PictureBytes: {
		Name: "picture-bytes", Scope: Session, Kind: Number, Default: "67108864", Origin: BelayOnly,
		Help: "The most data of one pane's pictures; the oldest goes. With 0, panes know no pictures.",
	},
	KeyHints: {
		Name: "key-hints", Scope: Session, Kind: Flag, Default: "on", Origin: BelayOnly,
		Help: "Show the keys after a pause that follows the prefix, and say when one does nothing or has copied.",
	},
	OnDetach: {
		Name: "on-detach", Scope: Session, Kind: Choice, Choices: "keep signal hangup", Default: "keep", Origin: BelayOnly,
		Help: "What happens to the panes when the last client leaves: nothing, SIGHUP to each foreground job, or a hangup.",
	},
	PredictEcho: {
		Name: "predict-echo", Scope: Session, Kind: Choice, Choices: "off on auto", Default: "auto", Origin: BelayOnly,
		Help: "Whether a client on another machine draws keys before they are echoed; with auto, past a round trip of 30 ms.",
	},
	ReconnectTime: {
		Name: "reconnect-time", Scope: Session, Kind: Number, Default: "60", Origin: BelayOnly,
		Help: "Seconds for which a client whose link has broken still counts as attached, and keeps what is typed.",
	},
	SaveHistory: {
		Name: "save-history", Scope: Session, Kind: Flag, Default: "off", Origin: BelayOnly,
		Help: "Save the panes' text with the session, for restore.",
	},
	ShellHooks: {
		Name: "shell-hooks", Scope: Session, Kind: Flag, Default: "on", Origin: BelayOnly,
		Help: "Mark the prompts of new panes, for exec and copy mode: by hooks in bash, zsh and fish, and by the echo of each line elsewhere.",
	},

	CursorColour: {
		Name: "cursor-colour", Scope: Pane, Kind: Colour, Default: "none",
		Help: "The cursor's colour.",
	},
	CursorStyle: {
		Name: "cursor-style", Scope: Pane, Kind: Choice, Choices: CursorStyles, Default: "default",
		Help: "The cursor's shape, until a program sets one.",
	},
	AggressiveResize: {
		Name: "aggressive-resize", Scope: Window, Kind: Flag, Default: "off",
		Help: "Size the window by the clients that show it, not by all that have it.",
	},
	AllowPassthrough: {
		Name: "allow-passthrough", Scope: Pane, Kind: Choice, Choices: "off on all", Default: "off",
		Help: "Let a visible pane, or with all any pane, send sequences straight to the terminal.",
	},
	AllowRename: {
		Name: "allow-rename", Scope: Pane, Kind: Flag, Default: "off",
		Help: "Let a program name the window.",
	},
	AlternateScreen: {
		Name: "alternate-screen", Scope: Pane, Kind: Flag, Default: "on",
		Help: "Let programs use the alternate screen.",
	},
	AutomaticRename: {
		Name: "automatic-rename", Scope: Window, Kind: Flag, Default: "on",
		Help: "Name the window by automatic-rename-format.",
	},
	AutomaticRenameFormat: {
		Name: "automatic-rename-format", Scope: Window, Kind: String, Default: "#{pane_current_command}#{?pane_dead,[dead],}",
		Help: "The format of automatic names.",
	},
	ClockModeColour: {
		Name: "clock-mode-colour", Scope: Window, Kind: Colour, Default: "colour32",
		Help: "The clock's colour.",
	},
	ClockModeStyle: {
		Name: "clock-mode-style", Scope: Window, Kind: Choice, Choices: "12 24 12-with-seconds 24-with-seconds", Default: "24",
		Help: "The clock's hours, and whether it has seconds.",
	},
	CopyModeMatchStyle: {
		Name: "copy-mode-match-style", Scope: Window, Kind: Style, Default: "bg=cyan,fg=black",
		Help: "The style of search matches.",
	},
	CopyModeCurrentMatchStyle: {
		Name: "copy-mode-current-match-style", Scope: Window, Kind: Style, Default: "bg=magenta,fg=black",
		Help: "The style of the match at the cursor.",
	},
	CopyModeMarkStyle: {
		Name: "copy-mode-mark-style", Scope: Window, Kind: Style, Default: "bg=red,fg=black",
		Help: "The style of the marked line.",
	},
	FillCharacter: {
		Name: "fill-character", Scope: Window, Kind: String,
		Help: "What fills a terminal where no pane is; a format, with is_inside and is_outside of the window.",
	},
	MainPaneHeight: {
		Name: "main-pane-height", Scope: Window, Kind: String, Default: "24",
		Help: "The main pane's height in main-horizontal, in rows or percent.",
	},
	MainPaneWidth: {
		Name: "main-pane-width", Scope: Window, Kind: String, Default: "80",
		Help: "The main pane's width in main-vertical, in columns or percent.",
	},
	ModeKeys: {
		Name: "mode-keys", Scope: Window, Kind: Choice, Choices: "emacs vi", Default: "emacs",
		Help: "Copy mode's keys. It starts as vi if $VISUAL or $EDITOR is one.",
	},
	ModeStyle: {
		Name: "mode-style", Scope: Window, Kind: Style, Default: "noattr,bg=yellow,fg=black",
		Help: "The style of selections.",
	},
	MonitorActivity: {
		Name: "monitor-activity", Scope: Window, Kind: Flag, Default: "off",
		Help: "Flag the window when it prints.",
	},
	MonitorBell: {
		Name: "monitor-bell", Scope: Window, Kind: Flag, Default: "on",
		Help: "Flag the window when it rings the bell.",
	},
	MonitorSilence: {
		Name: "monitor-silence", Scope: Window, Kind: Number, Default: "0",
		Help: "Flag the window after this many seconds without output, unless 0.",
	},
	OtherPaneHeight: {
		Name: "other-pane-height", Scope: Window, Kind: String, Default: "0",
		Help: "The other panes' height in main-horizontal, unless 0.",
	},
	OtherPaneWidth: {
		Name: "other-pane-width", Scope: Window, Kind: String, Default: "0",
		Help: "The other panes' width in main-vertical, unless 0.",
	},
	PaneActiveBorderStyle: {
		Name: "pane-active-border-style", Scope: Pane, Kind: Style, Default: "#{?pane_in_mode,fg=yellow,#{?synchronize-panes,fg=red,fg=green}}",
		Help: "The style of the active pane's border.",
	},
	PaneBaseIndex: {
		Name: "pane-base-index", Scope: Window, Kind: Number, Max: 65535, Default: "0",
		Help: "The index of the first pane.",
	},
	PaneBorderFormat: {
		Name: "pane-border-format", Scope: Pane, Kind: String, Default: paneTitle,
		Help: "The format of a pane's title line.",
	},
	PaneBorderIndicators: {
		Name: "pane-border-indicators", Scope: Window, Kind: Choice, Choices: "off colour arrows both", Default: "colour",
		Help: "How the active pane is told: by half the border between two panes, by arrows, or both.",
	},
	PaneBorderLines: {
		Name: "pane-border-lines", Scope: Pane, Kind: Choice, Choices: "single double heavy simple number spaces none", Default: "single",
		Help: "The lines that borders are drawn with. With none, a floating pane has no border.",
	},
	PaneBorderStatus: {
		Name: "pane-border-status", Scope: Window, Kind: Choice, Choices: "off top bottom top-floating bottom-floating", Default: "off",
		Help: "Where each pane, or only each floating one, has a title line.",
	},
	PaneBorderStyle: {
		Name: "pane-border-style", Scope: Pane, Kind: Style, Default: "default",
		Help: "The style of the other borders.",
	},
	PaneColours: {
		Name: "pane-colours", Scope: Pane, Kind: Colour, Array: true,
		Help: "The pane's palette, by index.",
	},
	PopupStyle: {
		Name: "popup-style", Scope: Window, Kind: Style, Default: "default",
		Help: "The style of a popup.",
	},
	PopupBorderStyle: {
		Name: "popup-border-style", Scope: Window, Kind: Style, Default: "default",
		Help: "The style of a popup's border.",
	},
	PopupBorderLines: {
		Name: "popup-border-lines", Scope: Window, Kind: Choice, Choices: BoxLines, Default: "single",
		Help: "The lines of a popup's border.",
	},
	RemainOnExit: {
		Name: "remain-on-exit", Scope: Pane, Kind: Choice, Choices: "off on failed key", Default: "off",
		Help: "Keep a pane whose program has ended, or only if it failed, or until a key.",
	},
	RemainOnExitFormat: {
		Name: "remain-on-exit-format", Scope: Pane, Kind: String,
		Default: "Pane is dead (#{?#{!=:#{pane_dead_status},},status #{pane_dead_status},}" +
			"#{?#{!=:#{pane_dead_signal},},signal #{pane_dead_signal},}, #{t:pane_dead_time})",
		Help: "The line that such a pane shows.",
	},
	ScrollOnClear: {
		Name: "scroll-on-clear", Scope: Pane, Kind: Flag, Default: "on",
		Help: "Move the screen to history when it is cleared.",
	},
	SynchronizePanes: {
		Name: "synchronize-panes", Scope: Pane, Kind: Flag, Default: "off",
		Help: "Type into all of the window's panes that have this on.",
	},
	WindowActiveStyle: {
		Name: "window-active-style", Scope: Pane, Kind: Style, Default: "default",
		Help: "The active pane's default colours.",
	},
	WindowSize: {
		Name: "window-size", Scope: Window, Kind: Choice, Choices: "largest smallest manual latest", Default: "latest",
		Help: "Which client's size the window takes.",
	},
	WindowStyle: {
		Name: "window-style", Scope: Pane, Kind: Style, Default: "default",
		Help: "A pane's default colours.",
	},
	WindowStatusActivityStyle: {
		Name: "window-status-activity-style", Scope: Window, Kind: Style, Default: "reverse",
		Help: "The style in the list of a window with activity or silence.",
	},
	WindowStatusBellStyle: {
		Name: "window-status-bell-style", Scope: Window, Kind: Style, Default: "reverse",
		Help: "The style in the list of a window with a bell.",
	},
	WindowStatusCurrentFormat: {
		Name: "window-status-current-format", Scope: Window, Kind: String, Default: currentWindowStatus,
		Help: "The format of the current window in the list.",
	},
	WindowStatusCurrentStyle: {
		Name: "window-status-current-style", Scope: Window, Kind: Style, Default: "default",
		Help: "Its style.",
	},
	WindowStatusFormat: {
		Name: "window-status-format", Scope: Window, Kind: String, Default: windowStatus,
		Help: "The format of the other windows in the list.",
	},
	WindowStatusLastStyle: {
		Name: "window-status-last-style", Scope: Window, Kind: Style, Default: "default",
		Help: "The style of the previous window in the list.",
	},
	WindowStatusSeparator: {
		Name: "window-status-separator", Scope: Window, Kind: String, Default: " ",
		Help: "What stands between two windows in the list.",
	},
	WindowStatusStyle: {
		Name: "window-status-style", Scope: Window, Kind: Style, Default: "default",
		Help: "The style of a window in the list.",
	},
	WrapSearch: {
		Name: "wrap-search", Scope: Window, Kind: Flag, Default: "on",
		Help: "Let a search in copy mode go round the end.",
	},
	XtermKeys: {
		Name: "xterm-keys", Scope: Window, Kind: Flag, Default: "on", NoEffect: true,
		Help: "Modified keys are always written as xterm does.",
	},
	AllowSetTitle: {
		Name: "allow-set-title", Scope: Pane, Kind: Flag, Default: "on", Origin: Newer,
		Help: "Let a program set the pane's title.",
	},
	CopyModeCurrentLineNumberStyle: {
		Name: "copy-mode-current-line-number-style", Scope: Window, Kind: Style, Default: "fg=yellow", Origin: Newer,
		Help: "The style of the number of the cursor's line.",
	},
	CopyModeCurrentLineStyle: {
		Name: "copy-mode-current-line-style", Scope: Window, Kind: Style, Default: "default", Origin: Latest,
		Help: "The style of the cursor's row in copy mode.",
	},
	CopyModeLineNumberStyle: {
		Name: "copy-mode-line-number-style", Scope: Window, Kind: Style, Default: "fg=white,dim", Origin: Newer,
		Help: "The style of the other line numbers.",
	},
	CopyModeLineNumbers: {
		Name: "copy-mode-line-numbers", Scope: Window, Kind: Choice, Choices: "off default absolute relative hybrid", Default: "off", Origin: Newer,
		Help: "Number copy mode's rows: by how far they are from the screen's top, from the top of history, from the cursor, or both of those.",
	},
	CopyModePositionFormat: {
		Name: "copy-mode-position-format", Scope: Pane, Kind: String, Default: copyPosition, Origin: Newer,
		Help: "The format of copy mode's position mark.",
	},
	CopyModePositionStyle: {
		Name: "copy-mode-position-style", Scope: Window, Kind: Style, Default: "#{E:mode-style}", Origin: Newer,
		Help: "The style of that mark.",
	},
	CopyModeSelectionStyle: {
		Name: "copy-mode-selection-style", Scope: Window, Kind: Style, Default: "#{E:mode-style}", Origin: Newer,
		Help: "The style of copy mode's selection.",
	},
	DisplayPanesBorderStyle: {
		Name: "display-panes-border-style", Scope: Window, Kind: Style, Default: "default", Origin: Latest,
		Help: "The style of the borders meanwhile, unless it is default.",
	},
	DisplayPanesFormat: {
		Name: "display-panes-format", Scope: Window, Kind: String, Default: "#[align=right reverse] #{pane_unzoomed_width}x#{pane_unzoomed_height} ", Origin: Latest,
		Help: "What display-panes shows in each pane's first row.",
	},
	MenuBorderLines: {
		Name: "menu-border-lines", Scope: Window, Kind: Choice, Choices: BoxLines, Default: "rounded", Origin: Newer,
		Help: "The lines of a menu's border.",
	},
	MenuBorderStyle: {
		Name: "menu-border-style", Scope: Window, Kind: Style, Default: "default", Origin: Newer,
		Help: "The style of a menu's border.",
	},
	MenuSelectedStyle: {
		Name: "menu-selected-style", Scope: Window, Kind: Style, Default: "#{E:mode-style}", Origin: Newer,
		Help: "The style of a menu's selected item.",
	},
	MenuStyle: {
		Name: "menu-style", Scope: Window, Kind: Style, Default: "default", Origin: Newer,
		Help: "The style of a menu.",
	},
	PaneScrollbars: {
		Name: "pane-scrollbars", Scope: Window, Kind: Choice, Choices: "off modal on auto-hide", Default: "off", Origin: Newer,
		Help: "Give panes a scrollbar: beside the text, over it in copy mode, or over it while it is used.",
	},
	PaneScrollbarsPosition: {
		Name: "pane-scrollbars-position", Scope: Window, Kind: Choice, Choices: "right left", Default: "right", Origin: Newer,
		Help: "Which side it is on.",
	},
	PaneScrollbarsStyle: {
		Name: "pane-scrollbars-style", Scope: Pane, Kind: Style, Default: "bg=black,fg=white,width=1,pad=0", Origin: Newer,
		Help: "Its colours, where fg is the slider's, its width, and the columns between it and the text.",
	},
	PaneScrollbarsTimeout: {
		Name: "pane-scrollbars-timeout", Scope: Window, Kind: Number, Default: "500", Origin: Latest,
		Help: "Milliseconds after which a scrollbar with auto-hide goes.",
	},
	PaneStatusCurrentStyle: {
		Name: "pane-status-current-style", Scope: Window, Kind: Style, Default: "default", Origin: Newer,
		Help: "The style of the active pane in the second status line.",
	},
	PaneStatusStyle: {
		Name: "pane-status-style", Scope: Window, Kind: Style, Default: "default", Origin: Newer,
		Help: "The style of the other panes there.",
	},
	SessionStatusCurrentStyle: {
		Name: "session-status-current-style", Scope: Window, Kind: Style, Default: "default", Origin: Newer,
		Help: "The style of the client's session in the third status line.",
	},
	SessionStatusStyle: {
		Name: "session-status-style", Scope: Window, Kind: Style, Default: "default", Origin: Newer,
		Help: "The style of the other sessions there.",
	},
	SwitchModeMatchStyle: {
		Name: "switch-mode-match-style", Scope: Window, Kind: Style, Default: "bg=cyan fg=black", Origin: Latest,
		Help: "The style of the letters that match in switch-mode.",
	},
	TiledLayoutMaxColumns: {
		Name: "tiled-layout-max-columns", Scope: Window, Kind: Number, Max: 65535, Default: "0", Origin: Newer,
		Help: "The most columns of the tiled layout, unless 0.",
	},
	TreeModeBorderStyle: {
		Name: "tree-mode-border-style", Scope: Window, Kind: Style, Default: "default", Origin: Latest,
		Help: "The style of the border of a list such as choose-tree, unless it is default.",
	},
	TreeModePreviewFormat: {
		Name: "tree-mode-preview-format", Scope: Pane, Kind: String, Default: previewLabel, Origin: Newer,
		Help: "The label of a pane or a window in choose-tree's preview.",
	},
	TreeModePreviewStyle: {
		Name: "tree-mode-preview-style", Scope: Window, Kind: Style, Default: previewLabelStyle, Origin: Newer,
		Help: "The style of that label.",
	},
	TreeModeSelectionStyle: {
		Name: "tree-mode-selection-style", Scope: Window, Kind: Style, Default: "#{E:mode-style}", Origin: Latest,
		Help: "The style of a list's selected item.",
	},
	WindowPaneCurrentStatusFormat: {
		Name: "window-pane-current-status-format", Scope: Window, Kind: String, Default: paneStatus, Origin: Newer,
		Help: "The format of the active pane in the second status line.",
	},
	WindowPaneStatusFormat: {
		Name: "window-pane-status-format", Scope: Window, Kind: String, Default: paneStatus, Origin: Newer,
		Help: "The format of the other panes there.",
	},
}
