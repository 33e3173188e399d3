// Package limit turns the process's resource limits into what belay may accept. Go's runtime
// ends a process that it cannot get memory or a thread for, so belay has to stop short of that.
package limit

import (
	"fmt"
	"math"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/unix"
)

// arena is the step in which Go takes address space.
const arena = 64 << 20

// The fewest bytes to which a limit can bring MaxPiece, MaxState and MaxHistory down.
const (
	minPiece   = 1 << 20
	minState   = 2 << 20
	minHistory = 32 << 10
)

// softLimit returns a resource's limit, or math.MaxInt if it has none.
func softLimit(resource int) int {
	var limit unix.Rlimit
	err := unix.Getrlimit(resource, &limit)
	if err != nil || limit.Cur >= math.MaxInt {
		return math.MaxInt
	}
	return int(limit.Cur)
}

// spare is how much memory the process could still take when it started, or math.MaxInt without a limit.
var spare = sync.OnceValue(func() int {
	addresses := softLimit(unix.RLIMIT_AS)
	data := softLimit(unix.RLIMIT_DATA)
	if min(addresses, data) == math.MaxInt {
		return math.MaxInt
	}
	mapped, written := memoryInUse()
	return min((addresses-mapped)/arena*arena, data-written)
})

// CheckMemory fails if a server and a keeper could not count on any room to grow.
func CheckMemory() error {
	if spare() < arena {
		mapped, _ := memoryInUse()
		return fmt.Errorf("too little memory is allowed for a server; raise `ulimit -v` past %d, and `ulimit -d` past %d",
			(mapped+2*arena)>>10, 3*arena>>10) // ulimit counts in KiB
	}
	return nil
}

// TuneCollector has Go collect garbage before that could pass a limit on memory.
func TuneCollector() {
	if spare() < math.MaxInt {
		debug.SetMemoryLimit(int64(max(spare()/2, arena/2)))
	}
}

// MaxPiece returns the most bytes of one thing, such as a buffer, whose limit is otherwise most.
// It is held several times over while it is read and recorded.
func MaxPiece(most int) int { return min(most, max(spare()/10, minPiece)) }

// MaxCells returns the most cells of one window, and of all together.
func MaxCells() (one, all int) {
	const cellSize = 16
	if spare() == math.MaxInt {
		return math.MaxInt, math.MaxInt
	}
	return MaxPiece(math.MaxInt) / cellSize, max(spare(), arena) / 3 / cellSize
}

// MaxState returns the most bytes of the model's record: what fits a file with room for changes,
// and what the next server can load.
func MaxState() int { return min(softLimit(unix.RLIMIT_FSIZE)/8*7, max(spare()/8, minState)) }

// MaxFile returns the most bytes of a file, whose limit is otherwise most.
func MaxFile(most int64) int64 {
	if size := softLimit(unix.RLIMIT_FSIZE); size < math.MaxInt {
		return min(most, max(int64(size), 1))
	}
	return most
}

// MaxHistory returns the most bytes of a pane's history, whose limit is otherwise most. Its file
// also holds a fixed part, two screens, and what was dropped since the last of those.
func MaxHistory(most, fixed int) int {
	return min(most, max((softLimit(unix.RLIMIT_FSIZE)-fixed)/3, minHistory))
}

// MaxDescriptors returns how many files the process may have open.
func MaxDescriptors() int { return softLimit(unix.RLIMIT_NOFILE) }
