//go:build darwin || freebsd

package session

import (
	"errors"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// watchPaths calls changed when one of the files may have been removed, until the
// result is closed. A socket cannot be opened, so it is their folders that are watched.
func watchPaths(changed func(), paths ...string) *os.File {
	stopped, stop, err := os.Pipe()
	if err != nil {
		return nil
	}
	go func() {
		defer stopped.Close()
		queue, err := unix.Kqueue()
		if err != nil {
			return
		}
		defer unix.Close(queue)
		watch := make([]unix.Kevent_t, 1)
		unix.SetKevent(&watch[0], int(stopped.Fd()), unix.EVFILT_READ, unix.EV_ADD)
		for _, path := range paths {
			if dir, err := os.Open(filepath.Dir(path)); err == nil {
				defer dir.Close()
				event := unix.Kevent_t{Fflags: unix.NOTE_WRITE | unix.NOTE_DELETE | unix.NOTE_RENAME}
				unix.SetKevent(&event, int(dir.Fd()), unix.EVFILT_VNODE, unix.EV_ADD|unix.EV_CLEAR)
				watch = append(watch, event)
			}
		}
		got := make([]unix.Kevent_t, 1)
		for {
			_, err := unix.Kevent(queue, watch, got, nil)
			failed := err != nil && !errors.Is(err, unix.EINTR)
			closed := got[0].Filter == unix.EVFILT_READ
			if failed || closed {
				return
			}
			watch = nil // the queue has them now
			for _, path := range paths {
				if _, err := os.Lstat(path); err != nil {
					changed()
				}
			}
		}
	}()
	return stop
}
