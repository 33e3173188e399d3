package session

import (
	"bytes"
	"fmt"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
	"github.com/belay/belay/ui"
)

// hostedDialogs are those of a client on another machine. There, each key would take a round trip,
// and a break would lose their messages.
type hostedDialogs struct {
	dialogs ui.Dialogs
	done    chan struct{} // is closed once the last message has been handled; nil before the first
}

// hostDialog does with a message what the client would. That runs beside the loop, since a list may be long.
func (c *conn) hostDialog(m socket.Message) {
	h := &c.link.dialogs
	earlier := h.done
	done := make(chan struct{})
	h.done = done
	sent := socket.Append([]byte(socket.Magic), m) // a copy that shares nothing with the model
	cols, rows := c.client.Terminal.Cols, c.client.Terminal.Rows
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				reason := fmt.Sprint("the client failed: ", cause)
				c.s.Post(func() { c.client.Leave(mux.Departure{Exit: socket.Exit{Status: 1}, Reason: reason}) })
			}
		}()
		if earlier != nil {
			<-earlier
		}
		m, _ := socket.NewReader(bytes.NewReader(sent)).Read() // it has just been written
		if view := h.dialogs.Handle(m, cols, rows); view != nil {
			c.s.Post(func() { c.handle(c.raw, view, nil) })
		}
	}()
}
