package mux

import (
	"fmt"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/option"
)

// Alert is a set of reasons to look at a window.
type Alert uint8

// The alerts.
const (
	Activity Alert = 1 << iota
	Bell
	Silence
)

// alertRule is what differs between the alerts: the name in a message, the hook and the options.
type alertRule struct {
	name                    string
	event                   EventKind
	monitor, action, visual option.ID
}

func (a Alert) rule() alertRule {
	switch a {
	case Activity:
		return alertRule{"Activity", AlertActivity, option.MonitorActivity, option.ActivityAction, option.VisualActivity}
	case Bell:
		return alertRule{"Bell", AlertBell, option.MonitorBell, option.BellAction, option.VisualBell}
	default:
		return alertRule{"Silence", AlertSilence, option.MonitorSilence, option.SilenceAction, option.VisualSilence}
	}
}

// watchSilence starts monitor-silence's wait anew.
func (w *Window) watchSilence() {
	w.silence.Stop()
	if seconds := w.Options.Int(option.MonitorSilence); seconds > 0 {
		w.m.After(&w.silence, time.Duration(seconds)*time.Second, func() { w.alert(Silence) })
	}
}

// alert flags the window in each session that has it, and tells the clients as the options say.
// Only a bell is told again while its flag is still set.
func (w *Window) alert(a Alert) {
	rule := a.rule()
	if !w.Options.On(rule.monitor) {
		return
	}
	for _, l := range w.Links {
		s := l.Session
		current := l.Session.Current == l
		if l.Alerts&a != 0 && a != Bell {
			continue
		}
		if l.Alerts&a == 0 && (!current || len(s.Clients()) == 0) {
			l.Alerts |= a
			s.m.touch(s)
		}
		action := s.Options.Text(rule.action)
		muted := action == "none" || action == "current" && !current || action == "other" && current
		if muted {
			continue
		}
		w.m.Notify(Event{Kind: rule.event, Session: s, Window: w})
		where := fmt.Sprint("window ", l.Index)
		if current {
			where = "current window"
		}
		for _, c := range s.Clients() {
			visual := s.Options.Text(rule.visual)
			if visual != "on" && !strings.HasSuffix(c.Extra, "\a") {
				c.Emit("\a")
			}
			if visual != "off" && c.Control == 0 {
				c.Say(rule.name + " in " + where)
			}
		}
	}
}

func (w *Window) clearAlerts() {
	for _, l := range w.Links {
		if l.Alerts != 0 {
			l.Alerts = 0
			l.Session.Touch()
		}
	}
}

// ClearAlerts clears the alerts of every window in the session.
func (s *Session) ClearAlerts() {
	for _, l := range s.Links {
		l.Alerts = 0
	}
	s.Touch()
}

// Flags returns the link's flags as the status line shows them.
func (l *Link) Flags() string {
	s := l.Session
	return l.Alerts.Letters() +
		flagLetters("*-MOZ", l == s.Current, l == s.Last(), l == s.m.MarkedTarget().Link, l.Window.ModalPane() != nil, l.Window.Zoomed)
}

// Letters returns the alerts as the status line shows them.
func (a Alert) Letters() string {
	return flagLetters("#!~", a&Activity != 0, a&Bell != 0, a&Silence != 0)
}
