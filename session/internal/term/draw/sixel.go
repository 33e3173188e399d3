package draw

import (
	"image"
	"slices"

	"github.com/belay/belay/session/internal/term/picture"
)

// A terminal has no notion of a sixel once it is drawn: it is pixels in some cells, until text is written there.

// sixelState has a signature for each cell of the screen: of the tiles in it, or 0 for none.
type sixelState struct {
	painted  []uint64 // what the terminal has; nil if that is nothing
	wanted   []uint64
	costs    []int // of painting each cell, in bytes
	backmost []int // of the scene's parts, the first that is painted in each cell
	resume   int   // the cell to go on from, so that a picture that keeps changing is not only painted at its top
}

const (
	maxSixelSide = 1000 // xterm cuts off what is larger
	// pixelsPerFrame is about 10 ms of writing.
	pixelsPerFrame = 1 << 20
	// maxLayers is how many pictures are painted in one cell. A film that deletes no frame piles up many more.
	maxLayers = 4
)

func sixelRendition(m *image.Paletted, key renditionKey) *rendition {
	r := &rendition{sixel: m}
	cells := key.placement.Cells()
	for y := range cells.Y {
		for x := range cells.X {
			r.solid = append(r.solid, picture.IsSolid(m, picture.InPixels(image.Rect(x, y, x+1, y+1), key.cell)))
		}
	}
	for _, y := range [...]int{cells.Y / 4, cells.Y / 2, cells.Y * 3 / 4} {
		sample := picture.AppendSixel(nil, m, picture.InPixels(image.Rect(0, y, cells.X, y+1), key.cell))
		r.tileCost = max(r.tileCost, len(sample)/cells.X+1)
	}
	return r
}

// plan works out what each cell is to have. Where that is not what it has, the cell is made to be written again.
func (s *sixelState) plan(scene []part, last, next *Frame, wiped bool) {
	if wiped {
		s.painted = nil
	}
	if s.painted == nil && !slices.ContainsFunc(scene, func(p part) bool { return p.key.form == Sixel }) {
		return
	}
	if s.painted == nil {
		n := len(next.Cells)
		*s = sixelState{painted: make([]uint64, n), wanted: make([]uint64, n), costs: make([]int, n), backmost: make([]int, n)}
	}
	clear(s.wanted)
	clear(s.costs)
	layers := make([]uint8, len(next.Cells))
	hidden := make([]bool, len(next.Cells))
	for index, p := range slices.Backward(scene) {
		if p.key.form != Sixel {
			continue
		}
		next.breakWraps(p.At.Y, 0, next.Cols) // a seam is made by writing over both its ends
		for n := range p.Count {
			i := p.At.Y*next.Cols + p.At.X + n
			if hidden[i] || layers[i] == maxLayers {
				continue
			}
			tile := p.Tile.Y*p.Cells().X + p.Tile.X + n
			const prime = 0x100000001b3 // FNV's
			s.wanted[i] = s.wanted[i]*prime + uint64(p.rendition.id)<<32 + uint64(tile)
			s.costs[i] += p.rendition.tileCost
			s.backmost[i] = index
			layers[i]++
			hidden[i] = p.rendition.solid[tile]
		}
	}
	// Such a cell counts as painted until it is written, so that it gets a space. xterm shows a sixel
	// again at its next repaint if that was only erased.
	for i, has := range s.painted {
		if has != 0 && has != s.wanted[i] && !hidden[i] {
			last.Cells[i] = unknownCell
		}
	}
}

// paint draws about so many bytes of what is missing, and reports whether there is more.
func (s *sixelState) paint(w *writer, scene []part, budget int) (more bool) {
	if s.painted == nil {
		return false
	}
	cols := w.frame.Cols
	var due []part
	var from, to int
	for index, p := range scene {
		if p.key.form != Sixel {
			continue
		}
		if to == 0 {
			from, to = s.choose(cols, budget, p.key.cell.X*p.key.cell.Y)
		}
		chosen := func(x int) bool {
			i := p.At.Y*cols + x
			return i >= from && i < to && index >= s.backmost[i] && s.painted[i] != s.wanted[i]
		}
		eachRun(p.Span, chosen, func(run picture.Span) { due = append(due, part{run, p.key, p.rendition}) })
	}
	if len(due) > 0 {
		for _, b := range blocksOf(due, max(maxSixelSide/due[0].key.cell.Y, 1)) {
			w.writeSixel(b)
		}
	}
	copy(s.painted[from:to], s.wanted[from:to])
	s.resume = to
	more = !slices.Equal(s.painted, s.wanted)
	if !more {
		s.resume = 0
	}
	if !slices.ContainsFunc(s.wanted, func(signature uint64) bool { return signature != 0 }) {
		*s = sixelState{}
	}
	return more
}

// choose returns the range of cells to paint now. It ends with a row, unless one row is far too much.
func (s *sixelState) choose(cols, budget, cellPixels int) (from, to int) {
	missing := func(i int) bool { return s.painted[i] != s.wanted[i] }
	from = s.resume
	if slices.Equal(s.painted[from:], s.wanted[from:]) {
		from = 0
	}
	bytes, pixels := 0, 0
	for to = from; to < len(s.painted) && budget > 0; to++ {
		if bytes >= 2*budget || to%cols == 0 && (bytes >= budget || pixels >= pixelsPerFrame) {
			break
		}
		if missing(to) {
			bytes += s.costs[to]
			pixels += cellPixels
		}
	}
	return from, to
}

func (w *writer) writeSixel(b block) {
	tiles := b.tiles()
	step := max(maxSixelSide/b.key.cell.X, 1)
	for x := tiles.Min.X; x < tiles.Max.X; x += step {
		piece := image.Rect(x, tiles.Min.Y, min(x+step, tiles.Max.X), tiles.Max.Y)
		w.beginLarge()
		w.move(b.At.X+x-tiles.Min.X, b.At.Y)
		w.out = picture.AppendSixel(w.out, b.rendition.sixel, picture.InPixels(piece, b.key.cell))
		w.x, w.y = unknownColumn, unknownRow
	}
}

// hasSixel reports whether any cell of a row, from one column up to another, has one.
func (w *writer) hasSixel(y, from, to int) bool {
	if w.painted == nil {
		return false
	}
	start := y * w.frame.Cols
	return slices.ContainsFunc(w.painted[start+from:start+to], func(signature uint64) bool { return signature != 0 })
}

// wroteOver records that those cells no longer have one.
func (w *writer) wroteOver(y, from, to int) {
	if w.painted != nil {
		start := y * w.frame.Cols
		clear(w.painted[start+from : start+to])
	}
}
