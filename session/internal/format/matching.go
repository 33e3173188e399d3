package format

import (
	"regexp"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/pattern"
)

// Limits of the patterns in one expansion. Past them a pattern matches nothing.
const (
	// maxMatching bounds the sum of each pattern's length times its text's, which is what matching costs.
	maxMatching = 16 << 20
	// maxMatchTime is for the patterns that cost more than that, such as a{999}, or a*b|a in many a's.
	maxMatchTime = 500 * time.Millisecond
)

// afford reports whether a pattern may be tried, and if so returns what to call afterwards.
func (b *budget) afford(expr, text string) (done func(), ok bool) {
	b.matching += int64(len(expr)+1) * int64(len(text)+1)
	if b.matching > maxMatching || b.matchTime > maxMatchTime {
		return nil, false
	}
	start := time.Now()
	return func() { b.matchTime += time.Since(start) }, true
}

func (b *budget) match(m modifier, expr, text string) bool {
	done, ok := b.afford(expr, text)
	if !ok {
		return false
	}
	defer done()
	if !m.has(0, "r") {
		return pattern.Glob(expr, text, m.has(0, "i"))
	}
	re, err := pattern.Regexp(expr, m.has(0, "i"))
	return err == nil && re.MatchString(text)
}

func (b *budget) substitute(text string, m modifier) string {
	done, ok := b.afford(m.args[0], text)
	if !ok {
		return text
	}
	defer done()
	re, err := pattern.Regexp(m.args[0], m.has(2, "i"))
	if err != nil || text == "" {
		return text
	}
	return replaceAll(text, findAll(re, text), m.args[1])
}

// findAll returns the matches, or those that there was time for. Finding one may read all of the
// text, and a search cannot be resumed, so a long text is searched for ever more of them.
func findAll(re *regexp.Regexp, text string) [][]int {
	const growth = 4
	for most := max(1, (1<<20)/len(text)); ; most *= growth {
		start := time.Now()
		found := re.FindAllStringSubmatchIndex(text, min(most, MaxSteps))
		if len(found) < most || growth*time.Since(start) > maxMatchTime {
			return found
		}
	}
}

// replaceAll reads \1 in with as the first group. A group that is missing or empty
// gives its digit, as in tmux.
func replaceAll(text string, matches [][]int, with string) string {
	var b strings.Builder
	last := 0
	for _, at := range matches {
		b.WriteString(text[last:at[0]])
		for i := 0; i < len(with) && b.Len() <= MaxBytes; i++ {
			if with[i] == '\\' && i+1 < len(with) {
				i++
				if group := 2 * int(with[i]-'0'); with[i]-'0' <= 9 && group < len(at) && at[group] < at[group+1] {
					b.WriteString(text[at[group]:at[group+1]])
					continue
				}
			}
			b.WriteByte(with[i])
		}
		last = at[1]
	}
	return b.String() + text[last:]
}
