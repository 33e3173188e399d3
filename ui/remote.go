package ui

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/belay/belay/socket"
	"github.com/belay/belay/ui/internal/predict"
)

// remote is the link to a server on another machine. It draws keys ahead of the server, and mends itself.
type remote struct {
	m     *model
	out   *resender
	ended context.Context //nolint:containedctx // it ends with the client
	end   context.CancelFunc

	// These belong to the goroutine that receives.
	link   socket.Link // for the next Hello
	mended time.Time
	place  string       // where keys went, when that was last heard
	held   *socket.Data // a frame that waits for its Echo, to be written with the guesses in one piece

	mu      sync.Mutex // is held while the screen is written to, and guards the rest
	guesses predict.Predictor
	// unheard says that a frame has been written whose Echo has not come, so no guess may be drawn.
	unheard bool
	outage  *outage // nil while the link is up
	// lastKey is when one was typed, unless it ended a line. brokenLine says that the start of that line was dropped.
	lastKey    time.Time
	brokenLine bool
}

func newRemote(m *model, conn *socket.Conn) *remote {
	r := &remote{m: m, out: newResender()}
	r.ended, r.end = context.WithCancel(context.Background())
	r.noteWelcome(&conn.Welcome)
	r.out.resume(conn, false)
	return r
}

func (r *remote) noteWelcome(w *socket.Welcome) {
	r.link.ID = cmp.Or(w.Link, new(socket.Link)).ID
}

func (r *remote) close() {
	r.end()
	r.out.close()
}

func (r *remote) send(m socket.Message) {
	typed, isTyped := m.(*socket.Data)
	if !isTyped {
		r.out.send(m)
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if dropped := r.dropsRestOfLine(typed); dropped {
		return
	}
	if r.outage != nil {
		if usedUp := r.outage.take(typed); !usedUp {
			r.out.send(m)
		}
		return
	}
	r.guesses.Type(r.out.send(m), typed.Stream, typed.Bytes)
	if !r.unheard {
		r.m.term.write(r.guesses.Draw(nil, r.out.roundTrip()))
	}
}

// dropsRestOfLine keeps the end of a line from running without its start. That lasts up to Enter, or a pause.
func (r *remote) dropsRestOfLine(typed *socket.Data) bool {
	const pause = time.Second
	if typed.Stream != socket.Keys {
		return false
	}
	r.brokenLine = r.brokenLine && time.Since(r.lastKey) < pause && r.outage == nil
	r.lastKey = time.Now()
	if bytes.HasSuffix(typed.Bytes, []byte("\r")) {
		r.lastKey = time.Time{}
	}
	return r.brokenLine
}

// receive reads the messages of one connection after another, until the client leaves.
func (r *remote) receive(conn *socket.Conn) {
	for {
		message, err := conn.Read()
		var broken *socket.LinkError
		if errors.As(err, &broken) {
			conn, err = r.mend(broken)
		}
		if err != nil {
			r.m.program.Send(leaveForLink(err))
			return
		}
		if exit, isLast := message.(*socket.Exit); isLast {
			r.m.program.Send(leaveMsg{*exit})
			return
		}
		r.handle(message)
	}
}

// linkFailureStatus is what ssh exits with when it fails itself.
const linkFailureStatus = 255

func leaveForLink(err error) leaveMsg {
	return leaveMsg{socket.Exit{Status: linkFailureStatus, Reason: err.Error()}}
}

// handle passes over a message that is nil, or not for an attached client.
func (r *remote) handle(message socket.Message) {
	switch message := message.(type) {
	case *socket.Data:
		if message.Stream == socket.Frame || message.Stream == socket.LastFrame {
			r.takeFrame(message)
		}
	case *socket.Echo:
		r.takeEcho(message)
	case *socket.Attached:
		r.m.attached.Store(message)
	case *socket.Welcome: // the bridge has gone on to the next server
		r.noteWelcome(message)
		r.startAfresh()
		r.m.program.Send(reconnectedMsg{})
	case *socket.Suspend, *socket.Dialog, *socket.DialogInput: // only a server without links sends dialogs
		r.m.program.Send(message)
	}
}

// startAfresh takes back the guesses, and the modes that frames have set.
func (r *remote) startAfresh() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.flushHeld()
	r.m.term.write(r.guesses.Undraw(nil))
	r.guesses.Reset()
	r.m.term.startAfresh()
}

func (r *remote) takeFrame(frame *socket.Data) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.flushHeld()
	if len(frame.Bytes) == 0 { // the bridge is timing the link
		r.m.term.show(frame)
		return
	}
	r.unheard = true
	if undraw := r.guesses.Undraw(nil); len(undraw) > 0 {
		r.held = &socket.Data{Stream: frame.Stream, Bytes: slices.Concat(undraw, frame.Bytes)}
	} else {
		r.m.term.show(frame)
	}
}

func (r *remote) flushHeld() {
	if r.held != nil {
		r.m.term.show(r.held)
		r.held = nil
	}
}

func (r *remote) takeEcho(echo *socket.Echo) {
	r.out.confirm(echo.Input)
	r.place = echo.Place
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unheard = false
	changes := r.guesses.Undraw(nil)
	r.guesses.Hear(echo)
	changes = r.guesses.Draw(changes, r.out.roundTrip())
	if r.held == nil {
		r.m.term.write(changes)
		return
	}
	r.held.Bytes = append(r.held.Bytes, changes...)
	r.flushHeld()
}

// mend dials until there is a new connection. It fails only for a reason that will not pass.
func (r *remote) mend(broken *socket.LinkError) (*socket.Conn, error) {
	r.link.Input = r.out.pause()
	o := newOutage(r.m, broken)
	r.setOutage(o)
	defer r.setOutage(nil)
	r.startAfresh()
	time.Sleep(firstPause - time.Since(r.mended)) // a host may close each link at once
	conn, err := o.dial(r.ended, func() socket.Hello {
		hello := r.m.resumingHello()
		r.link.Dial++
		hello.Link = new(r.link)
		return hello
	})
	if err != nil {
		return nil, err
	}
	r.mended = time.Now()
	welcome := cmp.Or(conn.Welcome.Link, new(socket.Link))
	r.noteWelcome(&conn.Welcome)
	r.m.program.Send(reconnectedMsg{})
	r.out.resume(conn, r.keysAreStale(broken.Heard, welcome.Place))
	if o.keysLeft.Load() { // they may be a password
		r.out.send(&socket.Unsent{})
		r.mu.Lock()
		r.brokenLine = true
		r.outage = nil
		r.mu.Unlock()
	}
	r.out.send(r.m.term.description()) // it may have changed while ssh connected
	return conn, nil
}

// keysAreStale reports whether what was typed since the server was last heard would now be typed blindly.
func (r *remote) keysAreStale(heard time.Time, place string) bool {
	// A break this short is no different from a slow link.
	const moment = 5 * time.Second
	outage := time.Now().Round(0).Sub(heard.Round(0)) // by the wall clock, which counts a sleep
	longest := time.Duration(r.m.attached.Load().ReconnectTime) * time.Second
	return outage > max(longest, time.Second) || outage > moment && place != r.place
}

func (r *remote) setOutage(o *outage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.outage = o
}
