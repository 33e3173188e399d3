// Package picture measures, decodes and scales pictures, and writes them as terminals take them.
// A picture stays as its program sent it until a terminal is to show it.
package picture

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"time"

	"golang.org/x/image/tiff"
)

// The largest picture.
const (
	MaxSide   = 10000
	MaxPixels = 4096 * 4096
)

// Format is how a picture's data is laid out. Checkpoints store the numbers.
type Format uint8

// The formats.
const (
	RGB Format = iota
	RGBA
	PNG
	AnyFile // PNG, JPEG, GIF or TIFF, by its first bytes
	Sixel   // what follows the q
)

// Why a picture is refused.
var (
	ErrTooLarge = errors.New("the picture is too large")
	ErrInvalid  = errors.New("the data is not a picture")
)

// Header is what is known of a picture without its data.
type Header struct {
	Format        Format
	Deflated      bool // the data is a zlib stream
	Width, Height int
	Opaque        bool // a Sixel sets all its pixels
}

// Picture is one that a pane keeps. It never changes.
type Picture struct {
	Header
	// Data returns the data, or nothing once the pane has let it go. Any goroutine may call it.
	Data func() []byte
}

// Bounds returns the whole picture.
func (h Header) Bounds() image.Rectangle { return image.Rect(0, 0, h.Width, h.Height) }

// IsRaw reports whether the data is only pixels, and so does not tell its own size.
func (h Header) IsRaw() bool { return h.Format == RGB || h.Format == RGBA }

// RawSize returns how many bytes the pixels of a raw picture take.
func (h Header) RawSize() int {
	if h.Format == RGB {
		return 3 * h.Width * h.Height
	}
	return 4 * h.Width * h.Height
}

// CheckSize fails for a picture without pixels, or with more than some.
func (h Header) CheckSize(maxPixels int) error {
	switch {
	case h.Width <= 0 || h.Height <= 0:
		return ErrInvalid
	case h.Width > MaxSide || h.Height > MaxSide || h.Width*h.Height > min(maxPixels, MaxPixels):
		return ErrTooLarge
	}
	return nil
}

// Measure returns the header with the size that the data claims. It makes no pixels.
func (h Header) Measure(data []byte, maxPixels int) (Header, error) {
	switch {
	case h.IsRaw() && !h.Deflated && h.CheckSize(maxPixels) == nil && len(data) < h.RawSize():
		return h, ErrInvalid
	case h.IsRaw():
	case h.Format == Sixel:
		s := sixelReader{}
		s.read(data)
		if s.tooLarge {
			return h, ErrTooLarge
		}
		h.Width, h.Height = s.size.X, s.size.Y
		h.Opaque = s.painted >= h.Width*h.Height
	default:
		config, err := guarded(func() (image.Config, error) { return h.codec(data).measure(h.reader(data, maxHeader)) })
		if err != nil {
			return h, ErrInvalid
		}
		h.Width, h.Height = config.Width, config.Height
	}
	return h, h.CheckSize(maxPixels)
}

// Decode returns the pixels of a picture that has been measured.
func (h Header) Decode(data []byte) (*image.RGBA, error) {
	decoded, err := guarded(func() (image.Image, error) { return h.decode(data) })
	if err != nil || decoded.Bounds().Empty() {
		return nil, ErrInvalid
	}
	if pixels, ok := decoded.(*image.RGBA); ok && pixels.Rect == h.Bounds() {
		return pixels, nil
	}
	pixels := image.NewRGBA(h.Bounds())
	draw.Draw(pixels, pixels.Rect, decoded, image.Point{}, draw.Src)
	return pixels, nil
}

func (h Header) decode(data []byte) (image.Image, error) {
	switch {
	case h.Format == Sixel:
		s := sixelReader{pixels: image.NewRGBA(h.Bounds())}
		s.read(data)
		return s.pixels, nil
	case h.IsRaw():
		return h.decodeRaw(h.reader(data, h.RawSize()+1))
	}
	// The library allocates what the data claims, so that has to be what was checked.
	if claimed, err := h.Measure(data, MaxPixels); err != nil || claimed != h {
		return nil, ErrInvalid
	}
	const mostPerPixel = 9 // bytes: 16 bits of four channels, and what a PNG adds
	return h.codec(data).decode(h.reader(data, maxHeader+mostPerPixel*h.Width*h.Height))
}

func (h Header) decodeRaw(r io.Reader) (image.Image, error) {
	pixels := image.NewNRGBA(h.Bounds())
	if _, err := io.ReadFull(r, pixels.Pix[:h.RawSize()]); err != nil {
		return nil, err
	}
	if extra, _ := io.ReadFull(r, make([]byte, 1)); extra > 0 && h.Deflated {
		return nil, ErrInvalid
	}
	if h.Format == RGBA {
		return pixels, nil
	}
	for i := h.Width*h.Height - 1; i >= 0; i-- { // from the end, since they spread out in place
		copy(pixels.Pix[4*i:4*i+3], pixels.Pix[3*i:])
		pixels.Pix[4*i+3] = 0xff
	}
	return (*image.RGBA)(pixels), nil
}

// codec is a library for one kind of file.
type codec struct {
	measure func(io.Reader) (image.Config, error)
	decode  func(io.Reader) (image.Image, error)
}

func (h Header) codec(data []byte) codec {
	starts := func(magic string) bool { return h.Format == AnyFile && bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case starts("\xff\xd8"):
		return codec{jpeg.DecodeConfig, jpeg.Decode}
	case starts("GIF8"):
		return codec{gif.DecodeConfig, gif.Decode}
	case starts("II*\x00"), starts("MM\x00*"):
		return codec{tiff.DecodeConfig, tiff.Decode}
	}
	return codec{png.DecodeConfig, png.Decode}
}

const (
	// maxHeader is how much a zlib stream may inflate to besides pixels.
	maxHeader = 1 << 20
	// maxDecodeTime ends a file that has been made to take long, such as a JPEG of endless scans.
	maxDecodeTime = 10 * time.Second
)

// reader returns the data, inflated to at most so many bytes if it is deflated.
func (h Header) reader(data []byte, most int) io.Reader {
	source := &timedReader{bytes.NewReader(data), time.Now().Add(maxDecodeTime)}
	if !h.Deflated {
		return source
	}
	inflated, err := zlib.NewReader(source.data)
	if err != nil {
		return bytes.NewReader(nil)
	}
	return io.LimitReader(inflated, int64(most))
}

// timedReader fails once its time is up.
type timedReader struct {
	data  *bytes.Reader
	until time.Time
}

func (r *timedReader) Read(p []byte) (int, error) {
	if time.Now().After(r.until) {
		return 0, ErrTooLarge
	}
	return r.data.Read(p)
}

// ReadAt spares the TIFF decoder a buffer as large as the offsets that a file claims.
func (r *timedReader) ReadAt(p []byte, offset int64) (int, error) {
	if time.Now().After(r.until) {
		return 0, ErrTooLarge
	}
	return r.data.ReadAt(p, offset)
}

// guarded makes a decoder's panic cost one picture, and not the server.
func guarded[T any](decode func() (T, error)) (result T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", ErrInvalid, cause)
		}
	}()
	return decode()
}
