package mux

import "github.com/belay/belay/session/internal/survive/keeper"

// ClosedPane is what wait-pane needs of a pane that is gone.
type ClosedPane struct {
	ID, PID            int
	Session, SessionID string // the name and the Ref, as for the window
	Window, WindowID   string
	WindowIndex, Index int
	Exit               *keeper.Exit // nil until its process has ended

	screen string // in no record, since a pane's text reaches no file
}

// Screen returns what the pane showed last, less the echo of input, if it is among the latest to close.
func (c *ClosedPane) Screen() string { return c.screen }

const (
	maxClosed        = 1000 // how many closed panes are remembered
	maxClosedScreens = 50   // how many of the latest keep their screens
)

// rememberClosed adds to Closed, and forgets what that pushes past the limits.
func (m *Model) rememberClosed(closed *ClosedPane) {
	if len(m.Closed) >= maxClosedScreens {
		m.Closed[len(m.Closed)-maxClosedScreens].screen = ""
	}
	excess := max(len(m.Closed)+1-maxClosed, 0)
	m.Closed = append(m.Closed[excess:], closed)
	m.touch(closed)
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
