package cell

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
	"unicode/utf8"
)

// Widths is where a user's terminal differs from Unicode's tables.
type Widths struct {
	Overrides      []Override // a later one wins
	NarrowSelector bool       // U+FE0F does not widen the character before it
}

// Override gives a range of code points a class.
type Override struct {
	First, Last rune
	Class       Class
}

// These are of the process, as the cache of classes is.
var (
	widthsLock     sync.RWMutex
	chosen         Widths
	narrowSelector atomic.Bool
)

// SetWidths applies to all text that is measured from now on.
func SetWidths(w Widths) {
	widthsLock.Lock()
	defer widthsLock.Unlock()
	narrowSelector.Store(w.NarrowSelector)
	if len(chosen.Overrides)+len(w.Overrides) == 0 {
		return
	}
	chosen = w
	for i := range classes {
		classes[i].Store(nil)
	}
}

// classify leaves ASCII and control characters as they are.
func (w Widths) classify(r rune) Class {
	class := classify(r)
	for _, o := range slices.Backward(w.Overrides) {
		if r >= o.First && r <= o.Last && r > unicode.MaxASCII && class != Control {
			return o.Class
		}
	}
	return class
}

// ParseWidth reads an item of codepoint-widths.
func ParseWidth(text string) (Override, bool) {
	points, columns, _ := strings.Cut(text, "=")
	class, ok := map[string]Class{"0": Mark, "1": Narrow, "2": Double}[columns]
	if r, size := utf8.DecodeRuneInString(points); size == len(points) && size > 0 {
		return Override{r, r, class}, ok
	}
	point := func(text string) rune {
		digits, prefixed := strings.CutPrefix(text, "U+")
		n, err := strconv.ParseUint(digits, 16, 21)
		ok = ok && prefixed && err == nil
		return rune(n)
	}
	first, last, isRange := strings.Cut(points, "-")
	if !isRange {
		last = first
	}
	o := Override{point(first), point(last), class}
	return o, ok
}
