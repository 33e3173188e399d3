package vt

import (
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
)

// The table is rebuilt from the live cells once it has doubled. Past maxTable, new
// links and clusters are refused until old ones leave the screen.
const (
	minTableLimit = 256 << 10
	maxTable      = 8 << 20
	// refusalsPerRebuild is how often a full table is rebuilt all the same.
	refusalsPerRebuild = 4096
)

// makeTableRoom rebuilds the table if that is due, and reports whether it has room.
// It may change every Char and Link in the terminal.
func (t *Terminal) makeTableRoom() bool {
	if t.table.Size() < t.tableLimit && t.table.Links() < t.linkLimit {
		return true
	}
	if t.table.Size() >= maxTable {
		// A rebuild found nothing to free. Put the next one off, so that each
		// refusal stays cheap.
		t.tableLimit++
		if t.tableLimit%refusalsPerRebuild != 0 {
			return false
		}
	}
	fresh := new(cell.Table)
	for _, rows := range [][]Row{t.screen, t.other, t.below} {
		for _, row := range rows {
			fresh.Adopt(row.Cells, t.table)
		}
	}
	for _, c := range t.cursors() {
		c.pen = c.pen.WithLink(fresh.Link(t.table.Target(c.pen.Link())))
	}
	t.table = fresh
	t.joins = nil
	t.linkLimit = cell.MaxLinks
	if fresh.Links() > cell.MaxLinks*7/8 {
		t.linkLimit++ // the screen itself has nearly all, so only its size sets off the next
	}
	t.tableLimit = min(max(2*fresh.Size(), minTableLimit), maxTable/2)
	if fresh.Size() >= t.tableLimit && fresh.Size() < maxTable {
		t.tableLimit = maxTable
	}
	return fresh.Size() < maxTable
}

// ForgetWidths is for a change of cell.Widths.
func (t *Terminal) ForgetWidths() { t.joins = nil }

// ClearLinks takes the links off the text of both screens.
func (t *Terminal) ClearLinks() {
	for _, row := range slices.Concat(t.screen, t.other, t.below) {
		for x, c := range row.Cells {
			row.Cells[x] = c.Style().WithLink(0).With(c.Char())
		}
	}
}
