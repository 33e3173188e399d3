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
	// AsTmux has lines end as tmux's do: KeepSpaces pads them to the cells that it would have allocated,
	// and otherwise spaces go even if they have a colour. Joined rows each have their Prefix.
	AsTmux bool
	// Prefix, if set, writes something before each line. It is given the line's first row.
	Prefix func(b []byte, y int, line Line) []byte
	// Spill, if set, takes the text so far whenever there is much, and must not keep it. It
	// reports whether to go on.
	Spill func(text []byte) bool
	// GoOn, if set, is asked the same before each row.
	GoOn func() bool
}

func (c Capture) pads() bool { return c.AsTmux && c.KeepSpaces && !c.Join }

// spillSize is how many bytes are much, for Spill.
const spillSize = 64 << 10

// AppendRows appends the text of rows from up to to.
func (s *Snapshot) AppendRows(b []byte, from, to int, how Capture) []byte {
	w := rowWriter{Capture: how, out: b, cols: s.Cols}
	for y := from; y < to; {
		if how.GoOn != nil && !how.GoOn() {
			return nil
		}
		if how.Spill != nil && len(w.out) > spillSize {
			if !how.Spill(w.out) {
				return nil
			}
			w.out = w.out[:0]
		}
		if y < s.HistoryRows && !how.Styles && how.Prefix == nil && !how.pads() {
			if i := s.pageAt(y); y == s.starts[i] && s.starts[i+1] <= to {
				// Runs are needed only to cut a line into rows.
				withRuns := i < len(s.blocks) && s.blocks[i].maxWidth > s.Cols && !how.Join
				w.writePage(s.page(i, withRuns))
				y = s.starts[i+1]
				continue
			}
		}
		line := s.Line(y)
		if how.Prefix != nil && (!w.joining || how.AsTmux) {
			w.out = how.Prefix(w.out, y, line)
		}
		w.writeRow(line)
		y++
	}
	if w.link != "" {
		w.out = append(cell.AppendLink(bytes.TrimSuffix(w.out, []byte("\n")), ""), '\n')
	}
	return w.out
}

// rowWriter makes the text of a Capture.
type rowWriter struct {
	Capture
	out     []byte
	cols    int
	style   cell.Style // in force at the end of out
	link    string     // likewise
	joining bool       // the next row goes on with the last line of out
}

// writePage copies stored text without making cells of it, wherever no row has to be cut.
func (w *rowWriter) writePage(p *page, first int) {
	var cells []cell.Cell
	for i := first; i < len(p.lines); i++ {
		l := p.lines[i]
		text := p.lineText(i)
		switch {
		case w.Join || int(l.width) <= w.cols:
			w.writeText(text, l.flags&lineContinues != 0)
		case int(l.width) == len(text): // a byte a column
			for ; len(text) > 0; text = text[min(w.cols, len(text)):] {
				w.writeText(text[:min(w.cols, len(text))], true)
			}
		default:
			table := new(cell.Table)
			cells = p.cells(cells[:0], i, table)
			for _, row := range wrapLine(nil, cells, w.cols) {
				w.writeRow(Line{row, table})
			}
		}
	}
}

func (w *rowWriter) writeText(text []byte, wrapped bool) {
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

func (w *rowWriter) writeRow(line Line) {
	n := line.Width()
	if w.Join || w.KeepSpaces {
		n = max(n, min(line.Extent(w.cols), len(line.Cells)))
	}
	if w.pads() {
		n = allocated(n, w.cols)
	}
	shown := n
	// Blanks that show, by a colour or a line, are part of the picture.
	for x := n; w.Styles && x < len(line.Cells); x++ {
		const showsOnBlank = cell.Reverse | cell.AnyUnderline | cell.Strike | cell.Overline
		if s := line.Cells[x].Style(); s.Bg() != cell.Default || s.Attr()&showsOnBlank != 0 {
			shown = x + 1
		}
	}
	if !w.AsTmux {
		n = shown
	}
	for x := range n {
		w.restyle(line.At(x).Style(), line.Table)
		w.out = line.Table.AppendText(w.out, line.At(x).Char())
	}
	switch {
	case w.AsTmux && w.Join:
	case w.AsTmux && n < w.cols && (n > 0 || shown > 0):
		w.restyle(line.At(n).Style(), line.Table)
	case !w.AsTmux && w.style.Bg() != cell.Default && !line.Wrapped: // left on, it would fill the next row when a replay scrolls
		w.restyle(cell.Style{}, line.Table)
	}
	w.endRow(line.Wrapped)
}

// allocated returns how many cells tmux has for a row with so many in use.
func allocated(used, cols int) int {
	switch {
	case used == 0:
		return 0
	case used < cols/4:
		return cols / 4
	case used < cols/2:
		return cols / 2
	}
	return max(cols, used)
}

// restyle writes attributes and each colour as sequences of their own, as tmux does.
func (w *rowWriter) restyle(to cell.Style, table *cell.Table) {
	if !w.Styles {
		return
	}
	w.writeSGR(to.Clear(cell.Unseen).WithLink(0))
	if link := table.Target(to.Link()); link != w.link {
		w.out = cell.AppendLink(w.out, link)
		w.link = link
	}
}

func (w *rowWriter) writeSGR(to cell.Style) {
	from := w.style
	if to == from {
		return
	}
	w.style = to
	start := len(w.out)
	w.out = cell.AppendSGR(w.out, cell.Style{}.WithAttr(from.Attr()), cell.Style{}.WithAttr(to.Attr()))
	reset := bytes.HasPrefix(w.out[start:], []byte("\x1b[0"))
	if reset {
		from = cell.Style{}
	}
	colors := [...]struct{ from, to cell.Color }{{from.Fg(), to.Fg()}, {from.Bg(), to.Bg()}, {from.Ul(), to.Ul()}}
	for i, c := range colors {
		if c.from != c.to {
			w.out = append(cell.AppendColor(append(w.out, "\x1b["...), c.to, sgrColorBase(i)), 'm')
		}
	}
}
