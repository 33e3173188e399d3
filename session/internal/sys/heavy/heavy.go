// Package heavy runs long computations beside the server's one thread.
package heavy

import (
	"runtime"
	"sync"
)

var turn sync.Mutex

// Do runs work when no other is running, so that their memory does not add up. Meanwhile the process has a
// second thread: with one, each step of every other goroutine would wait out a time slice.
func Do(work func()) {
	turn.Lock()
	defer turn.Unlock()
	before := runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(before + 1)
	defer runtime.GOMAXPROCS(before)
	work()
}
