package vt

import (
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
)

// rectangle reads top, left, bottom and right from p. It honours origin mode, and is
// clipped to the screen. One that is empty or too large is not ok.
func (t *Terminal) rectangle(p params) (r margins, ok bool) {
	o := t.origin()
	r = margins{
		Top:    o.Top + p.or(0, 1) - 1,
		Left:   o.Left + p.or(1, 1) - 1,
		Bottom: min(o.Top+p.or(2, t.Rows)-1, o.Bottom),
		Right:  min(o.Left+p.or(3, t.Cols)-1, o.Right),
	}
	return r, r.Top <= r.Bottom && r.Left <= r.Right && t.canPaint(r.height())
}

func (m margins) height() int { return m.Bottom - m.Top + 1 }

// copyRectangle is DECCRA.
func (t *Terminal) copyRectangle(p params) {
	src, ok := t.rectangle(p)
	o := t.origin()
	top := o.Top + p.or(5, 1) - 1
	left := o.Left + p.or(6, 1) - 1
	if !ok || top > o.Bottom || left > o.Right {
		return
	}
	width := min(src.Right-src.Left, o.Right-left) + 1
	copies := make([]Row, min(src.Bottom-src.Top, o.Bottom-top)+1)
	for y := range copies {
		copies[y].Cells = slices.Clone(t.screen[src.Top+y].Cells)
	}
	for y := range copies {
		t.screen[top+y].paste(left, &copies[y], src.Left, width, t.Cols)
	}
}

// fillRectangle is DECFRA.
func (t *Terminal) fillRectangle(p params) {
	ch := rune(p.or(0, 0))
	r, ok := t.rectangle(p[1:])
	if !ok || ch > 0xff || cell.Classify(ch) != cell.Narrow {
		return
	}
	for y := r.Top; y <= r.Bottom; y++ {
		t.screen[y].fill(r.Left, r.Right+1, t.Cur.pen.With(cell.Char(ch)), t.Cols)
	}
}

// eraseRectangle is DECERA and DECSERA.
func (t *Terminal) eraseRectangle(p params, spare cell.Attr) {
	if r, ok := t.rectangle(p); ok {
		for y := r.Top; y <= r.Bottom; y++ {
			t.erase(y, r.Left, r.Right+1, spare)
		}
	}
}

// restyleRectangle is DECCARA, or DECRARA with toggle. Unless DECSACE says
// otherwise, it acts on the stream of cells from the first corner to the second.
func (t *Terminal) restyleRectangle(p params, toggle bool) {
	r, _ := t.rectangle(p) // a stream may end left of where it starts
	if !t.canPaint(r.height()) {
		return
	}
	codes := params{0}
	if len(p) > 4 {
		codes = p[4:]
	}
	for y := r.Top; y <= r.Bottom; y++ {
		from, to := r.Left, r.Right
		if !t.RectExtent && y > r.Top {
			from = 0
		}
		if !t.RectExtent && y < r.Bottom {
			to = t.Cols - 1
		}
		row := &t.screen[y]
		row.extend(to+1, t.Cols)
		for x := from; x <= to; x++ {
			style := row.Cells[x].Style()
			for _, code := range codes {
				style = restyle(style, code, toggle)
			}
			row.Cells[x] = style.With(row.Cells[x].Char())
		}
	}
}

// restyle applies one SGR code of DECCARA or DECRARA. Code 0 stands for bold, underline, blink and reverse.
func restyle(s cell.Style, code int32, toggle bool) cell.Style {
	switch {
	case code == 0:
		for _, code := range [...]int32{1, 4, 5, 7} {
			if !toggle {
				s = s.Clear(attrMask(attrSetBy[code]))
			} else {
				s = restyle(s, code, true)
			}
		}
	case int(code) < len(attrSetBy):
		if mask := attrMask(attrSetBy[code]); toggle && s.Attr()&mask != 0 {
			return s.Clear(mask)
		}
		return s.Set(attrSetBy[code])
	case !toggle && code >= 22 && code <= 29:
		return s.Clear(attrClearedBy[code-22])
	}
	return s
}

// attrMask returns the bits to clear to be rid of a: for an underline, those of every style.
func attrMask(a cell.Attr) cell.Attr {
	if a&cell.AnyUnderline != 0 {
		return cell.AnyUnderline
	}
	return a
}
