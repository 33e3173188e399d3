package shell

import (
	"bytes"
	"iter"
	"slices"
	"strings"
	"time"
)

// keptInput is how much of the latest input is remembered.
const keptInput = 8 << 10

// Input is what was typed into a pane of late. Marks say where a command line would
// stand, but a background job prints there too; this tells the two apart.
type Input struct {
	// Forgotten says that earlier input is unknown, as it is after a crash.
	Forgotten bool
	Last      time.Time // when a user or a script last typed
	// Settled says that the last input was belay's own, whose effect is known.
	Settled bool
	// Replaced says that a line had the shell replace itself, as `exec bash` does. The new
	// one has the same PID, and no hooks. Whoever loads them again clears it.
	Replaced bool

	text []byte
}

// Record adds input.
func (in *Input) Record(p []byte) {
	defer func() { in.Replaced = in.Replaced || len(p) > 0 && !in.Unfinished() && Replaces(string(in.lastLine())) }()
	if len(in.text)+len(p) > 2*keptInput {
		in.text = in.text[:copy(in.text, in.text[max(len(in.text)-keptInput, 0):])]
	}
	in.text, in.Last, in.Settled = append(in.text, p[max(len(p)-keptInput, 0):]...), time.Now(), false
}

// Note records a line that will show at the prompt without being typed.
func (in *Input) Note(shown string) { in.Record([]byte(shown + "\r")) }

func (in *Input) lastLine() []byte {
	last := bytes.TrimRight(in.text, lineEnds)
	return last[bytes.LastIndexAny(last, lineEnds)+1:]
}

// Replaces reports whether a command line ends by starting a shell in its own shell's place.
func Replaces(line string) bool {
	words := strings.Fields(line[strings.LastIndexAny(line, ";&")+1:])
	return len(words) > 1 && words[0] == "exec" && !slices.Contains(words, "-c") && (KindOf(words[1]) != "" || strings.Contains(words[1], "SHELL"))
}

// Echoed reports whether a line of the screen ends with the last thing typed.
func (in *Input) Echoed(line string) bool {
	last := strings.TrimSpace(string(in.lastLine()))
	return last != "" && strings.HasSuffix(strings.TrimSpace(line), last)
}

// lineEnds are Enter, and the keys that throw a line away.
const lineEnds = "\r\n\x03\x15"

// Unfinished reports whether keys have been typed since the last end of a line.
func (in *Input) Unfinished() bool {
	if len(in.text) == 0 {
		return in.Forgotten
	}
	return strings.IndexByte(lineEnds, in.text[len(in.text)-1]) < 0
}

// Has reports whether text is a line that was typed.
func (in *Input) Has(text string) bool {
	text = strings.TrimSpace(text)
	for line := range in.lines() {
		// A right-hand prompt may follow the line on the screen.
		if typed := string(bytes.TrimSpace(line)); typed != "" && (typed == text || strings.HasPrefix(text, typed+"  ")) {
			return true
		}
	}
	return false
}

// Started reports whether text is how a typed line starts, as while it is being echoed.
func (in *Input) Started(text string) bool {
	text = strings.TrimSpace(text)
	for line := range in.lines() {
		if bytes.HasPrefix(bytes.TrimSpace(line), []byte(text)) {
			return true
		}
	}
	return false
}

// Ahead reports whether a line of the screen is the echo of keys that were typed while
// the shell was not at its prompt.
func (in *Input) Ahead(text string) bool {
	return strings.Contains(strings.TrimSpace(text), " ") && (in.Has(text) || in.Unfinished() && in.Echoed(text))
}

func (in *Input) lines() iter.Seq[[]byte] {
	return bytes.FieldsFuncSeq(in.text, func(r rune) bool { return strings.ContainsRune(lineEnds, r) })
}

// Explains reports whether a line that ended where a command line stands was one: it
// was typed, or the last input was edited, so that nobody can say what it made.
func (in *Input) Explains(text string) bool {
	last := in.lastLine()
	return in.Has(text) || len(in.text) == 0 && in.Forgotten || len(last) >= 1000 || bytes.ContainsFunc(last, func(r rune) bool { return r < ' ' || r == 0x7f })
}
