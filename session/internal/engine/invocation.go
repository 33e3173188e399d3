package engine

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/script"
)

// List is parsed commands, by line. An error in one skips the rest of its line.
type List [][]Invocation

// Invocation is a command with its flags and arguments.
type Invocation struct {
	*Command
	Given []Given // the flags, in the order given
	Words []Arg   // the arguments after them
	Line  int     // in the text that it was parsed from
	// Separated says that -- ended the flags.
	Separated bool
}

// Given is a flag as it was given.
type Given struct{ Name, Value string }

// Arg is text, or commands in braces.
type Arg struct {
	Text    string
	Block   List
	IsBlock bool
}

func (a Arg) String() string {
	if a.IsBlock {
		return a.Block.String()
	}
	return a.Text
}

// Count returns how often a flag was given.
func (inv *Invocation) Count(name string) int { return len(inv.Values(name)) }

// Has reports whether any of the flags was given.
func (inv *Invocation) Has(names ...string) bool {
	return slices.ContainsFunc(inv.Given, func(g Given) bool { return slices.Contains(names, g.Name) })
}

// Values returns each value that a flag was given.
func (inv *Invocation) Values(name string) []string {
	var values []string
	for _, g := range inv.Given {
		if g.Name == name {
			values = append(values, g.Value)
		}
	}
	return values
}

// Value returns a flag's last value, or "".
func (inv *Invocation) Value(name string) string { return inv.ValueOr(name, "") }

// ValueOr returns a flag's last value, or a default if it was not given.
func (inv *Invocation) ValueOr(name, byDefault string) string {
	for _, g := range slices.Backward(inv.Given) {
		if g.Name == name {
			return g.Value
		}
	}
	return byDefault
}

// Arg returns an argument as text, or "" if there is none.
func (inv *Invocation) Arg(i int) string {
	if i >= len(inv.Words) {
		return ""
	}
	return inv.Words[i].String()
}

// Texts returns every argument as text.
func (inv *Invocation) Texts() []string {
	var texts []string
	for _, a := range inv.Words {
		texts = append(texts, a.String())
	}
	return texts
}

// countAsArgument returns the command with the 5 of resize-pane -L 5 as its argument, which is
// where hooks look for it. Only a positive count of the last flag can be written that way.
func (inv *Invocation) countAsArgument() Invocation {
	same := *inv
	if len(inv.Given) == 0 || len(inv.Words) > 0 {
		return same
	}
	others, last := inv.Given[:len(inv.Given)-1], inv.Given[len(inv.Given)-1]
	flag, _ := inv.Flag(last.Name)
	count, err := strconv.Atoi(last.Value)
	if flag.Arg != countArg || err != nil || count < 1 {
		return same
	}
	same.Given = append(slices.Clone(others), Given{Name: last.Name})
	same.Words = []Arg{{Text: last.Value}}
	return same
}

// String returns the command as tmux lists it. It parses to the same command.
func (inv Invocation) String() string {
	given := slices.Clone(inv.Given)
	// Letters come before long names.
	slices.SortStableFunc(given, func(a, b Given) int {
		return cmp.Or(min(len(a.Name), 2)-min(len(b.Name), 2), strings.Compare(a.Name, b.Name))
	})
	words := []string{inv.Name}
	letters := ""
	for _, g := range given {
		f, _ := inv.Flag(g.Name)
		switch typed := (Flag{Name: g.Name}).String(); {
		case f.Arg == "" && len(g.Name) == 1:
			letters += g.Name
		case f.Arg == "" || f.valueOptional() && g.Value == "":
			words = append(words, typed)
		default:
			words = append(words, typed, script.Quote(g.Value))
		}
	}
	if letters != "" {
		words = slices.Insert(words, 1, "-"+letters)
	}
	for i, a := range inv.Words {
		keepsSeparator := inv.Separated && inv.Traits&BelayOnly != 0
		if i == 0 && (looksLikeFlag(a.Text) || keepsSeparator) {
			words = append(words, "--")
		}
		if a.IsBlock {
			words = append(words, "{ "+a.Block.String()+" }")
		} else {
			words = append(words, script.Quote(a.Text))
		}
	}
	return strings.Join(words, " ")
}

func (l List) String() string { return l.Join(" ; ", " ;; ") }

// Join writes the list as text, with one separator between commands and another between lines.
func (l List) Join(command, line string) string {
	lines := make([]string, len(l))
	for i, invocations := range l {
		texts := make([]string, len(invocations))
		for j, inv := range invocations {
			texts[j] = inv.String()
		}
		lines[i] = strings.Join(texts, command)
	}
	return strings.Join(lines, line)
}

// Any reports whether a command of the list passes a test.
func (l List) Any(test func(*Command) bool) bool {
	return slices.ContainsFunc(slices.Concat(l...), func(inv Invocation) bool { return test(inv.Command) })
}

// mapText returns the list with every value and argument passed through change.
// What change returns stays one word, whatever it holds.
func (l List) mapText(change func(string) string) List {
	out := make(List, len(l))
	for i, line := range l {
		for _, inv := range line {
			inv.Given = slices.Clone(inv.Given)
			inv.Words = slices.Clone(inv.Words)
			for j := range inv.Given {
				inv.Given[j].Value = change(inv.Given[j].Value)
			}
			for j, a := range inv.Words {
				inv.Words[j].Text = change(a.Text)
				inv.Words[j].Block = a.Block.mapText(change)
			}
			out[i] = append(out[i], inv)
		}
	}
	return out
}
