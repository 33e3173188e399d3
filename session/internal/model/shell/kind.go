// Package shell knows the shells that a pane may run: how to give them hooks that mark
// prompts with OSC 133, how to tell that one is at its prompt, and what to type to have it
// run a line. A hook only observes, and none of the user's files is touched.
package shell

import (
	"path/filepath"
	"strings"
)

// Kind is a family of shells that belay can run a line in. The zero Kind is any other program.
type Kind string

// The kinds.
const (
	Bash  Kind = "bash"
	Zsh   Kind = "zsh"
	Fish  Kind = "fish"
	Posix Kind = "sh"
	Csh   Kind = "csh"
)

// programName returns a program's name without its folder, or a login shell's dash.
func programName(path string) string { return strings.TrimPrefix(filepath.Base(path), "-") }

// KindOf returns the kind of a program, by its name or path.
func KindOf(program string) Kind {
	switch name := programName(program); name {
	case "bash", "zsh", "fish":
		return Kind(name)
	case "sh", "ash", "dash", "ksh", "ksh93", "mksh", "oksh", "yash":
		return Posix
	case "csh", "tcsh":
		return Csh
	}
	return ""
}

const plainCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:,+@="

// Quote returns text as one word for a shell.
func (k Kind) Quote(text string) string {
	switch {
	case text != "" && strings.Trim(text, plainCharacters) == "" && text[0] != '=':
		return text
	case k == Fish:
		return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text) + "'"
	case k == Csh:
		return "'" + strings.NewReplacer(`'`, `'\''`, `!`, `'\!'`, "\n", "\\\n").Replace(text) + "'"
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
