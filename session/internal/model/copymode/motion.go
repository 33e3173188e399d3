package copymode

import (
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// maxLineRows bounds how far one logical line is followed each way, so that a key
// costs little even inside an endless one.
const maxLineRows = 2000

// lineStart returns the first row of the logical line that row y is in.
func (m *Mode) lineStart(y int) int {
	for limit := y - maxLineRows; y > max(limit, 0) && m.wrapped(y-1); {
		y--
	}
	return y
}

// lineEnd returns the last row of the logical line that row y is in.
func (m *Mode) lineEnd(y int) int {
	for limit := y + maxLineRows; y < limit && m.wrapped(y); {
		y++
	}
	return y
}

// lastColumn returns the last column that a walk visits: just past the text, unless the row wraps.
func (m *Mode) lastColumn(y int) int {
	line := m.text.Line(y)
	if m.wrapped(y) {
		return line.Extent(m.text.Cols) - 1
	}
	return line.WidthWithTabs()
}

// next returns the character after p. The end of a line counts as a blank one.
func (m *Mode) next(p Point) (Point, bool) {
	_, pastTab := cell.TabAround(m.text.Line(p.Y).Cells, p.X)
	if x := max(p.X+max(m.char(p).Width(), 1), pastTab); x <= m.lastColumn(p.Y) {
		return Point{x, p.Y}, true
	}
	if p.Y == m.lastRow() {
		return p, false
	}
	return Point{0, p.Y + 1}, true
}

// previous returns the character before p, or false at the start of the text.
func (m *Mode) previous(p Point) (Point, bool) {
	switch {
	case p.X > 0:
		p.X = min(p.X-1, m.lastColumn(p.Y))
	case p.Y == 0:
		return p, false
	default:
		p = Point{m.lastColumn(p.Y - 1), p.Y - 1}
	}
	if m.char(p) == cell.Tail {
		p.X--
	}
	return p, true
}

// charClass sorts characters for the word motions: a word is a run of one class that is not blank.
type charClass uint8

const (
	blank charClass = iota
	separator
	letter
)

func (m *Mode) textAt(p Point) string {
	line := m.text.Line(p.Y)
	if cell.TabWidth(line.Cells, p.X) > 0 {
		return "\t"
	}
	return string(line.Table.AppendText(nil, line.At(p.X).Char()))
}

func (m *Mode) classAt(p Point, separators string) charClass {
	switch ch := m.char(p); {
	case ch.IsBlank():
		return blank
	case !ch.IsCluster() && strings.ContainsRune(separators, ch.Rune()):
		return separator
	}
	return letter
}

// skip steps from p while the character is of a class, and stops on the first that is not.
func (m *Mode) skip(p Point, step func(Point) (Point, bool), c charClass, separators string) Point {
	for more := true; more && m.classAt(p, separators) == c; {
		if halted := m.yield(); halted {
			break
		}
		p, more = step(p)
	}
	return p
}

func (m *Mode) nextWord(p Point, separators string) Point {
	if c := m.classAt(p, separators); c != blank {
		p = m.skip(p, m.next, c, separators)
	}
	return m.skip(p, m.next, blank, separators)
}

// pastWord returns the place just after the word at or after p.
func (m *Mode) pastWord(p Point, separators string) Point {
	p = m.skip(p, m.next, blank, separators)
	return m.skip(p, m.next, m.classAt(p, separators), separators)
}

func (m *Mode) nextWordEnd(p Point, separators string) Point {
	if !m.Vi {
		return m.pastWord(p, separators)
	}
	p, _ = m.next(p)
	p, _ = m.previous(m.pastWord(p, separators))
	return p
}

// wordStart returns the start of the run of like characters that p is in.
func (m *Mode) wordStart(p Point, separators string) Point {
	c := m.classAt(p, separators)
	for c != blank {
		if halted := m.yield(); halted {
			break
		}
		q, ok := m.previous(p)
		if !ok || m.classAt(q, separators) != c {
			break
		}
		p = q
	}
	return p
}

func (m *Mode) previousWord(p Point, separators string) Point {
	p, _ = m.previous(p)
	return m.wordStart(m.skip(p, m.previous, blank, separators), separators)
}

// wordAt returns the first and last character of the word at p.
func (m *Mode) wordAt(p Point) (first, last Point) {
	if m.classAt(p, m.Separators) == blank {
		return p, p
	}
	last, _ = m.previous(m.pastWord(p, m.Separators))
	return m.wordStart(p, m.Separators), last
}

// Word returns the word at a cell of the screen, or the next one if that is between two.
func (m *Mode) Word(x, y int) string {
	p := Point{x, m.top + y}
	if m.char(p) == cell.Tail {
		p.X--
	}
	if m.classAt(p, m.Separators) != letter {
		_, pastTab := cell.TabAround(m.text.Line(p.Y).Cells, p.X)
		p.X = max(p.X+1, pastTab)
		if m.classAt(p, m.Separators) != letter {
			return ""
		}
	}
	first, last := m.wordAt(p)
	return m.textBetween(first, Point{last.X + 1, last.Y})
}

// Line returns the text of a row of the screen.
func (m *Mode) Line(y int) string {
	line := m.text.Line(m.top + y)
	return string(line.AppendCopy(nil, 0, line.Width()))
}

// Hyperlink returns the URL of the link at a cell of the screen, or "".
func (m *Mode) Hyperlink(x, y int) string {
	line := m.text.Line(m.top + y)
	_, url, _ := strings.Cut(line.Table.Target(line.At(x).Style().Link()), ";")
	return url
}

func (m *Mode) moveRight() {
	p := m.cursor
	if m.isColumnFree() {
		m.moveTo(Point{min(p.X+max(m.char(p).Width(), 1), m.text.Cols), p.Y})
		return
	}
	p, _ = m.next(p)
	if pastText := p.Y == m.cursor.Y && p.X >= m.textWidth(p.Y) && !m.wrapped(p.Y); m.cursorStaysOnText() && pastText {
		p, _ = m.next(p)
	}
	m.moveTo(p)
}

func (m *Mode) moveLeft() {
	tabStart, _ := cell.TabAround(m.text.Line(m.cursor.Y).Cells, m.cursor.X)
	p, _ := m.previous(Point{tabStart, m.cursor.Y})
	if m.isColumnFree() && m.cursor.X > 0 {
		p.X = m.cursor.X - 1
	}
	m.moveTo(p)
}

// endOfLine returns the place just past the logical line that row y is in.
func (m *Mode) endOfLine(y int) Point {
	y = m.lineEnd(y)
	if m.isColumnFree() {
		return Point{m.text.Cols, y}
	}
	return Point{m.textWidth(y), y}
}

// firstNonBlank returns where the text of the cursor's line starts, or the cursor if it has none.
func (m *Mode) firstNonBlank() Point {
	start := Point{0, m.lineStart(m.cursor.Y)}
	p := m.skip(start, m.next, blank, "")
	if p.Y <= m.lineEnd(start.Y) && !m.char(p).IsBlank() {
		return p
	}
	return m.cursor
}

// pastParagraph returns the blank row after the next paragraph in a direction.
func (m *Mode) pastParagraph(step int) Point {
	y := m.cursor.Y
	// First over the empty rows, then over the others.
	for _, empty := range [...]bool{true, false} {
		for y+step >= 0 && y+step <= m.lastRow() && (m.textWidth(y) == 0) == empty {
			if halted := m.yield(); halted {
				break
			}
			y += step
		}
	}
	if step < 0 {
		return Point{0, y}
	}
	return Point{m.textWidth(y), y}
}

// nextMarkedRow returns the next row in a direction that carries a mark.
func (m *Mode) nextMarkedRow(from, step int, marks vt.Marks) (int, bool) {
	for y := from + step; y >= 0 && y <= m.lastRow(); y += step {
		if halted := m.yield(); halted {
			break
		}
		if m.text.Line(y).Marks&marks != 0 {
			return y, true
		}
	}
	return from, false
}

// matchBracket moves to the partner of the bracket at the cursor, or of the next one
// on its line in a direction.
func (m *Mode) matchBracket(forward bool) {
	const brackets = "([{)]}"
	const pairs = len(brackets) / 2 // how far apart partners are in it
	step := m.previous
	p := m.cursor
	if forward {
		step = m.next
	}
	bracketAt := func(p Point) int { return strings.Index(brackets, m.textAt(p)) }
	var more bool
	for bracketAt(p) < 0 {
		p, more = step(p)
		if !more || m.lineStart(p.Y) != m.lineStart(m.cursor.Y) {
			return
		}
	}
	own := bracketAt(p)
	step = m.next
	if own >= pairs {
		step = m.previous
	}
	for depth := 1; depth > 0; {
		p, more = step(p)
		if !more {
			return
		}
		if halted := m.yield(); halted {
			return
		}
		switch bracketAt(p) {
		case own:
			depth++
		case (own + pairs) % len(brackets):
			depth--
		}
	}

	m.leapTo(p)
}

// jump is the last f, F, t or T.
type jump struct {
	text    string
	forward bool
	till    bool // it stops one short of the text
}

// jumpTo looks within the cursor's logical line. A jump that stops short passes over a neighbour,
// or repeating it would never move.
func (m *Mode) jumpTo(j jump) {
	step := m.previous
	if j.forward {
		step = m.next
	}
	first, last := m.lineStart(m.cursor.Y), m.lineEnd(m.cursor.Y)
	for near := m.cursor; ; {
		p, more := step(near)
		switch {
		case !more || p.Y < first || p.Y > last:
			return
		case m.textAt(p) != j.text || j.till && near == m.cursor:
			near = p
		case j.till:
			m.moveTo(near)
			return
		default:
			m.moveTo(p)
			return
		}
	}
}
