package copymode

import "github.com/belay/belay/session/internal/term/cell"

// Styles are how the parts of copy mode stand out.
type Styles struct{ Selection, Match, CurrentMatch, Mark cell.Style }

// Draw writes row y of the screen to cells.
func (m *Mode) Draw(y int, cells []cell.Cell, table *cell.Table, styles Styles) {
	y += m.top
	line := m.text.Line(y)
	n := copy(cells, line.Cells)
	clear(cells[n:])
	table.Adopt(cells[:n], line.Table)
	cell.Mend(cells, len(cells))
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
		highlight(cells, from, to, styles.Selection)
	}
}

// highlight lays a style over the cells from one column up to another.
func highlight(cells []cell.Cell, from, to int, with cell.Style) {
	const emphasis = cell.Bold | cell.Dim | cell.Reverse | cell.AnyUnderline
	for x := max(from, 0); x < min(to, len(cells)); x++ {
		own := cells[x].Style()
		style := with.Over(own).Set(own.Attr() &^ emphasis)
		cells[x] = style.With(cells[x].Char())
	}
}
