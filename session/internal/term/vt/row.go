package vt

import "github.com/belay/belay/session/internal/term/cell"

// Marks are the OSC 133 marks that a row carries.
type Marks uint8

// The marks.
const (
	PromptMark Marks = 1 << iota // a prompt starts here
	OutputMark                   // a command's output starts here
)

// Row is one row of a screen. Cells ends after the last column that was touched,
// so an unused row takes no memory and clearing one takes no time.
type Row struct {
	Cells    []cell.Cell
	Wrapped  bool // the text runs on into the next row
	Marks    Marks
	pictures *strips // nil if it has none
}

// Line is a row with the table that its cells refer to.
type Line struct {
	Row
	Table *cell.Table
}

// At returns the cell in column x.
func (r *Row) At(x int) cell.Cell {
	if x < len(r.Cells) {
		return r.Cells[x]
	}
	return cell.Cell{}
}

// Used returns the columns up to the last one that was written to.
func (r *Row) Used() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1].Char().IsEmpty() {
		n--
	}
	return n
}

// Width returns the columns up to the last one that is not blank.
func (r *Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1].Char().IsBlank() {
		n--
	}
	return n
}

// Extent returns the columns of a row that belong to its logical line: all of a
// wrapped row but for a gap, and what was written of another.
func (r *Row) Extent(cols int) int {
	switch {
	case !r.Wrapped:
		return r.Used()
	case r.At(cols-1).Char() == cell.Gap:
		return cols - 1
	}
	return cols
}

// Text returns the line's text without trailing blanks.
func (l Line) Text() string { return l.Table.Text(l.Cells[:l.Width()]) }

// reserve makes room for n cells, of at most cols.
func (r *Row) reserve(n, cols int) {
	if n > cap(r.Cells) {
		r.Cells = append(make([]cell.Cell, 0, max(n, min(2*n, cols))), r.Cells...)
	}
}

// extend makes the row at least n cells long.
func (r *Row) extend(n, cols int) {
	if old := len(r.Cells); n > old {
		r.reserve(n, cols)
		r.Cells = r.Cells[:n]
		clear(r.Cells[old:])
	}
}

// fill sets columns from up to to.
func (r *Row) fill(from, to int, c cell.Cell, cols int) {
	if from >= to {
		return
	}
	r.overwrite(from, pastEdge(to, cols))
	cell.Split(r.Cells, from)
	cell.Split(r.Cells, to)
	if c == (cell.Cell{}) && to >= len(r.Cells) {
		r.Cells = r.Cells[:min(from, len(r.Cells))]
		return
	}
	r.extend(to, cols)
	cell.Fill(r.Cells[from:to], c)
}

// markTab notes that a tab has passed over columns from up to to, if nothing is written there.
func (r *Row) markTab(from, to, cols int) {
	for _, c := range r.Cells[min(from, len(r.Cells)):min(to, len(r.Cells))] {
		if !c.Char().IsEmpty() {
			return
		}
	}
	r.extend(to, cols)
	cell.MarkTab(r.Cells[from:to])
}

// WidthWithTabs is Width, with a tab at the end.
func (r *Row) WidthWithTabs() int {
	n := len(r.Cells)
	for ; n > 0 && r.Cells[n-1].Char().IsBlank(); n-- {
		if from, to := cell.TabAround(r.Cells, n-1); from < to {
			break
		}
	}
	return n
}

// AppendCopy appends the text of columns from up to to. A tab that starts there is one again.
func (l Line) AppendCopy(b []byte, from, to int) []byte {
	if start, end := cell.TabAround(l.Cells, from); start < from {
		from = end
	}
	for x := from; x < to; x++ {
		if width := cell.TabWidth(l.Cells, x); width > 0 {
			b = append(b, '\t')
			x += width - 1
		} else {
			b = l.Table.AppendText(b, l.At(x).Char())
		}
	}
	return b
}

// reset makes the whole row blank.
func (r *Row) reset(blank cell.Cell, cols int) {
	r.Cells = r.Cells[:0]
	r.Wrapped = false
	r.Marks = 0
	r.pictures = nil
	if blank != (cell.Cell{}) {
		r.fill(0, cols, blank, cols)
	}
}

// shift moves the cells of columns from up to to by n, rightwards if n is positive.
func (r *Row) shift(from, to, n int, blank cell.Cell, cols int) {
	if max(n, -n) >= to-from {
		r.fill(from, to, blank, cols)
		return
	}
	cell.Split(r.Cells, from)
	cell.Split(r.Cells, to)
	r.extend(to, cols)
	if n > 0 {
		cell.Split(r.Cells, to-n)
		copy(r.Cells[from+n:to], r.Cells[from:])
		cell.Fill(r.Cells[from:from+n], blank)
	} else {
		cell.Split(r.Cells, from-n)
		copy(r.Cells[from:], r.Cells[from-n:to])
		cell.Fill(r.Cells[to+n:to], blank)
	}
}

// paste copies n cells of src, starting at column from, to column to.
func (r *Row) paste(to int, src *Row, from, n, cols int) {
	cell.Split(r.Cells, to)
	cell.Split(r.Cells, to+n)
	r.overwrite(to, to+n)
	r.extend(to+n, cols)
	copied := copy(r.Cells[to:to+n], src.Cells[min(from, len(src.Cells)):])
	clear(r.Cells[to+copied : to+n])
	cell.Mend(r.Cells, to)
	cell.Mend(r.Cells, to+n)
}

// crop cuts the row to a narrower screen.
func (r *Row) crop(cols int) {
	if len(r.Cells) > cols {
		r.Cells = r.Cells[:cols]
		cell.Mend(r.Cells, cols)
	}
}
