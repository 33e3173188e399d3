package terminal

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/term/echo"
	"github.com/belay/belay/session/internal/term/vt"
)

// Ending says what became of a line.
type Ending uint8

// The endings.
const (
	Finished    Ending = iota
	Unfinished         // more may follow
	Overwritten        // as a progress bar is
	Prompted           // it is the prompt before an echo
)

// Lines is shown a terminal's output as lines of plain text, without the echo of input.
// Its functions run under the terminal's lock, and must neither block nor keep text.
type Lines struct {
	// Line is given each line, and one that has not ended each time that it grows.
	Line func(text []byte, ending Ending)
	// Echo, if not nil, is told when the echo of an entered line has ended.
	Echo func()

	transcript vt.Transcript
	// old is what the cursor's line held at the start, if that does not count.
	old string
	// filter, if not nil, returns the part of a line that is no echo. An editor ends and
	// overwrites lines as it draws, so those of the transcript need it.
	filter func(text []byte) []byte
	// replaced says that the transcript's line has been dealt with, and only its end is to come.
	replaced bool
}

// Start says where Lines begin.
type Start struct {
	// New leaves out all that was printed before. Otherwise the screen counts, or with
	// Since, all from that place on.
	New   bool
	Since *vt.Position
}

// maxLine is the most bytes of a line that Lines keep.
const maxLine = 1 << 20

// AddLines starts showing lines, and returns the place from which they count.
func (t *Terminal) AddLines(r *Lines, start Start) vt.Position {
	t.mu.Lock()
	defer t.mu.Unlock()
	r.transcript = vt.Transcript{
		MaxLine:  maxLine,
		Line:     func(text []byte) { r.pass(text, Finished) },
		Replaced: func(text []byte) { r.pass(text, Overwritten) },
	}
	t.readers = append(t.readers, r)
	screen := t.screen
	switch {
	case start.Since != nil:
		t.readBack(r, vt.Everything, *start.Since)
		return *start.Since
	case start.New:
		line := t.cursorLine()
		r.old = line.Prompt()
		return screen.Position()
	}
	top := vt.Position{Row: screen.RowsGone}
	t.readBack(r, vt.ScreenOnly, top)
	return top
}

// ReadHistory shows the whole lines that history holds from a place on, and returns where they
// end. It leaves the terminal unlocked meanwhile, and asks mayContinue now and then.
func (t *Terminal) ReadHistory(r *Lines, from vt.Position, mayContinue func() bool) vt.Position {
	const rowsAtOnce = 1000
	t.mu.Lock()
	s := t.screen.Snapshot(vt.Everything)
	firstRow := t.screen.RowsGone - s.HistoryRows
	t.mu.Unlock()
	defer s.Release()
	y := max(from.Row-firstRow, 0)
	for mayContinue() {
		end := y + rowsAtOnce
		for end < s.HistoryRows && s.Line(end-1).Wrapped {
			end++
		}
		if end >= s.HistoryRows {
			break
		}
		r.scan(s, y, from.Column, end)
		y = end
		from = vt.Position{Row: firstRow + y}
	}
	return from
}

// RemoveLines undoes AddLines.
func (t *Terminal) RemoveLines(r *Lines) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.readers = slices.DeleteFunc(t.readers, func(other *Lines) bool { return other == r })
}

// ScreenOutput returns the lines on the screen.
func (t *Terminal) ScreenOutput() string {
	var all []byte
	lines := &Lines{Line: func(text []byte, _ Ending) { all = append(append(all, text...), '\n') }}
	t.AddLines(lines, Start{})
	t.RemoveLines(lines)
	return strings.TrimRight(string(all), " \n")
}

// LastRow returns the text of the screen's bottom row.
func (t *Terminal) LastRow() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	row := t.screen.Line(t.screen.Rows - 1)
	return row.Table.Text(row.Cells)
}

// ReadAlternate shows the rows of a full-screen program, if one is running. They exist
// only on the screen, not in the order in which it wrote them.
func (t *Terminal) ReadAlternate(r *Lines) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.screen.OnAlt {
		s := t.screen.Snapshot(vt.ScreenOnly)
		r.scan(s, 0, 0, s.Len())
	}
}

// readBack shows what the terminal holds from a place on, and has the cursor's line go on.
func (t *Terminal) readBack(r *Lines, extent vt.Extent, from vt.Position) {
	screen := t.screen
	s := screen.Snapshot(extent)
	defer s.Release()
	y := max(s.HistoryRows+from.Row-screen.RowsGone, 0)
	line := screen.CursorLine()
	typed := t.lineBeingTyped()
	if typed == nil || typed.before == line.Text {
		r.scan(s, y, from.Column, s.Len())
	} else {
		top := s.HistoryRows + line.Top
		r.scan(s, y, from.Column, top)
		if y < top || y == top && from.Column == 0 {
			r.unfinished(typed)
		}
	}
	if from.Row == screen.Position().Row && from.Column > 0 {
		row := screen.Line(screen.Cur.Y)
		r.old = row.Table.Text(row.Cells[:min(from.Column, len(row.Cells))])
	}
	onScreen := echo.Line{Text: line.Text, Cursor: line.Cursor}.Prompt()
	if line.Top == 0 {
		onScreen = partInHistory(s, y) + onScreen
	}
	r.transcript.Start(r.withoutOld(onScreen))
}

// partInHistory returns the start of the screen's first line, as far back as a row.
func partInHistory(s *vt.Snapshot, limit int) string {
	top := s.HistoryRows
	for top > max(limit, s.HistoryRows-maxLine/s.Cols) && s.Line(top-1).Wrapped {
		top--
	}
	var text []byte
	for y := top; y < s.HistoryRows; y++ {
		row := s.Line(y)
		text = row.AppendOutput(text, 0, s.Cols)
	}
	return string(text)
}

// scan shows the logical lines of a snapshot, from a place up to row end.
func (r *Lines) scan(s *vt.Snapshot, y, x, end int) {
	var text []byte
	for ; y < end; y++ {
		row := s.Line(y)
		text = row.AppendOutput(text, x, s.Cols)
		x = 0
		if row.Wrapped && y+1 < end {
			continue
		}
		echoOnly := len(text) == 0 && row.Used() > 0
		if y < s.HistoryRows+s.CursorY && !echoOnly {
			r.Line(text, Finished)
		} else if len(text) > 0 {
			r.Line(text, Unfinished)
		}
		text = text[:0]
	}
}

// withoutOld returns a text of the screen without what was there at the start.
func (r *Lines) withoutOld(text string) string {
	old := strings.TrimRight(r.old, " ")
	if _, rest, found := strings.Cut(text, old); found && old != "" {
		return strings.TrimPrefix(rest, r.old[len(old):])
	}
	return text
}

// pass hands on a line of the transcript, unless it is an echo or the screen's has taken its place.
func (r *Lines) pass(text []byte, ending Ending) {
	if ending == Finished && r.replaced && len(text) == 0 {
		r.replaced = false
		return
	}
	if r.filter != nil && len(text) > 0 {
		text = r.filter(text)
		if len(text) == 0 {
			return
		}
	}
	if ending == Finished {
		r.replaced = false
		r.old = ""
	}
	r.Line(text, ending)
}

func (r *Lines) write(p []byte) { r.transcript.Write(p) }

// writeAmidEcho takes output that has no end of a line but at its start, which endLine has judged.
func (r *Lines) writeAmidEcho(p []byte, filter func([]byte) []byte) {
	if p[0] == '\n' {
		r.write(p[:1])
		r.old = ""
		p = p[1:]
	}
	r.filter = filter
	r.write(p)
	r.filter = nil
}

// endLine is told of the screen's line before it ends. Where an editor has drawn that, or
// it holds an echo, it takes the place of the transcript's.
func (r *Lines) endLine(line echo.Line, span echo.Span, echoed bool) {
	if !echoed && (!line.Editor || line.Text == "") {
		return
	}
	r.transcript.Start("")
	r.replaced = true
	switch {
	case !echoed:
		r.show(echo.Line{Text: line.Text, Cursor: len(line.Text)}.Prompt(), Finished)
	case span.To < len(line.Text):
		r.show(line.Text[:span.From]+line.Text[span.To:], Finished)
	default:
		r.show(line.Text[:span.From], Prompted)
	}
	if echoed && span.Entered && r.Echo != nil {
		r.Echo()
	}
}

// show passes on the last row of a text of the screen.
func (r *Lines) show(text string, ending Ending) {
	text = r.withoutOld(text[strings.LastIndexByte(text, '\n')+1:])
	if strings.TrimSpace(text) != "" {
		r.Line([]byte(text), ending)
	}
}

// unfinished shows the line that has not ended: the screen's if it is being typed.
func (r *Lines) unfinished(typed *typedLine) {
	switch pending := r.transcript.Pending(); {
	case typed != nil && typed.echoed:
		r.show(typed.before, Prompted)
	case typed != nil:
		r.show(typed.before, Unfinished)
	case len(pending) > 0:
		r.Line(pending, Unfinished)
	}
}
