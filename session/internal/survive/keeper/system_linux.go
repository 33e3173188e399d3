package keeper

import (
	"os"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/sys/portable"
)

// awaitOrphan returns when a process that is not a child has ended.
func awaitOrphan(pid int) {
	if portable.Forced || !awaitByPidfd(pid) { // before Linux 5.3, or out of descriptors
		pollForEnd(pid)
	}
}

func awaitByPidfd(pid int) bool {
	fd, err := unix.PidfdOpen(pid, 0)
	if err != nil {
		return false
	}
	_ = unix.SetNonblock(fd, true)
	f := os.NewFile(uintptr(fd), "pidfd")
	defer f.Close()
	raw, _ := f.SyscallConn()
	return raw.Read(func(fd uintptr) bool {
		n, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		return n > 0
	}) == nil
}
