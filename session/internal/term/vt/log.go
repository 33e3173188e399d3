package vt

import (
	"slices"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/term/cell"
)

// Log turns a program's output into the lines that it leaves behind, as if its terminal were
// endlessly wide. Unlike a Transcript it keeps styles, and lets the program go back over its last
// rows, so that a progress display comes out as its last state. What goes to the alternate screen
// is left out. The zero Log is ready for use.
type Log struct {
	Styles bool // write them as SGR sequences

	parser  *Terminal // is given only the escape sequences, and keeps the pen
	rows    []logRow  // those that have not been given out
	cells   int       // about how many they have
	spare   []cell.Cell
	x, y    int
	redraw  bool // the cursor has gone up since all finished rows were last given out
	saved   logCursor
	savedAt int64 // what taken was then
	// away says that the cursor was saved and then sent to a fixed place, as for apt's bar at the bottom.
	away    bool
	partial []byte // the start of a character
	taken   int64  // bytes, up to the one being read
	out     []byte
}

type logRow struct {
	cells []cell.Cell
	start int64 // the offset in the output at which it began
	// reopened says that it stands for a row that was given out. It counts only if it is written again.
	reopened bool
	altered  bool // it was written over, so spaces at its end are padding
}

// logCursor is a saved cursor.
type logCursor struct {
	x, y  int
	valid bool
}

const (
	maxLogRows  = 200     // how far up a program can go
	maxLogCells = 1 << 20 // in those rows, and so in one line
	// maxDetour is how many bytes after the cursor was saved it may be away. It may never come back.
	maxDetour = 4096
)

// Write takes output. It returns the lines that can no longer change, which are valid until the next call.
func (l *Log) Write(p []byte) []byte {
	l.begin()
	if len(l.partial) > 0 {
		l.taken -= int64(len(l.partial))
		p = append(l.partial, p...)
		l.partial = nil
	}
	for len(p) > 0 {
		n := l.step(p)
		l.taken += int64(n)
		p = p[n:]
	}
	return l.out
}

func (l *Log) begin() {
	l.out = l.out[:0]
	if l.parser == nil {
		l.parser = New(1, 1, Config{}, nil)
		l.rows = []logRow{{}}
	}
}

// Finished returns the lines above the cursor too, though the program could yet go back to them.
func (l *Log) Finished() []byte {
	l.begin()
	l.giveOut(l.y)
	l.redraw = false
	return l.out
}

// Redrawing reports whether the program has gone back over rows since Finished was last called.
func (l *Log) Redrawing() bool { return l.redraw }

// Rest returns all lines that are left. Nothing may be written afterwards.
func (l *Log) Rest() []byte {
	l.begin()
	end := len(l.rows)
	for end > l.y && len(l.rows[end-1].cells) == 0 {
		end--
	}
	l.giveOut(end)
	return l.out
}

// Held returns where the first line that has not been given out starts in the output, and how many
// rows it is above the cursor.
func (l *Log) Held() (offset int64, rows int) {
	if l.parser == nil {
		return 0, 0
	}
	return l.rows[0].start, l.y
}

// step acts on the start of p, and returns how many bytes it has used.
func (l *Log) step(p []byte) int {
	l.away = l.away && l.taken-l.savedAt < maxDetour
	b := p[0]
	switch {
	case b == esc || l.parser.Parser.Phase != ground:
		return l.sequence(p)
	case b < ' ' || b == del:
		l.control(b)
		return 1
	case b < utf8.RuneSelf:
		n := 1
		for n < len(p) && p[n] >= ' ' && p[n] < del {
			n++
		}
		cell.CopyASCII(l.room(n), p[:n], l.pen())
		return n
	case !utf8.FullRune(p):
		l.partial = slices.Clone(p)
		return len(p)
	}
	r, size := utf8.DecodeRune(p)
	if class := cell.Classify(r); class == cell.Double {
		l.put(cell.Char(r), cell.Tail)
	} else if class != cell.Control {
		l.put(cell.Char(r))
	}
	return size
}

func (l *Log) pen() cell.Style { return l.parser.Cur.pen.Clear(cell.Unseen).WithLink(0) }

func (l *Log) hidden() bool { return l.away || l.parser.OnAlt }

func (l *Log) put(chars ...cell.Char) {
	room := l.room(len(chars))
	for i := range room {
		room[i] = l.pen().With(chars[i])
	}
}

// room returns the n cells at the cursor, which passes them, or none while nothing shows.
func (l *Log) room(n int) []cell.Cell {
	if l.hidden() {
		return nil
	}
	if l.x >= maxLogCells {
		l.newLine()
	}
	row := &l.rows[l.y]
	row.reopened = false
	row.altered = row.altered || l.x < len(row.cells)
	if more := l.x + n - len(row.cells); more > 0 {
		row.cells = append(row.cells, make([]cell.Cell, more)...)
		l.cells += more
	}
	l.x += n
	return row.cells[l.x-n : l.x]
}

func (l *Log) control(b byte) {
	switch {
	case l.hidden():
	case b == '\n' || b == '\v' || b == '\f':
		l.newLine()
	case b == '\r':
		l.x = 0
	case b == '\b':
		l.x = max(l.x-1, 0)
	case b == '\t':
		l.put('\t')
	}
}

func (l *Log) newLine() {
	l.x = 0
	l.y++
	if l.y == len(l.rows) {
		l.rows = append(l.rows, logRow{cells: l.spare[:0], start: l.taken + 1})
		l.spare = nil
	}
	for l.y > 0 && (len(l.rows) > maxLogRows || l.cells > maxLogCells) {
		l.giveOut(1)
	}
}

// up reopens rows that have been given out, if it has to.
func (l *Log) up(n int) {
	l.redraw = true
	if missing := min(n-l.y, maxLogRows-len(l.rows)); missing > 0 {
		l.rows = slices.Insert(l.rows, 0, slices.Repeat([]logRow{{reopened: true, start: l.rows[0].start}}, missing)...)
		l.y += missing
		l.saved.y += missing
	}
	l.y = max(l.y-n, 0)
}

// down stops at the last row, as a terminal would at its bottom.
func (l *Log) down(n int) { l.y = min(l.y+n, len(l.rows)-1) }

// startAfresh goes on under all that was written.
func (l *Log) startAfresh() {
	l.down(maxLogRows)
	l.x = 0
	if len(l.rows[l.y].cells) > 0 {
		l.newLine()
	}
	l.giveOut(l.y)
}

// giveOut appends the first n rows to out.
func (l *Log) giveOut(n int) {
	for _, row := range l.rows[:n] {
		if !row.reopened {
			l.appendRow(row)
		}
		l.cells -= len(row.cells)
		l.spare = row.cells
	}
	l.rows = l.rows[n:]
	l.y -= n
	l.saved.y -= n
}

func (l *Log) appendRow(row logRow) {
	cells := row.cells
	for row.altered && len(cells) > 0 && cells[len(cells)-1].Char().IsBlank() {
		cells = cells[:len(cells)-1]
	}
	var style cell.Style
	for _, c := range cells {
		if l.Styles && c.Style() != style {
			l.out = cell.AppendSGR(l.out, style, c.Style())
			style = c.Style()
		}
		if ch := c.Char(); ch.IsEmpty() {
			l.out = append(l.out, ' ')
		} else if ch != cell.Tail {
			l.out = utf8.AppendRune(l.out, ch.Rune())
		}
	}
	if style != (cell.Style{}) {
		l.out = append(l.out, "\x1b[0m"...)
	}
	l.out = append(l.out, '\n')
}
