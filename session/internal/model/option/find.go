package option

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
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
	hooks := func(scope Scope, prefix, names string) {
		for name := range strings.FieldsSeq(names) {
			catalogue.all = append(catalogue.all, &Def{Name: prefix + name, Scope: scope, Kind: Hook, Array: true})
		}
	}
	hooks(Session, "after-", afterHooks)
	hooks(Session, "", sessionHooks)
	hooks(Pane, "", paneHooks)
	hooks(Window, "", windowHooks)
	catalogue.all = append(catalogue.all, &Def{Name: "pane-attention", Scope: Pane, Kind: Hook, Array: true, Origin: BelayOnly})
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
