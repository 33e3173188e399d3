package limit

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// memoryInUse returns the bytes that count against `ulimit -v`, and about those that count against `ulimit -d`.
func memoryInUse() (mapped, written int) {
	text, _ := os.ReadFile("/proc/self/statm") // without it, nothing is known to be in use
	var other int
	_, _ = fmt.Sscan(string(text), &mapped, &other, &other, &other, &other, &written)
	return mapped*os.Getpagesize() - extraArenas(), written * os.Getpagesize()
}

// extraArenas returns the address space that the heap has past one arena. Go starts the heap at a
// random place in its first, so now and then a new process has two, and no less room for that. Were
// they counted, a server could be given lower limits than the one before it.
func extraArenas() int {
	if strconv.IntSize < 64 { // there the heap is reserved in one piece
		return 0
	}
	maps, _ := os.ReadFile("/proc/self/maps") // without it, none is known of
	inHeap := uint64(reflect.ValueOf(maps).Pointer())
	var near uint64
	for line := range strings.Lines(string(maps)) {
		var start, end uint64
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil && start+2*arena > inHeap && end < inHeap+2*arena {
			near += end - start
		}
	}
	return max(int(near)-arena, 0)
}

// threadsAreScarce reports whether RLIMIT_NPROC, which on Linux counts threads, is within reach.
func threadsAreScarce() bool {
	const plenty = 16 << 10
	return os.Getuid() != 0 && softLimit(unix.RLIMIT_NPROC) < plenty
}

// lowering is held while the limit on processes, which all goroutines share, is lowered.
var lowering sync.Mutex

// CheckProcesses fails unless the user may start so many more processes or threads. Only the
// kernel knows their number, so this tries one fork under a limit that is lower by that much.
func CheckProcesses(room int) error {
	if !threadsAreScarce() {
		return nil
	}
	var err error
	WithFewerProcesses(room-1, func() { _, err = syscall.ForkExec("/dev/null/no program", nil, nil) })
	if errors.Is(err, syscall.EAGAIN) {
		return ErrProcesses
	}
	return nil
}

// WithFewerProcesses calls start while a scarce soft limit on processes is lower by so many.
// What it starts keeps that limit.
func WithFewerProcesses(fewer int, start func()) {
	lowering.Lock()
	defer lowering.Unlock()
	var limit unix.Rlimit
	if threadsAreScarce() && unix.Getrlimit(unix.RLIMIT_NPROC, &limit) == nil {
		lowered := limit
		lowered.Cur -= min(uint64(fewer), limit.Cur)
		// A soft limit may always move below the hard one.
		_ = unix.Setrlimit(unix.RLIMIT_NPROC, &lowered)
		defer func() { _ = unix.Setrlimit(unix.RLIMIT_NPROC, &limit) }()
	}
	start()
}
