package shell

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

// Marker is one of the marks that belay's hooks and scripts print. Its form is
//
//	KIND[;STATUS];belay=NONCE:PID[;run=ID]
type Marker struct {
	Kind   MarkKind
	Status int
	Nonce  string // the pane's; the marks of others have none
	PID    int    // the shell's, on its own machine
	Run    string // the ID of the Run whose script printed it
}

// MarkKind is what a mark says.
type MarkKind string

// The first four are the usual kinds of OSC 133, and the others are belay's own.
const (
	PromptStarts  MarkKind = "A"
	PromptEnds    MarkKind = "B"
	CommandStarts MarkKind = "C"
	CommandEnds   MarkKind = "D"
	ScriptEnds    MarkKind = "E"
	ScriptWanted  MarkKind = "N" // by a shell that can be reached only through the terminal
	LineShown     MarkKind = "R" // in place of the one that was typed
)

// ParseMarker reads the body of an OSC 133.
func ParseMarker(body string) (m Marker) {
	kind, fields, _ := strings.Cut(body, ";")
	m.Kind = MarkKind(kind)
	for field := range strings.SplitSeq(fields, ";") {
		switch name, value, named := strings.Cut(field, "="); {
		case !named:
			m.Status, _ = strconv.Atoi(field)
		case name == "belay":
			nonce, pid, _ := strings.Cut(value, ":")
			m.Nonce = nonce
			m.PID, _ = strconv.Atoi(pid)
		case name == "run":
			m.Run = value
		}
	}
	return m
}

// Nonce returns ten characters that no earlier output holds. Go seeds this generator from
// the system, and crypto/rand would add to the start-up time of every command.
func Nonce() string { return strconv.FormatUint(1<<49|rand.Uint64()>>15, 32) }
