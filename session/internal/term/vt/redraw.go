package vt

// After a resize, a shell moves up to where its prompt began, and draws that again. It counts the
// rows as they were, but rewrapping has made more or fewer of them, so it would leave a copy of
// the prompt or erase output. Once it has come up as far as the prompt's mark was, it is taken
// to where the mark is now. A shell that does anything else loses nothing.

// promptRedraw is such a move, between a resize and the shell's first erase or line feed.
type promptRedraw struct {
	expected bool
	rows     int // that are left to rise, as the shell counts them
}

// promptRow returns the row of the last prompt's mark at or above the cursor, or -1.
func (t *Terminal) promptRow() int {
	y := t.Cur.Y
	for y >= 0 && t.screen[y].Marks&PromptMark == 0 {
		y--
	}
	return y
}

// expectRedraw is called before a resize to so many columns.
func (t *Terminal) expectRedraw(cols int) {
	atPrompt := t.Prompt.Labelled && !t.OnAlt
	if y := t.promptRow(); atPrompt && y >= 0 && cols != t.Cols && !t.redraw.expected {
		t.redraw = promptRedraw{expected: true, rows: t.Cur.Y - y}
	}
}

// riseToPrompt counts a move up, and reports whether it has made that move itself.
func (t *Terminal) riseToPrompt(n int) bool {
	t.redraw.rows -= n
	y := t.promptRow()
	switch {
	case y < 0:
		t.redraw.expected = false
		return false
	case t.redraw.rows > 0 && t.Cur.Y-n >= y:
		return false
	}
	t.Cur.Y = y
	t.Cur.Pending = false
	return true
}
