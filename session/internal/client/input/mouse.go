package input

import (
	"time"

	"github.com/belay/belay/session/internal/dialog"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/session/internal/term/vt"
)

// clickTime is how soon a click must follow another to count with it.
const clickTime = 300 * time.Millisecond

// mouseState is what turns a series of events into clicks and drags.
type mouseState struct {
	press    mux.Mouse  // the last button that went down
	place    keys.Place // where it did
	clicks   int        // presses in a row, of that button in that cell
	timer    mux.Timer  // runs while another press would count with them
	dragging bool
}

func (h *Handler) mouseEvent(m keys.Mouse) {
	c := h.client
	state := &h.mouse
	if m.Released && m.Button == keys.NoButton {
		m.Button = state.press.Button // the old encoding does not say which
	}
	if c.ReadOnly {
		return
	}
	usedUp := h.mouseToOverlay(m)
	if usedUp {
		return
	}
	if job, onBar := h.screen.JobAt(m.X, m.Y); onBar && !state.dragging {
		h.clickJobBar(m, job)
		return
	}
	e, place := h.locate(m)
	if modal := c.Pane().Window.ModalPane(); modal != nil && !state.dragging && (e.Target.Pane != modal || e.Status != nil || place == keys.OnEmpty) {
		if pressed := !m.Released && !m.Motion && !m.Wheel(); pressed && modal.Float.CloseOnClick {
			modal.Kill()
		}
		if !m.Motion || m.Button == keys.NoButton || state.press.Target.Pane != modal {
			state.press = mux.Mouse{}
			return
		}
	}
	var gesture keys.Gesture
	switch held := m.Motion && m.Button != keys.NoButton; {
	case m.Button == keys.WheelUp || m.Button == keys.WheelDown:
		gesture = keys.ScrollUp + keys.Gesture(m.Button-keys.WheelUp)
	case held || m.Released && state.dragging:
		// A drag belongs to the place where it began, except along the status line.
		e.FromX, e.FromY = state.press.X, state.press.Y
		if state.press.Status == nil {
			e.Target = state.press.Target
			e.Grip = state.press.Grip
			e.Status = nil
			place = state.place
		}
		state.timer.Stop()
		drag := c.Drag
		gesture = keys.MouseDrag
		state.dragging = held
		if !held {
			gesture = keys.MouseDragEnd
			c.Drag = nil
		}
		if drag != nil && held {
			drag(e)
			return
		}
	case m.Released:
		gesture = keys.MouseUp
	case m.Motion:
		h.hover(e, place)
		return
	default:
		gesture = h.click(e, place)
	}
	h.dispatchGesture(gesture, e, place)
}

// clickJobBar goes to a job, which may be nil, if the event is a press of the first button.
func (h *Handler) clickJobBar(m keys.Mouse, job *mux.Job) {
	if job == nil || m.Button != keys.LeftButton || m.Released || m.Motion {
		return
	}
	c := h.client
	c.ClearNotice()
	h.runner.Start(engine.Context{Origin: c}, func(t *engine.Task) error {
		return dialog.OpenJob(t, c, *job)
	}, nil)
}

// hover is for motion with no button down, which has no binding.
func (h *Handler) hover(e mux.Mouse, place keys.Place) {
	if e.Status == nil && e.Target.Valid() {
		e.Target.Pane.HoverAt(e.InWindow().X, e.InWindow().Y)
	}
	if place != keys.OnPane {
		return
	}
	if options := &h.client.Session.Options; options.On(option.Mouse) && options.On(option.FocusFollowsMouse) {
		e.Target.Window.Select(e.Target.Pane)
	}
	_ = e.Forward() // motion is not worth a message
}

// click counts a press. A double click is known only once no third has come.
func (h *Handler) click(e mux.Mouse, place keys.Place) keys.Gesture {
	state := &h.mouse
	if before := state.press; !state.timer.Running() || before.Button != e.Button || before.X != e.X || before.Y != e.Y {
		state.clicks = 0
	}
	state.press = e
	state.place = place
	state.dragging = false
	h.client.Drag = nil
	state.clicks++
	h.model.After(&state.timer, clickTime, func() {
		e.Silent = true
		if state.clicks == 2 && h.client.Session != nil {
			h.dispatchGesture(keys.DoubleClick, e, place)
		}
	})
	return [...]keys.Gesture{keys.TripleClick, keys.MouseDown, keys.SecondClick}[state.clicks%3]
}

// dispatchGesture runs a gesture's binding, or else passes the event to the pane under it.
func (h *Handler) dispatchGesture(g keys.Gesture, e mux.Mouse, place keys.Place) {
	c := h.client
	if !e.Target.Valid() {
		return
	}
	if g == keys.MouseDown {
		c.ClearNotice()
	}
	// On the status line, only the target = means the window under the mouse.
	ctx := engine.Context{Origin: c, Mouse: &e}
	if e.Status == nil {
		ctx.Current = e.Target
	}
	key := keys.MouseKey(g, e.Button, place, e.Mod)
	p := e.Target.Pane
	// The default drags with Alt and Ctrl leave alone a program that has had the press.
	programsDrag := g == keys.MouseDrag && e.Mod != 0 && p.Has(vt.AnyMouse) && !h.model.Table("root").IsUsers(key)
	forProgram := place == keys.OnPane && (p.Float.AllKeys || programsDrag && c.Table() == "root" && !p.InMode())
	if c.Session.Options.On(option.Mouse) && !forProgram {
		if g == keys.MouseDown && place == keys.OnBorder && p.ShowsFloating() {
			p.Window.Select(p)
		}
		usedUp := h.dispatch(key, ctx, p)
		if usedUp {
			return
		}
	}
	if place == keys.OnPane {
		c.Used()
		if err := e.Forward(); err != nil {
			c.Say(err.Error())
		}
	}
}
