package input

import (
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/socket"
)

// dialogTakesInput reports whether a dialog is open that does not just show, as the key hints do.
func (h *Handler) dialogTakesInput() bool {
	return h.client.Dialog != nil && !h.client.Dialog.Passive
}

// toDialog sends input to the open dialog. Later keys wait until Viewed has its answer.
func (h *Handler) toDialog(in socket.DialogInput) {
	d := h.client.Dialog
	in.ID = d.ID
	d.Awaiting++
	h.client.Send(&in)
}

// Viewed takes a dialog's answer. A key that closed it without being used comes again.
func (h *Handler) Viewed(v socket.DialogView) {
	if d := h.client.Dialog; d != nil && d.ID == v.ID && v.Unused {
		h.queue = append([]item{{stroke: h.lastStroke}}, h.queue...)
	}
	h.client.Viewed(v)
}

// toOverlay gives a key to the dialog, the popup or the pane numbers, and reports whether it is used up.
func (h *Handler) toOverlay(s keys.Stroke) bool {
	c := h.client
	k := s.Binding().Traditional()
	c.Used()
	switch {
	case h.dialogTakesInput() && k.Nameless():
	case h.dialogTakesInput():
		h.lastStroke = s
		h.toDialog(socket.DialogInput{Key: k.String(), Text: s.Text})
	case c.Popup != nil && !c.Popup.Ended:
		_ = c.Popup.Terminal.Send(keys.Append(nil, s, h.model.Encoding(c.Popup.Terminal))) // it does not read its input
	case c.Popup != nil:
		cancels := k == keys.Key{Code: keys.Escape} || k == keys.Key{Code: 'c', Mod: keys.Ctrl}
		if s.IsKeyPress() && (c.Popup.AnyKeyCloses || cancels) {
			c.Popup.Close()
		}
	default:
		return h.choosePane(k)
	}
	return true
}

// choosePane takes a key for display-panes, where letters follow the digits. It reports whether
// the key was one of those.
func (h *Handler) choosePane(k keys.Key) bool {
	c := h.client
	index := -1
	switch {
	case c.Numbers.IgnoreKeys:
		return false
	case k.Mod == 0 && k.Code >= '0' && k.Code <= '9':
		index = int(k.Code - '0')
	case k.Mod == 0 && k.Code >= 'a' && k.Code <= 'z':
		index = int(k.Code-'a') + 10
	}
	var chosen *mux.Pane
	for _, p := range c.Session.Current.Window.Panes {
		if p.Index() == index {
			chosen = p
		}
	}
	c.Numbers.Close(chosen)
	return index >= 0
}

// mouseToOverlay reports whether a dialog or a popup is open, and so has used the event up.
func (h *Handler) mouseToOverlay(m keys.Mouse) bool {
	switch c := h.client; {
	case h.dialogTakesInput():
		in := socket.DialogInput{Mouse: "down", X: m.X, Y: m.Y}
		switch {
		case m.Button == keys.WheelUp:
			in.Mouse = "wheel-up"
		case m.Wheel():
			in.Mouse = "wheel-down"
		case m.Motion:
			in.Mouse = "move"
		case m.Released:
			in.Mouse = "up"
		}
		h.toDialog(in)
	case c.Popup != nil:
		if _, inside := c.Popup.Area(c); inside.Contains(m.X, m.Y) {
			m.X, m.Y = m.X-inside.X, m.Y-inside.Y
			_ = c.Popup.Terminal.Send(keys.AppendMouse(nil, m, h.model.Encoding(c.Popup.Terminal).Modes)) // it does not read its input
		}
	default:
		return false
	}
	return true
}
