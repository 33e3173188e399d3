package session

import (
	"os"

	"golang.org/x/sys/unix"
)

// watchPaths calls changed when one of the files may have been removed, until the
// result is closed. It is nil if the kernel has no watch to spare.
func watchPaths(changed func(), paths ...string) *os.File {
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return nil
	}
	for _, path := range paths {
		// Removing a socket that is in use only lowers its count of links.
		_, _ = unix.InotifyAddWatch(fd, path, unix.IN_ATTRIB|unix.IN_DELETE_SELF|unix.IN_MOVE_SELF|unix.IN_DONT_FOLLOW)
	}
	f := os.NewFile(uintptr(fd), "inotify")
	go func() {
		events := make([]byte, 512) // which they are does not matter
		for {
			if _, err := f.Read(events); err != nil {
				return
			}
			changed()
		}
	}()
	return f
}
