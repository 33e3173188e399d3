package workspace

import (
	"regexp"
	"strings"
)

// findMistake names what an editor or a web page leaves in a file, and the eye passes over. It
// is asked only of a file that has failed, since each may also stand in a value.
func findMistake(lines []string) error {
	const noBreakSpace = "\u00a0"
	quoted := regexp.MustCompile(`"(\\.|[^"\\])*"`)
	// Where YAML wants a space: in the indent, and after a dash or a key's colon.
	misspaced := regexp.MustCompile(`^[ \t-]*([\w"-]+:)? *` + noBreakSpace)
	isJSON := false
	begun := false
	blockIndent := -1 // the indent of the key whose value is a block of text, or -1 outside one
	for i, line := range lines {
		code := strings.TrimLeft(line, " \t")
		indent := line[:len(line)-len(code)]
		spaces := len(line) - len(strings.TrimLeft(line, " "))
		inBlock := blockIndent >= 0 && spaces > blockIndent
		if strings.TrimSpace(code) == "" || code[0] == '#' || inBlock {
			continue
		}
		if !begun {
			isJSON = code[0] == '{' || code[0] == '/'
			begun = true
		}
		bare := quoted.ReplaceAllString(line, `""`)
		switch {
		case isJSON && (strings.Contains(bare, "//") || strings.Contains(bare, "/*")):
			return Error{i + 1, "this line has a comment, which JSON does not allow; remove it, or write the file as YAML"}
		case isJSON && strings.Contains(bare, noBreakSpace), misspaced.MatchString(line):
			return Error{i + 1, "this line has a no-break space (U+00A0); type an ordinary space there"}
		case !isJSON && strings.Contains(indent, "\t"):
			return Error{i + 1, "this line is indented with a tab, which YAML does not allow; use spaces"}
		}
		blockIndent = -1
		if end := strings.TrimRight(code, "+- \r"); strings.HasSuffix(end, "|") || strings.HasSuffix(end, ">") {
			blockIndent = len(indent)
		}
	}
	return nil
}
