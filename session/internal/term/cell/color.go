package cell

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Color fits 25 bits. Bit 24 marks an RGB value; otherwise bits 8 and 9 tell how
// the palette index in the low byte was written, so it can be written that way again.
type Color uint32

const (
	// Default is the colour of text that names none.
	Default Color = 0
	// Terminal is the outer terminal's own colour, whatever style lies beneath.
	Terminal Color = 3 << 8

	basicKind   Color = 1 << 8
	indexedKind Color = 2 << 8
	rgbKind     Color = 1 << 24
	colorMask         = 1<<25 - 1
)

// Basic is one of the 16 colours that have an SGR code of their own.
func Basic(n uint8) Color { return basicKind | Color(n&15) }

// Indexed is an entry of the 256-colour palette.
func Indexed(n uint8) Color { return indexedKind | Color(n) }

// RGB is a direct colour.
func RGB(r, g, b uint8) Color { return rgbKind | Color(r)<<16 | Color(g)<<8 | Color(b) }

// IsRGB reports whether c is a direct colour.
func (c Color) IsRGB() bool { return c&rgbKind != 0 }

// IsBasic reports whether c came from Basic.
func (c Color) IsBasic() bool { return c&^0xff == basicKind }

// Index returns c's place in the palette, if it has one.
func (c Color) Index() (uint8, bool) { return uint8(c), c.IsBasic() || c&^0xff == indexedKind }

// After the 16 basic colours, the palette has a cube of 6×6×6 cubeLevels, and then a ramp of greys.
const (
	cubeStart = 16
	greyStart = 232
	greys     = 24 // from 8, in steps of 10
)

var (
	xtermBasic = [16]uint32{
		0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
		0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
	}
	cubeLevels = [6]uint8{0, 95, 135, 175, 215, 255}
	colorNames = []string{"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"}
)

// Channels returns red, green and blue, taking indexes from xterm's palette.
func (c Color) Channels() (r, g, b uint8) {
	n, indexed := c.Index()
	switch {
	case c.IsRGB():
		return uint8(c >> 16), uint8(c >> 8), uint8(c)
	case !indexed:
		return 0, 0, 0
	case n < cubeStart:
		return (rgbKind | Color(xtermBasic[n])).Channels()
	case n < greyStart:
		n -= cubeStart
		return cubeLevels[n/36], cubeLevels[n/6%6], cubeLevels[n%6]
	}
	grey := 8 + 10*(n-greyStart)
	return grey, grey, grey
}

// Dark reports whether light text reads better on c than dark text.
func (c Color) Dark() bool {
	r, g, b := c.Channels()
	// The luma of ITU-R BT.601, in thousandths, against half its range.
	return 299*int(r)+587*int(g)+114*int(b) < 128_000
}

// distance returns the square of the distance between two colours in RGB.
func (c Color) distance(o Color) int {
	r1, g1, b1 := c.Channels()
	r2, g2, b2 := o.Channels()
	dr := int(r1) - int(r2)
	dg := int(g1) - int(g2)
	db := int(b1) - int(b2)
	return dr*dr + dg*dg + db*db
}

// To256 returns the nearest colour of the 256-colour palette.
func (c Color) To256() Color {
	if !c.IsRGB() {
		return c
	}
	// level returns the index of the nearest of cubeLevels.
	level := func(v uint8) uint8 {
		switch {
		case v < 48:
			return 0
		case v < 115:
			return 1
		}
		return (v - 35) / 40
	}
	r, g, b := c.Channels()
	cube := Indexed(cubeStart + 36*level(r) + 6*level(g) + level(b))
	mean := (int(r) + int(g) + int(b)) / 3
	grey := Indexed(greyStart + uint8(min(max(mean-3, 0)/10, greys-1)))
	if c.distance(grey) < c.distance(cube) {
		return grey
	}
	return cube
}

// To16 returns the nearest basic colour.
func (c Color) To16() Color {
	index, indexed := c.Index()
	if indexed && index < cubeStart {
		return Basic(index)
	}
	if !indexed && !c.IsRGB() {
		return c
	}
	best := Basic(0)
	for n := range uint8(16) {
		if c.distance(Basic(n)) < c.distance(best) {
			best = Basic(n)
		}
	}
	return best
}

// String returns the name that ParseColor reads.
func (c Color) String() string {
	n, indexed := c.Index()
	switch {
	case c.IsRGB():
		return fmt.Sprintf("#%06x", uint32(c&^rgbKind))
	case c == Terminal:
		return "terminal"
	case !indexed:
		return "default"
	case !c.IsBasic():
		return "colour" + strconv.Itoa(int(n))
	case n < 8:
		return colorNames[n]
	}
	return "bright" + colorNames[n-8]
}

// ParseColor reads a colour as options and styles write it.
func ParseColor(s string) (Color, bool) {
	s = strings.ToLower(s)
	switch {
	case s == "default":
		return Default, true
	case s == "terminal":
		return Terminal, true
	case len(s) == 7 && s[0] == '#':
		v, err := strconv.ParseUint(s[1:], 16, 24)
		return rgbKind | Color(v), err == nil
	case len(s) == 1 && s[0] >= '0' && s[0] <= '7':
		return Basic(s[0] - '0'), true
	case len(s) == 2 && s[0] == '9' && s[1] >= '0' && s[1] <= '7':
		return Basic(8 + s[1] - '0'), true
	}
	for _, prefix := range []string{"colour", "color"} {
		if digits, ok := strings.CutPrefix(s, prefix); ok {
			n, err := strconv.ParseUint(digits, 10, 8)
			return Indexed(uint8(n)), err == nil
		}
	}
	// tmux's themes have names for these, and the terminal's own stand in.
	themed := []string{"black", "red", "green", "yellow", "blue", "magenta", "cyan", "lightgrey", "darkgrey", 15: "white"}
	if name, ok := strings.CutPrefix(s, "theme"); ok && name != "" && slices.Contains(themed, name) {
		return Basic(uint8(slices.Index(themed, name))), true
	}
	name, bright := strings.CutPrefix(s, "bright")
	if n := slices.Index(colorNames, name); n >= 0 {
		if bright {
			n += 8
		}
		return Basic(uint8(n)), true
	}
	return NamedColor(s)
}

// NamedColor looks up an X11 colour name, ignoring case and spaces.
func NamedColor(name string) (Color, bool) {
	name = strings.ReplaceAll(strings.ToLower(name), " ", "")
	name = strings.ReplaceAll(name, "grey", "gray")
	_, rest, ok := strings.Cut(x11Colors, " "+name+"=")
	if !ok {
		return Default, false
	}
	v, err := strconv.ParseUint(rest[:6], 16, 24)
	return rgbKind | Color(v), err == nil
}

// VGA returns one of the first 16 colours as tmux converts it.
func VGA(index uint8) Color {
	return rgbKind | [...]Color{
		0x000000, 0x800000, 0x008000, 0x808000, 0x000080, 0x800080, 0x008080, 0xc0c0c0,
		0x808080, 0xff0000, 0x00ff00, 0xffff00, 0x0000ff, 0xff00ff, 0x00ffff, 0xffffff,
	}[index]
}
