package vt

import "github.com/belay/belay/session/internal/term/cell"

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
