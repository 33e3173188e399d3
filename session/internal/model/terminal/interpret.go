package terminal

import (
	"bytes"

	"github.com/belay/belay/session/internal/term/echo"
	"github.com/belay/belay/session/internal/term/vt"
)

// interpret gives output to the emulator and the readers of lines. While an echo may come,
// it stops before the end of each line, to mark that. It reports whether it marked any.
func (t *Terminal) interpret(p []byte) (marked bool) {
	if !t.typing.Follows(p, t.editing()) {
		t.typing.closing = false
		t.emulate(p)
		for _, r := range t.readers {
			r.write(p)
			r.unfinished(nil)
		}
		return false
	}
	for len(p) > 0 {
		editorStops := bytes.HasPrefix(p, []byte(echo.EditorOff))
		if p[0] == '\n' || editorStops {
			echoed := t.endLine()
			marked = marked || echoed
			t.typing.erased = false
			wasClosing := t.typing.closing
			t.typing.closing = editorStops && echoed && t.screen.Cur.X > 0
			if (editorStops || wasClosing) && !t.typing.closing {
				t.typing.EditorStops()
			}
		}
		piece := p[:1+untilLineEnd(p[1:])]
		p = p[len(piece):]
		t.typing.erased = t.typing.erased || bytes.Contains(piece, []byte("\r\x1b[J"))
		t.emulate(piece)
		for _, r := range t.readers {
			r.writeAmidEcho(piece, t.echoFilter())
		}
	}
	for _, r := range t.readers {
		r.unfinished(t.lineBeingTyped())
	}
	return marked
}

// echoFilter returns a function that cuts the echo from a line of a transcript, or nil.
func (t *Terminal) echoFilter() func(text []byte) []byte {
	if t.fullScreen() {
		return nil
	}
	return func(text []byte) []byte {
		if t.editing() {
			return nil
		}
		if span, found := t.typing.Peek(echo.Line{Text: string(text), Cursor: len(text), Long: true, Draft: true}); found {
			return text[:span.From]
		}
		return text
	}
}

// untilLineEnd returns how much of p precedes a line feed, or an editor's start or stop.
func untilLineEnd(p []byte) int {
	if end := bytes.IndexByte(p, '\n'); end >= 0 {
		p = p[:end]
	}
	if end := bytes.Index(p, []byte(echo.EditorMode)); end >= 0 {
		return end
	}
	return len(p)
}

// endLine marks any echo in the cursor's line, which is about to end, and tells the readers.
func (t *Terminal) endLine() (marked bool) {
	if t.fullScreen() {
		return false
	}
	line := t.cursorLine()
	span, found := t.typing.LineEnds(line)
	if found {
		t.changeGuarded(func(screen *vt.Terminal) { screen.MarkTyped(span.From, span.To) })
	}
	if found && span.Entered {
		t.screen.Prompt.Mark = "" // the line was typed ahead of that prompt
		if echo.EndsInSign(line.Text[:span.From]) {
			t.screen.MarkCommand()
		}
	}
	for _, r := range t.readers {
		r.endLine(line, span, found)
	}
	return found
}

// typedLine is a line of the screen that is being typed.
type typedLine struct {
	before string // what precedes the echo
	echoed bool
}

// lineBeingTyped returns the cursor's line if an editor draws it or it ends in an echo, or else nil.
func (t *Terminal) lineBeingTyped() *typedLine {
	if t.fullScreen() {
		return nil
	}
	line := t.cursorLine()
	span, found := t.typing.Peek(line)
	switch {
	case found && span.To < len(line.Text):
		return &typedLine{before: line.Text[:span.From] + line.Text[span.To:]}
	case found:
		return &typedLine{before: line.Text[:span.From], echoed: true}
	case line.Editor:
		return &typedLine{before: line.Text}
	}
	return nil
}
