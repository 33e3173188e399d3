package command

// Flags that many commands have.
var (
	paneFlag       = Flag{"t", "target-pane", "The pane, instead of the current one."}
	windowFlag     = Flag{"t", "target-window", "The window, instead of the current one."}
	sessionFlag    = Flag{"t", "target-session", "The session, instead of the current one."}
	clientFlag     = Flag{"t", "target-client", "The client, instead of the current one."}
	otherClient    = Flag{"c", "target-client", "The client, instead of the current one."}
	dirFlag        = Flag{"c", "start-directory", "The folder to start in; a format."}
	envFlag        = Flag{"e", "environment", "A variable, as NAME=value. It may be repeated."}
	printFlag      = Flag{"P", "", "Print what was made."}
	printFormat    = Flag{"F", "format", "What -P prints."}
	keepZoomFlag   = Flag{"Z", "", "Keep the window zoomed if it is."}
	stayFlag       = Flag{"d", "", "Leave the current window or pane as it is."}
	afterFlag      = Flag{"a", "", "Put it after the target, moving later windows up."}
	beforeFlag     = Flag{"b", "", "Put it before the target, moving later windows up."}
	backgroundFlag = Flag{"b", "", "Do not wait for it."}
	jsonFlag       = Flag{"json", "", "Print JSON."}
	shellArgs      = Arity{0, -1, "[shell-command]"}
	clientByT      = ClientLookup{Flag: "t"}
)
