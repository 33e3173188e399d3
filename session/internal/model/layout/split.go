package layout

import "slices"

// Split says where a new pane goes.
type Split struct {
	Axis   Axis
	Size   int  // of the new pane; negative for half
	Before bool // left of or above the pane that is split
	Full   bool // across the whole window
}

// Split adds a pane beside another. It reports false, and changes nothing, if there
// is no room.
func (t *Tree) Split(beside, pane int, how Split) bool {
	a := how.Axis
	old := t.root
	if !how.Full {
		old = t.find(beside)
	}
	room := old.size[a]
	if least := 3; room < least || a == Down && room == least && t.hasTitleLine(old) {
		return false
	}
	second := how.Size
	if how.Size < 0 {
		second = (room+1)/2 - 1
	} else if how.Before {
		second = room - how.Size - 1
	}
	if second < 0 {
		second = room // tmux's unsigned arithmetic makes a size past the room the smallest
	}
	second = min(max(second, 1), room-2)
	keep := room - 1 - second
	give := second
	if how.Before {
		keep, give = give, keep
	}
	if keep < old.least(a) {
		return false
	}
	fresh := &node{pane: pane, size: old.size}
	fresh.size[a] = give

	parent := old.parent
	at := 0
	switch {
	case parent != nil && parent.axis == a:
		at = old.index()
		old.size[a] = keep
	case !old.leaf() && old.axis == a:
		parent = old
		if !how.Before {
			at = len(old.children) - 1
		}
		old.scale(a, keep)
		old.size[a] = room
	default:
		parent = &node{axis: a, size: old.size}
		t.replace(old, parent)
		parent.adopt(old)
		old.scale(a, keep)
	}
	if !how.Before {
		at++
	}
	parent.adopt(slices.Insert(parent.children, at, fresh)...)
	t.place()
	return true
}

// least returns the smallest size that n can have.
func (n *node) least(a Axis) int {
	size := 1
	for i, c := range n.children {
		if n.axis == a && i > 0 {
			size += c.least(a) + 1
		} else {
			size = max(size, c.least(a))
		}
	}
	return size
}

// scale gives n a smaller size, and its children their former share of it.
func (n *node) scale(a Axis, size int) {
	before := n.size[a]
	left := size
	n.size[a] = size
	for i, c := range n.children {
		if n.axis != a {
			c.scale(a, size)
			continue
		}
		most := left
		for _, later := range n.children[i+1:] {
			most -= later.least(a) + 1
		}
		share := most
		if i < len(n.children)-1 {
			share = max(min(c.size[a]*size/before, most), c.least(a))
		}
		c.scale(a, share)
		left -= share + 1
	}
}
