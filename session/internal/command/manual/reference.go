package manual

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/term/keys"
)

// Pages returns the generated files of the docs folder, by name.
func Pages() map[string]string {
	return map[string]string{
		"commands.md": commandsPage(), "options.md": optionsPage(), "formats.md": formatsPage(), "keys.md": keysPage(),
		"belay.1": manPage(),
	}
}

const generatedNotice = "Generated from belay's tables by: go test ./session/internal/command/manual -update"

const targetsLead = `A target is session:window.pane, and any part may be left out. A session is a name, its start, a glob or $id; ` +
	`= before a name asks for exactly that. A window is an index, a name, @id, + or - with a count, {start}, {end} or {last}. ` +
	`A pane is an index, %id, {last}, {top-left}, {up-of} and the like. Inside a pane, no target means that pane.`

func commandsPage() string {
	b := newPage("Commands", "Any unique start of a name works, and `\\;` on the command line divides commands. "+targetsLead)
	for _, own := range []bool{true, false} {
		startTable(b, map[bool]string{true: "belay's own", false: "As in tmux"}[own], "Command", "What it does", "Flags")
		for _, c := range command.All() {
			var flags []string
			for _, f := range c.Flags {
				flags = append(flags, codeSpan(f.String())+" "+escapeProse(flagHelp(f)))
			}
			name := codeSpan(strings.TrimSpace(c.Name + " " + c.Args.Usage))
			if c.Alias != "" {
				name += "<br>or " + codeSpan(c.Alias)
			}
			if (c.Traits&engine.BelayOnly != 0) == own {
				tableRow(b, name, escapeProse(c.Summary)+"<br>"+codeSpan(example(c)), strings.Join(flags, "<br>"))
			}
		}
	}
	return b.String()
}

func optionValues(d *option.Def) string {
	if d.Choices != "" {
		return strings.ReplaceAll(d.Choices, " ", ", ")
	} else if d.Array {
		return "array"
	}
	return d.Kind.String()
}

func optionHelp(d *option.Def) string {
	if d.NoEffect {
		return "Stored, but has no effect."
	}
	return d.Help
}

// shortDefault leaves a long default to show-options.
func shortDefault(d *option.Def) string {
	const longest = 40
	if len(d.Default) > longest || strings.Contains(d.Default, "\n") {
		return ""
	}
	return d.Default
}

type optionGroup struct {
	title string
	defs  []*option.Def
}

// optionGroups returns the options by name, in a group for each scope in the scopes' order, and then the hooks.
func optionGroups() []optionGroup {
	groups := []optionGroup{
		{title: "Server options"}, {title: "Session options"}, {title: "Window options"}, {title: "Pane options"}, {title: "Hooks"},
	}
	for _, d := range slices.SortedFunc(slices.Values(option.All()), func(a, b *option.Def) int { return strings.Compare(a.Name, b.Name) }) {
		i := int(d.Scope)
		if d.Kind == option.Hook {
			i = len(groups) - 1
		}
		groups[i].defs = append(groups[i].defs, d)
	}
	return groups
}

const optionsLead = "Set one with set-option; -g sets it for every session or window. A pane inherits its window's options. " +
	"A name that starts with @ is your own. show-options -g prints the defaults that are too long to list."

func optionsPage() string {
	b := newPage("Options", optionsLead)
	for _, g := range optionGroups() {
		startTable(b, g.title, "Name", "Values", "Default", "Meaning")
		for _, d := range g.defs {
			byDefault := strings.TrimPrefix(codeSpan(shortDefault(d)), "``") // an empty one leaves the cell empty
			tableRow(b, codeSpan(d.Name), optionValues(d), byDefault, escapeProse(optionHelp(d)))
		}
	}
	return b.String()
}

var formatSyntax = []struct{ form, meaning string }{
	{"#{name}", "A variable, an option or an environment variable. #S, #I, #W, #P, #D, #T, #F, #H and #h are short for the common ones."},
	{"## #, #}", "A #, a comma and a closing brace."},
	{"#{?test,yes,no}", "One or the other. Empty and 0 are false."},
	{"#{==:a,b}", "Compare; also !=, <, >, <=, >=, && and ||."},
	{"#{e|+:a,b}", "Arithmetic with + - * / and m; e|+|f|2 uses fractions, with two digits."},
	{"#{m:glob,text}", "Match; m/r takes a regular expression, and m/i ignores case."},
	{"#{C:text}", "The first line of the pane that has the text."},
	{"#{s/from/to/:name}", "Substitute by a regular expression."},
	{"#{=5:name} #{p5:name}", "Trim or pad to a width; a negative one works at the other end."},
	{"#{n:name} #{w:name}", "Its length, and its width."},
	{"#{b:name} #{d:name}", "A path's last part, and its folder."},
	{"#{q:name}", "Quote for a shell."},
	{"#{t:name}", "A time; t/p is short, and t/f/%H takes strftime's format."},
	{"#{l:text} #{a:98}", "Literal text, and the character with a code."},
	{"#{E:name} #{T:name}", "Expand the value as a format; T with strftime too. Nothing else expands a value."},
	{"#{S:format} #{W:format} #{P:format}", "Repeat for each session, window or pane. After a comma may come another format for the current one; for S, only if that has a style, or S has an order."},
	{"#{N:name} #{c:colour}", "Whether a window has the name, and a colour in hexadecimal."},
	{"#(command)", "The last line that a shell command printed. It runs in the background."},
	{"#[fg=red,bold]", "A style; also bg, fill, align, list, range, push-default and pop-default."},
}

func formatsPage() string {
	b := newPage("Formats", "Try one with `belay display -p '#{pane_pid}'`; `belay display -a` prints every variable.")
	startTable(b, "Syntax", "Form", "Meaning")
	for _, row := range formatSyntax {
		tableRow(b, codeSpan(row.form), escapeProse(row.meaning))
	}
	startTable(b, "Variables", "Name", "Meaning")
	for _, v := range variable.All() {
		tableRow(b, codeSpan(v.Name), escapeProse(v.Help))
	}
	return b.String()
}

// keyRow is a key, and what it does.
type keyRow struct{ key, action string }

// defaultKeyRows returns a default table's keys in order, each with its note or else its copy mode action.
// Without a note, the mouse and the keys that only open a prompt are left out.
func defaultKeyRows(table string) (rows []keyRow) {
	defaults := mux.DefaultBindings(table)
	for _, k := range slices.SortedFunc(maps.Keys(defaults), keys.Compare) {
		b := defaults[k]
		_, action, _ := strings.Cut(b.Command, "-X ")
		action, _, _ = strings.Cut(cmp.Or(action, strings.TrimPrefix(b.Command, "send-keys -FX ")), " ")
		if !k.IsMouse() && action != "command-prompt" || b.Note != "" {
			rows = append(rows, keyRow{key: k.String(), action: cmp.Or(b.Note, action)})
		}
	}
	return rows
}

func keysPage() string {
	b := newPage("Keys", keyNames+" `belay list-keys` prints the bindings in force, the mouse's too.")
	startTable(b, "After the prefix, C-b", "Key", "Action")
	for _, row := range defaultKeyRows("prefix") {
		tableRow(b, codeSpan(row.key), row.action)
	}
	startTable(b, "For a floating pane, after C-b g", "Key", "Action")
	for _, row := range defaultKeyRows("move") {
		tableRow(b, codeSpan(row.key), row.action)
	}
	startTable(b, "Copy mode", "Action", "mode-keys emacs", "mode-keys vi")
	emacs, vi := keysByAction("copy-mode"), keysByAction("copy-mode-vi")
	actions := slices.Concat(slices.Collect(maps.Keys(emacs)), slices.Collect(maps.Keys(vi)))
	slices.Sort(actions)
	for _, action := range slices.Compact(actions) {
		tableRow(b, action, emacs[action], vi[action])
	}
	return b.String()
}

// keysByAction returns, for each action of a default table, its keys as Markdown.
func keysByAction(table string) map[string]string {
	byAction := map[string]string{}
	for _, row := range defaultKeyRows(table) {
		byAction[row.action] = strings.TrimSpace(byAction[row.action] + " " + codeSpan(row.key))
	}
	return byAction
}
