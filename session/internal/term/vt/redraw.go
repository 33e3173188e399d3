package vt

// After a resize, a shell moves up to where its prompt began, and draws that again. It counts the
// rows as they were, but rewrapping has made more or fewer of them, so it would leave a copy of
// the prompt or erase output. So between a prompt's mark and the next command, those moves go to
// where each row's text is now, and never above the mark.

// promptRedraw lasts from a resize until the shell writes.
type promptRedraw struct {
	expected bool     // the shell was at a prompt, and has not yet written
	started  bool     // it has begun to move, from the first column
	risen    int      // rows, as the shell counts them
	rows     []oldRow // the cursor's, and those above it
}

// oldRow is where a row began before the resize.
type oldRow struct {
	linesUp int // logical lines above the cursor's
	offset  int // cells into its line
	now     int // the row that has that cell
}

// lineStart returns the first row on the screen of the logical line that row y is in.
func (t *Terminal) lineStart(y int) int {
	for y > 0 && t.screen[y-1].Wrapped {
		y--
	}
	return y
}

// expectRedraw is called before a resize, and placeOldRows after it.
func (t *Terminal) expectRedraw() {
	if t.redraw.expected && !t.redraw.started {
		return // the shell has not seen the last size
	}
	t.redraw = promptRedraw{expected: t.Prompt.Labelled && !t.OnAlt}
	linesUp := 0
	start := t.lineStart(t.Cur.Y)
	for y := t.Cur.Y; y >= 0 && t.redraw.expected; y-- {
		if y < start {
			linesUp++
			start = t.lineStart(y)
		}
		t.redraw.rows = append(t.redraw.rows, oldRow{linesUp: linesUp, offset: (y - start) * t.Cols})
	}
}

// placeOldRows finds the row in which each oldRow now begins.
func (t *Terminal) placeOldRows() {
	mark := t.Cur.Y
	for mark > 0 && t.screen[mark].Marks&PromptMark == 0 {
		mark--
	}
	linesUp := 0
	start := t.lineStart(t.Cur.Y)
	for i := range t.redraw.rows {
		row := &t.redraw.rows[i]
		if row.linesUp > linesUp {
			linesUp++
			start = t.lineStart(max(start-1, 0))
		}
		row.now = min(max(start+row.offset/t.Cols, mark), t.Cur.Y)
	}
}

// riseInRedraw is called before a move up by n rows, or with 0 before a carriage return. It
// reports whether it has made the move itself.
func (t *Terminal) riseInRedraw(n int) bool {
	r := &t.redraw
	if r.started && t.Cur.X != 0 {
		r.expected = false // it has written something
		return false
	}
	r.started = r.started || n == 0 || t.Cur.X == 0
	r.risen = min(r.risen+n, len(r.rows)-1)
	t.Cur.Y = r.rows[r.risen].now
	t.Cur.Pending = false
	return true
}

// markPromptRow labels the row of a prompt that starts at the cursor.
//
// After output without a newline, zsh and fish pad the row until it wraps, and the prompt is no
// part of that line. zsh has done so by now, and fish is about to.
func (t *Terminal) markPromptRow() {
	t.screen[t.Cur.Y].Marks |= PromptMark
	t.Prompt.AfterText = t.Cur.X > 0
	if t.Cur.X == 0 && t.Cur.Y > 0 {
		t.screen[t.Cur.Y-1].Wrapped = false
	}
}

// settlePromptRow is called at the first carriage return after a mark that followed text.
func (t *Terminal) settlePromptRow() {
	t.Prompt.AfterText = false
	y := t.Cur.Y
	if y > 0 && t.screen[y-1].Wrapped && t.screen[y-1].Marks&PromptMark != 0 && t.screen[y].Width() == 0 {
		t.screen[y-1].Marks &^= PromptMark
		t.screen[y-1].Wrapped = false
		t.screen[y].Marks |= PromptMark
	}
}

// keepMarkAtCursor is for a scroll down from a prompt that has yet to be drawn, as fish's after Ctrl-L.
func (t *Terminal) keepMarkAtCursor() {
	if y := t.Cur.Y + 1; t.Prompt.Labelled && y < t.Rows && t.screen[y].Marks&PromptMark != 0 && t.screen[y].Used() == 0 {
		t.screen[y].Marks &^= PromptMark
		t.screen[y-1].Marks |= PromptMark
	}
}
