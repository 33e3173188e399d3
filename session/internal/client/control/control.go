// Package control is control mode: commands as lines of text in, and their output and
// notifications out.
package control

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
)

// Conn is what control mode needs of a connection. Any goroutine may use it.
type Conn interface {
	// Stream sends text after whatever was sent before.
	Stream(text []byte)
	// Backlog returns the bytes that the client has not taken.
	Backlog() int
	// WhenDrained calls wake, from any goroutine, once little waits.
	WhenDrained(wake func())
}

// Client is one control client.
type Client struct {
	model  *mux.Model
	engine *engine.Engine
	client *mux.Client
	conn   Conn

	lines   engine.Queue // commands run one at a time, in order
	partial []byte       // input after the last whole line

	panes             map[*mux.Pane]*stream
	patienceTimer     mux.Timer                // ends the client if it does not catch up
	subscriptions     map[string]*subscription // by name
	subscriptionTimer mux.Timer
}

// New puts a client in control mode.
func New(e *engine.Engine, client *mux.Client, conn Conn) *Client {
	c := &Client{
		model: e.Model, engine: e, client: client, conn: conn,
		panes: map[*mux.Pane]*stream{}, subscriptions: map[string]*subscription{},
	}
	client.Stream = c
	return c
}

// Close stops the client's streams and timers.
func (c *Client) Close() {
	c.subscriptionTimer.Stop()
	c.patienceTimer.Stop()
	for p, s := range c.panes {
		s.close()
		delete(c.panes, p)
	}
}

func (c *Client) printf(format string, args ...any) {
	c.conn.Stream(fmt.Appendf(nil, format+"\n", args...))
}

// ReadCommands runs each line of the client's standard input, up to an empty one or its end.
func (c *Client) ReadCommands() {
	c.client.Receive(c.takeInput, c.endInput)
	c.client.Send(&socket.ReadFile{Path: "-"})
}

// takeInput queues the whole lines of some input, and calls more when it is ready for the next.
func (c *Client) takeInput(data []byte, more func()) {
	c.partial = append(c.partial, data...)
	for {
		line, rest, found := bytes.Cut(c.partial, []byte("\n"))
		if !found {
			break
		}
		c.partial = rest
		c.queue(strings.TrimSuffix(string(line), "\r"))
	}
	if len(c.partial) > socket.MaxMessage {
		c.client.Leave(mux.Departure{Exit: socket.Exit{Status: 1}, Reason: "command too long"})
	}
	// Reading on only once these have run and been taken bounds both queues.
	c.lines.Add(func(done func(*engine.Task)) {
		c.model.Post(func() { c.conn.WhenDrained(more) })
		done(nil)
	})
}

// endInput runs an unfinished last line, and then has the client leave.
func (c *Client) endInput(string) {
	if len(c.partial) > 0 {
		c.queue(string(c.partial))
	}
	c.queue("")
}

// queue runs a line after those before it. An empty one ends the client.
func (c *Client) queue(line string) {
	c.lines.Add(func(done func(*engine.Task)) {
		switch {
		case c.client.Gone:
			done(nil)
		case line == "":
			c.client.WaitExit = false // that line has come
			c.client.Leave(mux.Departure{})
			done(nil)
		default:
			// Each line's notifications come before the next line runs.
			c.engine.Start(engine.Context{Origin: c.client, Typed: true}, func(t *engine.Task) error { return t.RunText(line) },
				func(t *engine.Task) { c.model.Post(func() { done(t) }) })
		}
	})
}
