package vt

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/term/cell"
)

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
// through the ASCII and the marks between them, since words are short. It returns how many bytes it printed, which may be none.
func (t *Terminal) appendRunes(p []byte) int {
	c := &t.Cur
	row := &t.screen[c.Y]
	x := c.X
	if c.Pending || x != len(row.Cells) || row.pictures != nil || c.Charsets[c.Shift]|t.SingleShift != 0 {
		return 0
	}
	// Any character but ASCII may join a cluster, narrow or wide, that stands before it.
	open := row.At(max(x-1, 0)).Char().IsCluster() || row.At(max(x-2, 0)).Char().IsCluster()
	cells := row.Cells[:min(cap(row.Cells), t.rightEdge())]
	pen := c.pen
	last := t.LastRune
	rest := p
	for len(rest) >= utf8.UTFMax && x+2 <= len(cells) {
		if b := rest[0]; b-' ' <= '~'-' ' {
			cells[x] = pen.With(cell.Char(b))
			x++
			last = rune(b)
			open = false
			rest = rest[1:]
			continue
		}
		// The lengths of Greek or Cyrillic, of CJK, and of emoji. What is left out may not be valid.
		word := binary.BigEndian.Uint32(rest)
		var r rune
		var size int
		switch {
		case word&0xe0c00000 == 0xc0800000 && word >= 0xc2000000:
			r, size = rune(word>>18&0x7c0|word>>16&0x3f), 2
		case word&0xf0c0c000 == 0xe0808000 && word >= 0xe0a00000 && word>>21 != 0xeda0>>5:
			r, size = rune(word>>12&0xf000|word>>10&0xfc0|word>>8&0x3f), 3
		case word&0xfff0c0c0 == 0xf0908080:
			r, size = rune(word>>4&0x3f000|word>>2&0xfc0|word&0x3f), 4
		}
		class := cell.Classify(r) // of NUL, it is Control
		if class == cell.Narrow && !open {
			cells[x] = pen.With(cell.Char(r))
			x++
			last = r
		} else if class == cell.Double && !open {
			cells[x] = pen.With(cell.Char(r) | cell.Wide)
			cells[x+1] = pen.With(cell.Tail)
			x += 2
			last = r
		} else if joined, known := t.knownAccent(cells[:x], r); known {
			cells[x-1] = cells[x-1].Style().With(joined)
			open = true
		} else {
			break
		}
		rest = rest[size:]
	}
	row.Cells = row.Cells[:x]
	c.X = x
	t.LastRune = last
	return len(p) - len(rest)
}

// knownAccent returns what r makes of the last of some cells, if that is remembered, and stays one column.
func (t *Terminal) knownAccent(cells []cell.Cell, r rune) (cell.Char, bool) {
	if t.joins == nil || len(cells) == 0 {
		return 0, false
	}
	prev := cells[len(cells)-1].Char()
	e := t.joins.entry(prev, r)
	return e.joined, e.prev == prev && e.r == r && e.ok && !e.joined.IsWide()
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
	if prev := row.Cells[x].Char(); !class.MayJoin(prev) || prev.IsEmpty() {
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
