package command

import (
	"errors"
	"math"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

func displayCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "display-message", Alias: "display", Summary: "Expand a format, and show it on the status line or print it.", Example: "-p '#{pane_pid}'",
			Flags: []engine.Flag{
				{Name: "a", Help: "Print every variable with its value."},
				{Name: "C", Help: "Keep the panes live meanwhile; the default."},
				{Name: "I", Help: "Show standard input in a pane that runs nothing."},
				{Name: "l", Help: "Do not expand it."},
				{Name: "N", Help: "Let no key end it early."},
				{Name: "p", Help: "Print it."},
				{Name: "v", Help: "Print each replacement too."},
				engine.OtherClientFlag,
				{Name: "d", Arg: "delay", Help: "Show it for this many milliseconds; 0 for until a key."},
				{Name: "F", Arg: "format", Help: "The message."},
				engine.PaneFlag,
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[message]"}, Target: engine.PaneTarget | engine.MayFail,
			Client: engine.ClientLookup{Flag: "c", MayFail: true}, Traits: engine.ReadOnly, Run: displayMessage,
		},
		{
			Name: "display-panes", Alias: "displayp", Summary: "Show each pane's number, and select the one that is typed.", Example: "-d 0",
			Flags: []engine.Flag{
				engine.BackgroundFlag,
				{Name: "k", Help: "Close the active pane afterwards."},
				{Name: "N", Help: "Let no key end it."},
				{Name: "Z", Help: "Leave the window's zoom as it is meanwhile; the default."},
				{Name: "s", Arg: "source-window"},
				{Name: "d", Arg: "duration", Help: "Show them for this many milliseconds; 0 for until a key."},
				engine.ClientFlag,
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[template]"}, Client: engine.ClientByT,
			Run: func(c *engine.Call) error {
				delay, err := c.NumberFlag("d", "delay", 0, math.MaxInt32, c.Peer.Session.Options.Int(option.DisplayPanesTime))
				if err != nil || c.Peer.Numbers != nil || !c.Peer.Draws() {
					return err
				}
				return c.MaybeInBackground(func(c *engine.Call) error { return showPaneNumbers(c, delay) })
			},
		},
	}
}

func displayMessage(c *engine.Call) error {
	if c.Origin != nil && c.Origin.Restricted && (!c.Has("p") || c.Has("I")) {
		return engine.ErrReadOnly
	}
	if c.Has("I") && c.To.Pane != nil {
		return showInput(c, c.To.Pane)
	}
	if c.Has("F") && len(c.Words) > 0 {
		return errors.New("only one of -F or argument must be given")
	}
	delay, err := c.NumberFlag("d", "delay", 0, min(math.MaxUint32, math.MaxInt), -1) // -1 is display-time
	if err != nil {
		return err
	}
	text := c.ValueOr("F", "[#{session_name}] #{window_index}:#{window_name}, current pane #{pane_index} - (%H:%M %d-%b-%y)")
	if len(c.Words) > 0 {
		text = c.Arg(0)
	}
	scope := c.ScopeOf(c.To)
	if !c.Has("c") && c.Peer != nil && c.Peer.Session != c.To.Session {
		scope.Client = c.Model.ClientFor(c.To.Session)
	}
	if c.Has("a") {
		for _, v := range variable.All() {
			if value, ok := scope.Variable(v.Name); ok {
				c.Print(v.Name + "=" + value.Text)
			}
		}
		return nil
	}
	printed := c.Has("p") || c.Startup && c.Peer == nil
	toControl := c.Peer != nil && c.Peer.Control > 0
	mode := format.WithTime
	if !printed && !toControl {
		mode |= format.ToDraw
	}
	if c.Has("v") {
		_, lines := format.Trace(text, scope, mode|format.NoJobs)
		for _, line := range lines {
			c.Print(line)
		}
	}
	if !c.Has("l") {
		text = c.ExpandIn(scope, text, mode)
	}
	switch {
	case printed:
		c.Print(text)
	case toControl:
		c.Peer.Stream.Message(text)
	case c.Peer != nil && c.Has("l"):
		c.Peer.Show(format.Literal(text), delay, c.Has("N"))
	case c.Peer != nil:
		c.Peer.Show(text, delay, c.Has("N"))
	}
	return nil
}

// showPaneNumbers shows the numbers until a key, or for delay milliseconds unless that is 0.
// It runs the template for the pane whose number was typed.
func showPaneNumbers(c *engine.Call, delay int) error {
	client := c.Peer
	if c.Has("k") {
		defer client.Pane().Kill()
	}
	var chosen *mux.Pane
	var timer mux.Timer
	defer timer.Stop()
	err := c.AwaitUser(func(wake func()) {
		numbers := &mux.Numbers{IgnoreKeys: c.Has("N") && delay > 0}
		numbers.Close = func(p *mux.Pane) {
			if client.Numbers == numbers {
				chosen = p
				client.Numbers = nil
				client.FormatsStale = true
				c.KeysWaitFor(client)
				wake()
			}
		}
		client.Numbers = numbers
		client.FormatsStale = true
		if delay > 0 {
			c.Model.After(&timer, time.Duration(delay)*time.Millisecond, func() { numbers.Close(nil) })
		}
	})
	defer c.ReleaseKeys()
	if err != nil && client.Numbers != nil {
		client.Numbers.Close(nil)
	}
	if err != nil || chosen == nil || chosen.Gone() {
		return err
	}
	chosen.Window.Zoom(false)
	return c.RunTemplate(`select-pane -t "%%%"`, chosen.Ref())
}
