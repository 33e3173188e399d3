package ui

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// Bytes that may follow Escape.
const (
	stringStarts = "]P_"              // OSC, DCS and APC, which run to a terminator
	answerStarts = "[" + stringStarts // and CSI
)

// stringStops are the bytes at which an OSC, DCS or APC may end: BEL, the start of ST, and Enter.
const stringStops = "\a\x1b\r"

func oneOf(b byte, set string) bool { return strings.IndexByte(set, b) >= 0 }

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// isAnswer reports whether a sequence has a form that no key has.
func isAnswer(seq []byte) bool {
	if len(seq) <= 2 {
		return false
	}
	private := seq[2] == '?' || seq[2] == '>'
	report := isDigit(seq[2]) && oneOf(seq[len(seq)-1], "nty") // of status, the window or a mode
	return oneOf(seq[1], stringStarts) || seq[1] == '[' && (private || report)
}

// isEvent reports whether a sequence is anything but a key.
func isEvent(seq []byte) bool {
	mouse := bytes.HasPrefix(seq, []byte("\x1b[<"))
	focus := string(seq) == "\x1b[I" || string(seq) == "\x1b[O"
	return isAnswer(seq) || mouse || focus || string(seq) == pasteStart
}

// sequenceLength returns the length of the key or sequence that p starts with, or 0 if
// it may not be all there.
func sequenceLength(p []byte) int {
	if len(p) < 2 {
		return 0
	}
	switch kind := p[1]; {
	case kind == esc: // Alt with a key that is a sequence, or else Escape before something else
		n := sequenceLength(p[1:min(len(p), maxKey)])
		if len(p) > 2 && p[2] == esc || n > 0 && (n <= 2 || isEvent(p[1:1+n])) {
			return 1
		}
		return min(n, 1) + n
	case kind != 'O' && !oneOf(kind, answerStarts): // Alt with a character
		_, size := utf8.DecodeRune(p[1:])
		if utf8.FullRune(p[1:]) {
			return 1 + size
		}
		return 0
	case len(p) == 2:
		return 0
	case kind == '[' || kind == 'O':
		return controlLength(p)
	case kind == ']' && oneOf(p[2], "lL") && stringLength(p) > 2: // a title, if it is all there
		return stringLength(p)
	case kind == ']' && isDigit(p[2]), kind == 'P' && oneOf(p[2], "01>!"), kind == '_' && p[2] == 'G':
		return stringLength(p)
	}
	return 2 // no answer starts so: it is Alt with ], P or _
}

// controlLength is sequenceLength for a CSI or SS3 of at least 3 bytes. One that is malformed ends before the bad byte.
func controlLength(p []byte) int {
	whole := func(n int) int {
		if len(p) < n {
			return 0
		}
		return n
	}
	switch {
	case p[1] == '[' && p[2] == 'M': // an old mouse report
		return whole(6)
	case p[1] == '[' && p[2] == '[': // the Linux console's F1 to F5
		return whole(4)
	}
	for i := 2; i < len(p); i++ {
		switch b := p[i]; {
		case b < ' ' || b > '~' || i == maxKey || p[1] == 'O' && b < '0':
			return i
		case b >= '@', b == '$' && i <= 4 && isDigit(p[2]) && !bytes.Contains(p[:i], []byte(";")): // rxvt ends some keys with $
			return i + 1
		}
	}
	return 0
}

// stringLength is sequenceLength for an OSC, DCS or APC. One that another sequence interrupts ends there.
func stringLength(p []byte) int {
	switch i := bytes.IndexAny(p[2:], stringStops) + 2; {
	case i < 2:
		return 0
	case p[i] == '\a':
		return i + 1
	case p[i] == '\r': // someone is typing
		return 2
	case i+1 == len(p):
		return 0
	case p[i+1] == '\\':
		return i + 2
	default:
		return i
	}
}

// isPlainStart reports whether an unfinished sequence is more than anyone would type.
func isPlainStart(p []byte) bool {
	return len(p) > 2 && isEvent(p) && (p[1] == '[' || bytes.ContainsAny(p, ";|+$"))
}

// isWholeEvent reports whether p starts with an event that ends as one does, and not at some key.
func isWholeEvent(p []byte) bool {
	n := sequenceLength(p)
	if n < 4 || !isEvent(p[:n]) {
		return false
	}
	if p[1] == '[' {
		return oneOf(p[n-1], "cmMnRStuy~")
	}
	return p[n-1] == '\a' || p[n-2] == esc
}
