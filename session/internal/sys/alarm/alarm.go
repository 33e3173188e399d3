// Package alarm is a timer for what recurs while the server is idle.
//
// The kernel lets Go's poller oversleep by a thousandth, and Go's monitor thread spins through that time:
// some fifty wake-ups for a timer of a minute. A timer of the kernel's own is exact, and Go does not know of it.
package alarm

import "time"

// Alarm calls a function, on another goroutine, at a time that can be changed.
type Alarm struct {
	ring   func()
	kernel *kernelTimer // nil until it is needed, or if there is none to be had
	own    *time.Timer
	at     time.Time
}

// New returns one that is not set.
func New(ring func()) *Alarm { return &Alarm{ring: ring} }

// Set has it ring once at a time, and for the zero time, never.
func (a *Alarm) Set(at time.Time) {
	if at.Equal(a.at) && (at.IsZero() || time.Until(at) > 0) {
		return
	}
	a.at = at
	if a.own != nil {
		a.own.Stop()
	}
	var wait time.Duration
	if !at.IsZero() {
		wait = max(time.Until(at), 1)
	}
	if a.kernel == nil && wait > 0 {
		a.kernel = newKernelTimer(a.ring)
	}
	if a.kernel != nil {
		a.kernel.set(wait)
	} else if wait > 0 {
		a.own = time.AfterFunc(wait, a.ring)
	}
}

// Close lets go of it.
func (a *Alarm) Close() {
	a.Set(time.Time{})
	if a.kernel != nil {
		a.kernel.close()
	}
}
