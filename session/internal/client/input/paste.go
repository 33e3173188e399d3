package input

import (
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// startPaste decides where a paste goes. None of it is looked up as a key.
func (h *Handler) startPaste() {
	c := h.client
	c.Used()
	h.setTable("")
	var sinks []func([]byte, bool)
	add := func(t *terminal.Terminal, write func([]byte) error) {
		bracket := h.model.Encoding(t).Modes&vt.BracketedPaste != 0
		failed := false
		if bracket {
			_ = write([]byte(mux.PasteStart)) // the text will fail likewise
		}
		sinks = append(sinks, func(data []byte, end bool) {
			if err := write(data); err != nil && !failed {
				failed = true
				c.Say("The paste was cut short: " + err.Error())
			}
			if end && bracket {
				_ = write([]byte(mux.PasteEnd))
			}
		})
	}
	switch {
	case c.ReadOnly:
	case c.Dialog != nil:
		const limit = 64 << 10
		var text []byte
		sinks = append(sinks, func(data []byte, end bool) {
			text = append(text, data[:min(len(data), limit-len(text))]...)
			if end && c.Dialog != nil {
				h.toDialog(socket.DialogInput{Text: string(text)})
			}
		})
	case c.Popup != nil:
		add(c.Popup.Terminal, c.Popup.Terminal.Send)
	default:
		for p := c.Pane(); p.InMode(); {
			p.LeaveMode()
		}
		for _, p := range c.Pane().Receivers() {
			add(p.Terminal, p.Write)
		}
	}
	h.paste = func(data []byte, end bool) {
		for _, sink := range sinks {
			sink(data, end)
		}
	}
}
