package view

import (
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/term/cell"
)

// statusLine is one drawn line of the status.
type statusLine struct {
	cells  []cell.Cell
	ranges []format.Range // what its columns stand for, to the mouse
}

// A config for tmux counts on its status line, which is black on green.
var tmuxText, tmuxBar = cell.Basic(0), cell.Basic(2)

// The colours of belay's default status-style.
var ownText, ownBar = cell.Indexed(252), cell.Indexed(237)

// statusStyle returns status-style, with status-fg and status-bg over it.
func (s *Screen) statusStyle() cell.Style {
	options := &s.client.Session.Options
	style := s.model.Style(option.StatusStyle, s.client.Target(), cell.Style{})
	if bg := options.Color(option.StatusBg); bg != cell.Default {
		style = style.WithBg(bg)
		if options.Text(option.StatusStyle) == option.StatusStyle.Def().Default && bg.To16() != cell.Basic(0) {
			style = style.WithFg(tmuxText)
		}
	}
	return s.readable(cell.Style{}.WithFg(options.Color(option.StatusFg)).WithAttr(style.Attr()).Over(style))
}

// readable gives a style that has one of belay's default colours tmux's instead, where the
// other that the config chose would not show with it.
func (s *Screen) readable(style cell.Style) cell.Style {
	options := &s.client.Session.Options
	fg, bg := style.Fg(), style.Bg()
	switch {
	case !strings.HasPrefix(options.Text(option.StatusStyle), option.StatusStyle.Def().Default):
	case fg == cell.Default || fg == cell.Terminal || bg == cell.Default || bg == cell.Terminal:
	case bg == ownBar && options.Color(option.StatusBg) == cell.Default && !isLight(fg):
		return style.WithBg(tmuxBar)
	case fg == ownText && options.Color(option.StatusFg) == cell.Default && isLight(bg):
		return style.WithFg(tmuxText)
	}
	return style
}

// isLight reports whether a colour shows on belay's bar, and black on it.
func isLight(c cell.Color) bool {
	r, g, b := c.Channels()
	luma := 299*int(r) + 587*int(g) + 114*int(b) // as in BT.601, from 0 to 255,000
	return luma > 100_000
}

func (s *Screen) statusLines() []statusLine {
	c := s.client
	lines := make([]statusLine, c.StatusLines(c.Session))
	style := s.statusStyle()
	formats, _ := c.Session.Options.Get(option.StatusFormat.Def())
	for i := range lines {
		text, _ := formats.At(option.Subscript{Index: i})
		row := make([]cell.Cell, c.Terminal.Cols)
		cell.Fill(row, style.With(' '))
		ranges := format.Draw(row, s.expand(text, c.Target()), style, s.table)
		lines[i] = statusLine{cells: row, ranges: ranges}
		for x, drawn := range row {
			if drawn.Style() != style {
				row[x] = s.readable(drawn.Style()).With(drawn.Char())
			}
		}
	}
	return lines
}

// statusTop returns the row of the first status line.
func (s *Screen) statusTop() int {
	if s.chrome.top > 0 {
		return 0
	}
	return s.chrome.view.Height
}

func (s *Screen) drawStatus() {
	canvas := s.next.Canvas()
	for i, line := range s.chrome.status {
		canvas.Put(0, s.statusTop()+i, line.cells)
	}
}

func (s *Screen) drawNotice() {
	c := s.client
	style := s.model.Style(option.MessageStyle, c.Target(), cell.Style{})
	box := format.ParseBox(s.expand(c.Session.Options.Text(option.MessageStyle), c.Target()))
	from, to := box.Columns(s.next.Cols)
	step := -1
	if c.MessageRow() < s.next.Rows/2 {
		step = 1
	}
	for i, text := range append([]string{c.Notice.Text}, c.Notice.More...) {
		if y := c.MessageRow() + i*step; y >= 0 && y < s.next.Rows {
			row := s.next.Row(y)
			s.next.DrawnOver(y, from, to)
			cell.Split(row, from)
			cell.Split(row, to)
			format.Draw(row[from:to], variable.For(s.model, c, c.Target()).Message(text, false), style, s.table)
		}
	}
}

// StatusAt reports whether a cell of the screen is in the status line, and what is there.
func (s *Screen) StatusAt(x, y int) (mux.StatusPlace, bool) {
	at := mux.StatusPlace{Line: y - s.statusTop()}
	if at.Line < 0 || at.Line >= len(s.chrome.status) {
		return at, false
	}
	for _, r := range s.chrome.status[at.Line].ranges {
		if x >= r.From && x < r.To {
			at.Target = r.Target
			break
		}
	}
	return at, true
}

// WindowName returns where a window's name is in the status lines.
func (s *Screen) WindowName(l *mux.Link) (x, line int) {
	for i, status := range s.chrome.status {
		for _, r := range status.ranges {
			if r.Target == (format.Target{Kind: format.WindowRange, Arg: strconv.Itoa(l.Index)}) {
				return r.From, i
			}
		}
	}
	return 0, 0
}
