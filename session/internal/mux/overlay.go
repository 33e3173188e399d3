package mux

import (
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/cell"
	"github.com/belay/belay/session/internal/format"
	"github.com/belay/belay/session/internal/keeper"
	"github.com/belay/belay/session/internal/keys"
	"github.com/belay/belay/session/internal/layout"
	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/session/internal/terminal"
	"github.com/belay/belay/session/internal/vt"
	"github.com/belay/belay/socket"
)

// Overlays is what one client shows over its panes.
type Overlays struct {
	Notice  *Notice
	Dialog  *Dialog
	Popup   *Popup
	Numbers *Numbers
	// Drag takes the mouse's motion until its button is released.
	Drag func(Mouse)

	dialogs int
}

// Mouse is a mouse event, with where it happened.
type Mouse struct {
	keys.Mouse
	Target           Target
	FromX, FromY     int // where a drag began or last was, on the client's screen
	OffsetX, OffsetY int // from the client's screen to the window
	// Silent marks an event that was made up for bindings, which a program is not sent.
	Silent bool
}

// InPane returns a cell of the client's screen in a pane's coordinates.
func (e *Mouse) InPane(p *Pane, x, y int) (px, py int, inside bool) {
	x, y = x+e.OffsetX, y+e.OffsetY
	return x - p.Area.X, y - p.Area.Y, p.Area.Contains(x, y)
}

// Forward gives the event to the program under the mouse, if it asked for the mouse. A
// full-screen program that did not gets arrow keys for the wheel.
func (e *Mouse) Forward() error {
	p, report := e.Target.Pane, e.Mouse
	x, y, inside := e.InPane(p, e.X, e.Y)
	if e.Silent || p.InMode() || !inside && !e.Released && (!e.Motion || e.Button == keys.NoButton) {
		return nil
	}
	report.X, report.Y = min(max(x, 0), p.Area.Width-1), min(max(y, 0), p.Area.Height-1)
	var modes vt.Mode
	var onAlt bool
	p.Terminal.View(func(screen *vt.Terminal) { modes, onAlt = screen.Modes, screen.OnAlt })
	if modes&vt.AnyMouse == 0 && onAlt && modes&vt.AltScroll != 0 && (e.Button == keys.WheelUp || e.Button == keys.WheelDown) {
		arrow := keys.Key{Code: keys.Up + rune(e.Button-keys.WheelUp)}.Stroke()
		return p.Type(arrow, arrow, arrow)
	}
	return p.Write(keys.AppendMouse(nil, report, modes))
}

// Notice is a message on the status line.
type Notice struct {
	Text       string // an expanded format
	IgnoreKeys bool
	timer      Timer
}

// Say shows plain text on the status line, for display-time.
func (c *Client) Say(text string) { c.Show(format.Literal(text), -1, false) }

// Show shows an expanded format on the status line: for display-time if the delay is
// negative, until a key if it is zero.
func (c *Client) Show(text string, delay int, ignoreKeys bool) {
	c.m.Logf("%s message: %s", c.Name(), format.Plain(text))
	if c.Session == nil {
		return
	}
	if delay < 0 {
		delay = c.Session.Options.Int(option.DisplayTime)
	}
	c.ClearNotice()
	c.Notice, c.Dirty = &Notice{Text: text, IgnoreKeys: ignoreKeys && delay > 0}, true
	if delay > 0 {
		c.m.After(&c.Notice.timer, time.Duration(delay)*time.Millisecond, c.ClearNotice)
	}
}

// ClearNotice takes a message off the status line.
func (c *Client) ClearNotice() {
	if c.Notice != nil {
		c.Notice.timer.Stop()
		c.Notice, c.Dirty = nil, true
	}
}

// Dialog is the server's side of a dialog in the client.
type Dialog struct {
	ID int
	// Passive says that it takes no input.
	Passive bool
	View    socket.DialogView
	// Awaiting counts the messages that the client has not answered. Keys wait meanwhile.
	Awaiting int
	// Act is given each view that has an action or is the last, and must not block.
	Act func(socket.DialogView)
	// Preview returns what to show of an item: a window, a pane or text.
	Preview func(id string) Preview

	// Refresh, if set, is called when sessions, windows or panes have changed.
	Refresh func()

	client *Client
}

// Preview is what a list shows of its selected item.
type Preview struct {
	Window *Window
	Pane   *Pane
	Text   string
}

// OpenDialog shows a dialog in place of any other.
func (c *Client) OpenDialog(content socket.Dialog, act func(socket.DialogView)) *Dialog {
	c.CloseDialog()
	c.dialogs++
	c.Dialog = &Dialog{ID: c.dialogs, Passive: content.Hints != nil, Act: act, client: c}
	c.Dialog.Update(content)
	return c.Dialog
}

// Open reports whether the dialog still shows.
func (d *Dialog) Open() bool { return d.client.Dialog == d }

// Update gives the dialog new content.
func (d *Dialog) Update(content socket.Dialog) {
	if d.Open() {
		content.ID = d.ID
		d.Awaiting++
		d.client.Send(&content)
	}
}

// CloseDialog closes the dialog, if there is one, as if the user had.
func (c *Client) CloseDialog() {
	if d := c.Dialog; d != nil {
		c.Dialog, c.Dirty = nil, true
		c.Send(&socket.Dialog{ID: d.ID})
		d.Act(socket.DialogView{Closed: true})
	}
}

// Viewed takes the client's word on a dialog.
func (c *Client) Viewed(view socket.DialogView) {
	d := c.Dialog
	if d == nil || d.ID != view.ID {
		return
	}
	if d.View, c.Dirty = view, true; view.Answer {
		d.Awaiting--
	}
	if view.Closed {
		c.Dialog = nil
	}
	if view.Closed || view.Action != "" {
		d.Act(view)
	}
}

// Popup is a program in a box.
type Popup struct {
	Terminal           *terminal.Terminal
	Box                layout.Rect // as asked for; see Area
	Border             string      // a value of popup-border-lines
	Title              string
	Style, BorderStyle cell.Style
	Ended              bool
	AnyKeyCloses       bool // once it has ended
	Close              func()
}

// Area returns the popup's box, moved and cut to fit the client, and the inside of it.
func (p *Popup) Area(c *Client) (box, inside layout.Rect) {
	box = p.Box
	box.Width, box.Height = min(box.Width, c.Terminal.Cols), min(box.Height, c.Terminal.Rows)
	box.X, box.Y = min(box.X, c.Terminal.Cols-box.Width), min(box.Y, c.Terminal.Rows-box.Height)
	if p.Border == "none" || box.Width < 3 || box.Height < 3 {
		return box, box
	}
	return box, layout.Rect{X: box.X + 1, Y: box.Y + 1, Width: box.Width - 2, Height: box.Height - 2}
}

// StartPopup runs a command in a popup, and calls ended when it has. Unlike a pane, a
// popup does not outlive the server.
func (c *Client) StartPopup(p *Popup, command pty.Command, ended func(keeper.Exit)) (hangUp func(), err error) {
	m := c.m
	_, inside := p.Area(c)
	config := vt.Config{Term: m.Global.Server.Text(option.DefaultTerminal), Version: m.Version}
	c.describe(&config)
	p.Terminal, _ = terminal.New(nil, inside.Width, inside.Height, config, func() { // the heap cannot fail
		m.Post(func() {
			events, _ := p.Terminal.Take()
			for _, e := range events {
				if e.Kind == vt.SetClipboard && m.Global.Server.Text(option.SetClipboard) == "on" {
					c.SetClipboard(e.Text)
				}
			}
			c.Dirty = true
		})
	})
	command.Size, command.Erase = pty.Size{Cols: inside.Width, Rows: inside.Height}, m.backspace()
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

// Numbers is display-panes.
type Numbers struct {
	IgnoreKeys bool
	// Close ends it, with the pane that was chosen or nil.
	Close func(*Pane)
}

func (c *Client) closeOverlays() {
	c.ClearNotice()
	c.CloseDialog()
	if c.Popup != nil {
		c.Popup.Close()
	}
	if c.Numbers != nil {
		c.Numbers.Close(nil)
	}
}
