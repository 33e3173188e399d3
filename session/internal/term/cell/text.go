package cell

// These are the loops that floods pass through: from text to cells, and back. None of them calls
// a function, for the compiler would then keep their variables in memory.

import (
	"encoding/binary"
	"unicode/utf8"
)

// Each byte of a word, for testing eight characters at once.
const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

// CopyASCII writes the leading printable ASCII of text to cells, and returns how much that was.
func CopyASCII(cells []Cell, text []byte, s Style) int {
	text = text[:min(len(text), len(cells))]
	cells = cells[:len(text)]
	i := 0
	for ; i+8 <= len(text); i += 8 {
		from := text[i : i+8 : i+8]
		word := binary.LittleEndian.Uint64(from)
		// A byte gets its high bit from the one if it is below a space, and from the other if it is above ~.
		if ((word-' '*eachByte)|(word+eachByte)|word)&highBits != 0 {
			break
		}
		to := cells[i : i+8 : i+8]
		to[0] = s.With(Char(from[0]))
		to[1] = s.With(Char(from[1]))
		to[2] = s.With(Char(from[2]))
		to[3] = s.With(Char(from[3]))
		to[4] = s.With(Char(from[4]))
		to[5] = s.With(Char(from[5]))
		to[6] = s.With(Char(from[6]))
		to[7] = s.With(Char(from[7]))
	}
	for ; i < len(text) && text[i]-' ' <= '~'-' '; i++ { // bytes below a space wrap round
		cells[i] = s.With(Char(text[i]))
	}
	return i
}

// CopyText is CopyASCII for any script. It stops before what is not a character by itself or has not been
// classified yet, and a little short of either end. It returns the columns and the bytes that it used.
func CopyText(cells []Cell, text []byte, s Style) (columns, size int) {
	for size+utf8.UTFMax <= len(text) && columns+2 <= len(cells) {
		word := binary.BigEndian.Uint32(text[size : size+4 : size+4])
		to := cells[columns : columns+2 : columns+2]
		var r uint32
		var length int
		switch {
		case word>>24-' ' <= '~'-' ':
			to[0] = s.With(Char(word >> 24))
			columns++
			size++
			continue
		case word&0xf0c0c000 == 0xe0808000 && word >= 0xe0a00000: // CJK; a surrogate's class is Control
			r, length = word>>12&0xf000|word>>10&0xfc0|word>>8&0x3f, 3
		case word&0xe0c00000 == 0xc0800000 && word >= 0xc2000000: // Greek or Cyrillic
			r, length = word>>18&0x7c0|word>>16&0x3f, 2
		case word&0xfff0c0c0 == 0xf0908080: // emoji
			r, length = word>>4&0x1f000|word>>2&0xfc0|word&0x3f, 4
		default:
			return columns, size
		}
		page := classes[r>>8].Load()
		if page == nil || page[r&0xff] > Double {
			break
		}
		// A branch on the width would often be guessed wrong, so the cell after a narrow character is spoilt instead.
		double := page[r&0xff]
		to[0] = s.With(Char(r) | Char(double)*Wide)
		to[1] = s.With(Tail)
		columns += 1 + int(double)
		size += length
	}
	return columns, size
}

// ReadASCII is the reverse of CopyASCII: it writes to text the leading cells that are printable ASCII
// in style s, and returns their number. Text has room for them.
func ReadASCII(text []byte, cells []Cell, s Style) int {
	text = text[:len(cells)]
	space := s.With(' ')
	// Any difference in style makes the distance from a space large.
	isASCII := func(c *Cell) bool { return c.a == space.a && c.b-space.b <= '~'-' ' }
	i := 0
	for ; i+4 <= len(cells); i += 4 {
		from := cells[i : i+4 : i+4]
		if !isASCII(&from[0]) || !isASCII(&from[1]) || !isASCII(&from[2]) || !isASCII(&from[3]) {
			break
		}
		to := text[i : i+4 : i+4]
		to[0] = byte(from[0].b)
		to[1] = byte(from[1].b)
		to[2] = byte(from[2].b)
		to[3] = byte(from[3].b)
	}
	for ; i < len(cells) && isASCII(&cells[i]); i++ {
		text[i] = byte(cells[i].b)
	}
	return i
}

// Stretches counts the characters of a text as its width changes: so many narrow ones, so many wide, so many narrow…
type Stretches struct {
	Counts [256]uint8
	Last   uint8 // an index of Counts
}

// ReadText writes to text up to 127 leading cells in style s that are code points, with spaces for empty ones but
// a tab's. It returns the columns and the bytes. Text has room for utf8.UTFMax bytes a cell, and widths is zero.
func ReadText(text []byte, widths *Stretches, cells []Cell, s Style) (columns, size int) {
	cells = cells[:min(len(cells), 127)]
	for uint(columns) < uint(len(cells)) && cells[columns].a == s.a {
		ch := cells[columns].b ^ s.b // any difference in style makes this large
		to := text[size : size+4 : size+4]
		switch r := ch &^ uint64(Wide); {
		case r < utf8.RuneSelf:
			if Char(r).IsTab() {
				return columns, size
			}
			to[0] = max(byte(r), ' ')
			size++
		case r < 0x800:
			binary.BigEndian.PutUint16(to, uint16(0xc080|r<<2&0x1f00|r&0x3f))
			size += 2
		case r <= 0xffff:
			binary.BigEndian.PutUint32(to, uint32(0xe0808000|r<<12&0x0f000000|r<<10&0x3f0000|r<<8&0x3f00))
			size += 3
		case r <= uint64(valueMask):
			binary.BigEndian.PutUint32(to, uint32(0xf0808080|r<<6&0x07000000|r<<4&0x3f0000|r<<2&0x3f00|r&0x3f))
			size += 4
		default:
			return columns, size
		}
		// As in CopyText, nothing branches on the width.
		wide := uint8(ch / uint64(Wide))
		widths.Last += (widths.Last ^ wide) & 1
		widths.Counts[widths.Last]++
		columns += 1 + int(wide)
	}
	return columns, size
}
