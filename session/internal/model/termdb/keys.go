// Package termdb is what terminfo, and the options that add to it, say of a kind of terminal.
package termdb

import (
	"sync"

	"github.com/xo/terminfo"

	"github.com/belay/belay/session/internal/term/keys"
)

// Knows reports whether this machine's terminfo has an entry. It reads the file.
func Knows(term string) bool {
	_, err := terminfo.Load(term)
	return err == nil
}

// KeyCache has the sequences of those keys in which terminals differ, by TERM. The zero KeyCache is empty.
type KeyCache struct {
	byTerm map[string]func() map[rune]string // each reads its entry once, and waits for that
}

// Expect starts to read an entry on another goroutine, so that it is there by the first key.
func (c *KeyCache) Expect(term string) {
	if c.byTerm[term] != nil {
		return
	}
	if c.byTerm == nil {
		c.byTerm = map[string]func() map[rune]string{}
	}
	c.byTerm[term] = sync.OnceValue(func() map[rune]string { return readKeys(term) })
	go c.byTerm[term]()
}

// Keys returns none for a terminal that terminfo does not know.
func (c *KeyCache) Keys(term string) map[rune]string {
	c.Expect(term)
	return c.byTerm[term]()
}

func readKeys(term string) map[rune]string {
	entry, err := terminfo.Load(term)
	if err != nil {
		return nil
	}
	found := map[rune]string{}
	for code, capability := range map[rune]int{
		keys.Home: terminfo.KeyHome, keys.End: terminfo.KeyEnd, keys.F1: terminfo.KeyF1, keys.F1 + 1: terminfo.KeyF2,
		keys.F3: terminfo.KeyF3, keys.F4: terminfo.KeyF4, keys.F4 + 1: terminfo.KeyF5,
	} {
		if seq := entry.Strings[capability]; len(seq) > 0 {
			found[code] = string(seq)
		}
	}
	return found
}
