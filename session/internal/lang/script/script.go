// Package script parses tmux's command language into words. It knows no command.
package script

import "strings"

// Script is lines of commands. An error in a command skips the rest of its line.
type Script []Line

// Line is commands that semicolons separate.
type Line []Command

// Command is a name and its arguments.
type Command struct {
	Words []Word
	Line  int // where it starts in the text, from 1; 0 if it was not parsed from one
}

// Word is text, or commands in braces.
type Word struct {
	Text    string
	Block   Script
	IsBlock bool // empty braces have a nil Block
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
