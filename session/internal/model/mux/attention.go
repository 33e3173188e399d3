package mux

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/status"
)

// callEvery is the least time between two calls for the user from one pane.
const callEvery = 2 * time.Second

// InView reports whether a user may be looking at the pane.
func (p *Pane) InView() bool {
	return slices.ContainsFunc(p.m.Clients, func(c *Client) bool { return c.sees(p) })
}

func (c *Client) sees(p *Pane) bool {
	return c.Draws() && !c.Unfocused && c.Session.Current.Window == p.Window && p.Visible()
}

func (m *Model) anyoneDraws() bool { return slices.ContainsFunc(m.Clients, (*Client).Draws) }

// enterState is setState for a new Kind, command or question. It calls the user if that is due.
// scripted says that exec ran the command, so its caller has the outcome.
func (p *Pane) enterState(next State, scripted bool) {
	longest := time.Duration(p.Options.Int(option.AttentionTime)) * time.Second
	worked := p.State.Kind.Busy() || p.Dead() && !p.Hooked
	toldAlready := p.called && p.State.Unseen && p.State.Kind == next.Kind && p.Dead()
	long := next.Kind.Ended() && worked && longest > 0 && next.Duration() > longest
	blocked := next.Kind == status.Blocked
	next.Unseen = (blocked || long || next.Kind.Ended() && !scripted) && !p.InView()
	next.Untold = next.Unseen && !p.m.anyoneDraws() && (next.Kind != status.Done || long || next.Message != "")
	p.setState(next)
	p.called = false
	p.callOwed = next.Unseen && !toldAlready && (long || blocked && p.Options.On(option.AttentionBlocked))
	if !p.callPause.Running() || p.Dead() {
		p.callUser()
	}
}

// callUser runs the hook, and notifies those who should hear of the pane, if that is still owed.
func (p *Pane) callUser() {
	if !p.callOwed || !p.State.Unseen {
		return
	}
	m := p.m
	p.callOwed = false
	p.called = true
	m.After(&p.callPause, callEvery, p.callUser)
	job := p.AsJob()
	if p.Options.On(option.AttentionHook) {
		m.Notify(Event{Kind: PaneAttention, Pane: p, Window: p.Window, Session: p.Target().Session, Job: &job})
	}
	drawing := slices.DeleteFunc(slices.Clone(m.Clients), func(c *Client) bool { return !c.Draws() })
	clients := slices.DeleteFunc(slices.Clone(drawing), func(c *Client) bool { return c.Session.LinkTo(p.Window) == nil })
	elsewhere := len(clients) == 0
	if elsewhere && len(drawing) > 0 {
		clients = []*Client{lastUsed(drawing)}
	}
	// The program's own notification has gone to those of its session.
	repeats := !elsewhere && job.Kind == status.Blocked && job.Message == p.told().notice
	for _, c := range clients {
		if repeats || !c.Session.Options.On(option.AttentionNotify) {
			continue
		}
		c.NotifyDesktop(job.Headline())
		if elsewhere || p.Dead() { // no mark will show it
			c.Complain(job.Headline())
		}
	}
}

// NotifyDesktop has the client's terminal show a notification, by the sequence that it is known to take.
func (c *Client) NotifyDesktop(text string) {
	if !c.Draws() || c.Has("basic") {
		return
	}
	name := strings.ToLower(c.Terminal.Program + " " + c.Terminal.Term)
	is := func(part string) bool { return strings.Contains(name, part) }
	start := "9;belay: "
	switch {
	case is("kitty"):
		start = "99;;belay: "
	case is("foot") || is("rxvt") || is("vte"):
		start = "777;notify;belay;"
	}
	c.Emit("\x1b]" + start + status.Clean(text) + "\x1b\\")
}

// markSeen takes the marks off the panes that are in view.
func (m *Model) markSeen() {
	for _, c := range m.Clients {
		if !c.Draws() {
			continue
		}
		for _, p := range c.Session.Current.Window.Panes {
			if p.State.Unseen && c.sees(p) {
				seen := p.State
				seen.Unseen = false
				seen.Untold = false
				p.setState(seen)
			}
		}
	}
}

// Attention returns the most urgent state that has not been seen among some panes, or "".
func Attention(panes []*Pane) (kind status.State) {
	for _, p := range panes {
		if p.State.Unseen && (kind == "" || status.Compare(p.State.Kind, kind) < 0) {
			kind = p.State.Kind
		}
	}
	return kind
}

// Mark returns a format that shows a state by its sign, in colours that suit any background.
func Mark(kind status.State) string {
	colours := map[status.State]string{
		status.Blocked: "fg=colour16 bg=colour220", status.Error: "fg=colour231 bg=colour160",
		status.Lost: "fg=colour231 bg=colour160", status.Done: "fg=colour231 bg=colour28",
	}[kind]
	if colours == "" {
		return kind.Sign()
	}
	return fmt.Sprintf("#[noreverse bold %s]%s#[default]", colours, kind.Sign())
}

// NextNeedingUser returns the pane to go to from another, or nil. Those that have not been seen come
// first, by urgency. After them it goes round the blocked ones.
func (m *Model) NextNeedingUser(from *Pane) *Pane {
	others := without(m.SortedPanes(), from)
	if unseen := slices.DeleteFunc(slices.Clone(others), func(p *Pane) bool { return !p.State.Unseen }); len(unseen) > 0 {
		return MostUrgent(unseen)
	}
	blocked := slices.DeleteFunc(others, func(p *Pane) bool { return p.State.Kind != status.Blocked })
	if len(blocked) == 0 {
		return nil
	}
	return blocked[max(slices.IndexFunc(blocked, func(p *Pane) bool { return p.ID > from.ID }), 0)]
}

// takeNews returns what has ended or begun to wait while no client was attached, the most urgent first.
func (m *Model) takeNews() (news []Job) {
	for _, job := range m.allJobs(m.Kept.Records, true) {
		if !job.Untold {
			continue
		}
		news = append(news, job)
		if p := job.Pane; p != nil {
			told := p.State
			told.Untold = false
			p.setState(told)
		}
		if job.Closed != nil {
			job.Closed.last.Untold = false
		}
		if r := job.Record; r != nil && r.Untold {
			r.Untold = false
			m.Kept.save(r)
		}
	}
	return news
}
