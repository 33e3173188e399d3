package ui

import (
	tea "charm.land/bubbletea/v2"

	"github.com/belay/belay/socket"
)

// dialog is a model that the server draws over the panes.
type dialog interface {
	update(tea.Msg) outcome
	// refill takes new content, and reports false if it is of another kind.
	refill(*socket.Dialog) bool
	view(cols, rows int) socket.DialogView
}

// outcome is what the server has to hear of an input.
type outcome struct {
	action string   // what the user asks for, such as accept or choose; "" for nothing
	text   string   // what was typed for it
	items  []string // what it applies to: the IDs of items, or a key's name
	closed bool
	unused bool // the key that closed the dialog is to be handled again without it
}

// closed is the outcome of a dialog that was cancelled.
var closed = outcome{closed: true}

// newDialog returns nil for content of no kind that it knows.
func newDialog(content *socket.Dialog) dialog {
	switch {
	case content.Prompt != nil:
		return newPrompt(*content.Prompt)
	case content.Menu != nil:
		return newMenu(*content.Menu)
	case content.List != nil:
		return newList(*content.List)
	case content.Pager != nil:
		return newPager(*content.Pager)
	case content.Hints != nil:
		return hints(*content.Hints)
	}
	return nil
}

// keyMsg is a key under the name that the server and the user know it by.
type keyMsg struct {
	name string
	text string // what it types, if anything
}

// mouseMsg is a mouse event, as socket.DialogInput names them.
type mouseMsg struct {
	kind string
	x, y int
}

func toMsg(in *socket.DialogInput) tea.Msg {
	switch {
	case in.Mouse != "":
		return mouseMsg{in.Mouse, in.X, in.Y}
	case in.Key == "":
		return tea.PasteMsg{Content: in.Text}
	}
	return keyMsg{in.Key, in.Text}
}
