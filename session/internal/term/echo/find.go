package echo

import "strings"

// Span is the part of a Line's Text that is an echo.
type Span struct {
	From, To int
	Entered  bool // of a line that has been ended
}

// LineEnds is given a line that is about to end, and returns the echo in it.
func (t *Tracker) LineEnds(line Line) (Span, bool) {
	v := newView(line)
	index, m := t.search(v, true)
	if index < 0 {
		return Span{}, false
	}
	l := t.lines[index]
	span := v.span(l, m)
	for _, skipped := range t.lines[:index] {
		skipped.stage = max(skipped.stage, late)
	}
	edited := l.edited
	switch prompt := v.before(m.from); {
	case m.partial:
		l.seen = m.reached
	case !l.entered:
		l.seen = len(l.packed())
	case line.Editor:
		l.settle(prompt, line.Text[span.From:])
	case l.stage != due, l.mode == Raw && prompt != "":
		l.settle(prompt, line.Text[span.From:])
		t.knownPrompt = strings.TrimSpace(prompt)
		t.lines = t.lines[index:] // an editor has read it, and all before it
	case prompt == l.prompt && EndsInSign(prompt):
		l.stage = spent
	default:
		l.stage = late
		l.seen = 0
	}
	// The screen tells what Tab or Up made of a line, unless only a part of that shows.
	i := len(t.Entries) - 1 - (t.Entered - l.entry)
	if edited && !l.edited && l.entry > 0 && i >= 0 && l.prompt != "" && !v.scrolled() && !strings.Contains(line.Text[span.From:], "\n") {
		t.Entries[i].Text = string(l.text)
		t.Entries[i].Edited = false
	}
	return span, true
}

// settle records how an editor has shown a line, in case it draws that again.
func (l *typedLine) settle(prompt, text string) {
	if l.edited {
		text, _, _ = strings.Cut(strings.TrimSpace(text), "   ") // what follows is a prompt at the right
		l.text = []byte(text)
		l.cache = ""
		l.edited = false
	}
	l.stage = shown
	l.prompt = prompt
	l.seen = 0
}

// Peek returns the echo in a line that has not ended. It may be only the start of one.
func (t *Tracker) Peek(line Line) (Span, bool) {
	v := newView(line)
	index, m := t.search(v, false)
	if index < 0 {
		return Span{}, false
	}
	return v.span(t.lines[index], m), true
}

// HalfTyped reports whether a line shows keys that have not been entered.
func (t *Tracker) HalfTyped(line Line) bool {
	if !t.Unfinished() {
		return false
	}
	// A right-hand prompt is no part of it, but a word under the cursor is.
	for line.Cursor < len(line.Text) && !isBlank(line.Text[line.Cursor]) {
		line.Cursor++
	}
	line.Text = line.Text[:line.Cursor]
	v := newView(line)
	// Keys such as Escape may have left the line empty, at a prompt that was not drawn yet.
	bare := len(t.open.text) == 0 && EndsInSign(line.Text) && strings.HasSuffix(line.Text, " ")
	if v.packed == "" || bare {
		return false
	}
	if _, found := t.open.find(v, false); found {
		return true
	}
	ahead := *t.open
	ahead.stage = late
	_, found := ahead.find(v, false)
	return found
}

// span leaves out what follows the kernel's echo, which is output. What an editor
// draws there is a suggestion, or a prompt at the right.
func (v *view) span(l *typedLine, m match) Span {
	s := Span{From: v.offsets[l.firstCopy(v, m.from)], To: len(v.Text), Entered: l.entered}
	if l.mode == Kernel && l.stage == due && !v.Editor {
		s.To = v.offsets[m.to-1] + 1
	}
	return s
}

// firstCopy returns where the echo starts, given where its last copy does. Keys that come just
// before an editor starts are shown by the kernel, and then again behind its prompt.
func (l *typedLine) firstCopy(v *view, last int) int {
	const shortest, telling = 3, 12
	text := l.packed()
	prompt := pack(l.prompt)
	if l.edited || len(text) < shortest || !strings.HasPrefix(v.packed[:last], prompt+text[:min(len(text), telling)]) {
		return last
	}
	return len(prompt)
}

// search returns the index of the typed line that a view shows, or -1.
func (t *Tracker) search(v *view, ending bool) (int, match) {
	if v.packed == "" {
		return -1, match{}
	}
	v.knownPrompt = t.knownPrompt
	// Echoes come in order, but output may have torn a few.
	const maxTorn = 32
	tried := 0
	for i, l := range t.lines {
		if l.stage != due {
			continue
		}
		if m, found := l.find(v, ending); found && v.reachesLastRow(m) {
			return i, m
		}
		tried++
		if tried == maxTorn {
			break
		}
	}
	for i, l := range t.lines {
		if l.stage == due && l.mode != Kernel || l.stage == spent && !v.Editor && !v.Erased {
			continue
		}
		again := *l
		again.stage = max(l.stage, late)
		if m, found := again.find(v, ending); found && v.reachesLastRow(m) {
			return i, m
		}
	}
	return -1, match{}
}
