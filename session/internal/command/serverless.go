package command

import (
	"github.com/belay/belay/session/internal/engine"
)

// localCommands are run by the client. They are in the table for help, completion and
// suggestions, and help itself for the prompt.
func localCommands(host Host) []*engine.Command {
	return []*engine.Command{
		{
			Name: "help", Summary: "Explain a command, or with none, the common ones. `help commands` and `help keys` list them all.", Example: "new-session",
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[command]"}, Traits: engine.BelayOnly | engine.ReadOnly,
			Run: func(c *engine.Call) error {
				text, err := host.Help(c.Arg(0))
				c.Write(text)
				return err
			},
		},
		{
			Name: "restart-server", Summary: "Move the server and its keeper to this binary. Every job runs on.",
			Traits: engine.BelayOnly | engine.Local,
		},
		{
			Name: "ssh", Summary: "Attach to a session on another machine, or make it. The link mends itself.", Example: "build-host work",
			Flags: []engine.Flag{{Name: "install", Help: "Copy this binary to ~/.local/bin there, if it has none that will do."}},
			Args:  engine.Arity{Min: 1, Max: 2, Usage: "host [session-name]"}, Traits: engine.BelayOnly | engine.Local,
		},
		{
			Name: "doctor", Summary: "Check the set-up, and say how to mend what is wrong.",
			Traits: engine.BelayOnly | engine.Local,
		},
		{
			Name: "completion", Summary: "Print a script that makes a shell complete belay's commands.", Example: "bash",
			Args: engine.Arity{Min: 1, Max: 1, Usage: "bash|zsh|fish"}, Traits: engine.BelayOnly | engine.Local,
		},
	}
}
