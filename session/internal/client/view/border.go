package view

import (
	"cmp"
	"slices"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
)

// cellRun is cells in a row, at a position in a window.
type cellRun struct {
	x, y  int
	cells []cell.Cell
}

// withBorder returns r grown by one cell on each side.
func withBorder(r cell.Rect) cell.Rect {
	return cell.Rect{X: r.X - 1, Y: r.Y - 1, Width: r.Width + 2, Height: r.Height + 2}
}

// borderGrid knows which cells of a view, and just around it, are borders: those of the
// window that no pane covers, and the edge of a window that is smaller than the view.
type borderGrid struct {
	area    cell.Rect // the view, and one cell around it
	covered []bool    // by a pane, for each cell of area, row by row
	extent  cell.Rect // the window, with its edge where that shows
}

func newBorderGrid(w *mux.Window, panes []*mux.Pane, view cell.Rect) borderGrid {
	g := borderGrid{area: withBorder(view), extent: cell.Rect{Width: w.Width, Height: w.Height}}
	g.covered = make([]bool, g.area.Width*g.area.Height)
	if view.Width > w.Width {
		g.extent.Width++
	}
	if view.Height > w.Height {
		g.extent.Height++
	}
	for _, p := range panes {
		a := p.Area
		for y := max(a.Y, g.area.Y); y < min(a.Y+a.Height, g.area.Y+g.area.Height); y++ {
			for x := max(a.X, g.area.X); x < min(a.X+a.Width, g.area.X+g.area.Width); x++ {
				g.covered[(y-g.area.Y)*g.area.Width+x-g.area.X] = true
			}
		}
	}
	return g
}

func (g borderGrid) isBorder(x, y int) bool {
	return g.extent.Contains(x, y) && !g.covered[(y-g.area.Y)*g.area.Width+x-g.area.X]
}

// neighbours is the step to the next cell in each direction.
var neighbours = [...]struct {
	dx, dy int
	arm    draw.Arms
}{{-1, 0, draw.Left}, {1, 0, draw.Right}, {0, -1, draw.Up}, {0, 1, draw.Down}}

// arms returns the directions in which a border goes on from a cell. A cell that stands alone
// gets one, so that it is drawn as a line.
func (g borderGrid) arms(x, y int) (arms draw.Arms) {
	for _, next := range neighbours {
		if g.isBorder(x+next.dx, y+next.dy) {
			arms |= next.arm
		}
	}
	if arms == 0 && g.extent.Height == 1 {
		return draw.Up
	}
	return cmp.Or(arms, draw.Left)
}

// ownsBorder reports whether a border cell takes a pane's style. The border between just two
// panes is divided, or it would never tell which is active.
func ownsBorder(p *mux.Pane, x, y int, divided bool) bool {
	a := p.Area
	switch {
	case !withBorder(a).Contains(x, y):
		return false
	case p.Window.Layout.Status == layout.StatusTop:
		return y < a.Y+a.Height || x < a.X || x >= a.X+a.Width
	case p.Window.Layout.Status == layout.StatusBottom:
		return y >= a.Y || x < a.X || x >= a.X+a.Width
	case !divided || x >= p.Window.Width || y >= p.Window.Height:
		return true
	case a.Height == p.Window.Height:
		return (y <= a.Height/2) == (a.X == 0)
	}
	return (x <= a.Width/2) == (a.Y == 0)
}

// borders returns everything in a view of a window that is not a pane.
func (s *Screen) borders(w *mux.Window, view cell.Rect) (all []cellRun) {
	panes := slices.DeleteFunc(slices.Clone(w.Panes), func(p *mux.Pane) bool { return !p.Visible() })
	if len(panes) == 1 && panes[0].Area == view {
		return nil
	}
	active := w.Active
	marked := s.model.MarkedTarget().Pane
	if s.client.Session.Current.Window == w {
		active = s.client.Pane()
	}
	kind := w.Options.Text(option.PaneBorderLines)
	indicators := w.Options.Text(option.PaneBorderIndicators)
	lines := draw.Lines(kind)
	grid := newBorderGrid(w, panes, view)
	divided := len(panes) == 2 && (indicators == "colour" || indicators == "both")
	plain := active.Style(option.PaneBorderStyle, cell.Style{})
	bright := active.Style(option.PaneActiveBorderStyle, cell.Style{})
	border := func(x, y int) cell.Cell {
		style := plain
		r := lines[grid.arms(x, y)]
		if ownsBorder(active, x, y, divided) {
			style = bright
		}
		if marked != nil && marked.Window == w && withBorder(marked.Area).Contains(x, y) {
			style = style.Set(cell.Reverse)
		}
		for _, p := range panes {
			if kind == "number" && ownsBorder(p, x, y, divided) {
				r = rune('0' + p.Index()%10)
				if p == active {
					break
				}
			}
		}
		if indicators == "arrows" || indicators == "both" {
			r = cmp.Or(arrow(active.Area, x, y), r)
		}
		return style.With(cell.Char(r))
	}
	fill := s.table.AppendString(nil, w.Options.Text(option.FillCharacter), plain)
	if len(fill) != 1 {
		fill = []cell.Cell{plain.Set(cell.Dim).With('·')}
	}
	for y := view.Y; y < view.Y+view.Height; y++ {
		for x := view.X; x < view.X+view.Width; x++ {
			c := fill[0]
			if grid.isBorder(x, y) {
				c = border(x, y)
			} else if grid.extent.Contains(x, y) {
				continue
			}
			if last := len(all) - 1; last >= 0 && all[last].y == y && all[last].x+len(all[last].cells) == x {
				all[last].cells = append(all[last].cells, c)
			} else {
				all = append(all, cellRun{x, y, []cell.Cell{c}})
			}
		}
	}
	for _, p := range panes {
		style := plain
		if w.Layout.Status != layout.NoStatus {
			if p == active {
				style = bright
			}
			all = append(all, s.title(p, style)...)
		}
	}
	return all
}

// arrow returns the arrow that points into an area from a cell of its border, if any.
func arrow(a cell.Rect, x, y int) rune {
	switch {
	case x == a.X+1 && y == a.Y-1:
		return '↓'
	case x == a.X+1 && y == a.Y+a.Height:
		return '↑'
	case y == a.Y+1 && x == a.X-1:
		return '→'
	case y == a.Y+1 && x == a.X+a.Width:
		return '←'
	}
	return 0
}

// title returns the text of a pane's title line, piece by piece, so the joints of the
// border show between.
func (s *Screen) title(p *mux.Pane, style cell.Style) (all []cellRun) {
	const margin = 2
	y := p.Area.Y - 1
	if p.Window.Layout.Status == layout.StatusBottom {
		y = p.Area.Y + p.Area.Height
	}
	row := make([]cell.Cell, max(p.Area.Width-2*margin, 0))
	format.Draw(row, s.expand(p.Options.Text(option.PaneBorderFormat), p.Target()), style, s.table)
	for x := 0; x < len(row); x++ {
		start := x
		for x < len(row) && row[x] != (cell.Cell{}) {
			x++
		}
		all = append(all, cellRun{p.Area.X + margin + start, y, row[start:x]})
	}
	return slices.DeleteFunc(all, func(p cellRun) bool { return len(p.cells) == 0 })
}
