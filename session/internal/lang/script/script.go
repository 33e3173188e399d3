// Package script parses tmux's command language into words. It knows no command.
package script

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Script is lines of commands. An error in a command skips the rest of its line.
type Script []Line

// Line is commands that semicolons separate.
type Line []Command

// Command is a name and its arguments.
type Command struct {
	Words []Word
	Line  int
}

// Word is text, or commands in braces.
type Word struct {
	Text    string
	Block   Script
	IsBlock bool
}

// Error is a fault in the text.
type Error struct {
	Line    int
	Message string
}

func (e Error) Error() string { return e.Message }

// Words returns texts as words.
func Words(texts ...string) []Word {
	words := make([]Word, len(texts))
	for i, text := range texts {
		words[i].Text = text
	}
	return words
}

// Split divides a command line that is already in words. A word that ends in a
// semicolon ends a command, unless a backslash comes before that.
func Split(words []Word) Line {
	var line Line
	var current []Word
	for _, w := range words {
		text, ends := strings.CutSuffix(w.Text, ";")
		if escaped, ok := strings.CutSuffix(text, `\`); ok && ends {
			text = escaped + ";"
			ends = false
		}
		w.Text = text
		if !ends || text != "" {
			current = append(current, w)
		}
		if ends && len(current) > 0 {
			line = append(line, Command{Words: current})
			current = nil
		}
	}
	if len(current) > 0 {
		line = append(line, Command{Words: current})
	}
	return line
}

// Quote returns text as one word of the language, written the way tmux writes it.
func Quote(text string) string {
	double := strings.ContainsAny(text, " #';${}%")
	single := strings.Contains(text, `"`)
	switch {
	case text == "":
		return "''"
	case len(text) == 1 && text != " " && (double || single || text == "~"):
		return `\` + text
	case double:
		return `"` + quoteTilde(Escape(text, `"$\`)) + `"`
	case single && Escape(text, `\`) == text:
		return "'" + text + "'"
	case single:
		return `"` + quoteTilde(Escape(text, `"$\`)) + `"`
	}
	return quoteTilde(Escape(text, `\`))
}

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
		switch n := strings.IndexRune(controls, r); {
		case n >= 0:
			b.WriteString(`\` + letters[n:n+1])
		case r < ' ' || r >= 0x7f && r < 0xa0 || r == utf8.RuneError && size == 1:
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

func startsVariable(s string) bool { return s != "" && (s[0] == '{' || isNameByte(s[0], true)) }

func isNameByte(c byte, first bool) bool {
	return c == '_' || c|0x20 >= 'a' && c|0x20 <= 'z' || !first && c >= '0' && c <= '9'
}

// Visible returns text with its control characters spelled out, so that it is safe to show.
func Visible(text string) string { return Escape(text, "") }
