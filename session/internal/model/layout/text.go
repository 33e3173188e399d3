package layout

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	maxSize  = 10000
	maxDepth = 1000
	maxCells = 20000
)

func checksum(body string) (sum uint16) {
	for _, c := range []byte(body) {
		sum = (sum>>1 | sum<<15) + uint16(c)
	}
	return sum
}

// String returns the layout as #{window_layout} shows it.
func (t *Tree) String() string {
	body := string(t.root.appendText(nil))
	return fmt.Sprintf("%04x,%s", checksum(body), body)
}

func (n *node) appendText(b []byte) []byte {
	b = fmt.Appendf(b, "%dx%d,%d,%d", n.size[Across], n.size[Down], n.pos[Across], n.pos[Down])
	if n.leaf() {
		return fmt.Appendf(b, ",%d", n.pane)
	}
	b = append(b, "{["[n.axis])
	for _, c := range n.children {
		b = append(c.appendText(b), ',')
	}
	b[len(b)-1] = "}]"[n.axis]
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
	if root := t.root; !root.leaf() {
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
	for i := len(leaves) - 1; len(panes) > 0 && i >= len(panes); i-- {
		t.remove(leaves[i])
	}
	for i, pane := range panes {
		leaves[i].pane = pane
	}
	t.place()
	return t, nil
}

type textReader struct {
	rest   string
	cells  int
	failed bool
}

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
	r.failed = r.failed || err != nil || then != 0 && !r.take(then)
	return int(n)
}

func (r *textReader) node(depth int) *node {
	n := &node{size: [2]int{r.number('x'), r.number(',')}, pos: [2]int{r.number(','), r.number(0)}}
	r.cells++
	r.failed = r.failed || r.cells > maxCells
	// A pane's id is optional, and the next cell starts with a number too.
	if peek := *r; peek.take(',') {
		pane := peek.number(0)
		if !peek.take('x') {
			n.pane = pane
			*r = peek
		}
	}
	if r.take('[') {
		n.axis = Down
	} else if !r.take('{') {
		return n
	}
	var children []*node
	for more := depth < maxDepth; more && !r.failed; more = r.take(',') {
		children = append(children, r.node(depth+1))
	}
	r.failed = r.failed || depth == maxDepth || !r.take("}]"[n.axis])
	n.adopt(children...)
	return n
}
