package mux

import (
	"slices"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
)

// updateFocus tells panes that have gained or lost the eyes of a client.
func (m *Model) updateFocus() {
	var now []*Pane
	for _, c := range m.Clients {
		if c.Session != nil && !c.Unfocused && !c.Suspended && c.Popup == nil && !slices.Contains(now, c.Pane()) {
			now = append(now, c.Pane())
		}
	}
	tell := func(panes, others []*Pane, kind EventKind, report string) {
		for _, p := range panes {
			if p.gone || slices.Contains(others, p) || !m.Global.Server.On(option.FocusEvents) {
				continue
			}
			m.Notify(Event{Kind: kind, Pane: p})
			if p.Has(vt.FocusEvents) {
				_ = p.Terminal.Send([]byte(report)) // it does not read its input
			}
		}
	}
	tell(m.focused, now, PaneFocusOut, "\x1b[O")
	tell(now, m.focused, PaneFocusIn, "\x1b[I")
	m.focused = now
}
