package session

import (
	"os"
	"slices"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/client/control"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/sys/outbox"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/socket"
)

const (
	// helloTime is how long a connection may take to say what it wants.
	helloTime = 10 * time.Second
	// drainLevel is the backlog at which a client counts as having caught up.
	drainLevel = 16 << 10
	// maxKeptBuffer is the largest buffer of messages that is kept for the next turn.
	maxKeptBuffer = 256 << 10
)

// conn is a client's connection. It implements mux.Peer and control.Conn.
type conn struct {
	s *server
	// adopt replaces these two, on the loop and under mu.
	raw *os.File
	out *outbox.Outbox

	mu      sync.Mutex
	pending []byte // messages of this turn, which go out once its changes are recorded

	// These belong to the loop.
	client  *mux.Client
	link    *link           // nil unless it is on another machine
	bare    bool            // its command line was empty
	display *display        // nil unless it has attached a terminal
	control *control.Client // nil unless it is in control mode
	exit    *socket.Exit    // its last message, once it is leaving
	failed  bool            // a change of its commands' could not be recorded
	ending  bool            // exit is queued, and nothing may follow; written under mu
	// What takes the file that the client sends; see Receive.
	fileChunk func(data []byte, more func())
	fileEnd   func(problem string)
}

// await runs a function on the loop, and waits until that calls done.
func (s *server) await(task func(done func())) {
	finished := make(chan struct{})
	s.Post(func() { task(sync.OnceFunc(func() { close(finished) })) })
	<-finished
}

// read posts the client's messages to the loop until the connection ends. It waits for the loop
// when it is far ahead, and after each part of a file.
func (c *conn) read(raw *os.File, reader *socket.Reader) {
	const maxAhead = 1 << 20 // of messages that the loop has not seen
	const overhead = 1 << 10 // what each counts for, beside its data
	ahead := 0
	for {
		m, err := reader.Read()
		if err != nil {
			return
		}
		data, _ := m.(*socket.Data)
		ahead += overhead
		if data != nil {
			ahead += len(data.Bytes)
		}
		if ahead < maxAhead && (data == nil || data.Stream != socket.File) {
			c.s.Post(func() { c.handle(raw, m, nil) })
			continue
		}
		ahead = 0
		c.s.await(func(done func()) { c.handle(raw, m, done) })
	}
}

// begin adds the client to the model, and starts its command or resumes its session.
func (c *conn) begin(hello *socket.Hello, uid int) {
	s := c.s
	restricted := s.model.Access[uid].ReadOnly
	c.client = &mux.Client{
		Peer: c, PID: hello.PID, UID: uid, Dir: string(hello.Dir), Env: mux.ParseEnvironment(hello.Env),
		Control: hello.Control, Terminal: hello.Terminal, Restricted: restricted, Flags: mux.Flags{ReadOnly: restricted},
	}
	s.model.AddClient(c.client)
	s.conns = append(s.conns, c)
	s.mayEnd = true
	if hello.Control > 0 {
		c.control = control.New(s.engine, c.client, c)
	}
	if hello.Resume != nil {
		c.resume(hello.Resume)
		return
	}
	s.whenConfigured(c.client, func() {
		if c.client.Gone {
			return
		}
		c.bare = len(hello.Args) == 0
		ctx := engine.Context{Origin: c.client, Waited: time.Duration(hello.Waited) * time.Millisecond}
		run := func(t *engine.Task) error { return t.RunArgs(socket.Convert[string](hello.Args), hello.Literal) }
		s.engine.Start(ctx, run, func(t *engine.Task) {
			if c.client.Session == nil {
				c.client.Leave(mux.Departure{Exit: socket.Exit{Status: t.Status}})
			} else if c.control != nil {
				c.control.ReadCommands()
			}
		})
	})
}

// resume attaches a client as it was to the last server. It leaves if its session is gone, or
// if this model is not the one that it knew.
func (c *conn) resume(as *socket.Attached) {
	find := func(ref string) *mux.Session {
		i := slices.IndexFunc(c.s.model.Sessions, func(s *mux.Session) bool { return s.Ref() == ref })
		if i < 0 || !as.Started.Equal(c.s.model.Started) {
			return nil
		}
		return c.s.model.Sessions[i]
	}
	s := find(as.Session)
	badFlags := c.client.SetFlags(as.Flags)
	switch earlier, left := c.s.departureOf(c.link); {
	case left && earlier.exit != nil: // its link broke before it heard of that
		c.client.Leave(mux.Departure{Exit: *earlier.exit, Reason: earlier.exit.Reason})
	case s == nil || c.client.Terminal == nil || badFlags != nil:
		c.client.Leave(mux.Departure{Reason: "exited"})
	case left: // it was taken to have detached
		c.client.Last = find(as.LastSession)
		s.TakeEnvironmentFrom(c.client)
		c.client.Attach(s)
	default:
		c.client.Resume(s, find(as.LastSession))
	}
}

// handle acts on a message. The next one is not read until it calls done, if that is set.
func (c *conn) handle(raw *os.File, m socket.Message, done func()) {
	if data, ok := m.(*socket.Data); ok && data.Stream == socket.File && c.fileChunk != nil {
		c.fileChunk(data.Bytes, done)
		return
	}
	if done != nil {
		defer done()
	}
	end, endsFile := m.(*socket.FileEnd)
	switch {
	case raw != c.raw: // the client sends it again on the connection that has taken its place
	case endsFile && c.fileEnd != nil:
		c.fileEnd(end.Error)
	case c.display != nil && !c.client.Gone:
		c.display.handle(m)
	}
}

// lost is the end of a connection, from the client's side or after ours.
func (c *conn) lost(raw *os.File) {
	raw.Close()
	switch {
	case raw != c.raw:
	case c.link != nil && c.display != nil && !c.client.Gone:
		c.awaitReturn()
	default:
		c.client.Leave(mux.Departure{Reason: mux.LostReason})
	}
}

// Send implements mux.Peer.
func (c *conn) Send(m socket.Message) {
	if _, isDialog := m.(*socket.Dialog); isDialog && c.display == nil {
		c.sync(true, false) // Attached comes first
	}
	switch m.(type) {
	case *socket.Dialog, *socket.DialogInput:
		if c.link != nil {
			c.hostDialog(m)
			return
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.ending {
		c.pending = socket.Append(c.pending, m)
	}
}

// warn writes to the standard error of a client that has no screen.
func (c *conn) warn(text string) {
	if c.display == nil && c.control == nil {
		c.Send(&socket.Data{Stream: socket.Stderr, Bytes: []byte(text + "\n")})
	}
}

// fail keeps a script's command from reporting success.
func (c *conn) fail(err error) {
	if c.client.Session == nil && c.display == nil && c.control == nil && !c.failed {
		c.warn(err.Error())
		c.failed = true
	}
}

// Stream implements control.Conn.
func (c *conn) Stream(text []byte) {
	c.Send(&socket.Data{Stream: socket.Stdout, Bytes: text})
	c.s.wakeLoop()
}

// Backlog implements control.Conn.
func (c *conn) Backlog() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.pending) + c.out.Len()
}

// WhenDrained implements mux.Peer.
func (c *conn) WhenDrained(wake func()) {
	// Posting twice gets past the end of this turn, when pending is sent.
	c.s.Post(func() { c.s.Post(func() { c.out.WhenBelow(drainLevel, wake) }) })
}

// Receive implements mux.Peer.
func (c *conn) Receive(chunk func([]byte, func()), end func(string)) {
	c.fileChunk = chunk
	c.fileEnd = end
}

// ensureDisplay returns nil for a client that has no screen. One that has attached in this very turn gets its own now.
func (c *conn) ensureDisplay() *display {
	c.sync(false, false)
	return c.display
}

// Press implements mux.Peer.
func (c *conn) Press(strokes ...keys.Stroke) {
	if d := c.ensureDisplay(); d != nil {
		d.input.AddStrokes(strokes...)
	}
}

// WindowName implements mux.Peer.
func (c *conn) WindowName(l *mux.Link) (x, line int) { return c.ensureDisplay().screen.WindowName(l) }

// Exit implements mux.Peer.
func (c *conn) Exit(exit socket.Exit) {
	c.noteDeparture(exit)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.exit = &exit
	c.s.Post(func() { c.s.engine.Cancel(c.client) })
}

// sync keeps the parts that serve an attached client in step with the model. changed and
// reshaped are the model's Changed and Reshaped for this turn.
func (c *conn) sync(changed, reshaped bool) {
	switch {
	case c.control != nil && changed:
		c.control.Sync()
	case c.control != nil || c.client.Session == nil:
	case c.display == nil:
		c.display = newDisplay(c)
		c.display.sync(true, false)
		c.s.Post(func() {
			if c.client.Draws() {
				c.s.greet(c.client, c.bare)
			}
		})
	default:
		c.display.sync(changed, reshaped)
	}
}

// sendPending writes out what the turn has produced.
func (c *conn) sendPending() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.exit != nil && !c.ending {
		if c.failed {
			c.exit.Status = max(c.exit.Status, 1)
		}
		c.pending = socket.Append(c.pending, c.exit)
		c.ending = true
	}
	c.out.Send(c.pending)
	if cap(c.pending) > maxKeptBuffer {
		c.pending = nil
	}
	c.pending = c.pending[:0]
}

// finishTurn draws and sends. After the last message it closes the connection, once that has been taken.
func (c *conn) finishTurn() {
	if c.ending {
		return
	}
	if c.display != nil && c.client.Draws() {
		c.display.draw()
		c.display.sendEcho(false)
	}
	c.sendPending()
	if !c.ending {
		return
	}
	if c.display != nil {
		c.display.close()
	}
	if c.control != nil {
		c.control.Close()
	}
	forget := sync.OnceFunc(func() {
		c.s.Post(func() {
			c.raw.Close()
			c.s.conns = slices.DeleteFunc(c.s.conns, func(other *conn) bool { return other == c })
		})
	})
	// A command's output waits for its reader, however slow. A stalled terminal's does not.
	c.out.WhenBelow(0, forget)
	if c.out.Len() > 0 && (c.display != nil || c.control != nil) {
		time.AfterFunc(time.Minute, forget)
	}
}
