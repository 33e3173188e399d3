package copymode

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"sort"
	"strings"
	"unicode"

	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/term/cell"
)

// countRows is how far from the cursor matches are counted. Past it the count is partial.
const countRows = 20_000

// span is the cells from one point up to another.
type span struct{ from, to Point }

// columns returns the part of row y that the span covers, on a screen cols wide.
func (s span) columns(y, cols int) (left, right int) {
	if y < s.from.Y || y > s.to.Y {
		return 0, 0
	}
	right = cols
	if y == s.to.Y {
		right = s.to.X
	}
	if y == s.from.Y {
		left = s.from.X
	}
	return left, right
}

// touches reports whether the cursor is on a match; with emacs's keys, also just after it.
func (s span) touches(p Point, vi bool) bool {
	return !p.before(s.from) && (p.before(s.to) || !vi && p == s.to)
}

// search is the last pattern, and what came of it.
type search struct {
	text    string
	re      *pattern.Compiled // nil if there is nothing to look for
	literal []byte            // lower case; set if that is all the pattern is
	anchors bool              // the pattern has a $, which trailing spaces in stored text would defeat
	forward bool
	shown   bool // the matches are highlighted
	tried   bool
	missed  bool    // the last command was a search that found nothing
	count   int     // of the matches, or notCounted
	partial bool    // there may be more than count
	origin  *origin // nil unless an incremental search is going on
	folded  []byte  // mayMatch's buffer
}

// notCounted is the count of a pattern that has not been found yet.
const notCounted = -1

// origin is the view from which an incremental search starts again whenever its text changes.
type origin struct {
	cursor Point
	top    int
}

// Search returns the last pattern, and while its matches show, how many there are.
func (m *Mode) Search() (text string, shown bool, count int, partial bool) {
	return m.search.text, m.search.shown, m.search.count, m.search.partial
}

// Searched reports whether the mode has looked for anything yet.
func (m *Mode) Searched() bool { return m.search.tried }

// Missed reports whether the last command was a search that found nothing.
func (m *Mode) Missed() bool { return m.search.missed }

// SetSearch sets the pattern for search-again. It ignores case unless it has a capital.
func (m *Mode) SetSearch(text string, isRegexp, forward bool) {
	s := &m.search
	fold := text == strings.ToLower(text)
	s.text = text
	s.forward = forward
	s.re = nil
	s.literal = nil
	s.count = notCounted
	if isRegexp && regexp.QuoteMeta(text) != text {
		s.re, _ = pattern.Regexp(text, fold)
		s.anchors = strings.Contains(text, "$")
	}
	if s.re == nil && text != "" {
		s.re, _ = pattern.Regexp(regexp.QuoteMeta(text), fold)
		s.literal = []byte(strings.ToLower(text))
		s.anchors = false
	}
}

// hasTab reports whether the pattern looks for one. Otherwise a tab matches as the spaces that it shows as.
func (s *search) hasTab() bool {
	return strings.Contains(s.text, "\t") || strings.Contains(s.text, `\t`)
}

// affords reports whether the pattern can be tried on a text in one go.
func (s *search) affords(text []byte) bool {
	const maxSteps = 16 << 20
	return len(text) <= maxSteps/max(s.re.Size, 1)
}

// mayMatch is a quick test of much text. Go's regexps are slow to ignore case, so a
// literal is looked for in a lower-case copy.
func (s *search) mayMatch(text []byte) bool {
	if s.hasTab() {
		return true // stored text has spaces in their place
	}
	if s.literal == nil {
		cannotTell := s.anchors && bytes.Contains(text, []byte(" \n")) || !s.affords(text)
		return cannotTell || s.re.Match(text)
	}
	if bytes.ContainsFunc(s.literal, func(r rune) bool { return r > unicode.MaxASCII }) {
		return bytes.Contains(bytes.ToLower(text), s.literal)
	}
	s.folded = append(s.folded[:0], text...)
	// Setting one bit folds ASCII letters. It also merges some other characters,
	// which costs no more than a needless closer look.
	const caseBit, caseBits = 0x20, 0x2020202020202020
	s.folded = append(s.folded, make([]byte, 7)...) // so that the last bytes are in a whole word
	for rest := s.folded; len(rest) >= 8; rest = rest[8:] {
		binary.LittleEndian.PutUint64(rest, binary.LittleEndian.Uint64(rest)|caseBits)
	}
	return bytes.Contains(s.folded, bytes.Map(func(r rune) rune { return r | caseBit }, s.literal))
}

// matches returns the matches in the logical line that starts at row y.
func (m *Mode) matches(y int) []span {
	if m.search.re == nil {
		return nil
	}
	var text []byte
	var offsets []int  // where each character starts in text
	var points []Point // where each is in the snapshot, and then the end of the line
	end := Point{}
	for last := m.lineEnd(y); y <= last; y++ {
		line := m.text.Line(y)
		end = Point{line.Width(), y}
		if y < last {
			end.X = line.Extent(m.text.Cols)
		}
		for x := 0; x < end.X; x++ {
			if ch := line.At(x).Char(); ch != cell.Tail {
				offsets = append(offsets, len(text))
				points = append(points, Point{x, y})
				text = line.Table.AppendText(text, ch)
			}
			if width := cell.TabWidth(line.Cells, x); width > 0 && m.search.hasTab() {
				text[len(text)-1] = '\t'
				x += width - 1
			}
		}
	}
	if !m.search.affords(text) {
		return nil
	}
	points = append(points, end)
	var spans []span
	for _, at := range m.search.re.FindAllIndex(text, -1) {
		if at[0] < at[1] {
			// A match that starts or ends inside a character takes all of it.
			first := sort.SearchInts(offsets, at[0]+1) - 1
			past := sort.SearchInts(offsets, at[1])
			spans = append(spans, span{points[first], points[past]})
		}
	}
	return spans
}

// eachLine visits the logical lines that may match, from row y towards row limit,
// until visit returns false.
func (m *Mode) eachLine(y, limit, step int, visit func(matches []span) bool) {
	// The rows that were last skimmed, and whether a match can be in them.
	from, to := 0, 0
	possible := false
	for y >= 0 && y <= m.lastRow() && (limit-y)*step >= 0 {
		if halted := m.yield(); halted {
			break
		}
		if y < from || y >= to {
			from, to, possible = m.text.Skim(y, m.search.mayMatch)
		}
		first, last := from, to-1
		if possible {
			first = m.lineStart(y)
			wantsMore := visit(m.matches(first))
			if !wantsMore {
				return
			}
			last = max(m.lineEnd(first), y)
		}
		y = last + 1
		if step < 0 {
			y = first - 1
		}
	}
}

// find returns the first match that starts at or after p, or the last that starts before it.
func (m *Mode) find(p Point, forward bool) (found span, ok bool) {
	limit := 0
	step := -1
	if forward {
		limit = m.lastRow()
		step = 1
	}
	m.eachLine(p.Y, limit, step, func(matches []span) bool {
		for _, s := range matches {
			ahead := s.from.before(p) != forward
			if ahead && (!ok || !forward) { // forward the first one wins, backward the last
				found = s
				ok = true
			}
		}
		return !ok
	})
	return found, ok
}

func (m *Mode) currentMatch() (span, bool) {
	if m.search.shown {
		for _, s := range m.matches(m.lineStart(m.cursor.Y)) {
			if s.touches(m.cursor, m.Vi) {
				return s, true
			}
		}
	}
	return span{}, false
}

// Match returns the text of the match at the cursor.
func (m *Mode) Match() string {
	if s, ok := m.currentMatch(); ok {
		return m.textBetween(s.from, s.to)
	}
	return ""
}

// findNext moves to the next match. With vi's keys the cursor lands on its start; with
// emacs's, going forward, after its end.
func (m *Mode) findNext(forward bool) {
	s := &m.search
	if s.re == nil {
		return
	}
	p := m.cursor
	if forward && m.Vi {
		p.X++
	}
	found, ok := m.find(p, forward)
	if !ok && m.WrapSearch {
		p = Point{}
		if !forward {
			p = Point{m.text.Cols, m.lastRow()}
		}
		found, ok = m.find(p, forward)
	}
	if m.running.halted {
		return
	}
	s.shown = ok
	s.missed = !ok
	if !ok {
		return
	}
	if forward && !m.Vi {
		m.leapTo(found.to)
	} else {
		m.leapTo(found.from)
	}
	if s.count == notCounted {
		m.countMatches()
	}
}

func (m *Mode) countMatches() {
	const enough = 1000
	s := &m.search
	from, to := max(m.cursor.Y-countRows, 0), min(m.cursor.Y+countRows, m.lastRow())
	s.count = 0
	m.eachLine(from, to, 1, func(matches []span) bool {
		s.count += len(matches)
		return s.count < enough
	})
	s.partial = s.count >= enough || from > 0 || to < m.lastRow()
}

// searchIncrementally takes what command-prompt -i gives: =, + or -, and the text so far.
// With + it goes forward, with - backward, and with = in the direction given.
func (m *Mode) searchIncrementally(arg string, forward bool) {
	s := &m.search
	if arg == "" {
		return
	}
	if s.origin == nil {
		s.origin = &origin{m.cursor, m.top}
	}
	if text := arg[1:]; text != s.text || arg[0] == '=' {
		m.setTop(s.origin.top)
		m.moveTo(s.origin.cursor)
		m.SetSearch(text, false, forward)
	}
	s.forward = arg[0] == '+' || arg[0] == '=' && forward
	s.shown = false
	m.findNext(s.forward)
}
