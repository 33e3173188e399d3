package mux

import (
	"fmt"
	"math"
	"slices"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// Size is a width and a height, in cells.
type Size struct{ Width, Height int }

// OtherWindows stands in Client.Sizes for every window that has no size of its own there.
const OtherWindows = -1

// StatusLines returns how many rows the client's status line takes, showing s.
func (c *Client) StatusLines(s *Session) int {
	lines := s.Options.Index(option.Status)
	if c.Control > 0 || c.Terminal == nil || c.Terminal.Rows <= lines {
		return 0
	}
	return lines
}

// JobBarWidth returns how many columns the bar of jobs takes on the client's right, showing s.
func (c *Client) JobBarWidth(s *Session) int {
	width := s.Options.Int(option.JobBarWidth)
	if c.Control > 0 || c.Terminal == nil || !s.Options.On(option.JobBar) || c.Terminal.Cols < 2*width {
		return 0
	}
	return width
}

// MessageRow returns the row of the screen that messages and prompts take.
func (c *Client) MessageRow() int {
	lines := max(c.StatusLines(c.Session), 1)
	line := min(c.Session.Options.Int(option.MessageLine), lines-1)
	if c.Session.Options.Text(option.StatusPosition) == "top" {
		return line
	}
	return c.Terminal.Rows - lines + line
}

// Room returns the width and height that the client has for a window of s, if it has a size at all.
// The window may be nil.
func (c *Client) Room(s *Session, w *Window) (size Size, ok bool) {
	if c.Control == 0 && c.Terminal != nil {
		return Size{c.Terminal.Cols - c.JobBarWidth(s), c.Terminal.Rows - c.StatusLines(s)}, true
	}
	if w != nil {
		size, ok = c.Sizes[w.ID]
	}
	if !ok {
		size, ok = c.Sizes[OtherWindows]
	}
	return size, ok
}

// sizingClients returns those of the clients whose size counts.
func (m *Model) sizingClients(clients []*Client, w *Window) []*Client {
	// ignore-size holds only while some client is without it.
	someoneCares := slices.ContainsFunc(m.Clients, func(c *Client) bool { return c.Session != nil && !c.IgnoreSize && !c.Suspended })
	return slices.DeleteFunc(clients, func(c *Client) bool {
		_, sized := c.Room(c.Session, w)
		return !sized || c.Suspended || c.IgnoreSize && someoneCares
	})
}

// sizeByRule returns the size that a rule of window-size makes of some clients.
func sizeByRule(rule string, clients []*Client, preferred *Client, w *Window) (width, height int) {
	if rule == "latest" {
		if !slices.Contains(clients, preferred) {
			preferred = lastUsed(clients)
		}
		clients = []*Client{preferred}
	}
	for i, c := range clients {
		room, _ := c.Room(c.Session, w)
		switch {
		case i == 0:
			width, height = room.Width, room.Height
		case rule == "largest":
			width, height = max(width, room.Width), max(height, room.Height)
		default:
			width, height = min(width, room.Width), min(height, room.Height)
		}
	}
	return width, height
}

// ClampSize keeps a width or height within what a window can have.
func ClampSize(n int) int { return min(max(n, 1), vt.MaxSize) }

// cellsLeft returns the most cells that a window may have under a limit on memory. It may be nil, for a new one.
func (m *Model) cellsLeft(w *Window) int {
	one, all := limit.MaxCells()
	if all == math.MaxInt {
		return all
	}
	for _, other := range m.Windows {
		if other != w {
			all -= other.Width * other.Height
		}
	}
	return min(one, all)
}

// AdmitSize fails if there is no memory for a window to grow to a size. It may be nil, for a new one.
func (m *Model) AdmitSize(w *Window, width, height int) error {
	shrinks := w != nil && width*height <= w.Width*w.Height
	if !shrinks && width*height > m.cellsLeft(w) {
		return fmt.Errorf("too little memory is allowed for a window of %dx%d; raise `ulimit -v` and `-d`, or close some windows",
			width, height)
	}
	return nil
}

// NewWindowSize returns the size of a window that a client, which may be nil, makes in s.
func (s *Session) NewWindowSize(by *Client) (width, height int) {
	rule := s.m.Global.Window.Text(option.WindowSize)
	if clients := s.m.sizingClients(s.Clients(), nil); len(clients) > 0 && rule != "manual" {
		return sizeByRule(rule, clients, by, nil)
	}
	width, height, _ = option.ParseSize(s.Options.Text(option.DefaultSize))
	return ClampSize(width), ClampSize(height)
}

// FitSize returns the size that a rule of window-size gives the window, if any client has it.
func (w *Window) FitSize(rule string) (width, height int, ok bool) {
	if rule == "manual" {
		return w.ManualWidth, w.ManualHeight, true
	}
	clients := w.m.sizingClients(w.viewers(!w.Options.On(option.AggressiveResize)), w)
	if len(clients) == 0 {
		return w.Width, w.Height, false
	}
	width, height = sizeByRule(rule, clients, w.Latest, w)
	return width, height, true
}

// Fit resizes the window as window-size says.
func (w *Window) Fit() {
	if width, height, ok := w.FitSize(w.Options.Text(option.WindowSize)); ok && (width != w.Width || height != w.Height) {
		w.Resize(width, height)
	}
}

// sizeWindows fits the windows that show. The others wait until they do, so their
// programs do not redraw for nobody.
func (m *Model) sizeWindows() {
	for _, c := range m.Clients {
		if c.Session == nil {
			continue
		}
		w := c.Session.Current.Window
		if w.Latest == nil {
			w.Latest = lastUsed(w.Viewers())
			w.Latest.configurePanes()
		}
		w.Fit()
		if c.Control > 0 { // it may show any of its session's windows
			for _, l := range c.Session.Links {
				l.Window.Fit()
			}
		}
	}
}

// Viewport returns the part of its window that the client shows, and the row of the
// screen where that starts.
func (c *Client) Viewport() (view cell.Rect, top int) {
	s := c.Session
	w := c.Session.Current.Window
	room, ok := c.Room(s, w)
	if !ok {
		room = Size{w.Width, w.Height}
	}
	if s.Options.Text(option.StatusPosition) == "top" {
		top = c.StatusLines(s)
	}
	view = cell.Rect{X: c.Pan.X, Y: c.Pan.Y, Width: room.Width, Height: room.Height}
	if c.Pan.Window != w && (w.Width > view.Width || w.Height > view.Height) {
		p := c.Pane()
		var x, y int
		p.Terminal.View(func(screen *vt.Terminal) { x, y = screen.Cur.X, screen.Cur.Y })
		if p.Copy != nil {
			x, y = p.Copy.Cursor()
		}
		follow := func(cursor, room int) int {
			if cursor < room {
				return 0
			}
			return cursor - room/2
		}
		view.X, view.Y = follow(p.Area.X+x, view.Width), follow(p.Area.Y+y, view.Height)
	}
	view.X = max(min(view.X, w.Width-view.Width), 0)
	view.Y = max(min(view.Y, w.Height-view.Height), 0)
	return view, top
}
