package draw

import (
	"cmp"
	"image/color"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
)

const upperHalf, lowerHalf = '▀', '▄'

// putBlocks draws a part as characters of two pixels each.
func (f *Frame) putBlocks(p part, background cell.Color, can Abilities) {
	row := f.Row(p.At.Y)
	if f.beneath == nil {
		f.beneath = map[int][]cell.Cell{}
	}
	if f.beneath[p.At.Y] == nil {
		f.beneath[p.At.Y] = append([]cell.Cell(nil), row...)
	}
	for i := range p.Count {
		x := p.At.X + i
		under := row[x]
		halves := [2]cell.Color{under.Style().Bg(), under.Style().Bg()}
		isBlock := under != f.beneath[p.At.Y][x] && (under.Char() == upperHalf || under.Char() == lowerHalf)
		if isBlock && under.Char() == upperHalf {
			halves[0] = under.Style().Fg()
		} else if isBlock {
			halves[1] = under.Style().Fg()
		}
		shows := false
		for half, was := range halves {
			pixel := p.rendition.blocks.RGBAAt(p.Tile.X+i, 2*p.Tile.Y+half)
			if c := picture.Over(pixel, opaque(cmp.Or(was, background))); c != (color.RGBA{}) {
				halves[half] = cell.RGB(c.R, c.G, c.B)
				shows = true
			}
		}
		switch {
		case !shows:
		case p.Z < 0 && !under.Char().IsBlank() && !isBlock:
			row[x] = under.Style().WithBg(cmp.Or(halves[0], halves[1])).With(under.Char())
		default:
			cell.Split(row, x)
			cell.Split(row, x+1)
			row[x] = halfBlock(halves[0], halves[1], can)
		}
	}
	// The halves of a wide character have one style.
	for x := p.At.X; p.Z < 0 && x < min(p.At.X+p.Count+1, len(row)); x++ {
		if row[x].Char() == cell.Tail {
			row[x] = row[x-1].Style().With(cell.Tail)
		}
	}
}

func halfBlock(top, bottom cell.Color, can Abilities) cell.Cell {
	switch plain := (cell.Style{}); {
	case !can.UTF8:
		return plain.WithBg(cmp.Or(top, bottom)).With(' ')
	case top == cell.Default: // as a text colour, that would be another
		return plain.WithFg(bottom).With(lowerHalf)
	default:
		return plain.WithFg(top).WithBg(bottom).With(upperHalf)
	}
}
