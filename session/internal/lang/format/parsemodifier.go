package format

import (
	"slices"
	"strings"
)

// modifier is one item of the list before the colon in #{list:body}.
type modifier struct {
	name string
	args []string
}

func (m modifier) arg(i int) string {
	if i < len(m.args) {
		return m.args[i]
	}
	return ""
}

// argHas reports whether a flag is among the letters of argument i.
func (m modifier) argHas(i int, letter string) bool { return strings.Contains(m.arg(i), letter) }

type modifiers []modifier

// find returns the last modifier that has one of the names.
func (list modifiers) find(names ...string) (modifier, bool) {
	for _, m := range slices.Backward(list) {
		if slices.Contains(names, m.name) {
			return m, true
		}
	}
	return modifier{}, false
}

func (list modifiers) has(name string) bool {
	_, ok := list.find(name)
	return ok
}

// The modifiers whose name is one character.
const (
	singleModifiers   = "labdnwETR<>!" + modifiersWithArgs
	modifiersWithArgs = "mCNst=peqcSWPLOVIA" // those of them that may have arguments
)

// dividedModifiers take arguments only after a slash, so that #{SHELL:x} is none of them.
const dividedModifiers = "cSWPLOVIA"

// argDividers are the characters that may divide a modifier's arguments.
const argDividers = "!\"#$%&'()*+,./<=>?@[\\]^_`{|}~"

// comparisons are the modifiers whose body is two operands, and whose value is 0 or 1.
var comparisons = []string{"||", "&&", "==", "!=", "<=", ">=", "<", ">", "m"}

// splitModifiers splits the inside of #{...}. If it starts with no valid list, all of it
// is the body.
func (e expander) splitModifiers(s string) (list modifiers, body string) {
	endsModifier := func(i int) bool { return i < len(s) && (s[i] == ';' || s[i] == ':') }
	for i := 0; i < len(s); {
		switch c := s[i]; {
		case c == ':':
			for _, m := range list {
				for n, arg := range m.args {
					m.args[n] = e.expandUndrawn(arg)
				}
			}
			return list, s[i+1:]
		case c == ';':
			i++
		case strings.IndexByte(singleModifiers, c) >= 0 && endsModifier(i+1):
			list = append(list, modifier{name: s[i : i+1]})
			i++
		case endsModifier(i+2) && (slices.Contains(comparisons, s[i:i+2]) || s[i:i+2] == "!!"):
			list = append(list, modifier{name: s[i : i+2]})
			i += 2
		case strings.IndexByte(modifiersWithArgs, c) < 0 || i+1 == len(s):
			return nil, s
		case strings.IndexByte(dividedModifiers, c) >= 0 && s[i+1] != '/':
			return nil, s
		default:
			args, n := modifierArgs(s[i+1:])
			if n < 0 {
				return nil, s
			}
			list = append(list, modifier{s[i : i+1], args})
			i = i + 1 + n
		}
	}
	return nil, s
}

// modifierArgs reads one bare argument, or several that punctuation divides. The length is -1
// if they have no end.
func modifierArgs(s string) (args []string, length int) {
	if !strings.Contains(argDividers, s[:1]) {
		n := indexOutside(s, ":;")
		return []string{s[:max(n, 0)]}, n
	}
	for i := 0; ; {
		if i+1 < len(s) && (s[i+1] == ';' || s[i+1] == ':') {
			return args, i + 1
		}
		n := indexOutside(s[i+1:], s[:1]+";:")
		if n < 0 {
			return nil, -1
		}
		args = append(args, s[i+1:i+1+n])
		i = i + 1 + n
		if s[i] != s[0] {
			return args, i
		}
	}
}
