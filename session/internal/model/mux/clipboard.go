package mux

import (
	"encoding/base64"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/option"
)

// ToClipboard sets the clipboard of each terminal that has the pane, if set-clipboard allows.
func (p *Pane) ToClipboard(selection, text string) {
	if p.m.Global.Server.On(option.SetClipboard) {
		for _, c := range p.Window.linkedClients() {
			c.SetClipboard(selection, text)
		}
		p.m.Notify(Event{Kind: PaneSetClipboard, Pane: p})
	}
}

// Clipboard is the selection that belay's own copies go to.
const Clipboard = "c"

func clipboardSequence(selection, text string) string {
	return "\x1b]52;" + selection + ";" + base64.StdEncoding.EncodeToString([]byte(text)) + "\a"
}

// SetClipboard sends text to one of the terminal's selections.
func (c *Client) SetClipboard(selection, text string) {
	if c.Has("clipboard") {
		c.Emit(clipboardSequence(selection, text))
	}
}

// AskClipboard has the terminal send its clipboard, to a pane, to a new buffer, or both.
func (c *Client) AskClipboard(p *Pane, selection string, keep bool) {
	c.clipboard = &clipboardRequest{p, keep, time.Now()}
	c.Emit("\x1b]52;" + selection + ";?\a")
}

// clipboardRequest says what to do with the answer to a question for a terminal's clipboard.
type clipboardRequest struct {
	pane *Pane // gets the answer, unless it is nil
	keep bool  // the answer goes to a new buffer
	when time.Time
}

// GotClipboard takes the terminal's answer, and reports whether belay had asked for one.
func (c *Client) GotClipboard(selection, text string) (asked bool) {
	r := c.clipboard
	c.clipboard = nil
	if r == nil || time.Since(r.when) > answerPatience {
		return false
	}
	if r.keep && text != "" {
		c.m.offerBuffer(text)
	}
	if r.pane != nil && !r.pane.gone {
		_ = r.pane.Terminal.Send([]byte(clipboardSequence(selection, text))) // it does not read its input
	}
	return true
}

// readClipboard answers a program that asks for the clipboard, as get-clipboard says.
func (p *Pane) readClipboard(selection, terminator string) {
	rule := p.m.Global.Server.Text(option.GetClipboard)
	viewers := p.Window.Viewers()
	switch {
	case rule == "buffer" && p.m.TopBuffer() != nil:
		answer := strings.TrimSuffix(clipboardSequence(selection, p.m.TopBuffer().Data), "\a") + terminator
		_ = p.Terminal.Send([]byte(answer)) // it does not read its input
	case (rule == "request" || rule == "both") && len(viewers) > 0:
		lastUsed(viewers).AskClipboard(p, selection, rule == "both")
	}
}
