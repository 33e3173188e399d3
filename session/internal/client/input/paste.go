package input

import (
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// pasteSink takes a paste piece by piece. Its last call has end set.
type pasteSink func(data []byte, end bool)

// startPaste decides where a paste goes. None of it is looked up as a key.
func (h *Handler) startPaste() {
	c := h.client
	c.Used()
	h.setTable("")
	var sinks []pasteSink
	switch {
	case c.ReadOnly:
	case c.Dialog != nil:
		sinks = append(sinks, h.pasteToDialog())
	case c.Popup != nil:
		sinks = append(sinks, h.pasteToProgram(c.Popup.Terminal, c.Popup.Terminal.Send))
	default:
		active := c.Pane()
		for active.InMode() {
			active.LeaveMode()
		}
		for _, p := range c.Pane().Receivers() {
			sinks = append(sinks, h.pasteToProgram(p.Terminal, p.Write))
		}
	}
	h.paste = func(data []byte, end bool) {
		for _, sink := range sinks {
			sink(data, end)
		}
	}
}

// pasteToProgram begins a paste to the program in t, in brackets if it has asked for them.
func (h *Handler) pasteToProgram(t *terminal.Terminal, write func([]byte) error) pasteSink {
	bracket := h.model.Encoding(t).Modes&vt.BracketedPaste != 0
	failed := false
	if bracket {
		_ = write([]byte(mux.PasteStart)) // the text will fail likewise
	}
	return func(data []byte, end bool) {
		if err := write(data); err != nil && !failed {
			failed = true
			h.client.Say("The paste was cut short: " + err.Error())
		}
		if end && bracket {
			_ = write([]byte(mux.PasteEnd))
		}
	}
}

// pasteToDialog gathers a paste, up to a limit, and gives it to the dialog in one piece.
func (h *Handler) pasteToDialog() pasteSink {
	const limit = 64 << 10
	var text []byte
	return func(data []byte, end bool) {
		text = append(text, data[:min(len(data), limit-len(text))]...)
		if end && h.client.Dialog != nil {
			h.toDialog(socket.DialogInput{Text: string(text)})
		}
	}
}

// keyPace tells a paste without brackets from typing, by how fast its keys come.
type keyPace struct {
	last  time.Time // when the last key arrived
	quick int       // how many keys in a row have come within the limit
}

// looksPasted takes note of a key, given assume-paste-time. As in tmux, the first two keys of a
// burst count as typed, so that a prefix and its key may come together.
func (p *keyPace) looksPasted(arrived time.Time, milliseconds int) bool {
	if milliseconds <= 1 || arrived.IsZero() {
		return false
	}
	p.quick++
	if arrived.Sub(p.last) >= time.Duration(milliseconds)*time.Millisecond {
		p.quick = 0
	}
	p.last = arrived
	return p.quick >= 2
}
