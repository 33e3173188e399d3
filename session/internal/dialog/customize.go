package dialog

import (
	"cmp"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/socket"
)

func customizeCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "customize-mode", Summary: "Browse and change options and keys.", Example: "-f '#{m:*status*,#{option_name}}'",
			Flags:  []engine.Flag{killAfterFlag, noConfirmFlag, {Name: "N", Help: "Leave out the descriptions."}, wholeWindowFlag, itemFormatFlag, listing.FilterFlag, engine.PaneFlag},
			Target: engine.PaneTarget,
			Run:    func(c *engine.Call) error { return showChooser(c, customizeChooser()) },
		},
	}
}

func customizeChooser() *chooser {
	return &chooser{
		List: socket.List{Title: "Options and keys", Actions: []socket.Action{
			{Name: "set", Key: "Enter", Label: "set", Ask: "Value: ", Prefill: true},
			{Name: "set", Key: "s", Ask: "Value: ", Prefill: true},
			{Name: "set-global", Key: "S", Label: "set globally", Ask: "Global value: ", Prefill: true},
			{Name: "set-window", Key: "w", Ask: "Value for the window: ", Prefill: true},
			{Name: "unset", Key: "u", Label: "unset"}, {Name: "unset", Key: "U", Tagged: true},
			{Name: "reset", Key: "d", Label: "default"}, {Name: "reset", Key: "D", Tagged: true},
		}},
		items: customizeItems, act: actOnSetting,
	}
}

// customizeItems returns options and keys under headings. They have IDs of the form "option NAME" and "key KEY TABLE".
func customizeItems(c *engine.Call) (items []socket.Item) {
	at := c.Engine.DefaultTarget(c.Context, false)
	add := func(id, name, value, help string, scope *variable.Scope) {
		item := socket.Item{ID: id, Text: script.Visible(name), Detail: script.Visible(value), Value: cell.Printable(value), Depth: 1}
		if c.Has("F") {
			item.Detail = format.ANSI(c.ExpandIn(scope, c.Value("F"), format.ToDraw), cell.Style{})
		}
		if !c.Has("N") {
			item.Help = script.Visible(help)
		}
		if listing.Passes(c, scope, c.Value("f")) {
			items = append(items, item)
		}
	}
	for scope, title := range []string{"Server options", "Session options", "Window and pane options"} {
		items = append(items, socket.Item{ID: title, Text: title, Collapsed: !c.Has("f"), Disabled: true})
		for _, d := range option.All() {
			// The titles are in the order of the scopes, and a pane's options go under the window's.
			if min(d.Scope, option.Window) != option.Scope(scope) || d.Kind == option.Hook || d.NoEffect {
				continue
			}
			v, _ := at.Options(c.Model, d.Scope).Get(d)
			for _, entry := range variable.EntriesOf(d, v) {
				name := entry.After(d.Name)
				help := d.Help
				if d.Choices != "" {
					help += " One of: " + d.Choices + "."
				}
				vars := c.ScopeOf(at).With("option_name", variable.Text(name)).With("option_value", variable.Text(entry.Text))
				add("option "+name, name, entry.Text, help, vars)
			}
		}
	}
	for _, t := range c.Model.Tables() {
		items = append(items, socket.Item{ID: "table " + t.Name, Text: "Key table " + script.Visible(t.Name), Collapsed: true, Disabled: true})
		for _, b := range mux.BoundKeys(t) {
			key := b.Key.String()
			add("key "+key+" "+t.Name, key, b.Command, b.Note, c.ScopeOf(at).With("key", variable.Text(key)))
		}
	}
	return items
}

// actOnSetting sets, unsets or resets the option or the key that an ID of customizeItems names.
func actOnSetting(c *engine.Call, action, id, text string) error {
	kind, name, _ := strings.Cut(id, " ")
	if kind == "key" {
		key, table, _ := strings.Cut(name, " ")
		return actOnBinding(c, action, table, key, text)
	}
	d, _, err := option.Find(name)
	if kind != "option" || err != nil {
		return nil //nolint:nilerr // a heading has nothing to set
	}
	level := levelInForce(c, d)
	switch action {
	case "reset":
		return cmp.Or(c.RunWords("set-option", "-qU", name), c.RunWords("set-option", "-gu", name))
	case "unset":
		return c.RunWords("set-option", "-u", level, name)
	case "set-global":
		level = "-g"
	case "set-window":
		level = "-w"
	}
	return c.RunWords("set-option", level, "--", name, text)
}

func actOnBinding(c *engine.Call, action, table, key, text string) error {
	k, _ := keys.Parse(key)
	byDefault, hasDefault := mux.DefaultBindings(table)[k]
	switch {
	case action == "reset" && hasDefault:
		c.Model.EditTable(table)[k] = byDefault
		return nil
	case action == "reset" || action == "unset":
		return c.RunWords("unbind-key", "-T", table, "--", key)
	}
	return c.RunWords("bind-key", "-T", table, "--", key, text)
}

// levelInForce returns the flag of set-option that sets an option where its value now comes from.
// A session's needs no flag, so -q stands in.
func levelInForce(c *engine.Call, d *option.Def) string {
	level := "-g"
	for _, scope := range []option.Scope{min(d.Scope, option.Window), d.Scope} {
		if h, ok := c.Model.OptionHolder(scope, false, c.Engine.DefaultTarget(c.Context, false)); ok && h.At.Session != nil {
			if _, own := h.Set.Own(d); own {
				level = map[option.Scope]string{option.Session: "-q", option.Window: "-w", option.Pane: "-p"}[scope]
			}
		}
	}
	return level
}
