package echo

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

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
