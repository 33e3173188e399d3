package format

import (
	"path"
	"slices"
	"strconv"
	"strings"
)

// braces expands the inside of #{...}. A malformed one ends the whole expansion.
func (e expander) braces(inside string) (string, bool) {
	list, body := e.modifiers(inside)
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
		value = limit(value, m)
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

func (e expander) value(list modifiers, body string) (string, bool) {
	if list.has("l") {
		return body, true
	}
	if m, ok := list.find("a", "c", "S", "W", "P", "N", "C", "!", "!!"); ok {
		return e.unary(m, body), true
	}
	if m, ok := list.find(comparisons...); ok {
		left, right, ok := Cut(body)
		return flag(ok && e.compare(m, e.plain(left), e.plain(right))), ok
	}
	if condition, ok := strings.CutPrefix(body, "?"); ok {
		return e.choose(list, condition)
	}
	if m, ok := list.find("e"); ok {
		left, right, _ := Cut(body)
		return arithmetic(m, e.plain(left), e.plain(right)), true
	}
	if strings.Contains(body, "#{") {
		return e.expand(body), true
	}
	value, _ := e.lookup(list, body)
	return value, true
}

func (e expander) choose(list modifiers, body string) (string, bool) {
	condition, rest, _ := Cut(body)
	yes, no, ok := Cut(rest)
	if !ok {
		return "", false
	}
	value, found := e.lookup(list, condition)
	if !found {
		value = e.plain(condition)
		if value == condition {
			value = ""
		}
	}
	if True(value) {
		return e.expand(yes), true
	}
	return e.expand(no), true
}

func (e expander) unary(m modifier, body string) string {
	switch m.name {
	case "a":
		if n, err := strconv.Atoi(e.plain(body)); err == nil && n >= ' ' && n <= '~' {
			return string(rune(n))
		}
	case "c":
		return hexColor(e.plain(body))
	case "!", "!!":
		return flag(True(e.plain(body)) == (m.name == "!!"))
	case "N":
		return flag(e.scope.HasName(e.plain(body), m.has(0, "s")))
	case "C":
		body = e.plain(body)
		if !m.has(0, "r") {
			body = "*" + body + "*"
		}
		return strconv.Itoa(1 + slices.IndexFunc(e.scope.Screen(), func(row string) bool { return e.match(m, body, row) }))
	default:
		return e.loop(m.name[0], body)
	}
	return ""
}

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
	again := list.has("E") || list.has("T")
	if quote.has(0, "h") || quote.has(0, "e") || v.Kind == Text && e.mode&ToDraw != 0 && !again {
		text = Literal(text)
	}
	return text, true
}
