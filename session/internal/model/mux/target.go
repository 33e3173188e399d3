package mux

import (
	"slices"

	"github.com/belay/belay/session/internal/model/option"
)

// Target is a pane, by way of a session and a link. It is filled from the session down.
type Target struct {
	Session *Session
	Link    *Link
	Window  *Window
	Pane    *Pane
}

// Target returns the session's current pane. For a nil session it is empty.
func (s *Session) Target() Target {
	if s == nil || s.Current == nil {
		return Target{}
	}
	return s.Current.Target()
}

// Target returns the window's active pane.
func (l *Link) Target() Target { return Target{l.Session, l, l.Window, l.Window.Active} }

// Target returns the pane, by way of the session that was used last.
func (p *Pane) Target() Target {
	var best *Session
	for _, l := range p.Window.Links {
		if l.Session.betterGuess(best, false) {
			best = l.Session
		}
	}
	if best == nil {
		return Target{Window: p.Window, Pane: p}
	}
	return best.LinkTo(p.Window).Target().WithPane(p)
}

// Target returns what an attached client shows.
func (c *Client) Target() Target { return c.Session.Target().WithPane(c.Pane()) }

// WithPane returns t with another pane of its window.
func (t Target) WithPane(p *Pane) Target {
	t.Pane = p
	return t
}

// Valid reports whether everything in the target is still there, and still together.
func (t Target) Valid() bool {
	if t.Pane == nil || t.Link == nil || t.Pane.gone || t.Session.gone {
		return false
	}
	return t.Pane.Window == t.Window && t.Link.Window == t.Window && slices.Contains(t.Window.Links, t.Link)
}

// Options returns the most specific set of the target that holds options of a scope.
func (t Target) Options(m *Model, scope option.Scope) *option.Set {
	switch {
	case scope == option.Server:
		return &m.Global.Server
	case scope == option.Session && t.Session != nil:
		return &t.Session.Options
	case scope == option.Session:
		return &m.Global.Session
	case t.Pane != nil:
		return &t.Pane.Options
	case t.Window != nil:
		return &t.Window.Options
	}
	return &m.Global.Window
}
