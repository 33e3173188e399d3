package vt

import (
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// Prompt is what OSC 133 marks, and the echo of input, tell of the shell.
type Prompt struct {
	// Mark is the body of belay's latest mark that says a command has ended, until the next
	// line is entered.
	Mark string
	// Owner is the body of the latest mark of a prompt from belay's hooks.
	Owner string
	// Running says that a command has started since.
	Running bool
	// Succeeded says that the last command to end had status 0.
	Succeeded bool
	// Labelled says that the present prompt has a mark of anyone's, and OutputNext that the
	// next row is to get one.
	Labelled, OutputNext bool
	// AfterText says that the prompt's mark came in the middle of a row, and may belong to the next.
	AfterText bool
	// Echo is where the echo of exec's line starts, if Echoed.
	Echo   Position
	Echoed bool
	// Text is the prompt at which exec typed it, until it is retracted.
	Text string
	// Notices are the rows about jobs that were retracted with it, to be shown again after the command.
	Notices []string
	// Editor is where the cursor was when bracketed paste was last asked for.
	Editor Position
	// Asked is where the cursor was when a program last asked for its place.
	Asked Position
}

// Position is a cell. Row counts from the first that the terminal ever had.
type Position struct{ Row, Column int }

// Position returns where the cursor is.
func (t *Terminal) Position() Position { return Position{t.RowsGone + t.Cur.Y, t.Cur.X} }

// ownMark is in the marks that belay's hooks and scripts print. Other marks only label rows.
const ownMark = ";belay="

// IsOwnMark reports whether the body of an OSC 133 is from belay's hooks or scripts.
func IsOwnMark(body string) bool { return strings.Contains(body, ownMark) }

// shellMark acts on an OSC 133. A starts a prompt, C starts a command's output, and D has its status.
// E and R are belay's own: E says that exec's script has ended, and R retracts the line that exec typed.
func (t *Terminal) shellMark(body string) {
	kind, _, _ := strings.Cut(body, ";")
	own := IsOwnMark(body)
	t.redraw.expected = t.redraw.expected && kind != "C"
	if kind == "A" {
		t.abandonUpload() // of a program that was interrupted
		t.markPromptRow()
		t.Prompt.Labelled = true
	}
	switch {
	case own && (kind == "A" || kind == "B"): // B is from a shell that an earlier release started
		t.Prompt.Mark = body
		t.Prompt.Owner = body
		t.Prompt.Running = false
		if kind == "B" {
			t.Cur.pen = t.Cur.pen.Set(cell.Typed)
		}
	case kind == "C":
		t.showNotices()
		t.screen[t.Cur.Y].Marks |= OutputMark
		t.Prompt.Mark = ""
		t.Prompt.Running = true
		t.Prompt.Labelled = false
		t.Prompt.OutputNext = false
	case own && kind == "D":
		t.Prompt.Succeeded = strings.HasPrefix(body, "D;0;")
	case own && kind == "E":
		t.Prompt.Mark = body
	case own && kind == "R":
		t.retract()
		t.Prompt.Text = ""
		t.Cur.pen = t.Cur.pen.Set(cell.Typed) // until the line ends
	}
	t.emit(ShellMark, body)
}

// ExpectRetraction says that exec is typing its line, after a space, at start. MarkTyped
// corrects the place if the editor moves the line up or to the left.
func (t *Terminal) ExpectRetraction(prompt string, start Position) {
	t.Prompt.Echo = start
	t.Prompt.Echo.Column++
	t.Prompt.Echoed = true
	t.Prompt.Text = prompt
}

// retract erases the line that exec typed, and all after it, and puts the cursor where
// it began. exec shows the real command there.
func (t *Terminal) retract() {
	if !t.Prompt.Echoed && strings.HasPrefix(t.Prompt.Owner, "B") {
		t.findCommandLine()
	}
	start := t.Prompt.Echo
	y := start.Row - t.RowsGone
	if !t.Prompt.Echoed || y > t.Cur.Y {
		return
	}
	t.Prompt.Echoed = false
	t.Prompt.Notices = t.jobNotices(max(y+1, 0), t.Cur.Y)
	t.Cur.X, t.Cur.Y = min(max(start.Column-1, 0), t.Cols-1), y // the line starts with a space
	if y < 0 {
		t.Cur.X, t.Cur.Y = 0, 0
	}
	// Unless the echo was found there, an editor may have written over the prompt.
	row := t.Line(t.Cur.Y)
	before := row.Table.Text(row.Cells[:min(t.Cur.X, len(row.Cells))])
	echoFound := isTyped(row.At(t.Cur.X + 1))
	promptIntact := strings.HasSuffix(strings.TrimSpace(t.Prompt.Text), strings.TrimSpace(before))
	if !echoFound && !promptIntact {
		t.Cur.X = 0
	}
	t.eraseLine(eraseToEnd, 0)
	t.eraseRows(t.Cur.Y+1, t.Rows, 0)
	if t.Cur.X == 0 { // a long line has pushed the prompt out of view
		t.printText(t.Prompt.Text)
	}
}

// printText prints text without parsing it. Control characters are left out.
func (t *Terminal) printText(text string) {
	for _, r := range text {
		t.print(r)
	}
}

// jobNotices returns those of some rows that start as "[1]+ Done" does. A shell may print
// them as soon as it has read a line.
func (t *Terminal) jobNotices(from, to int) (notices []string) {
	for y := from; y < to; y++ {
		text := t.Line(y).Text()
		number, _, closed := strings.Cut(strings.TrimPrefix(text, "["), "]")
		if strings.HasPrefix(text, "[") && closed && number != "" && strings.Trim(number, "0123456789") == "" {
			notices = append(notices, text)
		}
	}
	return notices
}

// showNotices prints again the rows about jobs that retract erased.
func (t *Terminal) showNotices() {
	for _, text := range t.Prompt.Notices {
		t.printText(text)
		t.carriageReturn()
		t.index()
	}
	t.Prompt.Notices = nil
}

// MarkPrompt says that the cursor's line is a prompt. It gets the mark that a shell without
// hooks does not print.
func (t *Terminal) MarkPrompt() (marked bool) {
	if !t.Config.MarkPrompts || t.Prompt.Labelled {
		return false
	}
	t.screen[t.lineStart(t.Cur.Y)].Marks |= PromptMark
	return true
}

// MarkCommand is MarkPrompt for a line that is about to end, so that output comes next.
func (t *Terminal) MarkCommand() { t.Prompt.OutputNext = t.MarkPrompt() }

// WriteAside shows a line of belay's own, which like an echo is not the program's output.
func (t *Terminal) WriteAside(line string) {
	t.Cur.pen = t.Cur.pen.Set(cell.Typed)
	t.Write([]byte(line))
	t.Cur.pen = t.Cur.pen.Clear(cell.Typed)
}

// lineFed ends what lasts until the end of a command line.
func (t *Terminal) lineFed() {
	t.redraw.expected = false
	t.Cur.pen = t.Cur.pen.Clear(cell.Typed)
	if t.Prompt.OutputNext {
		t.Prompt.OutputNext = false
		t.screen[t.Cur.Y].Marks |= OutputMark
	}
}

// AppendOutput appends the text of a row from column x on, without the echo of input.
func (l Line) AppendOutput(text []byte, x, cols int) []byte {
	for end := l.Extent(cols); x < end; x++ {
		if c := l.At(x); c.Style().Attr()&cell.Typed == 0 {
			text = l.Table.AppendText(text, c.Char())
		}
	}
	return text
}
