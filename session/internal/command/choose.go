package command

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/cell"
	"github.com/belay/belay/session/internal/format"
	"github.com/belay/belay/session/internal/keeper"
	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/session/internal/script"
	"github.com/belay/belay/socket"
)

var (
	noPreviewFlag = Flag{"N", "", "Start without the preview."}
	coverFlag     = Flag{"Z", "", "Cover the whole window; the default."}
	itemFormat    = Flag{"F", "format", "The format of each item."}
	itemKeyFlag   = Flag{"K", "key-format", "The format of the key that chooses each item."}
	chooseFlags   = []Flag{noPreviewFlag, reverseFlag, coverFlag, itemFormat, rowFilter, itemKeyFlag, orderFlag, paneFlag}
	templateArg   = Arity{0, 1, "[template]"}
)

var chooseCommands = []*Command{
	{
		Name: "choose-tree", Summary: "Choose among sessions, windows and panes.", Example: "-s",
		Flags: []Flag{
			{"G", "", "List every session of a group, not only the first."},
			noPreviewFlag, reverseFlag,
			{"s", "", "Start with the sessions folded."},
			{"w", "", "Start with the windows folded."},
			coverFlag, itemFormat, rowFilter, itemKeyFlag, orderFlag, paneFlag,
		},
		Args: templateArg, Target: PaneTarget,
		Run: func(c *Call) error { return c.choose(c.treeChooser(c.Value("f"))) },
	},
	{
		Name: "find-window", Alias: "findw", Summary: "Choose among the windows whose name, title or screen has some text.", Example: "error",
		Flags: []Flag{
			{"C", "", "Look at screens."}, {"i", "", "Ignore case."}, {"N", "", "Look at names."},
			{"r", "", "It is a regular expression, not a glob."}, {"T", "", "Look at titles."}, coverFlag, paneFlag,
		},
		Args: Arity{1, 1, "match-string"}, Target: PaneTarget, Run: findWindow,
	},
	{
		Name: "choose-buffer", Summary: "Choose a buffer to paste.", Example: "-O size",
		Flags: chooseFlags, Args: templateArg, Target: PaneTarget,
		Run: func(c *Call) error { return c.choose(c.bufferChooser()) },
	},
	{
		Name: "choose-client", Summary: "Choose a client to detach.", Example: "-O activity",
		Flags: chooseFlags, Args: templateArg, Target: PaneTarget,
		Run: func(c *Call) error { return c.choose(c.clientChooser()) },
	},
	{
		Name: "customize-mode", Summary: "Browse and change options and keys.", Example: "-f '#{m:*status*,#{option_name}}'",
		Flags:  []Flag{{"N", "", "Leave out the descriptions."}, coverFlag, itemFormat, rowFilter, paneFlag},
		Target: PaneTarget,
		Run:    func(c *Call) error { return c.choose(c.customizer()) },
	},
	{
		Name: "show-keys", Summary: "Show the keys, to search or to run.", Example: "-T copy-mode-vi",
		Flags: []Flag{{"T", "key-table", "This table, instead of prefix, root and that of the pane's mode."}}, Traits: Own,
		Run: func(c *Call) error { return c.choose(c.keyChooser()) },
	},
	{
		Name: "show-palette", Summary: "Search every action by its description, and run one.", Traits: Own,
		Run: func(c *Call) error { return c.choose(c.palette()) },
	},
}

// chooser is a list dialog's content and conduct.
type chooser struct {
	socket.List
	items   func(c *Call) []socket.Item
	preview func(id string) mux.Preview
	// act does an action to an item. Enter is "choose", which closes the dialog first.
	act func(c *Call, action, id, text string) error
	// order is the sort order and whether it is reversed, for the actions that change them.
	order   string
	reverse bool
}

var sortActions = []socket.Action{{Name: "sort", Key: "O"}, {Name: "reverse", Key: "r"}}

// choose shows a list on the client that looks at the target. It does not wait.
func (c *Call) choose(ch *chooser) error {
	if c.To.Window == nil {
		return errNoScreen
	}
	if viewers := slices.DeleteFunc(c.To.Window.Viewers(), func(v *mux.Client) bool { return !v.Draws() }); len(viewers) > 0 && !slices.Contains(viewers, c.Peer) {
		c.Peer = viewers[0]
	}
	if err := sortRows(nil, c.Value("O"), false); err != nil {
		return err
	}
	if c.Peer == nil || !c.Peer.Draws() {
		c.Logf("%s: %v", c.Name, errNoScreen) // tmux succeeds here
		return nil
	}
	ch.order, ch.reverse = c.Value("O"), c.Has("r") && c.Name != "find-window"
	ch.Preview, ch.SelectedStyle = ch.preview != nil && (!c.Has("N") || c.Name == "find-window"), c.sgr(option.ModeStyle, c.Peer)
	c.Current = c.To
	c.detach(func(c *Call) error {
		c.Origin = c.Peer
		content := func() socket.Dialog {
			ch.Items = ch.items(c)
			return socket.Dialog{List: &ch.List}
		}
		opened := func(d *mux.Dialog) { d.Preview, d.Refresh = ch.preview, func() { d.Update(content()) } }
		answer, err := c.converse(c.Peer, content(), opened, func(d *mux.Dialog, v socket.DialogView) error {
			defer d.Refresh()
			return ch.do(c, v)
		})
		if err != nil || answer.Action == "" {
			return err
		}
		return ch.do(c, answer)
	})
	return nil
}

func (ch *chooser) do(c *Call, v socket.DialogView) error {
	switch v.Action {
	case "sort":
		orders := []string{"index", "name", "activity", "size"}
		ch.order = orders[(slices.Index(orders, cmp.Or(ch.order, "index"))+1)%len(orders)]
		c.Peer.Say("Sorted by " + ch.order)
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

func (ch *chooser) sorted(rows []row) []row {
	_ = sortRows(rows, ch.order, ch.reverse) // the order was checked
	return rows
}

// run runs one command whose words are all text.
func (c *Call) run(words ...string) error {
	list, err := first(Compiler{Table: c.Commands}.Compile(script.Script{{{Words: script.Words(words...)}}}))
	if err != nil {
		return err
	}
	return c.nested(list)
}

// item returns a row for a list, with its detail and its key by -F and -K.
func (c *Call) item(r row, line int, id, text, detail string) socket.Item {
	scope := c.rowScope(r, line)
	item := socket.Item{ID: id, Text: shown(text), Value: r.name}
	item.Detail = format.ANSI(c.expandIn(scope, c.ValueOr("F", detail), format.ToDraw), cell.Style{})
	if k, err := parseKey(c.expandIn(scope, c.Value("K"), 0)); err == nil {
		item.Key = k.String()
	}
	return item
}

const titleDetail = `#{?#{&&:#{pane_title},#{!=:#{pane_title},#{host}}},#{pane_title},#{pane_current_path}}`

func (c *Call) treeItems(ch *chooser, filter string) (items []socket.Item) {
	add := func(r row, depth int, folded bool, id, text, detail string) {
		item := c.item(r, len(items), id, text, detail)
		item.Depth, item.Collapsed = depth, folded
		items = append(items, item)
	}
	for _, s := range ch.sorted(sessionRows(c.Sessions)) {
		if group := c.Group(s.Session.Group); len(group) > 0 && !c.Has("G") && s.Session != c.Peer.Session && (group[0] != s.Session || slices.Contains(group, c.Peer.Session)) {
			continue
		}
		start := len(items)
		add(s, 0, c.Has("s"), s.Session.Ref()+":", s.name,
			"#{session_windows} window#{?#{==:#{session_windows},1},,s}#{?session_grouped,#, group #{session_group},}#{?session_attached,#, attached,}")
		for _, w := range ch.sorted(windowRows(s.Session)) {
			panes := slices.DeleteFunc(paneRows(w), func(p row) bool { return !c.passes(c.rowScope(p, 0), filter) })
			if len(panes) == 0 {
				continue
			}
			id := s.Session.Ref() + ":" + strconv.Itoa(w.index)
			add(w, 1, c.Has("s", "w") && filter == "", id, fmt.Sprintf("%d: %s%s", w.index, w.name, w.Link.Flags()),
				"#{?#{==:#{window_panes},1},"+titleDetail+",#{window_panes} panes}")
			for i := 0; len(w.Window.Panes) > 1 && i < len(panes); i++ {
				p := panes[i].Pane
				add(panes[i], 2, false, id+"."+p.Ref(), fmt.Sprintf("%d: %s", p.Index(), p.CurrentCommand()), titleDetail)
			}
		}
		if len(items) == start+1 {
			items = items[:start]
		}
	}
	return items
}

func (c *Call) treeChooser(filter string) *chooser {
	ch := &chooser{List: socket.List{Title: "Sessions and windows", Selected: fmt.Sprintf("%s:%d", c.To.Session.Ref(), c.To.Link.Index)}}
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
	}, sortActions...)
	find := func(id string) mux.Target {
		t, _, _ := c.finder(false).Find(id, mux.AsPane)
		return t
	}
	ch.items = func(c *Call) []socket.Item {
		if items := c.treeItems(ch, filter); len(items) > 0 {
			return items
		}
		ch.Title = "Nothing matches, so here is everything"
		return c.treeItems(ch, "")
	}
	ch.preview = func(id string) mux.Preview {
		if strings.Contains(id, "%") {
			return mux.Preview{Pane: find(id).Pane}
		}
		return mux.Preview{Window: find(id).Window}
	}
	ch.act = func(c *Call, action, id, text string) error {
		if t := find(id); t.Valid() {
			return c.actOnTree(t, action, id, text)
		}
		return nil
	}
	return ch
}

func (c *Call) actOnTree(t mux.Target, action, id, text string) error {
	// Templates get targets as tmux writes them.
	kind, target := "window", fmt.Sprintf("=%s:%d.", t.Session.Name, t.Link.Index)
	if strings.HasSuffix(id, ":") {
		kind, target = "session", "="+t.Session.Name+":"
	} else if strings.Contains(id, "%") {
		kind, target = "pane", target+t.Pane.Ref()
	}
	name := strings.ReplaceAll(text, "#", "#{a:35}")
	switch action {
	case "kill":
		return c.run("kill-"+kind, "-t", id)
	case "mark":
		return c.run("select-pane", "-m", "-t", id)
	case "unmark":
		return c.run("select-pane", "-M")
	case "rename":
		if kind == "pane" {
			return c.run("select-pane", "-t", id, "-T", name)
		}
		return c.run("rename-"+kind, "-t", id, "--", name)
	case "new-window":
		return errors.Join(c.run("new-window", "-t", t.Session.Ref()+":"), c.run("switch-client", "-t", t.Session.Ref()))
	case "new-session":
		if text == "" {
			return c.run("new-session")
		}
		return c.run("new-session", "-s", name)
	case "command":
		list, err := c.fill(Arg{Text: text}, target)
		if c.Current = t; err != nil {
			return err
		}
		return c.nested(list)
	}
	if c.Name == "find-window" {
		return c.run("switch-client", "-Z", "-t", id)
	}
	return c.runTemplate("switch-client -Z -t '%%'", target)
}

func findWindow(c *Call) error {
	flags, expr := "", c.Arg(0)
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
	for flag, test := range map[string]string{"C": "C/%s:#{match}", "N": "m/%s:#{glob},#{window_name}", "T": "m/%s:#{glob},#{pane_title}"} {
		if c.Has(flag) || !c.Has("C", "N", "T") {
			filter = "#{||:#{" + fmt.Sprintf(test, flags) + "}," + filter + "}"
		}
	}
	ch := c.treeChooser(filter)
	ch.Title = "Windows with " + shown(expr)
	all := ch.items
	ch.items = func(c *Call) []socket.Item {
		// The first match is selected, not the session that it is in.
		items := all(c)
		for i := 0; i < len(items) && items[i].Depth == i; i++ {
			ch.Selected = items[i].ID
		}
		return items
	}
	return c.choose(ch)
}

// flatItems returns the rows that pass -f, or all if none does.
func (c *Call) flatItems(rows []row, detail string) (items []socket.Item) {
	if passing := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !c.passes(c.rowScope(r, 0), c.Value("f")) }); len(passing) > 0 {
		rows = passing
	}
	for i, r := range rows {
		items = append(items, c.item(r, i, shown(r.name), r.name, detail))
	}
	return items
}

func (c *Call) bufferChooser() *chooser {
	ch := &chooser{List: socket.List{Title: "Paste buffers", Actions: append([]socket.Action{
		{Name: "choose", Key: "p", Closes: true}, {Name: "choose", Key: "P", Tagged: true, Closes: true},
		{Name: "delete", Key: "d", Label: "delete"}, {Name: "delete", Key: "D", Tagged: true},
		{Name: "edit", Key: "e", Label: "edit", Closes: true},
	}, sortActions...)}}
	find := func(id string) *mux.Buffer {
		if i := slices.IndexFunc(c.Buffers, func(b *mux.Buffer) bool { return shown(b.Name) == id }); i >= 0 {
			return c.Buffers[i]
		}
		return nil
	}
	ch.items = func(c *Call) []socket.Item {
		return c.flatItems(ch.sorted(bufferRows(c.Buffers)), "#{t/p:buffer_created}  #{buffer_sample}")
	}
	ch.preview = func(id string) mux.Preview { return mux.Preview{Text: cmp.Or(find(id), new(mux.Buffer)).Data} }
	ch.act = func(c *Call, action, id, _ string) error {
		switch b := find(id); {
		case b == nil:
			return nil
		case action == "delete":
			c.DeleteBuffer(b)
			return nil
		case action == "edit":
			return c.editBuffer(b)
		default:
			return c.runTemplate("paste-buffer -p -b '%%'", b.Name)
		}
	}
	return ch
}

func (c *Call) editBuffer(b *mux.Buffer) error {
	f, err := os.CreateTemp(c.Socket.RunDir(), "buffer-*")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	if err := errors.Join(f.Close(), c.writeFile(f.Name(), b.Data, false)); err != nil || !c.Peer.Draws() {
		return err
	}
	t := c.Peer.Terminal
	popup := &mux.Popup{Box: c.position(t.Cols*9/10+1, t.Rows*9/10+1), Border: "rounded", Title: format.Literal(b.Name)}
	editor := []string{"/bin/sh", "-c", c.Global.Server.Text(option.Editor) + ` "$0"`, f.Name()}
	if exit, err := c.runPopup(popup, editor, "", func(keeper.Exit) bool { return true }); err != nil || exit.Code() != 0 || !popup.Ended {
		return err
	}
	data, err := c.readFile(f.Name(), mux.MaxBuffer)
	text := string(data)
	if !strings.HasSuffix(b.Data, "\n") {
		text = strings.TrimSuffix(text, "\n") // the editor added it
	}
	if err == nil && text != "" && c.Buffer(b.Name) == b {
		c.ReplaceBuffer(b, b.Name, text)
	}
	return err
}

func (c *Call) clientChooser() *chooser {
	ch := &chooser{List: socket.List{Title: "Clients", Actions: append([]socket.Action{
		{Name: "detach", Key: "d", Label: "detach"}, {Name: "detach", Key: "D", Tagged: true},
		{Name: "hangup", Key: "x", Label: "detach and hang up"}, {Name: "hangup", Key: "X", Tagged: true},
		{Name: "suspend", Key: "z", Label: "suspend"}, {Name: "suspend", Key: "Z", Tagged: true},
	}, sortActions...)}}
	ch.items = func(c *Call) []socket.Item {
		return c.flatItems(ch.sorted(clientRows(c.Attached())), "session #{session_name}, #{client_width}x#{client_height}, used #{t/p:client_activity}")
	}
	ch.preview = func(id string) mux.Preview {
		if client, err := c.FindClient(id); err == nil {
			return mux.Preview{Window: client.Session.Current.Window}
		}
		return mux.Preview{}
	}
	ch.act = func(c *Call, action, id, _ string) error {
		switch action {
		case "detach":
			return c.run("detach-client", "-t", id)
		case "hangup":
			return c.run("detach-client", "-P", "-t", id)
		case "suspend":
			return c.run("suspend-client", "-t", id)
		}
		return c.runTemplate("detach-client -t '%%'", id)
	}
	return ch
}
