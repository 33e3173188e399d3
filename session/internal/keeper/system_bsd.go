//go:build darwin || freebsd

package keeper

import (
	"errors"
	"time"

	"golang.org/x/sys/unix"
)

func runningBinary(path string) string { return path }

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
	for !errors.Is(unix.Kill(pid, 0), unix.ESRCH) {
		time.Sleep(time.Second)
	}
}
