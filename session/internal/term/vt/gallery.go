package vt

import (
	"image"
	"slices"

	"github.com/belay/belay/session/internal/term/picture"
)

// maxPlacements is the most placements of a terminal, and the most pictures. The oldest goes.
const maxPlacements = 4096

// kept is a picture that a terminal has.
type kept struct {
	picture    *picture.Picture
	data       *blob
	id, number uint32 // kitty's. Without an id, it goes with its last placement.
	placements int
}

// placed is a placement that a terminal has.
type placed struct {
	*picture.Placement
	of      *kept
	id      uint32 // kitty's
	virtual bool   // it shows where text has placeholders for it
	// lastLine is the number of history's newest line that has it, counted from 1; see history.dropped.
	lastLine int
}

// Pictures is what shows the pictures on a terminal's rows.
type Pictures struct {
	// placements are in the order of their serials. Stills and snapshots share the slice, so taking one out makes another.
	placements   []*placed
	placeholders bool // there has been a virtual one
}

// gallery is all that a terminal has of pictures.
type gallery struct {
	Pictures
	kept    []*kept // oldest first
	bytes   int     // of their data
	serial  int     // the latest placement's
	upload  *upload // the picture that is arriving, if any
	wrapped unwrapper
	backlog []byte // output that waits for a Load
}

// Pictures returns them as they are now. They stay so.
func (t *Terminal) Pictures() Pictures { return t.gallery.Pictures }

// Any reports whether a row may have a picture.
func (p Pictures) Any() bool { return len(p.placements) > 0 || p.placeholders }

// index returns where a placement is in the list, if it is.
func (p Pictures) index(serial int) (int, bool) {
	return slices.BinarySearchFunc(p.placements, serial, func(p *placed, serial int) int { return p.Serial - serial })
}

// Spans returns the parts of pictures that hang on a row, oldest first.
func (p Pictures) Spans(line Line) (spans []picture.Span) {
	for _, s := range line.strips() {
		i, found := p.index(s.serial)
		if !found {
			continue
		}
		s.span.Placement = p.placements[i].Placement
		spans = append(spans, s.span)
	}
	return spans
}

// keep adds a picture, in place of any with its id.
func (t *Terminal) keep(header picture.Header, data *blob, id, number uint32) *kept {
	if id != 0 {
		t.dropPictures(func(k *kept) bool { return k.id == id })
	}
	t.makePictureRoom(data.size, 1)
	return t.gallery.add(header, data, id, number)
}

func (g *gallery) add(header picture.Header, data *blob, id, number uint32) *kept {
	k := &kept{picture: &picture.Picture{Header: header, Data: data.read}, data: data, id: id, number: number}
	g.kept = append(g.kept, k)
	g.bytes += data.size
	return k
}

// makePictureRoom drops the oldest pictures until so many more bytes and pictures are within the limits.
func (t *Terminal) makePictureRoom(bytes, count int) {
	g := &t.gallery
	for len(g.kept) > 0 && (g.bytes+bytes > t.Config.PictureBytes || len(g.kept)+count > maxPlacements) {
		oldest := g.kept[0]
		t.dropPictures(func(k *kept) bool { return k == oldest })
	}
}

// dropPictures takes away those that are chosen, with their placements.
func (t *Terminal) dropPictures(chosen func(*kept) bool) {
	t.dropPlacements(func(p *placed) bool { return chosen(p.of) }, false)
	t.gallery.free(chosen)
}

func (g *gallery) free(chosen func(*kept) bool) {
	g.kept = slices.DeleteFunc(g.kept, func(k *kept) bool {
		if !chosen(k) {
			return false
		}
		g.bytes -= k.data.size
		k.data.drop()
		return true
	})
}

// dropPlacements takes away those that are chosen. A picture that is left with none goes too, if it
// has no id to be placed again by, or with evenWithID.
func (t *Terminal) dropPlacements(chosen func(*placed) bool, evenWithID bool) {
	g := &t.gallery
	if !slices.ContainsFunc(g.placements, chosen) {
		return
	}
	unused := map[*kept]bool{}
	var left []*placed
	for _, p := range g.placements {
		if !chosen(p) {
			left = append(left, p)
			continue
		}
		p.of.placements--
		unused[p.of] = p.of.placements == 0 && (evenWithID || p.of.id == 0)
	}
	g.placements = left
	g.free(func(k *kept) bool { return unused[k] })
	gone := func(s strip) bool {
		_, found := g.index(s.serial)
		return !found
	}
	for y := range t.screen {
		if row := &t.screen[y]; slices.ContainsFunc(row.strips(), gone) {
			row.setStrips(slices.DeleteFunc(slices.Clone(row.strips()), gone))
		}
	}
}

// dropUnseen takes away the placements that are on no screen, and no longer in history.
func (t *Terminal) dropUnseen() {
	g := &t.gallery
	if len(g.placements) == 0 {
		return
	}
	onScreen := map[int]bool{}
	for _, rows := range [...][]Row{t.screen, t.other, t.below} {
		for y := range rows {
			for _, s := range rows[y].strips() {
				onScreen[s.serial] = true
			}
		}
	}
	linesGone := t.history.dropped + t.history.skip
	t.dropPlacements(func(p *placed) bool { return p.lastLine <= linesGone && !p.virtual && !onScreen[p.Serial] }, false)
}

// pushRow adds a row to history.
func (t *Terminal) pushRow(row *Row, cols int) {
	t.history.push(row, cols, t.table)
	for _, s := range row.strips() {
		if i, found := t.gallery.index(s.serial); found {
			t.gallery.placements[i].lastLine = t.history.dropped + t.history.lines
		}
	}
}

// cellSize returns the pixels of a cell.
func (t *Terminal) cellSize() image.Point {
	return image.Pt(max(t.Config.CellWidth, 1), max(t.Config.CellHeight, 1))
}

// layOut returns a placement of a picture's source in an area, unless that takes too many cells.
func (t *Terminal) layOut(k *kept, source, area image.Rectangle) (*placed, error) {
	p := &picture.Placement{Picture: k.picture, Source: source, Area: area, Cell: t.cellSize()}
	if !p.IsValid() {
		t.emit(PictureRefused, picture.ErrTooLarge.Error())
		return nil, picture.ErrTooLarge
	}
	return &placed{Placement: p, of: k}, nil
}

func (t *Terminal) addPlacement(p *placed) {
	g := &t.gallery
	g.serial++
	p.Serial = g.serial
	p.of.placements++
	g.placements = append(g.placements, p)
	g.placeholders = g.placeholders || p.virtual
	if len(g.placements) > maxPlacements {
		oldest := g.placements[0]
		t.dropPlacements(func(p *placed) bool { return p == oldest }, false)
	}
}

// hanging is how a placement goes on the screen.
type hanging struct {
	erasable bool // as in strip
	covers   bool // it erases what is there
	moves    bool // the cursor goes to its last row, and the screen scrolls if need be
}

// hang puts a placement at the cursor.
func (t *Terminal) hang(p *placed, how hanging) {
	t.addPlacement(p)
	cells := p.Cells()
	x, top := t.Cur.X, t.Cur.Y
	for n := range cells.Y {
		y := top + n
		if how.moves && n > 0 {
			stuck := t.Cur.Y == t.Rows-1 && t.Cur.Y != t.Margins.Bottom
			if stuck {
				return
			}
			t.index()
			y = t.Cur.Y
		}
		if y >= t.Rows {
			return
		}
		row := &t.screen[y]
		if how.covers {
			row.fill(x, min(x+cells.X, t.Cols), t.blank(), t.Cols)
		}
		s := strip{p.Serial, picture.Span{At: image.Pt(x, 0), Tile: image.Pt(0, n), Count: cells.X}, x, how.erasable}
		if !slices.Contains(row.strips(), s) { // from carryOn
			row.addStrips(s)
		}
	}
}

// carryOn gives a row that has scrolled in at the bottom those of kitty's pictures that reach down from the one above.
func (t *Terminal) carryOn(y int) {
	for _, s := range t.screen[y-1].strips() {
		s.span.Tile.Y++
		if i, found := t.gallery.index(s.serial); found && !s.erasable && s.span.Tile.Y < t.gallery.placements[i].Cells().Y {
			t.screen[y].addStrips(s)
		}
	}
}

// stepPast moves the cursor from a placement's first column to the one after its last.
func (t *Terminal) stepPast(p *placed) {
	t.Cur.Pending = false
	t.advance(p.Cells().X, t.rightEdge())
}

// resetPictures forgets all but what history shows.
func (t *Terminal) resetPictures() {
	t.abandonUpload()
	t.gallery.wrapped = unwrapper{}
	t.gallery.backlog = nil
	t.dropPlacements(func(p *placed) bool { return p.virtual }, false)
	t.dropUnseen()
	t.gallery.free(func(k *kept) bool { return k.placements == 0 })
}
