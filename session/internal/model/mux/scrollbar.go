package mux

import (
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// Scrollbar is where a pane's is, and its slider.
type Scrollbar struct {
	Area                 cell.Rect // in the window
	SliderTop, SliderEnd int       // rows of the pane
	Over                 bool      // it covers text, and takes no columns from it
}

func (p *Pane) scrollbarRule() string { return p.Window.Options.Text(option.PaneScrollbars) }

func (p *Pane) onAlternateScreen() (on bool) {
	if p.Terminal != nil {
		p.Terminal.View(func(screen *vt.Terminal) { on = screen.OnAlt })
	}
	return on
}

// scrollbarArea returns where a scrollbar would be, and what it would leave for text. A pane that is too narrow has none.
func (p *Pane) scrollbarArea() (bar, text cell.Rect, fits bool) {
	box := format.ParseBox(p.Options.Text(option.PaneScrollbarsStyle))
	bar, text = p.Box, p.Box
	bar.Width = max(box.Width(p.Box.Width), 1)
	taken := bar.Width + min(box.Pad, p.Box.Width)
	text.Width -= taken
	if p.Window.Options.Text(option.PaneScrollbarsPosition) == "left" {
		text.X += taken
	} else {
		bar.X += p.Box.Width - bar.Width
	}
	return bar, text, text.Width > 0
}

// textArea returns Box, less a scrollbar. A full-screen program has no history, and gets all of it.
func (p *Pane) textArea() cell.Rect {
	if p.scrollbarRule() != "on" || p.onAlternateScreen() {
		return p.Box
	}
	if _, text, fits := p.scrollbarArea(); fits {
		return text
	}
	return p.Box
}

// Scrollbar returns the one that shows, if any.
func (p *Pane) Scrollbar() (Scrollbar, bool) {
	rule := p.scrollbarRule()
	over := rule == "modal" && p.Copy != nil || rule == "auto-hide" && p.scrollbarTimer.Running()
	if p.Area == p.Box && (!over || p.onAlternateScreen()) {
		return Scrollbar{}, false
	}
	area, _, fits := p.scrollbarArea()
	var history int
	if p.Copy != nil {
		history = p.Copy.HistoryRows()
	} else {
		p.Terminal.View(func(screen *vt.Terminal) { history = screen.HistoryRows() })
	}
	rows := area.Height
	size := max(rows*rows/(history+rows), 1)
	top := rows - size
	if p.Copy != nil && p.Copy.Scroll() > 0 {
		top = min(int(int64(rows+1)*int64(history-p.Copy.Scroll())/int64(history+rows)), top)
	}
	return Scrollbar{Area: area, SliderTop: top, SliderEnd: top + size, Over: over}, fits
}

// RevealScrollbar shows one that hides itself, for a while.
func (p *Pane) RevealScrollbar() {
	if p.scrollbarRule() == "auto-hide" {
		p.m.After(&p.scrollbarTimer, time.Duration(p.Window.Options.Int(option.PaneScrollbarsTimeout))*time.Millisecond, p.redraw)
		p.redraw()
	}
}

// HoverAt reveals such a scrollbar if the pointer is in its place.
func (p *Pane) HoverAt(x, y int) {
	if p.scrollbarRule() != "auto-hide" {
		return
	}
	if area, _, fits := p.scrollbarArea(); fits && area.Contains(x, y) {
		p.RevealScrollbar()
	}
}

// SlideTo scrolls copy mode so that the slider starts in a row of the pane.
func (p *Pane) SlideTo(row int) {
	bar, shown := p.Scrollbar()
	mode := p.CopyMode()
	rows, history := p.Area.Height, mode.HistoryRows()
	scroll := history - int(int64(row)*int64(history+rows)/int64(rows))
	if shown && row > 0 && row >= rows-(bar.SliderEnd-bar.SliderTop) {
		scroll = 0
	}
	mode.ScrollBy(mode.Scroll() - scroll)
	p.RevealScrollbar()
}
