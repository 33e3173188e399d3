package ui

import (
	"bytes"
	"sync"
	"time"

	"github.com/belay/belay/socket"
)

// Relay is the bridge's part for a client that has attached from another machine. It passes
// that client's messages to the server, on which hello was answered by attached, and the server's
// to distant, until the channel is closed. If the server crashes or is upgraded, it goes on to the next.
// suspended is told whether the client has been asked to stop, and so may be silent.
func Relay(
	from <-chan socket.Message, distant *socket.Conn, client *socket.Client, conn *socket.Conn, hello socket.Hello, attached *socket.Attached, suspended func(bool),
) {
	r := &relay{distant: distant, client: client, server: newLink(conn), hello: hello, suspended: suspended, timer: time.NewTimer(0)}
	r.hello.Args = nil
	r.link = *hello.Link
	if welcome := conn.Welcome.Link; welcome != nil {
		r.link.ID = welcome.ID
		r.link.Input = welcome.Input
	}
	r.hello.Resume = attached
	go r.readServer(conn)
	r.readClient(from)
	r.server.close()
}

// relay also paces the frames, as a client on the server's machine does for a distant terminal.
// The distant client's Taken stands for the terminal's answer.
type relay struct {
	distant   *socket.Conn
	client    *socket.Client
	server    *link
	suspended func(bool)

	sending sync.Mutex  // is held while input is written and counted
	link    socket.Link // for the next server

	mu          sync.Mutex
	hello       socket.Hello // for the next server
	pace        pace
	unconfirmed int  // bytes of frames since the last LastFrame
	frameOwed   bool // the server waits for Taken
	lastFrame   time.Time
	timer       *time.Timer
}

// readClient returns when the client's input ends, which it does once it has been told to leave.
func (r *relay) readClient(from <-chan socket.Message) {
	for m := range from {
		_, isInput := m.(*socket.Data)
		switch forServer := r.noteFromClient(m); {
		case !forServer:
			r.proceed()
		case isInput:
			r.sendInput(m)
		default:
			r.server.send(m)
		}
	}
}

// sendInput waits for a server that takes the message. The next one goes on counting where that has stopped.
func (r *relay) sendInput(m socket.Message) {
	for conn := r.server.current(); conn != nil; conn = r.server.after(conn) {
		r.sending.Lock()
		err := conn.Send(m)
		if err == nil {
			r.link.Input++
		}
		r.sending.Unlock()
		if err == nil {
			return
		}
	}
}

func (r *relay) noteFromClient(m socket.Message) (forServer bool) {
	const ctrlC = 0x03
	// interruptTime is how long a program gets to end, and its shell to show the prompt.
	const interruptTime = 25 * time.Millisecond
	r.mu.Lock()
	defer r.mu.Unlock()
	switch m := m.(type) {
	case *socket.Taken:
		r.pace.answer(time.Now())
		return false
	case *socket.Terminal:
		r.hello.Terminal = m
	case *socket.Woken:
		r.suspended(false)
		r.pace.open = nil // it answered no frame meanwhile
	case *socket.Data:
		r.pace.typed = time.Now()
		if m.Stream == socket.Keys && bytes.IndexByte(m.Bytes, ctrlC) >= 0 { // the end of a flood waits for no answer
			time.AfterFunc(interruptTime, r.takeFrame)
		}
	}
	return true
}

// readServer reads one server after another.
func (r *relay) readServer(conn *socket.Conn) {
	for {
		m, err := conn.Read()
		if err != nil {
			conn.Close()
			conn, m = r.nextServer()
		}
		if m != nil {
			r.fromServer(m)
		}
		if _, isLast := m.(*socket.Exit); isLast || conn == nil {
			return
		}
	}
}

// nextServer returns the new one's Welcome, or else an Exit and no connection, or nothing if the client has left.
func (r *relay) nextServer() (*socket.Conn, socket.Message) {
	if r.server.current() == nil {
		return nil, nil
	}
	r.mu.Lock()
	hello := r.hello
	r.frameOwed = false
	r.mu.Unlock()
	r.sending.Lock()
	hello.Link = new(r.link)
	r.sending.Unlock()
	conn, err := dialNext(r.client, hello)
	if err != nil {
		return nil, &socket.Exit{Status: 1, Reason: err.Error()}
	}
	r.server.replace(conn)
	return conn, &conn.Welcome
}

// fromServer sends a message on. A link that has broken shows in readClient.
func (r *relay) fromServer(m socket.Message) {
	probe := false
	r.mu.Lock()
	switch m := m.(type) {
	case *socket.Attached:
		r.hello.Resume = m
	case *socket.Suspend:
		r.suspended(true)
	case *socket.Data:
		probe = r.noteFrame(m)
	}
	r.mu.Unlock()
	if probe {
		_ = r.distant.Send(&socket.Data{Stream: socket.LastFrame})
	}
	_ = r.distant.Send(m)
	r.proceed()
}

// noteFrame reports whether an empty frame is to go first, to time the link.
func (r *relay) noteFrame(frame *socket.Data) (probe bool) {
	now := time.Now()
	r.unconfirmed += len(frame.Bytes)
	if frame.Stream != socket.LastFrame {
		return false
	}
	probe = r.pace.wantsProbe(now)
	if probe {
		r.pace.ask(timesLink, 0, now)
	}
	r.pace.ask(endsFrame, r.unconfirmed, now)
	r.unconfirmed = 0
	r.frameOwed = true
	r.lastFrame = now
	return probe
}

// proceed tells the server if it may send a frame, or else has that looked at again.
func (r *relay) proceed() {
	r.mu.Lock()
	wait, known := r.pace.nextFrame(time.Now())
	// More frames than these in a flood cost bytes, and nobody could act on them.
	const framesPerTrip, longestGap = 4, 50 * time.Millisecond
	wait = max(wait, min(r.pace.roundTrip()/framesPerTrip, longestGap)-time.Since(r.lastFrame))
	r.timer.Stop()
	if r.frameOwed && known && wait > 0 {
		r.timer = time.AfterFunc(wait, r.proceed)
	}
	r.mu.Unlock()
	if known && wait == 0 {
		r.takeFrame()
	}
}

func (r *relay) takeFrame() {
	r.mu.Lock()
	owed := r.frameOwed
	r.frameOwed = false
	r.mu.Unlock()
	if owed {
		r.server.send(&socket.Taken{})
	}
}
