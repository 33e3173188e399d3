package mux

// EventKind is something that hooks and control clients hear of. It is the hook's name.
type EventKind string

// The kinds of event.
const (
	AlertActivity        EventKind = "alert-activity"
	AlertBell            EventKind = "alert-bell"
	AlertSilence         EventKind = "alert-silence"
	ClientActive         EventKind = "client-active"
	ClientAttached       EventKind = "client-attached"
	ClientDetached       EventKind = "client-detached"
	ClientFocusIn        EventKind = "client-focus-in"
	ClientFocusOut       EventKind = "client-focus-out"
	ClientResized        EventKind = "client-resized"
	ClientSessionChanged EventKind = "client-session-changed"
	PaneAttention        EventKind = "pane-attention"
	PaneDied             EventKind = "pane-died"
	PaneExited           EventKind = "pane-exited"
	PaneFocusIn          EventKind = "pane-focus-in"
	PaneFocusOut         EventKind = "pane-focus-out"
	PaneModeChanged      EventKind = "pane-mode-changed"
	PaneSetClipboard     EventKind = "pane-set-clipboard"
	PaneStateChanged     EventKind = "pane-state-changed" // it has no hook
	PaneTitleChanged     EventKind = "pane-title-changed"
	SessionClosed        EventKind = "session-closed"
	SessionCreated       EventKind = "session-created"
	SessionRenamed       EventKind = "session-renamed"
	SessionWindowChanged EventKind = "session-window-changed"
	WindowLayoutChanged  EventKind = "window-layout-changed"
	WindowLinked         EventKind = "window-linked"
	WindowPaneChanged    EventKind = "window-pane-changed"
	WindowRenamed        EventKind = "window-renamed"
	WindowResized        EventKind = "window-resized"
	WindowUnlinked       EventKind = "window-unlinked"
)

// Event is something that happened. What it names may be gone by now.
type Event struct {
	Kind    EventKind
	Client  *Client
	Session *Session
	Window  *Window
	Pane    *Pane
	Job     *Job // for PaneAttention, the pane as it was then
	InHook  bool // a hook's command caused it
}

// Severs reports whether the event parts what it names from where that was.
func (e Event) Severs() bool {
	return e.Kind == PaneExited || e.Kind == WindowUnlinked || e.Kind == ClientDetached
}

// Notify records an event.
func (m *Model) Notify(e Event) {
	e.InHook = m.InHook
	m.Changed = true
	m.events = append(m.events, e)
}

// TakeEvents returns the events since the last call.
func (m *Model) TakeEvents() []Event {
	events := m.events
	m.events = nil
	return events
}

// EventTarget returns what the event's hook runs for: the nearest thing that is still there.
func (m *Model) EventTarget(e Event) Target {
	switch {
	case e.Pane != nil && !e.Pane.gone:
		return e.Pane.Target()
	case e.Window != nil && !e.Window.gone && e.Session != nil && e.Session.LinkTo(e.Window) != nil:
		return e.Session.LinkTo(e.Window).Target()
	case e.Window != nil && !e.Window.gone && e.Session == nil:
		return e.Window.Active.Target()
	case e.Session != nil && !e.Session.gone:
		return e.Session.Target()
	case e.Client != nil && e.Client.Session != nil:
		return e.Client.Target()
	}
	return m.BestSession(false).Target()
}
