package ui

import (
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
	link  socket.Link  // for the next Hello
	place string       // where keys went, when that was last heard
	held  *socket.Data // a frame that waits for its Echo, to be written with the guesses in one piece

	mu      sync.Mutex // is held while the screen is written to, and guards the rest
	guesses predict.Predictor
	// unheard says that a frame has been written whose Echo has not come, so no guess may be drawn.
	unheard bool
	outage  *outage // nil while the link is up
}

func newRemote(m *model, conn *socket.Conn) *remote {
	r := &remote{m: m, out: newResender()}
	r.ended, r.end = context.WithCancel(context.Background())
	r.noteWelcome(&conn.Welcome)
	r.out.resume(conn, false)
	return r
}

func (r *remote) noteWelcome(w *socket.Welcome) {
	link := cmp.Or(w.Link, new(socket.Link))
	r.link.ID = link.ID
	if !link.Kept {
		r.link.Dialogs = 0
	}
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
	case *socket.Dialog, *socket.DialogInput:
		r.link.Dialogs++
		r.m.program.Send(message)
	case *socket.Suspend:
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
	conn, err := o.dial(r.ended, func() socket.Hello {
		hello := r.m.resumingHello()
		r.link.Dial++
		hello.Link = new(r.link)
		return hello
	})
	if err != nil {
		return nil, err
	}
	welcome := cmp.Or(conn.Welcome.Link, new(socket.Link))
	r.noteWelcome(&conn.Welcome)
	if !welcome.Kept {
		r.m.program.Send(reconnectedMsg{})
	}
	r.out.resume(conn, r.keysAreStale(broken.Heard, welcome.Place))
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
