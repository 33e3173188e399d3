// Package heavy runs long computations beside the server's one thread.
package heavy

import (
	"runtime"
	"sync"
)

// Lane runs one piece of work at a time, so that their memory does not add up.
type Lane struct{ turn sync.Mutex }

// Do waits for its turn, and runs work. Meanwhile the process has one more thread: without, each
// step of every other goroutine would wait out a time slice.
func (l *Lane) Do(work func()) {
	l.turn.Lock()
	defer l.turn.Unlock()
	addThreads(1)
	defer addThreads(-1)
	work()
}

var threads sync.Mutex

func addThreads(n int) {
	threads.Lock()
	defer threads.Unlock()
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + n)
}
