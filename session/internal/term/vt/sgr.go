package vt

import (
	"encoding/binary"
	"math/bits"

	"github.com/belay/belay/session/internal/term/cell"
)

// What SGR 0 to 9 set, and what SGR 22 to 29 clear.
var (
	attrSetBy = [...]cell.Attr{
		0, cell.Bold, cell.Dim, cell.Italic, cell.Underline, cell.Blink, cell.Blink, cell.Reverse, cell.Hidden, cell.Strike,
	}
	attrClearedBy = [...]cell.Attr{
		cell.Bold | cell.Dim, cell.Italic, cell.AnyUnderline, cell.Blink, 0, cell.Reverse, cell.Hidden, cell.Strike,
	}
)

// sgr changes the pen. Even a reset leaves its link, and the attributes that do not show.
func (t *Terminal) sgr(p params) {
	s := t.Cur.pen
	colons := t.Parser.Colons
	for i := 0; i < len(p); i++ {
		code := p[i]
		subs := params(nil) // the parameters that colons join to this one
		if colons != 0 {
			first := i + 1
			for i+1 < len(p) && colons>>(i+1)&1 != 0 {
				i++
			}
			subs = p[first : i+1]
		}
		switch {
		case code == 38 || code == 48 || code == 58:
			color, used, ok := extendedColor(subs, p[i+1:])
			i += used
			switch {
			case !ok:
			case code == 38:
				s = s.WithFg(color)
			case code == 48:
				s = s.WithBg(color)
			default:
				s = s.WithUl(color)
			}
		case code == 0:
			s = cell.Style{}.WithAttr(s.Attr() & cell.Unseen).WithLink(s.Link())
		case code == 4 && len(subs) > 0:
			if subs[0] <= 5 {
				s = s.Clear(cell.AnyUnderline).Set(cell.Underline * cell.Attr(subs[0]))
			}
		case code <= 9:
			s = s.Set(attrSetBy[code])
		case code == 21:
			s = s.Set(cell.DoubleUnderline)
		case code >= 22 && code <= 29:
			s = s.Clear(attrClearedBy[code-22])
		case code >= 30 && code <= 37:
			s = s.WithFg(cell.Basic(uint8(code - 30)))
		case code == 39:
			s = s.WithFg(cell.Default)
		case code >= 40 && code <= 47:
			s = s.WithBg(cell.Basic(uint8(code - 40)))
		case code == 49:
			s = s.WithBg(cell.Default)
		case code == 53:
			s = s.Set(cell.Overline)
		case code == 55:
			s = s.Clear(cell.Overline)
		case code == 59:
			s = s.WithUl(cell.Default)
		case code >= 90 && code <= 97:
			s = s.WithFg(cell.Basic(uint8(code - 90 + 8)))
		case code >= 100 && code <= 107:
			s = s.WithBg(cell.Basic(uint8(code - 100 + 8)))
		}
	}
	t.Cur.pen = s
}

// extendedColor reads the colour after 38, 48 or 58: from its subparameters if it
// has any, else from the parameters that follow, of which it returns the number used.
func extendedColor(subs, rest params) (c cell.Color, used int, ok bool) {
	p := subs
	if len(subs) == 0 {
		p = rest
	}
	switch {
	case len(p) >= 4 && p[0] == 2: // red, green and blue
		if len(subs) > 4 {
			p = p[1:] // skip the colour space
		}
		c = cell.RGB(uint8(p[1]), uint8(p[2]), uint8(p[3]))
		used = 4
		ok = p[1]|p[2]|p[3] <= 255
	case len(p) >= 2 && p[0] == 5: // an index
		c = cell.Indexed(uint8(p[1]))
		used = 2
		ok = p[1] <= 255
	case len(p) > 0 && p[0] != 2:
		used = 1
	default:
		used = len(p)
	}
	if len(subs) > 0 {
		used = 0
	}
	return c, used, ok
}

// directColors acts on an SGR that is all in p and has only RGB for the text or the background, and returns its
// length. Otherwise it returns 0. Pictures made of characters have two such colours for each cell.
func (t *Terminal) directColors(p []byte) int {
	const (
		longest    = len("38;2;255;255;255m")
		start      = len("38;2;")
		foreground = '3' | '8'<<8 | ';'<<16 | '2'<<24 | ';'<<32
		background = foreground + 1
	)
	pen := t.Cur.pen
	for at := 0; len(p)-at >= longest; {
		color := p[at : at+longest]
		kind := binary.LittleEndian.Uint64(color) & (1<<(8*start) - 1)
		if kind != foreground && kind != background {
			return 0
		}
		red, end1, after1 := shortNumber(color, start)
		green, end2, after2 := shortNumber(color, end1)
		blue, end, after := shortNumber(color, end2)
		if after1 != ';' || after2 != ';' || red|green|blue > 255 {
			return 0
		}
		if c := cell.RGB(uint8(red), uint8(green), uint8(blue)); kind == foreground {
			pen = pen.WithFg(c)
		} else {
			pen = pen.WithBg(c)
		}
		at += end
		if after == 'm' {
			t.Cur.pen = pen
			return at
		}
		if after != ';' || at > 2*longest { // maxParams is not to be got round
			return 0
		}
	}
	return 0
}

// shortNumber reads up to three digits, and the byte after them. It has no branch: the lengths of random
// numbers cannot be predicted, and each miss costs more than all of this.
func shortNumber(p []byte, at int) (n uint32, end int, after byte) {
	word := binary.LittleEndian.Uint32(p[at:])
	digits := word ^ 0x30303030
	others := (digits+0x76767676|digits)&0x80808080 | 1<<31 // a high bit for each byte that is no digit
	width := uint(bits.TrailingZeros32(others)) & 24        // in bits
	digits = digits << (24 - width) & 0xffffff              // the last digit is now the third byte
	return digits&0xff*100 + digits>>8&0xff*10 + digits>>16, at + int(width/8) + 1, byte(word >> width)
}
