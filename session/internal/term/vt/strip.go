package vt

import (
	"encoding/binary"
	"image"
	"math"
	"slices"

	"github.com/belay/belay/session/internal/term/picture"
)

// A picture hangs on the rows that it covers, a strip on each, and so goes wherever they go. It is
// not in their cells: kitty's pictures lie over text that stays, and cells would be wrapped or cut
// off when the screen narrows.

// strip is a row of a placement, or a part of one.
type strip struct {
	serial int          // the placement's
	span   picture.Span // without the placement
	// anchor is the column of the text that it stays with when that is wrapped anew. Its own column stays the same,
	// or the rows of a picture would not line up.
	anchor   int
	erasable bool // text replaces it
}

// strips are those of one row, oldest first. They never change, so copies of the row share them.
type strips struct{ list []strip }

// maxStrips is the most of one row. The oldest goes.
const maxStrips = 128

func (r *Row) strips() []strip {
	if r.pictures == nil {
		return nil
	}
	return r.pictures.list
}

func (r *Row) setStrips(list []strip) {
	r.pictures = nil
	if len(list) > 0 {
		r.pictures = &strips{list[max(len(list)-maxStrips, 0):]}
	}
}

func (r *Row) addStrips(more ...strip) { r.setStrips(slices.Concat(r.strips(), more)) }

// overwrite takes columns from up to to out of the pictures that text replaces.
func (r *Row) overwrite(from, to int) {
	if r.pictures != nil {
		r.cutStrips(from, to)
	}
}

func (r *Row) cutStrips(from, to int) {
	hit := func(s strip) bool { return s.erasable && s.span.Overlaps(from, to) }
	if !slices.ContainsFunc(r.strips(), hit) {
		return
	}
	var left []strip
	for _, s := range r.strips() {
		if !hit(s) {
			left = append(left, s)
			continue
		}
		for _, s.span = range s.span.Around(from, to) {
			left = append(left, s)
		}
	}
	r.setStrips(left)
}

// pastEdge returns to, or for the right edge, a column beyond any picture that reaches over it.
func pastEdge(to, cols int) int {
	if to >= cols {
		return math.MaxInt32
	}
	return to
}

// shifted returns strips as they are in a line that has so many more columns before them.
func shifted(list []strip, columns int) []strip {
	list = slices.Clone(list)
	for i := range list {
		list[i].anchor += columns
	}
	return list
}

// hangStrips gives each strip of a logical line to the row of its anchor.
func hangStrips(rows []Row, list []strip, cols int) {
	for _, s := range list {
		y := 0
		for ; y < len(rows)-1 && s.anchor >= rows[y].Extent(cols); y++ {
			s.anchor -= rows[y].Extent(cols)
		}
		rows[y].addStrips(s)
	}
}

// addStrips encodes each strip as a run without text. Its length is that of the numbers that follow.
func (e *encoder) addStrips(list []strip) {
	for _, s := range list {
		erasable := 0
		if s.erasable {
			erasable = 1
		}
		var numbers []byte
		for _, n := range [...]int{s.serial, s.span.At.X, s.span.Tile.X, s.span.Tile.Y, s.span.Count, s.anchor, erasable} {
			numbers = binary.AppendUvarint(numbers, uint64(n))
		}
		e.runs = append(append(e.runs, runStrip, byte(len(numbers))), numbers...)
	}
}

// decodeStrips returns those among the runs of a line with such flags.
func decodeStrips(runs reader, lineFlags byte) *strips {
	if lineFlags&linePictures == 0 {
		return nil
	}
	found := new(strips)
	for len(runs) > 0 {
		flags := runs.fixed(1)
		length := runs.varint()
		if flags != runStrip {
			runs.skipChanges(flags, length)
			continue
		}
		r := reader(runs.bytes(length))
		serial := r.varint()
		small := func() int { return r.varint() & math.MaxUint16 } // as it is, unless it is damaged
		span := picture.Span{At: image.Pt(small(), 0), Tile: image.Pt(small(), small()), Count: small()}
		found.list = append(found.list, strip{serial, span, small(), r.varint() != 0})
	}
	return found
}
