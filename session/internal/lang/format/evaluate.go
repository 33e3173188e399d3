package format

import (
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/script"
)

// braces expands the inside of #{...}. A malformed one ends the whole expansion.
//
// The modifiers here work on the body's value, in this order however they were written: T and E
// expand it again (T with the time), s substitutes, = truncates, p pads, n and w measure.
func (e expander) braces(inside string) (string, bool) {
	list, body := e.splitModifiers(inside)
	value, ok := e.value(list, body)
	if !ok || len(list) == 0 {
		return value, ok
	}
	if list.has("T") {
		e.mode |= WithTime
	}
	if list.has("T") || list.has("E") {
		value = e.expand(value)
	}
	for _, m := range list {
		if m.name == "s" && len(m.args) >= 2 {
			value = e.substitute(value, m)
		}
	}
	if m, ok := list.find("="); ok {
		value = truncate(value, m)
	}
	if m, ok := list.find("p"); ok {
		value = pad(value, m)
	}
	if list.has("n") {
		value = strconv.Itoa(len(value))
	}
	if list.has("w") {
		value = strconv.Itoa(Width(value))
	}
	return value, true
}

// value evaluates the body in the way that the modifiers choose; with l it is literal. It reports
// false if an operand is missing.
func (e expander) value(list modifiers, body string) (string, bool) {
	if list.has("l") {
		return body, true
	}
	if m, ok := list.find("a", "c", "S", "W", "P", "L", "O", "V", "N", "C", "!", "!!", "I", "A", "R"); ok {
		return e.unary(m, body), true
	}
	if m, ok := list.find(comparisons...); ok {
		return e.compare(m, body)
	}
	if condition, ok := strings.CutPrefix(body, "?"); ok {
		return e.choose(list, condition), true
	}
	if m, ok := list.find("e"); ok {
		left, right, _ := Cut(body)
		return arithmetic(m, e.expandUndrawn(left), e.expandUndrawn(right)), true
	}
	if strings.Contains(body, "#{") {
		return e.expand(body), true
	}
	value, _ := e.lookup(list, body)
	return value, true
}

// compare evaluates one of the comparisons.
func (e expander) compare(m modifier, body string) (string, bool) {
	left, right, ok := Cut(body)
	switch {
	case m.name == "&&":
		return boolText(e.all(body, true)), true
	case m.name == "||":
		return boolText(!e.all(body, false)), true
	case !ok:
		return boolText(false), false
	}
	left, right = e.expandUndrawn(left), e.expandUndrawn(right)
	switch {
	case m.name != "m":
		return boolText(ordered(m.name, float64(strings.Compare(left, right)))), true
	case m.argHas(0, "z") || m.argHas(0, "p"):
		return e.fuzzy(m, left, right), true
	}
	return boolText(e.match(m, left, right)), true
}

// unary evaluates a modifier whose body is one operand.
func (e expander) unary(m modifier, body string) string {
	switch m.name {
	case "a": // the ASCII character with a code
		if n, err := strconv.Atoi(e.expandUndrawn(body)); err == nil && n >= ' ' && n <= '~' {
			return string(rune(n))
		}
	case "c": // a colour as rrggbb, or with f or b, as the sequence that sets it
		if len(m.args) > 0 {
			return colorSequence(e.expandUndrawn(body), m.argHas(0, "b"))
		}
		return hexColor(e.expandUndrawn(body))
	case "R":
		return e.repeat(body)
	case "A":
		return e.animate(m, body)
	case "I":
		return e.aboutClient(m, e.expandUndrawn(body))
	case "!", "!!":
		return boolText(True(e.expandUndrawn(body)) == (m.name == "!!"))
	case "N": // whether a window, or with s a session, has the name
		return boolText(e.scope.HasName(e.expandUndrawn(body), m.argHas(0, "s")))
	case "C": // the first row of the pane that matches, from 1; or 0
		body = e.expandUndrawn(body)
		if !m.argHas(0, "r") {
			body = "*" + body + "*"
		}
		y := slices.IndexFunc(e.scope.Screen(), func(row string) bool { return e.match(m, body, row) })
		return strconv.Itoa(y + 1)
	default:
		return e.loop(Loop{Over: m.name[0], Flags: m.arg(0)}, body)
	}
	return ""
}

// maxCount is the most repeats, and the widest padding.
const maxCount = 10000

// repeat evaluates "text,count".
func (e expander) repeat(body string) string {
	text, count, _ := Cut(body)
	text = e.expand(text)
	n, err := strconv.Atoi(e.expandUndrawn(count))
	if err != nil || n < 1 || n > maxCount || len(text) > MaxBytes/n {
		return ""
	}
	return strings.Repeat(text, n)
}

// FrameTime is the unit of time of the modifier A.
const FrameTime = 100 * time.Millisecond

// animate gives each of the body's values in turn, for so many FrameTimes. Only what is drawn has one.
func (e expander) animate(m modifier, body string) string {
	if e.mode&ToDraw == 0 {
		return ""
	}
	var frames []string
	for more := true; more; {
		var frame string
		frame, body, more = Cut(body)
		frames = append(frames, frame)
	}
	ticks, _ := strconv.ParseInt(m.arg(0), 10, 16) // it is optional
	e.scope.Animates()
	turn := time.Now().UnixMilli() / FrameTime.Milliseconds() / max(ticks, 1)
	return e.expand(frames[turn%int64(len(frames))])
}

// aboutClient tells whether the client has a feature (f) or a capability (c), or gives a variable of its environment (e).
func (e expander) aboutClient(m modifier, name string) string {
	client, ok := e.scope.DescribeClient()
	switch {
	case ok && m.argHas(0, "f"):
		return boolText(client.HasFeature(name))
	case ok && m.argHas(0, "c"):
		return boolText(client.HasCapability(name))
	case ok && m.argHas(0, "e") && e.mode&ToDraw != 0:
		return Literal(client.Getenv(name))
	case ok && m.argHas(0, "e"):
		return client.Getenv(name)
	}
	return ""
}

// loop expands the body for each of some things. After a comma, the body may have another format
// for the current session, window or pane. For sessions a comma is text, as in tmux 3.3a, unless the loop has
// an order or a style follows the comma, as in a theme.
func (e expander) loop(loop Loop, body string) string {
	other, current, two := Cut(body)
	styled := strings.Contains(current, "#[") && strings.Count(other, "#[") <= strings.Count(other, "]") // the comma is in none
	hasCurrent := loop.Over == 'W' || loop.Over == 'P' || loop.Over == 'S' && (loop.Flags != "" || styled)
	if !two || !hasCurrent {
		other = body
		current = body
	}
	var out strings.Builder
	e.scope.Each(loop, func(s Scope, isCurrent bool) {
		e.scope = s
		if isCurrent {
			out.WriteString(e.expand(current))
		} else {
			out.WriteString(e.expand(other))
		}
	})
	return out.String()
}

// lookup returns a name's value, after the modifiers that apply only to names: t (time), b and d
// (base and folder of a path), and q (quoting). Without t, a Time of zero counts as missing.
func (e expander) lookup(list modifiers, name string) (string, bool) {
	v, ok := e.scope.Lookup(name)
	if !ok {
		return "", false
	}
	text := v.Text
	if m, ok := list.find("t"); ok {
		if m.argHas(0, "d") || m.argHas(0, "r") {
			e.scope.ShowsTime(true)
		}
		return formatTime(text, m), true
	}
	if v.Kind == Time && text == "0" {
		return "", false
	}
	if list.has("b") {
		text = path.Base(text)
	}
	if list.has("d") {
		text = dirname(text)
	}
	quote, quoted := list.find("q")
	switch {
	case !quoted || e.mode&AsWord != 0:
	case len(quote.args) == 0:
		text = quoteShell(text)
	case quote.argHas(0, "s"):
		text = SingleQuoted(text)
	case quote.argHas(0, "a"):
		text = script.Quote(text)
	}
	expandedAgain := list.has("E") || list.has("T")
	drawnAsText := v.Kind == Text && e.mode&ToDraw != 0 && !expandedAgain
	if quote.argHas(0, "h") || quote.argHas(0, "e") || drawnAsText {
		text = Literal(text)
	}
	return text, true
}
