package command

import (
	"errors"
	"fmt"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

var (
	appendFlag       = engine.Flag{Name: "a", Help: "Append to the value, or to the array."}
	expandFlag       = engine.Flag{Name: "F", Help: "Expand formats in the value."}
	globalFlag       = engine.Flag{Name: "g", Help: "The global one, which the others inherit."}
	onceFlag         = engine.Flag{Name: "o", Help: "Fail if it is set already."}
	ofPaneFlag       = engine.Flag{Name: "p", Help: "The pane's."}
	quietFlag        = engine.Flag{Name: "q", Help: "Say nothing of an unknown option."}
	ofServerFlag     = engine.Flag{Name: "s", Help: "The server's."}
	unsetFlag        = engine.Flag{Name: "u", Help: "Unset it, so that it is inherited or has its default."}
	valueFlag        = engine.Flag{Name: "v", Help: "Print only the value."}
	optionFormatFlag = engine.Flag{Name: "F", Arg: "format", Help: "The format of each line."}
	ofWindowFlag     = engine.Flag{Name: "w", Help: "The window's."}
)

func optionCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "set-option", Alias: "set", Summary: "Set an option. With no value, turn it on or off.", Example: "-g mouse off",
			Flags: []engine.Flag{
				appendFlag, expandFlag, globalFlag, onceFlag, ofPaneFlag, quietFlag, ofServerFlag, unsetFlag,
				{Name: "U", Help: "As -u, and unset it in the window's panes too."}, ofWindowFlag, engine.PaneFlag,
			},
			Args: engine.Arity{Min: 1, Max: 2, Usage: "option [value]"}, Target: engine.PaneTarget | engine.MayFail, Run: setOption,
		},
		{
			Name: "set-window-option", Alias: "setw", Summary: "The same as set-option -w.", Example: "-g mode-keys vi",
			Flags: []engine.Flag{appendFlag, expandFlag, globalFlag, onceFlag, quietFlag, unsetFlag, engine.WindowFlag},
			Args:  engine.Arity{Min: 1, Max: 2, Usage: "option [value]"}, Target: engine.WindowTarget | engine.MayFail, Run: setOption,
		},
		{
			Name: "show-options", Alias: "show", Summary: "Print options.", Example: "-gv prefix",
			Flags: []engine.Flag{
				{Name: "A", Help: "Include inherited ones, marked with *."}, globalFlag, {Name: "H", Help: "Include hooks."},
				ofPaneFlag, quietFlag, ofServerFlag, valueFlag, ofWindowFlag, optionFormatFlag, engine.PaneFlag,
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[option]"}, Target: engine.PaneTarget | engine.MayFail, Traits: engine.ReadOnly, Run: showOptions,
		},
		{
			Name: "show-window-options", Alias: "showw", Summary: "The same as show-options -w.", Example: "-g",
			Flags: []engine.Flag{globalFlag, valueFlag, optionFormatFlag, engine.WindowFlag},
			Args:  engine.Arity{Min: 0, Max: 1, Usage: "[option]"}, Target: engine.WindowTarget | engine.MayFail, Traits: engine.ReadOnly, Run: showOptions,
		},
	}
}

// optionHolder returns the set that an option is in, or for nil, that the flags name.
func optionHolder(c *engine.Call, d *option.Def) (mux.OptionHolder, error) {
	scope := option.Session
	switch {
	case d != nil && !d.IsUser():
		scope = d.Scope
		if scope == option.Pane && !c.Has("p") {
			scope = option.Window
		}
	case c.Has("s"):
		scope = option.Server
	case c.Has("p"):
		scope = option.Pane
	case c.Has("w") || strings.Contains(c.Name, "-window-"):
		scope = option.Window
	}
	holder, ok := c.Model.OptionHolder(scope, c.Has("g") && scope != option.Pane, c.To)
	switch {
	case ok:
		return holder, nil
	case c.Has("t"):
		return holder, fmt.Errorf("no such %s: %s", scope, c.Value("t"))
	}
	return holder, fmt.Errorf("no current %s", scope)
}

// namedOption resolves the option in the first argument. With -q, one that fails is nil.
func namedOption(c *engine.Call) (d *option.Def, index option.Subscript, holder mux.OptionHolder, err error) {
	d, index, err = engine.FindOption(c.Expand(c.Arg(0)))
	if err == nil {
		holder, err = optionHolder(c, d)
	}
	if err != nil && c.Has("q") {
		return nil, option.Whole, holder, nil
	}
	return d, index, holder, err
}

func setOption(c *engine.Call) error {
	d, index, holder, err := namedOption(c)
	if d == nil || err != nil {
		return err
	}
	if c.Name != "set-hook" {
		c.Hook = "set-option"
	}
	if index != option.Whole && !d.Array {
		return fmt.Errorf("not an array: %s", c.Arg(0))
	}
	old, set := holder.Set.Own(d)
	_, hasItem := old.At(index)
	alreadySet := set && (index == option.Whole || hasItem)
	if c.Has("o") && !c.Has("u", "U") && alreadySet {
		if c.Has("q") {
			return nil
		}
		return fmt.Errorf("already set: %s", c.Arg(0))
	}
	switch {
	case c.Has("u", "U") && index != option.Whole:
		if set {
			holder.Set.Put(d, old.Without(index))
		}
	case c.Has("u", "U"):
		holder.Set.Unset(d)
		if c.Has("U") && holder.Scope == option.Window && c.To.Window != nil {
			for _, p := range c.To.Window.Panes {
				p.Options.Unset(d)
				p.Touch()
			}
		}
	default:
		v, err := newOptionValue(c, d, index, holder)
		if err == nil {
			err = c.Model.Admit(max(len(v.Text), len(c.Arg(1))))
		}
		if err != nil {
			return err
		}
		holder.Set.Put(d, v)
		if d.NoEffect && d.Origin != option.Tmux {
			c.Warn(d.Name + " is stored, but has no effect in belay")
		} else if d.NoEffect {
			c.Model.Logf("%s is stored, but has no effect in belay", d.Name)
		}
	}
	c.Model.ApplyOption(d, holder)
	return nil
}

// newOptionValue returns what an option becomes by the second argument, -a and -F.
func newOptionValue(c *engine.Call, d *option.Def, index option.Subscript, holder mux.OptionHolder) (v option.Value, err error) {
	inForce, _ := holder.Set.Get(d)
	own, _ := holder.Set.Own(d)
	if len(c.Words) < 2 {
		if d.Array {
			return v, errors.New("empty value")
		}
		v.Text, err = d.Toggled(inForce.Text)
		return v, err
	}
	text := c.Arg(1)
	if c.Has("F") {
		text = c.Expand(text)
	}
	if !d.Array {
		switch {
		case c.Has("a") && d.Kind == option.Style && own.Text != "":
			text = own.Text + "," + text
		case c.Has("a") && (d.Kind == option.String || d.Kind == option.Commands):
			text = own.Text + text
		case d == option.DefaultShell.Def() && !mux.UsableShell(text):
			return v, fmt.Errorf("not a suitable shell: %s", text)
		case d.Kind == option.Flag && text == "":
			text, _ = d.Toggled(inForce.Text)
		}
		v.Text, err = cleanOptionValue(c, d, text)
		return v, err
	}
	items := d.Items(text)
	if index != option.Whole {
		before, _ := own.At(index)
		if c.Has("a") && d.Kind == option.String {
			text = before + text
		}
		items = []string{text}
	}
	if index != option.Whole || c.Has("a") {
		v = own
	}
	for _, item := range items {
		if item, err = cleanOptionValue(c, d, item); err != nil {
			return v, err
		}
		v = v.With(index, item)
	}
	return v, nil
}

// cleanOptionValue checks a value, and returns it as it is stored. A hook's is as List.String writes it.
func cleanOptionValue(c *engine.Call, d *option.Def, text string) (string, error) {
	if len(text) > format.MaxBytes {
		return "", fmt.Errorf("value is too long: the limit is %d MiB", format.MaxBytes>>20)
	}
	if d.Kind != option.Hook && d.Kind != option.Commands {
		return d.Normalize(text)
	}
	if len(c.Words) > 1 && c.Words[1].IsBlock && !c.Has("F") {
		return text, nil // commands in braces have been compiled already
	}
	list, err := c.Engine.Parse(text, c.Context)
	return list.String(), err
}

func showOptions(c *engine.Call) error {
	if len(c.Words) > 0 {
		d, index, holder, err := namedOption(c)
		if d == nil || err != nil {
			return err
		}
		if !showOption(c, d, index, holder) && d.IsUser() && !c.Has("q") {
			return fmt.Errorf("%w: %s", option.ErrInvalid, c.Expand(c.Arg(0)))
		}
		return nil
	}
	holder, err := optionHolder(c, nil)
	if err != nil {
		if c.Has("q") {
			return nil
		}
		return err
	}
	hooks := c.Name == "show-hooks"
	for _, d := range holder.Defs() {
		// A hook of belay's own is listed only once it is set, so that the list is tmux's.
		if v, _ := holder.Set.Get(d); d.Kind == option.Hook && d.Origin == option.BelayOnly && len(v.Items) == 0 {
			continue
		}
		if (d.Kind == option.Hook) == hooks || c.Has("H") {
			showOption(c, d, option.Whole, holder)
		}
	}
	return nil
}

// showOption prints an option, or one item of it, and reports whether it had a value to print.
func showOption(c *engine.Call, d *option.Def, index option.Subscript, holder mux.OptionHolder) bool {
	v, ok := holder.Set.Own(d)
	inherited := !ok && c.Has("A")
	if inherited {
		v, ok = holder.Set.Get(d)
	}
	if !ok {
		return false
	}
	entries := variable.EntriesOf(d, v)
	if d.Array && index != option.Whole {
		text, _ := v.At(index)
		entries = []variable.OptionEntry{{Def: d, Item: option.Item{Subscript: index, Text: text}}}
	}
	for _, entry := range entries {
		entry.Inherited = inherited
		entry.ValueOnly = c.Has("v")
		name := entry.After(d.Name)
		if inherited {
			name += "*"
		}
		switch {
		case c.Has("F"):
			c.Print(c.ExpandIn(entryScope(c, entry, holder), c.Value("F"), 0))
		case entry.Empty && entry.ValueOnly:
		case entry.Empty:
			c.Print(name)
		case entry.ValueOnly:
			c.Print(entry.Text)
		case d.IsText():
			c.Print(name + " " + script.Quote(entry.Text))
		default:
			c.Print(name + " " + entry.Text)
		}
	}
	return true
}

func entryScope(c *engine.Call, entry variable.OptionEntry, holder mux.OptionHolder) *variable.Scope {
	fired := holder.Set.Fired(entry.Def)
	scope := c.ScopeOf(c.To).With("hook_fire_count", format.Int(fired.Count)).With("hook_fire_time", format.When(fired.Last))
	scope.Option = &entry
	return scope
}
