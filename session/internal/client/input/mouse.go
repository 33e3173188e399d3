package input

import (
	"strconv"
	"time"

	"github.com/belay/belay/session/internal/dialog"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/keys"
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

// locate finds what lies under the mouse.
func (h *Handler) locate(m keys.Mouse) (e mux.Mouse, place keys.Place) {
	c := h.client
	view, top := c.Viewport()
	e = mux.Mouse{Mouse: m, FromX: m.X, FromY: m.Y, OffsetX: view.X, OffsetY: view.Y - top}
	if at, onStatus := h.screen.StatusAt(m.X, m.Y); onStatus {
		e.Target = c.Target()
		switch at.Kind {
		case format.NoRange:
			return e, keys.OnStatusDefault
		case format.LeftRange:
			return e, keys.OnStatusLeft
		case format.RightRange:
			return e, keys.OnStatusRight
		case format.WindowRange:
			index, _ := strconv.Atoi(at.Arg)
			if l := c.Session.LinkAt(index); l != nil {
				e.Target = l.Target()
			}
		case format.PaneRange, format.SessionRange:
			e.Target, _, _ = mux.Finder{Model: h.model, Current: e.Target}.Find(at.Arg, mux.AsPane)
		case format.UserRange:
		}
		return e, keys.OnStatus
	}
	p := c.Session.Current.Window.PaneAt(m.X+e.OffsetX, m.Y+e.OffsetY)
	if p == nil {
		return e, keys.OnBorder
	}
	e.Target = c.Session.Target().WithPane(p)
	if _, _, inside := e.InPane(p, m.X, m.Y); inside {
		return e, keys.OnPane
	}
	return e, keys.OnBorder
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
	var gesture keys.Gesture
	switch held := m.Motion && m.Button != keys.NoButton; {
	case m.Button == keys.WheelUp || m.Button == keys.WheelDown:
		gesture = keys.ScrollUp + keys.Gesture(m.Button-keys.WheelUp)
	case held || m.Released && state.dragging:
		// A drag belongs to the place where it began, except along the status line.
		e.FromX, e.FromY = state.press.X, state.press.Y
		if state.place == keys.OnPane || state.place == keys.OnBorder {
			e.Target = state.press.Target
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
	if place == keys.OnPane || place == keys.OnBorder {
		ctx.Current = e.Target
	}
	if c.Session.Options.On(option.Mouse) {
		usedUp := h.dispatch(keys.MouseKey(g, e.Button, place, e.Mod), ctx, e.Target.Pane)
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
