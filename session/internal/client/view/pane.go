package view

import (
	"cmp"
	"maps"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
	"github.com/belay/belay/session/internal/term/vt"
)

// look is what options say of a pane.
type look struct {
	area        cell.Rect
	base        cell.Style
	palette     map[int]cell.Color
	cursorShape int
	cursorColor cell.Color
}

func (s *Screen) look(p *mux.Pane) look {
	l, ok := s.chrome.looks[p]
	if ok {
		return l
	}
	l = look{area: p.Area, base: p.Style(option.WindowStyle, cell.Style{}), cursorShape: p.Options.Index(option.CursorStyle), cursorColor: p.Options.Color(option.CursorColour)}
	if p == p.Window.Active {
		l.base = p.Style(option.WindowActiveStyle, l.base)
	}
	for _, item := range p.Options.Items(option.PaneColours) {
		if l.palette == nil {
			l.palette = map[int]cell.Color{}
		}
		l.palette[item.Index], _ = cell.ParseColor(item.Text)
	}
	s.chrome.looks[p] = l
	return l
}

// drawWindow draws a window's panes and borders. focus, if it is one of them, gets the cursor.
func (s *Screen) drawWindow(canvas draw.Canvas, w *mux.Window, borders []placed, focus *mux.Pane) {
	for _, b := range borders {
		canvas.Put(b.x, b.y, b.cells)
	}
	for _, p := range w.Panes {
		if sub := canvas.Sub(p.Area); p.Visible() && sub.Clip.Width > 0 && sub.Clip.Height > 0 {
			s.drawPane(sub, p, p == focus)
		}
	}
}

func (s *Screen) drawPane(canvas draw.Canvas, p *mux.Pane, focused bool) {
	l := s.look(p)
	switch {
	case p.Clock:
		text := time.Now().Format("15:04")
		if p.Options.Text(option.ClockModeStyle) == "12" {
			text = time.Now().Format("3:04 PM")
		}
		canvas.Banner(p.Area.Width, p.Area.Height, text, p.Options.Color(option.ClockModeColour))
		recolor(canvas, l.base, nil, false)
	case p.Copy != nil:
		s.drawCopyMode(canvas, p)
		recolor(canvas, l.base, l.palette, false)
		if focused {
			x, y := p.Copy.Cursor()
			canvas.Cursor(x, y, true)
		}
	default:
		p.Terminal.ViewInOrder(func(t *vt.Terminal) {
			switch {
			case s.earlier.Pane == p && s.earlier.Screen != nil && s.earlier.Screen.Cols == t.Cols && s.earlier.Screen.Rows == t.Rows:
				t = s.earlier.Screen
			case !p.SyncExpired:
				t = t.Finished()
			}
			s.drawTerminal(canvas, t, l, focused)
		})
	}
}

func (s *Screen) drawTerminal(canvas draw.Canvas, t *vt.Terminal, l look, focused bool) {
	from, to := canvas.VisibleRows()
	for y := max(from, 0); y < min(to, t.Rows); y++ {
		line := t.Line(y)
		s.table.Adopt(canvas.Put(0, y, line.Cells), line.Table)
	}
	for y := max(from, 0); y < min(to, t.Rows); y++ {
		if t.Line(y).Wrapped {
			canvas.Wrap(y, t.Cols)
		}
	}
	if len(t.Colors) > 0 {
		l.base = cell.Style{}.WithFg(t.Colors[vt.FgSlot]).WithBg(t.Colors[vt.BgSlot]).Over(l.base)
		own := l.palette
		l.palette = maps.Clone(t.Colors)
		for index, c := range own {
			l.palette[index] = cmp.Or(l.palette[index], c)
		}
	}
	recolor(canvas, l.base, l.palette, t.Has(vt.ReverseVideo))
	f := canvas.Frame
	if t.Has(vt.MouseMoves) && (focused || f.Modes&vt.AnyMouse != 0) {
		f.Modes |= vt.MouseMoves
	}
	if !focused {
		return
	}
	canvas.Cursor(t.Cur.X, t.Cur.Y, t.Has(vt.ShowCursor))
	f.Modes |= t.Modes & (vt.AppCursor | vt.AppKeypad)
	if t.Has(vt.AnyMouse) {
		f.Modes |= vt.MouseDrags
	}
	f.CursorShape = cmp.Or(t.CursorShape, l.cursorShape)
	f.CursorColor = cmp.Or(t.Colors[vt.CursorSlot], l.cursorColor)
	f.Kitty = t.KittyFlags()
	f.OtherKeys = max(f.OtherKeys, t.OtherKeys)
	f.Path = t.Path
}

// recolor applies a pane's own default colours and palette.
func recolor(canvas draw.Canvas, base cell.Style, palette map[int]cell.Color, reverse bool) {
	if base.Fg() == cell.Default && base.Bg() == cell.Default && len(palette) == 0 && !reverse {
		return
	}
	lookUp := func(c cell.Color) cell.Color {
		if index, ok := c.Index(); ok {
			return cmp.Or(palette[int(index)], c)
		}
		return c
	}
	canvas.Each(func(cells []cell.Cell) {
		for x, c := range cells {
			style := c.Style()
			style = style.WithFg(lookUp(style.Fg())).WithBg(lookUp(style.Bg())).Over(base)
			if reverse {
				style = style.WithAttr(style.Attr() ^ cell.Reverse)
			}
			cells[x] = style.With(c.Char())
		}
	})
}

func (s *Screen) drawCopyMode(canvas draw.Canvas, p *mux.Pane) {
	style := func(id option.ID) cell.Style { return p.Style(id, cell.Style{}) }
	styles := copymode.Styles{
		Selection: style(option.CopyModeSelectionStyle), Match: style(option.CopyModeMatchStyle),
		CurrentMatch: style(option.CopyModeCurrentMatchStyle), Mark: style(option.CopyModeMarkStyle),
	}
	row := make([]cell.Cell, p.Area.Width)
	from, to := canvas.VisibleRows()
	for y := from; y < to; y++ {
		p.Copy.Draw(y, row, s.table, styles)
		if y == 0 && !p.Copy.HidePosition {
			format.Draw(row, s.expand(p.Options.Text(option.CopyModePositionFormat), p.Target()), style(option.CopyModePositionStyle), s.table)
		}
		canvas.Put(0, y, row)
		if y > from && p.Copy.Wraps(y-1) && (y > 1 || p.Copy.HidePosition) {
			canvas.Wrap(y-1, p.Area.Width)
		}
	}
}
