package ui

import "github.com/belay/belay/socket"

// Dialogs runs one client's dialogs. Each key waits for its answer, so for a client on another
// machine it is the server that has them. The zero one has none open.
type Dialogs struct {
	open dialog // nil if there is none
	id   int    // the server's number for it
}

// Handle takes a Dialog or a DialogInput, or a Terminal whose size has changed. It returns what
// to tell the server for a screen of some size, or nil.
func (d *Dialogs) Handle(m socket.Message, cols, rows int) *socket.DialogView {
	var result outcome
	answer := true // keys are waiting for it
	switch m := m.(type) {
	case *socket.Dialog:
		if filled := d.fill(m); !filled {
			return nil
		}
	case *socket.DialogInput:
		if d.open == nil || m.ID != d.id {
			return nil
		}
		result = d.open.update(toMsg(m))
	default:
		answer = false
	}
	if d.open == nil {
		return nil
	}
	var view socket.DialogView
	if result.closed {
		d.open = nil
	} else {
		view = d.open.view(cols, rows)
	}
	view.ID = d.id
	view.Answer = answer
	view.Action = result.action
	view.Text = result.text
	view.Items = result.items
	view.Closed = result.closed
	view.Unused = result.unused
	return &view
}

// fill opens a dialog, or gives the open one new content. Content of no kind closes it.
func (d *Dialogs) fill(content *socket.Dialog) (filled bool) {
	if d.open != nil && content.ID == d.id {
		if refilled := d.open.refill(content); refilled {
			return true
		}
	}
	opened := newDialog(content)
	if opened != nil || content.ID == d.id {
		d.open = opened
		d.id = content.ID
	}
	return opened != nil
}
