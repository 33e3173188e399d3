package command

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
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
)

var (
	rootFlag  = engine.Flag{Name: "n", Help: "In the root table, so without the prefix."}
	tableFlag = engine.Flag{Name: "T", Arg: "key-table", Help: "The table, instead of prefix."}
)

func bindingCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "bind-key", Alias: "bind", Summary: "Have a key run commands.", Example: "-N 'Split sideways' '|' split-window -h",
			Flags: []engine.Flag{rootFlag, {Name: "r", Help: "Let it repeat without the prefix."}, tableFlag, {Name: "N", Arg: "note", Help: "What help shows for it."}},
			Args:  engine.Arity{Min: 1, Max: -1, Usage: "key [command [arguments]]"}, Run: bindKey,
		},
		{
			Name: "unbind-key", Alias: "unbind", Summary: "Remove a key's binding.", Example: "C-z",
			Flags: []engine.Flag{{Name: "a", Help: "Remove all of the table's."}, rootFlag, {Name: "q", Help: "Do not fail."}, tableFlag},
			Args:  engine.Arity{Min: 0, Max: 1, Usage: "key"},
			Run: func(c *engine.Call) error {
				if err := unbindKey(c); err != nil && !c.Has("q") {
					return err
				}
				return nil
			},
		},
		{
			Name: "list-keys", Alias: "lsk", Summary: "List the key bindings.", Example: "-N",
			Flags: []engine.Flag{
				{Name: "1", Help: "Only the first; a client shows it as a message."},
				{Name: "a", Help: "With -N, show the command of a key that has no note."},
				{Name: "N", Help: "Show notes, for the prefix and root tables."},
				listing.ReverseFlag,
				{Name: "F", Arg: "format", Help: "The format of each line."},
				{Name: "O", Arg: "order", Help: "Sort by key, modifier or name."},
				{Name: "P", Arg: "prefix-string", Help: "With -N, what stands before each key."},
				{Name: "T", Arg: "key-table", Help: "Only this table."},
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[key]"}, Traits: engine.StartsServer | engine.ReadOnly, Run: listKeys,
		},
	}
}

// keyTableName returns the table that -T or -n names.
func keyTableName(c *engine.Call) string {
	if c.Has("n") {
		return c.ValueOr("T", "root")
	}
	return c.ValueOr("T", "prefix")
}

// parsedWords returns arguments as the parser gave them.
func parsedWords(c *engine.Call, args []engine.Arg) []script.Word {
	words := make([]script.Word, len(args))
	for i, a := range args {
		words[i].Text = a.Text
		words[i].IsBlock = a.IsBlock
		if a.IsBlock {
			words[i].Block, _ = script.Parse(a.Block.String(), c.Engine.ParseEnv(c.ScopeOf(c.To), true))
		}
	}
	return words
}

func bindKey(c *engine.Call) error {
	k, err := engine.ParseKey(c.Arg(0))
	if err != nil {
		return err
	}
	var list engine.List
	b, bound := c.Model.Table(keyTableName(c)).Bindings[k]
	switch len(c.Words) {
	case 1: // with no commands, only the note and -r of an existing binding change
		if bound {
			b.Note = c.ValueOr("N", b.Note)
			b.Repeat = b.Repeat || c.Has("r")
			c.Model.EditTable(keyTableName(c))[k] = b
		}
		return nil
	case 2:
		list, err = c.CommandsIn(c.Words[1])
	default:
		list, err = c.Engine.Compiler().Words(parsedWords(c, c.Words[1:]))
	}
	if err != nil {
		return err
	}
	b = mux.Binding{Command: list.String(), Note: c.Value("N"), Repeat: c.Has("r")}
	if err := c.Model.Admit(len(b.Command) + len(b.Note)); err != nil {
		return err
	}
	c.Model.EditTable(keyTableName(c))[k] = b
	return nil
}

// existingKeyTable returns a table that has bindings. root and prefix exist even when empty.
func existingKeyTable(c *engine.Call, name string) (*mux.KeyTable, error) {
	if t := c.Model.Table(name); len(t.Bindings) > 0 || name == "root" || name == "prefix" {
		return t, nil
	}
	return nil, fmt.Errorf("table %s doesn't exist", name)
}

func unbindKey(c *engine.Call) error {
	switch {
	case c.Has("a") && len(c.Words) > 0:
		return errors.New("key given with -a")
	case !c.Has("a") && len(c.Words) == 0:
		return errors.New("missing key")
	}
	k, err := engine.ParseKey(c.Arg(0))
	if err != nil && !c.Has("a") {
		return err
	}
	if _, err := existingKeyTable(c, keyTableName(c)); err != nil {
		return err
	}
	if c.Has("a") {
		clear(c.Model.EditTable(keyTableName(c)))
		return nil
	}
	if !c.Model.Table(keyTableName(c)).IsUsers(k) { // either name may stand for both
		delete(c.Model.EditTable(keyTableName(c)), k.Twin())
	}
	delete(c.Model.EditTable(keyTableName(c)), k)
	return nil
}

// listedCommands returns a binding's commands as they would follow bind-key in a file.
func listedCommands(e *engine.Engine, b mux.Binding) string {
	list, err := e.ParseStored(b.Command)
	if err != nil {
		return b.Command
	}
	return list.Join(` \; `, ` \; `)
}

func padded(text string, width int) string {
	return text + strings.Repeat(" ", max(width-cell.Width(text), 0))
}

// keysToList returns the bindings that list-keys' flags and argument choose, in their order.
func keysToList(c *engine.Call) ([]mux.BoundKey, error) {
	only, err := engine.ParseKey(c.Arg(0))
	if err != nil && len(c.Words) > 0 {
		return nil, fmt.Errorf("invalid key: %s", c.Arg(0))
	}
	tables := c.Model.Tables()
	if c.Has("T") {
		t, err := existingKeyTable(c, c.Value("T"))
		if err != nil {
			return nil, err
		}
		tables = []*mux.KeyTable{t}
	} else if c.Has("N") {
		tables = []*mux.KeyTable{c.Model.Table("root"), c.Model.Table("prefix")}
	}
	all := slices.DeleteFunc(mux.BoundKeys(tables...), func(b mux.BoundKey) bool {
		otherKey := len(c.Words) > 0 && b.Key != c.Model.Table(b.Table).Serving(only)
		nothingToShow := b.Note == "" && !c.Has("a")
		return otherKey || c.Has("N") && (b.Key.IsMouse() || nothingToShow)
	})
	switch order := c.Value("O"); {
	case len(all) == 0 && len(c.Words) > 0:
		return nil, fmt.Errorf("unknown key: %s", c.Arg(0))
	case order == "key" || order == "index":
		slices.SortStableFunc(all, func(a, b mux.BoundKey) int { return keys.CompareCodes(a.Key, b.Key) })
	case order == "modifier":
		slices.SortStableFunc(all, func(a, b mux.BoundKey) int { return keys.Compare(b.Key, a.Key) })
	case order != "" && order != "name":
		return nil, errors.New("invalid sort order")
	}
	if reversed(c) {
		slices.Reverse(all)
	}
	if c.Has("1") {
		all = all[:min(len(all), 1)]
	}
	return all, nil
}

func listKeys(c *engine.Call) error {
	all, err := keysToList(c)
	if err != nil {
		return err
	}
	prefix := ""
	keyWidth := 0
	tableWidth := 0
	repeatGap := "" // as wide as "-r", if any line has that
	if k := c.Model.Global.Session.Key(option.Prefix); k.Code != 0 {
		prefix = k.String()
	}
	prefix = c.ValueOr("P", prefix)
	afterPrefix := " "
	if c.Has("P") && !c.Model.Global.Server.On(option.TmuxCompat) {
		afterPrefix = ""
	}
	name := func(b mux.BoundKey) string {
		if c.Has("N") {
			return b.Key.String()
		}
		return script.Quote(b.Key.String())
	}
	for _, b := range all {
		keyWidth = max(keyWidth, cell.Width(name(b)))
		tableWidth = max(tableWidth, cell.Width(b.Table))
		if b.Repeat {
			repeatGap = "  "
		}
	}
	var lines []string
	for _, b := range all {
		before := repeatGap
		switch {
		case c.Has("F"):
			s := c.ScopeOf(c.To).With("key_table", variable.Text(b.Table)).With("key_string", variable.Text(b.Key.String())).
				With("key_note", variable.Text(b.Note)).With("key_command", variable.Text(listedCommands(c.Engine, b.Binding))).
				With("key_repeat", format.Flag(b.Repeat)).With("key_prefix", variable.Text(prefix)).
				With("key_has_repeat", format.Flag(repeatGap != "")).With("key_string_width", format.Int(keyWidth)).With("key_table_width", format.Int(tableWidth))
			lines = append(lines, c.ExpandIn(s, c.Value("F"), 0))
		case c.Has("N"):
			before = prefix
			if b.Table == "root" {
				before = padded("", cell.Width(prefix))
			}
			lines = append(lines, before+afterPrefix+padded(name(b), keyWidth+1)+cmp.Or(b.Note, listedCommands(c.Engine, b.Binding)))
		default:
			if b.Repeat {
				before = "-r"
			}
			columns := padded(b.Table, tableWidth+1) + padded(name(b), keyWidth+1)
			lines = append(lines, "bind-key "+before+" -T "+columns+listedCommands(c.Engine, b.Binding))
		}
	}
	if c.Has("1") && c.Peer != nil && !c.Scripted() && len(lines) > 0 {
		c.Peer.Say(lines[0])
	} else if len(lines) > 0 {
		c.Print(strings.Join(lines, "\n"))
	}
	return nil
}
