package limit

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

func memoryInUse() (mapped, written int) {
	text, _ := os.ReadFile("/proc/self/statm") // without it, nothing is known to be in use
	var other int
	_, _ = fmt.Sscan(string(text), &mapped, &other, &other, &other, &other, &written)
	return mapped * os.Getpagesize(), written * os.Getpagesize()
}

// threadsAreScarce reports whether RLIMIT_NPROC, which on Linux counts threads, is within reach.
func threadsAreScarce() bool {
	const plenty = 16 << 10
	return os.Getuid() != 0 && soft(unix.RLIMIT_NPROC) < plenty
}

var probing sync.Mutex

// CheckProcesses fails unless the user may start so many more processes or threads. Only the
// kernel knows their number, so this tries one fork under a limit that is lower by that much.
func CheckProcesses(room int) error {
	probing.Lock()
	defer probing.Unlock()
	var limit unix.Rlimit
	if !threadsAreScarce() || unix.Getrlimit(unix.RLIMIT_NPROC, &limit) != nil {
		return nil //nolint:nilerr // a limit that cannot be read cannot be checked
	}
	lowered := limit
	lowered.Cur -= min(uint64(room-1), limit.Cur)
	_ = unix.Setrlimit(unix.RLIMIT_NPROC, &lowered) // a soft limit may always move below the hard one
	_, err := syscall.ForkExec("/dev/null/no program", nil, nil)
	_ = unix.Setrlimit(unix.RLIMIT_NPROC, &limit)
	if errors.Is(err, syscall.EAGAIN) {
		return ErrProcesses
	}
	return nil
}
