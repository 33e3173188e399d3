package mux

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/session/internal/vt"
)

// maxSync is how long a program may hold its screen back with synchronized output.
const maxSync = 250 * time.Millisecond

// Heard acts on what the pane's terminal has taken in since the last time.
func (p *Pane) Heard() {
	if p.gone {
		return
	}
	events, output := p.Terminal.Take()
	for _, e := range events {
		p.request(e)
	}
	w := p.Window
	p.redraw()
	if output {
		w.Activity = time.Now()
		w.alert(Activity)
		w.watchSilence()
		p.watchSync()
		w.nameSoon()
		p.m.Reshaped = p.m.Reshaped || w.Links[0].Session.Options.On(option.SaveHistory)
	}
	p.Poke()
}

func (p *Pane) redraw() {
	for _, c := range p.m.Clients {
		if c.Session != nil && (c.Session.Current.Window == p.Window || c.Dialog != nil) {
			c.Dirty = true
		}
	}
}

func (p *Pane) watchSync() {
	var held bool
	p.Terminal.View(func(screen *vt.Terminal) { held = screen.Has(vt.Synchronized) })
	if !held {
		p.syncing.Stop()
		p.SyncExpired = false
	} else if !p.syncing.Running() && !p.SyncExpired {
		p.m.After(&p.syncing, maxSync, func() {
			p.SyncExpired = true
			p.redraw()
		})
	}
}

// viewers returns the clients that show the window, or with anywhere, that have it.
func (w *Window) viewers(anywhere bool) []*Client {
	return slices.DeleteFunc(slices.Clone(w.m.Clients), func(c *Client) bool {
		return c.Session == nil || c.Session.Current.Window != w && (!anywhere || c.Session.LinkTo(w) == nil)
	})
}

// Viewers returns the clients that show the window.
func (w *Window) Viewers() []*Client { return w.viewers(false) }

func (p *Pane) request(e vt.Event) {
	m, w := p.m, p.Window
	switch e.Kind {
	case vt.Bell:
		w.alert(Bell)
	case vt.TitleChanged:
		m.Notify(Event{Kind: PaneTitleChanged, Pane: p})
	case vt.Rename:
		if name, err := CleanName(e.Text); err == nil && p.Options.On(option.AllowRename) {
			if w.Rename(name); name == "" {
				w.Options.Unset(option.AutomaticRename.Def())
			}
		}
	case vt.SetClipboard:
		if m.Global.Server.Text(option.SetClipboard) == "on" {
			m.AddBuffer("", e.Text)
			p.ToClipboard(e.Text)
		}
	case vt.ReadClipboard:
		p.readClipboard()
	case vt.Notify:
		for _, c := range w.viewers(true) {
			// OSC 9;4 is a progress bar, which belongs to the window that shows.
			if !c.Has("basic") && (c.Session.Current.Window == w || !strings.HasPrefix(e.Text, "9;4;")) {
				c.Emit("\x1b]" + e.Text + "\x1b\\")
			}
		}
	case vt.Passthrough:
		rule := p.Options.Text(option.AllowPassthrough)
		for _, c := range w.viewers(rule == "all") {
			if rule == "all" || rule == "on" && p.Visible() {
				c.passThrough(p, e.Text)
			}
		}
	case vt.ShellMark:
	}
}

// ToClipboard sets the clipboard of each terminal that has the pane, if set-clipboard allows.
func (p *Pane) ToClipboard(text string) {
	if p.m.Global.Server.On(option.SetClipboard) {
		for _, c := range p.Window.viewers(true) {
			c.SetClipboard(text)
		}
		p.m.Notify(Event{Kind: PaneSetClipboard, Pane: p})
	}
}

func clipboardSequence(text string) string {
	return "\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte(text)) + "\a"
}

// SetClipboard sends text to the terminal's clipboard.
func (c *Client) SetClipboard(text string) {
	if c.Has("clipboard") {
		c.Emit(clipboardSequence(text))
	}
}

// AskClipboard has the terminal send its clipboard, to a pane, to a new buffer, or both.
func (c *Client) AskClipboard(p *Pane, keep bool) {
	c.clipboard = &clipboardRequest{p, keep, time.Now()}
	c.Emit("\x1b]52;c;?\a")
}

type clipboardRequest struct {
	pane *Pane
	keep bool
	when time.Time
}

// GotClipboard takes the terminal's answer, if one was asked for.
func (c *Client) GotClipboard(text string) {
	r := c.clipboard
	if c.clipboard = nil; r == nil || time.Since(r.when) > 30*time.Second {
		return
	}
	if r.keep && text != "" {
		c.m.AddBuffer("", text)
	}
	if r.pane != nil && !r.pane.gone {
		_ = r.pane.Terminal.Send([]byte(clipboardSequence(text))) // it does not read its input
	}
}

func (p *Pane) readClipboard() {
	switch rule, viewers := p.m.Global.Server.Text(option.GetClipboard), p.Window.Viewers(); {
	case rule == "buffer" && p.m.TopBuffer() != nil:
		_ = p.Terminal.Send([]byte(clipboardSequence(p.m.TopBuffer().Data))) // it does not read its input
	case (rule == "request" || rule == "both") && len(viewers) > 0:
		viewers[0].AskClipboard(p, rule == "both")
	}
}

// Alert is a set of reasons to look at a window.
type Alert uint8

// The alerts.
const (
	Activity Alert = 1 << iota
	Bell
	Silence
)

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

func (w *Window) watchSilence() {
	w.silence.Stop()
	if seconds := w.Options.Int(option.MonitorSilence); seconds > 0 {
		w.m.After(&w.silence, time.Duration(seconds)*time.Second, func() { w.alert(Silence) })
	}
}

func (w *Window) alert(a Alert) {
	rule := a.rule()
	if !w.Options.On(rule.monitor) {
		return
	}
	for _, l := range w.Links {
		s, current := l.Session, l.Session.Current == l
		if l.Alerts&a != 0 && a != Bell {
			continue
		}
		if l.Alerts&a == 0 && (!current || len(s.Clients()) == 0) {
			l.Alerts |= a
			s.m.touch(s)
		}
		if action := s.Options.Text(rule.action); action == "none" || action == "current" && !current || action == "other" && current {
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
	var flags []byte
	for i, on := range [...]bool{
		l.Alerts&Activity != 0, l.Alerts&Bell != 0, l.Alerts&Silence != 0, l == l.Session.Current,
		l == l.Session.Last(), l == l.Session.m.MarkedTarget().Link, l.Window.Zoomed,
	} {
		if on {
			flags = append(flags, "#!~*-MZ"[i])
		}
	}
	return string(flags)
}
