package vt

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// The hooks of the first release mark the end of a prompt with B, and what follows up to the end of
// the line is Typed. A state file of version 1 has no other record of keys.

// findCommandLine expects the retraction of what was typed after the last prompt on the screen.
func (t *Terminal) findCommandLine() {
	top := t.Cur.Y
	for top > 0 && t.screen[top].Marks&PromptMark == 0 {
		top--
	}
	for y := top; y <= t.Cur.Y; y++ {
		if x := slices.IndexFunc(t.screen[y].Cells, isTyped); x >= 0 {
			t.ExpectRetraction("", Position{t.RowsGone + y, x})
			return
		}
	}
}

func isTyped(c cell.Cell) bool { return c.Style().Attr()&cell.Typed != 0 }

// ShowsUnfinishedCommand reports whether keys stand after the prompt, or the shell asks for the rest of a command.
func (t *Terminal) ShowsUnfinishedCommand() bool {
	if !strings.HasPrefix(t.Prompt.Mark, "B") {
		return false
	}
	line := t.CursorLine()
	if lineHasEnded := t.Cur.pen.Attr()&cell.Typed == 0; lineHasEnded {
		return strings.HasSuffix(line.Text[:line.Cursor], "> ")
	}
	typed := false
	t.walkCursorLine(func(x, y, offset int) {
		c := t.screen[y].At(x)
		typed = typed || offset <= line.Cursor && isTyped(c) && !c.Char().IsBlank()
	})
	return typed
}
