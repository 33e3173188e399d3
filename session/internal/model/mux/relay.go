package mux

import (
	"slices"
	"strings"
	"time"
)

// relay is a client's side of passthrough: what waits for its terminal, and who waits for that to answer.
type relay struct {
	queue   []Passthrough
	size    int     // about how many bytes the queue keeps in memory
	held    []*Pane // not read until the queue is taken
	stall   Timer   // runs while any pane is held
	stalled bool    // stallTime has passed, so pieces are dropped until the queue is taken
	// askers is whose passthrough the terminal has been sent, oldest first. A device query ends
	// each turn, but the last stays, for answers that are slow to come.
	askers []asker
}

// asker is one turn of a pane's passthrough, which the terminal may have answers to.
type asker struct {
	pane               *Pane // nil if another client's terminal answers for this one
	devices, positions int   // how many queries of those two kinds it has open
	sent               time.Time
	ended              bool // the device query that ends its turn has been answered
}

// queuePassthrough adds a piece for the terminal, and holds its pane back if too much waits.
func (c *Client) queuePassthrough(piece Passthrough) {
	const overhead, cellSize = 64, 16 // bytes for each piece, and for each cell of its screen
	r := &c.relay
	if r.stalled {
		return
	}
	r.size += len(piece.Data) + overhead
	if last := len(r.queue) - 1; piece.Screen != nil && (last < 0 || r.queue[last].Screen != piece.Screen) {
		r.size += cellSize * piece.Screen.Cells()
	}
	r.queue = append(r.queue, piece)
	c.Dirty = true
	if r.size < passthroughBacklog || slices.Contains(r.held, piece.Pane) {
		return
	}
	piece.Pane.Terminal.Hold()
	r.held = append(r.held, piece.Pane)
	if !r.stall.Running() {
		c.m.After(&r.stall, stallTime, func() {
			r.releasePanes()
			r.stalled = true
			piece.Pane.tellOfDropped([]*Client{c}, "the terminal stopped reading")
		})
	}
}

func (r *relay) releasePanes() {
	for _, p := range r.held {
		p.Terminal.Release()
	}
	r.held = nil
	r.stall.Stop()
}

// HasPassthrough reports whether any waits for the terminal.
func (c *Client) HasPassthrough() bool { return len(c.relay.queue) > 0 }

// TakePassthrough returns what waits, in turns of one pane each. The caller sends it, with a
// device query after each turn.
func (c *Client) TakePassthrough() (turns [][]Passthrough) {
	r := &c.relay
	r.askers = slices.DeleteFunc(r.askers, func(a asker) bool {
		superseded := a.ended && len(r.queue) > 0
		return superseded || time.Since(a.sent) > answerPatience
	})
	for i, piece := range r.queue {
		if i == 0 || piece.Pane != r.queue[i-1].Pane {
			turns = append(turns, nil)
			r.askers = append(r.askers, c.newAsker(piece.Pane))
		}
		turns[len(turns)-1] = append(turns[len(turns)-1], piece)
		a := &r.askers[len(r.askers)-1]
		a.devices += strings.Count(piece.Data, "\x1b[c") + strings.Count(piece.Data, "\x1b[0c")
		a.positions += strings.Count(piece.Data, "\x1b[6n")
	}
	r.queue = nil
	r.size = 0
	r.stalled = false
	r.releasePanes()
	return turns
}

// newAsker lets only one of a pane's terminals answer it.
func (c *Client) newAsker(p *Pane) asker {
	a := asker{sent: time.Now()}
	clients := p.passthroughClients()
	reachesNone := len(clients) == 0
	writable := slices.DeleteFunc(clients, func(other *Client) bool { return other.ReadOnly })
	if !c.ReadOnly && (reachesNone || lastUsed(writable) == c) {
		a.pane = p
	}
	return a
}

// currentAsker returns whose turn it is for answers, or nil.
func (r *relay) currentAsker() *asker {
	if len(r.askers) == 0 || time.Since(r.askers[0].sent) > answerPatience {
		return nil
	}
	return &r.askers[0]
}

// AwaitsPosition reports whether a sequence is a pane's cursor report, and not the F3 that it may look like.
func (c *Client) AwaitsPosition(seq []byte) bool {
	a := c.relay.currentAsker()
	return a != nil && a.positions > 0 && seq[len(seq)-1] == 'R'
}

// Answered gives the terminal's answer to the pane whose passthrough asked for it, if any did.
func (c *Client) Answered(seq []byte) {
	a := c.relay.currentAsker()
	if a == nil {
		return
	}
	if c.AwaitsPosition(seq) {
		a.positions--
	}
	if a.pane != nil && !a.pane.gone {
		a.pane.Terminal.Reply(seq)
	}
}

// AnsweredDevice is Answered for a device query, which may be the one that ends a turn.
func (c *Client) AnsweredDevice(seq []byte) {
	r := &c.relay
	switch a := r.currentAsker(); {
	case a == nil:
	case a.devices > 0:
		a.devices--
		c.Answered(seq)
	case len(r.askers) > 1:
		r.askers = r.askers[1:]
	default:
		a.ended = true
	}
}
