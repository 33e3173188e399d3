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
	v, ok := at.Options(e.Model, d.Scope).Get(d)
	if d.IsUser() {
		if !ok {
			v, _ = at.Options(e.Model, option.Pane).Get(d)
		}
		list, _ = e.Parse(v.Text, Context{Current: at})
	}
	for _, item := range v.Items {
		commands, _ := e.ParseStored(item.Text) // it was checked when it was set
		list = append(list, commands...)
	}
	return list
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
	list := e.HookCommands(string(event.Kind), at)
	if event.Pane != nil && event.Pane.Gone() && (event.Kind == mux.PaneExited || event.Kind == mux.PaneAttention) {
		// No valid target leads to that pane now, but its own hook still counts.
		list = e.HookCommands(string(event.Kind), mux.Target{Pane: event.Pane})
	}
	if len(list) == 0 || e.hooks.Len() >= maxQueuedHooks {
		return
	}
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
	if event.Client != nil {
		vars["hook_client"] = variable.Text(event.Client.Name())
	}
	if s := event.Session; s != nil {
		vars["hook_session"] = variable.Text(s.Ref())
		vars["hook_session_name"] = variable.Text(s.Name)
	}
	if event.Job != nil { // its pane may have closed, and the hook then has another target
		maps.Copy(vars, variable.JobVariables(event.Job))
		vars["session_name"] = variable.Text(event.Session.Name)
		vars["window_name"] = variable.Text(event.Window.Name)
	}
	if event.Pane != nil {
		vars["hook_pane"] = variable.Text(event.Pane.Ref())
		event.Window = event.Pane.Window
	}
	if w := event.Window; w != nil {
		vars["hook_window"] = variable.Text(w.Ref())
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
	name := "after-" + cmp.Or(c.Hook, c.Name)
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
	_, arguments, _ := strings.Cut(c.Invocation.String(), " ")
	vars := map[string]format.Value{"hook": variable.Text(name), "hook_arguments": variable.Text(arguments)}
	for i, text := range c.Texts() {
		vars["hook_argument_"+strconv.Itoa(i)] = variable.Text(text)
	}
	for _, g := range c.Given {
		vars["hook_flag_"+g.Name] = variable.Text(cmp.Or(g.Value, "1"))
	}
	return c.RunHook(list, vars)
}
