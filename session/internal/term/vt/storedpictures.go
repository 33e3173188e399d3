package vt

import (
	"errors"
	"image"

	"github.com/belay/belay/session/internal/gob"
	"github.com/belay/belay/session/internal/term/picture"
)

// The types here are the stored form of a terminal's pictures, as those in stored.go are of the rest.
// They are a gob of their own, so a terminal without pictures does not pay for them.

type storedGallery struct {
	Pictures     []storedPicture
	Placements   []storedPlacement
	Serial       int
	Placeholders bool
	LinesDropped int            // of history
	Upload       []storedUpload // none or one
	Wrapped      []byte
	WrappedBegun bool
	Backlog      []byte
}

type storedPicture struct {
	Format           picture.Format
	Deflated, Opaque bool
	Width, Height    int
	Data             storedBlob
	ID, Number       uint32
}

type storedBlob struct {
	Pieces []storedRef
	Tail   []byte
	Size   int
}

type storedPlacement struct {
	Picture      int // an index
	Source, Area [4]int
	Cell         [2]int
	Z            int
	Serial       int
	ID           uint32
	Virtual      bool
	LastLine     int
}

type storedUpload struct {
	Kind             byte
	Header           string
	Data             storedBlob
	Coded            []byte
	Failed, Complete bool
}

func storeBlob(b *blob) storedBlob {
	b.mu.Lock()
	defer b.mu.Unlock()
	stored := storedBlob{Tail: b.tail, Size: b.size}
	for _, ref := range b.pieces {
		stored.Pieces = append(stored.Pieces, storedRef(ref))
	}
	return stored
}

func storeRectangle(r image.Rectangle) [4]int { return [4]int{r.Min.X, r.Min.Y, r.Max.X, r.Max.Y} }

func loadRectangle(r [4]int) image.Rectangle { return image.Rect(r[0], r[1], r[2], r[3]) }

// storePictures returns nothing for a terminal that has never had one.
func (t *Terminal) storePictures() ([]byte, error) {
	g := &t.gallery
	if g.serial == 0 && len(g.kept) == 0 && g.upload == nil && len(g.wrapped.text) == 0 {
		return nil, nil
	}
	stored := storedGallery{
		Serial: g.serial, Placeholders: g.placeholders, LinesDropped: t.history.dropped,
		Wrapped: g.wrapped.text, WrappedBegun: g.wrapped.begun, Backlog: g.backlog,
	}
	indexes := map[*kept]int{}
	for i, k := range g.kept {
		indexes[k] = i
		h := k.picture.Header
		stored.Pictures = append(stored.Pictures, storedPicture{h.Format, h.Deflated, h.Opaque, h.Width, h.Height, storeBlob(k.data), k.id, k.number})
	}
	for _, p := range g.placements {
		stored.Placements = append(stored.Placements, storedPlacement{
			Picture: indexes[p.of], Source: storeRectangle(p.Source), Area: storeRectangle(p.Area), Cell: [2]int{p.Cell.X, p.Cell.Y},
			Z: p.Z, Serial: p.Serial, ID: p.id, Virtual: p.virtual, LastLine: p.lastLine,
		})
	}
	if u := g.upload; u != nil {
		stored.Upload = []storedUpload{{u.kind, u.header, storeBlob(u.data), u.coded, u.err != nil, u.complete}}
	}
	return gob.Append(nil, &stored)
}

var errDamagedPicture = errors.New("a picture is out of bounds")

// restorePictures is the reverse of storePictures. It returns what they use in the store.
func (t *Terminal) restorePictures(data []byte) (refs []Ref, err error) {
	if len(data) == 0 {
		return nil, nil
	}
	var stored storedGallery
	if _, err := gob.Decode(data, &stored); err != nil {
		return nil, err
	}
	loadBlob := func(s storedBlob) *blob {
		b := &blob{store: t.history.store, tail: s.Tail, size: min(max(s.Size, 0), (len(s.Pieces)+1)*pieceSize)}
		for _, ref := range s.Pieces {
			b.pieces = append(b.pieces, Ref(ref))
		}
		refs = append(refs, b.pieces...)
		return b
	}
	t.history.dropped = stored.LinesDropped
	g := &t.gallery
	*g = gallery{serial: stored.Serial, wrapped: unwrapper{stored.Wrapped, stored.WrappedBegun}, backlog: stored.Backlog}
	g.placeholders = stored.Placeholders
	for _, s := range stored.Pictures {
		header := picture.Header{Format: s.Format, Deflated: s.Deflated, Opaque: s.Opaque, Width: s.Width, Height: s.Height}
		if header.CheckSize(picture.MaxPixels) != nil {
			return nil, errDamagedPicture
		}
		g.add(header, loadBlob(s.Data), s.ID, s.Number)
	}
	for _, s := range stored.Placements {
		p := &picture.Placement{Source: loadRectangle(s.Source), Area: loadRectangle(s.Area), Cell: image.Pt(s.Cell[0], s.Cell[1]), Serial: s.Serial, Z: s.Z}
		if s.Picture < 0 || s.Picture >= len(g.kept) || !p.IsValid() {
			return nil, errDamagedPicture
		}
		k := g.kept[s.Picture]
		k.placements++
		p.Picture = k.picture
		g.placements = append(g.placements, &placed{p, k, s.ID, s.Virtual, s.LastLine})
	}
	for _, s := range stored.Upload {
		if s.Header == "" {
			return nil, errDamagedPicture
		}
		g.upload = &upload{kind: s.Kind, header: s.Header, data: loadBlob(s.Data), coded: s.Coded, complete: s.Complete}
		if s.Failed {
			g.upload.err = picture.ErrTooLarge
		}
	}
	return refs, nil
}
