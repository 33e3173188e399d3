package command

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

func waitForCommands() []*engine.Command {
	all := new(waiters)
	return []*engine.Command{
		{
			Name: "wait-for", Alias: "wait", Summary: "Wait until a channel is signalled, or for an event.", Example: "build-done",
			Flags: []engine.Flag{
				{Name: "E", Help: "The argument is an event: a hook's name, or @NAME."},
				{Name: "L", Help: "Lock it, after waiting for its holder."},
				{Name: "l", Help: "List the clients that wait for it."},
				{Name: "S", Help: "Signal it."},
				{Name: "U", Help: "Unlock it."},
				{Name: "v", Help: "With -E, print what is known of each such event."},
				{Name: "F", Arg: "format", Help: "With -E, wait for one that makes this true. What -v prints is its variables."},
				{Name: "w", Arg: "client", Help: "End this client's wait for it."},
			},
			Args: engine.Arity{Min: 1, Max: 1, Usage: "channel"}, Run: all.waitFor,
		},
	}
}

// waitKind is what a waiter waits for.
type waitKind uint8

const (
	forSignal waitKind = iota
	forLock
	forEvent
)

type waiter struct {
	kind   waitKind
	name   string // of the channel or the event
	client string
	wake   func()
}

// waiters has those who wait, oldest first. The state of a channel is in the model.
type waiters struct{ list []*waiter }

// of returns those of some kinds who wait for a name.
func (all *waiters) of(name string, kinds ...waitKind) []*waiter {
	return slices.DeleteFunc(slices.Clone(all.list), func(w *waiter) bool { return w.name != name || !slices.Contains(kinds, w.kind) })
}

func (all *waiters) remove(w *waiter) {
	all.list = slices.DeleteFunc(all.list, func(other *waiter) bool { return other == w })
}

func (all *waiters) release(w *waiter) {
	all.remove(w)
	w.wake()
}

// await lists a waiter until it is released, or its client has gone.
func (all *waiters) await(c *engine.Call, w *waiter) error {
	w.name = c.Arg(0)
	if c.Origin != nil {
		w.client = c.Origin.Name()
	}
	all.list = append(all.list, w)
	defer all.remove(w)
	return c.Await(func(wake func()) { w.wake = wake })
}

func (all *waiters) waitFor(c *engine.Call) error {
	name := c.Arg(0)
	waiting := all.of(name, forSignal, forLock)
	if c.Has("E") {
		waiting = all.of(name, forEvent)
	}
	switch {
	case c.Has("F", "v") && !c.Has("E"):
		return errors.New("-F and -v go with -E")
	case c.Has("l"):
		for _, w := range waiting {
			c.Print(cmp.Or(w.client, "(a hook)"))
		}
		return nil
	case c.Has("w"):
		if i := slices.IndexFunc(waiting, func(w *waiter) bool { return w.client == c.Value("w") }); i >= 0 {
			all.release(waiting[i])
		}
		return nil
	case c.Has("E"):
		return all.awaitEvent(c)
	}
	return all.useChannel(c)
}

func (all *waiters) useChannel(c *engine.Call) error {
	name := c.Arg(0)
	state := c.Model.Channels[name]
	var own *waiter // if the command has to wait
	switch {
	case c.Has("S"):
		waiting := all.of(name, forSignal)
		state.Signalled = len(waiting) == 0 // a signal that nobody hears is kept for the next to wait
		for _, w := range waiting {
			all.release(w)
		}
	case c.Has("U") && !state.Locked:
		return fmt.Errorf("channel %s not locked", name)
	case c.Has("U"):
		waiting := all.of(name, forLock)
		state.Locked = len(waiting) > 0
		if state.Locked {
			all.release(waiting[0])
		}
	case c.Has("L") && !state.Locked:
		state.Locked = true
	case c.Has("L"):
		own = &waiter{kind: forLock}
	case state.Signalled:
		state.Signalled = false
	default:
		own = &waiter{kind: forSignal}
	}
	c.Model.Channels[name] = state
	if state == (mux.Channel{}) {
		delete(c.Model.Channels, name)
	}
	c.Model.Touch()
	if own == nil {
		return nil
	}
	return all.await(c, own)
}

func (all *waiters) awaitEvent(c *engine.Call) error {
	kind := mux.EventKind(c.Arg(0))
	if d := option.Exact(c.Arg(0)); d == nil || d.Kind != option.Hook && !d.IsUser() || strings.HasPrefix(d.Name, "after-") {
		return fmt.Errorf("invalid event: %s", kind)
	}
	own := &waiter{kind: forEvent}
	stop := c.Engine.Listen(func(e mux.Event) {
		if e.Kind != kind || !slices.Contains(all.list, own) {
			return
		}
		scope := c.ScopeOf(c.Model.EventTarget(e))
		for _, d := range e.Payload() {
			scope.Extra[d.Key] = variable.Text(d.Value)
			if c.Has("v") {
				c.Print(d.Key + "=" + d.Value)
			}
		}
		if format.True(c.ExpandIn(scope, c.ValueOr("F", "1"), 0)) {
			all.release(own)
		}
	})
	defer stop()
	defer c.Model.Await(kind)()
	return all.await(c, own)
}
