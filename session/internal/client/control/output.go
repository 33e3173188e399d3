package control

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// Output is never dropped in silence. Once a client has holdAt bytes to take, a pane
// that prints is held back until it has, and a client that does not within patience is
// ended. With the flag pause-after, nothing is held: the pane is paused instead, once
// the client has been behind for that long, or by pauseAt bytes.
const (
	holdAt   = 1 << 20
	pauseAt  = 16 << 20
	patience = 10 * time.Second
	// behindAt is the backlog from which a client counts as behind.
	behindAt = holdAt / 16
)

// stream is one pane's output to one client.
type stream struct {
	owner  *Client
	pane   *mux.Pane
	tap    terminal.Tap
	tapped bool        // tap is on the pane
	off    bool        // the client has turned the pane off
	paused atomic.Bool // output is dropped until the client says continue
	// pauseAfter is the flag in nanoseconds, or -1, for the pane's reader to look at.
	pauseAfter atomic.Int64

	// These belong to the pane's reader.
	line        []byte    // a buffer, used again for each notification
	behindSince time.Time // when the client was last seen not to be behind
	release     func()    // ends the last hold on the pane; may be called twice
}

func (s *stream) close() {
	s.setTapped(false)
	if s.release != nil {
		s.release()
	}
}

func (s *stream) setTapped(on bool) {
	if on && !s.tapped {
		s.pane.Terminal.AddTap(&s.tap, nil)
	} else if !on && s.tapped {
		s.pane.Terminal.RemoveTap(&s.tap)
	}
	s.tapped = on
}

// stream returns a pane's stream, which is made at first use.
func (c *Client) stream(p *mux.Pane) *stream {
	if c.panes[p] == nil {
		s := &stream{owner: c, pane: p}
		s.tap.Output = s.output
		c.panes[p] = s
	}
	return c.panes[p]
}

// Sync has the client hear the panes of its session, and no others.
func (c *Client) Sync() {
	session := c.client.Session
	pauseAfter := int64(-1)
	if c.client.Pause {
		pauseAfter = int64(c.client.PauseAfter) * int64(time.Second)
	}
	for p, s := range c.panes {
		if p.Gone() || session == nil || session.LinkTo(p.Window) == nil {
			s.close()
			delete(c.panes, p)
		}
	}
	if session == nil {
		return
	}
	for _, link := range session.Links {
		for _, p := range link.Window.Panes {
			s := c.stream(p)
			s.pauseAfter.Store(pauseAfter)
			s.setTapped(!s.off && !c.client.NoOutput)
		}
	}
}

// SetPane implements mux.Stream.
func (c *Client) SetPane(p *mux.Pane, state string) bool {
	s := c.stream(p)
	switch state {
	case "on", "off":
		s.off = state == "off"
	case "pause", "continue":
		pause := state == "pause"
		wasPaused := s.paused.Swap(pause)
		if wasPaused != pause {
			c.printf("%%%s %s", state, p.Ref())
		}
	default:
		return false
	}
	return true
}

// output runs on the pane's reader.
func (s *stream) output(data []byte, _ *vt.Terminal) {
	if s.paused.Load() {
		return
	}
	backlog := s.owner.conn.Backlog()
	now := time.Now()
	pauseAfter := time.Duration(s.pauseAfter.Load())
	if backlog < behindAt || s.behindSince.IsZero() {
		s.behindSince = now
	}
	age := now.Sub(s.behindSince)
	if pauseAfter >= 0 && (age > pauseAfter || backlog > pauseAt) {
		s.paused.Store(true)
		s.behindSince = time.Time{}
		s.owner.printf("%%pause %%%d", s.pane.ID)
		return
	}
	s.line = fmt.Appendf(s.line[:0], "%%output %%%d ", s.pane.ID)
	if pauseAfter >= 0 {
		s.line = fmt.Appendf(s.line[:0], "%%extended-output %%%d %d : ", s.pane.ID, age.Milliseconds())
	}
	for _, b := range data {
		if b < ' ' || b == '\\' {
			s.line = append(s.line, '\\', '0'+b>>6, '0'+b>>3&7, '0'+b&7) // in octal
		} else {
			s.line = append(s.line, b)
		}
	}
	s.owner.conn.Stream(append(s.line, '\n'))
	if pauseAfter < 0 && backlog > holdAt {
		release := sync.OnceFunc(s.pane.Terminal.HoldFromTap())
		s.release = release
		s.owner.model.Post(func() { s.owner.catchUp(release) })
	}
}

// catchUp releases a pane once the client has caught up, or has been ended.
func (c *Client) catchUp(release func()) {
	if !c.patienceTimer.Running() {
		c.model.After(&c.patienceTimer, patience, func() {
			c.client.Leave(mux.Departure{Exit: socket.Exit{Status: 1}, Reason: "too far behind"})
		})
	}
	c.conn.WhenDrained(func() {
		c.model.Post(c.patienceTimer.Stop)
		release()
	})
}
