package mux

import (
	"maps"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/term/keys"
)

// Binding is what a key does.
type Binding struct {
	Command string // in the command language, with aliases resolved
	Note    string
	Repeat  bool
}

// KeyTable is bindings by key. A default table is read on first use, and saved only
// once it has been changed.
type KeyTable struct {
	Name     string
	Bindings map[keys.Key]Binding
	changed  bool
}

// Table returns a key table. One that does not exist is empty.
func (m *Model) Table(name string) *KeyTable {
	t := m.tables[name]
	if t == nil {
		t = &KeyTable{Name: name, Bindings: DefaultBindings(name)}
		if len(t.Bindings) > 0 {
			m.tables[name] = t
		}
	}
	return t
}

// Tables returns the tables that have bindings, by name.
func (m *Model) Tables() []*KeyTable {
	for _, name := range [...]string{"copy-mode", "copy-mode-vi", "move", "prefix", "root"} {
		m.Table(name)
	}
	tables := slices.DeleteFunc(slices.Collect(maps.Values(m.tables)), func(t *KeyTable) bool { return len(t.Bindings) == 0 })
	slices.SortFunc(tables, func(a, b *KeyTable) int { return strings.Compare(a.Name, b.Name) })
	return tables
}

// Keys returns the bound keys, in order.
func (t *KeyTable) Keys() []keys.Key { return slices.SortedFunc(maps.Keys(t.Bindings), keys.Compare) }

// Lookup returns the binding of a key, or else that of a lookalike or of Any.
func (t *KeyTable) Lookup(k keys.Key) (Binding, bool) {
	b, ok := t.Bindings[t.Serving(k)]
	if !ok {
		b, ok = t.Bindings[keys.Key{Code: keys.Any}]
	}
	return b, ok
}

// Serving returns the key whose binding counts for k: a twin, a lookalike, or else k itself.
func (t *KeyTable) Serving(k keys.Key) keys.Key {
	if t.twinServes(k) {
		return k.Twin()
	}
	if _, bound := t.Bindings[k]; bound {
		return k
	}
	for _, other := range k.Lookalikes() {
		if _, bound := t.Bindings[other]; bound {
			return other
		}
	}
	return k
}

// twinServes reports whether the binding of C-i counts for Tab, or the like. Configs use either name for
// both, so the user's binding of one wins over the default of the other.
func (t *KeyTable) twinServes(k keys.Key) bool {
	twin := k.Twin()
	if _, bound := t.Bindings[twin]; twin == k || !bound {
		return false
	}
	_, hasOwn := t.Bindings[k]
	if t.IsUsers(twin) {
		return !t.IsUsers(k)
	}
	return !hasOwn && twin == k.Traditional()
}

// IsUsers reports whether a key has a binding that is not the default.
func (t *KeyTable) IsUsers(k keys.Key) bool {
	b, bound := t.Bindings[k]
	return bound && t.changed && b != DefaultBindings(t.Name)[k]
}

// EditTable returns a table for the caller to change.
func (m *Model) EditTable(name string) map[keys.Key]Binding {
	t := m.Table(name)
	m.tables[name] = t
	t.changed = true
	m.touch(t)
	return t.Bindings
}

// DefaultBindings returns what a table starts with.
func DefaultBindings(table string) map[keys.Key]Binding {
	bindings := map[keys.Key]Binding{}
	for line := range strings.Lines(defaultBindings(table)) {
		line, repeat := strings.CutPrefix(strings.TrimSpace(line), "-r ")
		name, rest, _ := strings.Cut(line, " ")
		command, note, _ := strings.Cut(rest, " // ")
		if action, ok := strings.CutPrefix(command, "X "); ok {
			command = "send-keys -X " + action
		}
		if k, ok := keys.Parse(name); ok {
			bindings[k] = Binding{Command: command, Note: note, Repeat: repeat}
		}
	}
	return bindings
}

// BoundKey is a binding, with where it is.
type BoundKey struct {
	Binding
	Table string
	Key   keys.Key
}

// BoundKeys returns the bindings of some tables, in order.
func BoundKeys(tables ...*KeyTable) (all []BoundKey) {
	for _, t := range tables {
		for _, k := range t.Keys() {
			all = append(all, BoundKey{t.Bindings[k], t.Name, k})
		}
	}
	return all
}
