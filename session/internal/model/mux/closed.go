package mux

import "github.com/belay/belay/session/internal/survive/keeper"

// ClosedPane is what wait-pane needs of a pane that is gone.
type ClosedPane struct {
	ID, PID            int
	Session, SessionID string
	Window, WindowID   string
	WindowIndex, Index int
	Exit               *keeper.Exit // nil until its process has ended

	screen string // in no record, since a pane's text reaches no file
}

// Screen returns what the pane showed last, less the echo of input, if it is among the latest to close.
func (c *ClosedPane) Screen() string { return c.screen }

const maxClosed, maxClosedScreens = 1000, 50

func (p *Pane) ending(l *Link) *ClosedPane {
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
				dead = append(dead, p.ending(l))
			} else {
				running = append(running, p.ending(l))
			}
		}
	}
	return append(dead, running...)
}
