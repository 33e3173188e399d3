package echo

import "strings"

// Span is the part of a Line's Text that is an echo.
type Span struct {
	From, To int
	Entered  bool // of a line that has been ended
}

// LineEnds is given a line that is about to end, and returns the echo in it.
func (t *Tracker) LineEnds(line Line) (Span, bool) {
	screen := packLine(line)
	index, m := t.search(screen, true)
	if index < 0 {
		return Span{}, false
	}
	l := t.lines[index]
	span := screen.span(l, m)
	for _, skipped := range t.lines[:index] {
		skipped.stage = max(skipped.stage, echoLate)
	}
	wasEdited := l.edited
	switch prompt := screen.before(m.from); {
	case m.partial:
		l.seen = m.reached
	case !l.entered:
		l.seen = len(l.packed())
	case line.Editor:
		l.markShown(prompt, line.Text[span.From:])
	case l.stage != echoDue, l.mode == Raw && prompt != "":
		l.markShown(prompt, line.Text[span.From:])
		t.knownPrompt = strings.TrimSpace(prompt)
		t.lines = t.lines[index:] // an editor has read it, and all before it
	case prompt == l.prompt && EndsInSign(prompt):
		l.stage = echoSpent
	default:
		l.stage = echoLate
		l.seen = 0
	}
	if wasEdited && !l.edited {
		t.correctEntry(l, screen, span)
	}
	return span, true
}

// correctEntry gives a line's Entry the text that Tab or Up made of it, unless only a part of that shows.
func (t *Tracker) correctEntry(l *typedLine, screen *packedLine, echo Span) {
	i := len(t.Entries) - 1 - (t.Entered - l.entry)
	hasEntry := l.entry > 0 && i >= 0
	showsWhole := l.prompt != "" && !screen.scrolledSideways() && !strings.Contains(screen.Text[echo.From:], "\n")
	if hasEntry && showsWhole {
		t.Entries[i].Text = string(l.text)
		t.Entries[i].Edited = false
	}
}

// markShown records how an editor has shown a line, in case it draws that again.
func (l *typedLine) markShown(prompt, text string) {
	if l.edited {
		text, _, _ = strings.Cut(strings.TrimSpace(text), "   ") // what follows is a prompt at the right
		l.text = []byte(text)
		l.packedCache = ""
		l.edited = false
	}
	l.stage = echoShown
	l.prompt = prompt
	l.seen = 0
}

// Peek returns the echo in a line that has not ended. It may be only the start of one.
func (t *Tracker) Peek(line Line) (Span, bool) {
	screen := packLine(line)
	index, m := t.search(screen, false)
	if index < 0 {
		return t.peekRemains(screen)
	}
	return screen.span(t.lines[index], m), true
}

// peekRemains finds the kernel's echo of a long line at the moment when an editor has put its
// prompt in place of the last row, and has yet to draw the line again.
func (t *Tracker) peekRemains(screen *packedLine) (Span, bool) {
	if screen.Draft || !screen.Long || len(t.lines) == 0 {
		return Span{}, false
	}
	l := t.lines[len(t.lines)-1]
	m, found := l.findRemains(screen.packed)
	if !found || l.stage != echoDue {
		return Span{}, false
	}
	return Span{From: screen.offsets[m.from], To: screen.offsets[m.to-1] + 1, Entered: l.entered}, true
}

// HalfTyped reports whether a line shows keys that have not been entered.
func (t *Tracker) HalfTyped(line Line) bool {
	if !t.Unfinished() {
		return false
	}
	beforeCursor := len(pack(line.Text[:line.Cursor]))
	// A right-hand prompt is no part of it, but a word under the cursor is.
	for line.Cursor < len(line.Text) && !isBlank(line.Text[line.Cursor]) {
		line.Cursor++
	}
	line.Text = line.Text[:line.Cursor]
	screen := packLine(line)
	// Keys such as Escape may have left the line empty, at a prompt that was not drawn yet.
	bare := len(t.open.text) == 0 && EndsInSign(line.Text) && strings.HasSuffix(line.Text, " ")
	if screen.packed == "" || bare {
		return false
	}
	// The kernel edits nothing at an arrow or a control key, but shows it as ^[[D or ^L.
	if t.open.mode == Kernel && t.open.packed() != "" && !EndsInSign(line.Text) && showsControlKey(line.Text) {
		return true
	}
	// An echo of the kernel's that a prompt has followed may be of keys that a program has read.
	shows := func(l *typedLine) bool {
		m, found := l.find(screen, false)
		return found && (l.mode != Kernel || m.to >= beforeCursor)
	}
	ahead := *t.open
	ahead.stage = echoLate
	return shows(t.open) || shows(&ahead)
}

func showsControlKey(text string) bool {
	_, after, _ := strings.Cut(text, "^")
	return after != "" && after[0] >= '@' && after[0] <= '_'
}

// span leaves out what follows the kernel's echo, which is output. What an editor
// draws there is a suggestion, or a prompt at the right.
func (screen *packedLine) span(l *typedLine, m match) Span {
	s := Span{From: screen.offsets[l.firstCopy(screen, m.from)], To: len(screen.Text), Entered: l.entered}
	if l.mode == Kernel && l.stage == echoDue && !screen.Editor {
		s.To = screen.offsets[m.to-1] + 1
	}
	return s
}

// firstCopy returns where the echo starts, given where its last copy does. Keys that come just
// before an editor starts are shown by the kernel, and then again behind its prompt.
func (l *typedLine) firstCopy(screen *packedLine, last int) int {
	const shortest = 3 // bytes; less text may be there by chance
	if m, found := l.findRemains(screen.packed[:last]); found && screen.Editor {
		return m.from
	}
	text := l.packed()
	prompt := pack(l.prompt)
	if l.edited || len(text) < shortest {
		return last
	}
	if !strings.HasPrefix(screen.packed[:last], prompt+text[:min(len(text), distinctiveSize)]) {
		return last
	}
	return len(prompt)
}

// search returns the index of the typed line that a packedLine shows, or -1. ending says that the
// screen's line is about to end. First echoes are tried before repeated ones.
func (t *Tracker) search(screen *packedLine, ending bool) (int, match) {
	if screen.packed == "" {
		return -1, match{}
	}
	screen.knownPrompt = t.knownPrompt
	// Echoes come in order, but output may have torn a few.
	const maxTorn = 32
	tried := 0
	for i, l := range t.lines {
		if l.stage != echoDue {
			continue
		}
		if m, found := l.find(screen, ending); found && screen.reachesLastRow(m) {
			return i, m
		}
		tried++
		if tried == maxTorn {
			break
		}
	}
	for i, l := range t.lines {
		awaitsFirstEcho := l.stage == echoDue && l.mode != Kernel
		cannotRepeat := l.stage == echoSpent && !screen.Editor && !screen.Erased
		if awaitsFirstEcho || cannotRepeat {
			continue
		}
		again := *l
		again.stage = max(l.stage, echoLate)
		if m, found := again.find(screen, ending); found && screen.reachesLastRow(m) {
			return i, m
		}
	}
	return -1, match{}
}
