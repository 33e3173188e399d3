package shell

import (
	"fmt"
	"slices"
	"strings"
)

// A shell on another machine, or another user's, has only the terminal in common with belay.
// It is typed a short line that asks for the script, and then reads that with echo off.

// MaxNested is the most bytes of a line, with its input, that are sent so.
const MaxNested = 256 << 10

// Request returns the line that makes a POSIX-like shell ask for the script.
func (r Run) Request() string {
	return ` __belay_asked=$?;stty -echo;printf '` + r.mark(ScriptWanted) + `' $$;read __belay_end;stty echo;eval "$(printf "$__belay_end")"`
}

// Answer returns the keys that give it the script.
func (r Run) Answer() string {
	return encode(`\unset __belay_end` + "\n" + r.posixStart(r.Request(), "") + r.posixCommand() + lines(r.posixEnd()) + "__belay_end && :")
}

// PlainAnswer is Answer for a command that is to have no terminal, but this input. It runs in
// a pipeline, and so changes nothing in the shell.
func (r Run) PlainAnswer(input []byte) string {
	const piece = 16 << 10 // printf may be a program, whose arguments have a limit
	source := ":"
	for chunk := range slices.Chunk(input, piece) {
		source += "; printf '" + asFormat(chunk) + "'"
	}
	command := `{ ` + source + `; } | { (` + r.posixCommand() + `exit "$__belay_status") 2>&1; __belay_end; } | cat`
	return encode(`\unset __belay_end` + "\n" + r.posixStart(r.Request(), "") + command + "\n" + `\unset __belay_before __belay_with __belay_ended __belay_shown`)
}

// Refusal returns the keys that give it a script which only takes the request off the screen,
// and out of the history.
func (r Run) Refusal() string {
	r.Shown = ""
	return encode(r.posixForget(r.Request()) + `\unset __belay_end __belay_asked; printf '` + r.mark(LineShown) + `\n' $$`)
}

// encode spells a script for read and then printf, in lines that every terminal takes whole.
// No letter stays one: should the link break, the rest reaches another shell, and must mean
// nothing to it.
func encode(script string) string {
	const piece = 180
	var pieces []string
	for chunk := range slices.Chunk([]byte(script), piece) {
		pieces = append(pieces, octal(chunk))
	}
	return strings.Join(pieces, "\\\n") + "\n"
}

// octal doubles each backslash, since read takes one off.
func octal(text []byte) string {
	var spelled []byte
	for _, b := range text {
		spelled = fmt.Appendf(spelled, `\\%03o`, b)
	}
	return string(spelled)
}

// asFormat returns what printf turns into data, to go between single quotes.
func asFormat(data []byte) string {
	var spelled []byte
	for _, b := range data {
		if b >= ' ' && b <= '~' && strings.IndexByte(`%\'-`, b) < 0 {
			spelled = append(spelled, b)
		} else {
			spelled = fmt.Appendf(spelled, `\%03o`, b)
		}
	}
	return string(spelled)
}
