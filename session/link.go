package session

import (
	"crypto/rand"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/sys/outbox"
	"github.com/belay/belay/socket"
)

const (
	// settleTime is how long a program gets to echo a key, before the client is told that it has not.
	// The program may be behind another ssh.
	settleTime = 500 * time.Millisecond
	// keptDepartures is how many clients that have left are remembered, in case they did not hear of it.
	keptDepartures = 100
)

// link is what a conn has if its client is on another machine. When the connection breaks, the client
// stays for reconnect-time with all that it has begun, and a new connection takes the old one's place.
type link struct {
	id       string
	dial     int // of the present connection
	input    int // how many messages have arrived
	settled  int // how many of those have had settleTime
	arrivals []arrival
	settling mux.Timer
	told     socket.Echo

	dialogs hostedDialogs
	grace   mux.Timer
}

// arrival is when some input came.
type arrival struct {
	input int
	at    time.Time
}

// departure is a client that has left.
type departure struct {
	id   string
	exit *socket.Exit // what it was told; nil if it only stayed away too long
}

// newLink returns nil for a local client. One that has come from a crashed server keeps its numbers.
func newLink(asked *socket.Link) *link {
	switch {
	case asked == nil:
		return nil
	case asked.ID == "":
		return &link{id: rand.Text()}
	}
	return &link{id: asked.ID, dial: asked.Dial, input: asked.Input, settled: asked.Input}
}

// welcomeLink returns a Welcome's Link.
func (c *conn) welcomeLink() *socket.Link {
	if c.link == nil {
		return nil
	}
	welcome := &socket.Link{ID: c.link.id, Input: c.link.input}
	if c.client != nil {
		welcome.Place = c.client.Place()
	}
	return welcome
}

// keptConn returns the one whose client a Hello says is coming back, or nil.
func (s *server) keptConn(hello *socket.Hello, uid int) *conn {
	for _, c := range s.conns {
		if hello.Link != nil && c.link != nil && c.link.id == hello.Link.ID && c.client.UID == uid && c.display != nil && !c.client.Gone {
			return c
		}
	}
	return nil
}

// adopt puts a new connection in place of one that has broken, or has yet to be found so.
func (c *conn) adopt(raw *os.File, hello *socket.Hello) error {
	if hello.Link.Dial < c.link.dial {
		const reason = "a newer link has taken this one's place"
		_, err := raw.Write(socket.Append(c.welcomeMessage(), &socket.Exit{Status: 1, Reason: reason}))
		return errors.Join(errors.New(reason), err)
	}
	c.link.dial = hello.Link.Dial
	c.raw.Close()
	c.mu.Lock()
	c.raw = raw
	c.out = outbox.New(raw)
	c.pending = nil
	c.mu.Unlock()
	if err := c.welcome(); err != nil {
		c.lost(raw)
		return err
	}
	l := c.link
	l.grace.Stop()
	l.told = socket.Echo{}
	c.client.ComeBack(hello.PID, mux.ParseEnvironment(hello.Env))
	c.display.startAfresh()
	return nil
}

// awaitReturn keeps the client of a link that has broken, for reconnect-time.
func (c *conn) awaitReturn() {
	c.client.GoAway()
	patience := time.Duration(c.client.Session.Options.Int(option.ReconnectTime)) * time.Second
	c.s.model.After(&c.link.grace, patience, func() { c.client.Leave(mux.Departure{Reason: mux.LostReason}) })
}

// noteDeparture is for a client that is leaving.
func (c *conn) noteDeparture(exit socket.Exit) {
	l := c.link
	if l == nil || c.display == nil {
		return
	}
	l.grace.Stop()
	l.settling.Stop()
	d := departure{id: l.id, exit: &exit}
	if exit.Reason == mux.LostReason {
		d.exit = nil
	}
	s := c.s
	s.departures = append(s.departures[max(len(s.departures)+1-keptDepartures, 0):], d)
}

// departureOf returns how the client of a link left, if it has.
func (s *server) departureOf(l *link) (d departure, left bool) {
	for _, d := range slices.Backward(s.departures) {
		if l != nil && d.id == l.id {
			return d, true
		}
	}
	return departure{}, false
}

// noteInput counts a Data of the client's.
func (l *link) noteInput() {
	l.input++
	l.arrivals = append(l.arrivals, arrival{l.input, time.Now()})
}

// sendEcho tells a distant client what has become of its keys, after a frame or if that has changed.
func (d *display) sendEcho(afterFrame bool) {
	l := d.conn.link
	c := d.conn.client
	if l == nil {
		return
	}
	if current := !c.Dirty || !c.Pane().Terminal.LastOutput().After(d.echoed); current {
		for len(l.arrivals) > 0 && time.Since(l.arrivals[0].at) >= settleTime {
			l.settled = l.arrivals[0].input
			l.arrivals = l.arrivals[1:]
		}
	}
	if len(l.arrivals) > 0 && !l.settling.Running() {
		d.conn.s.model.After(&l.settling, max(settleTime-time.Since(l.arrivals[0].at), settleTime/4), func() {})
	}
	place := c.Place()
	if afterFrame || l.input != l.told.Input || l.settled != l.told.Settled || place != l.told.Place {
		l.told = socket.Echo{Input: l.input, Settled: l.settled, Place: place, Row: d.screen.EchoRow()}
		d.conn.Send(&l.told)
	}
	d.watchKernelEcho()
}

// watchKernelEcho causes turns while the client may draw keys that only the kernel would echo. No event tells that it has stopped.
func (d *display) watchKernelEcho() {
	l := d.conn.link
	if l.told.Row == nil || l.settling.Running() {
		return
	}
	if in := d.conn.client.Pane().Terminal.Input(); in.Modes.Canonical && in.Unfinished {
		d.conn.s.model.After(&l.settling, settleTime/4, func() {})
	}
}
