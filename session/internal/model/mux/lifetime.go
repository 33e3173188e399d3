package mux

// Lifetime is how long the result of a format holds, while the model tells of no change.
type Lifetime uint8

// The lifetimes, longest first.
const (
	UntilChanged Lifetime = iota
	ThisMinute            // it has the time, without seconds
	Momentary             // it has seconds, a job's output, or something that nothing watches
	OneFrame              // it is animated
)

// NoteLifetime is for whatever a format has just read.
func (m *Model) NoteLifetime(l Lifetime) { m.shortestLifetime = max(m.shortestLifetime, l) }

// LifetimeOf returns the shortest of the formats that work expands.
func (m *Model) LifetimeOf(work func()) Lifetime {
	m.shortestLifetime = UntilChanged
	work()
	return m.shortestLifetime
}
