package mux

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
)

// WatchInterval is how often the formats of monitors and subscriptions are expanded.
const WatchInterval = time.Second

// EverySession is the Session of a global monitor.
const EverySession = -1

// Monitor is a format whose changes are events (set-hook -B).
type Monitor struct {
	Name     string // of the event
	What     string // see Subjects
	Format   string
	OnlyTrue bool // a change to a false value is none
	Session  int  // an id
}

// monitored is a monitor's format for one thing.
type monitored struct {
	monitor Monitor
	at      Target
}

// Subject is something that a format is watched for. Its target has no more than was asked for.
type Subject struct {
	Target
	IsWindow, IsPane bool
}

// Subjects returns a window or a pane by its id, all of them for @* and %*, or else the session itself.
func (s *Session) Subjects(what string) (all []Subject) {
	if !strings.HasPrefix(what, "@") && !strings.HasPrefix(what, "%") {
		return []Subject{{Target: s.Target()}}
	}
	for _, l := range s.Links {
		if what == "@*" || what == l.Window.Ref() {
			all = append(all, Subject{Target: l.Target(), IsWindow: true})
		}
		for _, p := range l.Window.Panes {
			if what == "%*" || what == p.Ref() {
				all = append(all, Subject{Target: l.Target().WithPane(p), IsWindow: true, IsPane: true})
			}
		}
	}
	return all
}

// identity leaves out the current window or the active pane, which may change under the subject.
func (s Subject) identity() Target {
	id := Target{Session: s.Session}
	if s.IsWindow {
		id.Link, id.Window = s.Link, s.Window
	}
	if s.IsPane {
		id.Pane = s.Pane
	}
	return id
}

// SetMonitor adds one, in place of any of that session with its name.
func (m *Model) SetMonitor(monitor Monitor) {
	m.RemoveMonitor(monitor.Name, monitor.Session)
	m.Monitors = append(m.Monitors, monitor)
	m.checkMonitors()
}

// RemoveMonitor does nothing if there is none.
func (m *Model) RemoveMonitor(name string, session int) {
	m.Monitors = slices.DeleteFunc(slices.Clone(m.Monitors), func(other Monitor) bool { return other.Name == name && other.Session == session })
	m.Touch()
}

func (m *Model) checkMonitors() {
	m.Monitors = slices.DeleteFunc(m.Monitors, func(monitor Monitor) bool {
		return monitor.Session != EverySession && m.SessionByID(monitor.Session) == nil
	})
	before := m.monitored
	m.monitored = map[monitored]string{}
	for _, monitor := range m.Monitors {
		for _, s := range m.Sessions {
			if monitor.Session == EverySession || monitor.Session == s.ID {
				m.checkMonitor(monitor, s, before)
			}
		}
	}
	if len(m.Monitors) > 0 {
		m.After(&m.monitorTimer, WatchInterval, m.checkMonitors)
	}
}

func (m *Model) checkMonitor(monitor Monitor, s *Session, before map[monitored]string) {
	for _, subject := range s.Subjects(monitor.What) {
		at := subject.identity()
		value := m.Expand(monitor.Format, subject.Target, format.WithTime)
		m.monitored[monitored{monitor, at}] = value
		last, known := before[monitored{monitor, at}]
		if !known || last == value || monitor.OnlyTrue && !format.True(value) {
			continue
		}
		e := Event{Kind: EventKind(monitor.Name), Session: s, Window: at.Window, Pane: at.Pane, Details: []Detail{{"last", last}, {"value", value}}}
		if at.Link != nil {
			e.Details = append(e.Details, Detail{"window_index", strconv.Itoa(at.Link.Index)})
		}
		m.Notify(e)
	}
}
