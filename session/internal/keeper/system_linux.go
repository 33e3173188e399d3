package keeper

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// runningBinary names this process's binary even after its path was given to another.
func runningBinary(string) string { return "/proc/self/exe" }

// awaitOrphan returns when a process that is not a child has ended.
func awaitOrphan(pid int) {
	if fd, err := unix.PidfdOpen(pid, 0); err == nil {
		_ = unix.SetNonblock(fd, true)
		f := os.NewFile(uintptr(fd), "pidfd")
		defer f.Close()
		raw, _ := f.SyscallConn()
		if raw.Read(func(fd uintptr) bool {
			n, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
			return n > 0
		}) == nil {
			return
		}
	}
	// Before Linux 5.3, or out of descriptors.
	for !errors.Is(unix.Kill(pid, 0), unix.ESRCH) {
		time.Sleep(time.Second)
	}
}
