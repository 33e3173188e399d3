package vt

import (
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
)

// blank is what erasing leaves: an empty cell with the current background.
func (t *Terminal) blank() cell.Cell { return cell.Style{}.WithBg(t.Cur.pen.Bg()).With(cell.Empty) }

// maxArea is the most cells that a screen holds, and that one sequence paints: four times the largest client. A few bytes could
// otherwise ask for 1.6 GB of them, and nobody could use the terminal meanwhile.
const maxArea = 16 << 20

// canPaint reports whether so many rows are within maxArea.
func (t *Terminal) canPaint(rows int) bool { return rows*t.Cols <= maxArea }

// shedRows blanks the top of a screen that holds more than maxArea.
func (t *Terminal) shedRows() {
	held := 0
	for y := len(t.screen) - 1; y >= 0; y-- {
		held += len(t.screen[y].Cells)
		if held > maxArea && y != t.Cur.Y {
			t.screen[y] = Row{}
		}
	}
}

// blankFor is blank for so many rows at once. Past maxArea it has no colour, and so takes no memory.
func (t *Terminal) blankFor(rows int) cell.Cell {
	if !t.canPaint(rows) {
		return cell.Cell{}
	}
	return t.blank()
}

func (t *Terminal) fullWidth() bool { return t.Margins.Left == 0 && t.Margins.Right == t.Cols-1 }

// scrollUp moves the rows from top to the bottom margin up by n. With keep, rows
// that leave the top of the main screen go to history.
func (t *Terminal) scrollUp(top, n int, keep bool) {
	rows := t.screen[top : t.Margins.Bottom+1]
	n = min(n, len(rows))
	if !t.fullWidth() {
		t.moveSpans(rows, n)
		return
	}
	if top > 0 {
		t.screen[top-1].Wrapped = false
	} else if !t.OnAlt {
		t.leaveTop(rows[:n], keep)
	}
	if n == 1 && len(rows) == t.Rows && !t.OnAlt {
		rows = t.slideScreen()
	} else {
		rotate(rows, n)
	}
	for y := len(rows) - n; y < len(rows); y++ {
		rows[y].reset(t.blankFor(n), t.Cols)
		if y > 0 && rows[y-1].pictures != nil && t.Margins.Bottom == t.Rows-1 {
			t.carryOn(top + y)
		}
	}
}

// leaveTop is given the rows that are about to leave the top of the main screen. With keep, they go to history.
func (t *Terminal) leaveTop(rows []Row, keep bool) {
	if !keep {
		t.history.endLine()
		return
	}
	t.Scrolled = true
	t.RowsGone += len(rows)
	if t.Config.HistoryLines > 0 {
		for y := range rows {
			t.pushRow(&rows[y], t.Cols)
		}
	}
}

// scrollDown moves the rows from top to the bottom margin down by n.
func (t *Terminal) scrollDown(top, n int) {
	rows := t.screen[top : t.Margins.Bottom+1]
	n = min(n, len(rows))
	if !t.fullWidth() {
		t.moveSpans(rows, -n)
		return
	}
	t.unwrapAbove(top)
	rotate(rows, len(rows)-n)
	for y := range n {
		rows[y].reset(t.blankFor(n), t.Cols)
	}
	rows[len(rows)-1].Wrapped = false
}

// unwrapAbove records that row y no longer continues the row above it.
func (t *Terminal) unwrapAbove(y int) {
	if y > 0 {
		t.screen[y-1].Wrapped = false
	} else if !t.OnAlt {
		t.history.endLine()
	}
}

// slideScreen moves the main screen's first row to its end, and returns the screen. That slides along
// a longer slice, so its rows are copied once in a while and not for each line.
func (t *Terminal) slideScreen() []Row {
	if len(t.screen) == cap(t.screen) {
		if len(t.track) != 2*t.Rows {
			t.track = make([]Row, 2*t.Rows)
		}
		t.screen = t.track[:copy(t.track, t.screen)]
	}
	t.screen = append(t.screen[1:], t.screen[0])
	return t.screen
}

// rotate moves the first n rows to the end. No cell is copied.
func rotate(rows []Row, n int) {
	if n == 1 {
		first := rows[0]
		copy(rows, rows[1:])
		rows[len(rows)-1] = first
		return
	}
	slices.Reverse(rows[:n])
	slices.Reverse(rows[n:])
	slices.Reverse(rows)
}

// moveSpans moves what lies between the side margins up by n rows, or down if n is negative.
func (t *Terminal) moveSpans(rows []Row, n int) {
	if !t.canPaint(len(rows)) {
		return
	}
	for y := range rows {
		if n < 0 {
			y = len(rows) - 1 - y
		}
		t.moveSpan(rows, y, y+n)
	}
}

// moveSpan copies what lies between the side margins from one row to another, or
// blanks it if there is no such source.
func (t *Terminal) moveSpan(rows []Row, to, from int) {
	m := t.Margins
	if from < 0 || from >= len(rows) {
		rows[to].fill(m.Left, m.Right+1, t.blank(), t.Cols)
	} else {
		rows[to].paste(m.Left, &rows[from], m.Left, m.Right+1-m.Left, t.Cols)
	}
}

// insertLines is IL, or DL if n is negative.
func (t *Terminal) insertLines(n int) {
	if !t.inRegion() {
		return
	}
	if n > 0 {
		t.scrollDown(t.Cur.Y, n)
	} else {
		t.scrollUp(t.Cur.Y, -n, false)
	}
	t.Cur.X = t.Margins.Left
	t.Cur.Pending = false
}

// insertChars is ICH, or DCH if n is negative.
func (t *Terminal) insertChars(n int) {
	if t.inColumns() {
		t.Cur.Pending = false
		t.screen[t.Cur.Y].shift(t.Cur.X, t.Margins.Right+1, n, t.blank(), t.Cols)
	}
}

// insertColumns is DECIC, or DECDC if n is negative.
func (t *Terminal) insertColumns(n int) {
	if t.inRegion() {
		t.shiftColumns(t.Cur.X, n)
	}
}

// shiftColumns moves the region's columns, from one on, by n: rightwards if n is positive.
func (t *Terminal) shiftColumns(from, n int) {
	if !t.canPaint(t.Margins.height()) {
		return
	}
	for y := t.Margins.Top; y <= t.Margins.Bottom; y++ {
		t.screen[y].shift(from, t.Margins.Right+1, n, t.blank(), t.Cols)
	}
}

// erase blanks columns from up to to of a row, but for cells with an attribute in spare.
func (t *Terminal) erase(y, from, to int, spare cell.Attr) {
	t.eraseWith(t.blank(), y, from, to, spare)
}

func (t *Terminal) eraseWith(blank cell.Cell, y, from, to int, spare cell.Attr) {
	row := &t.screen[y]
	if t.Has(everProtected) {
		for x := from; x < min(to, len(row.Cells)); x++ {
			if row.Cells[x].Style().Attr()&spare != 0 {
				row.fill(from, x, blank, t.Cols)
				from = x + 1
			}
		}
	}
	row.fill(from, to, blank, t.Cols)
	if to == t.Cols {
		row.Wrapped = false
	}
}

// The parameter of EL and ED.
const (
	eraseToEnd     = 0
	eraseFromStart = 1
	eraseAll       = 2
	eraseHistory   = 3 // ED only
)

// eraseLine is EL and DECSEL. See erase for spare.
func (t *Terminal) eraseLine(how int, spare cell.Attr) {
	c := &t.Cur
	switch how {
	case eraseToEnd:
		t.erase(c.Y, c.X, t.Cols, spare)
	case eraseFromStart:
		t.erase(c.Y, 0, c.X+1, spare)
	case eraseAll:
		t.erase(c.Y, 0, t.Cols, spare)
	default:
		return
	}
	c.Pending = false
}

func (t *Terminal) eraseRows(from, to int, spare cell.Attr) {
	if from < to {
		t.unwrapAbove(from)
	}
	for y := from; y < to; y++ {
		t.eraseWith(t.blankFor(to-from), y, 0, t.Cols, spare)
		t.screen[y].Marks = 0
		if to-from == t.Rows { // nothing less takes kitty's pictures away
			t.screen[y].pictures = nil
		}
	}
}

// eraseDisplay is ED and DECSED. See erase for spare.
func (t *Terminal) eraseDisplay(how int, spare cell.Attr) {
	c := &t.Cur
	redrawing := t.redraw.expected && t.redraw.started
	t.redraw.expected = false
	switch {
	case how == eraseAll, how == eraseToEnd && c.X == 0 && c.Y == 0:
		if !t.OnAlt {
			// An editor that redraws exec's line at the top must not leave a copy in the history.
			if t.Config.ScrollOnClear && (how == eraseAll || t.Prompt.Text == "" && !redrawing) {
				t.leaveTop(t.screen[:usedRows(t.screen)], true)
			}
			t.Scrolled = false
		}
		marks := t.screen[0].Marks
		t.eraseRows(0, t.Rows, spare)
		if how == eraseToEnd {
			t.screen[0].Marks = marks // zsh erases so between a prompt's mark and its text
		} else if t.Prompt.Labelled && !t.OnAlt && c.Y == 0 {
			t.screen[0].Marks = PromptMark // after Ctrl-L the prompt is drawn here, with no new mark
		}
		c.Pending = false
	case how == eraseToEnd:
		t.eraseLine(eraseToEnd, spare)
		t.eraseRows(c.Y+1, t.Rows, spare)
	case how == eraseFromStart:
		t.eraseRows(0, c.Y, spare)
		t.eraseLine(eraseFromStart, spare)
	case how == eraseHistory:
		t.ClearHistory()
	}
}

// usedRows counts the rows up to the last one with text or a picture.
func usedRows(rows []Row) int {
	n := len(rows)
	for n > 0 && rows[n-1].Used() == 0 && rows[n-1].pictures == nil {
		n--
	}
	return n
}

// alignmentTest is DECALN.
func (t *Terminal) alignmentTest() {
	t.Modes &^= Origin
	t.resetMargins()
	t.home()
	if !t.canPaint(t.Rows) {
		return
	}
	for y := range t.screen {
		t.screen[y].reset(cell.Style{}.With('E'), t.Cols)
	}
}
