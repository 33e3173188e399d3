// Package layout is the geometry of a window's panes. Sizes match tmux's cell for cell.
package layout

import (
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
)

// Axis is a direction in which cells are lined up.
type Axis uint8

// The axes.
const (
	Across Axis = iota // side by side
	Down               // one above the other
)

func (a Axis) other() Axis { return 1 - a }

// byAxis is a position or a size, with an Axis for its index.
type byAxis = [2]int

// Status says where each pane has a line for its title.
type Status uint8

// The places, in the order of the option pane-border-status.
const (
	NoStatus Status = iota
	StatusTop
	StatusBottom
)

// node is a cell of the layout: a pane, or at least two children lined up along an axis, with a
// border of one between each two. They and the borders fill it exactly. Check tests this.
type node struct {
	pos, size byAxis // pos follows from the sizes; see updatePositions
	pane      int    // of a leaf
	axis      Axis   // of one with children
	children  []*node
	parent    *node // nil for the root
}

func (n *node) isLeaf() bool { return len(n.children) == 0 }

func (n *node) index() int { return slices.Index(n.parent.children, n) }

func (n *node) setChildren(children ...*node) {
	n.children = children
	for _, c := range children {
		c.parent = n
	}
}

// leaves appends the panes under n, in order.
func (n *node) leaves(list []*node) []*node {
	if n.isLeaf() {
		return append(list, n)
	}
	for _, c := range n.children {
		list = c.leaves(list)
	}
	return list
}

// Tree is a window's layout. Panes are known by their ids.
type Tree struct {
	root   *node
	floats []Float // from the front to the back
	Status Status
}

// New returns a layout of one pane.
func New(pane, width, height int) *Tree {
	return &Tree{root: &node{pane: pane, size: byAxis{width, height}}}
}

// Clone returns a copy that shares nothing with t.
func (t *Tree) Clone() *Tree { return &Tree{t.root.clone(), slices.Clone(t.floats), t.Status} }

func (n *node) clone() *node {
	c := &node{pos: n.pos, size: n.size, pane: n.pane, axis: n.axis}
	children := make([]*node, len(n.children))
	for i, child := range n.children {
		children[i] = child.clone()
	}
	c.setChildren(children...)
	return c
}

// Size returns the area that the layout covers, which may exceed its window's.
func (t *Tree) Size() (width, height int) { return t.root.size[Across], t.root.size[Down] }

// find returns a pane's cell. The pane must be in the layout.
func (t *Tree) find(pane int) *node {
	leaves := t.root.leaves(nil)
	return leaves[slices.IndexFunc(leaves, func(n *node) bool { return n.pane == pane })]
}

// Each calls visit with every pane and its area, less a title line at the window's edge.
// The tiled ones come first, from the top left.
func (t *Tree) Each(visit func(pane int, area cell.Rect)) {
	for _, n := range t.root.leaves(nil) {
		if n.pane == vacant {
			break
		}
		r := cell.Rect{X: n.pos[Across], Y: n.pos[Down], Width: n.size[Across], Height: n.size[Down]}
		if t.hasTitleLine(n) {
			r.Height = max(r.Height-1, 1)
			if t.Status == StatusTop {
				r.Y++
			}
		}
		visit(n.pane, r)
	}
	for _, f := range t.floats {
		visit(f.Pane, t.shown(f))
	}
}

// hasTitleLine reports whether n gives up a row, having no border on that side.
func (t *Tree) hasTitleLine(n *node) bool {
	for ; n.parent != nil && t.Status != NoStatus; n = n.parent {
		edge := n.parent.children[0]
		if t.Status == StatusBottom {
			edge = n.parent.children[len(n.parent.children)-1]
		}
		if n.parent.axis == Down && n != edge {
			return false
		}
	}
	return t.Status != NoStatus
}

// Rename gives each pane the place of another: the one that maps to it.
func (t *Tree) Rename(to map[int]int) {
	for _, n := range t.root.leaves(nil) {
		if pane, ok := to[n.pane]; ok {
			n.pane = pane
		}
	}
	for i := range t.floats {
		for _, id := range []*int{&t.floats[i].Pane, &t.floats[i].Home.Beside} {
			if pane, ok := to[*id]; ok {
				*id = pane
			}
		}
	}
}

// setPositions puts n at pos, and lines its children up from there.
func (n *node) setPositions(pos byAxis) {
	n.pos = pos
	for _, c := range n.children {
		c.setPositions(pos)
		pos[n.axis] += c.size[n.axis] + 1
	}
}

// updatePositions must follow any change of sizes.
func (t *Tree) updatePositions() { t.root.setPositions(byAxis{}) }

func (t *Tree) replace(old, with *node) {
	with.parent = old.parent
	if old.parent == nil {
		t.root = with
	} else {
		old.parent.children[old.index()] = with
	}
}

// Remove takes a pane out. A tiled one's space goes to its neighbour.
func (t *Tree) Remove(pane int) {
	if depth := t.Depth(pane); depth >= 0 {
		t.floats = slices.Delete(t.floats, depth, depth+1)
		return
	}
	t.remove(t.find(pane))
	t.updatePositions()
}

// heir returns the neighbour that gets n's space.
func (n *node) heir() *node {
	if i := n.index(); i > 0 {
		return n.parent.children[i-1]
	}
	return n.parent.children[1]
}

// remove leaves the positions to the caller.
func (t *Tree) remove(n *node) {
	parent := n.parent
	if parent == nil {
		n.pane = vacant
		return
	}
	i := n.index()
	heir := n.heir()
	t.adjust(heir, parent.axis, n.size[parent.axis]+1)
	parent.children = slices.Delete(parent.children, i, i+1)
	if len(parent.children) == 1 {
		t.replace(parent, heir)
	}
}

// Check names each broken invariant.
func (t *Tree) Check() error { return t.root.check() }

func (n *node) check() error {
	if min(n.size[Across], n.size[Down]) < 1 {
		return fmt.Errorf("a cell is %dx%d", n.size[Across], n.size[Down])
	}
	var errs []error
	total := -1 // the last child has no border after it
	for _, c := range n.children {
		total += c.size[n.axis] + 1
		if c.size[n.axis.other()] != n.size[n.axis.other()] || c.parent != n {
			errs = append(errs, errors.New("a cell does not span its parent"))
		}
		errs = append(errs, c.check())
	}
	if !n.isLeaf() && (total != n.size[n.axis] || len(n.children) == 1) {
		errs = append(errs, fmt.Errorf("%d cells take %d of %d", len(n.children), total, n.size[n.axis]))
	}
	return errors.Join(errs...)
}
