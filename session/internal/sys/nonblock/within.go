package nonblock

import "time"

// Within runs work on a goroutine of its own, and gives up waiting for it after a time. It is for
// system calls that nothing can interrupt. work may then still be running, so it must share nothing.
func Within[T any](patience time.Duration, work func() T) (result T, finished bool) {
	done := make(chan T, 1)
	go func() { done <- work() }()
	timer := time.NewTimer(patience)
	defer timer.Stop()
	select {
	case result = <-done:
		return result, true
	case <-timer.C:
		return result, false
	}
}
