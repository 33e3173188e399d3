package shell

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

// Marker is one of the marks that belay's hooks and scripts print: a kind, perhaps a
// status, and "belay=" with a nonce and perhaps the shell's PID.
type Marker struct {
	Kind, Nonce string
	Status, PID int
}

// ParseMarker reads the body of an OSC 133. The marks of others have no Nonce.
func ParseMarker(body string) (m Marker) {
	head, own, _ := strings.Cut(body, ";belay=")
	kind, status, _ := strings.Cut(head, ";")
	nonce, pid, _ := strings.Cut(own, ":")
	m = Marker{Kind: kind, Nonce: nonce}
	m.Status, _ = strconv.Atoi(status)
	m.PID, _ = strconv.Atoi(pid)
	return m
}

// Script returns the text of a file that shows a command line as if it had been typed,
// marks where its output starts and ends, and runs it in the shell itself. shown is the
// line as it is to look.
func (k Kind) Script(line, shown, nonce string) string {
	mark := func(body string) string { return `\033]133;` + body + ";belay=" + nonce + `\007` }
	// A backslash keeps an alias of the same name out of it.
	builtin, local := `\command `, "__belay_status=$?"
	keep := `__belay_return() { return "$1"; }`
	switch k {
	case Fish:
		builtin, local, keep = "builtin ", "set -g __belay_status $status", "function __belay_return; return $argv; end"
	case Bash, Zsh:
		builtin = `\builtin `
	case Dash:
	}
	// The status of the command before is kept for this one, and this one's for the next.
	return strings.Join([]string{
		local, keep,
		builtin + "printf '" + mark("R") + `%s\n` + mark("C") + "' " + k.Quote(shown),
		`__belay_return "$__belay_status"` + k.harmless(),
		k.eval() + k.Quote(line),
		local,
		builtin + "printf '" + mark("E;%s") + `' "$__belay_status"`,
		`__belay_arm; __belay_return "$__belay_status"` + k.harmless(),
	}, "\n") + "\n"
}

// harmless keeps a status that is only being passed on from ending a shell under set -e.
func (k Kind) harmless() string {
	if k == Fish {
		return ""
	}
	return " && :"
}

func (k Kind) eval() string {
	switch k {
	case Dash:
		return `\command eval ` // so that a syntax error ends only the eval
	case Fish:
		return "eval "
	default:
		return `\eval `
	}
}

// Nonce returns ten characters that no earlier output holds. Go seeds this generator from
// the system, and crypto/rand would add to the start-up time of every command.
func Nonce() string { return strconv.FormatUint(1<<49|rand.Uint64()>>15, 32) }
