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
	if how.Full {
		return t.splitCell(t.root, pane, how)
	}
	return t.splitCell(t.find(beside), pane, how)
}

func (t *Tree) splitCell(old *node, pane int, how Split) bool {
	a := how.Axis
	room := old.size[a]
	const least = 3 // two panes and a border
	if room < least || a == Down && room == least && t.hasTitleLine(old) {
		return false
	}
	// second is the size of the right or lower part.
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
	if keep < old.minSize(a) {
		return false
	}
	fresh := &node{pane: pane, size: old.size}
	fresh.size[a] = give

	parent := old.parent
	at := 0
	switch {
	case parent != nil && parent.axis == a: // it joins old's siblings
		at = old.index()
		old.scale(a, keep)
	case !old.isLeaf() && old.axis == a: // it joins the root's children, at one end
		parent = old
		if !how.Before {
			at = len(old.children) - 1
		}
		old.scale(a, keep)
		old.size[a] = room
	default: // it and old get a new parent
		parent = &node{axis: a, size: old.size}
		t.replace(old, parent)
		parent.setChildren(old)
		old.scale(a, keep)
	}
	if !how.Before {
		at++
	}
	parent.setChildren(slices.Insert(parent.children, at, fresh)...)
	t.updatePositions()
	return true
}

// minSize returns the smallest size that n can have.
func (n *node) minSize(a Axis) int {
	size := 1
	for i, c := range n.children {
		if n.axis == a && i > 0 {
			size += c.minSize(a) + 1
		} else {
			size = max(size, c.minSize(a))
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
			most -= later.minSize(a) + 1
		}
		share := most
		if i < len(n.children)-1 {
			share = max(min(c.size[a]*size/before, most), c.minSize(a))
		}
		c.scale(a, share)
		left -= share + 1
	}
}
