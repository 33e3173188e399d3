// Package echo tells the echo of typed text from a program's output, in any program. It
// is given the keys that go in, and each line of the screen as that ends. It does no I/O.
//
// A typed line shows up to twice. The kernel echoes it at once, unless the program has
// turned that off. A line editor shows it after a prompt when it reads it, which for a
// line that was typed ahead may be much later.
package echo

import (
	"bytes"
	"slices"
)

// Mode is how the terminal treats keys.
type Mode uint8

// The modes.
const (
	Kernel Mode = iota // the kernel echoes them
	Hidden             // nobody does, as at a password prompt
	Raw                // the program may: it is a line editor, or relays to one
)

const (
	maxLines    = 1024     // whose echo is looked for
	maxLineSize = 64 << 10 // the rest of a longer line is not kept
	maxEntries  = 16       // in Tracker.Entries
	// echoWindow is how much output, after the last key, may come before an echo that is due.
	echoWindow = 64 << 10
)

// Entry is a line that was ended with Enter.
type Entry struct {
	Text   string // empty if it was hidden
	Prompt string // what stood before the cursor when it began
	Edited bool   // it had keys such as Tab or Up, or is too long, so Text is not all of it
	// The rest is for the caller to fill in.
	Job   int    // the foreground process group
	Dir   string // and its folder
	Opens bool   // it is known to be the first line after a shell's prompt
}

// Tracker follows one terminal. The zero Tracker has seen no key.
type Tracker struct {
	// Entries are the latest lines, oldest first, and Entered counts them all.
	Entries []Entry
	Entered int
	// Interrupts counts Ctrl-C.
	Interrupts int

	lines       []*typedLine // oldest first
	open        *typedLine   // the line that has not been ended, or nil
	knownPrompt string       // see packedLine
	windowLeft  int          // bytes of output in which an echo may still come; see echoWindow
}

// stage is which echo of a line is still to come.
type stage uint8

const (
	echoDue   stage = iota // the first
	echoLate               // one after a prompt, if the line was typed ahead
	echoSpent              // none, unless a line editor says that it is reading, or erases the line
	echoShown              // none, but the editor that shows it may draw it again
)

// typedLine is a line of keys whose echo is looked for.
type typedLine struct {
	text        []byte
	prompt      string // what stood before the cursor when it began, or before its echo once an editor has shown that
	mode        Mode   // at its last key
	kernelShown bool   // some of its keys were for the kernel to echo
	edited      bool   // it had keys such as Tab or Up, so the screen may show other text
	entered     bool   // it has been ended, by any key
	stage       stage
	seen        int    // how much of the packed text was on earlier lines of the screen
	entry       int    // its number among the Entries, from 1; 0 if it has none
	packedCache string // empty until packed is called, and after text changes
}

// packed returns the text without blanks, which editors add and drop as they wrap and indent.
func (l *typedLine) packed() string {
	if l.packedCache == "" {
		l.packedCache = pack(string(l.text))
	}
	return l.packedCache
}

// Note records a line as entered, without looking for an echo of it.
func (t *Tracker) Note(e Entry) {
	t.Entered++
	t.Entries = append(t.Entries[max(len(t.Entries)+1-maxEntries, 0):], e)
}

// Unfinished reports whether keys have been typed since the last end of a line.
func (t *Tracker) Unfinished() bool {
	return t.open != nil && (len(t.open.text) > 0 || t.open.edited)
}

// ExpectEchoAgain says that the line which has not been ended is about to be shown from its start.
func (t *Tracker) ExpectEchoAgain() {
	if t.open != nil {
		t.open.stage = echoDue
		t.open.seen = 0
		t.open.prompt = ""
		t.windowLeft = echoWindow
	}
}

// AwaitsEcho reports whether the last line was entered, and has not shown yet.
func (t *Tracker) AwaitsEcho() bool {
	if len(t.lines) == 0 {
		return false
	}
	last := t.lines[len(t.lines)-1]
	return last.stage == echoDue && last.entered
}

// EditorOn is how a line editor says that it is reading: it asks for bracketed paste.
const (
	EditorMode = "\x1b[?2004"
	EditorOn   = EditorMode + "h"
	EditorOff  = EditorMode + "l"
)

// Follows reports whether output may hold an echo, so that LineEnds must see each of its
// lines. Soon after the last key it says no to nearly all of a flood.
func (t *Tracker) Follows(output []byte, editor bool) bool {
	if len(t.lines) == 0 {
		return false
	}
	if t.windowLeft > 0 {
		t.windowLeft -= len(output)
		if t.windowLeft <= 0 {
			t.expire()
		}
		return true
	}
	// A search stops at each byte like its first, and a flood in colour is full of ESC.
	if editor || bytes.Contains(output, []byte(EditorOn[len("\x1b["):])) {
		return true
	}
	// An editor that does not say it is reading is noticed by the start of one of the latest lines.
	const (
		latest      = 4 // lines
		distinctive = 8 // bytes
	)
	return slices.ContainsFunc(t.lines[max(len(t.lines)-latest, 0):], func(l *typedLine) bool {
		return len(l.text) >= distinctive && bytes.Contains(output, l.text[:distinctive])
	})
}

// expire keeps only the lines that may be waiting for an editor.
func (t *Tracker) expire() {
	t.lines = slices.DeleteFunc(t.lines, func(l *typedLine) bool { return l != t.open && l.stage >= echoSpent })
	for _, l := range t.lines {
		if l != t.open {
			l.stage = echoLate
		}
	}
}

// EditorStops says that a line editor has stopped reading, and so has used up what it showed.
func (t *Tracker) EditorStops() {
	for i, l := range slices.Backward(t.lines) {
		if l.stage == echoShown {
			t.lines = t.lines[i+1:]
			return
		}
	}
}
