package vt

import "github.com/belay/belay/session/internal/term/cell"

// CursorLine is the logical line that the cursor is in. Some line editors wrap a line
// themselves, so a full row above it counts too, and has a newline after it.
type CursorLine struct {
	Text   string
	Cursor int  // an offset in Text
	Top    int  // its first row
	Full   bool // its last row reaches the margin
	Long   bool // it is Full, or has several rows
}

// CursorLine returns that line as it is now.
func (t *Terminal) CursorLine() CursorLine {
	line := CursorLine{Cursor: -1}
	line.Top, line.Text = t.walkCursorLine(func(x, y, offset int) {
		if line.Cursor < 0 && y == t.Cur.Y && x >= t.Cur.X && !t.Cur.Pending {
			line.Cursor = offset
		}
	})
	if line.Cursor < 0 {
		line.Cursor = len(line.Text)
	}
	// ksh keeps the last two columns free.
	line.Full = t.screen[t.Cur.Y].Width() >= t.Cols-2
	line.Long = line.Full || line.Top < t.Cur.Y
	return line
}

// CursorLineRow returns the first row on the screen of the cursor's logical line, counted as in a Position.
func (t *Terminal) CursorLineRow() int { return t.RowsGone + t.lineStart(t.Cur.Y) }

// walkCursorLine calls visit with each cell of the cursor's line and its offset in the text.
func (t *Terminal) walkCursorLine(visit func(x, y, offset int)) (top int, text string) {
	top = t.Cur.Y
	for top > 0 && (t.screen[top-1].Wrapped || t.screen[top-1].Width() >= t.Cols-1) {
		top--
	}
	var b []byte
	for y := top; y <= t.Cur.Y; y++ {
		row := &t.screen[y]
		end := row.Extent(t.Cols)
		if y == t.Cur.Y {
			end = max(row.Width(), t.Cur.X)
		}
		for x := range end {
			visit(x, y, len(b))
			b = t.table.AppendText(b, row.At(x).Char())
		}
		// A row that was padded to its end, as zsh does before a prompt, was not one with the next.
		const maxBlanks = 8 // more at a row's end are padding
		if y < t.Cur.Y && (!row.Wrapped || row.Width() < t.Cols-maxBlanks) {
			b = append(b, '\n')
		}
	}
	return top, string(b)
}

// MarkTyped records that a range of the cursor's line is the echo of input.
func (t *Terminal) MarkTyped(from, to int) {
	t.walkCursorLine(func(x, y, offset int) {
		cells := t.screen[y].Cells
		if offset < from || offset >= to || x >= len(cells) || cells[x].Char() == cell.Tail {
			return
		}
		style := cells[x].Style().Set(cell.Typed)
		cells[x] = style.With(cells[x].Char())
		if cells[x].Char().IsWide() {
			cells[x+1] = style.With(cell.Tail)
		}
		at := Position{t.RowsGone + y, x}
		earliest := t.Prompt.Echo
		if !t.Prompt.Echoed || at.Row < earliest.Row || at.Row == earliest.Row && at.Column < earliest.Column {
			t.Prompt.Echo = at
			t.Prompt.Echoed = true
		}
	})
}
