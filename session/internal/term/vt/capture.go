package vt

import (
	"bytes"

	"github.com/belay/belay/session/internal/term/cell"
)

// Capture says how rows are turned into text.
type Capture struct {
	Join       bool // wrapped rows make one line; implies KeepSpaces
	KeepSpaces bool // trailing spaces that were written stay
	Styles     bool // with escape sequences for styles and links
	// Prefix, if set, writes something before each line. It is given the line's first row.
	Prefix func(b []byte, y int, line Line) []byte
	// Spill, if set, takes the text so far whenever there is much, and must not keep it. It
	// reports whether to go on.
	Spill func(text []byte) bool
	// GoOn, if set, is asked the same before each row.
	GoOn func() bool
}

// AppendRows appends the text of rows from up to to.
func (s *Snapshot) AppendRows(b []byte, from, to int, how Capture) []byte {
	w := rowWriter{Capture: how, out: b, cols: s.Cols}
	for y := from; y < to; {
		if how.GoOn != nil && !how.GoOn() {
			return nil
		}
		if how.Spill != nil && len(w.out) > 64<<10 {
			if !how.Spill(w.out) {
				return nil
			}
			w.out = w.out[:0]
		}
		if y < s.HistoryRows && !how.Styles && how.Prefix == nil {
			if i := s.pageAt(y); y == s.starts[i] && s.starts[i+1] <= to {
				w.page(s.page(i, i < len(s.blocks) && s.blocks[i].maxWidth > s.Cols && !how.Join))
				y = s.starts[i+1]
				continue
			}
		}
		line := s.Line(y)
		if how.Prefix != nil && !w.joining {
			w.out = how.Prefix(w.out, y, line)
		}
		w.row(line)
		y++
	}
	if w.link != "" {
		w.out = append(cell.AppendLink(bytes.TrimSuffix(w.out, []byte("\n")), ""), '\n')
	}
	return w.out
}

type rowWriter struct {
	Capture
	out     []byte
	cols    int
	style   cell.Style
	link    string
	joining bool
}

// page copies stored text without making cells of it, wherever no row has to be cut.
func (w *rowWriter) page(p *page, first int) {
	var cells []cell.Cell
	for i := first; i < len(p.lines); i++ {
		l := p.lines[i]
		text := p.lineText(i)
		switch {
		case w.Join || int(l.width) <= w.cols:
			w.text(text, l.flags&lineContinues != 0)
		case int(l.width) == len(text): // a byte a column
			for ; len(text) > 0; text = text[min(w.cols, len(text)):] {
				w.text(text[:min(w.cols, len(text))], true)
			}
		default:
			table := new(cell.Table)
			cells = p.cells(cells[:0], i, table)
			for _, row := range wrapLine(nil, cells, w.cols) {
				w.row(Line{row, table})
			}
		}
	}
}

func (w *rowWriter) text(text []byte, wrapped bool) {
	if !w.Join && !w.KeepSpaces {
		text = bytes.TrimRight(text, " ")
	}
	w.out = append(w.out, text...)
	w.endRow(wrapped)
}

func (w *rowWriter) endRow(wrapped bool) {
	w.joining = w.Join && wrapped
	if !w.joining {
		w.out = append(w.out, '\n')
	}
}

func (w *rowWriter) row(line Line) {
	n := line.Width()
	if w.Join || w.KeepSpaces {
		n = max(n, min(line.Extent(w.cols), len(line.Cells)))
	}
	if w.Styles {
		// Blanks that show, by a colour or a line, are part of the picture.
		for x := n; x < len(line.Cells); x++ {
			if s := line.Cells[x].Style(); s.Bg() != cell.Default || s.Attr()&(cell.Reverse|cell.AnyUnderline|cell.Strike|cell.Overline) != 0 {
				n = x + 1
			}
		}
	}
	for _, c := range line.Cells[:n] {
		w.restyle(c.Style(), line.Table)
		w.out = line.Table.AppendText(w.out, c.Char())
	}
	// A background left on would fill the next row when a replay scrolls.
	if w.style.Bg() != cell.Default && !line.Wrapped {
		w.restyle(cell.Style{}, line.Table)
	}
	w.endRow(line.Wrapped)
}

// restyle writes attributes and each colour as sequences of their own, as tmux does.
func (w *rowWriter) restyle(to cell.Style, table *cell.Table) {
	if !w.Styles {
		return
	}
	if link := table.Target(to.Link()); link != w.link {
		w.out = cell.AppendLink(w.out, link)
		w.link = link
	}
	from := w.style
	to = to.Clear(cell.Unseen).WithLink(0)
	if to == from {
		return
	}
	w.style = to
	start := len(w.out)
	w.out = cell.AppendSGR(w.out, cell.Style{}.WithAttr(from.Attr()), cell.Style{}.WithAttr(to.Attr()))
	reset := bytes.HasPrefix(w.out[start:], []byte("\x1b[0"))
	for i, pair := range [...][2]cell.Color{{from.Fg(), to.Fg()}, {from.Bg(), to.Bg()}, {from.Ul(), to.Ul()}} {
		if pair[0] != pair[1] || reset && (i < 2 || pair[1] != cell.Default) {
			w.out = append(cell.AppendColor(append(w.out, "\x1b["...), pair[1], uint8(30+10*i)), 'm')
		}
	}
}
