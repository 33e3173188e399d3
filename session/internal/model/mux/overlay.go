package mux

import (
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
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

	lastDialogID int
}

// Notice is a message on the status line.
type Notice struct {
	Text       string   // an expanded format
	More       []string // further lines, likewise, which lie over the panes
	IgnoreKeys bool     // only its timer ends it
	timer      Timer
}

// displayTime is the delay that has Show use the option of that name.
const displayTime = -1

// Say shows plain text on the status line, for display-time.
func (c *Client) Say(text string) { c.Show(format.Literal(text), displayTime, false) }

// Complain is Say for an error, which stays long enough to be read. A key ends it sooner.
func (c *Client) Complain(text string) {
	const readingTime = 4000 // milliseconds
	delay := displayTime
	if c.Session != nil && c.Session.Options.Int(option.DisplayTime) > 0 {
		delay = max(c.Session.Options.Int(option.DisplayTime), readingTime)
	}
	c.Show(format.Literal(text), delay, false)
}

// Show shows an expanded format on the status line, for delay milliseconds: for display-time
// if that is negative, until a key if it is zero.
func (c *Client) Show(text string, delay int, ignoreKeys bool) {
	c.m.Logf("%s message: %s", c.Name(), format.Plain(text))
	if c.Session == nil {
		return
	}
	if delay < 0 {
		delay = c.Session.Options.Int(option.DisplayTime)
	}
	c.ClearNotice()
	c.Notice = &Notice{Text: text, IgnoreKeys: ignoreKeys && delay > 0}
	c.Dirty = true
	if delay > 0 {
		c.m.After(&c.Notice.timer, time.Duration(delay)*time.Millisecond, c.ClearNotice)
	}
}

// ShowAlso is Show, but a message that is there already stays beside this one.
func (c *Client) ShowAlso(text string, delay int) {
	earlier := c.Notice
	c.Show(text, delay, false)
	if earlier != nil && c.Notice != nil {
		c.Notice.More = append([]string{earlier.Text}, earlier.More...)
	}
}

// ClearNotice takes a message off the status line.
func (c *Client) ClearNotice() {
	if c.Notice != nil {
		c.Notice.timer.Stop()
		c.Notice = nil
		c.Dirty = true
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
	Window  *Window
	Pane    *Pane
	Text    string
	FromEnd bool // if the text does not fit, its end shows
}

// OpenDialog shows a dialog in place of any other.
func (c *Client) OpenDialog(content socket.Dialog, act func(socket.DialogView)) *Dialog {
	c.CloseDialog()
	c.lastDialogID++
	c.Dialog = &Dialog{ID: c.lastDialogID, Passive: content.Hints != nil, Act: act, client: c}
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
		c.Dialog = nil
		c.Dirty = true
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
	d.View = view
	c.Dirty = true
	if view.Answer {
		d.Awaiting--
	}
	if view.Closed {
		c.Dialog = nil
	}
	if view.Closed || view.Action != "" {
		d.Act(view)
	}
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
