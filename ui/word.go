package ui

import (
	"strings"
	"unicode"
)

// words moves over a line by words. A word is a run of separators, or of other characters
// that are not spaces.
type words struct {
	text       []rune
	separators string
}

// class is the kind of a character. A word is of one class.
type class int

const (
	space class = iota // or outside the line
	separator
	letter
)

func (w words) class(at int) class {
	switch {
	case at < 0 || at >= len(w.text) || unicode.IsSpace(w.text[at]):
		return space
	case strings.ContainsRune(w.separators, w.text[at]):
		return separator
	}
	return letter
}

// skip steps from a place for as long as the characters are of a class.
func (w words) skip(at, step int, c class) int {
	for at >= 0 && at < len(w.text) && w.class(at) == c {
		at += step
	}
	return at
}

// previous returns the start of the word before a place.
func (w words) previous(at int) int {
	at = w.skip(at-1, -1, space)
	return w.skip(at, -1, w.class(at)) + 1
}

// past returns the place just after the word at or after a place.
func (w words) past(at int) int {
	at = w.skip(at, 1, space)
	return w.skip(at, 1, w.class(at))
}

// next returns the start of the word after a place.
func (w words) next(at int) int { return w.skip(w.skip(at, 1, w.class(at)), 1, space) }
