package dialog

import (
	"cmp"
	"errors"
	"slices"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/socket"
)

// The flags and the argument that choosers share.
var (
	noPreviewFlag   = engine.Flag{Name: "N", Help: "Start without the preview."}
	wholeWindowFlag = engine.Flag{Name: "Z", Help: "Cover the whole window; the default."}
	itemFormatFlag  = engine.Flag{Name: "F", Arg: "format", Help: "The format of each item."}
	itemKeyFlag     = engine.Flag{Name: "K", Arg: "key-format", Help: "The format of the key that chooses each item."}
	killAfterFlag   = engine.Flag{Name: "k", Help: "Close the pane afterwards."}
	noConfirmFlag   = engine.Flag{Name: "y", Help: "Do not ask before an action."}
	hideOwnFlag     = engine.Flag{Name: "h"} // a chooser is in no pane, so it has none to hide
	chooseFlags     = []engine.Flag{
		killAfterFlag, noConfirmFlag, noPreviewFlag, listing.ReverseFlag, wholeWindowFlag, itemFormatFlag, listing.FilterFlag, itemKeyFlag,
		listing.OrderFlag, engine.PaneFlag,
	}
	templateArg = engine.Arity{Min: 0, Max: 1, Usage: "[template]"}
)

// chooser is a list dialog's content and conduct. The model changes while it is open, so an
// item is known only by its ID, and what that names may be gone.
type chooser struct {
	socket.List
	// items is called again at each refresh.
	items func(c *engine.Call) []socket.Item
	// preview is nil for a list that has none.
	preview func(id string) mux.Preview
	// act does an action to an item. Enter is "choose", which closes the dialog first.
	// text is the answer to the action's question, if it has one.
	act func(c *engine.Call, action, id, text string) error

	// live says that it shows the states of panes, which change without the model's shape.
	live bool

	// These start as -O, -f and -r say, and listActions change them.
	order   string
	filter  string // a format; only the rows for which it is true are listed
	reverse bool
}

// listActions change the list itself, not an item.
var listActions = []socket.Action{
	{Name: "sort", Key: "O"}, {Name: "reverse", Key: "r"}, {Name: "filter", Key: "f", Ask: "Filter, as a format: "},
}

// showChooser shows a list on the client that looks at the target. It does not wait.
func showChooser(c *engine.Call, ch *chooser) error {
	if c.To.Window == nil {
		return errNoScreen
	}
	viewers := slices.DeleteFunc(c.To.Window.Viewers(), func(v *mux.Client) bool { return !v.Draws() })
	if len(viewers) > 0 && !slices.Contains(viewers, c.Peer) {
		c.Peer = viewers[0]
	}
	if err := listing.SortRows(nil, c.Value("O"), false); err != nil { // only to check the order
		return err
	}
	if c.Peer == nil || !c.Peer.Draws() {
		c.Model.Logf("%s: %v", c.Name, errNoScreen) // tmux succeeds here
		return nil
	}
	finding := c.Name == "find-window" // whose -r and -N mean other things
	ch.order = c.Value("O")
	ch.reverse = c.Has("r") && !finding
	ch.Preview = ch.preview != nil && (!c.Has("N") || finding)
	ch.SelectedStyle = styleSequence(c.Model, option.TreeModeSelectionStyle, c.Peer)
	ch.BorderStyle = styleSequence(c.Model, option.TreeModeBorderStyle, c.Peer)
	ch.Actions = slices.Clone(ch.Actions)
	for i := range ch.Actions {
		ch.Actions[i].Confirm = ch.Actions[i].Confirm && !c.Has("y")
	}
	ch.filter = cmp.Or(ch.filter, c.Value("f"))
	c.Current = c.To
	c.InBackground(func(c *engine.Call) error {
		c.Origin = c.Peer
		if c.Has("k") {
			c.To.Pane.ForDialog = c.To.Pane.PTY == nil
			c.To.Pane.Touch()
			defer c.To.Pane.Kill()
		}
		content := func() socket.Dialog {
			ch.Items = ch.items(c)
			return socket.Dialog{List: &ch.List}
		}
		stopRefreshing := func() {}
		opened := func(d *mux.Dialog) {
			d.Preview = ch.preview
			d.Refresh = func() { d.Update(content()) }
			if ch.live {
				stopRefreshing = keepLive(c, func() {
					if d.Awaiting == 0 {
						d.Refresh()
					}
				})
			}
		}
		answer, err := converse(c.Task, c.Peer, content(), opened, func(d *mux.Dialog, v socket.DialogView) error {
			defer d.Refresh()
			return ch.perform(c, v)
		})
		stopRefreshing()
		if err != nil || answer.Action == "" {
			return err
		}
		return ch.perform(c, answer)
	})
	return nil
}

// perform does the action of a view: to the list, or else to each of the items that it names.
func (ch *chooser) perform(c *engine.Call, v socket.DialogView) error {
	switch v.Action {
	case "sort":
		orders := []string{"index", "name", "activity", "size"}
		ch.order = orders[(slices.Index(orders, cmp.Or(ch.order, "index"))+1)%len(orders)]
		c.Peer.Say("Sorted by " + ch.order)
		return nil
	case "filter":
		ch.filter = v.Text
		return nil
	case "reverse":
		ch.reverse = !ch.reverse
		return nil
	}
	var errs []error
	for _, id := range v.Items {
		errs = append(errs, ch.act(c, v.Action, id, v.Text))
	}
	return errors.Join(errs...)
}

func (ch *chooser) sorted(rows []listing.Row) []listing.Row {
	_ = listing.SortRows(rows, ch.order, ch.reverse) // the order was checked
	return rows
}

// rowItem returns a row for a list, with its detail and its key by -F and -K.
func rowItem(c *engine.Call, r listing.Row, line int, id, text, detail string) socket.Item {
	scope := listing.RowScope(c, r, line)
	item := socket.Item{ID: id, Text: script.Visible(text), Value: r.Name}
	item.Detail = format.ANSI(c.ExpandIn(scope, c.ValueOr("F", detail), format.ToDraw), cell.Style{})
	if k, err := engine.ParseKey(c.ExpandIn(scope, c.Value("K"), 0)); err == nil {
		item.Key = k.Traditional().String()
	}
	return item
}

func rowPasses(c *engine.Call, r listing.Row, filter string) bool {
	return listing.Passes(c, listing.RowScope(c, r, 0), filter)
}

// flatItems returns the rows that pass the filter, or all if none does.
func flatItems(c *engine.Call, ch *chooser, rows []listing.Row, detail string) (items []socket.Item) {
	rows = ch.sorted(rows)
	passing := slices.DeleteFunc(slices.Clone(rows), func(r listing.Row) bool { return !rowPasses(c, r, ch.filter) })
	if len(passing) > 0 {
		rows = passing
	}
	for i, r := range rows {
		items = append(items, rowItem(c, r, i, script.Visible(r.Name), r.Name, detail))
	}
	return items
}
