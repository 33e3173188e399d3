package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sahilm/fuzzy"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/socket"
)

// sideBySide is the width from which the preview stands beside the list, not under it.
const sideBySide = 110

func (l *list) view(cols, rows int) socket.DialogView {
	const (
		plainWidth, plainHeight = 90, 30 // of a list without a preview
		roomForHelp             = 9      // rows, from which the selected item's help shows
		roomForPreview          = 10     // and from which a preview fits under the list
		minListWidth            = 44     // beside a preview
	)
	width, height := plainWidth, plainHeight
	if l.Preview {
		width, height = cols, rows
	}
	x, y, width, height := centred(cols, rows, width, height)
	inner := width - boxMargins
	room := max(height-4, 1) // without the borders, the header and its divider
	var below []string
	if slices.ContainsFunc(l.Items, func(item socket.Item) bool { return item.Help != "" }) && room >= roomForHelp {
		help := strings.Split(ansi.Wrap(l.current().Help, max(inner, 1), "")+"\n", "\n")
		below = []string{divider, faint(help[0]), faint(help[1])}
	}
	var view socket.DialogView
	listWidth := inner
	l.height = room - len(below)
	switch preview := l.Preview && len(l.rows) > 0; {
	case preview && width >= sideBySide:
		listWidth = max(inner*2/5, minListWidth)
		view.Preview = &socket.Layer{X: x + listWidth + 5, Y: y + 3, Width: inner - listWidth - 3, Height: room}
	case preview && room >= roomForPreview:
		l.height = min(max(len(l.rows), room/3), room/2)
		below = append([]string{divider}, make([]string, room-l.height-1)...)
		view.Preview = &socket.Layer{X: x + 2, Y: y + 4 + l.height, Width: inner, Height: len(below) - 1}
	}
	if view.Preview != nil {
		view.Preview.Text = l.current().ID
	}
	l.left = x
	l.right = x + 2 + listWidth
	l.firstY = y + 3
	l.top = scrollTo(l.top, l.at, l.height, len(l.rows))
	if l.at == 1 && l.height > 1 {
		l.top = 0 // so that the first heading can be seen
	}

	header, cursor := l.header(inner)
	lines := []string{header, divider}
	for _, line := range l.lines(listWidth) {
		if listWidth < inner {
			line += faint(" │")
		}
		lines = append(lines, line)
	}
	if cursor >= 0 {
		view.Cursor = &socket.Layer{X: x + 2 + cursor, Y: y + 1}
	}
	view.Layers = []socket.Layer{boxLayer(x, y, width, accent(l.Title), l.legend(width-6), append(lines, below...))}
	view.Layers[0].Text = withBorderStyle(view.Layers[0].Text, l.BorderStyle)
	if listWidth < inner {
		view.Layers = append(view.Layers, socket.Layer{X: x + listWidth + 3, Y: y + 2, Width: 1, Height: 1, Text: faint("┬")})
	}
	return view
}

// header returns the line above the items, and the cursor's column in it, or -1.
func (l *list) header(width int) (string, int) {
	switch {
	case l.asking != nil && l.asking.Confirm:
		targets := l.targets(*l.asking)
		what := fmt.Sprint(len(targets), " items")
		if len(targets) == 1 {
			what = targets[0].Text
		}
		verb := strings.ToUpper(l.asking.Name[:1]) + l.asking.Name[1:]
		return l.answer.line(bold(fmt.Sprintf("%s %s? (y/n) ", verb, what)), width)
	case l.asking != nil:
		return l.answer.line(bold(l.asking.Ask), width)
	case !l.filtering:
		return faint("Press / to filter"), -1
	case l.filter.value() == "":
		return accent("> ") + faint("Type to search"), 2
	}
	return l.filter.line(accent("> "), width)
}

func (l *list) legend(width int) string {
	if l.asking != nil && l.asking.Confirm {
		return legend(width, keyLabel{"y", "yes"}, keyLabel{"n", "no"})
	} else if l.asking != nil {
		return legend(width, keyLabel{"Enter", "accept"}, keyLabel{"Esc", "back"})
	}
	entries := []keyLabel{{"Enter", "choose"}}
	if l.Typing {
		entries[0].label = "run"
	}
	for _, a := range l.Actions {
		if a.Key == "Enter" {
			entries[0].label = a.Label
		} else if a.Label != "" && !l.filtering {
			entries = append(entries, keyLabel{a.Key, a.Label})
		}
	}
	if l.filtering && !l.Typing {
		return legend(width, entries[0], keyLabel{"Esc", "back"})
	}
	return legend(width, append(entries, keyLabel{"Esc", "close"})...)
}

// lines returns a line for each row of the list's area.
func (l *list) lines(width int) []string {
	visible := l.rows[l.top:min(l.top+l.height, len(l.rows))]
	keyWidth := 1
	textWidth := 0
	for _, i := range visible {
		keyWidth = max(keyWidth, lipgloss.Width(l.Items[i].Key))
		textWidth = max(textWidth, min(lipgloss.Width(l.Items[i].Text)+2*l.Items[i].Depth+2, width/2))
	}
	lines := slices.Repeat([]string{fit("", width)}, l.height)
	if len(visible) == 0 {
		lines[0] = fit(faint("Nothing here"), width)
	}
	for row, i := range visible {
		line := fit(l.line(l.top+row, i, keyWidth, textWidth), width)
		lines[row] = line
		if l.top+row == l.at {
			lines[row] = styled(l.SelectedStyle, ansi.Strip(line))
		}
	}
	return lines
}

// line returns the text of item i in a row. The two widths line up the columns of all rows that show.
func (l *list) line(row, i, keyWidth, textWidth int) string {
	item := l.Items[i]
	text := item.Text
	if l.MatchStyle != "" {
		text = l.withMatches(text)
	}
	mark := "  "
	if l.hasChildren(i) && item.Depth == 0 || l.tagged[item.ID] {
		text = bold(text)
	}
	if l.KeyColumn && item.Disabled {
		return text
	} else if l.KeyColumn {
		return strings.Repeat("  ", item.Depth) + accent(fit(item.Key, keyWidth)) + "  " + text
	}
	switch {
	case l.tagged[item.ID]:
		mark = accent("* ")
	case l.hasChildren(i) && l.isFolded(i):
		mark = "▸ "
	case l.hasChildren(i):
		mark = "▾ "
	}
	// In brackets, a digit is not taken for a window's index.
	key := l.shortcutOf(row, i)
	if l.filtering {
		key = ""
	} else if key != "" {
		key = "(" + key + ")"
	}
	text = strings.Repeat("  ", item.Depth) + mark + text
	return faint(fit(key, keyWidth+2)) + " " + fit(text, max(textWidth, lipgloss.Width(text))) + "  " + faint(item.Detail)
}

// withBorderStyle gives the lines of a box a style in place of their grey.
func withBorderStyle(box, style string) string {
	if style == "" {
		return box
	}
	for _, piece := range "╭╮╰╯├┤│─" {
		box = strings.ReplaceAll(box, grey+string(piece), style+string(piece))
	}
	return box
}

// withMatches returns an item's text with the letters that the filter finds in MatchStyle.
func (l *list) withMatches(text string) string {
	plain := ansi.Strip(text)
	found := fuzzy.Find(strings.ReplaceAll(l.filter.value(), " ", ""), []string{plain})
	if len(found) == 0 {
		return text
	}
	var b strings.Builder
	for i, r := range plain {
		if slices.Contains(found[0].MatchedIndexes, i) {
			b.WriteString(styled(l.MatchStyle, string(r)))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
