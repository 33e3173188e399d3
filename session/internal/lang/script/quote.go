package script

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Quote returns text as one word of the language, written the way tmux writes it.
func Quote(text string) string {
	hasSyntax := strings.ContainsAny(text, " #';${}%")
	hasQuote := strings.Contains(text, `"`)
	switch {
	case text == "":
		return "''"
	case len(text) == 1 && text != " " && (hasSyntax || hasQuote || text == "~"):
		return `\` + text
	case hasSyntax:
		return `"` + quoteTilde(Escape(text, `"$\`)) + `"`
	case hasQuote && Escape(text, `\`) == text:
		return "'" + text + "'"
	case hasQuote:
		return `"` + quoteTilde(Escape(text, `"$\`)) + `"`
	}
	return quoteTilde(Escape(text, `\`))
}

// quoteTilde keeps a leading ~ from being read as a home folder. s must not be empty.
func quoteTilde(s string) string {
	if s[0] == '~' {
		return `\` + s
	}
	return s
}

// Escape writes control characters and invalid UTF-8 as C does, and puts a backslash
// before each character in special.
func Escape(text, special string) string {
	const controls, letters = "\a\b\t\n\v\f\r", "abtnvfr"
	var b strings.Builder
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		control := r < ' ' || r >= 0x7f && r < 0xa0 // C0, DEL and C1
		invalid := r == utf8.RuneError && size == 1
		switch n := strings.IndexRune(controls, r); {
		case n >= 0:
			b.WriteString(`\` + letters[n:n+1])
		case control || invalid:
			for _, c := range []byte(text[i : i+size]) {
				fmt.Fprintf(&b, `\%03o`, c)
			}
		case r == '$' && !startsVariable(text[i+1:]):
			b.WriteByte('$')
		case strings.ContainsRune(special, r):
			b.WriteString(`\` + string(r))
		default:
			b.WriteString(text[i : i+size])
		}
		i += size
	}
	return b.String()
}

// Visible returns text with its control characters spelled out, so that it is safe to show.
func Visible(text string) string { return Escape(text, "") }
