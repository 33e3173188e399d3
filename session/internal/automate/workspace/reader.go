package workspace

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/belay/belay/session/internal/lang/pattern"
)

// maxNodes bounds the work of a file whose aliases multiply each other.
const maxNodes = 100_000

type node = yaml.Node

// Error is a fault at a line of the file.
type Error struct {
	Line    int
	Message string
}

func (e Error) Error() string { return fmt.Sprintf("%d: %s", e.Line, e.Message) }

// reader takes values from the document, and remembers the first fault.
type reader struct {
	dir     string // the file's folder
	getenv  func(string) (string, bool)
	err     error
	visited int // nodes so far, for maxNodes
}

func (r *reader) fail(at *node, format string, args ...any) {
	if r.err == nil {
		r.err = Error{at.Line, fmt.Sprintf(format, args...)}
	}
}

// resolve follows an alias, and returns nil for null.
func (r *reader) resolve(n *node) *node {
	if n == nil {
		return nil
	}
	r.visited++
	if r.visited > maxNodes {
		r.fail(n, "the workspace has more than %d parts", maxNodes)
	}
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	if n.Tag == "!!null" || r.visited > maxNodes {
		return nil
	}
	return n
}

// fields is a mapping whose keys are taken one by one, so that those left can be named.
type fields struct {
	what   string // names the mapping in a message, as "a pane"
	values map[string]*node
	keys   map[string]*node // those that have not been taken
	known  *[]string        // the keys that were asked for, among which a misspelt one is looked up
}

// take returns a key's value, or nil, and counts the key as supported.
func (f fields) take(key string) *node {
	*f.known = append(*f.known, key)
	delete(f.keys, key)
	return f.values[key]
}

func newFields(what string) fields {
	return fields{what, map[string]*node{}, map[string]*node{}, new([]string)}
}

// fields reads a mapping. Its own keys replace those that are merged into it.
func (r *reader) fields(n *node, what string) fields {
	f := newFields(what)
	r.eachPair(n, what, func(key, value *node, merged bool) {
		if f.keys[key.Value] != nil && !merged && f.keys[key.Value].Line >= n.Line {
			r.fail(key, "%s is given twice", key.Value)
		}
		f.values[key.Value] = r.resolve(value)
		f.keys[key.Value] = key
	})
	return f
}

// eachPair visits a mapping's entries, first those that << merges into it.
func (r *reader) eachPair(n *node, what string, visit func(key, value *node, merged bool)) {
	n = r.resolve(n)
	if n == nil {
		return
	}
	if n.Kind != yaml.MappingNode {
		r.fail(n, "%s must be keys with values", what)
		return
	}
	for pair := range slices.Chunk(n.Content, 2) { // a key and its value
		if pair[0].Tag == "!!merge" {
			for _, source := range r.items(pair[1]) {
				r.eachPair(source, what, func(key, value *node, _ bool) { visit(key, value, true) })
			}
		}
	}
	for pair := range slices.Chunk(n.Content, 2) {
		if pair[0].Tag != "!!merge" {
			visit(pair[0], pair[1], false)
		}
	}
}

// shorthand is fields, where anything but a mapping is the value of one key.
func (r *reader) shorthand(n *node, key, what string) fields {
	n = r.resolve(n)
	if n != nil && n.Kind == yaml.MappingNode {
		return r.fields(n, what)
	}
	f := newFields(what)
	f.values[key] = n
	return f
}

// wrapped returns the value in a mapping that has just that key.
func (r *reader) wrapped(n *node, key string) (*node, bool) {
	if n != nil && n.Kind == yaml.MappingNode && len(n.Content) == 2 && n.Content[0].Value == key {
		return r.resolve(n.Content[1]), true
	}
	return nil, false
}

// rejectUnknown fails at the first key that has not been taken.
func (r *reader) rejectUnknown(f fields) {
	for _, key := range slices.SortedFunc(maps.Values(f.keys), func(a, b *node) int { return a.Line - b.Line }) {
		hint := ""
		if nearest := pattern.Nearest(key.Value, *f.known); nearest != "" {
			hint = "; did you mean " + nearest + "?"
		}
		r.fail(key, "unsupported key in %s: %s%s", f.what, key.Value, hint)
	}
}

// list is items, where anything but a list is a fault.
func (r *reader) list(n *node) []*node {
	if n != nil && n.Kind != yaml.SequenceNode {
		r.fail(n, "expected a list")
	}
	return r.items(n)
}

// items returns a list's items, or anything else as a list of one.
func (r *reader) items(n *node) []*node {
	n = r.resolve(n)
	switch {
	case n == nil:
		return nil
	case n.Kind == yaml.SequenceNode:
		return n.Content
	}
	return []*node{n}
}

func (r *reader) text(n *node) string {
	if n == nil {
		return ""
	}
	if n.Kind != yaml.ScalarNode {
		r.fail(n, "expected text; quote it if it holds a colon or brackets")
	}
	return n.Value
}

func (r *reader) flag(n *node, byDefault bool) bool {
	if n == nil {
		return byDefault
	}
	i := slices.Index([]string{"false", "true", "no", "yes", "off", "on"}, strings.ToLower(r.text(n)))
	if i < 0 {
		r.fail(n, "expected true or false, not %q", n.Value)
	}
	return i%2 == 1 // each second word means true
}

// index reads a window's index, and returns -1 if there is none.
func (r *reader) index(n *node) int {
	if n == nil {
		return -1
	}
	index, err := strconv.ParseUint(r.text(n), 10, 31)
	if err != nil {
		r.fail(n, "expected a number, not %q", n.Value)
	}
	return int(index)
}

func (r *reader) seconds(n *node, byDefault time.Duration) time.Duration {
	if n == nil {
		return byDefault
	}
	d, err := time.ParseDuration(r.text(n) + "s")
	if err != nil {
		r.fail(n, "expected seconds, not %q", n.Value)
	}
	return d
}

// settings takes a value that starts with ./ or ../ as a path from the file's folder, as tmuxp does.
func (r *reader) settings(n *node) (all []Setting) {
	r.eachPair(n, "this", func(key, value *node, _ bool) {
		all = append(all, Setting{key.Value, r.fromFile(r.expand(r.text(r.resolve(value)))), key.Line})
	})
	return all
}

func (r *reader) fromFile(value string) string {
	if first, _, _ := strings.Cut(value, "/"); first == "." || first == ".." {
		return filepath.Join(r.dir, value)
	}
	return value
}

// expand replaces a leading ~, and the variables that are set.
func (r *reader) expand(text string) string {
	if text == "~" || strings.HasPrefix(text, "~/") {
		text = "${HOME}" + text[1:]
	}
	return os.Expand(text, func(name string) string {
		if value, ok := r.getenv(name); ok {
			return value
		}
		if strings.Contains(text, "${"+name+"}") {
			return "${" + name + "}"
		}
		return "$" + name
	})
}
