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
	case set == '0' || set == '2':
		return Graphic(rune(b))
	case set == 'A' && b == '#':
		return '£'
	case set == '<' && b > ' ':
		return rune(b) + 0x80
	}
	return rune(b)
}
