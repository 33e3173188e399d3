package draw

import "github.com/belay/belay/session/internal/term/cell"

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
	case "padded", "spaces", "none":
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
	return string([]rune{
		l[Left|Right], l[Up|Down],
		l[Right|Down], l[Left|Down], l[Right|Up], l[Left|Up],
		l[Right|Up|Down], l[Left|Up|Down],
	})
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
			arms ^= Left | Right // the corner's mirror image
		}
		c.Set(width-1, y, l[arms], style)
	}
}
