package automate

import (
	"github.com/belay/belay/session/internal/automate/relay"
	"github.com/belay/belay/socket"
)

// connect starts the flow between the caller and the relay of a command that has no terminal.
func (e *execution) connect(r *recording, pipes *relay.Relay) (disconnect func()) {
	c := e.call
	r.mu.Lock()
	r.relaying = true
	r.mu.Unlock()
	go r.takeFrom(pipes.Output, func() { c.Model.Post(e.pane.WakeWatchers) })
	if !c.ViaClient() {
		pipes.Input.Close()
		return func() {}
	}
	// The client sends no more until a piece is written, so these never overlap.
	write := func(data []byte, more func()) {
		go func() {
			_, _ = pipes.Input.Write(data) // a command need not read it all
			more()
		}()
	}
	c.Origin.Receive(write, func(string) { pipes.Input.Close() })
	c.Origin.Send(&socket.ReadFile{Path: "-"})
	return func() { c.Origin.Receive(nil, nil) }
}

// endRelay leaves the relay to a command that has started, and otherwise ends it.
func (e *execution) endRelay(pipes *relay.Relay) {
	if e.started {
		pipes.Close()
	} else {
		pipes.Abandon()
	}
}

// promptMayBeBuried reports whether an ended relay's last output may have followed the prompt, so that
// only a new prompt can be told for one. A shell that drops its script, as tcsh does at any error, does
// not wait for the relay. It goes by what the watch observed last.
func (e *execution) promptMayBeBuried() bool {
	w := e.watch
	shellIsIdle := w.at.Job == e.at.Shell && !w.input.HalfTyped && w.input.Entered == e.before.Entered+1
	return shellIsIdle && w.input.Line != e.before.Line
}
