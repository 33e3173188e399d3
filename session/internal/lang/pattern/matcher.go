package pattern

import (
	"bytes"
	"errors"
	"io"
	"sync/atomic"
	"time"
)

// ErrTooSlow says that a Matcher has given up.
var ErrTooSlow = errors.New("the pattern takes more than half a second on this output; use a simpler one")

const (
	// cheapSteps is the most steps of a match that is not worth timing.
	cheapSteps = 64 << 10
	// maxMatchTime is how long a Matcher may work between two calls of Renew.
	maxMatchTime = 500 * time.Millisecond
)

// Matcher tries an expression on many texts, while others wait. Several goroutines may use it.
type Matcher struct {
	*Compiled
	spent atomic.Int64 // nanoseconds, since Renew
}

// Find returns where the first match starts. Once the time is up, nothing matches.
func (m *Matcher) Find(text []byte) (start int, found bool) {
	left := m.timeLeft()
	var at []int
	switch prefix, _ := m.LiteralPrefix(); {
	case left <= 0:
	case len(text) <= cheapSteps/max(m.Size, 1):
		at = m.FindIndex(text)
	case !bytes.Contains(text, []byte(prefix)): // a reader would not get this shortcut
	default:
		began := time.Now()
		reader := &timedReader{text: bytes.NewReader(text), every: max(cheapSteps/max(m.Size, 1), 1), deadline: began.Add(left)}
		at = m.FindReaderIndex(reader)
		m.spent.Add(int64(time.Since(began)))
	}
	if at == nil || m.timeLeft() <= 0 {
		return 0, false
	}
	return at[0], true
}

func (m *Matcher) timeLeft() time.Duration { return maxMatchTime - time.Duration(m.spent.Load()) }

// Renew says that the others have had their turn. It fails if the time was up before that.
func (m *Matcher) Renew() error {
	if m.timeLeft() <= 0 {
		return ErrTooSlow
	}
	m.spent.Store(0)
	return nil
}

// timedReader ends early at a deadline, which is the only way to stop Go's matcher.
type timedReader struct {
	text     *bytes.Reader
	every    int // characters between two looks at the clock
	count    int
	deadline time.Time
}

func (r *timedReader) ReadRune() (char rune, size int, err error) {
	r.count++
	if r.count%r.every == 0 && time.Now().After(r.deadline) {
		return 0, 0, io.EOF
	}
	return r.text.ReadRune()
}
