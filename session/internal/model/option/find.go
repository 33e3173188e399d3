package option

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/belay/belay/session/internal/term/cell"
)

// catalogue has the table's options and then the hooks. It is built on first use.
var catalogue struct {
	once   sync.Once
	all    []*Def
	byName map[string]*Def
}

func buildCatalogue() {
	for i := range table {
		catalogue.all = append(catalogue.all, &table[i])
	}
	catalogue.all = slices.Concat(catalogue.all, themeOptions(), hooks())
	catalogue.byName = make(map[string]*Def, len(catalogue.all))
	for _, d := range catalogue.all {
		catalogue.byName[d.Name] = d
	}
}

// All returns every option and hook.
func All() []*Def {
	catalogue.once.Do(buildCatalogue)
	return catalogue.all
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
	catalogue.once.Do(buildCatalogue)
	return catalogue.byName[name]
}

// Why Find may fail.
var (
	ErrInvalid   = errors.New("invalid option")
	ErrAmbiguous = errors.New("ambiguous option")
)

// SplitSubscript splits "name[3]" or "name[key]".
func SplitSubscript(s string) (name string, at Subscript, ok bool) {
	name, rest, indexed := strings.Cut(s, "[")
	if !indexed {
		return name, Whole, name != ""
	}
	key, closed := strings.CutSuffix(rest, "]")
	if strings.Trim(key, "-0123456789") != "" {
		return name, Subscript{NamedIndex, key}, closed && key == cell.Printable(key) && !strings.ContainsAny(key, "[]")
	}
	n, err := strconv.ParseUint(key, 10, 31)
	return name, Subscript{Index: int(n)}, closed && err == nil
}

// Find returns the option that a name or a unique prefix stands for, and the subscript
// after it. Older options win a prefix over later ones.
func Find(s string) (*Def, Subscript, error) {
	name, at, ok := SplitSubscript(s)
	if d := Exact(name); ok && d != nil {
		return d, at, nil
	}
	if ok && strings.Contains(name, "color") {
		name = strings.Replace(name, "color", "colour", 1)
	}
	found := slices.DeleteFunc(slices.Clone(All()), func(d *Def) bool { return !strings.HasPrefix(d.Name, name) })
	for _, isOlder := range []func(*Def) bool{
		func(d *Def) bool { return d.Origin == Tmux },
		func(d *Def) bool { return d.Origin != Latest },
	} {
		if slices.ContainsFunc(found, isOlder) {
			found = slices.DeleteFunc(found, func(d *Def) bool { return !isOlder(d) })
		}
	}
	switch {
	case !ok || len(found) > 1:
		return nil, Whole, fmt.Errorf("%w: %s", ErrAmbiguous, s)
	case len(found) == 0:
		return nil, Whole, fmt.Errorf("%w: %s", ErrInvalid, s)
	}
	return found[0], at, nil
}
