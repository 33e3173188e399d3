package session

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/status"
)

// noticeTime is how many milliseconds a greeting shows, unless a key ends it.
const noticeTime = 5000

// greet tells a client that has just attached what it would want to know. bare says that its
// command line was empty.
func (s *server) greet(c *mux.Client, bare bool) {
	const manyCrashes = 3
	// Someone who comes back with a bare `belay` would take the new session for their old one, emptied.
	othersWait := slices.ContainsFunc(s.model.Sessions, func(other *mux.Session) bool { return len(other.Clients()) == 0 })
	options := &c.Session.Options
	newest := c.Session.ID == s.model.NextSession-1
	if bare && othersWait && newest && !s.model.Global.Server.On(option.TmuxCompat) {
		text := "This is a new session; " + options.Text(option.Prefix) + " s leads to those that you left"
		c.Show(format.Literal(text), noticeTime, false)
	}
	if len(s.model.ConfigErrors) > 0 && !c.ReadOnly {
		c.Page(engine.ConfigProblems, strings.Join(s.model.ConfigErrors, "\n"))
		s.model.ConfigErrors = nil
		s.model.Touch()
	}
	if s.model.Keeper.Crashes >= manyCrashes && time.Since(s.started) < time.Minute {
		c.Say("The server keeps crashing; see " + s.model.Socket.Log())
	}
	if troubles := s.model.Troubles(); len(troubles) > 0 {
		c.Complain(troubles[0])
	}
	tellNews(c)
	if !s.offerRestore {
		return
	}
	s.offerRestore = false
	s.saves.Offers(restore.WithoutText, func(offers []restore.Offer, _ []error) {
		if len(offers) > 0 && c.Session != nil {
			c.ShowAlso(fmt.Sprintf("%d saved session(s) from before: `belay restore` brings them back", len(offers)), noticeTime)
		}
	})
}

// tellNews says in a line what has ended while nobody was there, and in another what has begun to wait.
func tellNews(c *mux.Client) {
	var waiting, ended []string
	for _, job := range c.News {
		if job.Kind == status.Blocked {
			waiting = append(waiting, job.Headline())
		} else {
			ended = append(ended, job.Title()+" "+job.Outcome())
		}
	}
	c.News = nil
	prefix := c.Session.Options.Text(option.Prefix)
	show := func(news []string, key string) {
		hint := " (" + prefix + " " + key + ")"
		if len(news) > 0 {
			c.ShowAlso(format.Literal(fitNews(news, c.Terminal.Cols-cell.Width(hint))+hint), noticeTime)
		}
	}
	show(waiting, "a")
	show(ended, "J")
}

// fitNews joins as many as fit a width, and counts the rest.
func fitNews(news []string, width int) string {
	const mostShown = 8
	for n := min(len(news), mostShown); ; n-- {
		text := strings.Join(news[:n], " · ")
		more := ""
		if n < len(news) {
			more = fmt.Sprintf(" · %d more", len(news)-n)
		}
		if room := width - cell.Width(more); cell.Width(text) <= room || n == 1 {
			return ansi.Truncate(text, max(room, 1), "…") + more
		}
	}
}
