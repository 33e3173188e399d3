package draw

import (
	"image"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
	"github.com/belay/belay/session/internal/term/vt"
)

// Canvas is a part of a frame, with coordinates of its own.
type Canvas struct {
	*Frame
	Clip   cell.Rect // in the frame
	DX, DY int       // from the canvas to the frame
}

// Canvas returns the whole frame.
func (f *Frame) Canvas() Canvas {
	return Canvas{Frame: f, Clip: cell.Rect{Width: f.Cols, Height: f.Rows}}
}

// Sub returns an area of the canvas, whose top left corner is then 0,0.
func (c Canvas) Sub(r cell.Rect) Canvas {
	c.DX, c.DY = c.DX+r.X, c.DY+r.Y
	x, y := max(c.Clip.X, c.DX), max(c.Clip.Y, c.DY)
	right := min(c.Clip.X+c.Clip.Width, c.DX+r.Width)
	bottom := min(c.Clip.Y+c.Clip.Height, c.DY+r.Height)
	c.Clip = cell.Rect{X: x, Y: y, Width: max(right-x, 0), Height: max(bottom-y, 0)}
	return c
}

// Scrolled returns the canvas with x,y at its top left corner.
func (c Canvas) Scrolled(x, y int) Canvas {
	c.DX, c.DY = c.DX-x, c.DY-y
	return c
}

// Shows reports whether a cell of the canvas is visible.
func (c Canvas) Shows(x, y int) bool { return c.Clip.Contains(x+c.DX, y+c.DY) }

// VisibleRows returns the canvas's visible rows.
func (c Canvas) VisibleRows() (from, to int) { return c.Clip.Y - c.DY, c.Clip.Y + c.Clip.Height - c.DY }

// Put copies cells to a position, and returns the part of the frame that they took.
// Wide characters that it cuts become blanks.
func (c Canvas) Put(x, y int, cells []cell.Cell) []cell.Cell {
	x, y = x+c.DX, y+c.DY
	from, to := max(x, c.Clip.X), min(x+len(cells), c.Clip.X+c.Clip.Width)
	if from >= to || y < c.Clip.Y || y >= c.Clip.Y+c.Clip.Height {
		return nil
	}
	c.DrawnOver(y, from, to)
	row := c.Row(y)
	cell.Split(row, from)
	cell.Split(row, to)
	copy(row[from:to], cells[from-x:])
	cell.Mend(row, from)
	cell.Mend(row, to)
	return row[from:to]
}

// Picture lays a span over what has been drawn.
func (c Canvas) Picture(s picture.Span) {
	const mostSpans = 1 << 14 // in a frame
	s.At = s.At.Add(image.Pt(c.DX, c.DY))
	s = s.OnGrid().Within(c.Clip.X, c.Clip.X+c.Clip.Width)
	if s.Count > 0 && c.Clip.Contains(s.At.X, s.At.Y) && len(c.Pictures) < mostSpans {
		c.Pictures = append(c.Pictures, s)
	}
}

// Blank leaves of some cells only their backgrounds.
func (c Canvas) Blank(x, y, count int) {
	c.Sub(cell.Rect{X: x, Y: y, Width: count, Height: 1}).EachRow(func(cells []cell.Cell) {
		for i, old := range cells {
			cells[i] = cell.Style{}.WithBg(old.Style().Bg()).With(' ')
		}
	})
}

// Set writes one narrow character.
func (c Canvas) Set(x, y int, r rune, style cell.Style) {
	c.Put(x, y, []cell.Cell{style.With(cell.Char(r))})
}

// Text writes plain text.
func (c Canvas) Text(x, y int, text string, style cell.Style) {
	c.Put(x, y, c.Table.AppendString(nil, text, style))
}

// EachRow calls change with each visible row of the canvas.
func (c Canvas) EachRow(change func(cells []cell.Cell)) {
	for y := c.Clip.Y; y < c.Clip.Y+c.Clip.Height && c.Clip.Width > 0; y++ {
		row := c.Row(y)
		cell.Split(row, c.Clip.X)
		cell.Split(row, c.Clip.X+c.Clip.Width)
		change(row[c.Clip.X : c.Clip.X+c.Clip.Width])
	}
}

// Fill sets every visible cell.
func (c Canvas) Fill(with cell.Cell) {
	c.EachRow(func(cells []cell.Cell) { cell.Fill(cells, with) })
	for y := c.Clip.Y; y < c.Clip.Y+c.Clip.Height && c.Clip.Width > 0; y++ {
		c.DrawnOver(y, c.Clip.X, c.Clip.X+c.Clip.Width)
	}
}

// Wrap says that a row, which is so wide, runs on into the next. That counts if both show whole,
// from one side of the frame to the other.
func (c Canvas) Wrap(y, width int) {
	spansFrame := c.DX == 0 && width == c.Cols && c.Clip.Width == c.Cols
	if spansFrame && c.Shows(0, y) && c.Shows(0, y+1) {
		c.Wrapped[y+c.DY] = true
	}
}

// Cursor shows the cursor at a position, if that is visible.
func (c Canvas) Cursor(x, y int, shown bool) {
	c.Modes &^= vt.ShowCursor
	if c.Shows(x, y) {
		c.CursorX, c.CursorY = x+c.DX, y+c.DY
		if shown {
			c.Modes |= vt.ShowCursor
		}
	}
}
