package dialog

import (
	"errors"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
)

var errNoScreen = errors.New("no client is attached that could show this")

// converse shows a dialog, and calls act for each action of the user's. It returns the
// last view, once the dialog has closed. The caller then calls releaseKeys.
func converse(t *engine.Task, client *mux.Client, content socket.Dialog, opened func(*mux.Dialog), act func(*mux.Dialog, socket.DialogView) error) (socket.DialogView, error) {
	if client.Control > 0 {
		return socket.DialogView{Closed: true}, nil // as if it were declined
	}
	if !client.Draws() {
		return socket.DialogView{}, errNoScreen
	}
	var views []socket.DialogView
	var d *mux.Dialog
	wake := func() {}
	over := false
	d = client.OpenDialog(content, func(v socket.DialogView) {
		if over {
			return
		}
		d.Awaiting++
		if v.Closed {
			t.KeysWaitFor(client)
		}
		views = append(views, v)
		wake()
	})
	defer func() {
		over = true
		if d.Open() {
			client.CloseDialog()
		}
	}()
	if opened != nil {
		opened(d)
	}
	for ; ; views = views[1:] {
		if len(views) == 0 {
			if err := t.AwaitUser(func(w func()) { wake = w }); err != nil {
				return socket.DialogView{}, err
			}
		}
		if views[0].Closed {
			return views[0], nil
		}
		if err := act(d, views[0]); errors.Is(err, engine.ErrCancelled) {
			return socket.DialogView{}, err
		} else if err != nil {
			client.Complain(err.Error())
		}
		d.Awaiting--
	}
}
