package engine

// Flags that many commands have.
var (
	PaneFlag        = Flag{Name: "t", Arg: "target-pane", Help: "The pane, instead of the current one."}
	WindowFlag      = Flag{Name: "t", Arg: "target-window", Help: "The window, instead of the current one."}
	SessionFlag     = Flag{Name: "t", Arg: "target-session", Help: "The session, instead of the current one."}
	ClientFlag      = Flag{Name: "t", Arg: "target-client", Help: "The client, instead of the current one."}
	OtherClientFlag = Flag{Name: "c", Arg: "target-client", Help: "The client, instead of the current one."}
	DirFlag         = Flag{Name: "c", Arg: "start-directory", Help: "The folder to start in; a format."}
	EnvFlag         = Flag{Name: "e", Arg: "environment", Help: "A variable, as NAME=value. It may be repeated."}
	PrintFlag       = Flag{Name: "P", Help: "Print what was made."}
	PrintFormatFlag = Flag{Name: "F", Arg: "format", Help: "What -P prints."}
	KeepZoomFlag    = Flag{Name: "Z", Help: "Keep the window zoomed if it is."}
	StayFlag        = Flag{Name: "d", Help: "Leave the current window or pane as it is."}
	AfterFlag       = Flag{Name: "a", Help: "Put it after the target, moving later windows up."}
	BeforeFlag      = Flag{Name: "b", Help: "Put it before the target, moving later windows up."}
	BackgroundFlag  = Flag{Name: "b", Help: "Do not wait for it."}
	JSONFlag        = Flag{Name: "json", Help: "Print JSON."}
	ShellArgs       = Arity{Min: 0, Max: -1, Usage: "[shell-command]"}
	ClientByT       = ClientLookup{Flag: "t"}
)
