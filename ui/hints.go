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

// keyFamily returns the name of the set of keys that key is one of, such as M-←↑↓→, or M-N for
// the digits. It is "" for any other key.
func keyFamily(key string) string {
	for _, arrow := range []string{"Up", "Down", "Left", "Right"} {
		if mods, ok := strings.CutSuffix(key, arrow); ok {
			return mods + "←↑↓→"
		}
	}
	if last := len(key) - 1; last >= 0 && isDigit(key[last]) && (last == 0 || key[last-1] == '-') {
		return key[:last] + "N"
	}
	return ""
}

// mergeFamilies makes one entry of each family of keys whose descriptions start alike.
func mergeFamilies(items []socket.Item) (out []socket.Item) {
	const fewestKeys, shortestText = 3, 8 // that are worth merging
	for len(items) > 0 {
		n := 1
		for n < len(items) && keyFamily(items[0].Key) != "" && keyFamily(items[n].Key) == keyFamily(items[0].Key) {
			n++
		}
		text := commonPrefix(items[:n])
		if n < fewestKeys || len(text) < shortestText {
			out = append(out, items[0])
			items = items[1:]
			continue
		}
		key := keyFamily(items[0].Key)
		last := items[n-1].Key
		if strings.HasSuffix(key, "N") {
			key = items[0].Key + "…" + last[len(last)-1:]
		}
		out = append(out, socket.Item{Key: key, Text: text[:strings.LastIndexByte(text, ' ')+1] + "…", Rank: items[0].Rank})
		items = items[n:]
	}
	return out
}

// hintGroup is a heading and its keys, the most needed first.
type hintGroup struct {
	name  string
	items []socket.Item
}

// groups sorts the items under their headings, which are those of depth 0. No group is empty.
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
		groups[i].items = mergeFamilies(groups[i].items)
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
		heights[i] += len(g.items) + 2 // with its heading and an empty line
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
	const (
		minColumnWidth, maxColumnWidth = 38, 46
		usualHeight                    = 18
	)
	groups := h.groups()
	bottom := min(h.Bottom, rows)
	columns := max(min((cols-boxMargins)/minColumnWidth, len(groups)), 1)
	width := min(max((cols-boxMargins)/columns, 1), maxColumnWidth)
	// A tall terminal goes on showing some of its panes.
	room := min(bottom-2, max(usualHeight, rows/2))
	packed, height := pack(groups, columns)
	for height > room && len(groups) > 0 {
		groups = withoutLeast(groups)
		packed, height = pack(groups, columns)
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
		footer = legend(cols, keyLabel{h.Items[i].Key, "all keys"}, keyLabel{"Esc", "cancel"})
	}
	boxWidth := min(columns*width+boxMargins, cols)
	layer := boxLayer((cols-boxWidth)/2, max(bottom-len(lines)-2, 0), boxWidth, accent(h.Title), footer, lines)
	return socket.DialogView{Layers: []socket.Layer{layer}}
}
