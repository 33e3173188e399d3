package socket

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"
)

// TCP may take many minutes to notice that a link is gone. So each end of one says Alive now and
// then, and takes a longer silence for a break.
const (
	aliveEvery   = 2 * time.Second
	silenceLimit = 8 * time.Second
)

// sayAlive runs until the connection is closed.
func (c *Conn) sayAlive() {
	for err := error(nil); err == nil; err = c.Send(&Alive{}) {
		time.Sleep(aliveEvery)
	}
}

// Slept reports whether this machine has been asleep since a time that time.Now gave. Its steady
// clock then stands still, while the wall clock goes on.
func Slept(since time.Time) bool {
	const noticeable = 5 * time.Second
	now := time.Now()
	return now.Round(0).Sub(since.Round(0))-now.Sub(since) > noticeable
}

// hostReader is ssh's output. Each of its errors but that of being closed is a *LinkError.
type hostReader struct {
	ssh       *sshProcess
	host      string
	limit     time.Duration // of a silence, or 0 for none
	connected bool          // the bridge has spoken
	heard     time.Time
}

// Read counts a silence in steps, so that the time for which this process was stopped is none.
func (r *hostReader) Read(p []byte) (int, error) {
	const step = time.Second
	began := time.Now()
	for silent := step; ; silent += step {
		_ = r.ssh.output.SetReadDeadline(time.Now().Add(step)) // if it is closed, the read says so
		n, err := r.ssh.output.Read(p)
		switch {
		case n > 0:
			r.heard = time.Now()
			return n, nil
		case errors.Is(err, io.EOF) && !r.connected:
			return 0, r.broken(r.ssh.lastWords("ssh ended before belay started there"))
		case errors.Is(err, io.EOF):
			return 0, r.broken(r.ssh.lastWords("it was closed"))
		case !errors.Is(err, os.ErrDeadlineExceeded):
			return 0, err
		case r.limit > 0 && silent >= r.limit:
			return 0, r.broken(fmt.Sprint("no answer for ", r.limit))
		case r.connected && Slept(began):
			return 0, r.broken("this machine has slept")
		}
	}
}

func (r *hostReader) broken(reason string) error {
	r.ssh.kill()
	err := &LinkError{Host: r.host, Reason: reason}
	if r.connected {
		err.Heard = r.heard
	}
	return err
}

// Accept is the bridge's end of a link: it says Magic, and returns the client's Hello. The bridge
// then sends a Welcome. silent is called, on another goroutine, whenever a Read has waited a further
// period for the client, with how long that has been; and with the longest time if it cannot be written to.
func Accept(in io.Reader, out io.WriteCloser, silent func(time.Duration)) (*Conn, Hello, error) {
	conn := &Conn{conn: out, packer: new(packer), reader: NewReader(clientReader{in, silent})}
	if _, err := io.WriteString(out, Magic); err != nil {
		return nil, Hello{}, err
	}
	go func() {
		conn.sayAlive()
		time.Sleep(aliveEvery) // for the client's last message
		silent(math.MaxInt64)
	}()
	m, err := conn.Read()
	if hello, ok := m.(*Hello); ok {
		return conn, *hello, nil
	}
	return nil, Hello{}, errors.Join(err, ErrForeign)
}

// clientReader is a bridge's input, which may have no deadlines.
type clientReader struct {
	in     io.Reader
	silent func(time.Duration)
}

func (r clientReader) Read(p []byte) (int, error) {
	done := make(chan struct{})
	defer close(done)
	timer := time.AfterFunc(silenceLimit, func() {
		for waited := silenceLimit; ; waited += silenceLimit {
			r.silent(waited)
			select {
			case <-done:
				return
			case <-time.After(silenceLimit):
			}
		}
	})
	defer timer.Stop()
	return r.in.Read(p)
}
