package command

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/sys/job"
)

func runShellCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "run-shell", Alias: "run", Summary: "Run a shell command without a pane, and show its output. Further arguments are #{1}, #{2} and so on in it.", Example: "-b 'make >build.log'",
			Flags: []engine.Flag{
				engine.BackgroundFlag,
				{Name: "C", Help: "It is a belay command."},
				{Name: "E", Help: "Show its standard error too."},
				engine.DirFlag,
				{Name: "d", Arg: "delay", Help: "Wait this many seconds first."},
				{Name: "s", Arg: "ignored"},
				engine.PaneFlag,
			},
			Args: engine.Arity{Min: 0, Max: -1, Usage: "[shell-command [argument ...]]"}, Target: engine.PaneTarget | engine.MayFail, Run: runShell,
		},
		{
			Name: "if-shell", Alias: "if", Summary: "Run one command if a shell command succeeds, else another.", Example: "'test -e ~/.local.conf' 'source ~/.local.conf'",
			Flags: []engine.Flag{engine.BackgroundFlag, {Name: "F", Help: "The test is a format, which succeeds unless it is empty or 0."}, engine.PaneFlag},
			Args:  engine.Arity{Min: 2, Max: 3, Usage: "shell-command command [command]"}, Target: engine.PaneTarget | engine.MayFail, Run: ifShell,
		},
	}
}

// jobSpec returns the first argument, expanded, as a job in the folder that -c or the caller gives.
func jobSpec(c *engine.Call, scope *variable.Scope) job.Spec {
	spec := job.Spec{Command: c.ExpandIn(scope, c.Arg(0), 0), Dir: c.WorkDir(c.To.Session)}
	if c.Has("c") {
		spec.Dir = c.Absolute(c.ExpandText(c.Value("c")))
	}
	return spec
}

const (
	// maxDelaySeconds keeps -d within a time.Duration.
	maxDelaySeconds = 1e9
	// minTimerSeconds is the least -d that counts as a pause.
	minTimerSeconds = 0.01
)

func runShell(c *engine.Call) error {
	seconds, err := strconv.ParseFloat(c.ValueOr("d", "0"), 64)
	if err != nil || math.IsNaN(seconds) {
		return fmt.Errorf("invalid delay time: %s", c.Value("d"))
	}
	scope := c.ScopeOf(c.To)
	for i := 1; i < len(c.Words) && !c.Has("C"); i++ {
		scope.Extra[strconv.Itoa(i)] = variable.Text(c.Arg(i))
	}
	spec := jobSpec(c, scope)
	if c.Has("b") && !c.Has("C", "d") && len(c.Words) > 0 {
		if err := c.Model.Jobs.Admit(); err != nil { // later, nobody would hear of it
			return fmt.Errorf("failed to run command: %s: %w", spec.Command, err)
		}
	}
	return c.MaybeInBackground(func(c *engine.Call) error {
		if c.Has("d") || c.Has("b") && c.Has("C") {
			if err := c.Sleep(time.Duration(min(seconds, maxDelaySeconds) * float64(time.Second))); err != nil {
				return err
			}
			if seconds >= minTimerSeconds {
				c.ResetDepth() // a command that runs itself after a pause is a timer, not a runaway
			}
		}
		switch {
		case len(c.Words) == 0:
			return nil
		case !c.Has("C"):
			return runAndShowOutput(c, spec)
		case c.Words[0].IsBlock:
			return c.RunNested(c.Words[0].Block)
		}
		list, err := c.Engine.Parse(spec.Command, c.Context)
		if err != nil {
			return err
		}
		return c.RunNested(list)
	})
}

// runAndShowOutput waits for a job. What it printed, and how it failed, goes to the client that
// asked, or with -t, from a hook or without a client, to the target pane.
func runAndShowOutput(c *engine.Call, spec job.Spec) error {
	var output job.Output
	spec.Stdout = &output
	if c.Has("E") {
		spec.Stderr = &output
	}
	exit, err := c.RunJob(spec, c.To.Session)
	if err != nil {
		return err
	}
	text := output.String()
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	if exit.Signal != 0 {
		text += fmt.Sprintf("'%s' terminated by signal %d\n", spec.Command, exit.Signal)
	} else if exit.Status != 0 {
		text += fmt.Sprintf("'%s' returned %d\n", spec.Command, exit.Status)
	}
	c.Status = cmp.Or(exit.Code(), c.Status)
	switch {
	case text == "":
	case c.Startup, c.Origin != nil && !c.Has("t") && !c.Context.InHook:
		c.Write(text)
	case c.To.Valid():
		c.To.Pane.View(text)
	default:
		c.Write(text)
	}
	return nil
}

func ifShell(c *engine.Call) error {
	spec := jobSpec(c, c.ScopeOf(c.To))
	branch := func(c *engine.Call, succeeded bool) error {
		i := 2 // the arguments are the test, then, and else
		if succeeded {
			i = 1
		}
		if i >= len(c.Words) {
			return nil
		}
		list, err := c.CommandsIn(c.Words[i])
		if err != nil {
			return err
		}
		return c.RunNested(list)
	}
	if c.Has("F") {
		return branch(c, spec.Command != "" && spec.Command[0] != '0')
	}
	return c.MaybeInBackground(func(c *engine.Call) error {
		exit, err := c.RunJob(spec, c.To.Session)
		if err != nil {
			return err
		}
		return branch(c, exit.Code() == 0)
	})
}
