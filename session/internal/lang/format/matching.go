package format

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/term/cell"
)

// Limits of the patterns in one expansion. Past them a pattern matches nothing.
const (
	// maxMatching bounds the sum of each pattern's size times its text's, which is what matching costs.
	maxMatching = 16 << 20
	// maxMatchTime is for compiling, and for the patterns that cost more, such as a*b|a in many a's.
	maxMatchTime = 500 * time.Millisecond
)

// spendOnMatch charges for a match, and reports whether it may be tried.
func (b *budget) spendOnMatch(size int, text string) bool {
	b.matching += int64(size+1) * int64(len(text)+1)
	return b.matching <= maxMatching && b.matchTime <= maxMatchTime
}

func (b *budget) chargeSince(start time.Time) { b.matchTime += time.Since(start) }

// compile returns nil for a pattern that is bad, or may not be tried on the text.
func (b *budget) compile(expr, text string, foldCase bool) *regexp.Regexp {
	// The length stands in for the size until the pattern is compiled.
	affordable := b.spendOnMatch(len(expr), text)
	if !affordable {
		return nil
	}
	re, err := pattern.Regexp(expr, foldCase)
	if err != nil {
		return nil
	}
	if re.Size > len(expr) {
		affordable = b.spendOnMatch(re.Size-len(expr), text)
	}
	if !affordable {
		return nil
	}
	return re.Regexp
}

// match tries a glob, or with the flag r a regular expression. The flag i ignores case.
func (b *budget) match(m modifier, expr, text string) bool {
	defer b.chargeSince(time.Now())
	if !m.argHas(0, "r") {
		affordable := b.spendOnMatch(len(expr), text)
		return affordable && pattern.Glob(expr, text, m.argHas(0, "i"))
	}
	re := b.compile(expr, text, m.argHas(0, "i"))
	return re != nil && re.MatchString(text)
}

// fuzzy is m/z, or with the flag p, the columns that it finds.
func (b *budget) fuzzy(m modifier, query, text string) string {
	var places []int
	matched := false
	letters := []rune(text)
	if affordable := b.spendOnMatch(len(query), text); affordable {
		places, matched = pattern.Fuzzy(query, letters)
	}
	if !m.argHas(0, "p") {
		return boolText(matched)
	}
	var columns []string
	x := 0
	for i, r := range letters {
		_, found := slices.BinarySearch(places, i)
		for range cell.Width(string(r)) {
			if found {
				columns = append(columns, strconv.Itoa(x))
			}
			x++
		}
	}
	return strings.Join(columns, ",")
}

// substitute is s/pattern/replacement/flags. m must have the first two arguments.
func (b *budget) substitute(text string, m modifier) string {
	defer b.chargeSince(time.Now())
	re := b.compile(m.args[0], text, m.argHas(2, "i"))
	if re == nil || text == "" {
		return text
	}
	return replaceAll(text, findAll(re, text), m.args[1])
}

// findAll returns the matches, or those that there was time for. Finding one may read all of the
// text, and a search cannot be resumed, so a long text is searched for ever more of them.
func findAll(re *regexp.Regexp, text string) [][]int {
	const growth = 4
	const firstRead = 1 << 20 // the bytes that the first round reads, if each match reads all of the text
	for most := max(1, firstRead/len(text)); ; most *= growth {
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
				isDigit := with[i] >= '0' && with[i] <= '9'
				group := 2 * int(with[i]-'0') // where its start is in at; its end is next
				if isDigit && group < len(at) && at[group] < at[group+1] {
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
