package echo

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

const (
	ctrlC     = 0x03
	ctrlD     = 0x04
	ctrlL     = 0x0c
	ctrlU     = 0x15
	escape    = 0x1b
	backspace = 0x7f
)

// Type records keys. prompt returns what stands before the cursor.
func (t *Tracker) Type(keys []byte, mode Mode, prompt func() string) {
	t.windowLeft = echoWindow + 4*len(keys)
	// Of a huge paste, the first lines are looked for, and the last say what state it leaves.
	if len(keys) > 4*maxLineSize {
		keys = slices.Concat(keys[:2*maxLineSize], keys[len(keys)-2*maxLineSize:])
	}
	promptAsked := false
	var before string
	for len(keys) > 0 {
		key, size := nextKey(keys)
		text := keys[:size]
		keys = keys[size:]
		if key == ignored {
			continue
		}
		if t.open == nil && !promptAsked {
			before = prompt()
			promptAsked = true
		}
		if t.open == nil {
			t.openLine(before)
		}
		t.open.mode = mode
		t.open.kernelShown = t.open.kernelShown || mode == Kernel
		t.apply(key, text)
	}
}

// What nextKey returns besides control characters.
const (
	printable = -1 - iota
	editing
	ignored
)

// sequences are those that are no editing key: the brackets of a paste, and the keys that
// end a line as the kitty protocol has them.
var sequences = map[string]int{
	"[200~": ignored, "[201~": ignored,
	"[13u": '\r', "[99;5u": ctrlC, "[117;5u": ctrlU, "[100;5u": ctrlD,
}

// nextKey reads a control character, an escape sequence or a run of printable text.
func nextKey(keys []byte) (key, size int) {
	switch first := keys[0]; {
	case first == ctrlL:
		return ignored, 1 // it only redraws
	case first == escape && len(keys) > 1 && (keys[1] == '[' || keys[1] == 'O'):
		size = 2
		for size < len(keys) && keys[size] < '@' {
			size++
		}
		size = min(size+1, len(keys))
		if known, ok := sequences[string(keys[1:size])]; ok {
			return known, size
		}
		if bytes.HasPrefix(keys, []byte("\x1b[<")) {
			return ignored, size // the mouse
		}
		return editing, size
	case first < ' ' || first == backspace:
		return int(first), 1
	}
	for size < len(keys) && keys[size] >= ' ' && keys[size] != backspace {
		size++
	}
	return printable, size
}

// openLine starts a line. If maxLines are kept and the oldest is still due, its echo is not looked for.
func (t *Tracker) openLine(prompt string) {
	t.open = &typedLine{prompt: prompt}
	if len(t.lines) == maxLines && t.lines[0].stage != echoDue {
		t.lines = t.lines[1:]
	}
	if len(t.lines) < maxLines {
		t.lines = append(t.lines, t.open)
	}
}

// apply changes the open line by a key from nextKey, whose bytes are text.
func (t *Tracker) apply(key int, text []byte) {
	l := t.open
	l.packedCache = ""
	switch {
	case key == '\r' || key == '\n':
		t.enter()
	case key == ctrlD && len(l.text) == 0 && !l.edited:
		t.Note(Entry{Text: "exit", Prompt: l.prompt}) // which it is to a shell
		t.closeLine()
	case key == ctrlC:
		t.Interrupts++
		t.closeLine()
	case key == ctrlU:
		*l = typedLine{prompt: l.prompt, mode: l.mode}
	case l.mode == Hidden: // a password is not kept
	case key == printable, key == '\t' && l.mode == Kernel:
		l.text = append(l.text, text[:min(len(text), maxLineSize-len(l.text))]...)
	case key == backspace || key == '\b':
		_, size := utf8.DecodeLastRune(l.text)
		l.text = l.text[:len(l.text)-size]
		l.seen = min(l.seen, len(l.packed()))
	default:
		l.edited = true
	}
}

func (t *Tracker) enter() {
	const maxEntrySize = 4096
	l := t.open
	l.entered = true
	t.Note(Entry{
		Text:   string(l.text[:min(len(l.text), maxEntrySize)]),
		Prompt: l.prompt,
		Edited: l.edited || len(l.text) > maxEntrySize,
	})
	l.entry = t.Entered
	t.closeLine()
}

// closeLine ends the open line. One that would show nothing has no echo to look for.
func (t *Tracker) closeLine() {
	l := t.open
	t.open = nil
	l.entered = true
	showsNothing := l.packed() == "" && !l.edited
	if last := len(t.lines) - 1; showsNothing && last >= 0 && t.lines[last] == l {
		t.lines = t.lines[:last]
	}
}
