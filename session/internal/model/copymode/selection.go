package copymode

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// unit is what a selection grows by.
type unit uint8

const (
	byCharacter unit = iota
	byWord
	byLine
)

// selection runs from the anchor, where it began, to the head, which may come before it.
type selection struct {
	present, active bool // active: its head follows the cursor
	unit            unit
	anchor, head    Point
}

func (m *Mode) beginSelection(u unit) {
	m.sel = selection{present: true, active: true, unit: u, anchor: m.cursor, head: m.cursor}
}

// extendSelection follows the cursor.
func (m *Mode) extendSelection() {
	if m.sel.active {
		m.sel.head = m.cursor
	}
}

// Selecting reports whether there is a selection, even an empty one.
func (m *Mode) Selecting() bool { return m.sel.present }

// SelectsNothing reports whether a selection has only just begun.
func (m *Mode) SelectsNothing() bool { return m.sel.unit == byCharacter && m.sel.anchor == m.sel.head }

var unitNames = []string{"char", "word", "line"}

// SelectionUnit returns what the selection grows by: char, word or line.
func (m *Mode) SelectionUnit() string { return unitNames[m.sel.unit] }

// setUnit takes one of unitNames, or its first letter.
func (m *Mode) setUnit(name string) {
	if i := slices.IndexFunc(unitNames, func(unit string) bool { return strings.HasPrefix(unit, strings.ToLower(name)) }); i >= 0 {
		m.sel.unit = unit(i)
	}
}

// GrabEnd has the end of the selection at a cell of the screen follow the cursor again. It reports whether one is there.
func (m *Mode) GrabEnd(x, y int) bool {
	at := Point{x, m.top + y}
	if !m.sel.present || m.sel.unit != byCharacter || m.SelectsNothing() || at != m.sel.anchor && at != m.sel.head {
		return false
	}
	if at == m.sel.anchor {
		m.sel.anchor = m.sel.head
	}
	m.sel.active = true
	return true
}

// Selection returns the two ends of the selection, as they were made.
func (m *Mode) Selection() (start, end Point, present, active bool) {
	start, end = m.sel.anchor, m.sel.head
	if m.sel.present && m.sel.unit != byCharacter {
		start, end = m.selectionBounds()
		if m.Vi && m.sel.unit == byWord {
			end.X--
		}
	}
	return start, end, m.sel.present, m.sel.active
}

// selectionBounds returns the selection's start, and the place just past its end.
func (m *Mode) selectionBounds() (from, to Point) {
	from, to = m.sel.anchor, m.sel.head
	if to.before(from) {
		from, to = to, from
	}
	switch m.sel.unit {
	case byLine:
		from, to = Point{0, m.lineStart(from.Y)}, m.endOfLine(to.Y)
	case byWord:
		if !m.Vi && to != from && to.X > 0 && m.classAt(to, m.Separators) != letter {
			to.X-- // emacs's cursor stands after the word
		}
		from, _ = m.wordAt(from)
		_, to = m.wordAt(to)
		to.X += max(m.char(to).Width(), 1)
	case byCharacter:
		if m.Vi {
			to.X += max(m.char(to).Width(), 1)
		}
	}
	return from, to
}

func (m *Mode) isRectangle() bool { return m.Rectangle && m.sel.unit == byCharacter }

// selectedColumns returns the part of row y that is selected.
func (m *Mode) selectedColumns(y int) (left, right int) {
	from, to := m.selectionBounds()
	anchor, head := m.sel.anchor.X, m.sel.head.X
	switch {
	case y < from.Y || y > to.Y:
		return 0, 0
	case m.isRectangle() && (m.Vi || head < anchor):
		return min(anchor, head), max(anchor, head) + 1
	case m.isRectangle():
		return anchor, head
	}
	return span{from, to}.columns(y, m.text.Cols)
}

// appendColumns appends the characters that touch columns from up to to.
func (m *Mode) appendColumns(b []byte, y, from, to int) []byte {
	line := m.text.Line(y)
	limit := line.WidthWithTabs()
	if m.wrapped(y) && !m.isRectangle() {
		limit = line.Extent(m.text.Cols)
	}
	if line.At(from).Char() == cell.Tail {
		from--
	}
	return line.AppendCopy(b, from, min(to, limit))
}

// textBetween returns the text from one place up to another, with wrapped rows joined.
func (m *Mode) textBetween(from, to Point) string {
	var b []byte
	for y := from.Y; y <= to.Y; y++ {
		if halted := m.yield(); halted {
			break
		}
		left, right := span{from, to}.columns(y, m.text.Cols)
		b = m.appendColumns(b, y, left, right)
		if y < to.Y && !m.wrapped(y) {
			b = append(b, '\n')
		}
	}
	return string(b)
}

// selectedText returns the selection's text, or without one, that of the match at the cursor.
func (m *Mode) selectedText() string {
	if !m.sel.present {
		return m.Match()
	}
	from, to := m.selectionBounds()
	if m.isRectangle() {
		var rows []string
		for y := from.Y; y <= to.Y; y++ {
			if halted := m.yield(); halted {
				break
			}
			left, right := m.selectedColumns(y)
			rows = append(rows, string(m.appendColumns(nil, y, left, right)))
		}
		if _, right := m.selectedColumns(to.Y); m.Vi && right > m.textWidth(to.Y) {
			rows = append(rows, "")
		}
		return strings.Join(rows, "\n")
	}
	text := m.textBetween(from, to)
	// With vi's keys the end of a line can be selected too.
	if m.Vi && (m.sel.unit == byLine || to.X > m.lastColumn(to.Y) && !m.wrapped(to.Y)) {
		text += "\n"
	}
	return text
}

// outputAfter returns the rows of the output that follows a prompt. For a shell that marks
// only its prompts, they start after the command line.
func (m *Mode) outputAfter(prompt int) (first, end int) {
	end, found := m.nextMarkedRow(prompt, 1, promptMark)
	if !found {
		end = m.text.HistoryRows + m.text.CursorY + 1
	}
	first, found = m.nextMarkedRow(prompt-1, 1, outputMark)
	if found && first <= end {
		return first, end
	}
	first = prompt + 1
	for first < end && m.wrapped(first-1) {
		first++
	}
	return first, end
}

// selectOutput selects the output of the command at the cursor, or at a prompt that
// has run nothing yet, that of the command before. It reports whether there was any.
func (m *Mode) selectOutput() bool {
	start, _ := m.nextMarkedRow(m.cursor.Y+1, -1, promptMark)
	first, end := m.outputAfter(start)
	before, found := m.nextMarkedRow(start, -1, promptMark)
	if found && first > m.text.HistoryRows+m.text.CursorY {
		first, end = m.outputAfter(before)
	}
	if end <= first {
		return false
	}
	m.leapTo(Point{0, first})
	m.beginSelection(byLine)
	m.moveTo(m.endOfLine(end - 1))
	m.extendSelection()
	return true
}
