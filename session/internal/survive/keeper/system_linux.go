package keeper

import (
	"os"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/sys/portable"
)

// awaitOrphan returns when a process that is not a child has ended.
func awaitOrphan(pid int) {
	ended := false
	if !portable.Forced {
		ended = awaitByPidfd(pid)
	}
	if !ended { // before Linux 5.3, or out of descriptors
		pollForEnd(pid)
	}
}

// awaitByPidfd waits in Go's poller, which takes no thread. It returns false if it could not wait.
func awaitByPidfd(pid int) bool {
	fd, err := unix.PidfdOpen(pid, 0)
	if err != nil {
		return false
	}
	_ = unix.SetNonblock(fd, true)
	f := os.NewFile(uintptr(fd), "pidfd")
	defer f.Close()
	raw, _ := f.SyscallConn()
	err = raw.Read(func(fd uintptr) bool {
		n, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		return n > 0
	})
	return err == nil
}
