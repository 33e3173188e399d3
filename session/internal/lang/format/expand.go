// Package format expands tmux's formats, #{...}, and reads its styles, #[...].
package format

import (
	"strings"
	"time"

	"github.com/ncruces/go-strftime"
)

// Limits of one expansion. What lies past them expands to nothing.
const (
	MaxDepth = 100
	MaxSteps = 1_000_000
	MaxBytes = 16 << 20 // of any one result

	maxTotalBytes = 4 * MaxBytes // of all intermediate results together
)

// maxTracedSteps is the step from which Trace adds no more lines.
const maxTracedSteps = 10_000

// Scope is the session, window and pane that a format is expanded for.
type Scope interface {
	Lookup(name string) (Value, bool)
	// Knows reports whether a name is a variable's or an option's, even if it has no value here.
	Knows(name string) bool
	Each(loop Loop, visit func(s Scope, current bool))
	DescribeClient() (Client, bool)
	// HasName reports whether a session, or a window of this one, has the name.
	HasName(name string, session bool) bool
	// Screen returns the rows of the pane.
	Screen() []string
	// Job returns the latest output of #(source), which expanded to command.
	Job(source, command string) string
	// ShowsTime is told that the result has the present time in it.
	ShowsTime(withSeconds bool)
	// Animates is told that the result changes with each FrameTime.
	Animates()
}

// Loop is over sessions (S), windows (W), panes (P), clients (L), options (O) or an environment (V).
type Loop struct {
	Over  byte
	Flags string // the order, or which options or environment
}

// Has reports whether a letter is among the flags.
func (l Loop) Has(letter string) bool { return strings.Contains(l.Flags, letter) }

// Client is what the modifier I asks.
type Client struct {
	HasFeature, HasCapability func(name string) bool
	Getenv                    func(name string) string
}

// Mode changes how a format is expanded.
type Mode uint8

// The modes.
const (
	WithTime Mode = 1 << iota // strftime(3) comes first
	ToDraw                    // the result goes to Draw, so a # in Text is doubled
	NoJobs                    // #() expands to nothing
	AsWord                    // the result is one word that nothing parses again, so q: has nothing to do
)

// Expand returns the format with its replacements made.
func Expand(format string, scope Scope, mode Mode) string {
	return expander{scope: scope, mode: mode, budget: new(budget)}.expand(format)
}

// Trace is Expand that also returns a line for each replacement.
func Trace(format string, scope Scope, mode Mode) (result string, lines []string) {
	b := &budget{trace: &lines}
	return expander{scope: scope, mode: mode, budget: b}.expand(format), lines
}

// budget is what one expansion has used so far, at all its depths together.
type budget struct {
	steps, bytes int
	matching     int64 // in the unit of maxMatching
	matchTime    time.Duration
	trace        *[]string // nil except in Trace
}

// spend counts a step that handles so many bytes, and reports whether the limits still hold.
func (b *budget) spend(bytes int) bool {
	b.steps++
	b.bytes += bytes
	return b.steps <= MaxSteps && b.bytes <= maxTotalBytes && bytes <= MaxBytes
}

// expander is passed by value, so a change of scope, mode or depth lasts only for the call that
// makes it. The budget is shared.
type expander struct {
	scope Scope
	mode  Mode
	depth int
	*budget
}

// aliases has the variable that a # and one letter stand for.
var aliases = [...]string{
	'D': "pane_id", 'F': "window_flags", 'H': "host", 'I': "window_index", 'P': "pane_index",
	'S': "session_name", 'T': "pane_title", 'W': "window_name", 'h': "host_short",
}

// expandUndrawn expands something that is compared or run, and never drawn.
func (e expander) expandUndrawn(format string) string {
	e.mode &^= ToDraw
	return e.expand(format)
}

func (e expander) expand(format string) string {
	e.depth++
	if e.depth > MaxDepth {
		return ""
	}
	affordable := e.spend(len(format))
	if !affordable {
		return ""
	}
	if e.mode&WithTime != 0 && strings.Contains(format, "%") {
		e.scope.ShowsTime(hasSeconds(format))
		format = strftime.Format(format, time.Now())
	}
	if !strings.Contains(format, "#") {
		return format
	}
	var out strings.Builder
	styleEnd := 0 // inside a style, a # after = starts a colour, not an alias
	for i := 0; ; {
		n := strings.IndexByte(format[i:], '#')
		if n < 0 || i+n+1 == len(format) {
			room := max(MaxBytes-out.Len(), 0)
			return out.String() + format[i:min(len(format), i+room)]
		}
		out.WriteString(format[i : i+n])
		i += n
		isColour := i < styleEnd && format[i-1] == '='
		text, next, ok := e.replace(format, i, isColour)
		if !ok {
			return out.String()
		}
		affordable = e.spend(len(text))
		if !affordable || out.Len()+len(text) > MaxBytes {
			return out.String()
		}
		if text == "#[" && i >= styleEnd {
			styleEnd = next + indexOutside(format[next:], "]")
			if styleEnd < next {
				styleEnd = len(format)
			}
		}
		out.WriteString(text)
		i = next
	}
}

// replace expands what the # at i starts, and returns where the format goes on.
func (e expander) replace(format string, i int, isColour bool) (text string, next int, ok bool) {
	switch c := format[i+1]; {
	case c == '{':
		end := indexOutside(format[i:], "}")
		if end < 0 {
			return "", 0, false
		}
		text, ok = e.braces(format[i+2 : i+end])
		if e.trace != nil && e.steps < maxTracedSteps {
			*e.trace = append(*e.trace, "#"+strings.Repeat(" ", e.depth)+"replaced '"+format[i+2:i+end]+"' with '"+text+"'")
		}
		return text, i + end + 1, ok
	case c == '(':
		return e.job(format, i+2)
	case c == '#' || c == '[':
		// Before a bracket, the signs are left for Draw to pair up.
		rest := strings.TrimLeft(format[i:], "#")
		next = len(format) - len(rest)
		if strings.HasPrefix(rest, "[") {
			return format[i : next+1], next + 1, true
		}
		pairs := (next - i) / 2
		return strings.Repeat("#", pairs), i + 2*pairs, true
	case c == ',' || c == '}':
		return string(c), i + 2, true
	case int(c) < len(aliases) && aliases[c] != "" && !isColour:
		text, ok = e.braces(aliases[c])
		return text, i + 2, ok
	}
	return format[i : i+2], i + 2, true
}

// job expands a #(...) whose command begins at start. Its output is a format too, but one that may
// start no job.
func (e expander) job(format string, start int) (text string, next int, ok bool) {
	for i, depth := start, 1; i < len(format); i++ {
		if format[i] == '(' {
			depth++
		} else if format[i] == ')' {
			depth--
		}
		if depth > 0 {
			continue
		}
		if e.mode&NoJobs == 0 {
			e.mode = e.mode&^WithTime | NoJobs
			text = e.expand(e.scope.Job(format[start:i], e.expandUndrawn(format[start:i])))
		}
		return text, i + 1, true
	}
	return "", 0, false
}

// indexOutside returns the index of the first of the stop characters that is neither
// escaped nor inside #{...}, or -1.
func indexOutside(s, stops string) int {
	for i, depth := 0, 0; i < len(s); i++ {
		if s[i] == '#' && i+1 < len(s) && strings.IndexByte(",#{}:", s[i+1]) >= 0 {
			i++
			if s[i] == '{' {
				depth++
			}
			continue
		}
		if s[i] == '}' {
			depth--
		}
		if depth == 0 && strings.IndexByte(stops, s[i]) >= 0 {
			return i
		}
	}
	return -1
}

// Cut splits s at its first comma that is neither escaped nor inside #{...}.
func Cut(s string) (before, after string, found bool) {
	if i := indexOutside(s, ","); i >= 0 {
		return s[:i], s[i+1:], true
	}
	return s, "", false
}
