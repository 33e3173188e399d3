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
	return map[string]string{"commands.md": commandsPage(), "options.md": optionsPage(), "formats.md": formatsPage(), "keys.md": keysPage(), "belay.1": manPage()}
}

const generated = "Generated from belay's tables by: go test ./session/internal/command/manual -update"

const targets = `A target is session:window.pane, and any part may be left out. A session is a name, its start, a glob or $id; ` +
	`= before a name asks for exactly that. A window is an index, a name, @id, + or - with a count, {start}, {end} or {last}. ` +
	`A pane is an index, %id, {last}, {top-left}, {up-of} and the like. Inside a pane, no target means that pane.`

func commandsPage() string {
	b := page("Commands", "Any unique start of a name works, and `\\;` on the command line divides commands. "+targets)
	for _, own := range []bool{true, false} {
		table(b, map[bool]string{true: "belay's own", false: "As in tmux"}[own], "Command", "What it does", "Flags")
		for _, c := range command.All() {
			var flags []string
			for _, f := range c.Flags {
				flags = append(flags, code(f.String())+" "+prose(flagHelp(f)))
			}
			name := code(strings.TrimSpace(c.Name + " " + c.Args.Usage))
			if c.Alias != "" {
				name += "<br>or " + code(c.Alias)
			}
			if (c.Traits&engine.Own != 0) == own {
				tableRow(b, name, prose(c.Summary)+"<br>"+code(example(c)), strings.Join(flags, "<br>"))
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
	if len(d.Default) > 40 || strings.Contains(d.Default, "\n") {
		return ""
	}
	return d.Default
}

type optionGroup struct {
	title string
	defs  []*option.Def
}

func optionGroups() []optionGroup {
	groups := []optionGroup{{title: "Server options"}, {title: "Session options"}, {title: "Window options"}, {title: "Pane options"}, {title: "Hooks"}}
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
	b := page("Options", optionsLead)
	for _, g := range optionGroups() {
		table(b, g.title, "Name", "Values", "Default", "Meaning")
		for _, d := range g.defs {
			tableRow(b, code(d.Name), optionValues(d), strings.TrimPrefix(code(shortDefault(d)), "``"), prose(optionHelp(d)))
		}
	}
	return b.String()
}

var formatSyntax = [][2]string{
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
	{"#{S:format} #{W:format} #{P:format}", "Repeat for each session, window or pane."},
	{"#{N:name} #{c:colour}", "Whether a window has the name, and a colour in hexadecimal."},
	{"#(command)", "The last line that a shell command printed. It runs in the background."},
	{"#[fg=red,bold]", "A style; also bg, fill, align, list, range, push-default and pop-default."},
}

func formatsPage() string {
	b := page("Formats", "Try one with `belay display -p '#{pane_pid}'`; `belay display -a` prints every variable.")
	table(b, "Syntax", "Form", "Meaning")
	for _, row := range formatSyntax {
		tableRow(b, code(row[0]), prose(row[1]))
	}
	table(b, "Variables", "Name", "Meaning")
	for _, v := range variable.All() {
		tableRow(b, code(v.Name), prose(v.Help))
	}
	return b.String()
}

// bindings returns a default table's keys by what they do.
func bindings(table string) (rows [][2]string) {
	defaults := mux.DefaultBindings(table)
	for _, k := range slices.SortedFunc(maps.Keys(defaults), keys.Compare) {
		b := defaults[k]
		_, action, _ := strings.Cut(b.Command, "-X ")
		action, _, _ = strings.Cut(cmp.Or(action, strings.TrimPrefix(b.Command, "send-keys -FX ")), " ")
		if !k.IsMouse() && action != "command-prompt" || b.Note != "" {
			rows = append(rows, [2]string{k.String(), cmp.Or(b.Note, action)})
		}
	}
	return rows
}

func keysPage() string {
	b := page("Keys", keyNames+" `belay list-keys` prints the bindings in force, the mouse's too.")
	table(b, "After the prefix, C-b", "Key", "Action")
	for _, row := range bindings("prefix") {
		tableRow(b, code(row[0]), row[1])
	}
	table(b, "Copy mode", "Action", "mode-keys emacs", "mode-keys vi")
	byAction := map[string][2]string{}
	for i, name := range []string{"copy-mode", "copy-mode-vi"} {
		for _, row := range bindings(name) {
			both := byAction[row[1]]
			both[i] = strings.TrimSpace(both[i] + " " + code(row[0]))
			byAction[row[1]] = both
		}
	}
	for _, action := range slices.Sorted(maps.Keys(byAction)) {
		tableRow(b, action, byAction[action][0], byAction[action][1])
	}
	return b.String()
}
