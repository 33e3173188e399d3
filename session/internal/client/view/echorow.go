package view

import (
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// EchoRow returns the cursor's row as the last frame has it, for a distant client to draw keys
// on. It is nil unless those go to a program that may echo them.
func (s *Screen) EchoRow() *socket.EchoRow {
	c := s.client
	p := c.Pane()
	f := &s.last
	rule := c.Session.Options.Text(option.PredictEcho)
	covered := c.Dialog != nil || c.Popup != nil || c.Numbers != nil || c.Notice != nil && f.CursorY == c.MessageRow()
	ignored := c.ReadOnly || c.KeyTable != "" || p.InMode() || p.InputOff || p.PTY == nil
	if rule == "off" || covered || ignored || f.Modes&vt.ShowCursor == 0 || !p.ShowsWhatItReads() {
		return nil
	}
	view := s.chrome.view
	left := max(p.Area.X-view.X, 0)
	right := min(p.Area.X+p.Area.Width-view.X, view.Width)
	if p.Covered(cell.Rect{X: p.Area.X, Y: f.CursorY - s.chrome.top + view.Y, Width: p.Area.Width, Height: 1}) {
		return nil
	}
	if f.PictureIn(f.CursorY, left, right) { // the client would erase it
		return nil
	}
	left, right, runs := draw.AroundCursor(f, left, right, s.chrome.can)
	if left == right {
		return nil
	}
	row := &socket.EchoRow{X: f.CursorX, Y: f.CursorY, Left: left, Width: right - left, Always: rule == "on"}
	for _, run := range runs {
		row.Runs = append(row.Runs, socket.EchoRun(run))
	}
	return row
}
