package command

// Flags that many commands have.
var (
	paneFlag        = Flag{Name: "t", Arg: "target-pane", Help: "The pane, instead of the current one."}
	windowFlag      = Flag{Name: "t", Arg: "target-window", Help: "The window, instead of the current one."}
	sessionFlag     = Flag{Name: "t", Arg: "target-session", Help: "The session, instead of the current one."}
	clientFlag      = Flag{Name: "t", Arg: "target-client", Help: "The client, instead of the current one."}
	otherClientFlag = Flag{Name: "c", Arg: "target-client", Help: "The client, instead of the current one."}
	dirFlag         = Flag{Name: "c", Arg: "start-directory", Help: "The folder to start in; a format."}
	envFlag         = Flag{Name: "e", Arg: "environment", Help: "A variable, as NAME=value. It may be repeated."}
	printFlag       = Flag{Name: "P", Help: "Print what was made."}
	printFormat     = Flag{Name: "F", Arg: "format", Help: "What -P prints."}
	keepZoomFlag    = Flag{Name: "Z", Help: "Keep the window zoomed if it is."}
	stayFlag        = Flag{Name: "d", Help: "Leave the current window or pane as it is."}
	afterFlag       = Flag{Name: "a", Help: "Put it after the target, moving later windows up."}
	beforeFlag      = Flag{Name: "b", Help: "Put it before the target, moving later windows up."}
	backgroundFlag  = Flag{Name: "b", Help: "Do not wait for it."}
	jsonFlag        = Flag{Name: "json", Help: "Print JSON."}
	shellArgs       = Arity{Min: 0, Max: -1, Usage: "[shell-command]"}
	clientByT       = ClientLookup{Flag: "t"}
)
