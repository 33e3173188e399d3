package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/script"
)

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
		earlierFaults := len(faults)
		for _, command := range line {
			invocations, err := c.compileCommand(command)
			if err != nil {
				faults = append(faults, faultAt(command.Line, err))
			}
			compiled = append(compiled, invocations...)
		}
		if len(faults) == earlierFaults {
			list = append(list, compiled)
		}
	}
	return list, faults
}

// faultAt gives an error a line, unless it has its own, as one from inside braces does.
func faultAt(line int, err error) script.Error {
	var fault script.Error
	if errors.As(err, &fault) {
		return fault
	}
	return script.Error{Line: line, Message: err.Error()}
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

// compileCommand returns one invocation, or for an alias, as many as it stands for.
func (c Compiler) compileCommand(source script.Command) ([]Invocation, error) {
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
			// The words after an alias go to its last command. An alias cannot use another.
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

// looksLikeFlag reports whether a word would be read as flags. A lone dash is an argument.
func looksLikeFlag(word string) bool { return len(word) > 1 && word[0] == '-' }

// readFlags takes the flags from the start of words, as getopt(3) does, and returns the rest.
func (inv *Invocation) readFlags(words []script.Word) ([]script.Word, error) {
	for len(words) > 0 && looksLikeFlag(words[0].Text) {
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
			case f.Arg == "" || attached || rest != "":
			case f.Arg == countArg && len(words) > 0 && isNumber(words[0].Text):
				value = words[0].Text
				words = words[1:]
			case f.valueOptional() && (len(words) == 0 || strings.HasPrefix(words[0].Text, "-")):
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

// nextFlag reads one flag from what follows a dash. attached says that its value was in the same
// word, and rest is the letters that are still to be read.
func (inv *Invocation) nextFlag(text string) (f Flag, value string, attached bool, rest string, err error) {
	if text[0] == '-' {
		name, value, attached := strings.Cut(text[1:], "=")
		f, ok := inv.Flag(name)
		if !ok || len(name) < 2 || attached && f.Arg == "" {
			return f, "", false, "", inv.invalidLongFlag(name)
		}
		return f, value, attached, "", nil
	}
	f, ok := inv.Flag(text[:1])
	switch c := text[0]; {
	case c == '?':
		err = fmt.Errorf("usage: %s %s", inv.Name, inv.Usage())
	case !ok && isAlphanumeric(c):
		err = inv.misuse("unknown flag -%c", c)
	case !ok:
		err = inv.misuse("invalid flag -%s", script.Escape(text[:1], ""))
	case f.Arg == countArg && !isNumber(text[1:]):
	case f.Arg != "":
		return f, text[1:], len(text) > 1, "", nil
	}
	return f, "", false, text[1:], err
}

// invalidLongFlag returns the error for --name, with the nearest long flag that the command has.
func (inv *Invocation) invalidLongFlag(name string) error {
	var long []string
	for _, f := range inv.Flags {
		if len(f.Name) > 1 {
			long = append(long, Flag{Name: f.Name}.String())
		}
	}
	err := inv.misuse("invalid flag --")
	if inv.Traits&BelayOnly != 0 { // tmux does not name it
		err = inv.misuse("invalid flag --%s", script.Escape(name, ""))
	}
	return Suggest(err, "--"+name, long)
}

func isNumber(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

func isAlphanumeric(c byte) bool {
	return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9'
}
