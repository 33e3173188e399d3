package vt

import (
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
)

// MaxSize is the most columns, and the most rows, of a terminal.
const MaxSize = 10000

// wrapLine appends the rows that a logical line takes. Empty cells after its text
// never start a row. A wide character in a single column keeps its tail, for the
// caller to crop.
func wrapLine(rows []Row, cells []cell.Cell, cols int) []Row {
	for used := (&Row{Cells: cells}).Used(); used > cols; {
		n := cols
		if cells[n].Char() == cell.Tail {
			n--
			if n == 0 {
				n = 2
			}
		}
		if n == used {
			return append(rows, Row{Cells: cells[:n:n]})
		}
		row := Row{Cells: cells[:n:n], Wrapped: true}
		if n < cols {
			row.Cells = append(row.Cells, cell.Style{}.With(cell.Gap))
		}
		rows = append(rows, row)
		cells = cells[n:]
		used -= n
	}
	n := min(len(cells), cols)
	return append(rows, Row{Cells: cells[:n:n]})
}

// wrapWhole is wrapLine for all that a line has. Its marks go on the first row.
func wrapWhole(rows []Row, line Row, cols int) []Row {
	first := len(rows)
	rows = wrapLine(rows, line.Cells, cols)
	rows[first].Marks = line.Marks
	rows[len(rows)-1].Wrapped = line.Wrapped
	hangStrips(rows[first:], line.strips(), cols)
	return rows
}

// Resize rewraps the main screen and history, and crops the alternate screen, whose
// program will redraw it.
func (t *Terminal) Resize(cols, rows int) {
	cols, rows = min(max(cols, 1), MaxSize), min(max(rows, 1), MaxSize)
	if cols == t.Cols && rows == t.Rows {
		return
	}
	t.stills = stills{updates: t.stills.updates}
	t.track = nil
	t.expectRedraw()
	if t.OnAlt {
		t.screen = cropScreen(t.screen, &t.Cur, cols, rows)
		t.other = t.reflow(t.other, &t.SavedCur[0], cols, rows)
	} else {
		t.screen = t.reflow(t.screen, &t.Cur, cols, rows)
		if t.other != nil {
			t.other = cropScreen(t.other, &cursor{}, cols, rows)
		}
	}
	t.Cols, t.Rows = cols, rows
	for _, c := range t.cursors() {
		c.X, c.Y = min(c.X, cols-1), min(c.Y, rows-1)
		c.Pending = c.Pending && c.X == cols-1
	}
	t.resetMargins()
	t.resizeTabs()
	t.placeOldRows()
}

// cropScreen cuts a screen to a size without rewrapping. Rows leave the top only to keep c in view.
func cropScreen(screen []Row, c *cursor, cols, rows int) []Row {
	gone := max(c.Y+1-rows, 0)
	c.Y -= gone
	fresh := make([]Row, rows)
	copy(fresh, screen[gone:])
	for y := range fresh {
		fresh[y].crop(cols)
	}
	return fresh
}

// reflow returns the main screen at a new size, and moves c with its text. Rows pass to and from
// history and t.below. t.Cols and t.Rows must still be the old size.
func (t *Terminal) reflow(screen []Row, c *cursor, cols, height int) []Row {
	old := slices.Concat(screen, t.below)
	old = old[:max(usedRows(old), c.Y+1)]
	spare := max(t.Rows-len(old), 0)
	rows := t.rewrap(old, c, cols)

	// Text that reached the bottom stays there, and a taller screen shows more of it.
	want := len(rows) + height - t.Rows
	// As in tmux, the empty rows under rewrapped text stay. A prompt that is about to be redrawn has to stay on the screen.
	anchored := cols != t.Cols && !t.redraw.expected
	if anchored {
		want = len(old) + height - t.Rows
	}
	if spare == 0 {
		want = height
	}
	if t.Scrolled {
		rows = t.pullFromHistory(rows, c, cols, min(want, height)-len(rows))
	}
	room := height
	if anchored {
		room = min(len(old)+max(height-t.Rows, 0), height)
	}
	gone := min(max(len(rows)-room, 0), c.Y)
	if anchored && spare > 0 {
		gone = max(gone, len(rows)-max(room, len(old)))
	}
	t.pushToHistory(rows[:gone], cols)
	rows = rows[gone:]
	c.Y -= gone
	if c.Y < 0 { // its text has gone into history
		c.X, c.Y, c.Pending = 0, 0, false
	}

	fresh := make([]Row, height)
	fitted := copy(fresh, rows)
	t.below = slices.Clone(rows[fitted:])
	for y := range fresh {
		narrowWideChar(&fresh[y], cols)
	}
	return fresh
}

// narrowWideChar fits a wide character into a screen of one column.
func narrowWideChar(row *Row, cols int) {
	if len(row.Cells) > cols {
		first := row.Cells[0]
		row.Cells = []cell.Cell{first.Style().With(first.Char() &^ cell.Wide)}
	}
}

// restoreWideChar undoes narrowWideChar.
func (t *Terminal) restoreWideChar(cells []cell.Cell) []cell.Cell {
	if len(cells) != 1 || t.Cols != 1 || cells[0].Char().IsEmpty() {
		return cells
	}
	return t.table.AppendString(nil, t.table.Text(cells), cells[0].Style())
}

func (t *Terminal) pushToHistory(rows []Row, cols int) {
	for y := range rows {
		t.Scrolled = true
		t.pushRow(&rows[y], max(cols, len(rows[y].Cells)))
	}
}

// pullFromHistory takes n rows back from history, and puts them before rows.
func (t *Terminal) pullFromHistory(rows []Row, c *cursor, cols, n int) []Row {
	var pulled []Row
	for len(pulled) < n {
		whole, ok := t.history.pop(t.table)
		if !ok {
			break
		}
		line := wrapWhole(nil, whole, cols)
		slices.Reverse(line)
		pulled = append(pulled, line...)
	}
	slices.Reverse(pulled)
	extra := max(len(pulled)-max(n, 0), 0)
	t.pushToHistory(pulled[:extra], cols)
	c.Y += len(pulled) - extra
	return append(pulled[extra:], rows...)
}

// rewrap joins rows into logical lines and wraps them anew. The cursor keeps its
// place in its line.
func (t *Terminal) rewrap(old []Row, c *cursor, cols int) []Row {
	var rows []Row
	var line Row
	if t.history.lastLineOpen {
		line, _ = t.history.pop(t.table)
		line.Wrapped = false
	}
	offset := -1 // the cursor's in line, or -1 if it is in another
	cursorRow := c.Y
	for y := range old {
		row := &old[y]
		if y == cursorRow {
			offset = len(line.Cells) + c.X
		}
		line.Marks |= row.Marks
		line.addStrips(shifted(row.strips(), len(line.Cells))...)
		last := !row.Wrapped || y == len(old)-1
		cells := row.Cells
		if !last && len(cells) <= t.Cols {
			n := row.Extent(t.Cols)
			row.extend(n, t.Cols)
			cells = row.Cells[:n]
		}
		line.Cells = append(line.Cells, t.restoreWideChar(cells)...)
		if y == cursorRow && c.Pending {
			offset = max(offset+1, line.Used())
		}
		if !last {
			continue
		}
		if offset >= cols && cols < t.Cols {
			offset = min(offset, line.Used()) // a place past the text may be gone
		}
		first := len(rows)
		rows = wrapWhole(rows, line, cols)
		if offset >= 0 {
			c.X, c.Y, c.Pending = locate(rows[first:], offset, cols)
			c.Y += first
		}
		line = Row{}
		offset = -1
	}
	return rows
}

// locate finds the cell at an offset in a wrapped line.
func locate(rows []Row, offset, cols int) (x, y int, pending bool) {
	for ; y < len(rows)-1; y++ {
		n := rows[y].Extent(max(cols, len(rows[y].Cells)))
		if offset < n {
			break
		}
		offset -= n
	}
	return min(offset, cols-1), y, offset >= cols && y == len(rows)-1 && rows[y].Used() >= cols
}

// TrimBelowCursor drops the rows under the cursor and fills the screen from history.
func (t *Terminal) TrimBelowCursor() {
	if t.OnAlt {
		return
	}
	below := t.Rows - 1 - t.Cur.Y
	rows := t.pullFromHistory(t.rewrap(t.screen, &t.Cur, t.Cols), &t.Cur, t.Cols, below)
	gone := max(t.Cur.Y+1-t.Rows, 0)
	t.pushToHistory(rows[:gone], t.Cols)
	t.Cur.Y -= gone
	t.screen = make([]Row, t.Rows)
	filled := copy(t.screen, rows[gone:])
	for y := range filled {
		narrowWideChar(&t.screen[y], t.Cols)
	}
}
