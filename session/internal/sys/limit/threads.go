package limit

import (
	"errors"
	"runtime"
	"sync"
)

// ErrProcesses says that the user has nearly as many processes and threads as is allowed.
var ErrProcesses = errors.New("too many processes; raise `ulimit -u` or end some")

const (
	// ForJob is the room that a new pane or shell command must leave: enough for a client,
	// and for a server after a crash.
	ForJob = 20
	// ForRescue is the room that the jobs in panes cannot take, however many they are. Go
	// ends a client that cannot get its first threads before any code of belay's runs.
	ForRescue = 16
	// ForServer is the room that a keeper and a server take, with that.
	ForServer = 2*(reservedThreads+4) + ForJob
	// reservedThreads is how many ReserveThreads keeps ready.
	reservedThreads = 6
)

// ReserveThreads starts the threads that this process may come to need, while that is
// possible. Go keeps an idle thread for good.
func ReserveThreads() error {
	if !threadsAreScarce() {
		return nil
	}
	if err := CheckProcesses(reservedThreads + 2); err != nil {
		return err
	}
	var started, ended sync.WaitGroup
	started.Add(reservedThreads)
	for range reservedThreads {
		ended.Go(func() {
			// Each holds a thread until all have one, so they are that many different threads.
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			started.Done()
			started.Wait()
		})
	}
	ended.Wait()
	return nil
}
