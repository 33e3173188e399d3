package dialog

import (
	"errors"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
)

var errNoScreen = errors.New("no client is attached that could show this")

// converse shows a dialog, and calls act for each action of the user's that leaves it open. It
// returns the last view, once the dialog has closed. The client's later keys then wait for the
// task, so that they follow what comes of the answer; the caller may end that with ReleaseKeys.
// opened may be nil, and so may act if every action closes the dialog.
func converse(
	t *engine.Task, client *mux.Client, content socket.Dialog,
	opened func(*mux.Dialog), act func(*mux.Dialog, socket.DialogView) error,
) (socket.DialogView, error) {
	if client.Control > 0 {
		return socket.DialogView{Closed: true}, nil // as if it were declined
	}
	if !client.Draws() {
		return socket.DialogView{}, errNoScreen
	}
	var views []socket.DialogView // those not yet acted on
	var d *mux.Dialog
	wake := func() {}
	returned := false
	d = client.OpenDialog(content, func(v socket.DialogView) {
		if returned {
			return
		}
		d.Awaiting++ // keys wait until this view has been acted on
		if v.Closed {
			t.KeysWaitFor(client)
		}
		views = append(views, v)
		wake()
	})
	defer func() {
		returned = true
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
		err := act(d, views[0])
		if errors.Is(err, engine.ErrCancelled) {
			return socket.DialogView{}, err
		}
		if err != nil {
			client.Complain(err.Error())
		}
		d.Awaiting--
	}
}
