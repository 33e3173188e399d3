package layout

import "slices"

// slack returns how far n can shrink along an axis.
func (t *Tree) slack(n *node, a Axis) int {
	if n.isLeaf() {
		least := 1
		if a == Down && t.hasTitleLine(n) {
			least++
		}
		return max(n.size[a]-least, 0)
	}
	total := t.slack(n.children[0], a)
	for _, c := range n.children[1:] {
		if n.axis == a {
			total += t.slack(c, a)
		} else {
			total = min(total, t.slack(c, a))
		}
	}
	return total
}

// adjust changes n's size. Children along the axis share the change a cell at a time,
// first to last. A decrease must be within the slack.
func (t *Tree) adjust(n *node, a Axis, change int) {
	n.size[a] += change
	if n.axis != a {
		for _, c := range n.children {
			t.adjust(c, a, change)
		}
		return
	}
	for progress := true; progress; {
		progress = false
		for _, c := range n.children {
			step := min(max(change, -1), 1)
			if step > 0 || step < 0 && t.slack(c, a) > 0 {
				t.adjust(c, a, step)
				change -= step
				progress = true
			}
		}
	}
}

// Resize fits the layout to a size, as far as its panes can shrink.
func (t *Tree) Resize(width, height int) {
	for a, want := range [...]int{width, height} {
		t.adjust(t.root, Axis(a), max(want-t.root.size[a], -t.slack(t.root, Axis(a))))
	}
	t.updatePositions()
}

// cellAlong returns the pane's cell, or its nearest ancestor, that is lined up on a. It is nil if none is.
func (t *Tree) cellAlong(pane int, a Axis) *node {
	for n := t.find(pane); n.parent != nil; n = n.parent {
		if n.parent.axis == a {
			return n
		}
	}
	return nil
}

func (n *node) isLast() bool { return n.index() == len(n.parent.children)-1 }

// Move shifts the border after a pane, or before the last one, by change.
func (t *Tree) Move(pane int, a Axis, change int) {
	n := t.cellAlong(pane, a)
	if n == nil {
		return
	}
	if n.isLast() {
		n = n.parent.children[n.index()-1]
	}
	t.moveBorder(n, change, true)
}

// SetSize gives a pane a width or a height, as far as the others allow.
func (t *Tree) SetSize(pane int, a Axis, size int) {
	n := t.cellAlong(pane, a)
	if n == nil {
		return
	}
	change := size - n.size[a]
	if n.isLast() {
		change = -change // it is the border before it that moves
	}
	t.Move(pane, a, change)
}

// moveBorder moves the border after n, at the cost of the nearest cells on the side that it moves
// to. With fromBothSides, n may also grow at the cost of the cells before it.
func (t *Tree) moveBorder(n *node, change int, fromBothSides bool) {
	a := n.parent.axis
	i := n.index()
	siblings := n.parent.children
	before := slices.Clone(siblings[:i+1])
	slices.Reverse(before)
	taker := n
	givers := siblings[i+1:]
	if change < 0 {
		taker = siblings[i+1]
		givers = before
		change = -change
	} else if fromBothSides {
		givers = slices.Concat(givers, before[1:])
	}
	for _, giver := range givers {
		amount := min(change, t.slack(giver, a))
		t.adjust(taker, a, amount)
		t.adjust(giver, a, -amount)
		change -= amount
	}
	t.updatePositions()
}

// Point is a cell of a window.
type Point struct{ X, Y int }

// Drag moves the borders that pass through one point towards another. It returns the point
// that they have reached.
func (t *Tree) Drag(start, goal Point) (reached Point) {
	from := byAxis{start.X, start.Y}
	to := byAxis{goal.X, goal.Y}
	var borders []*node
	var search func(n *node)
	search = func(n *node) {
		for _, c := range n.children {
			a := n.axis
			other := n.axis.other()
			inLine := from[a] == c.pos[a]+c.size[a]
			withinEnds := from[other] >= c.pos[other]-1 && from[other] <= c.pos[other]+c.size[other]
			if inLine && withinEnds && !c.isLast() {
				borders = append(borders, c)
			}
			search(c)
		}
	}
	search(t.root)
	at := from
	for _, n := range borders {
		a := n.parent.axis
		t.moveBorder(n, to[a]-from[a], false)
		at[a] = n.pos[a] + n.size[a]
	}
	return Point{at[0], at[1]}
}

// Spread evens out the pane and its neighbours, or the nearest uneven cells above them.
func (t *Tree) Spread(pane int) {
	for n := t.find(pane).parent; n != nil; n = n.parent {
		changed := t.spread(n)
		if changed {
			break
		}
	}
	t.updatePositions()
}

// spread gives n's children equal sizes, not counting title lines, and the first ones a spare cell each.
// It does nothing if one cannot shrink that far.
func (t *Tree) spread(n *node) (changed bool) {
	a := n.axis
	count := len(n.children)
	room := n.size[n.axis]
	titleRows := func(n *node) int {
		if a == Down && t.hasTitleLine(n) {
			return 1
		}
		return 0
	}
	room -= titleRows(n)
	each := (room - (count - 1)) / count
	changes := make([]int, count)
	spare := (room - (count - 1)) % count
	for i, c := range n.children {
		size := each + titleRows(c)
		if i < spare {
			size++
		}
		changes[i] = size - c.size[a]
		if each < 1 || -changes[i] > t.slack(c, a) {
			return false
		}
	}
	for i, c := range n.children {
		t.adjust(c, a, changes[i])
		changed = changed || changes[i] != 0
	}
	return changed
}
