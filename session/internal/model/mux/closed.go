package mux

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/term/vt"
)

// ClosedPane is what wait-pane needs of a pane that is gone.
type ClosedPane struct {
	ID, PID            int
	Session, SessionID string // the name and the Ref, as for the window
	Window, WindowID   string
	WindowIndex, Index int
	Exit               *keeper.Exit // nil until its process has ended

	// These are in no record, since a pane's text reaches no file.
	screen         string
	output         string // its last lines, with their styles, if it ended while no client showed it
	cut, kept      bool   // output is not all that there was; it or screen is still there
	sessionCreated time.Time
	last           State
	place          string // its name among the jobs
	listed         bool   // it is among them, as it ran a command and ended unseen
}

// Screen returns what the pane showed last, less the echo of input, if it is among the latest to close.
func (c *ClosedPane) Screen() string { return c.screen }

// Output returns the pane's last lines as far as they are kept, with SGR sequences.
func (c *ClosedPane) Output() string { return cmp.Or(c.output, c.screen) }

// SessionCreated returns the zero Time if the pane closed under another server.
func (c *ClosedPane) SessionCreated() time.Time { return c.sessionCreated }

// Cut reports whether Output is known to be only the end of what there was.
func (c *ClosedPane) Cut() bool { return c.cut }

// Forgotten reports whether none of the pane's text is kept.
func (c *ClosedPane) Forgotten() bool { return !c.kept }

// Forget lets go of the pane's text.
func (c *ClosedPane) Forget() {
	c.screen = ""
	c.output = ""
	c.kept = false
	c.listed = false
}

// keep takes what is remembered of a pane that is about to close, by way of a link to its window.
func (c *ClosedPane) keep(p *Pane, l *Link) {
	c.screen = p.Terminal.ScreenOutput()
	c.kept = true
	c.sessionCreated = l.Session.Created
	c.last = p.State
	p.Terminal.View(func(screen *vt.Terminal) { c.cut = screen.RowsGone > 0 })
	c.place = p.Ref()
	if l.Session.gone {
		c.place = l.Session.Name
	}
	if !p.Dead() || !p.State.Unseen || p.JobName != "" {
		return
	}
	c.listed = !p.Hooked
	rows := p.Terminal.Snapshot(vt.Everything)
	defer rows.Release()
	end := rows.UsedRows()
	text := rows.AppendRows(nil, max(end-maxClosedRows, 0), end, vt.Capture{Join: true, Styles: true})
	size := len(text)
	if excess := size - maxClosedOutput; excess > 0 {
		_, text, _ = bytes.Cut(text[excess:], []byte("\n"))
	}
	c.output = string(text)
	c.cut = end > maxClosedRows || len(text) < size
}

const (
	maxClosedRows    = 2000      // of one pane's output
	maxClosedOutput  = 256 << 10 // bytes of those
	maxClosedOutputs = 16 << 20  // and of all panes'
	maxClosed        = 1000      // how many closed panes are remembered
	maxClosedScreens = 50        // how many of the latest keep their screens
)

// rememberClosed adds to Closed, and forgets what that pushes past the limits.
func (m *Model) rememberClosed(closed *ClosedPane) {
	if len(m.Closed) >= maxClosedScreens {
		old := m.Closed[len(m.Closed)-maxClosedScreens]
		old.screen = ""
		old.kept = old.output != ""
	}
	excess := max(len(m.Closed)+1-maxClosed, 0)
	m.Closed = append(m.Closed[excess:], closed)
	m.touch(closed)
	room := maxClosedOutputs
	for _, c := range slices.Backward(m.Closed) {
		room -= len(c.output)
		if room < 0 {
			c.Forget()
		}
	}
}

// nameClosedPanes files the session's closed panes under another name. Under one that it has given up
// while its work goes on, the last of their statuses would pass for that work's.
func (s *Session) nameClosedPanes(name string) {
	id := s.Ref()
	for _, closed := range s.m.Closed {
		if closed.SessionID == id {
			closed.Session = name
			s.m.touch(closed)
		}
	}
}

// asClosed describes the pane as it would be remembered, by way of one link to its window.
func (p *Pane) asClosed(l *Link) *ClosedPane {
	return &ClosedPane{
		ID: p.ID, PID: p.PID, Session: l.Session.Name, SessionID: l.Session.Ref(),
		Window: p.Window.Name, WindowID: p.Window.Ref(), WindowIndex: l.Index, Index: p.Index(), Exit: p.Exit,
	}
}

// OpenPanes describes the panes as they would be left if the server ended now, the dead ones first.
func (m *Model) OpenPanes() []*ClosedPane {
	var dead, running []*ClosedPane
	for _, p := range m.SortedPanes() {
		for _, l := range p.Window.Links {
			if p.Dead() {
				dead = append(dead, p.asClosed(l))
			} else {
				running = append(running, p.asClosed(l))
			}
		}
	}
	return append(dead, running...)
}
