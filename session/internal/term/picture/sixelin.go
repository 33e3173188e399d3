package picture

import (
	"image"
	"image/color"
	"math"
	"math/bits"
)

// SixelColors is how many colour registers a program has.
const SixelColors = 1024

// A sixel is a column of six pixels, as a character from sixelBase on. A band is a row of them.
const (
	sixelBase  = '?'
	bandHeight = 6
)

// sixelReader measures a sixel picture, and draws it if it has pixels. The decoder of x/ansi
// allocates what the header claims, cannot only measure, and loses the sixels after a repeat.
type sixelReader struct {
	pixels *image.RGBA

	size     image.Point // the larger of what was claimed and what was drawn
	painted  int         // pixels, each as often as it was set
	tooLarge bool

	at        image.Point
	registers [SixelColors]color.RGBA
	pen       color.RGBA
}

// vt340Colors are what the first registers start as, in percent.
var vt340Colors = [...][3]int{
	{0, 0, 0}, {20, 20, 80}, {80, 13, 13}, {20, 80, 20}, {80, 20, 80}, {20, 80, 80}, {80, 80, 20}, {53, 53, 53},
	{26, 26, 26}, {33, 33, 60}, {60, 26, 26}, {33, 60, 33}, {60, 33, 60}, {33, 60, 60}, {60, 60, 33}, {80, 80, 80},
}

func (s *sixelReader) read(data []byte) {
	for i := range s.registers {
		c := vt340Colors[i%len(vt340Colors)]
		s.registers[i] = fromPercent(c[0], c[1], c[2])
	}
	s.pen = s.registers[len(vt340Colors)-1]
	repeat := 1
	for len(data) > 0 && !s.tooLarge {
		b := data[0]
		data = data[1:]
		var p sixelParams
		switch {
		case b >= sixelBase && b <= '~':
			s.paint(b-sixelBase, repeat)
			repeat = 1
		case b == '!':
			data = p.read(data)
			repeat = max(p[0], 1)
		case b == '#':
			data = p.read(data)
			s.selectColor(p)
		case b == '"': // the aspect ratio, which terminals ignore, and the size
			data = p.read(data)
			s.size = image.Pt(max(s.size.X, p[2]), max(s.size.Y, p[3]))
		case b == '$':
			s.at.X = 0
		case b == '-':
			s.at = image.Pt(0, min(s.at.Y+bandHeight, MaxSide+1))
		}
	}
}

// sixelParams are the numbers after a command. Those that are left out are 0.
type sixelParams [5]int

// read returns what follows them. Line ends may come anywhere.
func (p *sixelParams) read(data []byte) []byte {
	n := 0
	for i, b := range data {
		switch {
		case b >= '0' && b <= '9':
			if n < len(p) {
				p[n] = min(10*p[n]+int(b-'0'), MaxSide+1)
			}
		case b == ';':
			n++
		case b > ' ':
			return data[i:]
		}
	}
	return nil
}

func (s *sixelReader) selectColor(p sixelParams) {
	const byHue, byPercent = 1, 2
	register := &s.registers[p[0]%SixelColors]
	switch p[1] {
	case byHue:
		*register = fromHLS(p[2], p[3], p[4])
	case byPercent:
		*register = fromPercent(p[2], p[3], p[4])
	}
	s.pen = *register
}

func fromPercent(r, g, b int) color.RGBA {
	scale := func(n int) uint8 { return uint8((min(n, 100)*255 + 50) / 100) }
	return color.RGBA{scale(r), scale(g), scale(b), 0xff}
}

// fromHLS takes DEC's hues, which have blue at 0°, red at 120° and green at 240°.
func fromHLS(hue, lightness, saturation int) color.RGBA {
	light := float64(min(lightness, 100))
	spread := float64(min(saturation, 100)) / 100 * min(light, 100-light)
	channel := func(peak int) int {
		away := math.Abs(float64((hue-peak+540)%360 - 180))
		return int(math.Round(light + spread*min(max((90-away)/30, -1), 1)))
	}
	return fromPercent(channel(120), channel(240), channel(0))
}

func (s *sixelReader) paint(sixel byte, repeat int) {
	const mostOverdraw = 8 // a few bytes can paint a whole band again
	from := s.at.X
	s.at.X = min(from+repeat, MaxSide+1)
	if sixel == 0 {
		return
	}
	s.size = image.Pt(max(s.size.X, s.at.X), max(s.size.Y, s.at.Y+bits.Len8(sixel)))
	s.painted += repeat * bits.OnesCount8(sixel)
	s.tooLarge = s.painted > mostOverdraw*MaxPixels
	if s.pixels == nil {
		return
	}
	for ; sixel != 0; sixel &= sixel - 1 {
		y := s.at.Y + bits.TrailingZeros8(sixel)
		for x := from; x < s.at.X; x++ {
			s.pixels.SetRGBA(x, y, s.pen)
		}
	}
}
