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

// paneLook is what options say of a pane.
type paneLook struct {
	area        cell.Rect          // where the pane was then
	base        cell.Style         // for cells that have the default colours
	palette     map[int]cell.Color // pane-colours, or nil
	scrollbar   cell.Style
	cursorShape int
	cursorColor cell.Color
}

// lookOf returns a pane's look, which is kept until the next restyle.
func (s *Screen) lookOf(p *mux.Pane) paneLook {
	look, ok := s.chrome.looks[p]
	if ok {
		return look
	}
	look = paneLook{
		area: p.Area, base: p.Style(option.WindowStyle, cell.Style{}),
		cursorShape: p.Options.Index(option.CursorStyle), cursorColor: p.Options.Color(option.CursorColour),
	}
	if p.Window.Options.On(option.PaneScrollbars) {
		look.scrollbar = p.Style(option.PaneScrollbarsStyle, cell.Style{}.WithFg(cell.Basic(7)).WithBg(cell.Basic(0)))
	}
	if p == p.Window.Active {
		look.base = p.Style(option.WindowActiveStyle, look.base)
	}
	for _, item := range p.Options.Items(option.PaneColours) {
		if look.palette == nil {
			look.palette = map[int]cell.Color{}
		}
		look.palette[item.Index], _ = cell.ParseColor(item.Text)
	}
	s.chrome.looks[p] = look
	return look
}

// drawWindow draws the client's panes and their borders.
func (s *Screen) drawWindow(canvas draw.Canvas) {
	focus := s.client.Pane()
	w := focus.Window
	for _, b := range s.chrome.borders {
		canvas.Put(b.x, b.y, b.cells)
	}
	for _, p := range w.Panes {
		if p.Visible() && !p.ShowsFloating() {
			s.drawPlacedPane(canvas, p, p == focus)
		}
	}
	for _, frame := range s.chrome.floats {
		s.drawFloat(canvas.Sub(cell.Rect{Width: w.Width, Height: w.Height}), frame, frame.pane == focus)
	}
	if focus.Covered(cell.Rect{X: s.next.CursorX - canvas.DX, Y: s.next.CursorY - canvas.DY, Width: 1, Height: 1}) {
		s.next.Modes &^= vt.ShowCursor
	}
}

func (s *Screen) drawPane(canvas draw.Canvas, p *mux.Pane, focused bool) {
	look := s.lookOf(p)
	switch {
	case p.Clock:
		text := time.Now().Format([...]string{"3:04 PM", "15:04", "3:04:05 PM", "15:04:05"}[p.Options.Index(option.ClockModeStyle)])
		canvas.Banner(p.Area.Width, p.Area.Height, text, p.Options.Color(option.ClockModeColour))
		recolor(canvas, look.base, nil, false)
	case p.Copy != nil:
		s.drawCopyMode(canvas, p)
		recolor(canvas, look.base, look.palette, false)
		if focused {
			x, y := p.Copy.ShownCursor()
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
			s.drawTerminal(canvas, t, look, focused)
		})
	}
}

// drawTerminal draws an emulator's screen. If it is focused, the frame also gets its cursor and
// the modes that its program has asked for.
func (s *Screen) drawTerminal(canvas draw.Canvas, t *vt.Terminal, look paneLook, focused bool) {
	from, to := canvas.VisibleRows()
	for y := max(from, 0); y < min(to, t.Rows); y++ {
		line := t.Line(y)
		s.table.Adopt(canvas.Put(0, y, line.Cells), line.Table)
		drawPictures(canvas, y, t.Pictures(), line)
	}
	for y := max(from, 0); y < min(to, t.Rows); y++ {
		if t.Line(y).Wrapped {
			canvas.Wrap(y, t.Cols)
		}
	}
	if len(t.Colors) > 0 {
		look.base = cell.Style{}.WithFg(t.Colors[vt.FgSlot]).WithBg(t.Colors[vt.BgSlot]).Over(look.base)
		own := look.palette
		look.palette = maps.Clone(t.Colors)
		for index, c := range own {
			look.palette[index] = cmp.Or(look.palette[index], c)
		}
	}
	recolor(canvas, look.base, look.palette, t.Has(vt.ReverseVideo))
	frame := canvas.Frame
	if t.Has(vt.MouseMoves) && (focused || frame.Modes&vt.AnyMouse != 0) {
		frame.Modes |= vt.MouseMoves
	}
	if !focused {
		return
	}
	canvas.Cursor(t.Cur.X, t.Cur.Y, t.Has(vt.ShowCursor))
	frame.Modes |= t.Modes & (vt.AppCursor | vt.AppKeypad)
	if t.Has(vt.AnyMouse) {
		frame.Modes |= vt.MouseDrags
	}
	frame.CursorShape = cmp.Or(t.CursorShape, look.cursorShape)
	frame.CursorColor = cmp.Or(t.Colors[vt.CursorSlot], look.cursorColor)
	frame.Kitty = t.KittyFlags()
	frame.OtherKeys = max(frame.OtherKeys, t.OtherKeys)
	frame.Path = t.Path
	frame.Bar = t.Status.Bar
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
	canvas.EachRow(func(cells []cell.Cell) {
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
		Number: style(option.CopyModeLineNumberStyle), CurrentNumber: style(option.CopyModeCurrentLineNumberStyle),
		CurrentLine:    style(option.CopyModeCurrentLineStyle),
		PlainSelection: format.ParseBox(s.expand(p.Options.Text(option.CopyModeSelectionStyle), p.Target())).NoAttr,
	}
	row := make([]cell.Cell, p.Area.Width)
	from, to := canvas.VisibleRows()
	for y := from; y < to; y++ {
		p.Copy.Draw(y, row, s.table, styles)
		canvas.Put(0, y, row)
		gutter := min(p.Copy.Gutter(), len(row))
		text := canvas.Sub(cell.Rect{X: gutter, Width: len(row) - gutter, Height: p.Area.Height})
		pictures, line := p.Copy.Pictures(y)
		drawPictures(text, y, pictures, line)
		if y == 0 && !p.Copy.HidePosition {
			position := s.expand(p.Options.Text(option.CopyModePositionFormat), p.Target())
			width := len(row) - gutter
			if bar, shown := p.Scrollbar(); shown && bar.Over && bar.Area.X > p.Area.X {
				width = max(width-bar.Area.Width, 0)
			}
			s.drawLabel(text, 0, width, position, style(option.CopyModePositionStyle))
		}
		if y > from && p.Copy.Gutter() == 0 && p.Copy.Wraps(y-1) && (y > 1 || p.Copy.HidePosition) {
			canvas.Wrap(y-1, p.Area.Width)
		}
	}
}
