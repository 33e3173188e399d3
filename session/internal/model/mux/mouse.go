package mux

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/session/internal/term/vt"
)

// Mouse is a mouse event, with where it happened.
type Mouse struct {
	keys.Mouse
	Target           Target
	FromX, FromY     int          // where a drag began or last was, on the client's screen
	OffsetX, OffsetY int          // from the client's screen to the window
	Status           *StatusPlace // nil unless it is on the status line
	Grip             int          // how far below the top of a scrollbar's slider a drag began
	// Silent marks an event that was made up for bindings, which a program is not sent.
	Silent bool
}

// StatusPlace is a line of the status, and a range of it.
type StatusPlace struct {
	Line int
	format.Target
}

// InWindow returns where the mouse is.
func (e *Mouse) InWindow() layout.Point { return layout.Point{X: e.X + e.OffsetX, Y: e.Y + e.OffsetY} }

// Start returns where in the window a drag began.
func (e *Mouse) Start() layout.Point {
	return layout.Point{X: e.FromX + e.OffsetX, Y: e.FromY + e.OffsetY}
}

// InPane returns a cell of the client's screen in a pane's coordinates.
func (e *Mouse) InPane(p *Pane, x, y int) (px, py int, inside bool) {
	x, y = x+e.OffsetX, y+e.OffsetY
	return x - p.Area.X, y - p.Area.Y, p.Area.Contains(x, y)
}

// Forward gives the event to the program under the mouse, if it asked for the mouse. A
// full-screen program that did not gets arrow keys for the wheel.
func (e *Mouse) Forward() error {
	p := e.Target.Pane
	report := e.Mouse
	x, y, inside := e.InPane(p, e.X, e.Y)
	// A drag and its release still count once they have left the pane.
	dragging := e.Motion && e.Button != keys.NoButton
	reaches := inside || e.Released || dragging
	if e.Silent || p.InMode() || !reaches {
		return nil
	}
	report.X = min(max(x, 0), p.Area.Width-1)
	report.Y = min(max(y, 0), p.Area.Height-1)
	var modes vt.Mode
	var onAlt bool
	p.Terminal.View(func(screen *vt.Terminal) {
		modes = screen.Modes
		onAlt = screen.OnAlt
	})
	wheel := e.Button == keys.WheelUp || e.Button == keys.WheelDown
	scrollsByArrows := modes&vt.AnyMouse == 0 && onAlt && modes&vt.AltScroll != 0
	if wheel && scrollsByArrows {
		arrow := keys.Key{Code: keys.Up + rune(e.Button-keys.WheelUp)}.Stroke()
		return p.Type(arrow, arrow, arrow)
	}
	return p.Write(keys.AppendMouse(nil, report, modes))
}
