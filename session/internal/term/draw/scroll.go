package draw

import (
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// hashRow returns 0 for a row of empty cells without style.
func hashRow(row []cell.Cell) (h uint64) {
	for _, c := range row {
		h = c.Hash(h)
	}
	return h
}

// scroll has the terminal move rows that it already shows, if that spares redrawing some.
func (w *writer) scroll(last *Frame, top, bottom int) {
	n := bottom - top
	hashes := make([]uint64, 2*n)
	had, want := hashes[:n], hashes[n:]
	for y := range n {
		had[y], want[y] = hashRow(last.Row(top+y)), hashRow(w.frame.Row(top+y))
	}
	// gain counts the rows that would be right after a move up by shift, or down if that is negative.
	gain := func(shift int) (rows int) {
		for y := max(-shift, 0); y < min(n, n-shift); y++ {
			if want[y] == had[y+shift] && want[y] != 0 { // a blank row costs nothing to draw
				rows++
			}
		}
		return rows
	}
	best := 0
	most := gain(0) + 1 // to spare one row is not worth a scroll
	for shift := 1 - n; shift < n; shift++ {
		if rows := gain(shift); rows > most {
			best = shift
			most = rows
		}
	}
	if best != 0 {
		w.scrollRegion(last, top, bottom, best)
	}
}

// scrollRegion moves rows top up to bottom by shift, upwards if that is positive, on the terminal and in last.
func (w *writer) scrollRegion(last *Frame, top, bottom, shift int) {
	w.csi2(top+1, bottom, 'r')
	region := last.Cells[top*last.Cols : bottom*last.Cols]
	size := max(shift, -shift) * last.Cols
	wrapped := last.Wrapped[top:bottom]
	if shift > 0 {
		w.csi2(bottom, 1, 'H')
		w.out = append(w.out, strings.Repeat("\n", shift)...)
		copy(region, region[size:])
		clear(region[len(region)-size:])
		copy(wrapped, wrapped[shift:])
		clear(wrapped[len(wrapped)-shift:])
	} else {
		w.csi2(top+1, 1, 'H')
		w.out = append(w.out, strings.Repeat("\x1bM", -shift)...)
		copy(region[size:], region)
		clear(region[:size])
		copy(wrapped[-shift:], wrapped)
		clear(wrapped[:-shift])
	}
	// Terminals differ in whether lines stay joined across the region's edges, and as they move down.
	for y := max(top-1, 0); y < bottom; y++ {
		if shift < 0 || y < top || y == bottom-1 {
			last.Wrapped[y] = last.Wrapped[y] && !w.frame.Wrapped[y]
		}
	}
	w.out = append(w.out, "\x1b[r"...)
	w.x = unknownColumn
	w.y = unknownRow
}
