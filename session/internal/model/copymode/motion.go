package copymode

import (
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// maxLineRows bounds how far one logical line is followed each way, so that a key
// costs little even inside an endless one.
const maxLineRows = 2000

func (m *Mode) lineStart(y int) int {
	for limit := y - maxLineRows; y > max(limit, 0) && m.wrapped(y-1); {
		y--
	}
	return y
}

func (m *Mode) lineEnd(y int) int {
	for limit := y + maxLineRows; y < limit && m.wrapped(y); {
		y++
	}
	return y
}

// end returns the last column that a walk visits: just past the text, unless the row wraps.
func (m *Mode) end(y int) int {
	line := m.text.Line(y)
	if m.wrapped(y) {
		return line.Extent(m.text.Cols) - 1
	}
	return line.Width()
}

// next returns the character after p. The end of a line counts as a blank one.
func (m *Mode) next(p Point) (Point, bool) {
	if x := p.X + max(m.char(p).Width(), 1); x <= m.end(p.Y) {
		return Point{x, p.Y}, true
	}
	if p.Y == m.last() {
		return p, false
	}
	return Point{0, p.Y + 1}, true
}

func (m *Mode) previous(p Point) (Point, bool) {
	switch {
	case p.X > 0:
		p.X = min(p.X-1, m.end(p.Y))
	case p.Y == 0:
		return p, false
	default:
		p = Point{m.end(p.Y - 1), p.Y - 1}
	}
	if m.char(p) == cell.Tail {
		p.X--
	}
	return p, true
}

type class uint8

const (
	blank class = iota
	separator
	letter
)

func (m *Mode) textAt(p Point) string {
	line := m.text.Line(p.Y)
	return string(line.Table.AppendText(nil, line.At(p.X).Char()))
}

func (m *Mode) class(p Point, separators string) class {
	switch ch := m.char(p); {
	case ch.IsBlank():
		return blank
	case !ch.IsCluster() && strings.ContainsRune(separators, ch.Rune()):
		return separator
	}
	return letter
}

// skip steps from p while the character is of a class, and stops on the first that is not.
func (m *Mode) skip(p Point, step func(Point) (Point, bool), c class, separators string) Point {
	for more := true; more && m.class(p, separators) == c && m.goOn(); {
		p, more = step(p)
	}
	return p
}

func (m *Mode) nextWord(p Point, separators string) Point {
	if c := m.class(p, separators); c != blank {
		p = m.skip(p, m.next, c, separators)
	}
	return m.skip(p, m.next, blank, separators)
}

// pastWord returns the place just after the word at or after p.
func (m *Mode) pastWord(p Point, separators string) Point {
	p = m.skip(p, m.next, blank, separators)
	return m.skip(p, m.next, m.class(p, separators), separators)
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
	c := m.class(p, separators)
	for c != blank && m.goOn() {
		q, ok := m.previous(p)
		if !ok || m.class(q, separators) != c {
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
	if m.class(p, m.Separators) == blank {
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
	if m.class(p, m.Separators) != letter {
		p.X++
		if m.class(p, m.Separators) != letter {
			return ""
		}
	}
	first, last := m.wordAt(p)
	return m.between(first, Point{last.X + 1, last.Y})
}

// Line returns the text of a row of the screen.
func (m *Mode) Line(y int) string { return m.text.Line(m.top + y).Text() }

func (m *Mode) right() {
	p := m.cursor
	if m.freeColumn() {
		m.moveTo(Point{min(p.X+max(m.char(p).Width(), 1), m.text.Cols), p.Y})
		return
	}
	p, _ = m.next(p)
	m.moveTo(p)
}

func (m *Mode) left() {
	p, _ := m.previous(m.cursor)
	if m.freeColumn() && m.cursor.X > 0 {
		p.X = m.cursor.X - 1
	}
	m.moveTo(p)
}

func (m *Mode) endOfLine(y int) Point {
	y = m.lineEnd(y)
	if m.freeColumn() {
		return Point{m.text.Cols, y}
	}
	return Point{m.length(y), y}
}

func (m *Mode) indentation() Point {
	start := Point{0, m.lineStart(m.cursor.Y)}
	if p := m.skip(start, m.next, blank, ""); p.Y <= m.lineEnd(start.Y) && !m.char(p).IsBlank() {
		return p
	}
	return m.cursor
}

// paragraph returns the blank row after the next paragraph in a direction.
func (m *Mode) paragraph(step int) Point {
	y := m.cursor.Y
	for _, empty := range [...]bool{true, false} {
		for y+step >= 0 && y+step <= m.last() && (m.length(y) == 0) == empty && m.goOn() {
			y += step
		}
	}
	if step < 0 {
		return Point{0, y}
	}
	return Point{m.length(y), y}
}

// marked returns the next row in a direction that carries a mark.
func (m *Mode) marked(from, step int, marks vt.Marks) (int, bool) {
	for y := from + step; y >= 0 && y <= m.last() && m.goOn(); y += step {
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
	step := m.previous
	p := m.cursor
	if forward {
		step = m.next
	}
	at := func(p Point) int { return strings.Index(brackets, m.textAt(p)) }
	var more bool
	for at(p) < 0 {
		p, more = step(p)
		if !more || m.lineStart(p.Y) != m.lineStart(m.cursor.Y) {
			return
		}
	}
	own := at(p)
	step = m.next
	if own >= 3 {
		step = m.previous
	}
	for depth := 1; depth > 0; {
		p, more = step(p)
		if !more || !m.goOn() {
			return
		}
		switch at(p) {
		case own:
			depth++
		case (own + 3) % 6:
			depth--
		}
	}

	m.leapTo(p)
}

// jump is the last f, F, t or T.
type jump struct {
	text          string
	forward, till bool
}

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
