package view

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
)

// floatFrame is a floating pane's border.
type floatFrame struct {
	pane  *mux.Pane
	lines string // a value of pane-border-lines
	style cell.Style
	title []cellRun
}

// floatFrames returns them from the back to the front.
func (s *Screen) floatFrames(w *mux.Window) (frames []floatFrame) {
	floats := w.ShownFloats()
	for i := len(floats) - 1; i >= 0; i-- {
		p := floats[i]
		frame := floatFrame{pane: p, lines: p.Options.Text(option.PaneBorderLines), style: s.borderStyle(p)}
		if p == s.model.MarkedTarget().Pane {
			frame.style = frame.style.Set(cell.Reverse)
		}
		if p.BorderWidth() > 0 {
			frame.title = s.title(p, frame.style)
		}
		frames = append(frames, frame)
	}
	return frames
}

func (s *Screen) drawFloat(canvas draw.Canvas, frame floatFrame, focused bool) {
	p := frame.pane
	outline := p.Outline()
	box := canvas.Sub(outline)
	box.Fill(cell.Cell{})
	switch frame.lines {
	case "none":
	case "number":
		box.Fill(frame.style.With(cell.Char('0' + p.Index()%10)))
		canvas.Sub(p.Box).Fill(cell.Cell{})
	default:
		box.Box(outline.Width, outline.Height, frame.lines, frame.style)
	}
	for _, run := range frame.title {
		canvas.Put(run.x, run.y, run.cells)
	}
	s.drawPlacedPane(canvas, p, focused)
}

// drawPlacedPane draws a pane where it is in its window, with its scrollbar.
func (s *Screen) drawPlacedPane(window draw.Canvas, p *mux.Pane, focused bool) {
	if sub := window.Sub(p.Area); sub.Clip.Width > 0 && sub.Clip.Height > 0 {
		s.drawPane(sub, p, focused)
	}
	if s.client.Numbers != nil {
		s.drawNumber(window.Sub(p.Area), p)
	}
	bar, shown := p.Scrollbar()
	if !shown {
		return
	}
	trough := s.lookOf(p).scrollbar
	window.Sub(bar.Area).Fill(trough.With(' '))
	slider := cell.Rect{X: bar.Area.X, Y: bar.Area.Y + bar.SliderTop, Width: bar.Area.Width, Height: bar.SliderEnd - bar.SliderTop}
	window.Sub(slider).Fill(trough.WithFg(trough.Bg()).WithBg(trough.Fg()).With(' '))
}

// button is a range of a pane's title line.
type button struct {
	pane *mux.Pane
	area cell.Rect // in the window
	format.Target
}

// ButtonAt returns the control in a pane's title line at a cell of the window, if it shows.
func (s *Screen) ButtonAt(x, y int) (*mux.Pane, format.Target) {
	for _, b := range s.chrome.buttons {
		if b.area.Contains(x, y) && !b.pane.Gone() && !b.pane.Covered(cell.Rect{X: x, Y: y, Width: 1, Height: 1}) {
			return b.pane, b.Target
		}
	}
	return nil, format.Target{}
}
