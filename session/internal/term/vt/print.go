package vt

import "github.com/belay/belay/session/internal/term/cell"

// rightEdge returns the last column that the cursor can reach without wrapping.
func (t *Terminal) rightEdge() int {
	if t.Cur.X > t.Margins.Right {
		return t.Cols - 1
	}
	return t.Margins.Right
}

// printASCII prints some of the printable ASCII that p starts with, a row's worth
// at most, and returns how much.
func (t *Terminal) printASCII(p []byte) int {
	c := &t.Cur
	if t.Has(Insert) || c.Charsets[c.Shift]|t.SingleShift != 0 {
		t.print(t.translate(p[0]))
		return 1
	}
	if c.Pending {
		t.wrap()
	}
	row := &t.screen[c.Y]
	x := c.X
	edge := t.rightEdge()
	end := min(edge+1, x+len(p))
	if x < cap(row.Cells) {
		end = min(end, cap(row.Cells)) // the run is likely to end before that
	} else {
		// Size the row for this run, not for all that the read holds.
		end = x + printableRun(p[:end-x])
		row.reserve(end, t.Cols)
	}
	old := len(row.Cells)
	if x > old {
		row.extend(x, t.Cols)
	} else if x < old {
		cell.Split(row.Cells, x)
	}
	n := cell.CopyASCII(row.Cells[x:end], p, c.pen)
	if x+n >= old {
		row.Cells = row.Cells[:x+n]
	} else if row.Cells[x+n].Char() == cell.Tail {
		cell.Mend(row.Cells, x+n)
	}
	row.overwrite(x, x+n)
	t.LastRune = rune(p[n-1])
	t.advance(n, edge)
	return n
}

// appendRunes is printASCII for other scripts, where they go at the end of a row and nothing wraps. It goes on
// through the ASCII between them, since words are short. It returns how many bytes it printed, which may be none.
func (t *Terminal) appendRunes(p []byte) int {
	c := &t.Cur
	row := &t.screen[c.Y]
	x := c.X
	if c.Pending || x != len(row.Cells) || row.pictures != nil || c.Charsets[c.Shift]|t.SingleShift != 0 {
		return 0
	}
	// Any character but ASCII may join a cluster before it, narrow or wide, that ends in a joiner.
	for _, before := range row.Cells[max(x-2, 0):] {
		if t.table.MayJoin(before.Char(), cell.Narrow) {
			return 0
		}
	}
	cells := row.Cells[:max(min(cap(row.Cells), t.rightEdge()), x)]
	used := 0
	for {
		columns, size := cell.CopyText(cells[x:], p[used:], c.pen)
		x += columns
		used += size
		if size > 0 {
			t.LastRune = lastRune(cells[:x])
		}
		size = t.addKnownAccent(cells[:x], p[used:])
		if size == 0 {
			break
		}
		used += size
	}
	row.Cells = cells[:x]
	c.X = x
	return used
}

// lastRune returns the code point that some cells end in.
func lastRune(cells []cell.Cell) rune {
	if cells[len(cells)-1].Char() == cell.Tail {
		cells = cells[:len(cells)-1]
	}
	return cells[len(cells)-1].Char().Rune()
}

// addKnownAccent joins the mark of two bytes that p may start with to the last of some cells, if
// the outcome is remembered and stays one column. It returns how many bytes it used.
func (t *Terminal) addKnownAccent(cells []cell.Cell, p []byte) int {
	if t.joins == nil || len(cells) == 0 || len(p) < 2 || p[0]&0xe0 != 0xc0 || p[1]&0xc0 != 0x80 {
		return 0
	}
	r := rune(p[0]&0x1f)<<6 | rune(p[1]&0x3f)
	last := &cells[len(cells)-1]
	e := t.joins.entry(last.Char(), r)
	if e.prev != last.Char() || e.r != r || !e.ok || e.joined.IsWide() {
		return 0
	}
	*last = last.Style().With(e.joined)
	return 2
}

// printableRun returns how much printable ASCII p starts with.
func printableRun(p []byte) int {
	for i, b := range p {
		if b-' ' > '~'-' ' {
			return i
		}
	}
	return len(p)
}

// advance moves the cursor past n columns that were just written. It stops on edge, with a wrap pending.
func (t *Terminal) advance(n, edge int) {
	t.Cur.X += n
	if t.Cur.X > edge {
		t.Cur.X = edge
		t.Cur.Pending = true
	}
}

// wrap takes the cursor from the right edge to the next row, if it may.
func (t *Terminal) wrap() {
	t.Cur.Pending = false
	if !t.Has(AutoWrap) {
		return
	}
	if t.fullWidth() {
		t.screen[t.Cur.Y].Wrapped = true
	}
	t.index()
	t.Cur.X = t.Margins.Left
}

// print shows a code point: as part of the character before it, or as one of its own.
func (t *Terminal) print(r rune) {
	class := cell.Classify(r)
	if class == cell.Control {
		return
	}
	if r > '~' {
		if joined := t.join(r, class); joined {
			return
		}
	}
	if class == cell.Mark {
		return
	}
	t.LastRune = r
	t.put(class.Char(r))
}

// put writes one character at the cursor.
func (t *Terminal) put(ch cell.Char) {
	c := &t.Cur
	if c.Pending {
		t.wrap()
	}
	width := ch.Width()
	if width == 2 && c.X == t.rightEdge() {
		if t.Margins.Left == t.Margins.Right {
			// A screen of one column can only hint at a wide character.
			ch &^= cell.Wide
			width = 1
		} else if t.Has(AutoWrap) {
			if row := &t.screen[c.Y]; row.At(c.X).Char().IsBlank() {
				row.fill(c.X, c.X+1, row.At(c.X).Style().With(cell.Gap), t.Cols)
			}
			t.wrap()
		} else {
			c.X--
		}
	}
	row := &t.screen[c.Y]
	x := c.X
	edge := t.rightEdge()
	if t.Has(Insert) && x < len(row.Cells) {
		row.shift(x, edge+1, width, cell.Cell{}, t.Cols)
	}
	if x == len(row.Cells) && x+width <= cap(row.Cells) {
		row.Cells = row.Cells[:x+width]
	} else {
		cell.Split(row.Cells, x)
		cell.Split(row.Cells, x+width)
		row.extend(x+width, t.Cols)
	}
	row.overwrite(x, x+width)
	row.Cells[x] = c.pen.With(ch)
	if width == 2 {
		row.Cells[x+1] = c.pen.With(cell.Tail)
	}
	t.advance(width, edge)
}

// joinCache remembers recent answers of Table.Join, which segments text and looks
// it up in a map: too slow to ask for each emoji of a flood.
type joinCache [1024]joinEntry

type joinEntry struct {
	prev, joined cell.Char
	r            rune
	ok           bool
}

func (c *joinCache) entry(prev cell.Char, r rune) *joinEntry {
	const golden = 0x9e3779b1 // 2³² over the golden ratio
	return &c[(uint32(prev)<<11^uint32(r))*golden>>22]
}

// join adds r to the character before the cursor, if they form one cluster.
func (t *Terminal) join(r rune, class cell.Class) bool {
	c := &t.Cur
	row := &t.screen[c.Y]
	x := c.X
	if !c.Pending {
		x--
	}
	if x < 0 || x >= len(row.Cells) {
		return false
	}
	if row.Cells[x].Char() == cell.Tail {
		x--
	}
	if prev := row.Cells[x].Char(); !t.table.MayJoin(prev, class) || prev.IsEmpty() {
		return false
	}
	// This may renumber the clusters, so the cell is read again after it.
	if room := t.makeTableRoom(); !room {
		return false
	}
	if t.joins == nil {
		t.joins = new(joinCache)
	}
	prev := row.Cells[x].Char()
	style := row.Cells[x].Style()
	e := t.joins.entry(prev, r)
	if e.prev != prev || e.r != r {
		e.prev = prev
		e.r = r
		e.joined, e.ok = t.table.Join(prev, r)
	}
	switch {
	case !e.ok:
		return false
	case e.joined.IsWide() == prev.IsWide():
		row.Cells[x] = style.With(e.joined)
	default:
		// The character has grown. Write it again, since it may no longer fit.
		if t.Has(Insert) {
			row.shift(x, t.rightEdge()+1, -1, cell.Cell{}, t.Cols)
		} else {
			row.Cells[x] = cell.Cell{}
		}
		pen := c.pen
		c.X = x
		c.Pending = false
		c.pen = style
		t.put(e.joined)
		c.pen = pen
	}
	return true
}

// repeat is REP.
func (t *Terminal) repeat(n int) {
	class := cell.Classify(t.LastRune)
	if class == cell.Control {
		return
	}
	// Whole rows past two screens would only scroll by, and eight bytes can ask for 65,535.
	if most := 2 * t.Cols * t.Rows; n > most {
		n = most + n%t.Cols
	}
	for range n {
		t.put(class.Char(t.LastRune))
	}
}
