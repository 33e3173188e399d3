package layout

import (
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
)

// vacant is the pane of the one cell in a layout whose panes all float.
const vacant = -2

// Vacant returns a layout without tiled panes.
func Vacant(width, height int) *Tree { return New(vacant, width, height) }

// HasTiles reports whether any pane is tiled.
func (t *Tree) HasTiles() bool { return !t.root.isLeaf() || t.root.pane != vacant }

// Float is a pane that lies over the tiled ones.
type Float struct {
	Pane int
	Area cell.Rect // without its border; it may reach past the window
	// RoomWidth and RoomHeight are the window's size when it was put there.
	RoomWidth, RoomHeight int
	Home                  Home
}

// Home is where a floating pane goes if it is tiled: into half of a cell.
type Home struct {
	Beside int // the cell's pane that is nearest
	Panes  int // how many the cell has
	Axis   Axis
	Before bool
}

// Floats returns the floating panes, from the front to the back.
func (t *Tree) Floats() []Float { return t.floats }

// SetFloats takes what Floats has returned.
func (t *Tree) SetFloats(floats []Float) { t.floats = floats }

// Depth returns how many floating panes lie before one, or -1 if it is tiled.
func (t *Tree) Depth(pane int) int {
	return slices.IndexFunc(t.floats, func(f Float) bool { return f.Pane == pane })
}

// SetDepth moves a floating pane towards the front or the back, as far as it goes.
func (t *Tree) SetDepth(pane, depth int) {
	from := t.Depth(pane)
	f := t.floats[from]
	t.floats = slices.Delete(t.floats, from, from+1)
	t.floats = slices.Insert(t.floats, min(max(depth, 0), len(t.floats)), f)
}

// Place gives a floating pane an area.
func (t *Tree) Place(pane int, area cell.Rect) {
	f := &t.floats[t.Depth(pane)]
	f.Area = area
	f.RoomWidth, f.RoomHeight = t.Size()
}

// shown returns where a floating pane is. In a window that has shrunk, it moves and shrinks so that all of
// it shows, and it goes back when the window grows again.
func (t *Tree) shown(f Float) cell.Rect {
	const border = 1
	fit := func(at, size, room int) (int, int) {
		size = max(min(size, room-2*border), 1)
		return max(min(at, room-border-size), min(at, border, room-1)), size
	}
	width, height := t.Size()
	if width < f.RoomWidth {
		f.Area.X, f.Area.Width = fit(f.Area.X, f.Area.Width, width)
	}
	if height < f.RoomHeight {
		f.Area.Y, f.Area.Height = fit(f.Area.Y, f.Area.Height, height)
	}
	return f.Area
}

// KeepUnmoved takes from an older layout what a string does not say of the floating panes that have stayed
// where they were: their homes, and their areas in a larger window.
func (t *Tree) KeepUnmoved(old *Tree) {
	for i, f := range t.floats {
		if depth := old.Depth(f.Pane); depth >= 0 && t.shown(old.floats[depth]) == f.Area {
			t.floats[i] = old.floats[depth]
		}
	}
}

// AddFloat puts a new pane in front. If it is tiled later, that is after beside.
func (t *Tree) AddFloat(pane, beside int, area cell.Rect) {
	home := Home{Beside: beside, Panes: 1, Axis: Down}
	if depth := t.Depth(beside); depth >= 0 {
		home = t.floats[depth].Home
	} else if parent := t.find(beside).parent; parent != nil {
		home.Axis = parent.axis
	}
	t.floats = slices.Insert(t.floats, 0, Float{Pane: pane, Home: home})
	t.Place(pane, area)
}

// Lift makes a tiled pane float, in front.
func (t *Tree) Lift(pane int, area cell.Rect) {
	home := Home{Beside: vacant, Axis: Down}
	if n := t.find(pane); n.parent != nil {
		heir := n.heir().leaves(nil)
		home = Home{Beside: heir[len(heir)-1].pane, Panes: len(heir), Axis: n.parent.axis, Before: n.index() == 0}
		if home.Before {
			home.Beside = heir[0].pane
		}
	}
	t.Remove(pane)
	t.floats = slices.Insert(t.floats, 0, Float{Pane: pane, Home: home})
	t.Place(pane, area)
}

// Tile takes a floating pane home, or if that has gone, to the end. It returns where that was, and
// reports false, with nothing changed, if there is no room.
func (t *Tree) Tile(pane int) (Home, bool) {
	home := t.floats[t.Depth(pane)].Home
	leaves := t.root.leaves(nil)
	if !t.HasTiles() {
		t.Remove(pane)
		t.root.pane = pane
		return Home{Beside: pane}, true
	}
	at := slices.IndexFunc(leaves, func(n *node) bool { return n.pane == home.Beside })
	if at < 0 {
		at = len(leaves) - 1
		home = Home{Beside: leaves[at].pane, Panes: 1, Axis: home.Axis}
	}
	old := leaves[at]
	for old.parent != nil && old.parent.axis != home.Axis && len(old.parent.leaves(nil)) <= home.Panes {
		old = old.parent
	}
	fits := t.splitCell(old, pane, Split{Axis: home.Axis, Size: old.size[home.Axis] / 2, Before: home.Before})
	if fits {
		t.Remove(pane) // the floating one
	}
	return home, fits
}
