// Package automate has the commands by which a script drives panes: exec, ask-pane, wait-pane,
// up and restore, and those of jobs and their logs.
package automate

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/engine"
)

var timeoutFlag = engine.Flag{Name: "timeout", Arg: "duration", Help: "Give up after this long, such as 30s or 2m, and exit with 124."}

// Automation is what these commands keep from one call to the next.
type Automation struct {
	saves *restore.Saver
	// restoredGroups are the names that saved groups have under this server.
	restoredGroups map[savedGroup]string
}

// NewAutomation returns the Automation of a server whose sessions are kept by saves.
func NewAutomation(saves *restore.Saver) *Automation {
	return &Automation{saves: saves, restoredGroups: map[savedGroup]string{}}
}

// Commands returns this package's rows of the command table.
func (a *Automation) Commands() []*engine.Command {
	return append([]*engine.Command{
		{
			Name: "exec", Example: "-t build 'make test'",
			Summary: "Run a command line in a pane's own shell, print its output, and exit with its status.",
			Flags: []engine.Flag{
				engine.PaneFlag,
				timeoutFlag,
				{Name: "json", Help: "Print output, status and duration_ms as JSON."},
				{Name: "nested", Help: "Run it in the POSIX-like shell in the foreground, even behind ssh, su or a container."},
				{Name: "no-wait", Help: "Fail at once if the pane is busy."},
				{Name: "plain", Help: "Give the command no terminal, but the caller's standard input. Its output passes byte for byte."},
			},
			Args: engine.Arity{Min: 1, Max: -1, Usage: "command-line"}, Target: engine.PaneTarget,
			Traits: engine.BelayOnly | engine.OwnStatus | engine.TakesLine, Run: execInPane,
		},
		{
			Name: "ask-pane", Summary: "Type a line into any program, and print its answer.", Example: "-t repl --until '^>>> ' '6 * 7'",
			Flags: []engine.Flag{
				engine.PaneFlag,
				{Name: "until", Arg: "regexp", Help: "What ends the answer, such as the program's prompt. It is required."},
				timeoutFlag,
			},
			Args: engine.Arity{Min: 1, Max: 1, Usage: "text"}, Target: engine.PaneTarget,
			Traits: engine.BelayOnly | engine.OwnStatus, Run: askPane,
		},
		{
			Name: "wait-pane", Summary: "Wait until a pane shows some text, falls silent, reaches a state, or ends.", Example: "-t web --text 'listening on' --timeout 30s",
			Flags: []engine.Flag{
				engine.PaneFlag,
				{Name: "text", Arg: "regexp", Help: "Wait for a line that matches, and print it."},
				{Name: "new", Help: "With --text, look only at later output."},
				{Name: "idle", Arg: "duration", Help: "Wait until there has been no output for this long."},
				{Name: "exit", Help: "Wait for the pane's process to end, and exit with its status."},
				timeoutFlag,
				{Name: "since", Arg: "row,column", Help: "With --text, look at all that was printed from this place on, which #{cursor_place} gives."},
				{Name: "state", Arg: "states", Help: "Wait for any of idle, working, blocked, done, error and lost, divided by commas, and print which."},
			},
			Traits: engine.BelayOnly | engine.OwnStatus | engine.ReadOnly, Run: a.waitPane,
		},
		{
			Name: "up", Summary: "Build a session from a workspace file in tmuxp's format, and attach to it.", Example: "-d dev.yaml",
			Flags: []engine.Flag{
				{Name: "d", Help: "Do not attach."},
				{Name: "timeout", Arg: "duration", Help: "How long a shell or a wait_for may take; 60s if not given."},
			},
			Args:   engine.Arity{Min: 0, Max: 1, Usage: "[file]"},
			Traits: engine.BelayOnly | engine.StartsServer | engine.WarnsOfTroubles, Run: buildWorkspace,
		},
		{
			Name: "restore", Summary: "Build saved sessions again, with each command typed at its prompt.", Example: "--run work",
			Flags: []engine.Flag{
				{Name: "list", Help: "Only show what is saved."},
				{Name: "run", Help: "Run the commands too."},
				{Name: "discard", Help: "Forget the saves instead."},
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[session]"}, Traits: engine.BelayOnly | engine.StartsServer, Run: a.restoreSessions,
		},
	}, jobCommands()...)
}

// durationFlag reads a flag such as 1.5s. A bare number is seconds.
func durationFlag(c *engine.Call, flag string, byDefault time.Duration) (time.Duration, error) {
	if !c.Has(flag) {
		return byDefault, nil
	}
	text := c.Value(flag)
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, fmt.Errorf("--%s takes a duration such as 500ms, 30s or 2m, not %q", flag, c.Value(flag))
	}
	return d, nil
}

// forever is the timeout of a wait that has none. It leaves room to add to it without overflow.
const forever = time.Duration(math.MaxInt64 / 2)
