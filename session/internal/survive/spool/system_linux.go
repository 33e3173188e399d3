package spool

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/sys/portable"
)

// countInput is the ioctl that says how many bytes can be read.
const countInput = unix.TIOCINQ

// splicePipe returns a pipe, if the system can splice from it. A socket would not join small writes.
func splicePipe(reader *os.File) (in, out *os.File, ok bool) {
	out, in, err := os.Pipe()
	if err != nil {
		return nil, nil, false
	}
	err = pty.WithDescriptor(reader, func(to int) error {
		return pty.WithDescriptor(out, func(from int) error {
			_, _ = unix.FcntlInt(uintptr(from), unix.F_SETPIPE_SZ, capacity) // else it is full sooner
			_, err := unix.Splice(from, nil, to, nil, 1, unix.SPLICE_F_NONBLOCK)
			return err
		})
	})
	// The pipe is empty, so a splice that works says EAGAIN.
	if portable.Forced || !errors.Is(err, unix.EAGAIN) {
		in.Close()
		out.Close()
		return nil, nil, false
	}
	return in, out, true
}

// slackOf makes up for splice, with which each write, however small, takes a page of the reader's pipe.
func slackOf(out int) int {
	size, err := unix.FcntlInt(uintptr(out), unix.F_GETPIPE_SZ, 0)
	if err != nil {
		return 0
	}
	return size / 4
}

// move takes bytes from a pipe and gives them to the other in one step, so that a kill
// neither loses nor repeats any.
func move(from, to, most int, isPipe bool) (int, error) {
	if !isPipe {
		return copyAndDrop(from, to, most)
	}
	for {
		n, err := unix.Splice(from, nil, to, nil, most, unix.SPLICE_F_NONBLOCK)
		if !errors.Is(err, unix.EINTR) {
			return max(int(n), 0), err
		}
	}
}
