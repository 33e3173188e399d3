package dialog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/socket"
)

func keyHelpCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "show-keys", Summary: "Show the keys, to search or to run.", Example: "-T copy-mode-vi",
			Flags: []engine.Flag{{Name: "T", Arg: "key-table", Help: "This table, instead of prefix, root and that of the pane's mode."}}, Traits: engine.BelayOnly,
			Run: func(c *engine.Call) error { return showChooser(c, keyChooser(c)) },
		},
		{
			Name: "show-palette", Summary: "Search every action by its description, and run one.", Traits: engine.BelayOnly,
			Run: func(c *engine.Call) error { return showChooser(c, paletteChooser()) },
		},
	}
}

// topics sorts a binding by the first of these words that its commands hold.
var topics = []struct{ name, words string }{
	{"Help", "show-keys show-palette list-keys customize-mode show-messages"},
	{"Copy and paste", "copy-mode buffer"},
	{"Sessions", "-ks choose-job next-attention detach-client switch-client rename-session -Zs choose-client suspend-client"},
	{"Windows", "-kw"},
	{"Layout", "layout resize-pane rotate-window swap-pane"},
	{"Panes", "split-window new-pane move-pane kill-pane select-pane last-pane break-pane display-panes"},
	{"Windows", "window -Zw"},
}

// topicOrder is the order in which topics are shown.
var topicOrder = []string{"Copy mode", "Panes", "Windows", "Sessions", "Layout", "Copy and paste", "Help", "Other"}

func topicOf(b mux.Binding) string {
	command := b.Command
	if strings.HasPrefix(command, "display-menu") {
		// A menu's items hold all sorts of commands, so it goes by its title, which comes before -x.
		command, _, _ = strings.Cut(strings.ReplaceAll(command, "#{pane_index}", "select-pane"), " -x ")
	}
	switch command {
	case "resize-pane -Z", "switch-client -T move":
		return "Panes"
	case "command-prompt":
		return "Help"
	}
	for _, t := range topics {
		if slices.ContainsFunc(strings.Fields(t.words), func(word string) bool { return strings.Contains(command, word) }) {
			return t.name
		}
	}
	return "Other"
}

// describeBinding returns a binding's note, or else that of a default key that does the same,
// or else its commands.
func describeBinding(b mux.Binding, defaults map[keys.Key]mux.Binding) string {
	if b.Note != "" {
		return script.Visible(b.Note)
	}
	command, _, _ := strings.Cut(b.Command, ` -c "#{pane_current_path}"`)
	note := ""
	for _, d := range defaults {
		if d.Command == command && (note == "" || d.Note < note) { // the least, as a map has no order
			note = d.Note
		}
	}
	if _, action, ok := strings.Cut(b.Command, "X "); ok && note == "" && strings.Contains(b.Command, "send-keys -") {
		return describeCopyAction(action)
	}
	return cmp.Or(note, script.Visible(b.Command))
}

// describeCopyAction words a command of send-keys -X.
func describeCopyAction(action string) string {
	name, _, _ := strings.Cut(action, " ")
	text := strings.NewReplacer("copy-pipe", "copy", "-and-cancel", ", and leave", "cancel", "leave copy mode",
		"-incremental", " as you type", "halfpage", "half a page", "-", " ").Replace(name)
	if text == "" || !slices.Contains(strings.Fields(copymode.Names), name) {
		return script.Visible(action)
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// keyRank puts the user's own keys first, then those that a newcomer needs most.
func keyRank(b mux.BoundKey, defaults map[keys.Key]mux.Binding) int {
	const essentials = ` % " c d ? Up x z * n p 0 w [ ] P : , & s @ g $ Space C-Up o ! q f l = C ( ) E { } `
	if defaults[b.Key].Command != b.Command {
		return 0
	}
	name := b.Key.String()
	// Every digit ranks as 0 does, and every arrow as Up.
	if b.Key.Code >= '1' && b.Key.Code <= '9' && b.Key.Mod == 0 {
		name = "0"
	}
	name = strings.NewReplacer("Down", "Up", "Left", "Up", "Right", "Up").Replace(name)
	if i := strings.Index(essentials, " "+name+" "); i >= 0 {
		return i + 1
	}
	return len(essentials) + int(b.Key.Mod)
}

// keyItems returns the keys of tables under their topics. An item's ID is its commands.
func keyItems(m *mux.Model, client *mux.Client, showPrefix bool, tables ...string) (items []socket.Item) {
	defaults := mux.DefaultBindings("prefix")
	byTopic := map[string][]socket.Item{}
	for _, table := range tables {
		for _, b := range mux.BoundKeys(m.Table(table)) {
			key := b.Key.String()
			if table == "prefix" && showPrefix {
				key = client.Session.Options.Text(option.Prefix) + " " + key
			}
			topic := topicOf(b.Binding)
			if strings.HasPrefix(table, "copy-mode") {
				topic = "Copy mode"
			}
			startsCount := topic == "Copy mode" && strings.HasPrefix(b.Command, "command-prompt -N")
			if b.Key.IsMouse() || startsCount {
				continue
			}
			byTopic[topic] = append(byTopic[topic], socket.Item{
				ID: b.Command, Text: describeBinding(b.Binding, defaults), Key: key, Help: script.Visible(b.Command),
				Words: synonymsOf(b.Command), Depth: 1, Rank: keyRank(b, defaults),
			})
		}
	}
	for _, topic := range topicOrder {
		if len(byTopic[topic]) > 0 {
			slices.SortStableFunc(byTopic[topic], func(a, b socket.Item) int { return a.Rank - b.Rank })
			items = append(items, socket.Item{Text: topic, Disabled: true})
			items = append(items, byTopic[topic]...)
		}
	}
	return items
}

// Hints returns the dialog that shows the keys of a client's table.
func Hints(m *mux.Model, client *mux.Client) socket.Dialog {
	title := client.Table()
	if title == "prefix" {
		title = client.Session.Options.Text(option.Prefix)
	}
	view, top := client.Viewport()
	items := keyItems(m, client, false, client.Table())
	return socket.Dialog{Hints: &socket.Hints{Title: script.Visible(title), Items: items, Bottom: top + view.Height}}
}

// runItemCommands is the act of a chooser whose IDs are commands.
func runItemCommands(c *engine.Call, _, commands, _ string) error {
	list, err := c.Engine.ParseStored(commands)
	if err != nil {
		return err
	}
	return c.RunNested(list)
}

// reachableTables returns the key tables that the user can reach from the target pane.
func reachableTables(c *engine.Call) []string {
	if p := c.To.Pane; p != nil && p.ModeTable() != "" {
		return []string{"prefix", "root", p.ModeTable()}
	}
	return []string{"prefix", "root"}
}

func keyChooser(c *engine.Call) *chooser {
	tables := reachableTables(c)
	if c.Has("T") {
		tables = []string{c.Value("T")}
	}
	return &chooser{
		List: socket.List{Title: "Keys", KeyColumn: true, Typing: true}, act: runItemCommands,
		items: func(c *engine.Call) []socket.Item { return keyItems(c.Model, c.Peer, true, tables...) },
	}
}
