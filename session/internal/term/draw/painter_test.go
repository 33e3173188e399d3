package draw

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
	"github.com/belay/belay/session/internal/term/vt"
)

var cellPixels = image.Pt(4, 7)

func pictureTerminal(cols, rows int) *vt.Terminal {
	config := vt.Config{PictureBytes: 64 << 20, PicturePixels: picture.MaxPixels, CellWidth: cellPixels.X, CellHeight: cellPixels.Y}
	return vt.New(cols, rows, config, new(vt.MemoryStore))
}

func feed(term *vt.Terminal, out []byte) {
	for term.Write(out); term.Loading(); {
		load := term.Load()
		load.Run(nil)
		term.Finish(load)
	}
}

// pixelsOf paints spans, from the back to the front.
func pixelsOf(spans []picture.Span, cols, rows int) *image.RGBA {
	screen := image.NewRGBA(picture.InPixels(image.Rect(0, 0, cols, rows), cellPixels))
	slices.SortStableFunc(spans, func(a, b picture.Span) int { return cmp.Or(a.Z-b.Z, a.Serial-b.Serial) })
	grids := map[*picture.Placement]*image.RGBA{}
	for _, s := range spans {
		if grids[s.Placement] == nil {
			pixels, _ := s.Picture.Decode(s.Picture.Data())
			grids[s.Placement] = s.Render(pixels, cellPixels)
		}
		to := picture.InPixels(image.Rectangle{s.At, s.At.Add(image.Pt(s.Count, 1))}, cellPixels)
		draw.Draw(screen, to, grids[s.Placement], image.Pt(s.Tile.X*cellPixels.X, s.Tile.Y*cellPixels.Y), draw.Over)
	}
	return screen
}

func spansOf(term *vt.Terminal) (all []picture.Span) {
	for y := range term.Rows {
		for _, s := range term.Pictures().Spans(term.Line(y)) {
			s.At.Y = y
			all = append(all, s)
		}
	}
	return all
}

// randomPicture returns a command of kitty's, or a sixel, with pure colours and some holes.
func randomPicture(r *rand.Rand, z int) string {
	m := image.NewRGBA(image.Rect(0, 0, 1+r.IntN(40), 1+r.IntN(30)))
	holes := r.IntN(2)
	for i := 0; i < len(m.Pix); i += 4 {
		if r.IntN(3) >= holes {
			m.Pix[i+r.IntN(3)], m.Pix[i+3] = 0xff, 0xff
		}
	}
	if z < 0 {
		return string(picture.AppendSixel(nil, picture.Reduce(m, 16, color.RGBA{}), m.Rect))
	}
	return fmt.Sprintf("\x1b_Ga=T,f=100,z=%d,X=%d;%s\x1b\\", z, r.IntN(3), base64.StdEncoding.EncodeToString(picture.EncodePNG(m)))
}

// viewer shows a pane on a terminal, with a status line and perhaps a box over it.
type viewer struct {
	painter     Painter
	pane, outer *vt.Terminal
	box         cell.Rect
	table       cell.Table
	last, next  Frame
}

func newViewer(form Form, cols, rows int) *viewer {
	v := &viewer{pane: pictureTerminal(cols-2, rows-1), outer: pictureTerminal(cols, rows)}
	v.painter.SetGraphics(Graphics{Form: form, Cell: cellPixels, Colors: 256})
	return v
}

// frame returns what it has sent.
func (v *viewer) frame(budget int) []byte {
	can := Abilities{Colors: TrueColor, UTF8: true, EraseKeepsColor: true}
	v.next.Reset(v.outer.Cols, v.outer.Rows, &v.table)
	canvas := v.next.Canvas().Sub(cell.Rect{X: 1, Width: v.pane.Cols, Height: v.pane.Rows})
	for y := range v.pane.Rows {
		canvas.Put(0, y, v.pane.Line(y).Cells)
	}
	for _, s := range spansOf(v.pane) {
		canvas.Picture(s)
	}
	v.next.Canvas().Sub(v.box).Fill(cell.Style{}.With('#'))
	v.painter.Prepare(&v.next, can)
	out := v.painter.Diff(nil, &v.last, &v.next, can, budget)
	v.last, v.next = v.next, v.last
	feed(v.outer, out)
	return out
}

// settle sends frames until all shows.
func (v *viewer) settle(budget int) (frames [][]byte) {
	for {
		frames = append(frames, v.frame(budget))
		job := v.painter.Job()
		if job == nil && !v.painter.Unfinished() {
			return frames
		}
		if job != nil {
			job.Run()
			v.painter.Finish(job)
		}
	}
}

func TestTheTerminalEndsUpWithThePixelsOfTheFrame(t *testing.T) {
	const cols, rows = 20, 9
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 0))
		v := newViewer([]Form{Sixel, Kitty}[seed%2], cols, rows)
		for step := range 25 {
			change := fmt.Sprintf("\x1b[%d;%dH", 1+r.IntN(rows), 1+r.IntN(cols))
			switch r.IntN(8) {
			case 0, 1:
				change += randomPicture(r, 1+step)
			case 2:
				change += randomPicture(r, -1)
			case 3:
				v.box = cell.Rect{X: r.IntN(cols), Y: r.IntN(rows), Width: r.IntN(8), Height: r.IntN(4)}
			default:
				change += []string{"text", "\x1b[K", "\x1b[9X", "\n\n\n\n", "\x1b[2L", "\x1b_Ga=d,d=c\x1b\\", "\x1b[44m世\x1b[m"}[r.IntN(7)]
			}
			feed(v.pane, []byte(change))
			if r.IntN(3) == 0 {
				v.frame(100) // and the next change comes before all is sent
				continue
			}
			v.settle([]int{100, 1 << 20}[r.IntN(2)])
			if got, want := pixelsOf(spansOf(v.outer), cols, rows), pixelsOf(v.last.Pictures, cols, rows); !bytes.Equal(got.Pix, want.Pix) {
				t.Fatalf("seed %d, step %d: the pixels differ after %.40q", seed, step, change)
			}
			if again := v.frame(1 << 20); len(again) > 0 {
				t.Fatalf("seed %d, step %d: a frame with no change is %.80q", seed, step, again)
			}
		}
	}
}

func noise(width, height int) []byte {
	r := rand.New(rand.NewPCG(1, 0))
	pixels := make([]byte, 3*width*height)
	for i := range pixels {
		pixels[i] = byte(r.Uint32())
	}
	return fmt.Appendf(nil, "\x1b_Ga=T,f=24,s=%d,v=%d;%s\x1b\\", width, height, base64.StdEncoding.EncodeToString(pixels))
}

func TestALargePictureGoesOnceAndInPieces(t *testing.T) {
	const budget = 8 << 10
	for form, start := range map[Form]string{Sixel: "\x1bP", Kitty: "m="} {
		v := newViewer(form, 100, 40)
		feed(v.pane, slices.Concat([]byte("a long line"), noise(300, 200)))
		frames := v.settle(budget)
		if longest := len(slices.MaxFunc(frames, func(a, b []byte) int { return len(a) - len(b) })); longest > 3*budget || len(frames) < 10 {
			t.Errorf("form %d: %d frames of up to %d bytes", form, len(frames), longest)
		}
		changes := []string{"\x1b[H\x1b[11X", "\x1b[35Htext", "\x1b[2;1Ha\x1b[2;90Hb"}
		if form == Kitty {
			changes = append(changes, "\x1b[S")
			v.box = cell.Rect{X: 20, Y: 3, Width: 5, Height: 5}
			v.last.Cols = 0
		}
		for _, change := range changes {
			feed(v.pane, []byte(change))
			if out := bytes.Join(v.settle(budget), nil); bytes.Contains(out, []byte(start)) || bytes.Contains(out, []byte("\x1b[2J")) {
				t.Errorf("form %d: after %q it sent %.80q", form, change, out)
			}
		}
	}
}

func TestAPileOfPicturesIsPaintedOnlyAtItsFront(t *testing.T) {
	v := newViewer(Sixel, 20, 9)
	for range 50 {
		feed(v.pane, slices.Concat([]byte("\x1b[H"), noise(6, 7))) // its second cell is half empty
	}
	v.settle(1 << 20)
	v.last.Cols = 0
	if sixels := bytes.Count(bytes.Join(v.settle(1<<20), nil), []byte("\x1bP")); sixels != maxLayers {
		t.Errorf("%d sixels were sent", sixels)
	}
}

func TestASixelIsTakenAwayWithSpaces(t *testing.T) {
	for _, cells := range []int{1, 12} {
		v := newViewer(Sixel, 40, 9)
		feed(v.pane, slices.Concat([]byte("\x1b[1;30Hend\r"), noise(cells*cellPixels.X, cellPixels.Y)))
		v.settle(1 << 20)
		feed(v.pane, []byte("\x1b_Ga=d\x1b\\"))
		// One more space takes the cursor into the pane.
		if out := bytes.Join(v.settle(1<<20), nil); bytes.Count(out, []byte(" ")) != 1+cells || len(spansOf(v.outer)) > 0 {
			t.Errorf("for %d cells it sent %q", cells, out)
		}
	}
}

func TestAPictureArrivesWhileAnotherKeepsMoving(t *testing.T) {
	v := newViewer(Kitty, 100, 40)
	feed(v.pane, slices.Concat([]byte("\x1b[1;90H"), bytes.Replace(noise(4, 7), []byte("a=T"), []byte("a=T,i=1,p=1,q=2"), 1)))
	v.settle(1 << 20)
	feed(v.pane, slices.Concat([]byte("\x1b[H"), noise(100, 70)))
	for n := range 20 {
		feed(v.pane, fmt.Appendf(nil, "\x1b[%d;90H\x1b_Ga=p,i=1,p=1,q=2\x1b\\", 1+n))
		v.frame(4 << 10)
		if job := v.painter.Job(); job != nil {
			job.Run()
			v.painter.Finish(job)
		}
	}
	if rows := len(spansOf(v.outer)); rows != 11 {
		t.Errorf("%d rows show", rows)
	}
}

func TestAFilmShowsThoughEachFrameIsLate(t *testing.T) {
	v := newViewer(Kitty, 20, 9)
	for n := range 20 {
		feed(v.pane, slices.Concat([]byte("\x1b[H\x1b_Ga=d\x1b\\"), bytes.Replace(noise(8, 14), []byte("a=T"), fmt.Appendf(nil, "a=T,q=2,i=%d", n+1), 1)))
		v.frame(1 << 20)
		if job := v.painter.Job(); job != nil {
			job.Run()
			v.painter.Finish(job)
		}
		if n > 1 && len(spansOf(v.outer)) != 2 {
			t.Fatalf("frame %d shows %d rows", n, len(spansOf(v.outer)))
		}
	}
}

func TestHalfBlocks(t *testing.T) {
	v := newViewer(HalfBlocks, 6, 3)
	const red, blue, none = "\xff\x00\x00\xff", "\x00\x00\xff\xff", "\x00\x00\x00\x00"
	data := base64.StdEncoding.EncodeToString([]byte(red + none + none + blue + blue + none))
	feed(v.pane, []byte("abc\r\x1b_Ga=T,s=3,v=2,c=3,r=1;"+data+"\x1b\\"))
	v.settle(0)
	line := v.outer.Line(0)
	if style := line.At(1).Style(); strings.TrimSpace(line.Text()) != "▀▄c" || style.Fg() != cell.RGB(0xff, 0, 0) || style.Bg() != cell.RGB(0, 0, 0xff) {
		t.Errorf("got %q in %v on %v", line.Text(), style.Fg(), style.Bg())
	}
}
