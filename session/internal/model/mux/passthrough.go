package mux

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
)

const (
	// passthroughBacklog is how much may wait for a terminal before its panes are held back.
	passthroughBacklog = 256 << 10
	// stallTime is how long they are held for a terminal that takes nothing. Then it goes without.
	stallTime = 10 * time.Second
	// restTime is how long the rest of a sequence that comes in several pieces is waited for.
	restTime = 500 * time.Millisecond
	// answerPatience is how long after a question the terminal's answer is passed on.
	answerPatience = 30 * time.Second
)

// Passthrough is data that a pane's program has for the terminal itself.
type Passthrough struct {
	Pane *Pane
	Data string
	// The pane's screen and cursor at that time. The pane's lock guards Screen, which may be nil.
	Screen *vt.Terminal
	At     vt.Position
}

// pendingPassthrough is what a pane has not yet given to its clients' relays.
type pendingPassthrough struct {
	// start and text are a sequence that has not ended. Anything sent between its pieces would break it.
	start   vt.Event
	text    []byte
	rest    Timer // runs while the rest is waited for
	refused bool  // the log has been told that allow-passthrough keeps it back
}

func (p *pendingPassthrough) stop() { p.rest.Stop() }

// endsInString reports whether data leaves a terminal inside an OSC, DCS or APC, given whether it was before.
func endsInString(data string, inside bool) bool {
	const can, esc = 0x18, 0x1b
	for i := range len(data) {
		switch {
		case data[i] == '\a' || data[i] == can:
			inside = false
		case data[i] == esc:
			inside = i+1 == len(data) || strings.IndexByte("]P_^X", data[i+1]) >= 0
		case i == 0 && data[i] == '\\': // the piece before may have ended with the ESC of ST
			inside = false
		}
	}
	return inside
}

// passThrough sends a piece on, unless it leaves a sequence open. Then it waits a little for the rest.
func (p *Pane) passThrough(e vt.Event) {
	open := &p.passthrough
	inside := endsInString(e.Text, len(open.text) > 0)
	if len(open.text) == 0 {
		open.start = e
	}
	open.text = append(open.text, e.Text...)
	if inside && len(open.text) < maxExtra {
		p.m.After(&open.rest, restTime, p.flushPassthrough)
		return
	}
	p.flushPassthrough()
}

// passthroughClients returns those that allow-passthrough lets the pane reach now.
func (p *Pane) passthroughClients() []*Client {
	rule := p.Options.Text(option.AllowPassthrough)
	return slices.DeleteFunc(p.Window.viewers(rule == "all"), func(c *Client) bool {
		return !c.Draws() || rule == "off" || rule == "on" && !p.Visible()
	})
}

func (p *Pane) flushPassthrough() {
	open := &p.passthrough
	piece := Passthrough{Pane: p, Data: string(open.text), Screen: open.start.Screen, At: open.start.At}
	open.rest.Stop()
	open.text = nil
	open.start = vt.Event{}
	clients := p.passthroughClients()
	if len(clients) == 0 && !open.refused {
		p.m.Logf("pane %s's passthrough was dropped: allow-passthrough is %s, and lets it reach no terminal",
			p.Ref(), p.Options.Text(option.AllowPassthrough))
	}
	open.refused = len(clients) == 0
	for _, c := range clients {
		c.queuePassthrough(piece)
	}
}

func (p *Pane) tellOfDropped(clients []*Client, why string) {
	text := fmt.Sprintf("Some of pane %s's passthrough was dropped: %s", p.Ref(), why)
	if len(clients) == 0 {
		p.m.Logf("%s", text)
	}
	for _, c := range clients {
		c.Complain(text)
	}
}
