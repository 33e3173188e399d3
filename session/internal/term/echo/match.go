package echo

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// distinctiveSize is how many packed bytes are taken to be no match by chance.
const distinctiveSize = 12

// find returns where the screen shows the line. ending says that the screen's line is about to end.
func (l *typedLine) find(screen *packedLine, ending bool) (match, bool) {
	if m, found := l.findEdited(screen, ending); found {
		return m, true
	}
	text := l.packed()
	// An editor draws a line again from its start. The kernel only goes on.
	for _, skip := range [...]int{l.seen, 0} {
		rest := text[min(skip, len(text)):]
		startsAgain := skip < l.seen
		if rest == "" || startsAgain && l.mode == Kernel && l.stage == echoDue {
			continue
		}
		if m, found := l.findWhole(screen, rest, skip > 0); found {
			return m, true
		}
		if m, found := l.findStart(screen, rest, skip, ending); found {
			return m, true
		}
		if l.seen == 0 {
			break
		}
	}
	return l.findPiece(screen)
}

// findEdited goes by the prompt alone, where the keys do not tell what an editor shows:
// after Tab or Up, or while it suggests how the line might go on.
func (l *typedLine) findEdited(screen *packedLine, ending bool) (match, bool) {
	suggesting := screen.Editor && !ending && len(l.text) > 0
	editorsTurn := l.mode == Raw && (l.stage == echoDue || l.stage == echoShown)
	if !editorsTurn || !l.edited && !suggesting {
		return match{}, false
	}
	m := match{to: len(screen.packed), partial: ending && screen.Full && !screen.scrolledSideways() && !screen.Editor}
	if end, prompted := screen.promptEnd(l.prompt); prompted {
		m.from = end
		return m, end < len(screen.packed) && (l.stage == echoDue || screen.Editor)
	}
	// A search of the history has a prompt of its own, some themes shorten theirs at Enter,
	// and a long line may push it out of view.
	editor := screen.Editor || EndsInSign(l.prompt) && (screen.Draft || screen.Long)
	return m, l.edited && editor && l.stage == echoDue && (l.entered || !ending)
}

// findWhole finds all of text: right after the line's prompt, or else as far right as it can be.
func (l *typedLine) findWhole(screen *packedLine, text string, continued bool) (match, bool) {
	if end, ok := screen.promptEnd(l.prompt); ok && strings.HasPrefix(screen.packed[end:], text) {
		if l.mayStart(screen, end, continued) && (screen.Editor || l.mayEnd(screen, end+len(text))) {
			return match{from: end, to: end + len(text)}, true
		}
	}
	for limit := len(screen.packed); limit >= len(text); {
		from := strings.LastIndex(screen.packed[:limit], text)
		if from < 0 {
			break
		}
		if l.mayStart(screen, from, continued) && l.mayEnd(screen, from+len(text)) {
			return match{from: from, to: from + len(text)}, true
		}
		limit = from + len(text) - 1
	}
	return match{}, false
}

// findStart finds an echo that is under way, or that an editor goes on with in the next row.
func (l *typedLine) findStart(screen *packedLine, text string, skipped int, ending bool) (match, bool) {
	if ending && !screen.Full {
		return match{}, false
	}
	end := len(screen.packed)
	for !ending && end > 0 && screen.offsets[end-1] >= screen.Cursor {
		end--
	}
	for from := max(end-len(text), 0); from < end; from++ {
		if strings.HasPrefix(text, screen.packed[from:end]) && l.mayStart(screen, from, skipped > 0) {
			return match{from: from, to: end, reached: skipped + end - from, partial: true}, true
		}
	}
	return match{}, false
}

// findPiece finds a line too long to show whole: its start has left the screen, or the
// editor scrolls it sideways, as ksh's does, with a sign at the margin.
func (l *typedLine) findPiece(screen *packedLine) (match, bool) {
	text := l.packed()
	piece := strings.TrimRight(screen.packed, marginSigns)
	if !screen.Long || len(piece) < distinctiveSize || !strings.Contains(text, piece[len(piece)-distinctiveSize:]) {
		return match{}, false
	}
	const maxPrompt = 200 // packed bytes that may stand before the piece
	for from := range min(len(piece)-distinctiveSize+1, maxPrompt) {
		if l.mayStart(screen, from, screen.scrolledSideways()) && strings.Contains(text, piece[from:]) {
			partial := !strings.HasSuffix(text, piece[from:]) && !l.edited
			return match{from: from, to: len(screen.packed), partial: partial}, true
		}
	}
	return match{}, false
}

// findRemains finds in packed text the start of the kernel's echo, as far as that is whole.
func (l *typedLine) findRemains(packed string) (match, bool) {
	text := l.packed()
	if !l.kernelShown || len(text) < distinctiveSize {
		return match{}, false
	}
	from := strings.Index(packed, text[:distinctiveSize])
	if from < 0 {
		return match{}, false
	}
	size := distinctiveSize
	for size < len(text) && from+size < len(packed) && packed[from+size] == text[size] {
		size++
	}
	for size < len(text) && !utf8.RuneStart(text[size]) {
		size--
	}
	return match{from: from, to: from + size}, true
}

// mayStart reports whether an echo of the line could start there. continued says that
// earlier lines of the screen had its start.
func (l *typedLine) mayStart(screen *packedLine, from int, continued bool) bool {
	before := screen.before(from)
	last, _ := utf8.DecodeLastRuneInString(before)
	startsRow := strings.TrimSpace(before) == ""
	samePrompt := strings.TrimSpace(before) == strings.TrimSpace(l.prompt)
	switch {
	case startsRow && (continued || screen.Editor || screen.Draft || l.stage == echoDue):
		return true
	case startsRow:
		return false // as cat gives it back
	case samePrompt && (l.stage == echoDue || l.stage == echoShown || screen.Editor || screen.Erased):
		return true
	case samePrompt && l.mode == Kernel:
		return false // the kernel has echoed at that prompt, so it has no editor
	case isWord(last):
		return false
	case l.stage == echoShown:
		return screen.Editor && (EndsInSign(before) || screen.Closing)
	case screen.Editor, l.stage == echoDue && l.mode == Kernel:
		return true
	case strings.TrimSpace(before) == screen.knownPrompt:
		return true
	}
	return last == ' ' && isPrompt(before)
}

// mayEnd reports whether an echo of the line could end there.
func (l *typedLine) mayEnd(screen *packedLine, to int) bool {
	after := screen.after(to)
	next, _ := utf8.DecodeRuneInString(after)
	switch {
	case strings.TrimSpace(after) == "", strings.HasPrefix(after, "  "), strings.HasPrefix(after, "^"):
		return true // perhaps before a prompt at the right, or the echo of a control key
	case l.mode == Kernel && l.stage == echoDue:
		return !l.entered
	}
	return screen.Editor && !isWord(next)
}

func isWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
