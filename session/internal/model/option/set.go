package option

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/keys"
)

// Value is an option's text, or an array's items in order of index. Copies share their
// items, so those are never changed in place.
type Value struct {
	Text  string
	Items []Item
}

// Item is an entry of an array.
type Item struct {
	Index int
	Text  string
}

// search returns where in Items an index is, or would go.
func (v Value) search(index int) (int, bool) {
	return slices.BinarySearchFunc(v.Items, index, func(item Item, index int) int { return item.Index - index })
}

// At returns the text of an item.
func (v Value) At(index int) (string, bool) {
	if i, ok := v.search(index); ok {
		return v.Items[i].Text, true
	}
	return "", false
}

// Without returns v less an item.
func (v Value) Without(index int) Value {
	if i, ok := v.search(index); ok {
		v.Items = slices.Concat(v.Items[:i], v.Items[i+1:])
	}
	return v
}

// With returns v with an item set. An index of -1 is the first free one.
func (v Value) With(index int, text string) Value {
	if index < 0 {
		index = 0
		for index < len(v.Items) && v.Items[index].Index == index {
			index++
		}
	}
	v = v.Without(index)
	i, _ := v.search(index)
	v.Items = slices.Concat(v.Items[:i], []Item{{index, text}}, v.Items[i:])
	return v
}

// Initial returns the option's default.
func (d *Def) Initial() (v Value) {
	if !d.Array {
		return Value{Text: d.Default}
	}
	for line := range strings.Lines(d.Default) {
		v.Items = append(v.Items, Item{len(v.Items), strings.TrimSuffix(line, "\n")})
	}
	return v
}

// Set is the options of one thing. Values holds only those that were set on it; the
// rest come from its parent, or in a global set, from the table.
type Set struct {
	Values map[string]Value
	parent *Set // nil in a global set
}

// Inherit makes parent the set that s falls back on.
func (s *Set) Inherit(parent *Set) { s.parent = parent }

// Own returns the value that s itself has. A global set has every built-in option.
func (s *Set) Own(d *Def) (Value, bool) {
	v, ok := s.Values[d.Name]
	if !ok && s.parent == nil && !d.IsUser() {
		return d.Initial(), true
	}
	return v, ok
}

// Get returns the value in force.
func (s *Set) Get(d *Def) (Value, bool) {
	for ; s != nil; s = s.parent {
		if v, ok := s.Own(d); ok {
			return v, true
		}
	}
	return Value{}, false
}

// Put sets a value.
func (s *Set) Put(d *Def, v Value) {
	if s.Values == nil {
		s.Values = map[string]Value{}
	}
	s.Values[d.Name] = v
}

// Unset lets a value be inherited again.
func (s *Set) Unset(d *Def) { delete(s.Values, d.Name) }

// Users returns the user's options that s itself has, in order.
func (s *Set) Users() []*Def {
	var defs []*Def
	for _, name := range slices.Sorted(maps.Keys(s.Values)) {
		if name[0] == '@' {
			defs = append(defs, Exact(name))
		}
	}
	return defs
}

// SetText sets an option that is no array, without checking the value.
func (s *Set) SetText(id ID, text string) { s.Put(id.Def(), Value{Text: text}) }

// Text returns an option's value.
func (s *Set) Text(id ID) string {
	v, _ := s.Get(id.Def())
	return v.Text
}

// Items returns an array.
func (s *Set) Items(id ID) []Item {
	v, _ := s.Get(id.Def())
	return v.Items
}

// On reports whether a flag or a choice is anything but off.
func (s *Set) On(id ID) bool { return s.Text(id) != "off" }

// Int returns a number.
func (s *Set) Int(id ID) int {
	n, _ := strconv.Atoi(s.Text(id))
	return n
}

// Index returns the place of a choice's value among its choices.
func (s *Set) Index(id ID) int {
	value := s.Text(id)
	i := 0
	for choice := range strings.FieldsSeq(id.Def().Choices) {
		if choice == value {
			return i
		}
		i++
	}
	return 0
}

// Key returns a key.
func (s *Set) Key(id ID) keys.Key {
	k, _ := keys.Parse(s.Text(id))
	return k
}

// Color returns a colour; "none" is the default one.
func (s *Set) Color(id ID) cell.Color {
	if text := s.Text(id); text != "none" {
		c, _ := cell.ParseColor(text)
		return c
	}
	return cell.Default
}
