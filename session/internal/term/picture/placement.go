package picture

import (
	"image"
	"slices"

	"golang.org/x/image/draw"
)

// MaxCells is the most columns, and the most rows, that a placement takes.
const MaxCells = 1000

// Placement is a picture laid out on a grid of cells. It never changes.
type Placement struct {
	Picture *Picture
	Source  image.Rectangle // the part of it that shows
	Area    image.Rectangle // where that goes, in pixels from the grid's corner
	Cell    image.Point     // the pixels of a cell when it was placed
	Serial  int             // the later of two lies in front
	Z       int             // higher ones lie in front; below 0 is behind the text
}

// Cells returns the columns and rows of the grid.
func (p *Placement) Cells() image.Point {
	return image.Pt((p.Area.Max.X+p.Cell.X-1)/p.Cell.X, (p.Area.Max.Y+p.Cell.Y-1)/p.Cell.Y)
}

// IsValid reports whether the placement shows something, within MaxCells.
func (p *Placement) IsValid() bool {
	return !p.Area.Empty() && !p.Source.Empty() && p.Area.In(image.Rectangle{Max: p.Cell.Mul(MaxCells)})
}

// Rescale returns a rectangle in other units: what was from is to be to. It is never empty.
func Rescale(r image.Rectangle, from, to image.Point) image.Rectangle {
	scale := func(n, from, to int) int { return int(int64(n) * int64(to) / int64(from)) }
	corner := image.Pt(scale(r.Min.X, from.X, to.X), scale(r.Min.Y, from.Y, to.Y))
	end := image.Pt(max(scale(r.Max.X, from.X, to.X), corner.X+1), max(scale(r.Max.Y, from.Y, to.Y), corner.Y+1))
	return image.Rectangle{corner, end}
}

// InPixels returns what a rectangle of cells of some size covers.
func InPixels(cells image.Rectangle, cell image.Point) image.Rectangle {
	return Rescale(cells, image.Pt(1, 1), cell)
}

// Fit returns the largest size in the proportions of another that lies within room.
func Fit(size, room image.Point) image.Point {
	whole := image.Rectangle{Max: size}
	if fitted := Rescale(whole, image.Pt(size.X, size.X), image.Pt(room.X, room.X)).Max; fitted.Y <= room.Y {
		return fitted
	}
	return Rescale(whole, image.Pt(size.Y, size.Y), image.Pt(room.Y, room.Y)).Max
}

// Render draws the picture's pixels on the grid, with cells of another size.
func (p *Placement) Render(pixels *image.RGBA, cell image.Point) *image.RGBA {
	grid := image.NewRGBA(InPixels(image.Rectangle{Max: p.Cells()}, cell))
	scale(grid, Rescale(p.Area, p.Cell, cell), pixels, p.Source)
	return grid
}

func scale(to *image.RGBA, area image.Rectangle, from *image.RGBA, source image.Rectangle) {
	// Interpolation looks at only four pixels, so a large step is taken in halves.
	for source.Dx() > 2*area.Dx() || source.Dy() > 2*area.Dy() {
		half := image.NewRGBA(image.Rect(0, 0, max(source.Dx()/2, min(area.Dx(), source.Dx())), max(source.Dy()/2, min(area.Dy(), source.Dy()))))
		draw.ApproxBiLinear.Scale(half, half.Rect, from, source, draw.Src, nil)
		from = half
		source = half.Rect
	}
	if source.Size() == area.Size() {
		draw.Draw(to, area, from, source.Min, draw.Src)
	} else {
		draw.ApproxBiLinear.Scale(to, area, from, source, draw.Src, nil)
	}
}

// Span is cells of one row that show a placement.
type Span struct {
	*Placement
	At    image.Point // the first cell
	Tile  image.Point // which of the grid's that shows
	Count int
}

// Within returns the part from one column up to another. Its Count is not above 0 if there is none.
func (s Span) Within(from, to int) Span {
	skipped := max(from-s.At.X, 0)
	s.Count = min(s.At.X+s.Count, to) - s.At.X - skipped
	s.At.X += skipped
	s.Tile.X += skipped
	return s
}

// Overlaps reports whether the span has any of the columns from one up to another.
func (s Span) Overlaps(from, to int) bool { return s.Within(from, to).Count > 0 }

// OnGrid returns as much of the span as its placement has tiles for.
func (s Span) OnGrid() Span {
	cells := s.Cells()
	s.Count = min(s.Count, cells.X-s.Tile.X)
	if s.Tile.Y >= cells.Y {
		s.Count = 0
	}
	return s
}

// Around returns what is left of a span without some columns: up to two parts.
func (s Span) Around(from, to int) []Span {
	parts := []Span{s.Within(s.At.X, from), s.Within(to, s.At.X+s.Count)}
	return slices.DeleteFunc(parts, func(part Span) bool { return part.Count <= 0 })
}
