package vt

import (
	"strings"

	"github.com/belay/belay/session/internal/cell"
)

// Prompt is what OSC 133 marks tell of the shell.
type Prompt struct {
	// Mark is the body of belay's own latest mark of a prompt's end, until a command starts.
	Mark string
	// Owner is the same, and stays.
	Owner string
	// Entered is the lines that have ended since, where a command line stands.
	Entered []string
}

// ownMark is in the marks that belay's hooks print. Other marks only label rows.
const ownMark = ";belay="

func (t *Terminal) shellMark(body string) {
	kind, _, _ := strings.Cut(body, ";")
	own, pen := strings.Contains(body, ownMark), t.Cur.pen.Clear(cell.Typed)
	switch row := &t.screen[t.Cur.Y]; {
	case kind == "A":
		row.Marks |= PromptMark
	case kind == "B":
		if pen = pen.Set(cell.Typed); own {
			t.Prompt = Prompt{Mark: body, Owner: body}
		}
	case kind == "C":
		row.Marks |= OutputMark
		t.Prompt.Mark, t.Prompt.Entered = "", nil
	case kind == "R" && own:
		t.retract()
		pen = pen.Set(cell.Typed)
	}
	t.Cur.pen = pen
	t.emit(ShellMark, "")
}

// lineStart returns the first row of the logical line that row y is in.
func (t *Terminal) lineStart(y int) int {
	for y > 0 && t.screen[y-1].Wrapped {
		y--
	}
	return y
}

// CommandLine returns the cursor's logical line up to the end of the word at the cursor, and the
// offset from which it is typed. typing says that more would be.
func (t *Terminal) CommandLine() (text string, typed int, typing bool) {
	var b []byte
	typed = -1
	for y := t.lineStart(t.Cur.Y); y <= t.Cur.Y; y++ {
		row, end := &t.screen[y], t.screen[y].Extent(t.Cols)
		if y == t.Cur.Y {
			for end = t.Cur.X; !row.At(end).Char().IsBlank(); {
				end++
			}
		}
		for x := range end {
			if typed < 0 && row.At(x).Style().Attr()&cell.Typed != 0 {
				typed = len(b)
			}
			b = t.table.AppendText(b, row.At(x).Char())
		}
	}
	if typed < 0 {
		typed = len(b)
	}
	return string(b), typed, t.Cur.pen.Attr()&cell.Typed != 0
}

// endTyping is a line feed where a command line stands: what follows is not part of it.
func (t *Terminal) endTyping() {
	const most = 8
	x := t.Cur.X
	t.Cur.X = max(t.screen[t.Cur.Y].Width()-1, 0)
	text, typed, _ := t.CommandLine()
	if t.Cur.X, t.Cur.pen = x, t.Cur.pen.Clear(cell.Typed); len(t.Prompt.Entered) < most {
		t.Prompt.Entered = append(t.Prompt.Entered, strings.TrimSpace(text[typed:min(len(text), typed+maxTitle)]))
	}
}

// retract erases the command line just entered, and all after it, and puts the cursor
// where it began. exec shows the real command there, in place of the line that ran it.
func (t *Terminal) retract() {
	for y := t.Cur.Y; y >= 0; y-- {
		if t.screen[y].Marks&PromptMark == 0 && y > 0 {
			continue
		}
		for ; y <= t.Cur.Y; y++ {
			for x, c := range t.screen[y].Cells {
				if c.Style().Attr()&cell.Typed != 0 {
					t.Cur.X, t.Cur.Y, t.Cur.Pending = x, y, false
					t.eraseLine(0, 0)
					t.eraseRows(y+1, t.Rows, 0)
					return
				}
			}
		}
		return
	}
}
