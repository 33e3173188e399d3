package draw

import (
	"github.com/belay/belay/session/internal/term/cell"
)

// Arms is the directions in which a line leaves a cell.
type Arms uint8

// The directions.
const (
	Left Arms = 1 << iota
	Right
	Up
	Down
)

// lineSet returns a kind of line's characters, by Arms.
func lineSet(kind string) []rune {
	switch kind {
	case "double":
		return []rune(" ═══║╝╚╩║╗╔╦║╣╠╬")
	case "heavy":
		return []rune(" ━━━┃┛┗┻┃┓┏┳┃┫┣╋")
	case "simple":
		return []rune(" ---|+++|+++|+++")
	case "rounded":
		return []rune(" ───│╯╰┴│╮╭┬│┤├┼")
	case "padded", "none":
		return []rune("                ")
	}
	return []rune(" ───│┘└┴│┐┌┬│┤├┼")
}

// Lines returns the characters of a kind of line, as pane-border-lines names it.
func Lines(kind string) (byArms [16]rune) { return [16]rune(lineSet(kind)) }

// BoxLines returns what a box is made of: its two sides, its four corners row by row,
// and the two ends of a line across it.
func BoxLines(kind string) string {
	l := Lines(kind)
	return string([]rune{l[Left|Right], l[Up|Down], l[Right|Down], l[Left|Down], l[Right|Up], l[Left|Up], l[Right|Up|Down], l[Left|Up|Down]})
}

// Box draws a border of a size, at the canvas's top left corner.
func (c Canvas) Box(width, height int, kind string, style cell.Style) {
	l := Lines(kind)
	for x := range width {
		c.Set(x, 0, l[Left|Right], style)
		c.Set(x, height-1, l[Left|Right], style)
	}
	for y := range height {
		arms := Up | Down
		switch y {
		case 0:
			arms = Down | Right
		case height - 1:
			arms = Up | Right
		}
		c.Set(0, y, l[arms], style)
		if arms&Right != 0 {
			arms ^= Left | Right
		}
		c.Set(width-1, y, l[arms], style)
	}
}

// glyph returns a character of the large font: five rows of three dots, a digit each.
func glyph(r rune) string {
	switch {
	case r >= '0' && r <= '9':
		return [...]string{"75557", "11111", "71747", "71717", "55711", "74717", "74757", "71111", "75757", "75717"}[r-'0']
	case r == ':':
		return "02020"
	case r == 'A':
		return "75755"
	case r == 'P':
		return "75744"
	case r == 'M':
		return "57555"
	}
	return "00000"
}

// Banner writes digits in large blocks in the middle of an area, or as plain text if
// they do not fit.
func (c Canvas) Banner(width, height int, text string, color cell.Color) {
	const dot, advance, rows = 2, 8, 5
	left := (width - len(text)*advance + dot) / 2
	top := (height - rows) / 2
	if left < 0 || height < rows {
		c.Text(max(width-len(text), 0)/2, height/2, text, cell.Style{}.WithFg(color).Set(cell.Bold))
		return
	}
	// Reverse video shows on a terminal without colours too.
	block := cell.Style{}.WithFg(color).Set(cell.Reverse)
	for i, r := range text {
		for y, bits := range glyph(r) {
			for x := range 3 * dot {
				if (bits-'0')>>(2-x/dot)&1 != 0 {
					c.Set(left+i*advance+x, top+y, ' ', block)
				}
			}
		}
	}
}
