package picture

import (
	"fmt"
	"image"
	"strconv"
)

// AppendSixel appends the sequence that draws a part of an image from Reduce at the cursor.
func AppendSixel(out []byte, m *image.Paletted, part image.Rectangle) []byte {
	// The 1 leaves the pixels that are not set as they are.
	out = fmt.Appendf(out, "\x1bP0;1q\"1;1;%d;%d", part.Dx(), part.Dy())
	w := sixelWriter{out: out, image: m, part: part}
	for y := part.Min.Y; y < part.Max.Y; y += bandHeight {
		if y > part.Min.Y {
			w.out = append(w.out, '-')
		}
		w.gather(y)
		w.writeBand()
	}
	return append(w.out, "\x1b\\"...)
}

// sixelWriter writes a band at a time.
type sixelWriter struct {
	out     []byte
	image   *image.Paletted
	part    image.Rectangle
	defined [256]bool
	used    []uint8         // the colours of this band
	lines   [256][]sixelRun // and what each of them paints
}

// sixelRun is one sixel, from a column up to another.
type sixelRun struct {
	from, to int32
	sixel    byte
}

// gather sorts the pixels of a band by colour.
func (w *sixelWriter) gather(top int) {
	height := min(bandHeight, w.part.Max.Y-top)
	start := w.image.PixOffset(w.part.Min.X, top)
	var sixels [256]byte
	var column [bandHeight]uint8
	for x := range int32(w.part.Dx()) {
		for y := range height {
			column[y] = w.image.Pix[start+y*w.image.Stride+int(x)]
			sixels[column[y]] |= 1 << y
		}
		for _, c := range column[:height] {
			if sixels[c] != 0 && c != transparent {
				w.add(c, x, sixels[c])
			}
			sixels[c] = 0
		}
	}
}

func (w *sixelWriter) add(c uint8, x int32, sixel byte) {
	line := w.lines[c]
	if len(line) == 0 {
		w.used = append(w.used, c)
	} else if last := &line[len(line)-1]; last.to == x && last.sixel == sixel {
		last.to++
		return
	}
	w.lines[c] = append(line, sixelRun{x, x + 1, sixel})
}

func (w *sixelWriter) writeBand() {
	for i, c := range w.used {
		if i > 0 {
			w.out = append(w.out, '$')
		}
		w.selectColor(c)
		x := int32(0)
		for _, run := range w.lines[c] {
			w.repeat(0, run.from-x)
			w.repeat(run.sixel, run.to-run.from)
			x = run.to
		}
		w.lines[c] = w.lines[c][:0]
	}
	w.used = w.used[:0]
}

func (w *sixelWriter) selectColor(c uint8) {
	register := int64(c) - 1 // the transparent one needs none
	if !w.defined[c] {
		w.defined[c] = true
		r, g, b, _ := w.image.Palette[c].RGBA()
		percent := func(v uint32) uint32 { return (v*100 + 0x7fff) / 0xffff }
		w.out = fmt.Appendf(w.out, "#%d;2;%d;%d;%d", register, percent(r), percent(g), percent(b))
	}
	w.out = strconv.AppendInt(append(w.out, '#'), register, 10)
}

func (w *sixelWriter) repeat(sixel byte, count int32) {
	const shortestRepeat = 4
	if count >= shortestRepeat {
		w.out = strconv.AppendInt(append(w.out, '!'), int64(count), 10)
		count = 1
	}
	for range count {
		w.out = append(w.out, sixelBase+sixel)
	}
}
