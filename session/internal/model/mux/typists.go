package mux

// Turn is a place in the queue of those who wait to type into a pane, so that their lines do not mix.
type Turn struct{ pane *Pane }

// JoinTypists takes the last place in the queue. The caller leaves it when it has no more to type.
func (p *Pane) JoinTypists() *Turn {
	turn := &Turn{pane: p}
	p.typists = append(p.typists, turn)
	return turn
}

// HasCome reports whether nobody is ahead.
func (t *Turn) HasCome() bool { return t.pane.typists[0] == t }

// Leave gives the place up.
func (t *Turn) Leave() {
	t.pane.typists = without(t.pane.typists, t)
	t.pane.WakeWatchers()
}
