package format

import "strings"

// choose evaluates "condition,yes,condition,yes,no", with any number of pairs. The last value is optional.
func (e expander) choose(list modifiers, body string) string {
	for {
		condition, rest, paired := Cut(body)
		if !paired {
			return e.expand(body)
		}
		yes, no, _ := Cut(rest)
		if e.holds(list, condition) {
			return e.expand(yes)
		}
		next, _, more := Cut(no)
		if !more || !e.isCondition(next) {
			return e.expand(no)
		}
		body = no
	}
}

// holds evaluates a condition, which is a name or a format. One that is neither is false.
func (e expander) holds(list modifiers, condition string) bool {
	affordable := e.spend(len(condition))
	if value, found := e.lookup(list, condition); found || !affordable {
		return True(value)
	}
	value := e.expandUndrawn(condition)
	return value != condition && True(value)
}

// isCondition tells a further pair from a last value that has a comma, as tmux 3.3a reads it.
func (e expander) isCondition(text string) bool {
	if !strings.HasPrefix(text, "#{") {
		return e.scope.Knows(text)
	}
	if indexOutside(text, "}") != len(text)-1 {
		return false
	}
	value, isName := e.scope.Lookup(text[len("#{") : len(text)-1])
	return !isName || value.Kind == Bool || value.Kind == Markup
}

// all is && of any number of values, and with a want of false, the opposite of ||.
func (e expander) all(body string, want bool) bool {
	for more := true; more; {
		var operand string
		operand, body, more = Cut(body)
		if True(e.expandUndrawn(operand)) != want {
			return false
		}
	}
	return true
}
