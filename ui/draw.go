package ui

import (
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/socket"
)

// fit cuts or pads styled text to a width.
func fit(text string, width int) string {
	text = ansi.Truncate(text, max(width, 0), "…")
	return text + strings.Repeat(" ", max(width-lipgloss.Width(text), 0))
}

// styled gives text the style of an SGR sequence, also after each reset inside it.
func styled(sgr, text string) string {
	if sgr == "" || text == "" {
		return text
	}
	return sgr + strings.NewReplacer("\x1b[m", "\x1b[m"+sgr, "\x1b[0m", "\x1b[m"+sgr).Replace(text) + "\x1b[m"
}

// The dialogs use the terminal's own colours, one blue and one grey, which are legible on dark
// and light alike. The attribute faint would not do: xterm shows it only by darkening.
func accent(text string) string {
	return lipgloss.NewStyle().Foreground(lipgloss.ANSIColor(32)).Bold(true).Render(text)
}
func bold(text string) string  { return lipgloss.NewStyle().Bold(true).Render(text) }
func faint(text string) string { return styled(grey, text) }

const grey = "\x1b[38;5;244m"

// boxMargins is the columns of a box that its rows do not get: a border and a space on each side.
const boxMargins = 4

// rule returns a line of a box from one corner to the other, with a label in it.
func rule(left, label, right string, width int) string {
	line := lipgloss.RoundedBorder().Top
	if label != "" {
		label = ansi.Truncate(" "+label+" ", max(width-4, 0), "…")
	}
	return faint(left+line) + label + faint(strings.Repeat(line, max(width-3-lipgloss.Width(label), 0))+right)
}

// boxLayer returns a layer of rows inside a border, each with a space on either side. A row
// that is divider becomes a line across.
func boxLayer(x, y, width int, title, footer string, rows []string) socket.Layer {
	b := lipgloss.RoundedBorder()
	lines := []string{rule(b.TopLeft, title, b.TopRight, width)}
	for _, row := range rows {
		if row == divider {
			lines = append(lines, rule(b.MiddleLeft, "", b.MiddleRight, width))
		} else {
			lines = append(lines, faint(b.Left)+" "+fit(row, width-boxMargins)+"\x1b[m "+faint(b.Right))
		}
	}
	lines = append(lines, rule(b.BottomLeft, footer, b.BottomRight, width))
	return socket.Layer{X: x, Y: y, Width: width, Height: len(lines), Text: strings.Join(lines, "\n")}
}

const divider = "\x00"

// keyLabel is an entry of a legend: a key, and what it does.
type keyLabel struct{ key, label string }

func (k keyLabel) render() string { return bold(k.key) + " " + faint(k.label) }

// legend returns keys with what they do, as many as fit. The last always shows.
func legend(width int, entries ...keyLabel) string {
	text := ""
	last := entries[len(entries)-1].render()
	for _, entry := range entries[:len(entries)-1] {
		if longer := text + entry.render() + "  "; lipgloss.Width(longer+last) <= width {
			text = longer
		}
	}
	return text + last
}

// centred returns the place of a box of at most a size, which leaves the status line free.
func centred(cols, rows, width, height int) (x, y, w, h int) {
	const largeCols, largeRows = 100, 30 // from which a tenth of the terminal stays free
	const twoItems = 6                   // the rows of such a list, for which it may cover the status line
	w = min(width, cols)
	h = min(height, max(rows-1, min(rows, twoItems), 3))
	if cols >= largeCols {
		w = min(width, cols*9/10)
	}
	if rows >= largeRows {
		h = min(height, (rows-1)*9/10)
	}
	return (cols - w) / 2, max(rows-1-h, 0) / 2, w, h
}

// scrollTo returns the first row of a window of some height, moved as little as shows row at.
func scrollTo(top, at, height, total int) int {
	return max(min(max(min(top, at), at-height+1), total-height), 0)
}
