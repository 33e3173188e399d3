package pattern

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// ErrTooSlow says that a Matcher has given up.
var ErrTooSlow = errors.New("the pattern takes too long on this output; use a simpler one")

const (
	// cheapSteps is the most steps of a match that is not worth timing.
	cheapSteps = 64 << 10
	// maxMatchTime is how long a Matcher may work between two calls of Renew.
	maxMatchTime = 500 * time.Millisecond
	// minMatchTime is what is left of that when others have been costly, within one busyPeriod.
	minMatchTime = 25 * time.Millisecond
	busyPeriod   = 2 * time.Second
)

// Budget is the time that Matchers share, so that many together do not hold up what one may not.
type Budget struct {
	mu    sync.Mutex
	began time.Time // of this busyPeriod
	spent map[*Matcher]time.Duration
	total time.Duration
}

// Matcher returns one that draws on the budget.
func (b *Budget) Matcher(expr *Compiled) *Matcher { return &Matcher{Compiled: expr, budget: b} }

// allowance is less by half of what the others have taken of late.
func (b *Budget) allowance(m *Matcher) time.Duration {
	b.mu.Lock()
	defer b.mu.Unlock()
	if time.Since(b.began) > busyPeriod {
		b.began = time.Now()
		b.spent = map[*Matcher]time.Duration{}
		b.total = 0
	}
	return max(maxMatchTime-(b.total-b.spent[m])/2, minMatchTime)
}

func (b *Budget) charge(m *Matcher, took time.Duration) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.spent[m] += took
	b.total += took
}

// Matcher tries an expression on many texts, while others wait. Several goroutines may use it.
type Matcher struct {
	*Compiled
	budget *Budget
	spent  atomic.Int64 // nanoseconds, since Renew
	gaveUp atomic.Bool
}

// Find returns where the first match starts. Once the time is up, nothing matches.
func (m *Matcher) Find(text []byte) (start int, found bool) {
	var at []int
	switch prefix, _ := m.LiteralPrefix(); {
	case m.gaveUp.Load():
	case len(text) <= cheapSteps/max(m.Size, 1):
		at = m.FindIndex(text)
	case bytes.Contains(text, []byte(prefix)): // a reader would not get this shortcut
		at = m.findInTime(text)
	}
	if at == nil {
		return 0, false
	}
	return at[0], true
}

func (m *Matcher) findInTime(text []byte) []int {
	left := m.budget.allowance(m) - time.Duration(m.spent.Load())
	began := time.Now()
	at := m.FindReaderIndex(&timedReader{text: bytes.NewReader(text), every: max(cheapSteps/max(m.Size, 1), 1), deadline: began.Add(left)})
	took := time.Since(began)
	m.spent.Add(int64(took))
	m.budget.charge(m, took)
	if took >= left {
		m.gaveUp.Store(true)
		return nil
	}
	return at
}

// Renew says that the others have had their turn. It fails if the time was up before that.
func (m *Matcher) Renew() error {
	if m.gaveUp.Load() {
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
