package vt

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Transcript turns a program's output into plain lines, as if its terminal were endlessly
// wide and long. It follows what is done to the present line, such as a carriage
// return or an erase, and keeps tabs. Moving to another row ends the line.
type Transcript struct {
	// Line is given each line that ends.
	Line func(text []byte)
	// Replaced is given a line before it is written over after a carriage return.
	Replaced func(text []byte)
	// Mark is given the body of each OSC 133.
	Mark func(body string)
	// MaxLine is the length at which a line is passed on though it has not ended.
	MaxLine int

	text     []byte // the line that has not ended
	at       int    // the cursor, as an offset
	phase    phase
	kind     byte   // the byte that opened the string
	sequence []byte // the start of the parameters or the string being read
}

// Pending returns the line that has not ended.
func (t *Transcript) Pending() []byte { return t.text }

// Start sets the line that has not ended. It leaves the cursor after it.
func (t *Transcript) Start(text string) {
	t.text = append(t.text[:0], text...)
	t.at = len(text)
}

// Write takes output.
func (t *Transcript) Write(p []byte) {
	for i := 0; i < len(p); i++ {
		switch b := p[i]; {
		case t.phase != ground:
			t.sequenceByte(b)
		case b < ' ' && b != '\t' || b == del:
			t.control(b)
		case t.at == len(t.text):
			start := i
			for i+1 < len(p) && p[i+1] >= ' ' && p[i+1] != del {
				i++
			}
			t.text = append(t.text, p[start:i+1]...)
			t.at = len(t.text)
			if t.at >= t.MaxLine {
				t.endLine()
			}
		default:
			t.overwrite(b)
		}
	}
}

// replacing is called before a change at the cursor.
func (t *Transcript) replacing() {
	if t.at == 0 && len(t.text) > 0 && t.Replaced != nil {
		t.Replaced(t.Pending())
	}
}

// overwrite puts a byte at the cursor. The first byte of a character replaces a whole one; the others are inserted.
func (t *Transcript) overwrite(b byte) {
	t.replacing()
	size := 0
	if utf8.RuneStart(b) {
		_, size = utf8.DecodeRune(t.text[t.at:])
	}
	if size == 1 {
		t.text[t.at] = b
	} else {
		t.text = append(t.text[:t.at], append([]byte{b}, t.text[t.at+size:]...)...)
	}
	t.at++
}

func (t *Transcript) endLine() {
	t.Line(t.Pending())
	t.Start("")
}

// step moves the cursor by n characters, and pads the line with spaces if it passes the end.
func (t *Transcript) step(n int) {
	for ; n < 0 && t.at > 0; n++ {
		_, size := utf8.DecodeLastRune(t.text[:t.at])
		t.at -= size
	}
	for n = min(n, MaxSize); n > 0; n-- {
		if t.at == len(t.text) {
			t.text = append(t.text, ' ')
		}
		_, size := utf8.DecodeRune(t.text[t.at:])
		t.at += size
	}
	if t.at >= t.MaxLine {
		t.endLine()
	}
}

func (t *Transcript) control(b byte) {
	switch b {
	case '\n', '\v', '\f':
		t.endLine()
	case '\r':
		t.at = 0
	case '\b':
		t.step(-1)
	case esc:
		t.phase = inEscape
		t.sequence = t.sequence[:0]
	}
}

// sequenceByte takes a byte of an escape sequence.
func (t *Transcript) sequenceByte(b byte) {
	const longest = 256
	switch {
	case b == can || b == sub:
		t.phase = ground
	case t.phase == inString && b == esc:
		t.phase = inStringEscape
	case t.phase == inString && b == bel && t.kind != 'P', t.phase == inStringEscape:
		if body, ok := bytes.CutPrefix(t.sequence, []byte("133;")); ok && t.kind == ']' && t.Mark != nil {
			t.Mark(string(body))
		}
		t.phase = ground
		if b != bel && b != '\\' {
			t.control(esc)
			t.sequenceByte(b)
		}
	case t.phase != inString && b < ' ':
		t.control(b)
	case t.phase == inEscape && len(t.sequence) == 0 && b == '[':
		t.phase = inCSI
	case t.phase == inEscape && len(t.sequence) == 0 && strings.IndexByte("]PX^_k", b) >= 0:
		t.phase = inString
		t.kind = b
	case t.phase == inEscape && b >= '0':
		t.phase = ground
	case t.phase == inCSI && b >= '@':
		t.phase = ground
		t.csi(b)
	case len(t.sequence) < longest:
		t.sequence = append(t.sequence, b)
	}
}

// csi follows moves and erasing within the line. A move to another row ends it.
func (t *Transcript) csi(final byte) {
	if final == 'm' {
		return
	}
	n, _ := strconv.Atoi(string(t.sequence))
	n = max(n, 0)
	switch final {
	case 'C':
		t.step(max(n, 1))
	case 'D':
		t.step(-max(n, 1))
	case 'G':
		t.at = 0
		t.step(n - 1)
	case 'K', 'J':
		t.replacing()
		if n != 0 && len(t.text) > 0 && final == 'J' {
			t.endLine()
			break
		}
		t.text = t.text[:t.at]
		if n != 0 {
			copy(t.text, bytes.Repeat([]byte{' '}, t.at))
			if n == 2 {
				t.text = t.text[:0]
				t.at = 0
			}
		}
	case 'A', 'B', 'E', 'F', 'H', 'd', 'f':
		if len(t.text) > 0 {
			t.endLine()
		}
	}
}
