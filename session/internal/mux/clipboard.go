package mux

import (
	"encoding/base64"
	"time"

	"github.com/belay/belay/session/internal/option"
)

// ToClipboard sets the clipboard of each terminal that has the pane, if set-clipboard allows.
func (p *Pane) ToClipboard(text string) {
	if p.m.Global.Server.On(option.SetClipboard) {
		for _, c := range p.Window.viewers(true) {
			c.SetClipboard(text)
		}
		p.m.Notify(Event{Kind: PaneSetClipboard, Pane: p})
	}
}

func clipboardSequence(text string) string {
	return "\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte(text)) + "\a"
}

// SetClipboard sends text to the terminal's clipboard.
func (c *Client) SetClipboard(text string) {
	if c.Has("clipboard") {
		c.Emit(clipboardSequence(text))
	}
}

// AskClipboard has the terminal send its clipboard, to a pane, to a new buffer, or both.
func (c *Client) AskClipboard(p *Pane, keep bool) {
	c.clipboard = &clipboardRequest{p, keep, time.Now()}
	c.Emit("\x1b]52;c;?\a")
}

type clipboardRequest struct {
	pane *Pane
	keep bool
	when time.Time
}

// GotClipboard takes the terminal's answer, if one was asked for.
func (c *Client) GotClipboard(text string) {
	r := c.clipboard
	if c.clipboard = nil; r == nil || time.Since(r.when) > 30*time.Second {
		return
	}
	if r.keep && text != "" {
		c.m.offerBuffer(text)
	}
	if r.pane != nil && !r.pane.gone {
		_ = r.pane.Terminal.Send([]byte(clipboardSequence(text))) // it does not read its input
	}
}

func (p *Pane) readClipboard() {
	switch rule, viewers := p.m.Global.Server.Text(option.GetClipboard), p.Window.Viewers(); {
	case rule == "buffer" && p.m.TopBuffer() != nil:
		_ = p.Terminal.Send([]byte(clipboardSequence(p.m.TopBuffer().Data))) // it does not read its input
	case (rule == "request" || rule == "both") && len(viewers) > 0:
		viewers[0].AskClipboard(p, rule == "both")
	}
}
