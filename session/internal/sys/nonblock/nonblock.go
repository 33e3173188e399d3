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

// Reader reads a connection by Read.
type Reader struct{ syscall.RawConn }

func (r Reader) Read(p []byte) (n int, err error) {
	if closed := r.RawConn.Read(func(fd uintptr) bool {
		n, err = Read(fd, p)
		return !errors.Is(err, syscall.EAGAIN)
	}); closed != nil {
		return 0, closed
	}
	if n == 0 && err == nil {
		return 0, io.EOF
	}
	return n, err
}

var bell = sync.OnceValue(func() (ends [2]syscall.RawConn) {
	if r, w, err := os.Pipe(); err == nil {
		ends[0], _ = r.SyscallConn()
		ends[1], _ = w.SyscallConn()
	}
	return ends
})

// Prepare takes the descriptors that Yield needs, while there are some.
func Prepare() { bell() }

// Yield lets every goroutine run whose descriptor has become ready. runtime.Gosched does
// not: Go asks the poller only when nothing else can run, or after 10 ms. So this waits in
// the poller, for a byte that it has just written.
func Yield() {
	ends := bell()
	rung := false
	if ends[0] == nil {
		runtime.Gosched()
		return
	}
	_ = ends[0].Read(func(fd uintptr) bool {
		var one [1]byte
		if rung {
			_, _ = Read(fd, one[:])
			return true
		}
		rung = true
		_ = ends[1].Control(func(fd uintptr) { _, _ = Write(fd, one[:]) })
		return false
	})
}
