package command

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
)

var globalEnvFlag = engine.Flag{Name: "g", Help: "The global environment, not the session's."}

func environmentCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "set-environment", Alias: "setenv", Summary: "Set a variable for new panes.", Example: "-g EDITOR vim",
			Flags: []engine.Flag{
				expandFlag,
				{Name: "h", Help: "Hide it from programs; formats still see it."},
				globalEnvFlag,
				{Name: "r", Help: "Have programs start without it."},
				{Name: "u", Help: "Unset it."},
				engine.SessionFlag,
			},
			Args: engine.Arity{Min: 1, Max: 2, Usage: "name [value]"}, Target: engine.SessionTarget | engine.MayFail, Run: setEnvironment,
		},
		{
			Name: "show-environment", Alias: "showenv", Summary: "Print the variables for new panes.", Example: "-g PATH",
			Flags: []engine.Flag{{Name: "h", Help: "Print the hidden ones instead."}, globalEnvFlag, {Name: "s", Help: "Print them as shell commands."}, engine.SessionFlag},
			Args:  engine.Arity{Min: 0, Max: 1, Usage: "[name]"}, Target: engine.SessionTarget | engine.MayFail, Run: showEnvironment,
		},
	}
}

// namedEnvironment returns the environment that -g or -t names. touch is to be called after a change to it.
func namedEnvironment(c *engine.Call) (env mux.Environment, touch func(), err error) {
	switch s := c.To.Session; {
	case s == nil && c.Has("t") && (!c.Has("g") || c.Name == "show-environment"):
		return nil, nil, fmt.Errorf("no such session: %s", c.Value("t"))
	case c.Has("g"):
		return c.Model.Global.Env, c.Model.TouchGlobal, nil
	case s == nil:
		return nil, nil, errors.New("no current session")
	default:
		return s.Env, s.Touch, nil
	}
}

func setEnvironment(c *engine.Call) error {
	name, value := c.Arg(0), c.Arg(1)
	if c.Has("F") {
		value = c.Expand(value)
	}
	env, touch, err := namedEnvironment(c)
	switch {
	case name == "":
		return errors.New("empty variable name")
	case strings.Contains(name, "="):
		return errors.New("variable name contains =")
	case strings.Contains(name+value, "\x00"):
		return errors.New("variable contains NUL")
	case err != nil:
		return err
	case c.Has("u") && len(c.Words) > 1:
		return errors.New("can't specify a value with -u")
	case c.Has("u"):
		delete(env, name)
	case c.Has("r") && len(c.Words) > 1:
		return errors.New("can't specify a value with -r")
	case !c.Has("r") && len(c.Words) < 2:
		return errors.New("no value specified")
	default:
		if err := c.Model.Admit(len(name) + len(value)); err != nil {
			return err
		}
		env[name] = mux.Variable{Value: value, Removed: c.Has("r"), Hidden: c.Has("h") && !c.Has("r")}
	}
	touch()
	return nil
}

func showEnvironment(c *engine.Call) error {
	env, _, err := namedEnvironment(c)
	if err != nil {
		return err
	}
	names := slices.Sorted(maps.Keys(env))
	if len(c.Words) > 0 {
		names = c.Texts()
		if !slices.Contains(slices.Collect(maps.Keys(env)), names[0]) {
			return fmt.Errorf("unknown variable: %s", names[0])
		}
	}
	quote := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "$", `\$`, "`", "\\`")
	for _, name := range names {
		switch v := env[name]; {
		case v.Hidden != c.Has("h"):
		case v.Removed && c.Has("s"):
			c.Print("unset " + name + ";")
		case v.Removed:
			c.Print("-" + name)
		case c.Has("s"):
			c.Print(name + `="` + quote.Replace(v.Value) + `"; export ` + name + ";")
		default:
			c.Print(name + "=" + v.Value)
		}
	}
	return nil
}
