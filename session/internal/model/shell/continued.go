package shell

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// LastCommand returns the command that ends with the last of some lines, which were entered one after
// another, and how many of them it takes.
func LastCommand(lines []string) (command string, count int) {
	command = lines[len(lines)-1]
	count = 1
	for _, line := range slices.Backward(lines[:len(lines)-1]) {
		code := withoutQuoted(line)
		switch {
		case nesting(command) < 0, endsInOperator(code) && strings.Contains(line, "#"):
			command = line + "\n" + command
		case endsInOperator(code):
			command = line + " " + command
		case strings.HasSuffix(code, `\`):
			command = line[:len(line)-1] + command
		default:
			return command, count
		}
		count++
	}
	return command, count
}

// IsWhole reports whether a command seems to need no line before it or after it.
func IsWhole(command string) bool {
	code := withoutQuoted(command)
	hasDocument := strings.Contains(strings.ReplaceAll(code, "<<<", ""), "<<")
	return nesting(command) == 0 && !endsInOperator(code) && !strings.HasSuffix(code, `\`) && !hasDocument
}

// RecallsHistory reports whether a line may have a reference such as !$, which means something else in each shell.
func RecallsHistory(line string) bool {
	expanded := quoted().ReplaceAllStringFunc(line, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return "_"
	})
	afterMarks := strings.Split(strings.NewReplacer("$!", "", "${!", "", "[!", "").Replace(expanded), "!")[1:]
	refers := func(rest string) bool { return rest == "" || strings.IndexByte(" \t\n=(\"", rest[0]) < 0 }
	return strings.HasPrefix(line, "^") || slices.ContainsFunc(afterMarks, refers)
}

func endsInOperator(code string) bool {
	code = strings.TrimSpace(code)
	return strings.HasSuffix(code, "|") || strings.HasSuffix(code, "&&") || strings.HasSuffix(code, "|&")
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

// nesting returns how many more groups and compound commands text begins than it ends. A lone quote
// counts as an end.
func nesting(text string) (depth int) {
	code := withoutQuoted(text)
	if strings.ContainsAny(code, `'"`) {
		return -1
	}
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
	depth += strings.Count(code, "{") - strings.Count(code, "}")
	if !strings.Contains(code, "esac") { // its patterns end in a parenthesis
		depth += strings.Count(code, "(") - strings.Count(code, ")")
	}
	return depth
}
