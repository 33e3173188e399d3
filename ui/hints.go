package ui

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"github.com/belay/belay/socket"
)

// hints shows the keys that can follow the prefix.
type hints socket.Hints

func (hints) update(tea.Msg) outcome     { return outcome{} }
func (hints) refill(*socket.Dialog) bool { return false }

// family returns the name of the set of keys that key is one of, such as M-arrows.
func family(key string) string {
	for _, arrow := range []string{"Up", "Down", "Left", "Right"} {
		if mods, ok := strings.CutSuffix(key, arrow); ok {
			return mods + "←↑↓→"
		}
	}
	if last := len(key) - 1; last >= 0 && key[last]-'0' <= 9 && (last == 0 || key[last-1] == '-') {
		return key[:last] + "N"
	}
	return ""
}

// merged makes one entry of each family of keys whose descriptions start alike.
func merged(items []socket.Item) (out []socket.Item) {
	for len(items) > 0 {
		n := 1
		for n < len(items) && family(items[0].Key) != "" && family(items[n].Key) == family(items[0].Key) {
			n++
		}
		text := commonPrefix(items[:n], func(item socket.Item) string { return item.Text })
		if n < 3 || len(text) < 8 {
			out = append(out, items[0])
			items = items[1:]
			continue
		}
		key := family(items[0].Key)
		last := items[n-1].Key
		if strings.HasSuffix(key, "N") {
			key = items[0].Key + "…" + last[len(last)-1:]
		}
		out = append(out, socket.Item{Key: key, Text: text[:strings.LastIndexByte(text, ' ')+1] + "…", Rank: items[0].Rank})
		items = items[n:]
	}
	return out
}

type hintGroup struct {
	name  string
	items []socket.Item
}

func (h hints) groups() (groups []hintGroup) {
	for _, item := range h.Items {
		if item.Depth == 0 {
			groups = append(groups, hintGroup{name: item.Text})
		} else if n := len(groups) - 1; n >= 0 {
			groups[n].items = append(groups[n].items, item)
		}
	}
	groups = slices.DeleteFunc(groups, func(g hintGroup) bool { return len(g.items) == 0 })
	for i := range groups {
		groups[i].items = merged(groups[i].items)
		slices.SortStableFunc(groups[i].items, byRank)
	}
	return groups
}

func byRank(a, b socket.Item) int { return cmp.Compare(a.Rank, b.Rank) }

// withoutLeast takes away the key that is needed least, and its group if that was all of it.
func withoutLeast(groups []hintGroup) []hintGroup {
	least := 0
	for i, g := range groups {
		if cmp.Or(byRank(g.last(), groups[least].last()), len(g.items)-len(groups[least].items)) >= 0 {
			least = i
		}
	}
	groups[least].items = groups[least].items[:len(groups[least].items)-1]
	return slices.DeleteFunc(groups, func(g hintGroup) bool { return len(g.items) == 0 })
}

func (g hintGroup) last() socket.Item { return g.items[len(g.items)-1] }

// pack puts each group in the column that is shortest so far, and returns the height of the tallest.
func pack(groups []hintGroup, columns int) (packed [][]hintGroup, height int) {
	packed = make([][]hintGroup, columns)
	heights := make([]int, columns)
	for _, g := range groups {
		i := slices.Index(heights, slices.Min(heights))
		packed[i] = append(packed[i], g)
		heights[i] = heights[i] + len(g.items) + 2
	}
	return packed, slices.Max(heights) - 1
}

// hintColumn returns groups one under another, with an empty line after each.
func hintColumn(groups []hintGroup) (lines []string) {
	keyWidth := 0
	for _, g := range groups {
		for _, item := range g.items {
			keyWidth = max(keyWidth, lipgloss.Width(item.Key))
		}
	}
	for _, g := range groups {
		lines = append(lines, bold(g.name))
		for _, item := range g.items {
			lines = append(lines, " "+accent(fit(item.Key, keyWidth))+" "+item.Text)
		}
		lines = append(lines, "")
	}
	return lines
}

func (h hints) view(cols, rows int) socket.DialogView {
	const columnWidth = 38
	groups := h.groups()
	bottom := min(h.Bottom, rows)
	columns := max(min((cols-4)/columnWidth, len(groups)), 1)
	width := min(max((cols-4)/columns, 1), columnWidth+8)
	// A tall terminal goes on showing some of its panes.
	room := min(bottom-2, max(18, rows/2))
	packed, height := pack(groups, columns)
	for ; height > room && len(groups) > 0; packed, height = pack(groups, columns) {
		groups = withoutLeast(groups)
	}
	lines := make([]string, max(height, 0))
	for _, groups := range packed {
		column := append(hintColumn(groups), make([]string, len(lines))...)
		for y := range lines {
			lines[y] += fit(column[y], width-1) + " "
		}
	}
	footer := ""
	if i := slices.IndexFunc(h.Items, func(item socket.Item) bool { return item.ID == "show-keys" }); i >= 0 {
		footer = legend(cols, [2]string{h.Items[i].Key, "all keys"}, [2]string{"Esc", "cancel"})
	}
	boxWidth := min(columns*width+4, cols)
	return socket.DialogView{Layers: []socket.Layer{box((cols-boxWidth)/2, max(bottom-len(lines)-2, 0), boxWidth, accent(h.Title), footer, lines)}}
}
