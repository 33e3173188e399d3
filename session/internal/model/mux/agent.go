package mux

import (
	"os"

	"github.com/belay/belay/session/internal/model/agent"
)

func (m *Model) agentLinks() agent.Links { return agent.Links{Server: m.Socket} }

// followAgent points the session's link at a client's agent, if it has one.
func (s *Session) followAgent(c *Client) {
	m := s.m
	s.agentOwner = c
	target := agent.Resolve(c.Env.Get(agent.Variable))
	if target == "" || c.UID != os.Getuid() {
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
	m.agentLinks().Point(agent.SharedLink, m.Agent)
	m.agentLinks().Point(agent.LinkOf(s.ID), target)
	for _, link := range s.borrowedAgentLinks() {
		m.agentLinks().Point(link, target)
	}
}

// borrowedAgentLinks returns the links of panes that another session started, and that
// either has ended or shares their window.
func (s *Session) borrowedAgentLinks() (links []string) {
	owners := map[string]*Session{}
	for _, other := range s.m.Sessions {
		owners[agent.LinkOf(other.ID)] = other
	}
	for _, l := range s.Links {
		for _, p := range l.Window.Panes {
			owner := owners[p.AgentLink]
			if p.AgentLink == "" || owner == s {
				continue
			}
			if owner == nil || owner.LinkTo(l.Window) != nil {
				links = append(links, p.AgentLink)
			}
		}
	}
	return links
}

// LinkAgents makes every link again, in a folder that was removed.
func (m *Model) LinkAgents() {
	m.agentLinks().Point(agent.SharedLink, m.Agent)
	for _, s := range m.Sessions {
		for _, link := range append(s.borrowedAgentLinks(), agent.LinkOf(s.ID)) {
			m.agentLinks().Mend(link, s.AgentTarget)
		}
	}
}

// pruneAgentLinks is for a session that ends. Its own link stays for a long time, since a
// profile may have made a link to that which other sessions use.
func (s *Session) pruneAgentLinks() {
	const kept = 1000 // how many session ids a link outlasts
	if old := s.ID - kept; old >= 0 && s.m.SessionByID(old) == nil {
		s.m.agentLinks().Remove(agent.LinkOf(old))
	}
}

// stableAgent replaces the agent that the session took from a client by the session's link,
// and returns the name of that.
func (s *Session) stableAgent(env Environment) (name string) {
	own := env.Get(agent.Variable)
	if own == "" || own != s.Agent && own != s.AgentTarget {
		return ""
	}
	name = agent.LinkOf(s.ID)
	path := s.m.agentLinks().StandIn(name, s.AgentTarget, own)
	if path == "" {
		return ""
	}
	env.Set(agent.Variable, path)
	return name
}
