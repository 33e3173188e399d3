//go:build darwin || freebsd

package keeper

import (
	"errors"

	"golang.org/x/sys/unix"
)

// awaitOrphan returns when a process that is not a child has ended.
func awaitOrphan(pid int) {
	if queue, err := unix.Kqueue(); err == nil {
		defer unix.Close(queue)
		events := []unix.Kevent_t{{Fflags: unix.NOTE_EXIT}}
		unix.SetKevent(&events[0], pid, unix.EVFILT_PROC, unix.EV_ADD|unix.EV_ONESHOT)
		for err = unix.EINTR; errors.Is(err, unix.EINTR); {
			_, err = unix.Kevent(queue, events, make([]unix.Kevent_t, 1), nil)
		}
		if err == nil {
			return
		}
	}
	pollForEnd(pid)
}
