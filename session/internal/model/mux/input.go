package mux

import (
	"slices"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/session/internal/term/vt"
)

// The brackets around a paste.
const (
	PasteStart = "\x1b[200~"
	PasteEnd   = "\x1b[201~"
)

// backspace returns the byte that the option backspace names, or DEL if that key is not one byte.
func (m *Model) backspace() byte {
	const del = 0x7f
	stroke := m.Global.Server.Key(option.Backspace).Traditional().Stroke()
	if typed := keys.Append(nil, stroke, keys.Encoding{Backspace: del}); len(typed) == 1 {
		return typed[0]
	}
	return del
}

// Encoding returns how the program in a terminal wants its keys.
func (m *Model) Encoding(t *terminal.Terminal) keys.Encoding {
	e := keys.Encoding{Backspace: m.backspace(), CSIu: m.Global.Server.Text(option.ExtendedKeysFormat) == "csi-u"}
	t.View(func(screen *vt.Terminal) {
		e.Kitty = screen.KittyFlags()
		e.Modes = screen.Modes
		e.OtherKeys = screen.OtherKeys
		e.Described = m.termKeys.Keys(screen.Config.Term)
	})
	switch m.Global.Server.Text(option.ExtendedKeys) {
	case "off":
		e.OtherKeys = 0
		e.Kitty = 0
	case "always":
		e.OtherKeys = max(e.OtherKeys, 1)
	}
	return e
}

// Has reports whether the pane's program has set any of the modes.
func (p *Pane) Has(mode vt.Mode) (on bool) {
	p.Terminal.View(func(screen *vt.Terminal) { on = screen.Has(mode) })
	return on
}

// Write types bytes into this pane alone.
func (p *Pane) Write(data []byte) error {
	if p.InputOff || p.PTY == nil || len(data) == 0 {
		return nil
	}
	defer p.WakeWatchers()
	defer p.noteInput(data)
	return p.Terminal.Type(data)
}

// Receivers returns the panes that typing into p reaches, by synchronize-panes.
func (p *Pane) Receivers() []*Pane {
	if !p.Options.On(option.SynchronizePanes) || p.InputOff {
		return []*Pane{p}
	}
	return slices.DeleteFunc(slices.Clone(p.Window.Panes), func(other *Pane) bool {
		return other != p && (other.InMode() || !other.Visible() || !other.Options.On(option.SynchronizePanes))
	})
}

// Type sends keys to the pane's program, and to those that are synchronized with it.
func (p *Pane) Type(strokes ...keys.Stroke) (err error) {
	for _, receiver := range p.Receivers() {
		var data []byte
		encoding := p.m.Encoding(receiver.Terminal)
		for _, s := range strokes {
			data = keys.Append(data, s, encoding)
		}
		if failed := receiver.Write(data); failed != nil {
			err = failed
		}
	}
	return err
}

// Paste types text. With bracket, and if the program asked, it is marked as a paste,
// and nothing in it can end that early.
func (p *Pane) Paste(text string, bracket bool) error {
	if bracket && p.Has(vt.BracketedPaste) {
		safe := append(make([]byte, 0, len(PasteStart)+len(text)+len(PasteEnd)), PasteStart...)
		// Checking after each byte also catches an end that taking out another has put together.
		for i := range len(text) {
			safe = append(safe, text[i])
			if end := len(safe) - len(PasteEnd); text[i] == '~' && string(safe[end:]) == PasteEnd {
				safe = safe[:end]
			}
		}
		return p.Write(append(safe, PasteEnd...))
	}
	return p.Write([]byte(text))
}
