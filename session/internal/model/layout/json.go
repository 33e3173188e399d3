package layout

import (
	"encoding/json"
	"slices"
)

// jsonCell is a cell in the layouts that tmux 3.8 prints.
type jsonCell struct {
	Type     string     `json:"t"` // p for a pane, h for cells side by side, v for one above the other
	Width    int        `json:"w"`
	Height   int        `json:"h"`
	X        int        `json:"x"`
	Y        int        `json:"y"`
	Index    *int       `json:"i"`
	Depth    *int       `json:"z"` // only a floating pane has one
	Children []jsonCell `json:"c"`
}

// readJSON reports false for a text that is no layout of version 2.
func readJSON(text string) (parsed, bool) {
	var document struct {
		Version int      `json:"V"`
		Root    jsonCell `json:"L"`
	}
	if err := json.Unmarshal([]byte(text), &document); err != nil || document.Version != 2 {
		return parsed{}, false
	}
	var result parsed
	indexes := map[*node]int{}
	depths := map[*node]int{}
	valid := true
	var convert func(c jsonCell, depth int) *node
	convert = func(c jsonCell, depth int) *node {
		n := &node{pos: byAxis{c.X, c.Y}, size: byAxis{c.Width, c.Height}, axis: Axis(max(slices.Index([]string{"h", "v"}, c.Type), 0))}
		isPane := c.Type == "p" && len(c.Children) == 0
		isGroup := (c.Type == "h" || c.Type == "v") && len(c.Children) > 0
		valid = valid && (isPane || isGroup) && depth < maxDepth && len(result.panes) < maxCells
		for i := 0; valid && i < len(c.Children); i++ {
			n.setChildren(append(n.children, convert(c.Children[i], depth+1))...)
		}
		if !isPane {
			return n
		}
		indexes[n] = len(result.panes)
		if c.Index != nil {
			indexes[n] = *c.Index
		}
		result.panes = append(result.panes, n)
		if c.Depth != nil {
			depths[n] = *c.Depth
			result.floats = append(result.floats, n)
		}
		return n
	}
	result.root = convert(document.Root, 0)
	slices.SortStableFunc(result.panes, func(a, b *node) int { return indexes[a] - indexes[b] })
	slices.SortStableFunc(result.floats, func(a, b *node) int { return depths[a] - depths[b] })
	return result, valid
}
