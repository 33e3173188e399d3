package mux

import (
	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// Popup is a program in a box.
type Popup struct {
	Terminal           *terminal.Terminal
	Box                cell.Rect // as asked for; see Area
	Border             string    // a value of popup-border-lines
	Title              string
	Style, BorderStyle cell.Style
	Ended              bool
	AnyKeyCloses       bool // once it has ended
	Close              func()
	// ClosesAfter says whether the end of its program closes it.
	ClosesAfter func(keeper.Exit) bool

	toldOfPassthrough bool
}

// Area returns the popup's box, moved and cut to fit the client, and the inside of it.
func (p *Popup) Area(c *Client) (box, inside cell.Rect) {
	box = p.Box
	box.Width, box.Height = min(box.Width, c.Terminal.Cols), min(box.Height, c.Terminal.Rows)
	box.X, box.Y = min(box.X, c.Terminal.Cols-box.Width), min(box.Y, c.Terminal.Rows-box.Height)
	if p.Border == "none" || box.Width < 3 || box.Height < 3 {
		return box, box
	}
	return box, cell.Rect{X: box.X + 1, Y: box.Y + 1, Width: box.Width - 2, Height: box.Height - 2}
}

// StartPopup runs a command in a popup, and calls ended when it has. Unlike a pane, a
// popup does not outlive the server.
func (c *Client) StartPopup(p *Popup, command pty.Command, ended func(keeper.Exit)) (hangUp func(), err error) {
	m := c.m
	_, inside := p.Area(c)
	config := vt.Config{Term: m.Global.Server.Text(option.DefaultTerminal), Version: m.Version, TmuxVersion: m.posedVersion()}
	c.describe(&config)
	allowPictures(&config, c.Session)
	config.ColorsComing = false // nothing would tell a popup that they have come
	notify := func() {
		m.Post(func() { c.takePopupOutput(p) })
	}
	p.Terminal, _ = terminal.New(nil, inside.Width, inside.Height, config, notify) // the heap cannot fail
	command.Erase = m.backspace()
	command.Size = pty.Size{Cols: inside.Width, Rows: inside.Height}
	process, err := m.Keeper.Spawn(command)
	if err != nil {
		return nil, err
	}
	p.Terminal.Connect(process)
	m.popups[process.PID] = func(exit keeper.Exit) {
		p.Terminal.Disconnect()
		ended(exit)
	}
	return func() {
		p.Terminal.Close()
		if m.popups[process.PID] != nil {
			delete(m.popups, process.PID)
			m.Keeper.Forget(process.PID)
		}
	}, nil
}

// takePopupOutput has the popup redrawn. Of all that its program may ask for, it grants only the clipboard.
func (c *Client) takePopupOutput(p *Popup) {
	events, _ := p.Terminal.Take()
	for _, e := range events {
		if e.Kind == vt.SetClipboard && c.m.Global.Server.Text(option.SetClipboard) == "on" {
			c.SetClipboard(e.Selection, e.Text)
		}
		if e.Kind == vt.Passthrough && !p.toldOfPassthrough {
			p.toldOfPassthrough = true
			c.m.Logf("passthrough from a popup was dropped: only panes have it, and new-pane makes one that floats")
		}
	}
	c.Dirty = true
}
