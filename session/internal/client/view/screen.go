// Package view composes what a client shows: panes, borders, the status line and
// whatever lies over them.
package view

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/sys/alarm"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/session/internal/term/vt"
)

// Screen is one client's terminal, as the server knows it.
type Screen struct {
	model  *mux.Model
	client *mux.Client
	// last is what the terminal shows, and next is being composed. A last of 0 columns has
	// everything drawn again.
	last, next draw.Frame
	table      *cell.Table               // what the cells of both frames, and of chrome, refer to
	renewed    struct{ size, links int } // of the table, when it had only what showed
	out        []byte                    // a buffer, used again for each frame
	chrome     chrome
	layers     layerCache
	painter    draw.Painter
	// budget is how many bytes of pictures the frame that is being made may have.
	budget int
	tick   *alarm.Alarm // see scheduleTick
	// earlier is the passthrough whose pane is drawn as it was then, if any.
	earlier mux.Passthrough
}

// chrome is what comes from options and formats. It is worked out when the model
// changes, not for each frame.
type chrome struct {
	window  *mux.Window
	view    cell.Rect // the part of the window that shows
	top     int       // the row of the screen where that starts
	status  []statusLine
	jobBar  []barRow // empty if there is none
	borders []cellRun
	floats  []floatFrame
	buttons []button
	looks   map[*mux.Pane]paneLook
	can     draw.Abilities
	state   draw.State // title, and the modes that do not depend on a pane
}

// New returns the screen of a client.
func New(model *mux.Model, c *mux.Client) *Screen {
	tick := alarm.New(func() { model.Post(func() { c.FormatsStale = true }) })
	return &Screen{model: model, client: c, tick: tick}
}

// Close stops the screen's timer.
func (s *Screen) Close() { s.tick.Close() }

func (s *Screen) expand(text string, at mux.Target) string {
	return variable.For(s.model, s.client, at).Expand(text, format.WithTime|format.ToDraw)
}

func abilities(c *mux.Client) draw.Abilities {
	basic := c.Has("basic")
	can := draw.Abilities{
		Colors: c.Terminal.Colors, UTF8: c.Has("UTF-8"), LineDrawing: c.Has("acs"), EraseKeepsColor: c.Has("bce"), Basic: basic,
		Underlines: c.Has("usstyle"), Overline: c.Has("overline"), Strike: c.Has("strikethrough"), Links: c.Has("hyperlinks"),
		Sync: c.Has("sync"), CursorShape: c.Has("cstyle"), CursorColor: c.Has("ccolour"), Title: c.Has("title"), Path: c.Has("osc7"),
		Mouse: c.Has("mouse"), Focus: c.Has("focus"),
	}
	if c.Has("RGB") {
		can.Colors = draw.TrueColor
	} else if c.Has("256") {
		can.Colors = 256
	}
	return can
}

// restyle works out the chrome anew.
func (s *Screen) restyle() {
	c := s.client
	options := &s.client.Session.Options
	w := c.Session.Current.Window
	can := abilities(c)
	before := s.chrome.can
	before.Sync = can.Sync // it changes nothing that shows
	if can != before {
		s.last.Cols = 0
	}
	if w != s.chrome.window {
		s.painter.NewScene()
	}
	s.painter.SetGraphics(graphics(c))
	s.chrome = chrome{window: w, can: can, status: s.statusLines(), looks: map[*mux.Pane]paneLook{}}
	s.chrome.view, s.chrome.top = c.Viewport()
	s.chrome.jobBar = s.jobBar()
	s.chrome.borders = s.borders(w, s.chrome.view)
	s.chrome.floats = s.floatFrames(w)
	if options.On(option.SetTitles) {
		s.chrome.state.Title = format.Plain(s.expand(options.Text(option.SetTitlesString), c.Target()))
	}
	if s.model.Global.Server.On(option.FocusEvents) {
		s.chrome.state.Modes |= vt.FocusEvents
	}
	if options.On(option.Mouse) {
		s.chrome.state.Modes |= vt.MouseDrags
	}
	if options.On(option.Mouse) && (options.On(option.FocusFollowsMouse) || w.Options.Text(option.PaneScrollbars) == "auto-hide") {
		s.chrome.state.Modes |= vt.MouseMoves
	}
	rule := s.model.Global.Server.Text(option.ExtendedKeys)
	if rule == "always" || rule == "on" && s.bindsExtendedKey() {
		s.chrome.state.OtherKeys = 1
	}
	for _, p := range w.Panes {
		s.lookOf(p) // now, so that its formats count towards the lifetime
	}
}

// bindsExtendedKey reports whether a binding needs more than an old terminal tells.
func (s *Screen) bindsExtendedKey() bool {
	for k := range s.model.Table(s.client.Table()).Bindings {
		if k.Extended() {
			return true
		}
	}
	return s.client.Session.Options.Key(option.Prefix).Extended()
}

// scheduleTick has what came of formats, and any clock, drawn again when it may be out of date.
func (s *Screen) scheduleTick(lifetime mux.Lifetime) {
	w := s.client.Session.Current.Window
	interval := time.Duration(s.client.Session.Options.Int(option.StatusInterval)) * time.Second
	switch {
	case lifetime == mux.UntilChanged:
		interval = 0
	case lifetime == mux.OneFrame:
		interval = format.FrameTime
	case lifetime == mux.ThisMinute && interval > 0:
		interval = max(interval, time.Minute)
	}
	if slices.ContainsFunc(w.Panes, func(p *mux.Pane) bool { return p.Clock }) {
		unit := time.Minute
		if strings.HasSuffix(w.Options.Text(option.ClockModeStyle), "seconds") {
			unit = time.Second
		}
		interval = min(cmp.Or(interval, unit), unit)
	}
	var next time.Time
	if interval > 0 {
		next = time.Now().Truncate(interval).Add(interval) // on the round second, so that a clock changes when the minute does
	}
	s.tick.Set(next)
}

// Frame returns the bytes that bring the terminal up to date, with about so many for pictures at most.
// They are valid until the next call.
func (s *Screen) Frame(pictureBudget int) []byte {
	c := s.client
	s.budget = pictureBudget
	if c.Wiped || s.table == nil {
		s.table = new(cell.Table)
		s.layers = layerCache{}
		s.last.Cols = 0
		c.FormatsStale = true
	} else if s.tableIsCrowded() {
		s.renewTable()
	}
	if view, _ := c.Viewport(); c.FormatsStale || view != s.chrome.view {
		lifetime := s.model.LifetimeOf(s.restyle)
		s.scheduleTick(lifetime)
	}
	c.Dirty = false
	c.FormatsStale = false
	c.Wiped = false
	s.out = s.out[:0]
	s.passThrough(c.TakePassthrough())
	s.appendFrame()
	s.out = append(s.out, c.Extra...)
	c.Extra = ""
	c.Dirty = s.painter.Unfinished()
	s.renderPictures()
	return s.out
}

// appendFrame composes the whole screen, and appends to out how it differs from the last.
func (s *Screen) appendFrame() {
	c := s.client
	s.next.Reset(c.Terminal.Cols, c.Terminal.Rows, s.table)
	s.next.State = s.chrome.state
	s.drawWindow(s.window())
	s.drawJobBar()
	s.drawStatus()
	s.drawOverlays()
	s.finishModes()
	s.painter.Prepare(&s.next, s.chrome.can)
	s.out = s.painter.Diff(s.out, &s.last, &s.next, s.chrome.can, s.budget)
	s.last, s.next = s.next, s.last
}

// tableIsCrowded reports whether the table has grown much since it had only what shows, or
// the next frame's links might not fit.
func (s *Screen) tableIsCrowded() bool {
	const mostGrowth, mostNewLinks = 4 << 20, cell.MaxLinks / 4
	return s.table.Size() > s.renewed.size+mostGrowth || s.table.Links() > min(s.renewed.links+mostNewLinks, cell.MaxLinks-1)
}

// renewTable keeps of the table only what the terminal shows.
func (s *Screen) renewTable() {
	fresh := new(cell.Table)
	fresh.Adopt(s.last.Cells, s.table)
	s.table = fresh
	s.last.Table = fresh
	s.renewed.size = fresh.Size()
	s.renewed.links = fresh.Links()
	s.client.FormatsStale = true // the status line and the borders refer to the old one
}

// Echo returns the bytes for a small change in the active pane alone, or none if there
// is more to it than that. The rest of the screen stays as the terminal has it.
func (s *Screen) Echo() []byte {
	c := s.client
	if !s.canEcho() {
		return nil
	}
	s.next.Copy(&s.last)
	window := s.window().Sub(cell.Rect{Width: c.Pane().Window.Width, Height: c.Pane().Window.Height})
	window.Sub(c.Pane().Area).Fill(cell.Cell{})
	s.drawPlacedPane(window, c.Pane(), true)
	cursor := s.next.State
	s.next.State = s.last.State
	s.next.CursorX = cursor.CursorX
	s.next.CursorY = cursor.CursorY
	s.next.Modes = s.last.Modes&^vt.ShowCursor | cursor.Modes&vt.ShowCursor
	s.painter.Prepare(&s.next, s.chrome.can)
	const mostRows = 3
	rows := 0
	for y := range s.next.Rows {
		if !cell.Equal(s.last.Row(y), s.next.Row(y)) {
			rows++
		}
	}
	if rows > mostRows {
		return nil
	}
	s.out = s.painter.Diff(s.out[:0], &s.last, &s.next, s.chrome.can, 0)
	s.last, s.next = s.next, s.last
	return s.out
}

// canEcho reports whether the active pane is where the last frame had it, with nothing over it
// and nothing that needs a whole frame first.
func (s *Screen) canEcho() bool {
	c := s.client
	view, _ := c.Viewport()
	resized := s.last.Cols != c.Terminal.Cols || s.last.Rows != c.Terminal.Rows
	covered := c.Dialog != nil || c.Popup != nil || c.Numbers != nil || c.Notice != nil || c.Pane().Covered(c.Pane().Box)
	if c.Wiped || resized || covered || c.HasPassthrough() || s.tableIsCrowded() {
		return false
	}
	return view == s.chrome.view && s.chrome.looks[c.Pane()].area == c.Pane().Area
}

// window returns the canvas on which the window's own coordinates apply.
func (s *Screen) window() draw.Canvas {
	view := s.chrome.view
	return s.next.Canvas().Sub(cell.Rect{Y: s.chrome.top, Width: view.Width, Height: view.Height}).Scrolled(view.X, view.Y)
}

// finishModes asks the terminal for keys in the best form that it has for what is wanted.
func (s *Screen) finishModes() {
	f := &s.next
	switch wanted := f.Kitty != 0 || f.OtherKeys != 0; {
	case !wanted || !s.model.Global.Server.On(option.ExtendedKeys):
		f.Kitty = 0
		f.OtherKeys = 0
	case s.client.Has("kitty"):
		f.Kitty |= keys.KittyEssentials
		f.OtherKeys = 0
	case s.client.Has("extkeys"):
		f.Kitty = 0
		f.OtherKeys = 2
	default:
		f.Kitty = 0
		f.OtherKeys = 0
	}
	if f.Modes&vt.MouseMoves != 0 {
		f.Modes &^= vt.MouseDrags
	}
}

// UsesKitty reports whether the terminal has been asked for keys by the kitty protocol.
func (s *Screen) UsesKitty() bool { return s.last.Kitty != 0 }

// Forget records that the terminal has been reset, modes and all.
func (s *Screen) Forget() {
	s.last = draw.Frame{}
	s.painter.Forget()
	s.client.Wiped = true
}
