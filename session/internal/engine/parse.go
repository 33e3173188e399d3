package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/script"
)

// List is parsed commands, by line. An error in one skips the rest of its line.
type List [][]Invocation

// Invocation is a command with its flags and arguments.
type Invocation struct {
	*Command
	Given []Given
	Words []Arg
	Line  int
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

// String returns the command as tmux lists it. It parses to the same command.
func (inv Invocation) String() string {
	given := slices.Clone(inv.Given)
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
		case f.Arg == "" || f.Arg[0] == '[' && g.Value == "":
			words = append(words, typed)
		default:
			words = append(words, typed, script.Quote(g.Value))
		}
	}
	if letters != "" {
		words = slices.Insert(words, 1, "-"+letters)
	}
	for i, a := range inv.Words {
		if i == 0 && (len(a.Text) > 1 && a.Text[0] == '-' || inv.Separated && inv.Traits&Own != 0) {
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
				inv.Words[j].Text, inv.Words[j].Block = change(a.Text), a.Block.mapText(change)
			}
			out[i] = append(out[i], inv)
		}
	}
	return out
}

// Compiler turns words into commands.
type Compiler struct {
	Table Table
	// Alias returns the commands that a name stands for, if any. It may be nil.
	Alias func(name string) (script.Script, bool)
}

// Compile returns the lines that are sound, and what is wrong with the others.
func (c Compiler) Compile(source script.Script) (List, []script.Error) {
	var list List
	var faults []script.Error
	for _, line := range source {
		var compiled []Invocation
		sound := len(faults)
		for _, command := range line {
			invocations, err := c.command(command)
			if fault := (script.Error{Line: command.Line}); err != nil && !errors.As(err, &fault) {
				faults = append(faults, script.Error{Line: command.Line, Message: err.Error()})
			} else if err != nil {
				faults = append(faults, fault)
			}
			compiled = append(compiled, invocations...)
		}
		if len(faults) == sound {
			list = append(list, compiled)
		}
	}
	return list, faults
}

// FirstFault refuses a whole list for any fault of Compile's.
func FirstFault(list List, faults []script.Error) (List, error) {
	if len(faults) > 0 {
		return nil, faults[0]
	}
	return list, nil
}

// Words compiles a command line that is already in words, as the shell gives it.
func (c Compiler) Words(words []script.Word) (List, error) {
	return FirstFault(c.Compile(script.Script{script.Split(words)}))
}

func (c Compiler) command(source script.Command) ([]Invocation, error) {
	if source.Words[0].IsBlock {
		return nil, errors.New("syntax error")
	}
	name := source.Words[0].Text
	words := source.Words[1:]
	if c.Alias != nil {
		if expansion, ok := c.Alias(name); ok && len(expansion) > 0 {
			line := slices.Concat(expansion...)
			for i := range line {
				line[i].Line = source.Line
			}
			line[len(line)-1].Words = append(line[len(line)-1].Words, words...)
			list, err := FirstFault(Compiler{Table: c.Table}.Compile(script.Script{line}))
			return slices.Concat(list...), err
		}
	}
	command, err := c.Table.Find(name)
	if err != nil {
		return nil, err
	}
	inv := Invocation{Command: command, Line: source.Line}
	if words, err = inv.readFlags(words); err != nil {
		return nil, err
	}
	for _, w := range words {
		block, err := FirstFault(c.Compile(w.Block))
		if err != nil {
			return nil, err
		}
		inv.Words = append(inv.Words, Arg{Text: w.Text, Block: block, IsBlock: w.IsBlock})
	}
	switch arity := command.Args; {
	case len(words) < arity.Min:
		err = inv.misuse("too few arguments (need at least %d)", arity.Min)
	case len(words) > arity.Max && arity.Max >= 0:
		err = inv.misuse("too many arguments (need at most %d)", arity.Max)
		if _, targeted := inv.Flag("t"); targeted && len(words) == 1 && !inv.Has("t") && !words[0].IsBlock {
			err = fmt.Errorf("%w\ndid you mean -t %s?", err, script.Quote(words[0].Text))
		}
	}
	return []Invocation{inv}, err
}

func (inv *Invocation) misuse(format string, args ...any) error {
	return fmt.Errorf("command %s: %s", inv.Name, fmt.Sprintf(format, args...))
}

// readFlags takes the flags from the start of words, as getopt(3) does, and returns the rest.
func (inv *Invocation) readFlags(words []script.Word) ([]script.Word, error) {
	for len(words) > 0 && len(words[0].Text) > 1 && words[0].Text[0] == '-' {
		text := words[0].Text[1:]
		words = words[1:]
		if text == "-" {
			inv.Separated = true
			break
		}
		for text != "" {
			f, value, attached, rest, err := inv.nextFlag(text)
			switch {
			case err != nil:
				return nil, err
			case f.Arg == "" || attached:
			case f.Arg[0] == '[' && (len(words) == 0 || strings.HasPrefix(words[0].Text, "-")):
			case len(words) == 0:
				return nil, inv.misuse("%s expects an argument", Flag{Name: f.Name})
			case words[0].IsBlock:
				return nil, inv.misuse("%s argument must be a string", Flag{Name: f.Name})
			default:
				value = words[0].Text
				words = words[1:]
			}
			inv.Given = append(inv.Given, Given{Name: f.Name, Value: value})
			text = rest
		}
	}
	return words, nil
}

// nextFlag reads one flag from what follows a dash.
func (inv *Invocation) nextFlag(text string) (f Flag, value string, attached bool, rest string, err error) {
	if text[0] == '-' {
		name, value, attached := strings.Cut(text[1:], "=")
		f, ok := inv.Flag(name)
		if !ok || len(name) < 2 || attached && f.Arg == "" {
			var long []string
			for _, f := range inv.Flags {
				long = append(long, Flag{Name: f.Name}.String())
			}
			err = inv.misuse("invalid flag --")
			if inv.Traits&Own != 0 { // tmux does not name it
				err = inv.misuse("invalid flag --%s", script.Escape(name, ""))
			}
			return f, "", false, "", Suggest(err, "--"+name, slices.DeleteFunc(long, func(s string) bool { return len(s) < 3 }))
		}
		return f, value, attached, "", nil
	}
	f, ok := inv.Flag(text[:1])
	switch c := text[0]; {
	case c == '?':
		err = fmt.Errorf("usage: %s %s", inv.Name, inv.Usage())
	case !ok && (c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9'):
		err = inv.misuse("unknown flag -%c", c)
	case !ok:
		err = inv.misuse("invalid flag -%s", script.Escape(text[:1], ""))
	case f.Arg != "":
		return f, text[1:], len(text) > 1, "", nil
	}
	return f, "", false, text[1:], err
}
