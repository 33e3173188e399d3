package format

import (
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

func (s *style) appendCells(cells []cell.Cell, text string, table *cell.Table) []cell.Cell {
	if s.acs {
		text = strings.Map(vt.Graphic, text)
	}
	if s.link != "" {
		return table.AppendString(cells, text, s.WithLink(table.Link(";"+s.link)))
	}
	return table.AppendString(cells, text, s.Style)
}

// Cells returns an expanded format as styled cells, with no alignment.
func Cells(s string, base cell.Style, table *cell.Table) []cell.Cell {
	var cells []cell.Cell
	st := newStyle(base)
	scan(s, func(shown, _ string) { cells = st.appendCells(cells, shown, table) }, func(inside string) { st.apply(inside) })
	return cells
}

// ANSI returns an expanded format as text with SGR sequences, for a dialog.
func ANSI(s string, base cell.Style) string {
	var table cell.Table
	return CellsANSI(Cells(s, base, &table), &table)
}

// CellsANSI returns cells as text with SGR sequences.
func CellsANSI(cells []cell.Cell, table *cell.Table) string {
	var b []byte
	var pen cell.Style
	for _, c := range cells {
		b = cell.AppendSGR(b, pen, c.Style())
		b = table.AppendText(b, c.Char())
		pen = c.Style()
	}
	return string(cell.AppendSGR(b, pen, cell.Style{}))
}
