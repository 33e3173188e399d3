// Package predict draws typed keys before a distant server has, after "Mosh: An Interactive Remote
// Shell for Mobile Clients" (Winstein and Balakrishnan, 2012). It does no I/O.
//
// It holds the cursor's row as the server last drew it, and the keys that this does not show yet.
// What those would make of the row is drawn over it, and taken back before the next frame.
//
// Guesses stay hidden until the server has shown one to be right since the last Enter, other control
// key or wrong guess. A password is never echoed, so none is drawn, wherever it is asked for.
package predict

import (
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/belay/belay/socket"
)

const (
	// slowTrip is the round trip from which keys are drawn ahead, and verySlowTrip that from which they are underlined.
	slowTrip     = 30 * time.Millisecond
	verySlowTrip = 80 * time.Millisecond
	// maxPending is how many keys are followed. More are not being typed by hand.
	maxPending = 256
)

// Predictor follows one screen. The zero one knows of no row yet.
type Predictor struct {
	base    *row  // the last from the server that the keys explain, or nil
	pending []key // typed since, oldest first
	trusted bool
	unsure  bool // the screen is not base just now, as in the middle of a redraw
	always  bool

	drawn *row // what stands on the screen in place of base, or nil
}

// Type takes input, with its number among the client's messages.
func (p *Predictor) Type(number int, stream socket.Stream, data []byte) {
	keys := parseKeys(number, stream, data)
	if len(p.pending)+len(keys) > maxPending {
		p.pending = nil
		p.trusted = false
		keys = []key{{number: number}}
	}
	p.pending = append(p.pending, keys...)
}

// Hear takes the server's word on the screen. Any guesses must have been undrawn.
func (p *Predictor) Hear(echo *socket.Echo) {
	now := parseRow(echo.Row)
	p.always = now != nil && echo.Row.Always
	arrived := countUpTo(p.pending, echo.Input)
	settled := min(countUpTo(p.pending, echo.Settled), arrived)
	shown, explained := p.explain(now, arrived)
	p.unsure = false
	switch {
	case explained:
		p.trusted = p.trusted || p.confirms(now, shown)
		if settled > shown { // keys have come to nothing
			p.trusted = false
			shown = settled
		}
		p.pending = p.pending[shown:]
	case p.base != nil && arrived > 0 && settled == 0 && p.pending[0].kind != other:
		p.unsure = true
		return
	default:
		p.trusted = false
		p.pending = p.pending[arrived:]
	}
	p.base = now
}

func countUpTo(keys []key, number int) int {
	if i := slices.IndexFunc(keys, func(k key) bool { return k.number > number }); i >= 0 {
		return i
	}
	return len(keys)
}

// explain returns how many of the pending keys, up to those that have arrived, have made base into a row.
func (p *Predictor) explain(now *row, arrived int) (shown int, ok bool) {
	if p.base == nil || now == nil {
		return 0, false
	}
	guess := p.base.clone()
	ok = guess.agrees(now)
	for i, k := range p.pending[:arrived] {
		if applied := guess.apply(k); !applied {
			break
		}
		if guess.agrees(now) {
			shown = i + 1
			ok = true
		}
	}
	return shown, ok
}

// confirms reports whether the first keys have been echoed as text. What a program prints in place
// of a password's characters proves nothing, and nor does a mere move of the cursor.
func (p *Predictor) confirms(now *row, shown int) bool {
	echoed := func(k key) bool { return k.kind == character && !strings.ContainsRune(" *•●", k.char) }
	return slices.ContainsFunc(p.pending[:shown], echoed) && !slices.Equal(now.cells, p.base.cells)
}

// Reset forgets all, for a screen that will be drawn anew.
func (p *Predictor) Reset() { *p = Predictor{} }

// Undraw appends what puts the screen back as the server has it.
func (p *Predictor) Undraw(out []byte) []byte {
	if p.drawn != nil {
		out = p.base.appendOver(out, p.drawn)
		p.drawn = nil
	}
	return out
}

// Draw appends what shows the guesses, on a link with such a round trip.
func (p *Predictor) Draw(out []byte, roundTrip time.Duration) []byte {
	wanted := roundTrip > slowTrip || p.always
	if !wanted || !p.trusted || p.unsure || len(p.pending) == 0 || p.base.asksSecret() {
		return p.Undraw(out)
	}
	guess := p.base.clone()
	guess.underline = roundTrip > verySlowTrip
	for _, k := range p.pending {
		if applied := guess.apply(k); !applied {
			break
		}
	}
	onScreen := p.base
	if p.drawn != nil {
		onScreen = p.drawn
	}
	p.drawn = guess
	return guess.appendOver(out, onScreen)
}

type keyKind uint8

const (
	other keyKind = iota // there is no guessing what it does
	character
	backspace
	left
	right
)

type key struct {
	number int
	kind   keyKind
	char   rune
}

func parseKeys(number int, stream socket.Stream, data []byte) (keys []key) {
	if stream != socket.Keys {
		arrows := map[string]keyKind{"\x1b[D": left, "\x1bOD": left, "\x1b[C": right, "\x1bOC": right}
		if stream == socket.Sequence {
			return []key{{number: number, kind: arrows[string(data)]}}
		}
		return []key{{number: number}}
	}
	for _, r := range string(data) {
		k := key{number: number, char: r}
		if r == '\x7f' {
			k.kind = backspace
		} else if r != utf8.RuneError && widthOf(r) > 0 {
			k.kind = character
		}
		keys = append(keys, k)
	}
	return keys
}
