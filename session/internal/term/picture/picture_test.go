package picture

import (
	"bytes"
	"compress/zlib"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/image/tiff"
)

var (
	red   = color.RGBA{0xff, 0, 0, 0xff}
	green = color.RGBA{0, 0xff, 0, 0xff}
	blue  = color.RGBA{0, 0, 0xff, 0xff}
)

func painted(width, height int, at func(x, y int) color.RGBA) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, width, height))
	for i := range width * height {
		m.SetRGBA(i%width, i/width, at(i%width, i/width))
	}
	return m
}

// distance is the largest difference in a channel.
func distance(a, b color.Color) (most int) {
	x, y := color.RGBAModel.Convert(a).(color.RGBA), color.RGBAModel.Convert(b).(color.RGBA)
	for _, d := range [...]int{int(x.R) - int(y.R), int(x.G) - int(y.G), int(x.B) - int(y.B), int(x.A) - int(y.A)} {
		most = max(most, d, -d)
	}
	return most
}

func load(h Header, data []byte) (*image.RGBA, error) {
	h, err := h.Measure(data, MaxPixels)
	if err != nil {
		return nil, err
	}
	return h.Decode(data)
}

func deflate(data []byte) []byte {
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	_, _ = w.Write(data)
	w.Close()
	return out.Bytes()
}

type sample struct {
	header Header
	data   []byte
}

// samples are 16×12 pictures, red on the left and blue on the right.
func samples() map[string]sample {
	m := painted(16, 12, func(x, _ int) color.RGBA { return [...]color.RGBA{red, blue}[x/8] })
	var rgb []byte
	for i := 0; i < len(m.Pix); i += 4 {
		rgb = append(rgb, m.Pix[i:i+3]...)
	}
	var asJPEG, asGIF, asTIFF bytes.Buffer
	_ = errors.Join(jpeg.Encode(&asJPEG, m, nil), gif.Encode(&asGIF, m, nil), tiff.Encode(&asTIFF, m, nil))
	return map[string]sample{
		"rgb":          {Header{Format: RGB, Width: 16, Height: 12}, rgb},
		"rgba":         {Header{Format: RGBA, Width: 16, Height: 12}, m.Pix},
		"deflated":     {Header{Format: RGB, Deflated: true, Width: 16, Height: 12}, deflate(rgb)},
		"png":          {Header{Format: PNG}, EncodePNG(m)},
		"deflated png": {Header{Format: PNG, Deflated: true}, deflate(EncodePNG(m))},
		"jpeg":         {Header{Format: AnyFile}, asJPEG.Bytes()},
		"gif":          {Header{Format: AnyFile}, asGIF.Bytes()},
		"tiff":         {Header{Format: AnyFile}, asTIFF.Bytes()},
		"sixel":        {Header{Format: Sixel}, []byte("#1;2;100;0;0!8~#2;2;0;0;1\n00!8~-#1!8~$#2!8?!8~")},
		"sixel by hue": {Header{Format: Sixel}, []byte(`"1;1;16;12#1;1;120;50;100#2;1;0;50;100#1!8~#2!8~-#1!8~#2!8~-`)},
	}
}

func TestEveryFormatDecodes(t *testing.T) {
	for name, s := range samples() {
		m, err := load(s.header, s.data)
		if err != nil || m.Rect.Size() != image.Pt(16, 12) || distance(m.At(1, 10), red) > 8 || distance(m.At(14, 1), blue) > 8 {
			t.Errorf("%s: %v, %v", name, err, m)
		}
	}
}

func TestWhatClaimsTooMuchAllocatesLittle(t *testing.T) {
	hugePNG := EncodePNG(painted(MaxSide+1, 1, func(_, _ int) color.RGBA { return red }))
	bomb := deflate(make([]byte, 100<<20))
	for name, c := range map[string]struct {
		sample
		want error
	}{
		"a sixel's header":  {sample{Header{Format: Sixel}, []byte(`"1;1;9000;9000~`)}, ErrTooLarge},
		"a sixel's repeat":  {sample{Header{Format: Sixel}, []byte(`!99999999999999999999~`)}, ErrTooLarge},
		"a sixel's bands":   {sample{Header{Format: Sixel}, []byte(strings.Repeat("-", 1e5) + "~")}, ErrTooLarge},
		"a sixel's redraws": {sample{Header{Format: Sixel}, []byte(strings.Repeat("!9999~$", 1e4))}, ErrTooLarge},
		"raw pixels":        {sample{Header{Format: RGBA, Width: 1 << 29, Height: 1 << 29}, nil}, ErrTooLarge},
		"too few pixels":    {sample{Header{Format: RGBA, Width: 4000, Height: 4000}, make([]byte, 9)}, ErrInvalid},
		"a PNG":             {sample{Header{Format: PNG}, hugePNG}, ErrTooLarge},
		"zlib, as a PNG":    {sample{Header{Format: PNG, Deflated: true}, bomb}, ErrInvalid},
		"zlib, as a pixel":  {sample{Header{Format: RGB, Deflated: true, Width: 1, Height: 1}, bomb}, ErrInvalid},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := load(c.header, c.data)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, c.want) || used > 1<<20 {
			t.Errorf("%s: %v, with %d bytes", name, err, used)
		}
	}
}

func TestSixelsReadBackAsWritten(t *testing.T) {
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 0))
		colors := []color.RGBA{red, green, blue, {}, {0x80, 0x40, 0x20, 0xff}}
		stripe := 1 + r.IntN(9)
		want := painted(40, 40, func(x, y int) color.RGBA { return colors[(x/stripe+y*r.IntN(2))%len(colors)] })
		part := image.Rect(r.IntN(10), r.IntN(10), 20+r.IntN(20), 20+r.IntN(20))
		out := AppendSixel(nil, Reduce(painted(40, 40, want.RGBAAt), 16, color.RGBA{}), part)
		_, body, _ := bytes.Cut(bytes.TrimSuffix(out, []byte("\x1b\\")), []byte("q"))
		got, err := load(Header{Format: Sixel}, body)
		if err != nil || got.Bounds().Size() != part.Size() {
			t.Fatalf("seed %d: %v in %q", seed, err, out)
		}
		for i := range part.Dx() * part.Dy() {
			x, y := i%part.Dx(), i/part.Dx()
			if distance(got.At(x, y), want.At(part.Min.X+x, part.Min.Y+y)) > 3 {
				t.Fatalf("seed %d: pixel %d,%d is %v", seed, x, y, got.At(x, y))
			}
		}
	}
}

func TestManyColoursComeCloseInFew(t *testing.T) {
	gradient := func(x, y int) color.RGBA { return color.RGBA{uint8(x), uint8(y), 0x80, 0xff} }
	for colors, allowed := range map[int]int{256: 20, 16: 128} {
		reduced := Reduce(painted(256, 256, gradient), colors, color.RGBA{})
		if len(reduced.Palette) > colors+1 {
			t.Errorf("%d colours in place of %d", len(reduced.Palette)-1, colors)
		}
		for i := range 256 * 256 {
			if d := distance(reduced.At(i%256, i/256), gradient(i%256, i/256)); d > allowed {
				t.Fatalf("with %d colours, pixel %d is off by %d", colors, i, d)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, s := range samples() {
		f.Add(uint8(s.header.Format), s.header.Deflated, s.data)
	}
	f.Fuzz(func(t *testing.T, format uint8, deflated bool, data []byte) {
		const maxPixels = 1 << 16
		h, err := Header{Format: Format(format) % (Sixel + 1), Deflated: deflated, Width: 16, Height: 12}.Measure(data, maxPixels)
		if err != nil {
			return
		}
		m, err := h.Decode(data)
		if err != nil {
			return
		}
		if m.Rect != h.Bounds() || h.Width*h.Height > maxPixels {
			t.Fatalf("%v has the bounds %v", h, m.Rect)
		}
		p := Placement{Source: m.Rect, Area: image.Rect(1, 1, 20, 9), Cell: image.Pt(3, 5)}
		grid := p.Render(m, image.Pt(4, 7))
		AppendSixel(nil, Reduce(grid, 16, red), grid.Rect)
	})
}
