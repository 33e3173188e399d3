package mux

import (
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
)

// EventKind is something that hooks and control clients hear of. It is the hook's name.
type EventKind string

// The kinds of event.
const (
	AlertActivity           EventKind = "alert-activity"
	AlertBell               EventKind = "alert-bell"
	AlertSilence            EventKind = "alert-silence"
	ClientActive            EventKind = "client-active"
	ClientAttached          EventKind = "client-attached"
	ClientClosed            EventKind = "client-closed"
	ClientCreated           EventKind = "client-created"
	ClientDarkTheme         EventKind = "client-dark-theme"
	ClientDetached          EventKind = "client-detached"
	ClientFocusIn           EventKind = "client-focus-in"
	ClientFocusOut          EventKind = "client-focus-out"
	ClientLightTheme        EventKind = "client-light-theme"
	ClientResized           EventKind = "client-resized"
	ClientSessionChanged    EventKind = "client-session-changed"
	CommandError            EventKind = "command-error"
	MarkedPaneChanged       EventKind = "marked-pane-changed"
	PaneActivity            EventKind = "pane-activity"
	PaneAttention           EventKind = "pane-attention"
	PaneBell                EventKind = "pane-bell"
	PaneCommandFinished     EventKind = "pane-command-finished"
	PaneCommandStarted      EventKind = "pane-command-started"
	PaneCreated             EventKind = "pane-created"
	PaneDied                EventKind = "pane-died"
	PaneExited              EventKind = "pane-exited"
	PaneFocusIn             EventKind = "pane-focus-in"
	PaneFocusOut            EventKind = "pane-focus-out"
	PaneModeChanged         EventKind = "pane-mode-changed"
	PaneModeEntered         EventKind = "pane-mode-entered"
	PaneModeExited          EventKind = "pane-mode-exited"
	PaneMoved               EventKind = "pane-moved"
	PanePromptClosed        EventKind = "pane-prompt-closed"
	PanePromptOpened        EventKind = "pane-prompt-opened"
	PaneResized             EventKind = "pane-resized"
	PaneSetClipboard        EventKind = "pane-set-clipboard"
	PaneShellPrompt         EventKind = "pane-shell-prompt"
	PaneStateChanged        EventKind = "pane-state-changed" // it has no hook
	PaneTitleChanged        EventKind = "pane-title-changed"
	PasteBufferChanged      EventKind = "paste-buffer-changed" // it has no hook
	PasteBufferDeleted      EventKind = "paste-buffer-deleted" // it has no hook
	SessionAddedToGroup     EventKind = "session-added-to-group"
	SessionClosed           EventKind = "session-closed"
	SessionCreated          EventKind = "session-created"
	SessionRemovedFromGroup EventKind = "session-removed-from-group"
	SessionRenamed          EventKind = "session-renamed"
	SessionWindowChanged    EventKind = "session-window-changed"
	WindowClosed            EventKind = "window-closed"
	WindowCreated           EventKind = "window-created"
	WindowLayoutChanged     EventKind = "window-layout-changed"
	WindowLinked            EventKind = "window-linked"
	WindowPaneChanged       EventKind = "window-pane-changed"
	WindowRenamed           EventKind = "window-renamed"
	WindowResized           EventKind = "window-resized"
	WindowUnlinked          EventKind = "window-unlinked"
	WindowUnzoomed          EventKind = "window-unzoomed"
	WindowZoomed            EventKind = "window-zoomed"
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
	Details []Detail
}

// Detail is a fact about an event. Its hook has it as #{hook_KEY}.
type Detail struct{ Key, Value string }

func number(key string, n int) Detail { return Detail{key, strconv.Itoa(n)} }

func flag(key string, on bool) Detail { return Detail{key, format.Flag(on).Text} }

func nameDetails(old, name string) []Detail { return []Detail{{"old_name", old}, {"new_name", name}} }

func sizeDetails(old, size Size) []Detail {
	return []Detail{number("old_width", old.Width), number("old_height", old.Height), number("width", size.Width), number("height", size.Height)}
}

// Payload returns all that is known of the event, by key.
func (e Event) Payload() []Detail {
	all := append([]Detail{{"event", string(e.Kind)}}, e.Details...)
	if e.Client != nil {
		all = append(all, Detail{"client", e.Client.Name()})
	}
	if e.Session != nil {
		all = append(all, Detail{"session", e.Session.Ref()})
	}
	if e.Window != nil {
		all = append(all, Detail{"window", e.Window.Ref()})
	}
	if e.Pane != nil {
		all = append(all, Detail{"pane", e.Pane.Ref()})
	}
	slices.SortFunc(all, func(a, b Detail) int { return strings.Compare(a.Key, b.Key) })
	return all
}

// Severs reports whether the event parts what it names from where that was.
func (e Event) Severs() bool {
	return e.Kind == PaneExited || e.Kind == WindowUnlinked || e.Kind == ClientDetached
}

// Notify records an event.
func (m *Model) Notify(e Event) {
	m.Changed = true
	m.record(e)
}

func (m *Model) record(e Event) {
	e.InHook = m.InHook
	if e.Pane != nil {
		e.Window = e.Pane.Window
	}
	m.events = append(m.events, e)
}

// NotifyIfWanted is Notify for an event that is frequent, and that only hooks and wait-for hear of. It changes nothing that shows.
func (m *Model) NotifyIfWanted(e Event) {
	d := option.Exact(string(e.Kind))
	at := Target{Pane: e.Pane}
	if e.Pane == nil {
		at = m.EventTarget(e)
	}
	if hook, _ := at.Options(m, d.Scope).Get(d); len(hook.Items) > 0 || m.awaited[e.Kind] > 0 {
		m.record(e)
	}
}

// NotifyWaiters is for an event whose hook the caller runs.
func (m *Model) NotifyWaiters(e Event) {
	if m.awaited[e.Kind] > 0 {
		e.InHook = true
		m.events = append(m.events, e)
	}
}

// Await has NotifyIfWanted tell of a kind of event, until done is called.
func (m *Model) Await(kind EventKind) (done func()) {
	m.awaited[kind]++
	return func() {
		m.awaited[kind]--
		if m.awaited[kind] == 0 {
			delete(m.awaited, kind)
		}
	}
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
	case e.Pane != nil && !e.Pane.gone && e.Session != nil && e.Session.LinkTo(e.Pane.Window) != nil:
		return e.Session.LinkTo(e.Pane.Window).Target().WithPane(e.Pane)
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
