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
			out, items = append(out, items[0]), items[1:]
			continue
		}
		key := family(items[0].Key)
		if last := items[n-1].Key; strings.HasSuffix(key, "N") {
			key = items[0].Key + "…" + last[len(last)-1:]
		}
		out, items = append(out, socket.Item{Key: key, Text: text[:strings.LastIndexByte(text, ' ')+1] + "…", Rank: items[0].Rank}), items[n:]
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
	for i := range groups {
		groups[i].items = merged(groups[i].items)
		slices.SortStableFunc(groups[i].items, func(a, b socket.Item) int { return cmp.Compare(a.Rank, b.Rank) })
	}
	return groups
}

// pack puts each group, cut to its first few keys, in the column that is shortest so far.
func pack(groups []hintGroup, most, columns, width int) [][]string {
	packed := make([][]string, columns)
	for _, g := range groups {
		items, keyWidth := g.items[:min(len(g.items), most)], 0
		for _, item := range items {
			keyWidth = max(keyWidth, lipgloss.Width(item.Key))
		}
		column := &packed[0]
		for i := range packed {
			if len(packed[i]) < len(*column) {
				column = &packed[i]
			}
		}
		*column = append(*column, fit(bold(g.name), width))
		for _, item := range items {
			*column = append(*column, fit(fit(" "+accent(fit(item.Key, keyWidth))+" "+item.Text, width-1), width))
		}
	}
	return packed
}

func (h hints) view(cols, rows int) socket.DialogView {
	const columnWidth = 38
	groups, bottom := h.groups(), min(h.Bottom, rows)
	columns := max(min((cols-4)/columnWidth, len(groups)), 1)
	width := min(max((cols-4)/columns, 1), columnWidth+8)
	var packed [][]string
	height := rows
	for most := 16; most > 0 && height > bottom-2; most-- {
		packed = pack(groups, most, columns, width)
		height = len(slices.MaxFunc(packed, func(a, b []string) int { return len(a) - len(b) }))
	}
	lines := make([]string, max(min(height, bottom-2), 0))
	for y := range lines {
		for _, column := range packed {
			lines[y] += append(column, slices.Repeat([]string{fit("", width)}, height)...)[y]
		}
	}
	footer := ""
	if i := slices.IndexFunc(h.Items, func(item socket.Item) bool { return item.ID == "show-keys" }); i >= 0 {
		footer = legend(cols, [2]string{h.Items[i].Key, "all keys"}, [2]string{"Esc", "cancel"})
	}
	boxWidth := min(columns*width+4, cols)
	return socket.DialogView{Layers: []socket.Layer{box((cols-boxWidth)/2, max(bottom-len(lines)-2, 0), boxWidth, accent(h.Title), footer, lines)}}
}
