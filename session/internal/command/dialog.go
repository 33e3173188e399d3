package command

import (
	"errors"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

var errNoScreen = errors.New("no client is attached that could show this")

// keysWaitFor makes the keys typed after an answer wait until it has been acted on.
func (t *Task) keysWaitFor(client *mux.Client) { t.hold(client) }

// releaseKeys ends that, unless the whole task is a key's.
func (t *Task) releaseKeys() {
	if t.holds != t.Origin {
		t.hold(nil)
	}
}

// converse shows a dialog, and calls act for each action of the user's. It returns the
// last view, once the dialog has closed. The caller then calls releaseKeys.
func (t *Task) converse(client *mux.Client, content socket.Dialog, opened func(*mux.Dialog), act func(*mux.Dialog, socket.DialogView) error) (socket.DialogView, error) {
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
			t.keysWaitFor(client)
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
			if err := t.awaitUser(func(w func()) { wake = w }); err != nil {
				return socket.DialogView{}, err
			}
		}
		if views[0].Closed {
			return views[0], nil
		}
		if err := act(d, views[0]); errors.Is(err, errCancelled) {
			return socket.DialogView{}, err
		} else if err != nil {
			client.Complain(err.Error())
		}
		d.Awaiting--
	}
}

// sgr returns the sequence that selects a style option's style for a client.
func (e *Engine) sgr(id option.ID, client *mux.Client) string {
	return string(cell.AppendSGR(nil, cell.Style{}, e.Style(id, client.Target(), cell.Style{})))
}

// shown returns text that is safe in a dialog.
func shown(text string) string { return script.Escape(text, "") }

// ConfigProblems is the title of the page that lists a config's bad lines.
const ConfigProblems = "Problems in the config; the other lines were applied"

// Page shows text in a dialog to scroll through. Colours in it stay; it can do nothing else.
func Page(client *mux.Client, title, text string) {
	const maxText = 2 << 20 // even with every byte escaped, it fits a message
	if len(text) > maxText {
		text = text[:maxText] + "\n" + mux.LeftOut
	}
	screen := vt.New(vt.MaxSize, 1, vt.Config{HistoryLines: 1 << 20, HistoryBytes: 1 << 30}, new(vt.MemoryStore))
	screen.Write([]byte("\x1b[20h" + strings.TrimSuffix(mux.Abridged(text), "\n")))
	rows := screen.Snapshot(vt.Everything)
	defer rows.Release()
	pager := &socket.Pager{Title: title}
	for y := range rows.Len() {
		line := rows.Line(y)
		pager.Lines = append(pager.Lines, format.CellsANSI(line.Cells[:line.Width()], line.Table))
	}
	client.OpenDialog(socket.Dialog{Pager: pager}, func(socket.DialogView) {})
}
