package vt

import (
	"cmp"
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
	// Columns is the width of the real terminal, in whose rows the program counts. It may change between writes.
	Columns int

	parser *Terminal // is given only the escape sequences, and keeps the pen
	rows   []logRow  // those that have not been given out
	cells  int       // about how many they have
	spare  []cell.Cell
	x, y   int
	within int // how many of the real terminal's rows the cursor's line has above the cursor

	redrawing bool
	wentUp    bool // since Finished was last called
	highest   int  // the row that it got to then

	saved logCursor
	// detour is the first of the rows that were written after the cursor was saved and sent to a fixed
	// place, as for apt's bar at the bottom, or 0. They go if it comes back.
	detour int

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
	x, y    int
	valid   bool
	expires int64 // the offset in the output up to which a jump from it is a detour
}

const (
	maxLogRows  = 200     // how far up a program can go
	maxLogCells = 1 << 20 // in those rows, and so in one line
	maxDetour   = 4096    // bytes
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

// Finished returns further lines, though the program could yet go back to them: those above the
// cursor, and above any that it has gone back to since the last call.
func (l *Log) Finished() []byte {
	l.begin()
	n := l.y
	if l.wentUp {
		n = min(max(l.highest, 0), n)
	}
	l.giveOut(n)
	l.redrawing = l.wentUp
	l.wentUp = false
	return l.out
}

// Redrawing reports whether the program has gone back over rows since the last call of Finished but one.
func (l *Log) Redrawing() bool { return l.redrawing }

// columns has a bound, since a few bytes can ask for that many blanks.
func (l *Log) columns() int {
	const usual, most = 80, 1000
	return min(cmp.Or(max(l.Columns, 0), usual), most)
}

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

func (l *Log) put(chars ...cell.Char) {
	room := l.room(len(chars))
	for i := range room {
		room[i] = l.pen().With(chars[i])
	}
}

// room returns the n cells at the cursor, which passes them, or none while nothing shows.
func (l *Log) room(n int) []cell.Cell {
	if l.parser.OnAlt {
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
	l.within = (l.x - 1) / l.columns()
	return row.cells[l.x-n : l.x]
}

func (l *Log) control(b byte) {
	switch {
	case l.parser.OnAlt:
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
	l.within = 0
	l.y++
	if l.y == len(l.rows) {
		l.rows = append(l.rows, logRow{cells: l.spare[:0], start: l.taken + 1})
		l.spare = nil
	}
	for l.y > 0 && (len(l.rows) > maxLogRows || l.cells > maxLogCells) {
		l.giveOut(1)
	}
}

// up moves by rows of the real terminal, of which a long line has several.
func (l *Log) up(n int) {
	y := l.y
	for n > l.within && y > -maxLogRows {
		n -= l.within + 1
		y--
		l.within = 0
		if y >= 0 {
			l.within = max(len(l.rows[y].cells)-1, 0) / l.columns()
		}
	}
	l.within = max(l.within-n, 0)
	l.upTo(y)
}

// upTo reopens rows that have been given out, if it has to.
func (l *Log) upTo(y int) {
	if missing := min(-y, maxLogRows-len(l.rows)); missing > 0 {
		l.rows = slices.Insert(l.rows, 0, slices.Repeat([]logRow{{reopened: true, start: l.rows[0].start}}, missing)...)
		l.renumber(missing)
		y += missing
	}
	l.y = max(y, 0)
	if !l.wentUp || l.y < l.highest {
		l.highest = l.y
	}
	l.wentUp = true
	l.redrawing = true
}

// renumber follows a change of so many rows at the top.
func (l *Log) renumber(by int) {
	l.y += by
	l.highest += by
	l.saved.y += by
	if l.detour > 0 {
		l.detour = max(l.detour+by, 0)
	}
}

// down stops at the last row, as a terminal would at its bottom.
func (l *Log) down(n int) {
	l.y = min(l.y+n, len(l.rows)-1)
	l.within = 0
}

// dropRows forgets those from one on.
func (l *Log) dropRows(from int) {
	for _, row := range l.rows[from:] {
		l.cells -= len(row.cells)
	}
	l.rows = l.rows[:from]
	l.y = min(l.y, from-1)
	l.detour = 0
}

// startAfresh goes on under all that was written.
func (l *Log) startAfresh() {
	l.down(maxLogRows)
	l.x = 0
	if len(l.rows[l.y].cells) > 0 {
		l.newLine()
	}
	l.giveOut(l.y)
	l.saved = logCursor{}
	l.detour = 0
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
	l.renumber(-n)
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
