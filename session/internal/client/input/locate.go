package input

import (
	"strconv"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/keys"
)

// locate finds what lies under the mouse.
func (h *Handler) locate(m keys.Mouse) (e mux.Mouse, place keys.Place) {
	c := h.client
	view, top := c.Viewport()
	e = mux.Mouse{Mouse: m, FromX: m.X, FromY: m.Y, OffsetX: view.X, OffsetY: view.Y - top, Target: c.Target()}
	if status, onStatus := h.screen.StatusAt(m.X, m.Y); onStatus {
		e.Status = &status
		e.Target, place = h.inStatus(status.Target)
		return e, place
	}
	at := e.InWindow()
	if p, button := h.screen.ButtonAt(at.X, at.Y); p != nil {
		e.Target.Pane = p
		return e, controlPlace(button)
	}
	p := e.Target.Window.PaneAt(at.X, at.Y)
	if p == nil {
		return e, keys.OnEmpty
	}
	e.Target.Pane = p
	bar, hasBar := p.Scrollbar()
	switch row := at.Y - p.Box.Y; {
	case !p.Box.Contains(at.X, at.Y):
		return e, keys.OnBorder
	case !hasBar || !bar.Area.Contains(at.X, at.Y):
		return e, keys.OnPane
	case row < bar.SliderTop:
		return e, keys.OnScrollbarUp
	case row >= bar.SliderEnd:
		return e, keys.OnScrollbarDown
	default:
		e.Grip = row - bar.SliderTop
		return e, keys.OnScrollbarSlider
	}
}

// inStatus returns what a range of the status line stands for.
func (h *Handler) inStatus(at format.Target) (mux.Target, keys.Place) {
	c := h.client
	target := c.Target()
	switch at.Kind {
	case format.NoRange:
		return target, keys.OnStatusDefault
	case format.LeftRange:
		return target, keys.OnStatusLeft
	case format.RightRange:
		return target, keys.OnStatusRight
	case format.ControlRange:
		return target, controlPlace(at)
	case format.WindowRange:
		index, _ := strconv.Atoi(at.Arg)
		if l := c.Session.LinkAt(index); l != nil {
			target = l.Target()
		}
	case format.PaneRange, format.SessionRange:
		target, _, _ = mux.Finder{Model: h.model, Current: target}.Find(at.Arg, mux.AsPane)
	case format.UserRange:
	}
	return target, keys.OnStatus
}

func controlPlace(control format.Target) keys.Place {
	return keys.OnControl + keys.Place(control.Arg[0]-'0')
}
