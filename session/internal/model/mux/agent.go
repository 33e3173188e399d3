package mux

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// A forwarded ssh agent has a new socket at each login. So a session's processes are given a
// link, which follows the session's latest client.

const (
	agentVariable = "SSH_AUTH_SOCK"
	// sharedAgentLink is the one link that the first release gave to all panes. It is kept
	// up only in a server that took over from that.
	sharedAgentLink = "agent"
)

func agentLinkOf(sessionID int) string { return "agent-" + strconv.Itoa(sessionID) }

// followAgent points the session's link at a client's agent, if it has one.
func (s *Session) followAgent(c *Client) {
	m := s.m
	s.agentOwner = c
	// The target is never a link: a profile may point that at ours, and close a loop.
	target, err := filepath.EvalSymlinks(c.Env.Get(agentVariable))
	if err != nil || !filepath.IsAbs(target) || c.UID != os.Getuid() {
		return
	}
	if s.AgentTarget != target {
		s.AgentTarget = target
		s.Touch()
	}
	if m.Agent != "" && m.Agent != target {
		m.Agent = target
		m.Touch()
	}
	m.linkAgent(m.Agent, sharedAgentLink)
	m.linkAgent(target, agentLinkOf(s.ID))
	for _, link := range s.borrowedAgentLinks() {
		m.linkAgent(target, link)
	}
}

// borrowedAgentLinks returns the links of panes that another session started, and that
// either has ended or shares their window.
func (s *Session) borrowedAgentLinks() (links []string) {
	owners := map[string]*Session{}
	for _, other := range s.m.Sessions {
		owners[agentLinkOf(other.ID)] = other
	}
	for _, l := range s.Links {
		for _, p := range l.Window.Panes {
			if owner := owners[p.AgentLink]; p.AgentLink != "" && owner != s && (owner == nil || owner.LinkTo(l.Window) != nil) {
				links = append(links, p.AgentLink)
			}
		}
	}
	return links
}

func (m *Model) linkAgent(target, name string) bool {
	return target != "" && m.Socket.Symlink(target, name) == nil
}

// LinkAgents makes every link again, in a folder that was removed.
func (m *Model) LinkAgents() {
	m.linkAgent(m.Agent, sharedAgentLink)
	for _, s := range m.Sessions {
		for _, link := range append(s.borrowedAgentLinks(), agentLinkOf(s.ID)) {
			if _, err := os.Lstat(m.Socket.Run(link)); err != nil {
				m.linkAgent(s.AgentTarget, link)
			}
		}
	}
}

// pruneAgentLinks is for a session that ends. Its own link stays for a long time, since a
// profile may have made a link to that which other sessions use.
func (s *Session) pruneAgentLinks() {
	const kept = 1000
	if old := s.ID - kept; old >= 0 && s.m.SessionByID(old) == nil {
		os.Remove(s.m.Socket.Run(agentLinkOf(old)))
	}
}

// stableAgent replaces the agent that the session took from a client by the session's link,
// and returns the name of that. A link of the user's own is stable already, and stays.
func (s *Session) stableAgent(env Environment) (name string) {
	const maxSocketPath = 103
	m := s.m
	agent := env.Get(agentVariable)
	info, err := os.Lstat(agent)
	usersOwn := err == nil && info.Mode()&fs.ModeSymlink != 0 && filepath.Dir(agent) != m.Socket.RunDir()
	name = agentLinkOf(s.ID)
	if agent == "" || agent != s.Agent && agent != s.AgentTarget || usersOwn || len(m.Socket.Run(name)) > maxSocketPath || !m.linkAgent(s.AgentTarget, name) {
		return ""
	}
	env.Set(agentVariable, m.Socket.Run(name))
	return name
}
