package draw

import "github.com/belay/belay/session/internal/term/cell"

// A terminal takes two rows for one line, in a selection or a URL, only if it has itself wrapped
// from the one into the other. Some keep that with the first row and some with the second, until
// that is erased whole.

// unknownCell differs from every cell of a frame.
var unknownCell = cell.Style{}.Set(cell.Unseen | cell.Reverse).With(cell.Tail)

// plain reports whether a character is written as nothing but its text.
func (w *writer) plain(ch cell.Char) bool {
	return ch < 0x80 || ch.IsEmpty() || w.UTF8 && !widthDisputed(ch)
}

// canWrap reports whether writing the end of a row is sure to leave the terminal about to wrap.
func (w *writer) canWrap(y int) bool {
	row := w.frame.Row(y)
	last := row[len(row)-1].Char()
	if last == cell.Tail {
		last = row[len(row)-2].Char()
	}
	return !w.Basic && y < w.frame.Rows-1 && len(row) > 2 && w.plain(last)
}

// writeRows writes those from top up to bottom, and the seams that they have with their neighbours.
func (w *writer) writeRows(last *Frame, top, bottom int) {
	next := w.frame
	for y := bottom - 1; y >= top; y-- {
		if last.Wrapped[y] && !next.Wrapped[y] {
			w.eraseRow(last, y+1)
			w.eraseRow(last, y)
		}
	}
	differs := func(y int) bool { return !cell.Equal(last.Row(y), next.Row(y)) }
	for y := max(top-1, 0); y < min(bottom+2, next.Rows); y++ {
		// Terminals differ in which changes part a line, so it is joined again after any.
		wraps := y <= bottom && next.Wrapped[y] && (!last.Wrapped[y] || differs(y) || differs(y+1))
		w.writeRow(y, last.Row(y), wraps)
	}
}

// eraseRow makes the terminal forget that the row wraps, or is wrapped into. It may do either.
func (w *writer) eraseRow(last *Frame, y int) {
	if y >= last.Rows {
		return
	}
	w.move(0, y)
	w.out = append(w.out, "\x1b[2K"...)
	clear(last.Row(y))
	w.wroteOver(y, 0, last.Cols)
	for _, seam := range [...]int{max(y-1, 0), y} {
		last.Wrapped[seam] = last.Wrapped[seam] && !w.frame.Wrapped[seam]
	}
}

// wrapInto writes the first character of a row, if the one above is to wrap into it. It returns
// the column from which the row is still to be written.
func (w *writer) wrapInto(y int, had []cell.Cell) (x int) {
	if !w.wrapping {
		return 0
	}
	w.wrapping = false
	w.x, w.y = 0, y
	want := w.frame.Row(y)
	w.setStyle(want[0].Style())
	if had[1].Char() == cell.Tail || had[2].Char() == cell.Tail {
		had[1] = unknownCell
		had[2] = unknownCell // half of a wide character may be left
	}
	if !w.plain(want[0].Char()) {
		w.writeChar(' ')
		had[0] = unknownCell
		return 0
	}
	w.writeChar(want[0].Char())
	width := want[0].Char().Width()
	w.wroteOver(y, 0, width)
	copy(had, want[:width])
	return width
}
