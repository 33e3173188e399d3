package view

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// layerCache spares parsing a dialog's text again while only the panes beneath change.
type layerCache map[socket.Layer]*vt.Terminal

func rect(l socket.Layer) cell.Rect {
	return cell.Rect{X: l.X, Y: l.Y, Width: l.Width, Height: l.Height}
}

func (s *Screen) drawOverlays() {
	c := s.client
	if c.Numbers != nil {
		s.resetInputModes()
	}
	if c.Popup != nil {
		s.drawPopup(c.Popup)
	}
	if c.Dialog != nil {
		s.drawDialog(c.Dialog)
	} else {
		clear(s.layers)
	}
	if c.Notice != nil {
		s.drawNotice()
	}
}

// resetInputModes undoes what the pane beneath an overlay asked of the terminal.
func (s *Screen) resetInputModes() {
	f := &s.next
	f.Modes = s.chrome.state.Modes
	f.Kitty = 0
	f.OtherKeys = 0
	f.CursorShape = 0
	f.CursorColor = cell.Default
}

// drawNumber is display-panes. From 10 on, a pane also shows the letter that chooses it.
func (s *Screen) drawNumber(canvas draw.Canvas, p *mux.Pane) {
	options := &s.client.Session.Options
	color := options.Color(option.DisplayPanesColour)
	if p == s.client.Pane() {
		color = options.Color(option.DisplayPanesActiveColour)
	}
	canvas.Banner(p.Area.Width, p.Area.Height, strconv.Itoa(p.Index()), color)
	label := s.expand(p.Options.Text(option.DisplayPanesFormat), p.Target())
	if letter := p.Index() - 10; letter >= 0 && letter < 26 {
		label = fmt.Sprintf("#[reverse] (%c) #[default]%s", 'a'+letter, label)
	}
	if p.Area.Height > 1 && format.Width(label) <= p.Area.Width {
		s.drawLabel(canvas, 0, p.Area.Width, label, cell.Style{}.WithFg(color))
	}
}

// drawLabel draws an expanded format over a row, and leaves the rest of that as it is.
func (s *Screen) drawLabel(canvas draw.Canvas, y, width int, text string, style cell.Style) {
	row := make([]cell.Cell, width)
	format.Draw(row, text, style, s.table)
	for _, run := range drawnRuns(0, y, row) {
		canvas.Put(run.x, run.y, run.cells)
	}
}

func (s *Screen) drawPopup(p *mux.Popup) {
	box, inside := p.Area(s.client)
	canvas := s.next.Canvas().Sub(box)
	canvas.Fill(cell.Cell{})
	if box != inside {
		canvas.Box(box.Width, box.Height, p.Border, p.BorderStyle)
		row := s.next.Row(box.Y)
		if box.Width > 4 {
			format.Draw(row[box.X+2:box.X+box.Width-2], p.Title, p.BorderStyle, s.table)
		}
	}
	s.resetInputModes()
	p.Terminal.Resize(inside.Width, inside.Height)
	p.Terminal.View(func(t *vt.Terminal) { s.drawTerminal(s.next.Canvas().Sub(inside), t, paneLook{base: p.Style}, true) })
}

func (s *Screen) drawDialog(d *mux.Dialog) {
	const maxLayers = 8
	screen := s.next.Canvas()
	used := layerCache{}
	for _, l := range d.View.Layers[:min(len(d.View.Layers), maxLayers)] {
		t := s.layers[l]
		if t == nil {
			// An emulator reads the text, so all that it can do is colour cells.
			t = vt.New(min(l.Width, s.next.Cols), min(l.Height, s.next.Rows), vt.Config{}, nil)
			lines := strings.Split(l.Text, "\n")
			t.Write([]byte("\x1b[?7l" + strings.Join(lines[:min(len(lines), t.Rows)], "\r\n")))
		}
		used[l] = t
		if rect(l).Contains(s.next.CursorX, s.next.CursorY) {
			s.next.Modes &^= vt.ShowCursor
		}
		screen.Sub(rect(l)).Fill(cell.Cell{})
		s.drawTerminal(screen.Sub(rect(l)), t, paneLook{}, false)
	}
	s.layers = used
	if d.Passive {
		return
	}
	if area := d.View.Preview; area != nil && d.Preview != nil {
		s.drawPreview(screen.Sub(rect(*area)), d.Preview(area.Text))
	}
	s.resetInputModes()
	if s.next.Modes&vt.AnyMouse != 0 {
		s.next.Modes |= vt.MouseMoves
	}
	if at := d.View.Cursor; at != nil {
		options := &s.client.Session.Options
		screen.Cursor(at.X, at.Y, true)
		s.next.CursorShape = options.Index(option.PromptCursorStyle)
		s.next.CursorColor = options.Color(option.PromptCursorColour)
		if d.View.CommandMode {
			s.next.CursorShape = options.Index(option.PromptCommandCursorStyle)
			s.next.CursorColor = cmp.Or(options.Color(option.PromptCommandCursorColour), s.next.CursorColor)
		}
	}
}

// dividerColor is the grey of the dialogs' borders.
var dividerColor = cell.Indexed(244)

func (s *Screen) drawPreview(canvas draw.Canvas, p mux.Preview) {
	width, height := canvas.Clip.Width, canvas.Clip.Height
	// Of a pane that is too tall, the part around its cursor shows.
	top := func(p *mux.Pane) (y int) {
		p.Terminal.View(func(t *vt.Terminal) { y = max(t.Cur.Y+1-height, 0) })
		return y
	}
	switch {
	case p.Pane != nil:
		s.drawPane(canvas.Scrolled(0, top(p.Pane)), p.Pane, false)
	case p.Window != nil:
		// Panes stand side by side, each cut to its share, so that all of them show.
		const narrowest = 16
		panes := p.Window.Panes[:min(len(p.Window.Panes), max(width/narrowest, 1))]
		for i, pane := range panes {
			left, right := i*(width+1)/len(panes), (i+1)*(width+1)/len(panes)-1
			share := canvas.Sub(cell.Rect{X: left, Width: right - left, Height: height})
			s.drawPane(share.Scrolled(0, top(pane)), pane, false)
			if label := s.expand(pane.Options.Text(option.TreeModePreviewFormat), pane.Target()); label != "" && len(p.Window.Panes) > 1 {
				style := pane.Style(option.TreeModePreviewStyle, cell.Style{}).Set(cell.Reverse)
				s.drawLabel(share, height-1, max(right-left, 0), "#[align=centre] "+label+" ", style)
			}
			for y := range height {
				canvas.Set(right, y, '│', cell.Style{}.WithFg(dividerColor))
			}
		}
	case p.FromEnd:
		lines := strings.SplitAfter(strings.TrimRight(p.Text, "\n"), "\n")
		drawPlainText(canvas, strings.Join(lines[max(len(lines)-height, 0):], ""))
	default:
		drawPlainText(canvas, p.Text)
	}
}

// drawPlainText draws as much of a text as fits, with tabs expanded and control characters escaped.
func drawPlainText(canvas draw.Canvas, text string) {
	const tabWidth = 8
	mostBytes := utf8.UTFMax * canvas.Clip.Width // of a line
	y := 0
	for line := range strings.Lines(text) {
		if y >= canvas.Clip.Height {
			break
		}
		x := 0
		for field := range strings.SplitSeq(strings.TrimSuffix(line[:min(len(line), mostBytes)], "\n"), "\t") {
			field = script.Escape(field, "")
			canvas.Text(x, y, field, cell.Style{})
			x = (x+cell.Width(field))/tabWidth*tabWidth + tabWidth
		}
		y++
	}
}
