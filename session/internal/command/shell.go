package command

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/sys/job"
)

var shellCommands = []*Command{
	{
		Name: "run-shell", Alias: "run", Summary: "Run a shell command without a pane, and show its output.", Example: "-b 'make >build.log'",
		Flags: []Flag{
			backgroundFlag,
			{Name: "C", Help: "It is a belay command."},
			{Name: "E", Help: "Show its standard error too."},
			dirFlag,
			{Name: "d", Arg: "delay", Help: "Wait this many seconds first."},
			paneFlag,
		},
		Args: Arity{Min: 0, Max: 1, Usage: "[shell-command]"}, Target: PaneTarget | MayFail, Run: runShell,
	},
	{
		Name: "if-shell", Alias: "if", Summary: "Run one command if a shell command succeeds, else another.", Example: "'test -e ~/.local.conf' 'source ~/.local.conf'",
		Flags: []Flag{backgroundFlag, {Name: "F", Help: "The test is a format, which succeeds unless it is empty or 0."}, paneFlag},
		Args:  Arity{Min: 2, Max: 3, Usage: "shell-command command [command]"}, Target: PaneTarget | MayFail, Run: ifShell,
	},
}

func jobSpec(c *Call) job.Spec {
	spec := job.Spec{Command: c.Expand(c.Arg(0)), Dir: c.workDir(c.To.Session)}
	if c.Has("c") {
		spec.Dir = c.absolute(c.expandText(c.Value("c")))
	}
	return spec
}

func runShell(c *Call) error {
	seconds, err := strconv.ParseFloat(c.ValueOr("d", "0"), 64)
	if err != nil || math.IsNaN(seconds) {
		return fmt.Errorf("invalid delay time: %s", c.Value("d"))
	}
	spec := jobSpec(c)
	if c.Has("b") && !c.Has("C", "d") && len(c.Words) > 0 {
		if err := c.Model.AdmitJob(); err != nil { // later, nobody would hear of it
			return fmt.Errorf("failed to run command: %s: %w", spec.Command, err)
		}
	}
	return c.maybeInBackground(func(c *Call) error {
		if c.Has("d") || c.Has("b") && c.Has("C") {
			if err := c.Sleep(time.Duration(min(seconds, 1e9) * float64(time.Second))); err != nil {
				return err
			}
			if seconds >= 0.01 {
				c.ResetDepth() // a command that runs itself after a pause is a timer, not a runaway
			}
		}
		switch {
		case len(c.Words) == 0:
			return nil
		case !c.Has("C"):
			return runShowing(c, spec)
		case c.Words[0].IsBlock:
			return c.runNested(c.Words[0].Block)
		}
		list, err := c.Engine.Parse(spec.Command, c.Context)
		if err != nil {
			return err
		}
		return c.runNested(list)
	})
}

func runShowing(c *Call, spec job.Spec) error {
	var output job.Output
	spec.Stdout = &output
	if c.Has("E") {
		spec.Stderr = &output
	}
	exit, err := c.runJob(spec)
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
	case c.Startup, c.Origin != nil && c.Origin.Draws() && !c.Has("t"):
		c.Write(text)
	case c.To.Valid():
		c.To.Pane.View(text)
	default:
		c.Write(text)
	}
	return nil
}

func ifShell(c *Call) error {
	spec := jobSpec(c)
	branch := func(c *Call, succeeded bool) error {
		i := 2
		if succeeded {
			i = 1
		}
		if i >= len(c.Words) {
			return nil
		}
		list, err := c.commandsIn(c.Words[i])
		if err != nil {
			return err
		}
		return c.runNested(list)
	}
	if c.Has("F") {
		return branch(c, spec.Command != "" && spec.Command[0] != '0')
	}
	return c.maybeInBackground(func(c *Call) error {
		exit, err := c.runJob(spec)
		if err != nil {
			return err
		}
		return branch(c, exit.Code() == 0)
	})
}
