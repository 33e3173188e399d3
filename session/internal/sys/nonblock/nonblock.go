// Package nonblock is the server's hot path to the kernel, for descriptors that never block.
//
// The server runs on one thread. A second one, idle in the poller, would be woken for every
// few kilobytes that a pane prints, which makes a flood take half as long again.
package nonblock

import (
	"errors"
	"io"
	"os"
	"runtime"
	"sync"
	"syscall"
)

// Reader reads a connection with this package's Read, and waits in the poller while it has nothing.
type Reader struct{ syscall.RawConn }

func (r Reader) Read(p []byte) (n int, err error) {
	closed := r.RawConn.Read(func(fd uintptr) bool {
		n, err = Read(fd, p)
		return !errors.Is(err, syscall.EAGAIN)
	})
	if closed != nil {
		return 0, closed
	}
	if n == 0 && err == nil {
		return 0, io.EOF
	}
	return n, err
}

// pipeEnds are both nil if the pipe could not be made.
type pipeEnds struct{ read, write syscall.RawConn }

// yieldPipe returns the pipe through which Yield wakes itself.
var yieldPipe = sync.OnceValue(func() (ends pipeEnds) {
	if r, w, err := os.Pipe(); err == nil {
		ends.read, _ = r.SyscallConn()
		ends.write, _ = w.SyscallConn()
	}
	return ends
})

// Prepare takes the descriptors that Yield needs, while there are some.
func Prepare() { yieldPipe() }

// Yield lets every goroutine run whose descriptor has become ready. runtime.Gosched does
// not: Go asks the poller only when nothing else can run, or after 10 ms. So this waits in
// the poller, for a byte that it has just written.
func Yield() {
	ends := yieldPipe()
	written := false
	if ends.read == nil {
		runtime.Gosched()
		return
	}
	_ = ends.read.Read(func(fd uintptr) bool {
		var one [1]byte
		if written {
			_, _ = Read(fd, one[:])
			return true
		}
		written = true
		_ = ends.write.Control(func(fd uintptr) { _, _ = Write(fd, one[:]) })
		return false
	})
}
