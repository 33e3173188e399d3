package copymode

import (
	"fmt"
	"strconv"

	"github.com/belay/belay/session/internal/term/cell"
)

// Numbering is how rows are numbered, in the order of the option copy-mode-line-numbers.
type Numbering uint8

// The numberings.
const (
	Unnumbered Numbering = iota
	FromScreen
	Absolute
	Relative
	Hybrid
)

// Choice is a setting that a command may have put in the place of an option.
type Choice uint8

// The choices.
const (
	ByOption Choice = iota
	On
	Off
)

func (m *Mode) numbering() Numbering {
	switch {
	case m.Numbers == Off:
		return Unnumbered
	case m.Numbers == On && m.Numbering == Unnumbered:
		return FromScreen
	}
	return m.Numbering
}

// Gutter returns the columns that line numbers take, with a space after them.
func (m *Mode) Gutter() int {
	const leastDigits = 3
	width := max(len(strconv.Itoa(m.text.Len())), leastDigits) + 1
	if m.numbering() == Unnumbered || width >= m.text.Cols {
		return 0
	}
	return width
}

// Position returns how far the view has scrolled and how far it can; with numbers that count from the top, the first row and the last.
func (m *Mode) Position() (at, limit int) {
	if m.numbering() >= Absolute {
		return m.top + 1, m.text.Len()
	}
	return m.Scroll(), m.text.HistoryRows
}

// ShownCursor is Cursor, past the line numbers.
func (m *Mode) ShownCursor() (x, y int) {
	x, y = m.Cursor()
	return min(x+m.Gutter(), m.text.Cols-1), y
}

// drawNumber moves a drawn row aside for its number. A $ stands for a cursor that no longer shows.
func (m *Mode) drawNumber(y int, cells []cell.Cell, table *cell.Table, styles Styles) {
	width := m.Gutter()
	if width == 0 || width >= len(cells) {
		return
	}
	n := y + 1
	switch numbering := m.numbering(); {
	case numbering == FromScreen:
		n = y - m.text.HistoryRows
	case numbering == Relative, numbering == Hybrid && y != m.cursor.Y:
		n = y - m.cursor.Y
	}
	style := styles.Number
	if y == m.cursor.Y {
		style = styles.CurrentNumber
	}
	copy(cells[width:], cells)
	cell.Mend(cells, len(cells))
	copy(cells, table.AppendString(nil, fmt.Sprintf("%*d ", width-1, max(n, -n)), style))
	if last := len(cells) - 1; y == m.cursor.Y && m.cursor.X+width > last {
		cell.Split(cells, last)
		cells[last] = cell.Style{}.With('$')
	}
}
