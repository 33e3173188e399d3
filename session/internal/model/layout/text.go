package layout

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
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

// String returns the layout as #{window_layout} shows it.
func (t *Tree) String() string {
	body := string(t.root.appendText(nil))
	return fmt.Sprintf("%04x,%s", checksum(body), body)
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

// Parse reads what String writes, and puts panes into its cells in order. Spare cells
// are removed from the bottom right. With no panes, the ids in the text stay.
func Parse(text string, panes []int) (*Tree, error) {
	invalid := errors.New("invalid layout")
	sum, body, _ := strings.Cut(text, ",")
	if n, err := strconv.ParseUint(sum, 16, 16); err != nil || len(sum) != 4 || uint16(n) != checksum(body) {
		return nil, invalid
	}
	r := textReader{rest: body}
	t := &Tree{root: r.node(0)}
	if r.failed || r.rest != "" {
		return nil, invalid
	}
	if root := t.root; !root.isLeaf() {
		// Some old versions of tmux wrote a wrong size for the whole.
		root.size = root.children[0].size
		for _, c := range root.children[1:] {
			root.size[root.axis] += c.size[root.axis] + 1
		}
	}
	leaves := t.root.leaves(nil)
	switch {
	case len(panes) > len(leaves):
		return nil, fmt.Errorf("have %d panes but need %d", len(panes), len(leaves))
	case t.Check() != nil || max(t.root.size[Across], t.root.size[Down]) > maxSize:
		return nil, errors.New("size mismatch after applying layout")
	}
	if len(panes) > 0 {
		for _, spare := range slices.Backward(leaves[len(panes):]) {
			t.remove(spare)
		}
	}
	for i, pane := range panes {
		leaves[i].pane = pane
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
	rest := strings.TrimLeft(r.rest, "0123456789")
	n, err := strconv.ParseUint(r.rest[:len(r.rest)-len(rest)], 10, 30)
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
