package layout

import (
	"slices"
	"strconv"
	"strings"
)

// Presets are the named layouts, in the order that next-layout goes through.
var Presets = []string{
	"even-horizontal", "even-vertical",
	"main-horizontal", "main-horizontal" + mirrored, "main-vertical", "main-vertical" + mirrored, "tiled",
}

// mirrored ends the name of a preset whose main pane comes last.
const mirrored = "-mirrored"

// FindPreset returns the preset that a name or a unique prefix stands for. A preset wins it over its mirror image.
func FindPreset(name string) (string, bool) {
	found := slices.DeleteFunc(slices.Clone(Presets), func(p string) bool { return !strings.HasPrefix(p, name) })
	if len(found) != 1 && (len(found) != 2 || found[1] != found[0]+mirrored) {
		return "", false
	}
	return found[0], true
}

// PresetOptions are the options that presets heed. Sizes are by Axis, and may end in %.
type PresetOptions struct {
	Main, Other [2]string
	MaxColumns  int // of tiled; 0 for no limit
}

// Arrange lays panes out by a preset, in at least the given size.
func (t *Tree) Arrange(preset string, panes []int, width, height int, wishes PresetOptions) {
	if len(panes) < 2 {
		return
	}
	size := byAxis{width, height}
	preset, mirror := strings.CutSuffix(preset, mirrored)
	switch preset {
	case "even-horizontal":
		t.root = lineUp(panes, Across, size)
		t.spread(t.root)
	case "even-vertical":
		t.root = lineUp(panes, Down, size)
		t.spread(t.root)
	case "main-horizontal", "main-vertical":
		a := Down
		if preset == "main-vertical" {
			a = Across
		}
		t.root = mainAndOthers(panes, a, size, wishes)
		others := t.root.children[1]
		if mirror {
			slices.Reverse(t.root.children)
		}
		if !others.isLeaf() {
			t.spread(others)
		}
	default:
		t.root = tile(panes, size, wishes.MaxColumns)
	}
	t.updatePositions()
}

// group lines nodes up, each of one size but for the last, which takes the rest. One node needs no parent.
func group(nodes []*node, a Axis, size byAxis, each int) *node {
	for i, n := range nodes {
		n.size[a] = each
		if i == len(nodes)-1 {
			n.size[a] = size[a] - i*(each+1)
		}
	}
	if len(nodes) == 1 {
		return nodes[0]
	}
	parent := &node{axis: a, size: size}
	parent.setChildren(nodes...)
	return parent
}

func leavesFor(panes []int, size byAxis) []*node {
	nodes := make([]*node, len(panes))
	for i, pane := range panes {
		nodes[i] = &node{pane: pane, size: size}
	}
	return nodes
}

// divide returns the size of each of n cells in room, and the room that they need.
func divide(room, n int) (each, needed int) {
	return max((room-(n-1))/n, 1), max(room, 2*n-1)
}

// lineUp gives panes equal parts of size, which grows if they do not fit.
func lineUp(panes []int, a Axis, size byAxis) *node {
	var each int
	each, size[a] = divide(size[a], len(panes))
	return group(leavesFor(panes, size), a, size, each)
}

// ParseSize reads a number of cells, or a percentage of whole.
func ParseSize(s string, whole int) (int, bool) {
	digits, percent := strings.CutSuffix(s, "%")
	n, err := strconv.ParseUint(digits, 10, 31)
	if percent {
		return whole * int(n) / 100, err == nil && n <= 100
	}
	return int(n), err == nil
}

// mainAndOthers puts the first pane before the others along a, and lines those up the other way.
func mainAndOthers(panes []int, a Axis, size byAxis, wishes PresetOptions) *node {
	const defaultWidth, defaultHeight = 80, 24
	room := size[a] - 1 // less the border
	main, ok := ParseSize(wishes.Main[a], room)
	if !ok || main > room {
		main = byAxis{defaultWidth, defaultHeight}[a]
	}
	main = max(min(main, room-1), 1)
	if other, ok := ParseSize(wishes.Other[a], room); ok && other > 0 && room-other >= main {
		main = room - other
	}
	size[a] = max(room-main, 1)
	others := lineUp(panes[1:], a.other(), size)
	first := &node{pane: panes[0], size: others.size}
	root := &node{axis: a, size: others.size}
	first.size[a] = main
	root.size[a] = main + 1 + size[a]
	root.setChildren(first, others)
	return root
}

// tile lays panes out in a grid that is about square. A maxColumns of 0 is no limit.
func tile(panes []int, size byAxis, maxColumns int) *node {
	rows, columns := 1, 1
	for rows*columns < len(panes) {
		rows++
		if rows*columns < len(panes) && (maxColumns == 0 || columns < maxColumns) {
			columns++
		}
	}
	var width, height int
	width, size[Across] = divide(size[Across], columns)
	height, size[Down] = divide(size[Down], rows)
	var lines []*node
	for row := range slices.Chunk(panes, columns) {
		rowSize := byAxis{size[Across], height}
		lastRow := (len(lines)+1)*columns >= len(panes)
		if lastRow {
			rowSize[Down] = size[Down] - len(lines)*(height+1)
		}
		lines = append(lines, group(leavesFor(row, rowSize), Across, rowSize, width))
	}
	return group(lines, Down, size, height)
}
