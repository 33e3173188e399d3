package job

import (
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"sync"
	"syscall"
)

// children are the processes that Reap waits for, each with where its status goes.
var children struct {
	sync.Mutex
	waiting map[int]chan Result
}

// startCollector starts the goroutine that answers SIGCHLD, once, and returns its channel.
var startCollector = sync.OnceValue(func() chan os.Signal {
	children.waiting = map[int]chan Result{}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGCHLD)
	go func() {
		for range signals {
			children.Lock()
			for pid := range children.waiting {
				collect(pid)
			}
			children.Unlock()
		}
	}()
	return signals
})

// collect hands on a child's status, if it has ended or cannot be waited for. The caller holds children's lock.
func collect(pid int) {
	var status Result
	got, err := syscall.Wait4(pid, &status, syscall.WNOHANG, nil)
	for errors.Is(err, syscall.EINTR) {
		got, err = syscall.Wait4(pid, &status, syscall.WNOHANG, nil)
	}
	if got != 0 {
		children.waiting[pid] <- status
		delete(children.waiting, pid)
	}
}

// ReapPID waits for a child without holding a thread meanwhile, which counts against `ulimit -u`.
func ReapPID(pid int) Result {
	startCollector()
	ended := make(chan Result, 1)
	children.Lock()
	children.waiting[pid] = ended
	collect(pid)
	children.Unlock()
	return <-ended
}

// Reap is the same for cmd.Wait.
func Reap(cmd *exec.Cmd) Result {
	status := ReapPID(cmd.Process.Pid)
	_ = cmd.Wait() // it finds no child, and waits for the copying of the output
	return status
}
