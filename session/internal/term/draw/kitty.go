package draw

import (
	"encoding/base64"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/charmbracelet/x/ansi/kitty"

	"github.com/belay/belay/session/internal/term/picture"
)

// kittyState is what a terminal has been sent by the kitty graphics protocol. It is asked for no answers.
type kittyState struct {
	used      bool // it has had a picture
	placed    map[kittyPlacement]uint32
	lastID    uint32     // of a placement
	unwanted  []uint32   // pictures that it is to free
	uploading *rendition // whose chunks are on their way. No other command may come between them.
	sent      int        // so much of that
	// interrupted is one that had to start again, since another moved. No picture shows until it is through.
	interrupted *rendition
}

// kittyPlacement is a rectangle of a picture on the screen.
type kittyPlacement struct {
	image  uint32
	at     image.Point
	source image.Rectangle
	inset  image.Point // in pixels
	cells  image.Point // to scale it to; zero if it has its own size
	z      int
}

// firstImageID keeps the ids apart from those that programs choose, which may reach the terminal by passthrough.
const firstImageID = 0x62000000

func (k *kittyState) isIdle() bool { return len(k.placed)+len(k.unwanted) == 0 && k.uploading == nil }

// placementOf returns how to show a block on a terminal with cells of some size. It fails if the block has no pixels.
func placementOf(b block, cell image.Point) (kittyPlacement, bool) {
	p := kittyPlacement{image: firstImageID + b.rendition.id, at: b.At}
	tiles := b.tiles()
	if b.key.placement != nil {
		p.source = picture.InPixels(tiles, b.key.cell)
		p.cells = tiles.Size()
		return p, true
	}
	shown := picture.InPixels(tiles, b.Cell).Intersect(b.Area)
	if shown.Empty() {
		return p, false
	}
	p.source = picture.Rescale(shown.Sub(b.Area.Min), b.Area.Size(), b.Source.Size()).Add(b.Source.Min)
	first := image.Pt(shown.Min.X/b.Cell.X, shown.Min.Y/b.Cell.Y)
	if b.Area.Size() == b.Source.Size() && cell == b.Cell {
		p.inset = shown.Min.Mod(image.Rectangle{Max: cell})
	} else { // kitty scales only to whole cells
		nearest := picture.Rescale(shown.Add(b.Cell.Div(2)), b.Cell, image.Pt(1, 1)).Intersect(tiles)
		if nearest.Empty() {
			nearest = image.Rectangle{first, first.Add(image.Pt(1, 1))}
		}
		first = nearest.Min
		p.cells = nearest.Size()
	}
	p.at = b.At.Add(first.Sub(tiles.Min))
	return p, true
}

// stack returns a z for a block that puts it before those so far, whose greatest in each cell is in front.
// With the same z, kitty would go by ids, which are in no such order.
func stack(front map[image.Point]int, b block) int {
	z := b.Z
	var cells []image.Point
	for i := range b.Count * b.rows {
		at := b.At.Add(image.Pt(i%b.Count, i/b.Count))
		cells = append(cells, at)
		if under, covers := front[at]; covers && under >= z && under != -1 && under < math.MaxInt32 { // past -1 it would hide the text
			z = under + 1
		}
	}
	for _, at := range cells {
		front[at] = z
	}
	return z
}

// paint brings the placements up to date, and sends about so many bytes of pictures. It reports whether there is more to do.
func (k *kittyState) paint(w *writer, p *Painter, wiped bool, budget int) (more bool) {
	var wanted []kittyPlacement
	stays := map[kittyPlacement]bool{}
	parts := slices.DeleteFunc(slices.Clone(p.scene), func(p part) bool { return p.key.form != Kitty })
	front := map[image.Point]int{}
	for _, b := range blocksOf(parts, math.MaxInt) {
		if placement, ok := placementOf(b, p.graphics.Cell); ok {
			placement.z = stack(front, b)
			wanted = append(wanted, placement)
			stays[placement] = !wiped // a resize may have moved it
		}
	}
	isAwaited := func(r *rendition) bool {
		return r != nil && r.unsent() && slices.ContainsFunc(p.awaited, func(a part) bool { return a.rendition == r })
	}
	moved := false
	for placement := range k.placed {
		moved = moved || !stays[placement]
	}
	if moved && k.uploading != nil {
		k.interrupted = k.uploading
	}
	if moved || !isAwaited(k.uploading) {
		k.abandonUpload(w)
	}
	if isAwaited(k.interrupted) {
		wanted = nil
		clear(stays)
	} else {
		k.interrupted = nil
	}
	stale := map[kittyPlacement]uint32{}
	for placement, id := range k.placed {
		if !stays[placement] {
			stale[placement] = id
			delete(k.placed, placement)
		}
	}
	if k.uploading == nil {
		k.place(w, wanted)
		for placement, id := range stale {
			w.out = fmt.Appendf(w.out, "\x1b_Ga=d,d=i,i=%d,p=%d,q=2\x1b\\", placement.image, id)
		}
		for _, id := range k.unwanted {
			w.out = fmt.Appendf(w.out, "\x1b_Ga=d,d=I,i=%d,q=2\x1b\\", firstImageID+id)
		}
		k.unwanted = nil
	}
	for _, a := range p.awaited {
		if r := a.rendition; r != nil && r.unsent() && (k.uploading == nil || k.uploading == r) {
			budget = k.upload(w, r, budget)
			more = true // if only to place it
		}
	}
	return more
}

func (k *kittyState) place(w *writer, wanted []kittyPlacement) {
	for _, p := range wanted {
		if k.placed[p] != 0 {
			continue
		}
		if k.placed == nil {
			k.placed = map[kittyPlacement]uint32{}
		}
		k.lastID = k.lastID%math.MaxInt32 + 1
		k.placed[p] = k.lastID
		w.beginLarge()
		w.move(p.at.X, p.at.Y)
		w.out = fmt.Appendf(w.out, "\x1b_Ga=p,i=%d,p=%d,x=%d,y=%d,w=%d,h=%d", p.image, k.lastID, p.source.Min.X, p.source.Min.Y, p.source.Dx(), p.source.Dy())
		if p.cells != (image.Point{}) {
			w.out = fmt.Appendf(w.out, ",c=%d,r=%d", p.cells.X, p.cells.Y)
		} else if p.inset != (image.Point{}) {
			w.out = fmt.Appendf(w.out, ",X=%d,Y=%d", p.inset.X, p.inset.Y)
		}
		w.out = fmt.Appendf(w.out, ",z=%d,C=1,q=2\x1b\\", p.z)
	}
}

// upload sends chunks of a picture, and returns what is left of a budget.
func (k *kittyState) upload(w *writer, r *rendition, budget int) int {
	const chunk = kitty.MaxChunkSize / 4 * 3 // before base64
	for ; budget > 0 && r.unsent(); budget -= kitty.MaxChunkSize {
		w.out = append(w.out, "\x1b_G"...)
		if k.uploading == nil {
			w.out = fmt.Appendf(w.out, "a=t,f=100,i=%d,", firstImageID+r.id)
			k.uploading = r
			k.sent = 0
			k.used = true
		}
		data := r.png[k.sent:min(k.sent+chunk, len(r.png))]
		k.sent += len(data)
		keys := "q=2,m=1;"
		if k.sent == len(r.png) {
			keys = "q=2,m=0;"
			k.uploading = nil
			r.png = nil
		}
		w.out = append(base64.StdEncoding.AppendEncode(append(w.out, keys...), data), "\x1b\\"...)
	}
	return budget
}

// abandonUpload ends a picture early, which the terminal then rejects.
func (k *kittyState) abandonUpload(w *writer) {
	if k.uploading != nil {
		w.out = append(w.out, "\x1b_Gq=2,m=0;\x1b\\"...)
		k.uploading = nil
	}
}
