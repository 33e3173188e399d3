package engine

import (
	"cmp"
	"maps"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

// maxQueuedHooks bounds the hooks that wait behind one that is slow.
const maxQueuedHooks = 10_000

// HookCommands returns the commands of a hook, as it is set for a target.
func (e *Engine) HookCommands(name string, at mux.Target) (list List) {
	d := option.Exact(name)
	if d == nil {
		return nil
	}
	v, _ := e.hookSet(d, at).Get(d)
	if d.IsUser() {
		list, _ = e.Parse(v.Text, Context{Current: at})
	}
	for _, item := range v.Items {
		commands, _ := e.ParseStored(item.Text) // it was checked when it was set
		list = append(list, commands...)
	}
	return list
}

// hookSet returns the options that a hook is looked up in. A user's may be a session's or a pane's.
func (e *Engine) hookSet(d *option.Def, at mux.Target) *option.Set {
	set := at.Options(e.Model, d.Scope)
	if _, ok := set.Get(d); !ok {
		return at.Options(e.Model, option.Pane)
	}
	return set
}

// Listen has a function told of each event, until stop is called.
func (e *Engine) Listen(listener func(mux.Event)) (stop func()) {
	e.listeners[&listener] = true
	return func() { delete(e.listeners, &listener) }
}

// Fire tells the listeners of an event, and queues its hook. An event that a hook caused fires none.
func (e *Engine) Fire(event mux.Event) {
	for listener := range e.listeners {
		(*listener)(event)
	}
	if event.InHook {
		return
	}
	at := e.Model.EventTarget(event)
	owner := at
	switch {
	case event.Pane != nil && event.Pane.Gone():
		owner = mux.Target{Session: at.Session, Pane: event.Pane} // no valid target leads to it now, but its own hook still counts
	case event.Kind == mux.WindowClosed:
		owner = mux.Target{Window: event.Window}
	}
	list := e.HookCommands(string(event.Kind), owner)
	if len(list) == 0 || e.hooks.Len() >= maxQueuedHooks {
		return
	}
	d := option.Exact(string(event.Kind))
	e.hookSet(d, owner).NoteFired(d)
	if event.Severs() && e.Model.Global.Server.On(option.TmuxCompat) {
		at = e.Model.BestSession(false).Target() // tmux does not look for what is left of it
	}
	vars := eventVars(event)
	e.hooks.Add(func(done func(*Task)) {
		e.Run(Context{Viewer: event.Client, Current: at, Vars: vars, InHook: true}, list, done)
	})
}

// eventVars returns the hook_ variables of an event.
func eventVars(event mux.Event) map[string]format.Value {
	vars := map[string]format.Value{"hook": variable.Text(string(event.Kind))}
	for _, d := range event.Payload() {
		vars["hook_"+d.Key] = variable.Text(d.Value)
	}
	if s := event.Session; s != nil {
		vars["hook_session_name"] = variable.Text(s.Name)
	}
	if event.Job != nil { // its pane may have closed, and the hook then has another target
		maps.Copy(vars, variable.JobVariables(event.Job))
		vars["session_name"] = variable.Text(event.Session.Name)
		vars["window_name"] = variable.Text(event.Window.Name)
	}
	if w := event.Window; w != nil {
		vars["hook_window_name"] = variable.Text(w.Name)
	}
	return vars
}

// RunHook runs a hook's commands in this task.
func (c *Call) RunHook(list List, vars map[string]format.Value) error {
	outer := c.Context
	c.Current = c.To
	c.Vars = vars
	c.Typed = false
	c.File = ""
	c.Context.InHook = true
	c.Model.InHook = true
	defer func() {
		c.Context = outer
		c.Model.InHook = outer.InHook
	}()
	return c.RunNested(list)
}

// afterHook runs the after- hook of a command that has succeeded, unless a hook ran the command.
func (c *Call) afterHook() error {
	return c.runOwnHook("after-" + cmp.Or(c.Hook, c.Name))
}

// errorHook runs the hook for a command that has failed.
func (c *Call) errorHook(failure error) error {
	c.Model.NotifyWaiters(mux.Event{Kind: mux.CommandError, Client: c.Origin, Details: []mux.Detail{{Key: "error", Value: failure.Error()}}})
	return c.runOwnHook(string(mux.CommandError))
}

func (c *Call) runOwnHook(name string) error {
	if c.Context.InHook || option.Exact(name) == nil {
		return nil
	}
	if !c.To.Valid() {
		c.To = c.Engine.DefaultTarget(c.Context, false)
	}
	list := c.Engine.HookCommands(name, c.To)
	if len(list) == 0 {
		return nil
	}
	c.Engine.hookSet(option.Exact(name), c.To).NoteFired(option.Exact(name))
	ran := c.countAsArgument()
	_, arguments, _ := strings.Cut(ran.String(), " ")
	vars := map[string]format.Value{"hook": variable.Text(name), "hook_arguments": variable.Text(arguments)}
	for i, text := range ran.Texts() {
		vars["hook_argument_"+strconv.Itoa(i)] = variable.Text(text)
	}
	for _, g := range ran.Given {
		vars["hook_flag_"+g.Name] = variable.Text(cmp.Or(g.Value, "1"))
	}
	return c.RunHook(list, vars)
}
