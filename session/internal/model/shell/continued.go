package shell

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// LastCommand returns the command that ends with the last of some lines, which were entered one after
// another. whole is false if it seems to have begun before the first.
func LastCommand(lines []string) (command string, whole bool) {
	command = lines[len(lines)-1]
	for _, line := range slices.Backward(lines[:len(lines)-1]) {
		code := withoutQuoted(line)
		trimmed := strings.TrimSpace(code)
		endsInOperator := strings.HasSuffix(trimmed, "|") || strings.HasSuffix(trimmed, "&&") || strings.HasSuffix(trimmed, "|&")
		switch {
		case closesMore(command), endsInOperator && strings.Contains(line, "#"):
			command = line + "\n" + command
		case endsInOperator:
			command = line + " " + command
		case strings.HasSuffix(code, `\`):
			command = line[:len(line)-1] + command
		default:
			return command, true
		}
	}
	return command, !closesMore(command)
}

// quoted matches an escaped character, a quotation or a comment.
var quoted = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)\\.|\$'(?:\\.|[^'\\])*'|'[^']*'|"(?:\\.|[^"\\])*"|(?:^|[ \t\n])#[^\n]*`)
})

// withoutQuoted leaves what is syntax to a shell. A quote that is not closed stays.
func withoutQuoted(text string) string {
	return quoted().ReplaceAllStringFunc(text, func(match string) string {
		if strings.IndexByte(`\$'"`, match[0]) >= 0 {
			return "_"
		}
		return "" // a comment
	})
}

// closesMore reports whether text ends a quotation, a group or a compound command that it does not begin.
func closesMore(text string) bool {
	code := withoutQuoted(text)
	depth := 0
	for command := range strings.FieldsFuncSeq(code, func(r rune) bool { return strings.ContainsRune(";&|(){}\n", r) }) {
		for _, word := range strings.Fields(command) {
			switch word {
			case "for", "foreach", "while", "until", "if", "case", "select", "begin":
				depth++
				continue
			case "do", "then", "else", "!", "time":
				continue
			case "done", "fi", "esac", "end", "endif":
				depth--
			}
			break // the other words are arguments
		}
	}
	unopened := func(open, end string) bool { return strings.Count(code, end) > strings.Count(code, open) }
	inCase := strings.Contains(code, "esac") // its patterns end in a parenthesis
	return depth < 0 || strings.ContainsAny(code, `'"`) || unopened("{", "}") || unopened("(", ")") && !inCase
}
