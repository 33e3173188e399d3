package echo

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line is the line of the screen that the cursor is in.
type Line struct {
	// Text has a newline after each row that is full but not known to wrap.
	Text   string
	Cursor int  // an offset in Text
	Full   bool // its last row is, so it may go on in the next
	Long   bool // it fills a row or more, so its start may be out of view
	Editor bool // a line editor says that it is reading
	// Closing says that it has stopped, and may yet draw the line once more with a shorter prompt.
	Closing bool
	// Erased says that the program erased the line and drew it anew, as an editor does when it starts.
	Erased bool
	// Draft says that Text is what a program wrote and then wrote over. It may lack the prompt.
	Draft bool
}

// Span is the part of a Line's Text that is an echo.
type Span struct {
	From, To int
	Entered  bool // of a line that has been ended
}

// view is a Line without its blanks.
type view struct {
	Line
	knownPrompt string // the last at which an editor has shown a line
	packed      string
	offsets     []int // in Text, of each byte of packed, and of its end
}

func newView(line Line) *view {
	v := &view{Line: line, offsets: make([]int, 0, len(line.Text)+1)}
	packed := make([]byte, 0, len(line.Text))
	for i := range len(line.Text) {
		if !isBlank(line.Text[i]) {
			packed = append(packed, line.Text[i])
			v.offsets = append(v.offsets, i)
		}
	}
	v.packed = string(packed)
	v.offsets = append(v.offsets, len(line.Text))
	return v
}

// lastRow returns what follows the last newline.
func lastRow(text string) string { return text[strings.LastIndexByte(text, '\n')+1:] }

// Prompt returns what stands before the cursor in its own row.
func (l Line) Prompt() string { return lastRow(l.Text[:l.Cursor]) }

func (v *view) before(i int) string { return lastRow(v.Text[:v.offsets[i]]) }

// after returns what follows the packed byte before i.
func (v *view) after(i int) string { return v.Text[v.offsets[i-1]+1:] }

// promptEnd returns where a prompt ends in the packed text, if a row starts with it.
func (v *view) promptEnd(prompt string) (end int, ok bool) {
	prompt = pack(prompt)
	start := strings.Index(v.packed, prompt)
	if prompt == "" || start < 0 || pack(v.before(start)) != "" {
		return 0, false
	}
	return start + len(prompt), true
}

// marginSigns say that an editor shows only part of a line. With all but the last, its start is hidden.
const marginSigns = "<*+>"

func (v *view) scrolled() bool {
	last := v.packed[len(v.packed)-1]
	return v.Long && last != '>' && strings.IndexByte(marginSigns, last) >= 0
}

// match is a range of a view's packed text.
type match struct {
	from, to int
	// reached is how much of the typed text has now shown, if some is still to come.
	reached int
	partial bool
}

// reachesLastRow is false of an echo that only fills the rows above a new line of output.
func (v *view) reachesLastRow(m match) bool {
	row := lastRow(v.Text)
	return v.offsets[m.to-1] >= len(v.Text)-len(row) || strings.TrimSpace(row) == "" && v.Editor && !v.Closing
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

func (l *typedLine) find(v *view, ending bool) (match, bool) {
	if m, found := l.findEdited(v, ending); found {
		return m, true
	}
	text := l.packed()
	// An editor draws a line again from its start. The kernel only goes on.
	for _, skip := range [...]int{l.seen, 0} {
		rest := text[min(skip, len(text)):]
		if rest == "" || skip < l.seen && l.mode == Kernel && l.stage == due {
			continue
		}
		if m, found := l.findWhole(v, rest, skip > 0); found {
			return m, true
		}
		if m, found := l.findStart(v, rest, skip, ending); found {
			return m, true
		}
		if l.seen == 0 {
			break
		}
	}
	return l.findPiece(v)
}

// findEdited goes by the prompt alone, where the keys do not tell what an editor shows:
// after Tab or Up, or while it suggests how the line might go on.
func (l *typedLine) findEdited(v *view, ending bool) (match, bool) {
	suggesting := v.Editor && !ending && len(l.text) > 0
	if l.mode != Raw || l.stage == late || l.stage == spent || !l.edited && !suggesting {
		return match{}, false
	}
	m := match{to: len(v.packed), partial: ending && v.Full && !v.scrolled() && !v.Editor}
	if end, prompted := v.promptEnd(l.prompt); prompted {
		m.from = end
		return m, end < len(v.packed) && (l.stage == due || v.Editor)
	}
	// A search of the history has a prompt of its own, some themes shorten theirs at Enter,
	// and a long line may push it out of view.
	editor := v.Editor || EndsInSign(l.prompt) && (v.Draft || v.Long)
	return m, l.edited && editor && l.stage == due && (l.entered || !ending)
}

func (l *typedLine) findWhole(v *view, text string, continued bool) (match, bool) {
	if end, ok := v.promptEnd(l.prompt); ok && strings.HasPrefix(v.packed[end:], text) {
		if l.mayStart(v, end, continued) && (v.Editor || l.mayEnd(v, end+len(text))) {
			return match{from: end, to: end + len(text)}, true
		}
	}
	for limit := len(v.packed); limit >= len(text); {
		from := strings.LastIndex(v.packed[:limit], text)
		if from < 0 {
			break
		}
		if l.mayStart(v, from, continued) && l.mayEnd(v, from+len(text)) {
			return match{from: from, to: from + len(text)}, true
		}
		limit = from + len(text) - 1
	}
	return match{}, false
}

// findStart finds an echo that is under way, or that an editor goes on with in the next row.
func (l *typedLine) findStart(v *view, text string, skipped int, ending bool) (match, bool) {
	if ending && !v.Full {
		return match{}, false
	}
	end := len(v.packed)
	for !ending && end > 0 && v.offsets[end-1] >= v.Cursor {
		end--
	}
	for from := max(end-len(text), 0); from < end; from++ {
		if strings.HasPrefix(text, v.packed[from:end]) && l.mayStart(v, from, skipped > 0) {
			return match{from: from, to: end, reached: skipped + end - from, partial: true}, true
		}
	}
	return match{}, false
}

// findPiece finds a line too long to show whole: its start has left the screen, or the
// editor scrolls it sideways, as ksh's does, with a sign at the margin.
func (l *typedLine) findPiece(v *view) (match, bool) {
	const telling = 12
	text := l.packed()
	piece := strings.TrimRight(v.packed, marginSigns)
	if !v.Long || len(piece) < telling || !strings.Contains(text, piece[len(piece)-telling:]) {
		return match{}, false
	}
	const maxPrompt = 200
	for from := range min(len(piece)-telling+1, maxPrompt) {
		if l.mayStart(v, from, v.scrolled()) && strings.Contains(text, piece[from:]) {
			partial := !strings.HasSuffix(text, piece[from:]) && !l.edited
			return match{from: from, to: len(v.packed), partial: partial}, true
		}
	}
	return match{}, false
}

// mayStart reports whether an echo of the line could start there. continued says that
// earlier lines of the screen had its start.
func (l *typedLine) mayStart(v *view, from int, continued bool) bool {
	before := v.before(from)
	last, _ := utf8.DecodeLastRuneInString(before)
	first := strings.TrimSpace(before) == ""
	samePrompt := strings.TrimSpace(before) == strings.TrimSpace(l.prompt)
	switch {
	case first && (continued || v.Editor || v.Draft || l.stage == due):
		return true
	case first:
		return false // as cat gives it back
	case samePrompt && (l.stage == due || l.stage == shown || v.Editor || v.Erased):
		return true
	case samePrompt && l.mode == Kernel:
		return false // the kernel has echoed at that prompt, so it has no editor
	case isWord(last):
		return false
	case l.stage == shown:
		return v.Editor && (EndsInSign(before) || v.Closing)
	case v.Editor, l.stage == due && l.mode == Kernel:
		return true
	case strings.TrimSpace(before) == v.knownPrompt:
		return true
	}
	return last == ' ' && isPrompt(before)
}

// mayEnd reports whether an echo of the line could end there.
func (l *typedLine) mayEnd(v *view, to int) bool {
	after := v.after(to)
	next, _ := utf8.DecodeRuneInString(after)
	switch {
	case strings.TrimSpace(after) == "", strings.HasPrefix(after, "  "), strings.HasPrefix(after, "^"):
		return true // perhaps before a prompt at the right, or the echo of a control key
	case l.mode == Kernel && l.stage == due:
		return !l.entered
	}
	return v.Editor && !isWord(next)
}

func isWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// isPrompt is stricter than EndsInSign: programs that repeat their input put arrows before it.
func isPrompt(text string) bool {
	text = strings.TrimSpace(text)
	if text == "..." || strings.HasSuffix(text, ">>>") {
		return true
	}
	if strings.Trim(text[strings.LastIndexByte(text, ' ')+1:], "-=>") == "" {
		return false
	}
	debugger := strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") && !strings.Contains(text, " ")
	return debugger || EndsInSign(text)
}

// Sign returns the last character of a prompt that is no space, or 0.
func Sign(prompt string) rune {
	last, size := utf8.DecodeLastRuneInString(strings.TrimRightFunc(prompt, unicode.IsSpace))
	if size == 0 {
		return 0
	}
	return last
}

// EndsInSign reports whether text ends as prompts do. Powerline's arrows are in the
// private use area.
func EndsInSign(text string) bool {
	sign := Sign(text)
	return sign != 0 && strings.ContainsRune("$#%>❯❮›»→➜λ", sign) || unicode.Is(unicode.Co, sign)
}
