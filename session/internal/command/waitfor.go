package command

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
)

func waitForCommands() []*engine.Command {
	all := waiters{}
	return []*engine.Command{
		{
			Name: "wait-for", Alias: "wait", Summary: "Wait until a channel is signalled.", Example: "build-done",
			Flags: []engine.Flag{{Name: "L", Help: "Lock it, after waiting for its holder."}, {Name: "S", Help: "Signal it."}, {Name: "U", Help: "Unlock it."}},
			Args:  engine.Arity{Min: 1, Max: 1, Usage: "channel"}, Run: all.waitFor,
		},
	}
}

// channel is who waits on a channel of wait-for. Its state is in the model. Each waiter is a
// pointer to its wake function, so that one that is cancelled can find itself and leave.
type channel struct {
	signal []*func() // all are woken by -S
	lock   []*func() // the first is given the lock by -U
}

// waiters has the channels that someone waits on, by name.
type waiters map[string]*channel

func (all waiters) waitFor(c *engine.Call) error {
	name := c.Arg(0)
	state := c.Model.Channels[name]
	waiting := cmp.Or(all[name], new(channel))
	var queue *[]*func() // the one to wait in, if any
	switch {
	case c.Has("S"):
		state.Signalled = len(waiting.signal) == 0 // a signal that nobody hears is kept for the next to wait
		for _, wake := range waiting.signal {
			(*wake)()
		}
		waiting.signal = nil
	case c.Has("U") && !state.Locked:
		return fmt.Errorf("channel %s not locked", name)
	case c.Has("U"):
		state.Locked = len(waiting.lock) > 0
		if state.Locked {
			(*waiting.lock[0])()
			waiting.lock = waiting.lock[1:]
		}
	case c.Has("L") && !state.Locked:
		state.Locked = true
	case c.Has("L"):
		queue = &waiting.lock
	case state.Signalled:
		state.Signalled = false
	default:
		queue = &waiting.signal
	}
	c.Model.Channels[name] = state
	if state == (mux.Channel{}) {
		delete(c.Model.Channels, name)
	}
	c.Model.Touch()
	if queue == nil {
		return nil
	}
	var wake func()
	*queue = append(*queue, &wake)
	all[name] = waiting
	defer func() {
		*queue = slices.DeleteFunc(*queue, func(w *func()) bool { return w == &wake })
		if len(waiting.signal)+len(waiting.lock) == 0 && all[name] == waiting {
			delete(all, name)
		}
	}()
	return c.Await(func(w func()) { wake = w })
}
