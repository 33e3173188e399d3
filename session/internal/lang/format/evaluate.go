package format

import (
	"path"
	"slices"
	"strconv"
	"strings"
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
// false if an operand or a branch is missing.
func (e expander) value(list modifiers, body string) (string, bool) {
	if list.has("l") {
		return body, true
	}
	if m, ok := list.find("a", "c", "S", "W", "P", "N", "C", "!", "!!"); ok {
		return e.unary(m, body), true
	}
	if m, ok := list.find(comparisons...); ok {
		left, right, ok := Cut(body)
		return boolText(ok && e.compare(m, e.expandUndrawn(left), e.expandUndrawn(right))), ok
	}
	if condition, ok := strings.CutPrefix(body, "?"); ok {
		return e.choose(list, condition)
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

// choose evaluates "condition,yes,no". The condition is a name or a format; one that is neither
// is false.
func (e expander) choose(list modifiers, body string) (string, bool) {
	condition, rest, _ := Cut(body)
	yes, no, ok := Cut(rest)
	if !ok {
		return "", false
	}
	value, found := e.lookup(list, condition)
	if !found {
		value = e.expandUndrawn(condition)
		if value == condition {
			value = ""
		}
	}
	if True(value) {
		return e.expand(yes), true
	}
	return e.expand(no), true
}

// unary evaluates a modifier whose body is one operand.
func (e expander) unary(m modifier, body string) string {
	switch m.name {
	case "a": // the ASCII character with a code
		if n, err := strconv.Atoi(e.expandUndrawn(body)); err == nil && n >= ' ' && n <= '~' {
			return string(rune(n))
		}
	case "c": // a colour as rrggbb
		return hexColor(e.expandUndrawn(body))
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
	default: // S, W or P
		return e.loop(m.name[0], body)
	}
	return ""
}

// loop expands the body for each session, window or pane. After a comma, the body may have another
// format for the current window or pane.
func (e expander) loop(what byte, body string) string {
	other, current, two := Cut(body)
	if !two || what == 'S' {
		other = body
		current = body
	}
	var out strings.Builder
	e.scope.Each(what, func(s Scope, isCurrent bool) {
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
	if quoted && len(quote.args) == 0 && e.mode&AsWord == 0 {
		text = quoteShell(text)
	}
	expandedAgain := list.has("E") || list.has("T")
	drawnAsText := v.Kind == Text && e.mode&ToDraw != 0 && !expandedAgain
	if quote.argHas(0, "h") || quote.argHas(0, "e") || drawnAsText {
		text = Literal(text)
	}
	return text, true
}
