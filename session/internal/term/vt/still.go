package vt

import (
	"slices"
)

// A still is a Terminal that holds the screen of one moment, to be drawn and nothing else. It
// shares its table with the live one, so the same lock must guard both.

// stills are those that a terminal keeps.
type stills struct {
	// finished is the screen when the present synchronized update began. Its rows are used again.
	finished *Terminal
	updates  int // see Updates
	// passed is the screen at the last passthrough. Events refer to it, so it never changes.
	passed *Terminal
}

// copyInto makes a still of the screen, in the memory of an earlier one, which may be nil.
func (t *Terminal) copyInto(still *Terminal) *Terminal {
	if still == nil {
		still = &Terminal{screen: make([]Row, t.Rows)}
	}
	still.state = t.state
	still.Parser = parser{}
	still.table = t.table
	still.gallery.Pictures = t.Pictures()
	for y, row := range t.screen {
		row.Cells = append(still.screen[y].Cells[:0], row.Cells...)
		still.screen[y] = row
	}
	return still
}

// beginUpdate keeps the screen as it is, to be drawn until a synchronized update ends.
func (t *Terminal) beginUpdate() {
	t.stills.finished = t.copyInto(t.stills.finished)
	t.stills.updates++
}

// Updates counts the synchronized updates that have begun.
func (t *Terminal) Updates() int { return t.stills.updates }

// Finished returns the screen to draw: in the middle of a synchronized update, a still from before it.
func (t *Terminal) Finished() *Terminal {
	if t.Has(Synchronized) && t.stills.finished != nil {
		return t.stills.finished
	}
	return t
}

// passThrough queues text for the outer terminal. Passthroughs share a still while the screen does not change.
func (t *Terminal) passThrough(data string) {
	e := Event{Kind: Passthrough, Text: data, At: Position{Row: t.Cur.Y, Column: t.Cur.X}}
	if t.Config.Passthrough {
		same := func(a, b Row) bool {
			return a.Wrapped == b.Wrapped && a.pictures == b.pictures && slices.Equal(a.Cells, b.Cells)
		}
		if last := t.stills.passed; last == nil || last.table != t.table || !slices.EqualFunc(last.screen, t.screen, same) {
			t.stills.passed = t.copyInto(nil)
		}
		e.Screen = t.stills.passed
	}
	t.addEvent(e)
}

// Cells returns how many cells the screen has in memory.
func (t *Terminal) Cells() (n int) {
	for _, row := range t.screen {
		n += len(row.Cells)
	}
	return n
}
