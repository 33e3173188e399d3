package spool

import (
	"errors"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/portable"
)

const countInput = unix.TIOCINQ

// move takes bytes from one descriptor and gives them to the other in one step, so that a
// kill neither loses nor repeats any.
func move(from, to, most int) (int, error) {
	if portable.Forced {
		return copyAndDrop(from, to, most)
	}
	n, err := unix.Splice(from, nil, to, nil, most, unix.SPLICE_F_NONBLOCK)
	switch {
	case errors.Is(err, unix.EINTR):
		return move(from, to, most)
	case errors.Is(err, unix.EINVAL), errors.Is(err, unix.ENOSYS), errors.Is(err, unix.EPERM):
		return copyAndDrop(from, to, most)
	}
	return max(int(n), 0), err //nolint:unconvert // its type depends on the architecture
}
