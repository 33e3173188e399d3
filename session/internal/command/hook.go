package command

import (
	"errors"
	"fmt"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

func hookCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "set-hook", Summary: "Have commands run when something happens.", Example: "-g after-split-window 'select-layout tiled'",
			Flags: []engine.Flag{
				appendFlag, {Name: "E", Help: "Send the event @NAME, to its hook and to wait-for -E."}, globalFlag, ofPaneFlag,
				{Name: "R", Help: "Run the hook now."}, {Name: "T", Help: "With -B, only when the format becomes true."}, unsetFlag, ofWindowFlag,
				{Name: "B", Arg: "@name:what:format", Help: "Send an event when a format changes: for a window or pane by its id, for @* or %*, or else " +
					"for the session. It is checked each second. The only argument is then the hook's commands."},
				engine.PaneFlag,
			},
			Args: engine.Arity{Min: 0, Max: 2, Usage: "hook [command]"}, Target: engine.PaneTarget | engine.MayFail, Run: setHook,
		},
		{
			Name: "show-hooks", Summary: "Print hooks.", Example: "-g",
			Flags: []engine.Flag{{Name: "B", Help: "Print what set-hook -B watches."}, globalFlag, ofPaneFlag, ofWindowFlag, optionFormatFlag, engine.PaneFlag},
			Args:  engine.Arity{Min: 0, Max: 1, Usage: "[hook]"}, Target: engine.PaneTarget | engine.MayFail, Traits: engine.ReadOnly,
			Run: func(c *engine.Call) error {
				if c.Has("B") {
					return showMonitors(c)
				}
				return showOptions(c)
			},
		},
	}
}

func setHook(c *engine.Call) error {
	name := c.Expand(c.Arg(0))
	switch {
	case c.Has("B"):
		return setMonitor(c)
	case len(c.Words) == 0:
		return errors.New("missing argument")
	case c.Has("E") && !strings.HasPrefix(name, "@"):
		return errors.New("event name must start with @")
	case c.Has("E"):
		c.Model.Notify(mux.Event{Kind: mux.EventKind(name), Client: c.Origin, Session: c.To.Session, Pane: c.To.Pane})
		return nil
	case c.Has("R"):
		return c.RunHook(c.Engine.HookCommands(name, c.To), map[string]format.Value{"hook": variable.Text(name)})
	}
	return setOption(c)
}

// monitorHolder returns the options that a monitor's hook is among, and the monitor's Session.
func monitorHolder(c *engine.Call, name string) (holder mux.OptionHolder, session int, err error) {
	holder, err = optionHolder(c, option.Exact(name))
	if err != nil || holder.At.Session == nil {
		return holder, mux.EverySession, err
	}
	return holder, holder.At.Session.ID, nil
}

func setMonitor(c *engine.Call) error {
	fields := strings.SplitN(c.Value("B"), ":", 3)
	name := fields[0]
	switch {
	case len(fields) < 3 && !c.Has("u"):
		return fmt.Errorf("invalid subscription: %s", c.Value("B"))
	case !strings.HasPrefix(name, "@"):
		return errors.New("monitor hook name must start with @")
	case len(c.Words) > 1:
		return errors.New("too many arguments")
	}
	holder, session, err := monitorHolder(c, name)
	if err == nil {
		err = c.Model.Admit(len(c.Value("B")) + len(c.Arg(0)))
	}
	switch {
	case err != nil:
		return err
	case c.Has("u"):
		c.Model.RemoveMonitor(name, session)
		return nil
	case len(c.Words) > 0:
		holder.Set.Put(option.Exact(name), option.Value{Text: c.Arg(0)})
		c.Model.ApplyOption(option.Exact(name), holder)
	}
	c.Model.SetMonitor(mux.Monitor{Name: name, What: fields[1], Format: fields[2], OnlyTrue: c.Has("T"), Session: session})
	return nil
}

func showMonitors(c *engine.Call) error {
	holder, session, err := monitorHolder(c, "@")
	if err != nil {
		return err
	}
	for _, m := range c.Model.Monitors {
		if m.Session != session || len(c.Words) > 0 && m.Name != c.Arg(0) {
			continue
		}
		entry := variable.OptionEntry{Def: option.Exact(m.Name), Item: option.Item{Subscript: option.Whole, Text: m.Name + ":" + m.What + ":" + m.Format}}
		scope := entryScope(c, entry, holder).With("hook_monitor_target", variable.Text(m.What)).With("hook_monitor_format", variable.Text(m.Format))
		c.Print(c.ExpandIn(scope, c.ValueOr("F", "#{option_value}"), 0))
	}
	return nil
}
