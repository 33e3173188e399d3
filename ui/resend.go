package ui

import (
	"slices"
	"sync"
	"time"

	"github.com/belay/belay/socket"
)

// maxUnconfirmed is the most bytes that wait for a distant server: the largest paste, and some more.
const maxUnconfirmed = 80 << 20

// resender takes messages to a distant server without ever waiting. It keeps input until the server
// has confirmed it, and after a break sends again what did not arrive.
type resender struct {
	mu      sync.Mutex
	changed sync.Cond
	conn    *socket.Conn // nil during a break
	// confirms is false for a server of a release without links. What was sent to that is taken to have arrived.
	confirms bool

	confirmed int     // the number of the last message before input
	input     []input // in order
	written   int     // how many of those have gone out on conn
	size      int     // of them all
	overflow  bool    // some input was past the limit
	others    []socket.Message
	trips     []time.Duration // the latest that a confirmation took
}

// input is a message that counts towards a socket.Link's Input.
type input struct {
	message *socket.Data // a copy, since the reader uses its buffer again
	size    int
	sent    time.Time
}

func newResender() *resender {
	r := new(resender)
	r.changed.L = &r.mu
	return r
}

// send returns the message's number, or 0 if it is no input or was dropped. Other messages are only for the present connection.
func (r *resender) send(m socket.Message) (number int) {
	const overhead, maxOthers = 128, 4096
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.changed.Broadcast()
	data, isInput := m.(*socket.Data)
	if !isInput {
		if r.conn != nil && len(r.others) < maxOthers {
			r.others = append(r.others, m)
		}
		return 0
	}
	size := overhead + len(data.Bytes)
	if r.size+size > maxUnconfirmed {
		r.overflow = true
		return 0
	}
	r.size += size
	r.input = append(r.input, input{message: &socket.Data{Stream: data.Stream, Bytes: slices.Clone(data.Bytes)}, size: size})
	return r.confirmed + len(r.input)
}

// confirm forgets the input up to a number, and times the link by it.
func (r *resender) confirm(number int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if n := min(number-r.confirmed, r.written); n > 0 {
		r.trips = keepLast(r.trips, time.Since(r.input[n-1].sent), keptTrips)
		r.forget(n)
	}
	if r.overflow && len(r.input) == 0 {
		r.overflow = false
		r.others = append(r.others, &socket.Unsent{})
		r.changed.Broadcast()
	}
}

func (r *resender) forget(n int) {
	for _, in := range r.input[:n] {
		r.size -= in.size
	}
	clear(r.input[:n])
	r.input = r.input[n:]
	r.written -= n
	r.confirmed += n
}

// roundTrip returns 0 until some input has been confirmed.
func (r *resender) roundTrip() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.trips) == 0 {
		return 0
	}
	return slices.Min(r.trips)
}

// pause ends the connection, and returns the number of the last input that may have arrived.
func (r *resender) pause() (sent int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.conn != nil {
		r.conn.Close()
	}
	r.conn = nil
	r.others = nil
	r.changed.Broadcast()
	return r.confirmed + r.written
}

// resume goes on over a new connection. With stale, keys that have not arrived are dropped, and the server is told.
func (r *resender) resume(conn *socket.Conn, stale bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	link := conn.Welcome.Link
	arrived := r.written
	if link != nil {
		arrived = min(max(link.Input-r.confirmed, 0), r.written)
	}
	r.forget(arrived)
	r.written = 0
	r.confirms = link != nil
	r.conn = conn
	// A server that has not kept the client cannot say what became of the keys that were on their way.
	doubtful := link != nil && link.Place == "" && arrived > 0
	if doubtful || stale && len(r.input) > 0 {
		r.input = nil
		r.size = 0
		r.others = append(r.others, &socket.Unsent{})
	}
	go r.write(conn)
}

// write runs for as long as conn is the connection, and takes what it is given.
func (r *resender) write(conn *socket.Conn) {
	for m := r.next(conn); m != nil; m = r.next(conn) {
		if err := conn.Send(m); err != nil {
			return // whoever reads it finds that it has broken
		}
	}
}

// next waits for a message to send. It returns nil once conn is not the connection.
func (r *resender) next(conn *socket.Conn) socket.Message {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.conn == conn && len(r.others) == 0 && r.written == len(r.input) {
		r.changed.Wait()
	}
	switch {
	case r.conn != conn:
		return nil
	case len(r.others) > 0:
		m := r.others[0]
		r.others = r.others[1:]
		return m
	}
	in := &r.input[r.written]
	in.sent = time.Now()
	m := in.message
	r.written++
	if !r.confirms {
		r.forget(1)
	}
	return m
}

// close tells the server that the client is leaving, so that it does not wait for it to come back.
func (r *resender) close() {
	const patience = 200 * time.Millisecond
	r.mu.Lock()
	conn := r.conn
	r.mu.Unlock()
	if conn != nil {
		giveUp := time.AfterFunc(patience, func() { conn.Close() })
		_ = conn.Send(&socket.Exit{}) // or else it waits for reconnect-time
		giveUp.Stop()
	}
	r.pause()
}
