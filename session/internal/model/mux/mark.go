package mux

import "cmp"

// Mark makes a pane the marked one, or with an empty target, none.
func (m *Model) Mark(t Target) {
	old := m.MarkedTarget().Pane
	if old != t.Pane {
		e := Event{Kind: MarkedPaneChanged, Pane: cmp.Or(t.Pane, old), Details: []Detail{flag("marked", t.Pane != nil)}}
		if old != nil {
			e.Details = append(e.Details, Detail{"old_pane", old.Ref()})
		}
		if t.Pane != nil {
			e.Details = append(e.Details, Detail{"new_pane", t.Pane.Ref()})
		}
		m.Notify(e)
	}
	m.HasMark = t.Pane != nil
	if m.HasMark {
		m.Marked.Session = t.Session.ID
		m.Marked.Pane = t.Pane.ID
	}
	m.Touch()
}

// MarkedTarget returns the marked pane, or an empty target.
func (m *Model) MarkedTarget() Target {
	if !m.HasMark {
		return Target{}
	}
	p := m.Panes[m.Marked.Pane]
	s := m.SessionByID(m.Marked.Session)
	if p == nil || s == nil || s.LinkTo(p.Window) == nil {
		return Target{}
	}
	return s.LinkTo(p.Window).Target().WithPane(p)
}
