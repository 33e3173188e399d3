package vt

import (
	"cmp"
	"image"
	"math"
	"slices"
	"unicode"

	"github.com/charmbracelet/x/ansi/kitty"

	"github.com/belay/belay/session/internal/term/picture"
)

// kittyRole tells a further chunk from a new command. Some programs repeat all the keys in each chunk.
func (t *Terminal) kittyRole(header string) role {
	c := parseKitty(header)
	u := t.gallery.upload
	if !c.hasData() || u == nil || u.kind != kittyKind {
		return role{starts: c.hasData(), ends: !c.more, none: !c.hasData()}
	}
	first := parseKitty(u.header)
	another := c.id != 0 && c.id != first.id || c.pixels != image.Point{} && c.pixels != first.pixels || c.medium != kitty.Direct ||
		c.action == kitty.Query && first.action != kitty.Query
	return role{starts: another, ends: !c.more}
}

// prepareKitty says what a Load has to do for a command.
func (t *Terminal) prepareKitty(l *Load, c kittyCommand) {
	const maxPath = 4096
	l.header = c.header()
	l.decodes = c.wantsAnswer() && (l.header.Deflated || !l.header.IsRaw())
	if c.medium == kitty.Direct || l.err != nil {
		return
	}
	if l.data.size == 0 || l.data.size > maxPath {
		l.err = errFile
		return
	}
	l.File = File{
		Path: string(l.data.read()), Temporary: c.medium == kitty.TempFile, Shared: c.medium == kitty.SharedMemory,
		Offset: c.offset, Size: c.size, Limit: t.Config.maxPictureBytes(),
	}
	l.data = &blob{store: t.history.store}
	l.decodes = l.header.Deflated || !l.header.IsRaw() // so that nothing is deleted for its header alone
	switch {
	case l.decodes:
	case c.offset == 0 && c.size == 0:
		l.File.Exact = l.header.RawSize()
	default:
		l.blind = !l.File.Shared && l.header.CheckSize(l.maxPixels) == nil
	}
}

// finishKitty acts on a command whose picture has been loaded.
func (t *Terminal) finishKitty(c kittyCommand, l *Load) {
	if l.err != nil || c.action == kitty.Query {
		l.data.drop()
		t.answerKitty(c, c.id, l.err)
		return
	}
	id := c.id
	if c.number != 0 {
		id = t.freeKittyID()
	}
	k := t.keep(l.header, l.data, id, c.number)
	var err error
	if c.action == kitty.TransmitAndPut {
		err = t.putKitty(c, k)
	}
	t.answerKitty(c, id, err)
}

// freeKittyID returns the lowest id that no picture has.
func (t *Terminal) freeKittyID() uint32 {
	used := map[uint32]bool{}
	for _, k := range t.gallery.kept {
		used[k.id] = true
	}
	id := uint32(1)
	for used[id] {
		id++
	}
	return id
}

// findKitty returns the picture with a command's id, or the newest with its number, or nil.
func (t *Terminal) findKitty(c kittyCommand) *kept {
	for _, k := range slices.Backward(t.gallery.kept) {
		if c.id != 0 && k.id == c.id || c.number != 0 && k.number == c.number {
			return k
		}
	}
	return nil
}

// runKitty acts on a command that has no data.
func (t *Terminal) runKitty(c kittyCommand) {
	k := t.findKitty(c)
	switch err := c.check(); {
	case c.action == kitty.Animate: // programs expect no answer to it, so one would be typed at the next prompt
	case err != nil:
		t.answerKitty(c, c.id, err)
	case c.action == kitty.Delete:
		t.abandonUpload()
		t.deleteKitty(c)
	case k == nil:
		t.answerKitty(c, c.id, errNoSuchImage)
	default:
		t.answerKitty(c, k.id, t.putKitty(c, k))
	}
}

// source returns the part of a picture that a command shows.
func (c kittyCommand) source(whole image.Rectangle) image.Rectangle {
	extent := image.Pt(cmp.Or(c.extent.X, whole.Dx()), cmp.Or(c.extent.Y, whole.Dy()))
	return image.Rectangle{c.corner, c.corner.Add(extent)}.Intersect(whole)
}

// area returns where a source of some size goes, among cells of some size.
func (c kittyCommand) area(size, cell image.Point) image.Rectangle {
	const beyond = picture.MaxCells + 1
	inset := image.Pt(min(c.inset.X, cell.X-1), min(c.inset.Y, cell.Y-1))
	box := image.Pt(min(cmp.Or(c.cells.X, beyond), beyond)*cell.X, min(cmp.Or(c.cells.Y, beyond), beyond)*cell.Y).Sub(inset)
	switch {
	case c.cells == image.Point{}:
	case c.cells.X == 0 || c.cells.Y == 0:
		size = picture.Fit(size, box)
	case c.virtual: // it keeps its proportions, in the middle
		size = picture.Fit(size, box)
		inset = inset.Add(box.Sub(size).Div(2))
	default:
		size = box
	}
	return image.Rectangle{inset, inset.Add(size)}
}

func (t *Terminal) putKitty(c kittyCommand, k *kept) error {
	source := c.source(k.picture.Bounds())
	if source.Empty() {
		return errMalformed
	}
	p, err := t.layOut(k, source, c.area(source.Size(), t.cellSize()))
	if err != nil {
		return err
	}
	p.Z = c.z
	p.virtual = c.virtual
	if k.id != 0 {
		p.id = c.placement
	}
	if p.id != 0 || p.virtual {
		t.dropPlacements(func(old *placed) bool { return old.of == k && old.id == p.id && (p.id != 0 || old.virtual) }, false)
	}
	if p.virtual {
		t.addPlacement(p)
		return nil
	}
	t.hang(p, hanging{moves: !c.stays})
	if !c.stays {
		t.stepPast(p)
	}
	return nil
}

func (t *Terminal) deleteKitty(c kittyCommand) {
	target := byte(unicode.ToLower(rune(c.target)))
	withData := target != c.target
	var named func(*kept) bool
	switch target {
	case kitty.DeleteID, kitty.DeleteNumber:
		found := t.findKitty(c)
		named = func(k *kept) bool { return k == found }
	case kitty.DeleteRange:
		c.placement = 0
		named = func(k *kept) bool { return k.id != 0 && k.id >= c.firstID && k.id <= c.lastID }
	default:
		hit := t.kittyPlacementsIn(t.cellsToDelete(target, c.corner.Sub(image.Pt(1, 1))))
		anyZ := target != kitty.DeleteCellZ && target != kitty.DeleteZ
		t.dropPlacements(func(p *placed) bool { return hit[p.Serial] && (anyZ || p.Z == c.z) }, withData)
		return
	}
	t.dropPlacements(func(p *placed) bool { return named(p.of) && (c.placement == 0 || p.id == c.placement) }, false)
	if withData {
		t.gallery.free(func(k *kept) bool { return named(k) && k.placements == 0 })
	}
}

// cellsToDelete returns those that a deletion by place means, given the cell that it names.
func (t *Terminal) cellsToDelete(target byte, at image.Point) image.Rectangle {
	switch target {
	case kitty.DeleteAll, kitty.DeleteZ:
		return image.Rect(0, 0, math.MaxInt32, t.Rows)
	case kitty.DeleteCursor:
		return image.Rect(t.Cur.X, t.Cur.Y, t.Cur.X+1, t.Cur.Y+1)
	case kitty.DeleteCell, kitty.DeleteCellZ:
		return image.Rect(at.X, at.Y, at.X+1, at.Y+1)
	case kitty.DeleteColumn:
		return image.Rect(at.X, 0, at.X+1, t.Rows)
	case kitty.DeleteRow:
		return image.Rect(0, at.Y, math.MaxInt32, at.Y+1)
	}
	return image.Rectangle{}
}

// kittyPlacementsIn returns the serials of those that cover any of some cells of the screen.
func (t *Terminal) kittyPlacementsIn(cells image.Rectangle) map[int]bool {
	found := map[int]bool{}
	for y := max(cells.Min.Y, 0); y < min(cells.Max.Y, t.Rows); y++ {
		for _, s := range t.screen[y].strips() {
			if !s.erasable && s.span.Overlaps(cells.Min.X, cells.Max.X) {
				found[s.serial] = true
			}
		}
	}
	return found
}
