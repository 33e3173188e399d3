// Package cell is the unit that screens, history and frames are made of: one
// column's character and style.
package cell

import "slices"

// Attr is a set of text attributes.
type Attr uint16

// The attributes. The three bits above Overline hold an Underline value.
const (
	Bold Attr = 1 << iota
	Dim
	Italic
	Blink
	Reverse
	Hidden
	Strike
	Overline
)

// The underline styles, in the order of SGR 4:1 to 4:5. They exclude each other.
const (
	Underline Attr = (iota + 1) << 8
	DoubleUnderline
	CurlyUnderline
	DottedUnderline
	DashedUnderline
	AnyUnderline Attr = 7 << 8
)

// Attributes that do not show.
const (
	Protected Attr = 1 << (iota + 11) // by DECSCA, from selective erase
	Guarded                           // by SPA, from plain erase
	Typed                             // the echo of input
	Unseen    = Protected | Guarded | Typed
)

// Cell is two words without pointers, so a row is copied and compared as plain
// memory and the collector never scans it:
//
//	a: foreground (25 bits), background (25), attributes (14)
//	b: Char (24), underline colour (25), link (15)
//
// Colours are inline because some programs give every cell a new one. Clusters
// and links are rare, and are indexes into a Table. The zero Cell is empty.
type Cell struct{ a, b uint64 }

// Style is a Cell without its character.
type Style struct{ a, b uint64 }

// Where the fields lie in the two words; see Cell.
const (
	bgShift, attrShift = 25, 50
	ulShift, linkShift = 24, 49
	charMask           = 1<<24 - 1
)

// Char is a code point, or the index of a cluster in a Table, and its width.
type Char uint32

const (
	// Empty is a cell that nothing was written to.
	Empty Char = 0
	// Gap is the last column of a row that a wide character did not fit in.
	Gap Char = 1
	// Wide marks a character of two columns. Its second cell is Tail.
	Wide Char = 1 << 22
	// Tail is the second column of a wide character.
	Tail Char = 1 << 23

	clusterBit Char = 1 << 21
	valueMask       = clusterBit - 1
)

// IsWide reports whether c takes two columns.
func (c Char) IsWide() bool { return c&Wide != 0 }

// IsCluster reports whether c stands for several code points.
func (c Char) IsCluster() bool { return c&clusterBit != 0 }

// IsEmpty reports whether c is a column that holds no text, not even a space.
func (c Char) IsEmpty() bool { return c <= tabOnly }

// IsBlank reports whether c is empty or a space.
func (c Char) IsBlank() bool { return c <= ' ' }

// Rune returns the code point of a Char that is no cluster.
func (c Char) Rune() rune { return rune(c & valueMask) }

// Width returns the columns that c starts: 0 for Tail.
func (c Char) Width() int { return 1 + int(c>>22&1) - int(c>>23) }

// Char returns the cell's character.
func (c Cell) Char() Char { return Char(c.b & charMask) }

// Style returns the cell's style.
func (c Cell) Style() Style { return Style{c.a, c.b &^ charMask} }

// Hash mixes the cell into a running hash.
func (c Cell) Hash(h uint64) uint64 {
	// The factors are 2⁶⁴ over the golden ratio, and FNV's 64-bit prime.
	return (h<<7 | h>>57 ^ c.b ^ c.a*0x9e3779b97f4a7c15) * 0x100000001b3
}

// With returns the cell that shows ch in this style.
func (s Style) With(ch Char) Cell { return Cell{s.a, s.b | uint64(ch)} }

// Fg returns the text colour.
func (s Style) Fg() Color { return Color(s.a & colorMask) }

// Bg returns the background colour.
func (s Style) Bg() Color { return Color(s.a >> bgShift & colorMask) }

// Ul returns the underline's colour.
func (s Style) Ul() Color { return Color(s.b >> ulShift & colorMask) }

// Attr returns the attributes.
func (s Style) Attr() Attr { return Attr(s.a >> attrShift) }

// Link returns the hyperlink, or zero.
func (s Style) Link() Link { return Link(s.b >> linkShift) }

// WithFg returns s with another text colour.
func (s Style) WithFg(c Color) Style { return Style{s.a&^colorMask | uint64(c), s.b} }

// WithBg returns s with another background colour.
func (s Style) WithBg(c Color) Style {
	return Style{s.a&^(colorMask<<bgShift) | uint64(c)<<bgShift, s.b}
}

// WithUl returns s with another underline colour.
func (s Style) WithUl(c Color) Style {
	return Style{s.a, s.b&^(colorMask<<ulShift) | uint64(c)<<ulShift}
}

// WithAttr returns s with exactly these attributes.
func (s Style) WithAttr(a Attr) Style { return Style{s.a&(1<<attrShift-1) | uint64(a)<<attrShift, s.b} }

// WithLink returns s with another hyperlink.
func (s Style) WithLink(l Link) Style { return Style{s.a, s.b&(1<<linkShift-1) | uint64(l)<<linkShift} }

// Set returns s with a added. An underline style replaces the one before.
func (s Style) Set(a Attr) Style {
	if a&AnyUnderline != 0 {
		s = s.Clear(AnyUnderline)
	}
	return Style{s.a | uint64(a)<<attrShift, s.b}
}

// Clear returns s without a.
func (s Style) Clear(a Attr) Style { return Style{s.a &^ (uint64(a) << attrShift), s.b} }

// Over returns s with base's colours where it has the default ones.
func (s Style) Over(base Style) Style {
	if s.Fg() == Default {
		s = s.WithFg(base.Fg())
	}
	if s.Bg() == Default {
		s = s.WithBg(base.Bg())
	}
	return s
}

// Fill sets every cell to c.
func Fill(cells []Cell, c Cell) {
	for i := range cells {
		cells[i] = c
	}
}

// Equal reports whether two rows of one length are. Arrays are compared as plain memory, several times
// faster than cell by cell, and each echo compares a whole screen.
func Equal(a, b []Cell) bool {
	const chunk = 16
	for ; len(a) >= chunk; a, b = a[chunk:], b[chunk:] {
		if *(*[chunk]Cell)(a) != *(*[chunk]Cell)(b) {
			return false
		}
	}
	return slices.Equal(a, b)
}

// Mend blanks the half of a wide character that is left over at the boundary
// before column x, after cells on one side of it were replaced.
func Mend(cells []Cell, x int) {
	wide := x > 0 && x <= len(cells) && cells[x-1].Char().IsWide()
	tail := x >= 0 && x < len(cells) && cells[x].Char() == Tail
	switch {
	case wide && !tail:
		cells[x-1] = cells[x-1].Style().With(' ')
	case tail && !wide:
		cells[x] = cells[x].Style().With(' ')
	}
}

// Split blanks a wide character that lies across the boundary before column x.
func Split(cells []Cell, x int) {
	if x > 0 && x < len(cells) && cells[x].Char() == Tail {
		cells[x-1] = cells[x-1].Style().With(' ')
		cells[x] = cells[x].Style().With(' ')
	}
}
