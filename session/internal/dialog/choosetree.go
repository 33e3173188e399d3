package dialog

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
)

func treeCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "choose-tree", Summary: "Choose among sessions, windows and panes.", Example: "-s",
			Flags: []engine.Flag{
				hideOwnFlag, killAfterFlag, noConfirmFlag,
				{Name: "G", Help: "List every session of a group, not only the first."},
				noPreviewFlag, listing.ReverseFlag,
				{Name: "s", Help: "Start with the sessions folded."},
				{Name: "w", Help: "Start with the windows folded."},
				wholeWindowFlag, itemFormatFlag, listing.FilterFlag, itemKeyFlag, listing.OrderFlag, engine.PaneFlag,
			},
			Args: templateArg, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error { return showChooser(c, treeChooser(c, "Sessions and windows")) },
		},
		{
			Name: "find-window", Alias: "findw", Summary: "Choose among the windows whose name, title or screen has some text.", Example: "error",
			Flags: []engine.Flag{
				{Name: "C", Help: "Look at screens."}, {Name: "i", Help: "Ignore case."}, {Name: "N", Help: "Look at names."},
				{Name: "r", Help: "It is a regular expression, not a glob."}, {Name: "T", Help: "Look at titles."}, wholeWindowFlag, engine.PaneFlag,
			},
			Args: engine.Arity{Min: 1, Max: 1, Usage: "match-string"}, Target: engine.PaneTarget, Run: findWindow,
		},
	}
}

// What is shown beside each kind of item, unless -F says otherwise.
const (
	sessionDetail = "#{session_windows} window#{?#{==:#{session_windows},1},,s}" +
		"#{?session_grouped,#, group #{session_group},}#{?session_attached,#, attached,}"
	windowDetail = "#{?#{==:#{window_panes},1}," + paneDetail + ",#{window_panes} panes}"
	// The title, or the folder if the title is empty or only the host's name.
	paneDetail = `#{?#{&&:#{pane_title},#{!=:#{pane_title},#{host}}},#{pane_title},#{pane_current_path}}`
)

// shownForGroup reports whether a session is the one that stands for its group: the client's, or else the first.
func shownForGroup(c *engine.Call, s *mux.Session) bool {
	group := c.Model.Group(s.Group)
	if len(group) == 0 || s == c.Peer.Session {
		return true
	}
	return group[0] == s && !slices.Contains(group, c.Peer.Session)
}

// treeItems returns the panes that pass a filter, under their windows and sessions. A window's only
// pane has no item. An ID is a target: "$1:" for a session, "$1:2" for a window, "$1:2.%3" for a pane.
func treeItems(c *engine.Call, ch *chooser, filter string) (items []socket.Item) {
	add := func(r listing.Row, depth int, folded bool, id, text, detail string) {
		item := rowItem(c, r, len(items), id, text, detail)
		if kind := mux.Attention(panesOf(r)); kind != "" {
			item.Text += " " + mark(kind)
		}
		item.Depth = depth
		item.Collapsed = folded
		items = append(items, item)
	}
	for _, s := range ch.sorted(listing.SessionRows(c.Model.Sessions)) {
		if !c.Has("G") && !shownForGroup(c, s.Session) {
			continue
		}
		start := len(items)
		add(s, 0, c.Has("s"), s.Session.Ref()+":", s.Name, sessionDetail)
		for _, w := range ch.sorted(listing.WindowRows(s.Session)) {
			panes := slices.DeleteFunc(listing.PaneRows(w), func(p listing.Row) bool { return !rowPasses(c, p, filter) })
			if len(panes) == 0 {
				continue
			}
			id := s.Session.Ref() + ":" + strconv.Itoa(w.Index)
			add(w, 1, c.Has("s", "w") && filter == "", id, fmt.Sprintf("%d: %s%s", w.Index, w.Name, w.Link.Flags()), windowDetail)
			if len(w.Window.Panes) == 1 {
				continue
			}
			for _, row := range panes {
				p := row.Pane
				add(row, 2, false, id+"."+p.Ref(), fmt.Sprintf("%d: %s", p.Index(), p.CurrentCommand()), paneDetail)
			}
		}
		if len(items) == start+1 { // none of its windows passed
			items = items[:start]
		}
	}
	return items
}

// panesOf returns those of the session, the window or the pane that a row is.
func panesOf(r listing.Row) []*mux.Pane {
	switch r.Kind {
	case 'S':
		return r.Session.Panes()
	case 'W':
		return r.Window.Panes
	}
	return []*mux.Pane{r.Pane}
}

func treeChooser(c *engine.Call, title string) *chooser {
	ch := &chooser{List: socket.List{Selected: fmt.Sprintf("%s:%d", c.To.Session.Ref(), c.To.Link.Index)}}
	if c.Has("s") {
		ch.Selected = c.To.Session.Ref() + ":"
	}
	ch.Actions = append([]socket.Action{
		{Name: "new-window", Key: "c", Label: "new window", Closes: true},
		{Name: "new-session", Key: "N", Label: "new session", Ask: "Name of the new session: ", Closes: true},
		{Name: "rename", Key: "R", Label: "rename", Ask: "New name: ", Prefill: true},
		{Name: "kill", Key: "x", Label: "kill", Confirm: true},
		{Name: "kill", Key: "X", Confirm: true, Tagged: true},
		{Name: "command", Key: ":", Ask: "Command, with %% for the target: ", Tagged: true},
		{Name: "mark", Key: "m"}, {Name: "unmark", Key: "M"},
	}, listActions...)
	find := func(id string) mux.Target {
		t, _, _ := c.Finder(false).Find(id, mux.AsPane)
		return t
	}
	ch.items = func(c *engine.Call) []socket.Item {
		if items := treeItems(c, ch, ch.filter); len(items) > 0 {
			ch.Title = title
			return items
		}
		ch.Title = "Nothing matches, so here is everything"
		return treeItems(c, ch, "")
	}
	ch.preview = func(id string) mux.Preview {
		if strings.Contains(id, "%") {
			return mux.Preview{Pane: find(id).Pane}
		}
		return mux.Preview{Window: find(id).Window}
	}
	ch.act = func(c *engine.Call, action, id, text string) error {
		if t := find(id); t.Valid() {
			return actOnTree(c, t, action, id, text)
		}
		return nil
	}
	return ch
}

// actOnTree does an action to the item with an ID of treeItems, which names t.
func actOnTree(c *engine.Call, t mux.Target, action, id, text string) error {
	// Templates get targets as tmux writes them.
	kind := "window"
	target := fmt.Sprintf("=%s:%d.", t.Session.Name, t.Link.Index)
	if strings.HasSuffix(id, ":") {
		kind = "session"
		target = "=" + t.Session.Name + ":"
	} else if strings.Contains(id, "%") {
		kind = "pane"
		target += t.Pane.Ref()
	}
	name := strings.ReplaceAll(text, "#", "#{a:35}") // a literal #, as these commands expand formats in a name
	switch action {
	case "kill":
		return c.RunWords("kill-"+kind, "-t", id)
	case "mark":
		return c.RunWords("select-pane", "-m", "-t", id)
	case "unmark":
		return c.RunWords("select-pane", "-M")
	case "rename":
		if kind == "pane" {
			return c.RunWords("select-pane", "-t", id, "-T", name)
		}
		return c.RunWords("rename-"+kind, "-t", id, "--", name)
	case "new-window":
		return errors.Join(c.RunWords("new-window", "-t", t.Session.Ref()+":"), c.RunWords("switch-client", "-t", t.Session.Ref()))
	case "new-session":
		if text == "" {
			return c.RunWords("new-session")
		}
		return c.RunWords("new-session", "-s", name)
	case "command":
		list, err := c.FillTemplate(engine.Arg{Text: text}, target)
		c.Current = t
		if err != nil {
			return err
		}
		return c.RunNested(list)
	}
	if c.Name == "find-window" {
		return c.RunWords("switch-client", "-Z", "-t", id)
	}
	return c.RunTemplate("switch-client -Z -t '%%'", target)
}

// findWindow is choose-tree, with a filter made from the flags.
func findWindow(c *engine.Call) error {
	flags := ""
	expr := c.Arg(0)
	if c.Has("i") {
		flags = "i"
	}
	if c.Has("r") {
		flags += "r"
	}
	// The text goes in by a variable, so nothing in it is read as a format.
	c.Vars = map[string]format.Value{"match": {Text: expr}, "glob": {Text: "*" + expr + "*"}}
	if c.Has("r") {
		c.Vars["glob"] = c.Vars["match"]
	}
	filter := "0"
	tests := map[string]string{"C": "C/%s:#{match}", "N": "m/%s:#{glob},#{window_name}", "T": "m/%s:#{glob},#{pane_title}"}
	for flag, test := range tests {
		if c.Has(flag) || !c.Has("C", "N", "T") {
			filter = "#{||:#{" + fmt.Sprintf(test, flags) + "}," + filter + "}"
		}
	}
	ch := treeChooser(c, "Windows with "+script.Visible(expr))
	ch.filter = filter
	all := ch.items
	ch.items = func(c *engine.Call) []socket.Item {
		// The first match is selected, not the session that it is in.
		items := all(c)
		for i := 0; i < len(items) && items[i].Depth == i; i++ {
			ch.Selected = items[i].ID
		}
		return items
	}
	return showChooser(c, ch)
}
