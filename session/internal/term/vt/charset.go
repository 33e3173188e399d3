package vt

// decGraphics is the DEC Special Graphics set, from '_' to '~'.
var decGraphics = [...]rune{
	' ', '◆', '▒', '␉', '␌', '␍', '␊', '°', '±', '␤', '␋', '┘', '┐', '┌', '└', '┼',
	'⎺', '⎻', '─', '⎼', '⎽', '├', '┤', '┴', '┬', '│', '≤', '≥', 'π', '≠', '£', '·',
}

// Graphic returns what b shows in the line-drawing set.
func Graphic(b rune) rune {
	if b >= '_' && b <= '~' {
		return decGraphics[b-'_']
	}
	return b
}

// translate maps a byte through the character set in use.
func (t *Terminal) translate(b byte) rune {
	set := t.Cur.Charsets[t.Cur.Shift]
	if t.SingleShift != 0 {
		set = t.Cur.Charsets[t.SingleShift]
		t.SingleShift = 0
	}
	switch {
	case set == '0' || set == '2': // line drawing
		return Graphic(rune(b))
	case set == 'A' && b == '#': // British
		return '£'
	case set == '<' && b > ' ': // DEC Supplemental, taken as the upper half of Latin-1
		return rune(b) + 0x80
	}
	return rune(b)
}
