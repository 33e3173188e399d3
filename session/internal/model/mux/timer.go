package mux

import "time"

// Timer is a function that the model's goroutine runs later. The zero Timer is stopped.
type Timer struct {
	timer *time.Timer
}

// After replaces what the timer was to do.
func (m *Model) After(t *Timer, d time.Duration, do func()) {
	t.Stop()
	var timer *time.Timer
	timer = time.AfterFunc(d, func() {
		m.Post(func() {
			if t.timer == timer { // else it was stopped or replaced while this was queued
				t.timer = nil
				do()
			}
		})
	})
	t.timer = timer
}

// Stop cancels the timer.
func (t *Timer) Stop() {
	if t.timer != nil {
		t.timer.Stop()
		t.timer = nil
	}
}

// Running reports whether the timer has yet to fire.
func (t *Timer) Running() bool { return t.timer != nil }
