package option

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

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
	Subscript
	Text string
}

// Subscript is what stands in brackets after an array's name: a number, or a name.
type Subscript struct {
	Index int // NamedIndex for a name, so that those follow the numbers
	Name  string
}

// NamedIndex is the Index of every item that has a name.
const NamedIndex = math.MaxInt32

// Whole stands for no brackets at all.
var Whole = Subscript{Index: -1}

func (s Subscript) String() string {
	if s == Whole || s.Name != "" {
		return s.Name
	}
	return strconv.Itoa(s.Index)
}

// After returns an option's name with the subscript.
func (s Subscript) After(name string) string {
	if s == Whole {
		return name
	}
	return name + "[" + s.String() + "]"
}

// search returns where in Items a subscript is, or would go.
func (v Value) search(at Subscript) (int, bool) {
	return slices.BinarySearchFunc(v.Items, at, func(item Item, at Subscript) int {
		return cmp.Or(cmp.Compare(item.Index, at.Index), cmp.Compare(item.Name, at.Name))
	})
}

// At returns the text of an item.
func (v Value) At(at Subscript) (string, bool) {
	if i, ok := v.search(at); ok {
		return v.Items[i].Text, true
	}
	return "", false
}

// Without returns v less an item.
func (v Value) Without(at Subscript) Value {
	if i, ok := v.search(at); ok {
		v.Items = slices.Concat(v.Items[:i], v.Items[i+1:])
	}
	return v
}

// With returns v with an item set. Whole is the first free index.
func (v Value) With(at Subscript, text string) Value {
	if at == Whole {
		at.Index = 0
		for at.Index < len(v.Items) && v.Items[at.Index].Index == at.Index {
			at.Index++
		}
	}
	v = v.Without(at)
	i, _ := v.search(at)
	v.Items = slices.Concat(v.Items[:i], []Item{{at, text}}, v.Items[i:])
	return v
}

// Initial returns the option's default.
func (d *Def) Initial() (v Value) {
	if !d.Array {
		return Value{Text: d.Default}
	}
	for line := range strings.Lines(d.Default) {
		v.Items = append(v.Items, Item{Subscript{Index: len(v.Items)}, strings.TrimSuffix(line, "\n")})
	}
	return v
}

// Set is the options of one thing. Values holds only those that were set on it; the
// rest come from its parent, or in a global set, from the table.
type Set struct {
	Values map[string]Value
	parent *Set               // nil in a global set
	fired  map[string]Firings // by hook
}

// Firings counts how often a hook has run under this server.
type Firings struct {
	Count int
	Last  time.Time
}

// Fired returns those of one of the set's own hooks.
func (s *Set) Fired(d *Def) Firings { return s.fired[d.Name] }

// NoteFired counts a run of the hook that is in force.
func (s *Set) NoteFired(d *Def) {
	for ; s != nil; s = s.parent {
		if _, own := s.Values[d.Name]; !own {
			continue
		}
		if s.fired == nil {
			s.fired = map[string]Firings{}
		}
		s.fired[d.Name] = Firings{s.fired[d.Name].Count + 1, time.Now()}
		return
	}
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
func (s *Set) Unset(d *Def) {
	delete(s.Values, d.Name)
	delete(s.fired, d.Name)
}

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
