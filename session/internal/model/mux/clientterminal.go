package mux

import (
	"slices"
	"time"

	"github.com/belay/belay/session/internal/model/termdb"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// The size of a cell in pixels, where the terminal does not tell.
const (
	DefaultCellWidth  = 16
	DefaultCellHeight = 32
)

// SetTerminal takes a new description of the client's terminal.
func (c *Client) SetTerminal(t *socket.Terminal) {
	t.Cols = min(max(t.Cols, 1), MaxClientCols)
	t.Rows = min(max(t.Rows, 1), MaxClientRows)
	t.TTY = cell.Printable(t.TTY)
	t.Term = cell.Printable(t.Term)
	t.Program = cell.Printable(t.Program)
	old := c.Terminal
	c.Terminal = t
	c.UpdateFeatures()
	c.noteTheme()
	if c.Session == nil {
		return
	}
	c.m.Changed = true
	if old == nil || old.Cols != t.Cols || old.Rows != t.Rows {
		c.Wiped = true
		c.Used()
		c.m.Notify(Event{Kind: ClientResized, Client: c})
	}
	if old == nil || old.Answered != t.Answered || !sameColors(old, t) {
		c.configureSession()
	} else {
		c.configurePanes()
	}
}

func sameColors(a, b *socket.Terminal) bool {
	return a.Scheme == b.Scheme && a.Bg == b.Bg && a.Fg == b.Fg && slices.Equal(a.Palette, b.Palette)
}

// noteTheme goes by what the terminal has said it is, or else by its background.
func (c *Client) noteTheme() {
	theme, kind := "light", ClientLightTheme
	background, known := cell.ParseColor(c.Terminal.Bg)
	if c.Terminal.Scheme == "dark" || c.Terminal.Scheme != "light" && background.Dark() {
		theme, kind = "dark", ClientDarkTheme
	}
	if theme != c.Theme && (known || c.Terminal.Scheme != "") {
		c.Theme = theme
		c.m.Notify(Event{Kind: kind, Client: c})
	}
}

// UpdateFeatures adds what the options say of the terminal to what it said itself.
func (c *Client) UpdateFeatures() {
	if t := c.Terminal; t != nil {
		c.Description = termdb.Describe(t.Term, t.Features, &c.m.Global.Server)
		c.capabilities = nil
	}
}

// Has reports whether the client's terminal has a feature.
func (c *Client) Has(feature string) bool { return c.Description.Has(feature) }

// HasCapability reports whether its terminfo entry, or what has been learned of it, has a capability.
func (c *Client) HasCapability(name string) bool {
	if c.capabilities == nil && c.Terminal != nil {
		c.capabilities = c.Description.CapabilityNames()
	}
	return slices.Contains(c.capabilities, name)
}

// describe puts the colours and the cell size of the client's terminal into an emulator's config.
func (c *Client) describe(config *vt.Config) {
	const paletteSize = 256
	t := c.Terminal
	color := func(text string) cell.Color {
		parsed, _ := cell.ParseColor(text)
		return parsed
	}
	config.Fg = color(t.Fg)
	config.Bg = color(t.Bg)
	config.Cursor = color(t.Cursor)
	config.Scheme = c.Theme
	config.ColorsComing = !t.Answered && t.Bg == "" && c.descriptionWait.Running()
	config.CellWidth, config.CellHeight = c.CellSize()
	for i, text := range t.Palette[:min(len(t.Palette), paletteSize)] {
		if config.Palette == nil {
			config.Palette = map[uint8]cell.Color{}
		}
		config.Palette[uint8(i)] = color(text)
	}
}

// MeasuredCell returns the size of a cell in pixels, if the terminal has told one that can be true.
func (c *Client) MeasuredCell() (width, height int, known bool) {
	const largest = 500
	t := c.Terminal
	if t == nil {
		return 0, 0, false
	}
	width, height = t.Width/max(t.Cols, 1), t.Height/max(t.Rows, 1)
	if width == 0 || height == 0 {
		width, height = t.CellWidth, t.CellHeight
	}
	return width, height, min(width, height) > 0 && max(width, height) <= largest
}

// CellSize returns that, or else the default.
func (c *Client) CellSize() (width, height int) {
	if width, height, known := c.MeasuredCell(); known {
		return width, height
	}
	return DefaultCellWidth, DefaultCellHeight
}

// configurePanes tells the current window's panes of the client's terminal, if it used that window last.
func (c *Client) configurePanes() {
	if w := c.Session.Current.Window; w.Latest == c {
		for _, p := range w.Panes {
			p.Configure()
		}
	}
}

// configureSession is configurePanes for every window, since a program may ask from any.
func (c *Client) configureSession() {
	if c.Session != nil {
		c.Session.configurePanes()
	}
}

func (s *Session) configurePanes() {
	for _, l := range s.Links {
		for _, p := range l.Window.Panes {
			p.Configure()
		}
	}
}

// awaitDescription has queries for colours wait a little for a terminal that has just attached.
func (c *Client) awaitDescription() {
	const patience = time.Second
	if c.Control == 0 && c.Terminal != nil && !c.Terminal.Answered && !c.Has("basic") {
		c.m.After(&c.descriptionWait, patience, c.configureSession)
	}
}

// describer returns the client whose terminal the window's programs are told of, or nil. The
// window is in s, or is about to be.
func (w *Window) describer(s *Session) *Client {
	clients := append(w.linkedClients(), s.Clients()...)
	clients = slices.DeleteFunc(clients, func(c *Client) bool { return c.Control > 0 || c.Terminal == nil })
	if slices.Contains(clients, w.Latest) {
		return w.Latest
	}
	return lastUsed(clients)
}
