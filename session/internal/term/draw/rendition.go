package draw

import (
	"cmp"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
)

// renditionKey names a picture as one terminal needs it.
type renditionKey struct {
	form    Form
	picture *picture.Picture
	// With a placement, it is that one's grid, in cells of a size. Without, it is the picture itself.
	placement *picture.Placement
	cell      image.Point
}

func keyOf(p *picture.Placement, form Form, g Graphics) renditionKey {
	key := renditionKey{form: form, picture: p.Picture, placement: p, cell: cmp.Or(g.Cell, p.Cell)}
	switch placedOnce := p.Picture.Format == picture.Sixel || p.Picture.Format == picture.AnyFile; {
	case form == HalfBlocks:
		key.cell = image.Pt(1, 2)
	case form == Kitty && !placedOnce:
		return renditionKey{form: form, picture: p.Picture}
	}
	return key
}

func (k renditionKey) pixels() int {
	if k.placement == nil {
		return k.picture.Width * k.picture.Height
	}
	size := picture.InPixels(image.Rectangle{Max: k.placement.Cells()}, k.cell).Max
	return int(min(int64(size.X)*int64(size.Y), math.MaxInt32))
}

// rendition is what a key names.
type rendition struct {
	id     uint32
	used   int  // the last frame that needed it
	failed bool // the picture could not be decoded, or has gone

	blocks *image.RGBA

	sixel    *image.Paletted
	solid    []bool // by tile: it hides all that was there
	tileCost int    // about how many bytes one takes

	png []byte // for kitty, until all of it has been sent
}

func (r *rendition) unsent() bool { return r.png != nil }

// Job is the making of some renditions.
type Job struct {
	graphics Graphics
	keys     []renditionKey
	made     []*rendition
}

// Job returns one that is due, or nil. The caller has it run, and then calls Finish.
func (p *Painter) Job() *Job {
	if p.job != nil {
		return nil
	}
	job := &Job{graphics: p.graphics}
	seen := map[renditionKey]bool{}
	for _, a := range p.awaited {
		if !seen[a.key] && p.renditions[a.key] == nil {
			job.keys = append(job.keys, a.key)
		}
		seen[a.key] = true
	}
	if len(job.keys) > 0 {
		p.job = job
	}
	return p.job
}

// Run does the work, or as much as is worth showing before the rest. It touches nothing of the Painter's.
func (j *Job) Run() {
	const enough = picture.MaxPixels / 4
	var last *picture.Picture
	var data []byte
	var pixels *image.RGBA
	work := 0
	for _, key := range j.keys {
		if work > enough {
			return
		}
		if key.picture != last {
			last = key.picture
			data = last.Data()
			pixels, _ = last.Decode(data) // nil says enough
			work += last.Width * last.Height
		}
		work += key.pixels()
		j.made = append(j.made, j.render(key, data, pixels))
	}
}

func (j *Job) render(key renditionKey, data []byte, pixels *image.RGBA) *rendition {
	switch {
	case pixels == nil || len(data) == 0:
		return &rendition{failed: true}
	case key.placement == nil && key.picture.Format == picture.PNG && !key.picture.Deflated:
		return &rendition{png: data}
	case key.placement == nil:
		return &rendition{png: picture.EncodePNG(pixels)}
	}
	grid := key.placement.Render(pixels, key.cell)
	switch key.form {
	case Kitty:
		return &rendition{png: picture.EncodePNG(grid)}
	case Sixel:
		return sixelRendition(picture.Reduce(grid, j.graphics.Colors, opaque(j.graphics.Background)), key)
	case HalfBlocks:
	}
	return &rendition{blocks: grid}
}

func opaque(c cell.Color) color.RGBA {
	r, g, b := c.Channels()
	return color.RGBA{r, g, b, 0xff}
}

// Finish takes the results of a job that has run.
func (p *Painter) Finish(j *Job) {
	if j != p.job {
		return
	}
	p.job = nil
	if j.graphics != p.graphics {
		return
	}
	if p.renditions == nil {
		p.renditions = map[renditionKey]*rendition{}
	}
	p.evict()
	for i, r := range j.made {
		p.lastID++
		r.id = p.lastID
		r.used = p.frames
		p.renditions[j.keys[i]] = r
	}
}

// evict drops the renditions that have been out of view longest, so that the rest are within the limits.
func (p *Painter) evict() {
	const mostKept = 1024
	room := picture.MaxPixels
	if p.graphics.Form == Kitty {
		room *= 3 // they are in the terminal. With those in view, this is kitty's own limit of 320 MB.
	}
	newestFirst := func(a, b renditionKey) int { return p.renditions[b].used - p.renditions[a].used }
	for i, key := range slices.SortedFunc(maps.Keys(p.renditions), newestFirst) {
		r := p.renditions[key]
		if r.used == p.frames {
			continue
		}
		room = max(room-key.pixels(), -1)
		if room < 0 || i >= mostKept || r.unsent() {
			delete(p.renditions, key)
			if key.form == Kitty && !r.unsent() && !r.failed {
				p.kitty.unwanted = append(p.kitty.unwanted, r.id)
			}
		}
	}
}
