package view

import (
	"cmp"
	"slices"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
)

// cellRun is cells in a row, at a position in a window.
type cellRun struct {
	x, y  int
	cells []cell.Cell
}

// borderGrid knows which cells of a view, and just around it, are borders: those of the
// window that no pane covers, and the edge of a window that is smaller than the view.
type borderGrid struct {
	area    cell.Rect // the view, and one cell around it
	covered []bool    // by a pane, for each cell of area, row by row
	extent  cell.Rect // the window, with its edge where that shows
}

func newBorderGrid(w *mux.Window, panes []*mux.Pane, view cell.Rect) borderGrid {
	g := borderGrid{area: view.Grown(1), extent: cell.Rect{Width: w.Width, Height: w.Height}}
	g.covered = make([]bool, g.area.Width*g.area.Height)
	if len(panes) == 0 {
		g.extent = cell.Rect{}
		return g
	}
	if view.Width > w.Width {
		g.extent.Width++
	}
	if view.Height > w.Height {
		g.extent.Height++
	}
	for _, p := range panes {
		a := p.Box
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
	a := p.Box
	switch {
	case !a.Grown(1).Contains(x, y) || p.ShowsFloating():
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
	panes := slices.DeleteFunc(slices.Clone(w.Panes), func(p *mux.Pane) bool { return !p.Visible() || p.ShowsFloating() })
	if len(panes) == 1 && panes[0].Box == view {
		return nil
	}
	active := s.client.Pane()
	marked := s.model.MarkedTarget().Pane
	kind := w.Options.Text(option.PaneBorderLines)
	indicators := w.Options.Text(option.PaneBorderIndicators)
	lines := draw.Lines(kind)
	grid := newBorderGrid(w, panes, view)
	divided := len(panes) == 2 && (indicators == "colour" || indicators == "both")
	plain := s.whileNumbered(s.model.Style(option.PaneBorderStyle, s.client.Target().WithPane(nil), cell.Style{}))
	styles := map[*mux.Pane]cell.Style{}
	for _, p := range panes {
		styles[p] = s.borderStyle(p)
	}
	border := func(x, y int) cell.Cell {
		style := plain
		r := lines[grid.arms(x, y)]
		for _, p := range panes {
			if !ownsBorder(p, x, y, divided) {
				continue
			}
			style = styles[p]
			if kind == "number" {
				r = rune('0' + p.Index()%10)
			}
			if p == active {
				break
			}
		}
		if marked != nil && marked.Window == w && !marked.ShowsFloating() && marked.Box.Grown(1).Contains(x, y) {
			style = style.Set(cell.Reverse)
		}
		if (indicators == "arrows" || indicators == "both") && !active.ShowsFloating() {
			r = cmp.Or(arrow(active.Box, x, y), r)
		}
		return style.With(cell.Char(r))
	}
	inside, outside := s.fillCell(true, plain), s.fillCell(false, plain)
	for y := view.Y; y < view.Y+view.Height; y++ {
		for x := view.X; x < view.X+view.Width; x++ {
			c := outside
			if x < w.Width && y < w.Height {
				c = inside
			}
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
		all = append(all, s.title(p, styles[p])...)
	}
	return all
}

// borderStyle returns the style of the borders that are a pane's.
func (s *Screen) borderStyle(p *mux.Pane) cell.Style {
	if p == s.client.Pane() {
		return s.whileNumbered(p.Style(option.PaneActiveBorderStyle, cell.Style{}))
	}
	return s.whileNumbered(p.Style(option.PaneBorderStyle, cell.Style{}))
}

// whileNumbered lays display-panes-border-style over a style, while that command shows.
func (s *Screen) whileNumbered(style cell.Style) cell.Style {
	if s.client.Numbers == nil {
		return style
	}
	return s.client.Pane().Style(option.DisplayPanesBorderStyle, style)
}

// fillCell returns what shows where no pane is.
func (s *Screen) fillCell(inside bool, style cell.Style) cell.Cell {
	at := s.client.Target()
	text := at.Window.Options.Text(option.FillCharacter)
	scope := variable.For(s.model, s.client, at).With("is_inside", format.Flag(inside)).With("is_outside", format.Flag(!inside))
	if cells := format.Cells(scope.Expand(text, format.ToDraw), style, s.table); len(cells) == 1 {
		return cells[0]
	}
	return style.Set(cell.Dim).With('·')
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
// border show between. It notes where its buttons are.
func (s *Screen) title(p *mux.Pane, style cell.Style) (all []cellRun) {
	const margin = 2
	y := p.Box.Y - 1
	switch p.Window.TitleLines(p.ShowsFloating()) {
	case layout.NoStatus:
		return nil
	case layout.StatusBottom:
		y = p.Box.Y + p.Box.Height
	case layout.StatusTop:
	}
	row := make([]cell.Cell, max(p.Box.Width-margin, 0))
	for _, r := range format.Draw(row, s.expand(p.Options.Text(option.PaneBorderFormat), p.Target()), style, s.table) {
		if r.Kind == format.ControlRange {
			area := cell.Rect{X: p.Box.X + margin + r.From, Y: y, Width: r.To - r.From, Height: 1}
			s.chrome.buttons = append(s.chrome.buttons, button{p, area, r.Target})
		}
	}
	return drawnRuns(p.Box.X+margin, y, row)
}

// drawnRuns returns the stretches of a row that are not empty. The row starts at x and y.
func drawnRuns(x, y int, row []cell.Cell) (all []cellRun) {
	for end := 0; end < len(row); end++ {
		start := end
		for end < len(row) && row[end] != (cell.Cell{}) {
			end++
		}
		if end > start {
			all = append(all, cellRun{x + start, y, row[start:end]})
		}
	}
	return all
}
