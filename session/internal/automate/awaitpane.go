package automate

import (
	"errors"
	"fmt"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
)

// awaitPane waits for check to be done. It is asked whenever something happens to the pane,
// and after the time that it returns, if that is above zero. Past the deadline, the error is errTimeout.
func awaitPane(t *engine.Task, p *mux.Pane, deadline time.Time, check func() (done bool, again time.Duration, err error)) error {
	wake := func() {}
	unwatch := p.Watch(func() { wake() })
	defer unwatch()
	var timer mux.Timer
	defer timer.Stop()
	for {
		done, again, err := check()
		left := time.Until(deadline)
		switch {
		case done || err != nil:
			return err
		case left <= 0:
			return errTimeout
		case again > 0:
			left = min(left, again)
		}
		err = t.Await(func(resume func()) {
			wake = resume
			t.Model.After(&timer, left, resume)
		})
		if err != nil {
			return err
		}
	}
}

// awaitAtMost waits for something that may never happen, which is no error. It also looks each
// time that every has passed, if that is above zero.
func awaitAtMost(t *engine.Task, p *mux.Pane, patience, every time.Duration, happened func() bool) (bool, error) {
	err := awaitPane(t, p, time.Now().Add(patience), func() (bool, time.Duration, error) {
		return happened(), every, errIfEnded(p)
	})
	if errors.Is(err, errTimeout) {
		return false, nil
	}
	return err == nil, err
}

func errIfEnded(p *mux.Pane) error {
	if p.Gone() || p.Dead() {
		return fmt.Errorf("pane %s has closed", p.Ref())
	}
	return nil
}

// outputEnded reports whether a pane's program has ended or lost its terminal, so that no more can come.
func outputEnded(p *mux.Pane) bool { return errIfEnded(p) != nil || p.PID != 0 && p.PTY == nil }
