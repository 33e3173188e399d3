package draw

import "github.com/belay/belay/session/internal/term/cell"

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
	const (
		dot     = 2 // columns
		advance = 8 // columns from one character to the next
		rows    = 5
	)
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
