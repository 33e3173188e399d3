package pattern

import (
	"slices"
	"strings"
	"unicode"
)

// Fuzzy matches a query in fzf's syntax, and returns the places of the characters that it found.
//
// Every word has to match, or with | between them, one of those. A word's letters may lie apart,
// unless it starts with ' or is tied to an end by ^ or $. A ! turns it round. Case counts only
// in a query that has capitals.
func Fuzzy(query string, text []rune) (places []int, ok bool) {
	if !strings.ContainsFunc(query, unicode.IsUpper) {
		text = []rune(strings.Map(unicode.ToLower, string(text)))
	}
	words := strings.Fields(query)
	for len(words) > 0 {
		found, matched := fuzzyWord(words[0], text)
		words = words[1:]
		for ; len(words) > 1 && words[0] == "|"; words = words[2:] {
			if !matched {
				found, matched = fuzzyWord(words[1], text)
			}
		}
		if !matched {
			return nil, false
		}
		places = append(places, found...)
	}
	slices.Sort(places)
	return slices.Compact(places), true
}

func fuzzyWord(word string, text []rune) (places []int, ok bool) {
	word, negated := strings.CutPrefix(word, "!")
	word, exact := strings.CutPrefix(word, "'")
	word, atStart := strings.CutPrefix(word, "^")
	word, atEnd := strings.CutSuffix(word, "$")
	letters := []rune(word)
	if !negated && !exact && !atStart && !atEnd {
		return scattered(letters, text)
	}
	for start := 0; start+len(letters) <= len(text); start++ {
		end := start + len(letters)
		misplaced := atStart && start > 0 || atEnd && end < len(text)
		if misplaced || !slices.Equal(text[start:end], letters) {
			continue
		}
		for i := start; i < end && !negated; i++ {
			places = append(places, i)
		}
		return places, !negated
	}
	return nil, negated
}

// scattered finds letters in their order, each as early as it can be.
func scattered(letters, text []rune) (places []int, ok bool) {
	for i, r := range text {
		if len(places) < len(letters) && r == letters[len(places)] {
			places = append(places, i)
		}
	}
	return places, len(places) == len(letters)
}
