package workspace

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// document parses the text as YAML, which JSON nearly is, and returns its root.
func (r *reader) document(text string) (*node, error) {
	const sniffed = 64 // bytes in which JSON's first brace is looked for
	isJSON := strings.HasPrefix(strings.TrimSpace(text[:min(len(text), sniffed)]), "{")
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		// A comment in another encoding does no harm. Anything else would have to be guessed at.
		code, _, commented := strings.Cut(" "+line, " #")
		switch {
		case utf8.ValidString(line):
		case commented && utf8.ValidString(code) && !strings.ContainsAny(code, `"'`):
			lines[i] = strings.TrimPrefix(code, " ")
		default:
			return nil, Error{i + 1, "this line is not UTF-8; save the file as UTF-8"}
		}
		if isJSON {
			lines[i] = strings.NewReplacer(`\\`, `\\`, `\/`, "/", "\t", " ").Replace(lines[i]) // JSON that YAML would refuse
		}
	}
	var doc node
	if err := yaml.Unmarshal([]byte(strings.Join(lines, "\n")), &doc); err != nil {
		if mistake := findMistake(strings.Split(text, "\n")); mistake != nil {
			return nil, mistake
		}
		message := strings.TrimPrefix(err.Error(), "yaml: ")
		number, rest, _ := strings.Cut(strings.TrimPrefix(message, "line "), ": ")
		if line, err := strconv.Atoi(number); err == nil {
			return nil, Error{line, rest}
		}
		return nil, Error{1, message}
	}
	if len(doc.Content) == 0 {
		return nil, Error{1, "the file is empty"}
	}
	return doc.Content[0], nil
}

// joinSurrogates spells out what JSON may write as two \u escapes, which YAML refuses.
func joinSurrogates(text string) string {
	if !json.Valid([]byte(text)) {
		return text
	}
	return regexp.MustCompile(`(?i)\\\\|\\ud[89ab]..\\ud[c-f]..`).ReplaceAllStringFunc(text, func(escape string) string {
		if escape != `\\` {
			_ = json.Unmarshal([]byte(`"`+escape+`"`), &escape) // the whole was valid
		}
		return escape
	})
}
