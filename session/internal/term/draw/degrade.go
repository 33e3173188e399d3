package draw

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// writeStandIn writes a stand-in for a terminal without UTF-8.
func (w *writer) writeStandIn(ch cell.Char) {
	r := []rune(string(w.frame.Table.AppendText(nil, ch)))[0]
	for _, kind := range [...]string{"double", "heavy", "rounded", "single"} {
		if i := slices.Index(lineSet(kind), r); i > 0 {
			r = lineSet("single")[i]
			if !w.LineDrawing {
				r = lineSet("simple")[i]
			}
		}
	}
	for b := '`'; b <= '~' && w.LineDrawing; b++ {
		if vt.Graphic(b) == r {
			w.out = append(w.out, 0x1b, '(', '0', byte(b), 0x1b, '(', 'B')
			return
		}
	}
	if i := slices.Index([]rune("▸▾→←↑↓…·‹›•✓✗"), r); i >= 0 {
		r = rune(">v><^v~.<>*+x"[i])
	}
	if r >= 0x80 {
		r = '_'
	}
	w.out = append(w.out, strings.Repeat(string(r), ch.Width())...)
}

// reduceColor returns the nearest colour that the terminal has.
func (w *writer) reduceColor(c cell.Color) cell.Color {
	switch {
	case c == cell.Terminal || w.Colors < 8:
		return cell.Default
	case w.Colors == TrueColor || c == cell.Default:
		return c
	case w.Colors >= 256:
		return c.To256()
	case w.Colors >= 16:
		return c.To16()
	}
	n, _ := c.To16().Index()
	return cell.Basic(n % 8)
}

// reduceStyle returns the nearest style that the terminal has.
func (w *writer) reduceStyle(s cell.Style) cell.Style {
	r := s.WithFg(w.reduceColor(s.Fg())).WithBg(w.reduceColor(s.Bg())).WithUl(w.reduceColor(s.Ul()))
	switch {
	case w.Colors < 8 && s.Bg() != cell.Default && s.Bg() != cell.Terminal:
		r = r.WithAttr(r.Attr() ^ cell.Reverse) // bars and selections still stand out
	case w.Colors == 8 && s.Fg().To16() == cell.Basic(8) && r.Bg() == cell.Default:
		r = r.WithFg(cell.Default).Set(cell.Dim) // grey would become black, on what is often black
	case w.Colors < 256 && r.Fg() == r.Bg() && s.Fg() != s.Bg() && r.Fg() != cell.Default:
		// Two colours have become one, so the text is made black or white.
		r = r.WithFg(cell.Basic(0))
		if r.Bg().Dark() {
			r = r.WithFg(cell.Basic(7))
		}
	}
	if !w.Underlines {
		r = r.WithUl(cell.Default)
		if r.Attr()&cell.AnyUnderline != 0 {
			r = r.Set(cell.Underline)
		}
	}
	if !w.Overline {
		r = r.Clear(cell.Overline)
	}
	if !w.Strike {
		r = r.Clear(cell.Strike)
	}
	if w.Basic {
		r = r.Clear(cell.Italic)
	}
	return r
}
