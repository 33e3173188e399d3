// Package engine parses, queues and runs commands and hooks on the model. It knows no command
// by name: it is given a Table, whose rows also make the help, completion and the reference.
package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/model/mux"
)

// Command is a row of the table.
type Command struct {
	Name, Alias string
	Summary     string
	Example     string // the words after the name
	Flags       []Flag
	Args        Arity
	Target      Lookup // what -t names
	Source      Lookup // what -s names
	Client      ClientLookup
	Traits      Trait
	Run         func(*Call) error
}

// Flag is a flag of a command. A name of several letters is written after two dashes.
type Flag struct {
	Name string
	Arg  string // what its value is called; empty if it takes none. In brackets, it is optional
	Help string // empty if the flag is accepted, for tmux's sake, and has no effect
}

// Arity is the arguments that a command takes after its flags.
type Arity struct {
	Min, Max int // Max is -1 for any number
	Usage    string
}

// Lookup says how a target is resolved.
type Lookup uint8

// A kind of target, optionally with the rules after it.
const (
	PaneTarget Lookup = 1 + iota
	WindowTarget
	SessionTarget
	IndexTarget
	kindMask Lookup = 7

	MayFail  Lookup = 1 << 3 // the command runs with as much as was found
	OrMarked Lookup = 1 << 4 // with no flag, it is the marked pane if there is one
)

// kind relies on the kinds above being in the order of mux.Kind.
func (l Lookup) kind() mux.Kind { return mux.Kind(l&kindMask - 1) }

// ClientLookup says which flag names the client that a command acts on.
type ClientLookup struct {
	Flag    string // empty if the command needs no client
	MayFail bool   // it runs even if none is found
}

// Trait is a set of facts about a command.
type Trait uint16

// The traits.
const (
	StartsServer Trait = 1 << iota // a server is started for it, if none is running
	ReadOnly                       // a read-only client may run it
	BelayOnly                      // tmux 3.3a does not have it
	Newer                          // only later releases of tmux have it
	// OwnStatus marks a command that exits with a job's status, so that its own failures exit 125.
	OwnStatus
	Local // the client runs it, without a server
	// WarnsOfTroubles marks those after which a script is told that saving fails.
	WarnsOfTroubles
	// TakesLine marks one whose argument is a shell's command line, which may well end in \;.
	TakesLine
	// TakesRest marks one that has all the words after it on a command line, a ; too.
	TakesRest
)

// Exit statuses of commands with OwnStatus, as timeout(1) has them.
const (
	StatusTimeout = 124
	StatusFailure = 125
)

// Flag returns one of the command's flags.
func (c *Command) Flag(name string) (Flag, bool) {
	if i := slices.IndexFunc(c.Flags, func(f Flag) bool { return f.Name == name }); i >= 0 {
		return c.Flags[i], true
	}
	return Flag{}, false
}

// String returns the flag as it is typed.
func (f Flag) String() string {
	if len(f.Name) > 1 {
		return strings.TrimSpace("--" + f.Name + " " + f.Arg)
	}
	return strings.TrimSpace("-" + f.Name + " " + f.Arg)
}

// countArg is the Arg of a CountFlag.
const countArg = "[count]"

// CountFlag returns a flag that takes a number if one follows, and otherwise may be grouped with other flags.
func CountFlag(name, help string) Flag { return Flag{Name: name, Arg: countArg, Help: help} }

// valueOptional reports whether the flag may be given without its value.
func (f Flag) valueOptional() bool { return strings.HasPrefix(f.Arg, "[") }

// Usage returns the command's flags and arguments on one line.
func (c *Command) Usage() string {
	var letters string
	var parts []string
	for _, f := range c.Flags {
		if len(f.Name) == 1 && f.Arg == "" {
			letters += f.Name
		} else {
			parts = append(parts, "["+f.String()+"]")
		}
	}
	if letters != "" {
		parts = slices.Insert(parts, 0, "[-"+letters+"]")
	}
	return strings.TrimSpace(strings.Join(append(parts, c.Args.Usage), " "))
}

// Table is every command, by name.
type Table []*Command

// Find returns the command that a name, an alias or a unique prefix stands for. tmux 3.3a's
// commands win a prefix over belay's own, and those over later ones.
func (t Table) Find(name string) (*Command, error) {
	var found Table
	for _, c := range t {
		if name == c.Name || name == c.Alias && name != "" {
			return c, nil
		}
		if strings.HasPrefix(c.Name, name) {
			found = append(found, c)
		}
	}
	for _, later := range []Trait{BelayOnly | Newer, Newer} {
		isOlder := func(c *Command) bool { return c.Traits&later == 0 }
		if slices.ContainsFunc(found, isOlder) {
			found = slices.DeleteFunc(found, func(c *Command) bool { return !isOlder(c) })
		}
	}
	switch len(found) {
	case 0:
		return nil, t.unknown(name)
	case 1:
		return found[0], nil
	}
	return nil, fmt.Errorf("ambiguous command: %s, could be: %s", name, strings.Join(found.Names(false), ", "))
}

// Names returns the commands' names, and if asked, their aliases after them.
func (t Table) Names(aliases bool) []string {
	var names, short []string
	for _, c := range t {
		names = append(names, c.Name)
		if aliases && c.Alias != "" {
			short = append(short, c.Alias)
		}
	}
	return append(names, short...)
}

// takesLine reports whether the command with exactly this name has TakesLine.
func (t Table) takesLine(name string) bool {
	return slices.ContainsFunc(t, func(c *Command) bool { return c.Name == name && c.Traits&TakesLine != 0 })
}

// TakesRest reports whether a command line that starts with this word is all one command.
func (t Table) TakesRest(name string) bool {
	return slices.ContainsFunc(t, func(c *Command) bool { return c.Traits&TakesRest != 0 && (c.Name == name || c.Alias == name) })
}
