package mux

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/belay/belay/session/internal/model/agent"
	"github.com/belay/belay/session/internal/model/option"
)

// SessionData is a session, less its windows.
type SessionData struct {
	ID                              int
	Name, Dir                       string
	Group                           string // sessions with the same one share their windows
	Agent                           string // the SSH_AUTH_SOCK that came from a client
	AgentTarget                     string // where the session's link to an agent points
	Created, Activity, LastAttached time.Time
	Options                         option.Set
	Env                             Environment
}

// Session is a list of windows that clients attach to.
type Session struct {
	SessionData
	Links   []*Link // by index
	Current *Link
	Stack   []*Link // the windows that were current before, latest first

	m    *Model
	gone bool  // it has ended, or is still a draft
	lock Timer // for lock-after-time
	// agentOwner is the client whose agent the session last followed.
	agentOwner *Client
}

// Ref returns the session's id as users write it.
func (s *Session) Ref() string { return "$" + strconv.Itoa(s.ID) }

// Gone reports whether the session has ended.
func (s *Session) Gone() bool { return s.gone }

func (m *Model) searchSessions(name string) (int, bool) {
	return slices.BinarySearchFunc(m.Sessions, name, func(s *Session, name string) int { return cmp.Compare(s.Name, name) })
}

// SessionNamed returns the session with exactly that name, or nil.
func (m *Model) SessionNamed(name string) *Session {
	if i, ok := m.searchSessions(name); ok {
		return m.Sessions[i]
	}
	return nil
}

// SessionByID returns a session, or nil.
func (m *Model) SessionByID(id int) *Session {
	if i := slices.IndexFunc(m.Sessions, func(s *Session) bool { return s.ID == id }); i >= 0 {
		return m.Sessions[i]
	}
	return nil
}

// DraftSession returns a session that is not yet part of the model. With no name, it
// gets its id, after the group's name if it has one.
func (m *Model) DraftSession(name, group, dir string) *Session {
	now := time.Now()
	s := &Session{m: m, gone: true}
	s.SessionData = SessionData{ID: m.NextSession, Name: name, Group: group, Dir: dir, Created: now, Activity: now, Env: Environment{}}
	s.Options.Inherit(&m.Global.Session)
	if name != "" {
		return s
	}
	for {
		s.Name = strconv.Itoa(s.ID)
		if group != "" {
			s.Name = group + "-" + s.Name
		}
		if m.SessionNamed(s.Name) == nil {
			return s
		}
		s.ID++
	}
}

// Open makes a draft part of the model, with the windows of its group, or else with
// the first window that Spawn describes.
func (s *Session) Open(first Spawn, name string, width, height int) error {
	m := s.m
	if peers := m.Group(s.Group); len(peers) > 0 {
		// tmux makes a window here and closes it again, and scripts see that in the ids.
		m.NextWindow++
		m.NextPane++
		s.copyLinks(peers[0])
		s.Current = s.Links[0]
	} else {
		w, err := m.NewWindow(s, first, name, width, height)
		if err != nil {
			return err
		}
		s.Current = s.link(w, s.Options.Int(option.BaseIndex))
	}
	s.register()
	return nil
}

// OpenWith links a window, and makes the session part of the model if it is still a draft.
func (s *Session) OpenWith(w *Window, index int) {
	if !s.gone {
		s.Add(w, index, false)
		return
	}
	s.Current = s.link(w, index)
	s.register()
}

// register makes a draft, which has its windows by now, part of the model.
func (s *Session) register() {
	m := s.m
	i, _ := m.searchSessions(s.Name)
	m.Sessions = slices.Insert(m.Sessions, i, s)
	m.NextSession = s.ID + 1
	s.gone = false
	m.Touch()
	s.Touch()
	m.Notify(Event{Kind: SessionCreated, Session: s})
	s.tellOfGroup(SessionAddedToGroup)
}

// JoinGroup puts a session that has no group into one, as its first.
func (s *Session) JoinGroup(name string) {
	if s.Group == "" {
		s.Group = name
		s.Touch()
		s.tellOfGroup(SessionAddedToGroup)
	}
}

func (s *Session) tellOfGroup(kind EventKind) {
	if s.Group != "" {
		s.m.Notify(Event{Kind: kind, Session: s, Details: []Detail{{"group", s.Group}, number("group_size", len(s.m.Group(s.Group)))}})
	}
}

// Rename gives the session a name that no other has.
func (s *Session) Rename(name string) error {
	m := s.m
	if name == s.Name {
		return nil
	}
	if m.SessionNamed(name) != nil {
		return fmt.Errorf("duplicate session: %s", name)
	}
	m.Sessions = without(m.Sessions, s)
	s.renameJob(name)
	old := s.Name
	s.Name = name
	s.nameClosedPanes(name)
	i, _ := m.searchSessions(name)
	m.Sessions = slices.Insert(m.Sessions, i, s)
	s.Touch()
	m.host.SessionStarting(s)
	m.Notify(Event{Kind: SessionRenamed, Session: s, Details: nameDetails(old, name)})
	return nil
}

// Group returns the sessions of a group, oldest first.
func (m *Model) Group(name string) []*Session {
	if name == "" {
		return nil
	}
	members := slices.DeleteFunc(slices.Clone(m.Sessions), func(s *Session) bool { return s.Group != name })
	slices.SortFunc(members, func(a, b *Session) int { return a.ID - b.ID })
	return members
}

// GroupName returns the session's group, or the name for one that it would start. A group
// that merely has the session's name is another one: its members have other windows.
func (s *Session) GroupName() string {
	if s.Group != "" {
		return s.Group
	}
	name := s.Name
	for len(s.m.Group(name)) > 0 {
		name += "-" + strconv.Itoa(s.ID)
	}
	return name
}

// Kill ends the session, and the windows that no other session has.
func (s *Session) Kill() { s.close(true) }

func (s *Session) close(byUser bool) {
	if s.gone {
		return
	}
	m := s.m
	m.host.SessionClosed(s, byUser)
	s.Touch()
	s.tellOfGroup(SessionRemovedFromGroup)
	m.Sessions = without(m.Sessions, s)
	s.gone = true
	s.lock.Stop()
	s.pruneAgentLinks()
	s.moveClientsAway()
	m.Notify(Event{Kind: SessionClosed, Session: s})
	panes := s.Panes()
	for len(s.Links) > 0 {
		s.Links[0].remove()
	}
	if workGoesOn := slices.ContainsFunc(panes, func(p *Pane) bool { return !p.gone && !p.Dead() }); workGoesOn {
		s.nameClosedPanes(s.Ref())
	}
	s.Current = nil
}

// moveClientsAway moves the clients of a session that ends, as detach-on-destroy says.
func (s *Session) moveClientsAway() {
	m := s.m
	var next *Session
	after, _ := m.searchSessions(s.Name) // s is no longer listed, so this is the one after it
	switch rule := s.Options.Text(option.DetachOnDestroy); {
	case len(m.Sessions) == 0 || rule == "on":
	case rule == "next":
		next = m.Sessions[wrap(after, len(m.Sessions))]
	case rule == "previous":
		next = m.Sessions[wrap(after-1, len(m.Sessions))]
	default:
		next = m.BestSession(rule == "no-detached")
		if rule == "no-detached" && len(next.Clients()) > 0 {
			next = nil
		}
	}
	for _, c := range s.Clients() {
		next := next
		if next == nil && c.NoDetachOnDestroy {
			next = m.BestSession(false)
		}
		if next == nil {
			reason := "exited"
			if c.Control == 0 {
				reason += m.exitDetail
			}
			c.Leave(Departure{Reason: reason})
		} else {
			c.Attach(next)
		}
	}
}

// DestroyUnattached kills the sessions that destroy-unattached says to.
func (m *Model) DestroyUnattached() {
	for _, s := range slices.Clone(m.Sessions) {
		rule := s.Options.Text(option.DestroyUnattached)
		members := len(m.Group(s.Group))
		spared := rule == "off" || rule == "keep-last" && members <= 1 || rule == "keep-group" && members == 1
		if !spared && len(s.Clients()) == 0 {
			s.Kill()
		}
	}
}

// Clients returns the clients that are attached to the session.
func (s *Session) Clients() []*Client {
	var clients []*Client
	for _, c := range s.m.Clients {
		if c.Session == s {
			clients = append(clients, c)
		}
	}
	return clients
}

// Used records activity, and starts lock-after-time anew.
func (s *Session) Used() {
	s.Activity = time.Now()
	s.lock.Stop()
	if seconds := s.Options.Int(option.LockAfterTime); seconds > 0 {
		s.m.After(&s.lock, time.Duration(seconds)*time.Second, func() {
			for _, c := range s.Clients() {
				c.Lock()
			}
		})
	}
}

// betterGuess reports whether s is a better guess at what the user means than other.
func (s *Session) betterGuess(other *Session, preferUnattached bool) bool {
	if other == nil {
		return true
	}
	if preferUnattached && (len(s.Clients()) == 0) != (len(other.Clients()) == 0) {
		return len(s.Clients()) == 0
	}
	return s.Activity.After(other.Activity)
}

// BestSession returns the session that was used last, or nil.
func (m *Model) BestSession(preferUnattached bool) (best *Session) {
	for _, s := range m.Sessions {
		if s.betterGuess(best, preferUnattached) {
			best = s
		}
	}
	return best
}

// TakeEnvironmentFrom takes update-environment's variables, and the ssh agent, from a client.
func (s *Session) TakeEnvironmentFrom(c *Client) {
	s.UpdateEnvironment(c.Env)
	s.Agent = c.Env.Get(agent.Variable)
	s.followAgent(c)
}
