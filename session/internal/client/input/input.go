// Package input takes what a client's terminal sends, and gives it to a dialog, a
// binding or a pane, strictly in order.
package input

import (
	"strings"
	"time"

	"github.com/belay/belay/session/internal/client/view"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/socket"
)

// Runner runs the commands of bindings.
type Runner interface {
	Start(ctx engine.Context, work func(*engine.Task) error, done func(*engine.Task))
}

// Handler is one client's input.
type Handler struct {
	model  *mux.Model
	runner Runner
	client *mux.Client
	screen *view.Screen
	// Typed is when a key last went to a pane.
	Typed time.Time

	queue  []item
	queued int // bytes in queue
	// batch is the keys for the active pane that have not been written. They go in one write,
	// before anything else is acted on.
	batch []keys.Stroke
	paste pasteSink // where the present paste goes; nil outside one
	pace  keyPace

	prefix, prefix2 keys.Key    // the options, as isPrefix last read them
	lastStroke      keys.Stroke // that went to a dialog
	repeating       bool        // a binding with -r has run, and repeat-time has not passed
	tableTimer      mux.Timer   // returns the client to its default key table
	hintTimer       mux.Timer   // shows the key hints
	mouse           mouseState
}

// item is data from the terminal, or a key that is known already.
type item struct {
	socket.Data
	stroke  keys.Stroke
	arrived time.Time // zero unless it came from the terminal
}

// New returns the handler of a client.
func New(model *mux.Model, runner Runner, c *mux.Client, screen *view.Screen) *Handler {
	return &Handler{model: model, runner: runner, client: c, screen: screen}
}

// Close stops the handler's timers, and ends a paste that was cut off.
func (h *Handler) Close() {
	h.tableTimer.Stop()
	h.hintTimer.Stop()
	h.mouse.timer.Stop()
	if h.paste != nil {
		h.paste(nil, true)
	}
}

// Abandon ends a paste or a key sequence whose rest will not come.
func (h *Handler) Abandon() {
	h.Add(socket.Data{Stream: socket.Sequence, Bytes: []byte(mux.PasteEnd)})
	h.client.SetTable("")
}

// Add queues data from the terminal.
func (h *Handler) Add(d socket.Data) {
	const overhead = 128 // what an item counts for, beside its bytes
	if h.queued+len(h.queue)*overhead > terminal.MaxInput {
		h.client.Say("Too much input is waiting; some was dropped")
		return
	}
	h.queue = append(h.queue, item{Data: d, arrived: time.Now()})
	h.queued += len(d.Bytes)
}

// AddStrokes queues keys as if they had been typed.
func (h *Handler) AddStrokes(strokes ...keys.Stroke) {
	for _, s := range strokes {
		h.queue = append(h.queue, item{stroke: s})
	}
}

// mustWait reports whether the next key has to wait for what the last one began.
func (h *Handler) mustWait() bool {
	switch c := h.client; {
	case c.Session == nil:
		return true
	case h.dialogTakesInput():
		return c.Dialog.Awaiting > 0
	default:
		return c.Busy > 0 && c.Popup == nil && c.Numbers == nil
	}
}

// Pump acts on as much of the queue as may be acted on now, and reports whether that was any.
func (h *Handler) Pump() (acted bool) {
	for len(h.queue) > 0 && !h.mustWait() {
		acted = true
		taken := h.dequeue()
		switch taken.Stream {
		case socket.Sequence:
			h.sequence(taken.Bytes, taken.arrived)
		case socket.Paste:
			if h.paste != nil {
				h.paste(taken.Bytes, false)
			}
		default:
			h.stroke(taken.stroke, taken.arrived)
		}
	}
	h.typeBatch()
	return acted
}

// dequeue removes the first item. Of a run of characters it takes only one, as its stroke.
func (h *Handler) dequeue() item {
	head := &h.queue[0]
	taken := *head
	var rest []byte
	if taken.Stream == socket.Keys && len(taken.Bytes) > 0 {
		var size int
		taken.stroke, size = keys.NextCharacter(taken.Bytes)
		rest = taken.Bytes[size:]
	}
	h.queued -= len(head.Bytes) - len(rest)
	if len(rest) > 0 {
		head.Bytes = rest
	} else {
		*head = item{}
		h.queue = h.queue[1:]
	}
	return taken
}

// sequence acts on one escape sequence: a key, an event, or an answer that a pane may wait for.
func (h *Handler) sequence(seq []byte, arrived time.Time) {
	c := h.client
	alwaysKitty := strings.HasPrefix(c.Terminal.Program, "kitty") || strings.HasPrefix(c.Terminal.Program, "ghostty")
	in := keys.Decode(seq, keys.Sender{KnowsKitty: c.Has("kitty"), UsesKitty: alwaysKitty || h.screen.UsesKitty()})
	for _, user := range h.model.Global.Server.Items(option.UserKeys) {
		if user.Text == string(seq) && user.Index < keys.MaxUser {
			in = keys.Input{Stroke: keys.Stroke{Key: keys.User(user.Index), Raw: user.Text}}
		}
	}
	if c.AwaitsPosition(seq) {
		in.Kind = keys.IsReply
	}
	if in.Kind == keys.IsStroke {
		h.stroke(in.Stroke, arrived)
		return
	}
	h.typeBatch()
	switch in.Kind {
	case keys.IsMouse:
		h.mouseEvent(in.Mouse)
	case keys.IsFocusIn:
		c.Unfocused = false
		h.model.Notify(mux.Event{Kind: mux.ClientFocusIn, Client: c})
	case keys.IsFocusOut:
		c.Unfocused = true
		h.model.Notify(mux.Event{Kind: mux.ClientFocusOut, Client: c})
	case keys.IsPasteStart:
		h.startPaste()
	case keys.IsPasteEnd:
		if h.paste != nil {
			h.paste(nil, true)
			h.paste = nil
		}
	case keys.IsClipboard:
		asked := c.GotClipboard(in.Selection, in.Text)
		if !asked {
			c.Answered(seq)
		}
	case keys.IsDevice:
		c.AnsweredDevice(seq)
	default:
		c.Answered(seq)
	}
}

// typeBatch types the keys that were gathered for the pane.
func (h *Handler) typeBatch() {
	if len(h.batch) == 0 || h.client.Session == nil {
		return
	}
	h.client.Used()
	if err := h.client.Pane().Type(h.batch...); err != nil {
		h.client.Say(err.Error())
	}
	h.batch = h.batch[:0]
	h.Typed = time.Now()
}

// stroke gives a key to the first that takes it: an overlay, a binding, or the active pane.
func (h *Handler) stroke(s keys.Stroke, arrived time.Time) {
	c := h.client
	overlay := h.dialogTakesInput() || c.Popup != nil || c.Numbers != nil
	if !s.IsKeyPress() {
		// A release, or a modifier on its own, is no key to belay.
		if c.Popup != nil {
			h.toOverlay(s)
		} else if !overlay && !c.ReadOnly && !c.Pane().InMode() && (c.KeyTable == "" || s.Action != keys.Release) {
			h.batch = append(h.batch, s)
		}
		return
	}
	if c.Notice != nil && c.Notice.IgnoreKeys {
		return
	}
	c.ClearNotice()
	if overlay {
		usedUp := h.toOverlay(s)
		if usedUp {
			return
		}
	}
	pasted := h.pace.looksPasted(arrived, c.Session.Options.Int(option.AssumePasteTime)) && c.KeyTable == ""
	if p := c.Pane(); (pasted || p.Float.AllKeys) && !p.InMode() && !p.Dead() && !c.ReadOnly {
		h.batch = append(h.batch, s)
		return
	}
	usedUp := h.dispatch(s.Binding(), engine.Context{Origin: c, Stroke: &s}, c.Pane())
	if usedUp || c.ReadOnly {
		return
	}
	switch p := c.Pane(); {
	case p.Clock:
		p.LeaveMode()
	case p.AwaitsKey(), p.Dead() && p.Float.Modal:
		p.Kill()
	default:
		h.batch = append(h.batch, s)
	}
}
