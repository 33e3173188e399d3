package engine

import (
	"sync"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/sys/account"
)

// Await lets other things run until wake is called, from any goroutine. Anything in the
// model may have changed by then. It fails if the task's client has gone.
func (t *Task) Await(start func(wake func())) error {
	if t.cancelled {
		return ErrCancelled
	}
	t.wait++
	wait := t.wait
	start(sync.OnceFunc(func() {
		t.Model.Post(func() {
			if t.wait == wait {
				t.wait++
				t.step()
			}
		})
	}))
	t.yield(struct{}{})
	if t.cancelled {
		return ErrCancelled
	}
	return nil
}

// AwaitUser is Await for a wait that only keys can end.
func (t *Task) AwaitUser(start func(wake func())) error {
	t.holdKeys(nil)
	return t.Await(start)
}

// GiveWay lets other things run, if the task has kept them waiting for long.
func (t *Task) GiveWay() error {
	const longestTurn = 100 * time.Millisecond
	if time.Since(t.resumed) < longestTurn {
		return nil
	}
	// A pause, however short, gives the poller a turn too.
	return t.Sleep(time.Millisecond)
}

// StillWanted is GiveWay for the long loops of other packages. It reports whether the result is still wanted.
func (t *Task) StillWanted() bool { return t.GiveWay() == nil }

// Sleep waits for a time.
func (t *Task) Sleep(d time.Duration) error {
	var timer mux.Timer
	defer timer.Stop()
	return t.Await(func(wake func()) { t.Model.After(&timer, d, wake) })
}

// Aside does work that may block, such as reading a file, on another goroutine, and waits for
// its result. The work must not touch the model.
func Aside[T any](t *Task, work func() T) (result T, err error) {
	var made T // which the goroutine may still be writing if the wait is cancelled
	err = t.Await(func(wake func()) {
		go func() {
			defer wake()
			made = work()
		}()
	})
	if err != nil {
		return result, err
	}
	return made, nil
}

// FindUser returns nil if there is none of that name. The system may have to ask a directory.
func (t *Task) FindUser(name string) (*account.User, error) {
	return Aside(t, func() *account.User {
		if u, ok := account.Named(name); ok {
			return &u
		}
		return nil
	})
}

// Cancel ends the waits of a client's commands, because nobody is left to hear the result.
// Those of its key and mouse bindings go on.
func (e *Engine) Cancel(c *mux.Client) {
	for t := range e.tasks {
		fromBinding := t.Stroke != nil || t.Mouse != nil
		if t.Origin == c && !t.cancelled && !fromBinding {
			t.cancelled = true
			t.wait++
			t.step()
		}
	}
}

// Cancelled reports whether nobody is left to hear the task's result.
func (t *Task) Cancelled() bool { return t.cancelled }
