// Package option is the table of options and hooks, and the sets of values that
// sessions, windows and panes inherit from each other.
package option

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/keys"
)

// Scope is what an option belongs to. A Pane option can be set on a window too.
type Scope uint8

// The scopes.
const (
	Server Scope = iota
	Session
	Window
	Pane
)

func (s Scope) String() string { return [...]string{"server", "session", "window", "pane"}[s] }

// Kind is the type of an option's value.
type Kind uint8

// The kinds.
const (
	String Kind = iota
	Number
	Flag
	Choice
	Key
	Colour
	Style
	Hook
)

func (k Kind) String() string {
	return [...]string{"text", "number", "on or off", "choice", "key", "colour", "style", "commands"}[k]
}

// Origin says who has an option.
type Origin uint8

// The origins.
const (
	Tmux  Origin = iota // tmux 3.3a
	Newer               // later versions of tmux
	Own                 // belay
)

// Def describes an option.
type Def struct {
	Name      string
	Scope     Scope
	Kind      Kind
	Array     bool
	Separator string // divides a value into an array's items; by default a space or a comma
	Min, Max  int    // of a Number; a Max of zero is 2³¹-1
	Choices   string // divided by spaces
	Default   string // an array's items are lines
	Origin    Origin
	NoEffect  bool // it is stored, for configs' sake, and changes nothing
	Help      string
}

// Def returns the option's description.
func (id ID) Def() *Def { return &table[id] }

func (id ID) String() string { return table[id].Name }

var index struct {
	once   sync.Once
	all    []*Def
	byName map[string]*Def
}

func buildIndex() {
	for i := range table {
		index.all = append(index.all, &table[i])
	}
	hooks := func(scope Scope, prefix, names string) {
		for name := range strings.FieldsSeq(names) {
			index.all = append(index.all, &Def{Name: prefix + name, Scope: scope, Kind: Hook, Array: true})
		}
	}
	hooks(Session, "after-", afterHooks)
	hooks(Session, "", sessionHooks)
	hooks(Pane, "", paneHooks)
	hooks(Window, "", windowHooks)
	index.byName = make(map[string]*Def, len(index.all))
	for _, d := range index.all {
		index.byName[d.Name] = d
	}
}

// All returns every option and hook.
func All() []*Def {
	index.once.Do(buildIndex)
	return index.all
}

// Names returns the names of All.
func Names() []string {
	var names []string
	for _, d := range All() {
		names = append(names, d.Name)
	}
	return names
}

// Exact returns the option with that very name, or nil. Any name that starts with @
// is a user's option.
func Exact(name string) *Def {
	if strings.HasPrefix(name, "@") {
		return &Def{Name: name, Scope: Session}
	}
	index.once.Do(buildIndex)
	return index.byName[name]
}

// IsUser reports whether the option is one that a user made up.
func (d *Def) IsUser() bool { return d.Name[0] == '@' }

// Why Find may fail.
var (
	ErrInvalid   = errors.New("invalid option")
	ErrAmbiguous = errors.New("ambiguous option")
)

// SplitIndex splits "name[3]". Without brackets, the index is -1.
func SplitIndex(s string) (name string, at int, ok bool) {
	name, rest, indexed := strings.Cut(s, "[")
	if !indexed {
		return name, -1, name != ""
	}
	digits, closed := strings.CutSuffix(rest, "]")
	n, err := strconv.ParseUint(digits, 10, 31)
	return name, int(n), closed && err == nil
}

// Find returns the option that a name or a unique prefix stands for, and the index
// in brackets after it. The options of tmux 3.3a win a prefix over later ones.
func Find(s string) (*Def, int, error) {
	name, at, ok := SplitIndex(s)
	if d := Exact(name); ok && d != nil {
		return d, at, nil
	}
	if ok && strings.Contains(name, "color") {
		name = strings.Replace(name, "color", "colour", 1)
	}
	found := slices.DeleteFunc(slices.Clone(All()), func(d *Def) bool { return !strings.HasPrefix(d.Name, name) })
	if slices.ContainsFunc(found, func(d *Def) bool { return d.Origin == Tmux }) {
		found = slices.DeleteFunc(found, func(d *Def) bool { return d.Origin != Tmux })
	}
	switch {
	case !ok || len(found) > 1:
		return nil, 0, fmt.Errorf("%w: %s", ErrAmbiguous, s)
	case len(found) == 0:
		return nil, 0, fmt.Errorf("%w: %s", ErrInvalid, s)
	}
	return found[0], at, nil
}

// ParseNumber reads a number in a range. Its errors are tmux's words for what is wrong.
func ParseNumber(s string, least, most int) (int, error) {
	n, err := strconv.Atoi(strings.TrimLeft(s, " \t"))
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange):
		return 0, errors.New("invalid")
	case n < least:
		return 0, errors.New("too small")
	case n > most:
		return 0, errors.New("too large")
	}
	return n, nil
}

// Clean checks a value, or an array's item, and returns it as it is stored and shown.
func (d *Def) Clean(value string) (string, error) {
	fail := func(problem string) (string, error) { return "", fmt.Errorf("%s: %s", problem, value) }
	switch d.Kind {
	case Number:
		most := math.MaxInt32
		if d.Max != 0 {
			most = d.Max
		}
		n, err := ParseNumber(value, d.Min, most)
		if err != nil {
			return fail("value is " + err.Error())
		}
		return strconv.Itoa(n), nil
	case Flag:
		i := slices.Index([]string{"off", "on", "no", "yes", "0", "1"}, strings.ToLower(value))
		if i < 0 {
			return fail("bad value")
		}
		return [...]string{"off", "on"}[i%2], nil
	case Choice:
		if !slices.Contains(strings.Fields(d.Choices), value) {
			return "", fmt.Errorf("unknown value: %s\nit takes one of: %s", value, d.Choices)
		}
	case Key:
		k, ok := keys.Parse(value)
		if !ok {
			return "", fmt.Errorf("bad key: %s%s", value, keys.Advice(value))
		}
		return k.String(), nil
	case Colour:
		c, ok := cell.ParseColor(value)
		if value == "none" && d.Default == value {
			return value, nil
		} else if !ok {
			return fail("bad colour")
		}
		return c.String(), nil
	case Style:
		if _, ok := format.ParseStyle(value, cell.Style{}); !ok && !strings.Contains(value, "#{") {
			return fail("invalid style")
		}
	case String, Hook:
		if _, _, ok := ParseSize(value); d == DefaultSize.Def() && !ok {
			return fail("value is invalid")
		}
	}
	return value, nil
}

// ParseSize reads "80x24".
func ParseSize(s string) (width, height int, ok bool) {
	w, h, _ := strings.Cut(s, "x")
	width, errW := ParseNumber(w, 0, math.MaxInt32)
	height, errH := ParseNumber(h, 0, math.MaxInt32)
	return width, height, errW == nil && errH == nil
}

// Toggled returns what an option becomes when it is set with no value.
func (d *Def) Toggled(value string) (string, error) {
	choices := strings.Fields(d.Choices)
	switch {
	case d.Kind == Flag:
		choices = []string{"off", "on"}
	case d.Kind != Choice:
		return "", errors.New("empty value")
	}
	if i := slices.Index(choices, value); i == 0 || i == 1 {
		return choices[1-i], nil
	}
	return value, nil
}

// Items divides a value that is given for a whole array.
func (d *Def) Items(value string) []string {
	separators := d.Separator
	switch {
	case d.Kind == Hook && value != "":
		return []string{value}
	case separators == "":
		separators = " ,"
	}
	return strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(separators, r) })
}
