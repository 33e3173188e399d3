package draw

import (
	"cmp"
	"image"
	"maps"
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
)

// Graphics is how a terminal shows pictures.
type Graphics struct {
	Form       Form
	Cell       image.Point // in pixels; zero if it is not known
	Colors     int         // of a sixel
	Background cell.Color
}

// Form is a way to show a picture.
type Form uint8

// The forms.
const (
	HalfBlocks Form = iota
	Sixel
	Kitty
)

// Painter puts pictures on one terminal. What takes long is left to a Job, and what is large is
// spread over frames.
type Painter struct {
	graphics   Graphics
	renditions map[renditionKey]*rendition
	lastID     uint32
	frames     int
	job        *Job // the one that is running, if any

	// scene is what the frame is to show, from the back to the front.
	scene []part
	// awaited is parts that were not ready. They stay until they are, even if newer pictures have
	// taken their places, or a film would never show.
	awaited []part

	sixel      sixelState
	kitty      kittyState
	unfinished bool
}

// part is a span, and how it is shown.
type part struct {
	picture.Span
	key       renditionKey
	rendition *rendition // nil until it has been made
}

func (p part) ready() bool { return p.rendition != nil && !p.rendition.unsent() }

// slot is where a part is, and of what shape its picture. Until a part is ready, the last in its slot stands in.
type slot struct {
	at, tile, cells image.Point
	count           int
}

func (p part) slot() slot { return slot{p.At, p.Tile, p.Cells(), p.Count} }

// maxPixelsInView bounds the renditions that one frame needs. Further pictures get half blocks, and then nothing.
const maxPixelsInView = 2 * picture.MaxPixels

// SetGraphics says what the terminal can do.
func (p *Painter) SetGraphics(g Graphics) {
	if g == p.graphics {
		return
	}
	maps.DeleteFunc(p.renditions, func(key renditionKey, _ *rendition) bool { return key.form != Kitty })
	p.graphics = g
	p.NewScene()
}

// NewScene says that what comes has nothing to do with the pictures so far.
func (p *Painter) NewScene() {
	p.scene = nil
	p.awaited = nil
}

// Forget records that the terminal has lost all pictures.
func (p *Painter) Forget() { *p = Painter{graphics: p.graphics, lastID: p.lastID} }

// Unfinished reports whether another frame would send more.
func (p *Painter) Unfinished() bool { return p.unfinished }

// Prepare works out what a frame shows of its pictures, and puts into its cells those that are half blocks.
func (p *Painter) Prepare(f *Frame, can Abilities) {
	if len(f.Pictures) == 0 {
		p.NewScene()
		return
	}
	p.frames++
	standIns := map[slot]part{}
	for _, old := range slices.Concat(p.scene, p.awaited) {
		old.rendition = p.renditions[old.key]
		if old.ready() && !old.rendition.failed {
			standIns[old.slot()] = old
		}
	}
	var waiting []part
	p.scene = nil
	for _, wanted := range p.parts(f) {
		if !wanted.ready() {
			waiting = append(waiting, wanted)
			wanted = standIns[wanted.slot()]
		}
		if wanted.ready() && !wanted.rendition.failed {
			p.scene = append(p.scene, wanted)
		}
	}
	p.await(waiting)
	for _, part := range p.scene {
		part.rendition.used = p.frames
		if part.key.form == HalfBlocks {
			f.putBlocks(part, p.graphics.Background, can)
		}
	}
}

// parts returns a frame's spans from the back to the front, each with its form.
func (p *Painter) parts(f *Frame) (all []part) {
	room := maxPixelsInView
	counted := map[renditionKey]bool{}
	affordable := func(key renditionKey) bool {
		if !counted[key] && key.pixels() <= room {
			room -= key.pixels()
			counted[key] = true
		}
		return counted[key]
	}
	add := func(span picture.Span, form Form) {
		key := keyOf(span.Placement, form, p.graphics)
		if !affordable(key) {
			key = keyOf(span.Placement, HalfBlocks, p.graphics)
		}
		if affordable(key) {
			all = append(all, part{span, key, p.renditions[key]})
		}
	}
	slices.SortStableFunc(f.Pictures, func(a, b picture.Span) int { return cmp.Or(cmp.Compare(a.Z, b.Z), a.Serial-b.Serial, a.At.Y-b.At.Y) })
	for _, span := range f.Pictures {
		switch {
		case p.graphics.Form != Sixel:
			add(span, p.graphics.Form)
		case span.At.Y == f.Rows-1: // a sixel there scrolls some terminals
			add(span, HalfBlocks)
		case span.Z >= 0:
			add(span, Sixel)
		default: // no sixel lies behind text
			row := f.Row(span.At.Y)
			blank := func(x int) bool { return row[x].Char().IsBlank() }
			eachRun(span, blank, func(run picture.Span) { add(run, Sixel) })
			eachRun(span, func(x int) bool { return !blank(x) }, func(run picture.Span) { add(run, HalfBlocks) })
		}
	}
	return all
}

// eachRun visits the parts of a span whose columns are chosen.
func eachRun(span picture.Span, chosen func(x int) bool, visit func(picture.Span)) {
	for x, end := span.At.X, span.At.X+span.Count; x < end; x++ {
		from := x
		for x < end && chosen(x) {
			x++
		}
		if x > from {
			visit(span.Within(from, x))
		}
	}
}

// await chooses what to get ready, given what a frame lacks.
func (p *Painter) await(waiting []part) {
	slots := map[slot]bool{}
	keys := map[renditionKey]bool{}
	for _, w := range waiting {
		slots[w.slot()] = true
		keys[w.key] = true
	}
	p.awaited = slices.DeleteFunc(p.awaited, func(a part) bool { return !slots[a.slot()] && !keys[a.key] })
	pending := false
	for i, a := range p.awaited {
		p.awaited[i].rendition = p.renditions[a.key]
		pending = pending || !p.awaited[i].ready()
	}
	if !pending {
		p.awaited = waiting
	}
	for _, a := range p.awaited {
		if a.rendition != nil {
			a.rendition.used = p.frames
		}
	}
}

// block is the parts of one placement that make a rectangle. Its own part is the top one.
type block struct {
	part
	rows int
}

// tiles returns the block on its placement's grid.
func (b block) tiles() image.Rectangle {
	return image.Rectangle{b.Tile, b.Tile.Add(image.Pt(b.Count, b.rows))}
}

// blocksOf joins parts that lie exactly under each other, up to so many rows.
func blocksOf(parts []part, mostRows int) (blocks []block) {
	type edge struct {
		rendition *rendition
		span      picture.Span
	}
	below := map[edge]int{} // the part that would go on with each block
	for _, p := range parts {
		i, found := below[edge{p.rendition, p.Span}]
		if !found || blocks[i].rows >= mostRows {
			i = len(blocks)
			blocks = append(blocks, block{part: p})
		}
		blocks[i].rows++
		p.At.Y++
		p.Tile.Y++
		below[edge{p.rendition, p.Span}] = i
	}
	return blocks
}

// Diff is the function of that name, for a frame that has been prepared. It sends about so many bytes of pictures.
func (p *Painter) Diff(out []byte, last, next *Frame, can Abilities, budget int) []byte {
	if len(p.scene)+len(p.awaited) == 0 && p.sixel.painted == nil && p.kitty.isIdle() {
		p.unfinished = false
		w := writer{Abilities: can, out: out, frame: next, keepsImages: p.kitty.used}
		return w.diff(last, nil)
	}
	wiped := last.Cols != next.Cols || last.Rows != next.Rows
	p.sixel.plan(p.scene, last, next, wiped)
	w := writer{Abilities: can, out: out, frame: next, keepsImages: p.kitty.used, painted: p.sixel.painted}
	w.still = p.sixel.painted != nil || len(p.kitty.placed) > 0
	return w.diff(last, func() {
		moreSixel := p.sixel.paint(&w, p.scene, budget)
		moreKitty := p.kitty.paint(&w, p, wiped, budget)
		p.unfinished = moreSixel || moreKitty
	})
}
