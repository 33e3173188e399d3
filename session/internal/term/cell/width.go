package cell

import (
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/clipperhouse/displaywidth"
	"github.com/clipperhouse/uax29/v2/graphemes"
)

// MaxCluster is the most bytes that one cell holds. Further marks are dropped.
const MaxCluster = 64

// Class tells how a code point takes its place in a row.
type Class uint8

// The classes. Those from Mark on may join the character before them.
const (
	Narrow   Class = iota
	Double         // two columns
	Control        // never shown
	Mark           // no column of its own: it joins the character before it
	Modifier       // a skin tone: joins an emoji, else stands as two columns
	Flag           // a regional indicator: a pair makes two columns
)

// classes caches Classify by pages of 256 code points, filled on first use: a
// lookup is then two loads, and start-up does no work.
var classes [(unicode.MaxRune + 1) >> 8]atomic.Pointer[[256]Class]

// Classify returns the class of a valid code point.
func Classify(r rune) Class {
	if page := classes[r>>8].Load(); page != nil {
		return page[r&0xff]
	}
	return classifyPage(r)
}

func classifyPage(r rune) Class {
	widthsLock.RLock()
	defer widthsLock.RUnlock()
	page := new([256]Class)
	for i := range page {
		page[i] = chosen.classify(r&^0xff | rune(i))
	}
	classes[r>>8].Store(page)
	return page[r&0xff]
}

func classify(r rune) Class {
	const softHyphen = 0xad
	switch {
	case r < ' ' || r >= 0x7f && r < 0xa0 || r == 0x2028 || r == 0x2029: // C0, DEL, C1, and the line and paragraph separators
		return Control
	case utf16.IsSurrogate(r):
		return Control
	case r >= 0x1f3fb && r <= 0x1f3ff:
		return Modifier
	case r >= 0x1f1e6 && r <= 0x1f1ff:
		return Flag
	case r >= 0x1160 && r <= 0x11ff, r >= 0xd7b0 && r <= 0xd7ff: // Hangul vowels and finals
		return Mark
	case r == softHyphen, unicode.Is(unicode.Mc, r): // one column in wcwidth(3), by which programs count
		return Narrow
	}
	switch displaywidth.Rune(r) {
	case 0:
		return Mark
	case 2:
		return Double
	}
	return Narrow
}

// Char returns r, of this class, as a character on its own.
func (c Class) Char(r rune) Char {
	if c == Double || c == Modifier {
		return Char(r) | Wide
	}
	return Char(r)
}

// joiner is ZERO WIDTH JOINER.
const joiner = '\u200d'

// MayJoin reports whether Join is worth asking about a code point of this class.
func (t *Table) MayJoin(prev Char, class Class) bool {
	return class >= Mark || prev.IsCluster() && strings.HasSuffix(t.clusters.items[prev&valueMask], string(joiner))
}

// Join returns the character that prev and r make together, if they make one.
func (t *Table) Join(prev Char, r rune) (Char, bool) {
	var buf [MaxCluster + utf8.UTFMax]byte
	text := t.AppendText(buf[:0], prev)
	last, _ := utf8.DecodeLastRune(text)
	text = utf8.AppendRune(text, r)
	class := Classify(r)
	switch {
	case len(text) > MaxCluster:
		return prev, class == Mark // a further mark is dropped
	case class == Mark:
	case class == Modifier && !startsWithEmoji(text), class < Mark && (last != joiner || !startsWithEmoji(text)):
		return prev, false
	case len(graphemes.FromBytes(text).First()) < len(text): // more than one grapheme
		return prev, false
	}
	const emojiStyle = 0xfe0f // VARIATION SELECTOR-16
	wide := prev.IsWide() || class != Mark || r == emojiStyle && startsWithEmoji(text) && !narrowSelector.Load()
	return t.Cluster(string(text), wide), true
}

// startsWithEmoji reports whether text starts with a character that can be shown as an emoji.
func startsWithEmoji(text []byte) bool {
	r, _ := utf8.DecodeRune(text)
	return r >= 0x1f000 && r < 0x20000 || r >= 0x203c && r <= 0x2b55 || strings.ContainsRune("#*0123456789©®〰〽㊗㊙", r)
}

// Width returns the columns that text takes.
func Width(text string) int {
	for i := range len(text) {
		if text[i]-' ' > '~'-' ' { // not printable ASCII; bytes below a space wrap round
			return len(new(Table).AppendString(nil, text, Style{}))
		}
	}
	return len(text)
}

// Printable returns text without control characters and invalid UTF-8.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if Classify(r) == Control {
			return -1
		}
		return r
	}, text)
}
