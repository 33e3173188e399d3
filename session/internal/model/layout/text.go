package layout

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// The limits of what Parse takes.
const (
	maxSize  = 10000 // of a width or a height
	maxDepth = 1000  // of cells within cells
	maxCells = 20000
)

// checksum is the one that starts tmux's layout strings, which scripts pass to either program.
func checksum(body string) (sum uint16) {
	for _, c := range []byte(body) {
		sum = (sum>>1 | sum<<15) + uint16(c)
	}
	return sum
}

// The brackets around a cell's children, by Axis.
const (
	openers = "{["
	closers = "}]"
)

func withChecksum(body []byte) string { return fmt.Sprintf("%04x,%s", checksum(string(body)), body) }

// String returns the tiled panes as Parse takes them, or "" if there are none.
func (t *Tree) String() string {
	if !t.HasTiles() {
		return ""
	}
	return withChecksum(t.root.appendText(nil))
}

// Describe returns the layout as #{window_layout} shows it. A floating pane stands among the tiled
// ones, where it does in the window's order of panes, and again in a list between < and >.
func (t *Tree) Describe(order []int) string {
	if len(t.floats) == 0 {
		return t.String()
	}
	all := t.Clone()
	cells := map[int]*node{}
	var list []byte
	for _, f := range t.floats {
		area := t.shown(f)
		cells[f.Pane] = &node{pane: f.Pane, pos: byAxis{area.X, area.Y}, size: byAxis{area.Width, area.Height}}
		list = append(cells[f.Pane].appendText(list), ',')
	}
	if all.root.isLeaf() {
		only := all.root
		all.root = &node{axis: t.floats[0].Home.Axis, size: only.size}
		if only.pane != vacant {
			all.root.setChildren(only)
		}
	}
	tiles := map[int]*node{}
	for _, n := range all.root.leaves(nil) {
		if n != all.root {
			tiles[n.pane] = n
		}
	}
	parent, at := all.root, 0
	for _, pane := range order {
		if n := tiles[pane]; n != nil {
			parent, at = n.parent, n.index()+1
		} else if n := cells[pane]; n != nil {
			parent.setChildren(slices.Insert(parent.children, at, n)...)
			at++
		}
	}
	if len(all.root.children) == 1 {
		all.root = all.root.children[0]
	}
	return withChecksum(fmt.Appendf(all.root.appendText(nil), "<%s>", list[:len(list)-1]))
}

func (n *node) appendText(b []byte) []byte {
	b = fmt.Appendf(b, "%dx%d,%d,%d", n.size[Across], n.size[Down], n.pos[Across], n.pos[Down])
	if n.isLeaf() {
		return fmt.Appendf(b, ",%d", n.pane)
	}
	b = append(b, openers[n.axis])
	for _, c := range n.children {
		b = c.appendText(b)
		b = append(b, ',')
	}
	b[len(b)-1] = closers[n.axis]
	return b
}

// parsed is a layout as it was written, with its floating panes still in the tree.
type parsed struct {
	root   *node
	panes  []*node // in the window's order
	floats []*node // those of them that float, from the front to the back
}

func read(text string) (parsed, bool) {
	if strings.HasPrefix(text, "{") {
		return readJSON(text)
	}
	sum, body, _ := strings.Cut(text, ",")
	if n, err := strconv.ParseUint(sum, 16, 16); err != nil || len(sum) != 4 || uint16(n) != checksum(body) {
		return parsed{}, false
	}
	r := textReader{rest: body}
	result := parsed{root: r.node(0)}
	result.panes = result.root.leaves(nil)
	if listed := r.take('<'); listed {
		unlisted := map[int]*node{}
		for _, n := range result.panes {
			unlisted[n.pane] = n
		}
		for more := true; more && !r.failed; more = r.take(',') {
			pane := r.node(0).pane
			r.failed = r.failed || unlisted[pane] == nil
			result.floats = append(result.floats, unlisted[pane])
			delete(unlisted, pane)
		}
		r.expect('>')
	}
	return result, !r.failed && r.rest == ""
}

// HasFloats reports whether a layout string has floating panes.
func HasFloats(text string) bool {
	result, ok := read(text)
	return ok && len(result.floats) > 0
}

// PanesOf returns the ids in a layout string, in its order.
func PanesOf(text string) (ids []int) {
	if result, ok := read(text); ok {
		for _, n := range result.panes {
			ids = append(ids, n.pane)
		}
	}
	return ids
}

// withoutFloats returns what is left of n, or nil.
func (n *node) withoutFloats(floats map[*node]bool) *node {
	if floats[n] {
		return nil
	}
	var kept []*node
	for _, c := range n.children {
		if rest := c.withoutFloats(floats); rest != nil {
			kept = append(kept, rest)
		}
	}
	switch {
	case len(kept) == len(n.children), len(kept) > 1:
		n.setChildren(kept...)
		return n
	case len(kept) == 1:
		return kept[0]
	}
	return nil
}

// Parse reads what Describe writes, or tmux 3.8's JSON, and puts panes into its cells in order. Spare
// cells are removed from the end. With no panes, the ids in the text stay.
func Parse(text string, panes []int) (*Tree, error) {
	written, ok := read(text)
	if !ok {
		return nil, errors.New("invalid layout")
	}
	floating := map[*node]bool{}
	for _, n := range written.floats {
		floating[n] = true
	}
	t := Vacant(1, 1)
	if root := written.root.withoutFloats(floating); root != nil {
		t.root = root
		root.parent = nil
	}
	if root := t.root; !root.isLeaf() {
		// Some old versions of tmux wrote a wrong size for the whole.
		root.size = root.children[0].size
		for _, c := range root.children[1:] {
			root.size[root.axis] += c.size[root.axis] + 1
		}
	}
	switch {
	case len(panes) > len(written.panes):
		return nil, fmt.Errorf("have %d panes but need %d", len(panes), len(written.panes))
	case t.Check() != nil || max(t.root.size[Across], t.root.size[Down]) > maxSize:
		return nil, errors.New("size mismatch after applying layout")
	}
	for i, n := range slices.Backward(written.panes) {
		switch {
		case i < len(panes):
			n.pane = panes[i]
		case len(panes) == 0:
		case floating[n]:
			delete(floating, n)
		default:
			t.remove(n)
		}
	}
	for _, n := range written.floats {
		if floating[n] {
			area := cell.Rect{X: n.pos[Across], Y: n.pos[Down], Width: n.size[Across], Height: n.size[Down]}
			t.floats = append(t.floats, Float{Pane: n.pane, Home: Home{Beside: vacant, Axis: Down}})
			t.Place(n.pane, area)
		}
	}
	t.updatePositions()
	return t, nil
}

// textReader reads a layout string. What it returns means nothing once it has failed.
type textReader struct {
	rest   string
	cells  int // read so far
	failed bool
}

// take passes over c, and reports whether that came next.
func (r *textReader) take(c byte) bool {
	found := r.rest != "" && r.rest[0] == c
	if found {
		r.rest = r.rest[1:]
	}
	return found
}

// number reads digits, and then the given character unless that is zero.
func (r *textReader) number(then byte) int {
	rest := strings.TrimLeft(strings.TrimPrefix(r.rest, "-"), "0123456789") // a floating pane may start outside
	n, err := strconv.ParseInt(r.rest[:len(r.rest)-len(rest)], 10, 31)
	r.rest = rest
	r.failed = r.failed || err != nil
	if then != 0 {
		r.expect(then)
	}
	return int(n)
}

// expect is take for a character that has to come next.
func (r *textReader) expect(c byte) {
	if !r.failed {
		r.failed = !r.take(c)
	}
}

// node reads WIDTHxHEIGHT,X,Y and then a pane's id or children in brackets.
func (r *textReader) node(depth int) *node {
	n := new(node)
	n.size[Across] = r.number('x')
	n.size[Down] = r.number(',')
	n.pos[Across] = r.number(',')
	n.pos[Down] = r.number(0)
	r.cells++
	r.failed = r.failed || r.cells > maxCells
	// A pane's id is optional, and the next cell starts with a number too.
	peek := *r
	if peek.take(',') {
		pane := peek.number(0)
		if !peek.take('x') {
			n.pane = pane
			*r = peek
			r.failed = r.failed || pane < 0
		}
	}
	switch {
	case r.take(openers[Down]):
		n.axis = Down
	case r.take(openers[Across]):
		n.axis = Across
	default:
		return n
	}
	r.failed = r.failed || depth == maxDepth
	var children []*node
	for !r.failed {
		children = append(children, r.node(depth+1))
		if !r.take(',') {
			break
		}
	}
	r.expect(closers[n.axis])
	n.setChildren(children...)
	return n
}
