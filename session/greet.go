package session

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
)

// greet tells a client that has just attached what it would want to know. bare says that its
// command line was empty.
func (s *server) greet(c *mux.Client, bare bool) {
	const noticeTime = 5000 // milliseconds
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
	if !s.offerRestore {
		return
	}
	s.offerRestore = false
	s.saves.Offers(restore.WithoutText, func(offers []restore.Offer, _ []error) {
		if len(offers) > 0 && c.Session != nil {
			c.Show(fmt.Sprintf("%d saved session(s) from before: `belay restore` brings them back", len(offers)), noticeTime, false)
		}
	})
}
