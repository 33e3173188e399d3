// Package outbox writes to a descriptor without ever making the caller wait.
package outbox

import (
	"errors"
	"sync"
	"syscall"

	"github.com/belay/belay/session/internal/sys/nonblock"
)

// Outbox writes at once what a non-blocking descriptor takes, and queues the rest
// for a goroutine that lives only while there is a queue. Its owner bounds the queue
// by looking at Len. It is safe for concurrent use.
type Outbox struct {
	conn syscall.RawConn

	mu sync.Mutex
	// queue is what waits. drain writes its first chunk without the lock, so Send never adds to that one.
	queue   [][]byte
	size    int  // bytes in queue; drain runs while there are any
	broken  bool // a write has failed
	waiters []waiter
}

// waiter is a call of WhenBelow that is not due yet.
type waiter struct {
	level int
	wake  func()
}

// New returns an Outbox for a file or connection that Go's poller watches.
func New(to syscall.Conn) *Outbox {
	conn, err := to.SyscallConn()
	return &Outbox{conn: conn, broken: err != nil}
}

// chunkSize is how far small writes are joined in the queue.
const chunkSize = 64 << 10

// Send writes p, or a copy of it later. Once a write has failed, it drops everything.
func (o *Outbox) Send(p []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.broken || len(p) == 0 {
		return
	}
	if o.size == 0 {
		var n int
		var err error
		closed := o.conn.Control(func(fd uintptr) { n, err = nonblock.Write(fd, p) })
		o.broken = closed != nil || err != nil && !errors.Is(err, syscall.EAGAIN)
		p = p[n:]
		if o.broken || len(p) == 0 {
			return
		}
		go o.drain()
	}
	o.size += len(p)
	if last := len(o.queue) - 1; last > 0 && len(o.queue[last])+len(p) <= chunkSize {
		o.queue[last] = append(o.queue[last], p...)
	} else {
		o.queue = append(o.queue, append([]byte(nil), p...))
	}
}

// drain writes the queue until it is empty, or a write fails.
func (o *Outbox) drain() {
	for more := true; more; {
		o.mu.Lock()
		p := o.queue[0]
		o.mu.Unlock()

		var n int
		var err error
		closed := o.conn.Write(func(fd uintptr) bool {
			n, err = nonblock.Write(fd, p)
			return !errors.Is(err, syscall.EAGAIN)
		})

		o.mu.Lock()
		o.size -= n
		o.queue[0] = p[n:]
		if n == len(p) {
			o.queue[0] = nil // lets the chunk be collected
			o.queue = o.queue[1:]
		}
		if closed != nil || err != nil {
			o.broken = true
			o.queue = nil
			o.size = 0
		}
		more = o.size > 0
		due := o.takeDue()
		o.mu.Unlock()
		for _, wake := range due {
			wake()
		}
	}
}

// takeDue removes the waiters whose level has been reached. The caller holds mu, and wakes them without it.
func (o *Outbox) takeDue() (due []func()) {
	waiting := o.waiters[:0]
	for _, w := range o.waiters {
		if o.size <= w.level {
			due = append(due, w.wake)
		} else {
			waiting = append(waiting, w)
		}
	}
	o.waiters = waiting
	return due
}

// Len returns the bytes that wait.
func (o *Outbox) Len() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.size
}

// WhenBelow calls wake, now or from another goroutine, once at most level bytes wait.
func (o *Outbox) WhenBelow(level int, wake func()) {
	o.mu.Lock()
	due := o.size <= level
	if !due {
		o.waiters = append(o.waiters, waiter{level, wake})
	}
	o.mu.Unlock()
	if due {
		wake()
	}
}
