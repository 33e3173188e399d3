package command

import (
	"os"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

// Lint checks a config file's text without running it. It returns what is wrong, and
// what has no effect.
func Lint(text string) (faults, idle []script.Error) {
	e := engine.New(mux.New(mux.Setup{}), All())
	e.Model.Global.Env = mux.ParseEnvironment(os.Environ())
	source, faults := script.Parse(text, e.ParseEnv(variable.For(e.Model, nil, mux.Target{}), false))
	for _, line := range source {
		list, wrong := e.Compiler().Compile(script.Script{line})
		faults = append(faults, wrong...)
		for _, inv := range slices.Concat(list...) {
			c := &engine.Call{Task: &engine.Task{Engine: e, Model: e.Model}, Invocation: &inv}
			if note, err := lintCall(c); err != nil {
				faults = append(faults, script.Error{Line: inv.Line, Message: err.Error()})
			} else if note != "" {
				idle = append(idle, script.Error{Line: inv.Line, Message: note + " has no effect in belay"})
			}
		}
	}
	slices.SortStableFunc(faults, func(a, b script.Error) int { return a.Line - b.Line })
	return faults, idle
}

// lintCall runs the commands that only set things, on a model that is thrown away.
// idle names a flag or an option of theirs that has no effect.
func lintCall(c *engine.Call) (idle string, err error) {
	for _, g := range c.Given {
		if f, _ := c.Flag(g.Name); f.Help == "" {
			idle = c.Name + " -" + g.Name
		}
	}
	setsOption := strings.HasSuffix(c.Name, "-option") || c.Name == "set-hook"
	needsServer := strings.Contains(c.Arg(0), "#") || c.Has("F", "R")
	switch {
	case c.Name == "bind-key" || c.Name == "unbind-key":
		return idle, c.Invocation.Run(c)
	case !setsOption || needsServer:
		return idle, nil
	}
	if d, _, err := option.Find(c.Arg(0)); err == nil && d.NoEffect {
		idle = d.Name
	}
	// This model has no session or pane, so the option is set globally.
	c.Given = append(c.Given, engine.Given{Name: "g"})
	c.Given = slices.DeleteFunc(c.Given, func(g engine.Given) bool { return g.Name == "p" || g.Name == "t" })
	return idle, setOption(c)
}
