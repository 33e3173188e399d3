package input

import (
	"cmp"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/dialog"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/socket"
)

// hintDelay is the pause after the prefix before its keys show.
const hintDelay = 700 * time.Millisecond

// setTable moves the client to a key table, or with "" back to its default one.
func (h *Handler) setTable(name string) {
	c := h.client
	h.repeating = false
	if c.Session == nil {
		return
	}
	h.tableTimer.Stop()
	h.hintTimer.Stop()
	if c.Dialog != nil && c.Dialog.Passive {
		c.CloseDialog()
	}
	c.SetTable(name)
}

// awaitKey starts what happens if no key follows in a table other than the default.
func (h *Handler) awaitKey() {
	c := h.client
	if c.Session == nil || c.KeyTable == "" || h.repeating {
		return
	}
	if ms := h.model.Global.Server.Int(option.PrefixTimeout); ms > 0 && c.KeyTable == "prefix" {
		h.model.After(&h.tableTimer, time.Duration(ms)*time.Millisecond, func() { h.setTable("") })
	}
	if c.Session.Options.On(option.KeyHints) {
		h.model.After(&h.hintTimer, hintDelay, func() {
			if c.Draws() && c.KeyTable != "" && c.Dialog == nil && c.Popup == nil {
				c.OpenDialog(dialog.Hints(h.model, c), func(socket.DialogView) {})
			}
		})
	}
}

// dispatch looks a key up, for a pane, and runs its binding. It reports whether the key
// is used up, as it also is in a table that does not have it.
func (h *Handler) dispatch(k keys.Key, ctx engine.Context, p *mux.Pane) bool {
	c := h.client
	options := &h.client.Session.Options
	table := cmp.Or(c.KeyTable, p.ModeTable(), c.Table())
	if h.isPrefix(k) && (table != "prefix" || h.repeating && !h.model.Table(table).Bindings[k].Repeat) {
		h.typeBatch()
		h.setTable("prefix")
		h.awaitKey()
		return true
	}
	binding, found := h.model.Table(table).Lookup(k)
	if h.repeating && (!found || !binding.Repeat) {
		h.setTable("")
		return h.dispatch(k, ctx, p)
	}
	notDefault := c.KeyTable != "" || table != c.Table()
	if !found && notDefault {
		h.setTable("")
		binding, found = h.model.Table(c.Table()).Lookup(k)
	}
	if !found || k.Code == 0 {
		if table == "prefix" && options.On(option.KeyHints) && meantAsCommand(k) {
			c.Say(options.Text(option.Prefix) + " " + k.String() + " does nothing")
		}
		return notDefault
	}
	h.typeBatch()
	c.Used()
	wait := options.Int(option.RepeatTime)
	if !h.repeating {
		wait = cmp.Or(options.Int(option.InitialRepeatTime), wait)
	}
	table = c.KeyTable
	if binding.Repeat && wait > 0 && table != "" {
		h.setTable(table)
		h.repeating = true
		h.model.After(&h.tableTimer, time.Duration(wait)*time.Millisecond, func() { h.setTable("") })
	} else {
		h.setTable("")
	}
	h.runner.Start(ctx, func(t *engine.Task) error { return t.RunStored(binding.Command) }, func(*engine.Task) { h.awaitKey() })
	return true
}

// meantAsCommand reports whether a key after the prefix is worth a message if it has no binding.
func meantAsCommand(k keys.Key) bool {
	if k.Code == 0 || k.IsMouse() || k.Nameless() {
		return false
	}
	return !slices.Contains([]string{"Escape", "C-c", "C-g"}, k.String())
}

func (h *Handler) isPrefix(k keys.Key) bool {
	if len(h.batch) == 0 { // otherwise no command has run since the last key
		options := &h.client.Session.Options
		h.prefix = options.Key(option.Prefix)
		h.prefix2 = options.Key(option.Prefix2)
	}
	is := func(k keys.Key) bool { return k.Code != 0 && (k == h.prefix || k == h.prefix2) }
	return is(k) || is(k.Twin()) || slices.ContainsFunc(k.Lookalikes(), is)
}
