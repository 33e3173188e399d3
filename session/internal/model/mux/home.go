package mux

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/model/option"
)

// HomePane returns the pane that a client that is not attached runs in, or nil.
func (m *Model) HomePane(c *Client) *Pane {
	if c.Terminal != nil {
		for _, p := range m.Panes {
			if p.PTY != nil && p.TTY == c.Terminal.TTY {
				return p
			}
		}
	}
	if !m.Inside(c) {
		return nil
	}
	ref := cmp.Or(c.Env.Get("TMUX_PANE"), c.Env.Get("BELAY_PANE"))
	// Unless belay poses as tmux here, TMUX_PANE may be another server's.
	if c.Env.Get("TMUX") != c.Env.Get("BELAY") && c.Env.Get("BELAY_PANE") != "" {
		ref = c.Env.Get("BELAY_PANE")
	}
	id, _ := parseID(ref, '%')
	return m.Panes[id]
}

// Home returns what a client's commands mean when they name nothing. The client may be nil.
func (m *Model) Home(c *Client, preferUnattached bool) Target {
	if c != nil && c.Session != nil {
		return c.Target()
	}
	if c != nil {
		// Not the pane itself: after split-window, the next command means the new pane.
		if p := m.HomePane(c); p != nil {
			return p.Target().Session.Target()
		}
		// A job has no pane, but knows its session. tmux pays that no heed.
		value := c.Env.Get("BELAY")
		id, err := strconv.Atoi(value[strings.LastIndexByte(value, ',')+1:])
		if err == nil && m.Inside(c) && !m.Global.Server.On(option.TmuxCompat) {
			if s := m.SessionByID(id); s != nil {
				return s.Target()
			}
		}
	}
	return m.BestSession(preferUnattached).Target()
}

// ClientFor returns the best client of a session, or of any, or nil.
func (m *Model) ClientFor(s *Session) *Client {
	if s != nil && s.bestClient() != nil {
		return s.bestClient()
	}
	return m.BestClient()
}
