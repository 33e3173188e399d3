package copymode

import "github.com/belay/belay/session/internal/term/cell"

// Styles are how the parts of copy mode stand out.
type Styles struct {
	Selection, Match, CurrentMatch, Mark cell.Style
	Number, CurrentNumber, CurrentLine   cell.Style
	PlainSelection                       bool // selected text loses its own attributes
}

// Draw writes row y of the screen to cells.
func (m *Mode) Draw(y int, cells []cell.Cell, table *cell.Table, styles Styles) {
	y += m.top
	line := m.text.Line(y)
	n := copy(cells, line.Cells)
	clear(cells[n:])
	table.Adopt(cells[:n], line.Table)
	cell.Mend(cells, len(cells))
	if y == m.cursor.Y && styles.CurrentLine != (cell.Style{}) {
		overlay(cells, styles.CurrentLine, 0)
	}
	if m.mark != nil && m.mark.Y == y {
		highlight(cells, 0, len(cells), styles.Mark)
	}
	if m.search.shown {
		for _, found := range m.matches(m.lineStart(y)) {
			from, to := found.columns(y, len(cells))
			if found.touches(m.cursor, m.Vi) {
				highlight(cells, from, to, styles.CurrentMatch)
			} else {
				highlight(cells, from, to, styles.Match)
			}
		}
	}
	if m.sel.present {
		from, to := m.selectedColumns(y)
		var hidden cell.Attr
		if styles.PlainSelection {
			hidden = ^hidden
		}
		overlay(within(cells, from, to), styles.Selection, hidden)
	}
	m.drawNumber(y, cells, table, styles)
}

func within(cells []cell.Cell, from, to int) []cell.Cell {
	to = min(max(to, 0), len(cells))
	return cells[min(max(from, 0), to):to]
}

// highlight lays a style over the cells from one column up to another, in place of their own emphasis.
func highlight(cells []cell.Cell, from, to int, with cell.Style) {
	overlay(within(cells, from, to), with, cell.Bold|cell.Dim|cell.Reverse|cell.AnyUnderline)
}

func overlay(cells []cell.Cell, with cell.Style, hidden cell.Attr) {
	for x, c := range cells {
		style := with.Over(c.Style()).Set(c.Style().Attr() &^ hidden)
		cells[x] = style.With(c.Char())
	}
}
