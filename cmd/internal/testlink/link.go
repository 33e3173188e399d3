// Package testlink plays the network and the far machine for tests and benchmarks: a real sshd
// with throw-away keys, behind a relay on loopback that delays, throttles, freezes and cuts.
package testlink

import (
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// Link is the state of the network, which all connections through it share.
type Link struct {
	// Received counts the bytes that have come from the far machine.
	Received atomic.Int64

	mu        sync.Mutex
	roundTrip time.Duration
	rate      int // in bytes a second, each way; zero for no limit
	down      bool
	flows     []*flow
}

// flow is one connection.
type flow struct {
	near, far io.ReadWriteCloser
	frozen    atomic.Bool
}

// packet is data on its way. One without any is the end of the stream.
type packet struct {
	data []byte
	due  time.Time
}

// Shape sets the round trip, and the bytes a second or else zero.
func (l *Link) Shape(roundTrip time.Duration, rate int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.roundTrip = roundTrip
	l.rate = rate
}

// SetDown has new connections closed at once, or taken again.
func (l *Link) SetDown(down bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.down = down
}

// Freeze has the present connections carry nothing more, and neither end be told.
func (l *Link) Freeze() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range l.flows {
		f.frozen.Store(true)
	}
}

// Cut closes the present connections. What is on its way is lost.
func (l *Link) Cut() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range l.flows {
		f.near.Close()
		f.far.Close()
	}
	l.flows = nil
}

// CutNear is Cut for the clients' ends. The far machine is not told.
func (l *Link) CutNear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range l.flows {
		f.frozen.Store(true)
		f.near.Close()
	}
}

// Join carries what each end reads to the other, in packets, or closes both if the link is down.
func (l *Link) Join(near, far io.ReadWriteCloser) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.down {
		near.Close()
		far.Close()
		return
	}
	f := &flow{near: near, far: far}
	l.flows = append(l.flows, f)
	go l.carry(f, near, far, new(atomic.Int64))
	go l.carry(f, far, near, &l.Received)
}

// carry queues up to 1.5 MB, which is about what the buffers of TCP and ssh hold between them.
func (l *Link) carry(f *flow, from io.Reader, to io.WriteCloser, count *atomic.Int64) {
	const packetSize, queueLength = 1500, 1000
	queue := make(chan packet, queueLength)
	defer close(queue)
	go func() {
		for p := range queue {
			time.Sleep(time.Until(p.due))
			switch {
			case f.frozen.Load():
			case len(p.data) == 0:
				to.Close()
			default:
				count.Add(int64(len(p.data)))
				_, _ = to.Write(p.data) // if that end has gone, its own reader says so
			}
		}
	}()
	var busyUntil time.Time
	for ended := false; !ended; {
		data := make([]byte, packetSize)
		n, _ := from.Read(data) // any error is the end
		ended = n == 0
		roundTrip, sending := l.timeFor(n)
		busyUntil = time.Now().Add(max(time.Until(busyUntil), 0) + sending)
		queue <- packet{data[:n], busyUntil.Add(roundTrip / 2)}
	}
}

func (l *Link) timeFor(size int) (roundTrip, sending time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.rate > 0 {
		sending = time.Duration(size) * time.Second / time.Duration(l.rate)
	}
	return l.roundTrip, sending
}
