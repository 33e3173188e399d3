package vt

import "github.com/belay/belay/session/internal/term/cell"

// origin returns the area that cursor addresses count from and stay within.
func (t *Terminal) origin() margins {
	if t.Has(Origin) {
		return t.Margins
	}
	return margins{Bottom: t.Rows - 1, Right: t.Cols - 1}
}

// moveTo takes screen coordinates.
func (t *Terminal) moveTo(x, y int) {
	o := t.origin()
	t.Cur.X = min(max(x, o.Left), o.Right)
	t.Cur.Y = min(max(y, o.Top), o.Bottom)
	t.Cur.Pending = false
}

func (t *Terminal) home() { t.moveTo(0, 0) }

// up is CUU.
func (t *Terminal) up(n int) {
	if t.redraw.expected {
		if moved := t.riseInRedraw(n); moved {
			return
		}
	}
	t.rise(n)
}

// rise moves up, with no regard to a prompt's redraw. The top margin stops a cursor that is not above it.
func (t *Terminal) rise(n int) {
	limit := 0
	if t.Cur.Y >= t.Margins.Top {
		limit = t.Margins.Top
	}
	t.Cur.Y = max(t.Cur.Y-n, limit)
	t.Cur.Pending = false
}

func (t *Terminal) down(n int) {
	limit := t.Rows - 1
	if t.Cur.Y <= t.Margins.Bottom {
		limit = t.Margins.Bottom
	}
	t.Cur.Y = min(t.Cur.Y+n, limit)
	t.Cur.Pending = false
}

func (t *Terminal) forward(n int) {
	t.Cur.X = min(t.Cur.X+n, t.rightEdge())
	t.Cur.Pending = false
}

// leftEdge returns the first column that the cursor can reach.
func (t *Terminal) leftEdge() int {
	if t.Cur.X < t.Margins.Left {
		return 0
	}
	return t.Margins.Left
}

// back moves left. Mode 45 lets it follow a wrapped line to the row above; mode 1045
// lets it go to any row above, and from the top margin round to the bottom one.
func (t *Terminal) back(n int) {
	c := &t.Cur
	left := t.leftEdge()
	reverse := t.Has(AutoWrap) && t.Has(reverseWrap|reverseWrapAll)
	if reverse && c.Pending {
		n--
	}
	c.Pending = false
	for reverse && n > c.X-left {
		y := c.Y - 1
		if t.Has(reverseWrapAll) {
			if c.Y == t.Margins.Top || y < 0 {
				y = t.Margins.Bottom
			}
		} else if c.Y == t.Margins.Top || y < 0 || !t.screen[y].Wrapped {
			break
		}
		n -= c.X - left + 1
		c.X, c.Y = t.Margins.Right, y
	}
	c.X = max(c.X-n, left)
}

func (t *Terminal) carriageReturn() {
	if t.redraw.expected {
		t.riseInRedraw(0)
	}
	if t.Prompt.AfterText {
		t.settlePromptRow()
	}
	t.Cur.X = t.leftEdge()
	t.Cur.Pending = false
	if t.Has(Origin) {
		t.Cur.X = t.Margins.Left
	}
}

// inColumns reports whether the cursor is between the side margins, and inRegion whether it is within all four.
func (t *Terminal) inColumns() bool { return t.Cur.X >= t.Margins.Left && t.Cur.X <= t.Margins.Right }

func (t *Terminal) inRegion() bool {
	return t.inColumns() && t.Cur.Y >= t.Margins.Top && t.Cur.Y <= t.Margins.Bottom
}

// index is IND: it moves down a row, or scrolls at the bottom margin.
func (t *Terminal) index() {
	if t.Cur.Y != t.Margins.Bottom {
		t.down(1)
		return
	}
	t.Cur.Pending = false
	if t.inColumns() {
		t.scrollUp(t.Margins.Top, 1, true)
	}
}

// reverseIndex is RI: it moves up a row, or scrolls at the top margin.
func (t *Terminal) reverseIndex() {
	if t.redraw.expected {
		if moved := t.riseInRedraw(1); moved {
			return
		}
	}
	if t.Cur.Y != t.Margins.Top {
		t.rise(1)
		return
	}
	t.Cur.Pending = false
	if t.inColumns() {
		t.scrollDown(t.Margins.Top, 1)
		t.keepMarkAtCursor()
	}
}

// sideIndex is DECFI for a step of 1 and DECBI for -1.
func (t *Terminal) sideIndex(step int) {
	margin := t.Margins.Left
	if step > 0 {
		margin = t.Margins.Right
	}
	if t.Cur.X != margin {
		t.Cur.X = min(max(t.Cur.X+step, 0), t.Cols-1)
		t.Cur.Pending = false
	} else if t.inRegion() {
		t.shiftColumns(t.Margins.Left, -step)
	}
}

func (t *Terminal) tab(n int) {
	c := &t.Cur
	if c.Pending && t.Has(tabWraps) {
		t.wrap()
	}
	start := c.X
	for edge := t.rightEdge(); n > 0 && c.X < edge; {
		c.X++
		if t.Tabs[c.X] {
			n--
			t.screen[c.Y].markTab(start, c.X, t.Cols)
			start = c.X
		}
	}
}

func (t *Terminal) backTab(n int) {
	c := &t.Cur
	c.Pending = false
	for edge := t.origin().Left; n > 0 && c.X > edge; {
		c.X--
		if t.Tabs[c.X] {
			n--
		}
	}
}

// resizeTabs fits Tabs to the width. New columns get the default stops.
func (t *Terminal) resizeTabs() {
	const tabWidth = 8
	for x := len(t.Tabs); x < t.Cols; x++ {
		t.Tabs = append(t.Tabs, x > 0 && x%tabWidth == 0)
	}
	t.Tabs = t.Tabs[:t.Cols]
}

func (t *Terminal) saveCursor() {
	saved := &t.SavedCur[t.screenIndex()]
	*saved = t.Cur
	saved.Origin = t.Has(Origin)
	saved.Saved = true
}

func (t *Terminal) restoreCursor() {
	saved := t.SavedCur[t.screenIndex()]
	t.setMode(Origin, saved.Origin)
	// Shells save and restore the cursor around a prompt's parts; that ends neither
	// the command line nor a link.
	pen := saved.pen.Clear(cell.Typed).Set(t.Cur.pen.Attr() & cell.Typed).WithLink(t.Cur.pen.Link())
	t.Cur = cursor{Charsets: saved.Charsets, Shift: saved.Shift, pen: pen}
	t.moveTo(saved.X, saved.Y)
	t.Cur.Pending = saved.Pending && t.Cur.X == t.rightEdge()
}

// setRowMargins is DECSTBM. Its rows count from 1.
func (t *Terminal) setRowMargins(top, bottom int) {
	bottom = min(bottom, t.Rows)
	if top < bottom {
		t.Margins.Top, t.Margins.Bottom = top-1, bottom-1
		t.home()
	}
}

// setColumnMargins is DECSLRM. Its columns count from 1.
func (t *Terminal) setColumnMargins(left, right int) {
	right = min(right, t.Cols)
	if left < right {
		t.Margins.Left, t.Margins.Right = left-1, right-1
		t.home()
	}
}
