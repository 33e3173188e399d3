package vt

import (
	"image"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi/kitty"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
)

// placeholder is what a character of kitty's stands for: its colours name a virtual placement, and its marks a tile.
type placeholder struct {
	id, placement uint32
	tile          image.Point
	highByte      int // of the id
}

// markNumbers gives the number that each of the protocol's marks means.
var markNumbers = sync.OnceValue(func() map[rune]int {
	numbers := map[rune]int{}
	for n := 0; n == 0 || kitty.Diacritic(n) != kitty.Diacritic(0); n++ {
		numbers[kitty.Diacritic(n)] = n
	}
	return numbers
})

func colorNumber(c cell.Color) uint32 {
	if index, ok := c.Index(); ok {
		return uint32(index)
	}
	r, g, b := c.Channels()
	return uint32(r)<<16 | uint32(g)<<8 | uint32(b)
}

// readPlaceholder reads a cell. What its marks leave out follows from the one to its left, which may be nil.
func readPlaceholder(c cell.Cell, table *cell.Table, left *placeholder) *placeholder {
	if ch := c.Char(); !ch.IsCluster() && ch != kitty.Placeholder {
		return nil
	}
	var buf [cell.MaxCluster]byte
	text := table.AppendText(buf[:0], c.Char())
	first, size := utf8.DecodeRune(text)
	if first != kitty.Placeholder {
		return nil
	}
	p := placeholder{id: colorNumber(c.Style().Fg()), placement: colorNumber(c.Style().Ul())}
	follows := left != nil && left.id == p.id && left.placement == p.placement
	if follows {
		p.tile = left.tile.Add(image.Pt(1, 0))
		p.highByte = left.highByte
	}
	fields := []*int{&p.tile.Y, &p.tile.X, &p.highByte}
	for _, mark := range string(text[size:]) {
		if n, ok := markNumbers()[mark]; ok && len(fields) > 0 {
			if *fields[0] != n {
				for _, field := range fields {
					*field = 0
				}
			}
			*fields[0] = n
			fields = fields[1:]
		}
	}
	return &p
}

// Placeholders returns the runs of placeholders in a row. One that names no tile has no Placement.
func (p Pictures) Placeholders(line Line) (spans []picture.Span) {
	if !p.placeholders {
		return nil
	}
	var left *placeholder
	for x, c := range line.Cells {
		here := readPlaceholder(c, line.Table, left)
		switch {
		case here == nil:
		case left != nil && *here == placeholder{left.id, left.placement, left.tile.Add(image.Pt(1, 0)), left.highByte}:
			spans[len(spans)-1].Count++
		default:
			spans = append(spans, picture.Span{Placement: p.virtual(here), At: image.Pt(x, 0), Tile: here.tile, Count: 1})
		}
		left = here
	}
	return spans
}

func (p Pictures) virtual(named *placeholder) *picture.Placement {
	id := named.id | uint32(named.highByte)<<24
	for _, v := range slices.Backward(p.placements) {
		if v.virtual && v.of.id == id && (named.placement == 0 || named.placement == v.id) {
			return v.Placement
		}
	}
	return nil
}
