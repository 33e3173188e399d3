package view

import (
	"cmp"
	"image"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/sys/heavy"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
	"github.com/belay/belay/session/internal/term/vt"
)

// graphics returns how a client's terminal shows pictures.
func graphics(c *mux.Client) draw.Graphics {
	const usualColors = 256
	g := draw.Graphics{Colors: cmp.Or(c.Terminal.SixelColors, usualColors)}
	g.Background, _ = cell.ParseColor(c.Terminal.Bg)
	if width, height, known := c.MeasuredCell(); known {
		g.Cell = image.Pt(width, height)
	}
	switch {
	case c.Has("kittygraphics"):
		g.Form = draw.Kitty
	case c.Has("sixel") && g.Cell != image.Point{}:
		g.Form = draw.Sixel
	}
	return g
}

// drawPictures lays those of a line over a row that has its text.
func drawPictures(canvas draw.Canvas, y int, pictures vt.Pictures, line vt.Line) {
	if !pictures.Any() {
		return
	}
	for _, span := range pictures.Placeholders(line) {
		span.At.Y = y
		canvas.Blank(span.At.X, y, span.Count)
		if span.Placement != nil {
			canvas.Picture(span)
		}
	}
	for _, span := range pictures.Spans(line) {
		span.At.Y = y
		canvas.Picture(span)
	}
}

var rendering heavy.Lane

// renderPictures starts on those that a frame had to leave out.
func (s *Screen) renderPictures() {
	job := s.painter.Job()
	if job == nil {
		return
	}
	go func() {
		rendering.Do(job.Run)
		s.model.Post(func() {
			s.painter.Finish(job)
			s.client.Dirty = true
		})
	}()
}

// SendsPicture reports whether the last frame had a part of a picture, and more is to come.
func (s *Screen) SendsPicture() bool { return s.painter.Unfinished() }
