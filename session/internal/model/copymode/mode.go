// Package copymode moves a cursor over a snapshot of a pane, and selects and searches
// its text. The pane's program goes on printing meanwhile; the snapshot holds still.
package copymode

import (
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// Point is a cell of the snapshot. Y counts from the oldest row of history.
type Point struct{ X, Y int }

func (p Point) before(q Point) bool { return p.Y < q.Y || p.Y == q.Y && p.X < q.X }

// Settings are the options that copy mode heeds.
type Settings struct {
	Vi         bool   // the cursor is on a character, as in vi; otherwise between two, as in emacs
	Separators string // the characters, besides blanks, that end a word
	WrapSearch bool
	Numbering  Numbering
	// LikeLaterTmux takes the changes since tmux 3.3a that a script can tell: vi's cursor stays on text, even as that
	// scrolls, an empty selection is not present, and a search without a match has no count.
	LikeLaterTmux bool
}

func (s Settings) cursorStaysOnText() bool { return s.Vi && s.LikeLaterTmux }

// Mode is one pane's copy mode.
type Mode struct {
	Settings
	View         bool // it shows a command's output, not the pane
	ExitAtBottom bool // scrolling down to the end leaves the mode, unless there is a selection
	HidePosition bool
	Rectangle    bool
	Follows      bool // it takes in what the pane prints
	Numbers      Choice
	Count        int // how often the next command repeats; 0 is once

	text       *vt.Snapshot
	top        int   // the first row shown
	cursor     Point // on a row that shows; X may be one past the last column
	goalColumn int   // the column that moving up and down aims for
	sel        selection
	search     search
	jump       jump
	mark       *Point                   // nil until set-mark
	recentred  struct{ row, times int } // where the cursor was at the last recentre-top-bottom

	running    runningCommand
	generation int // grows with each command and each change of the text; see yield
}

// New returns a mode that shows the snapshot's screen, and takes the snapshot over.
func New(text *vt.Snapshot) *Mode {
	m := &Mode{text: text, top: text.HistoryRows, cursor: Point{text.CursorX, text.HistoryRows + text.CursorY}}
	m.goalColumn = m.cursor.X
	return m
}

// Close releases the snapshot.
func (m *Mode) Close() {
	m.generation++
	m.text.Release()
}

// Text returns the snapshot, which stays the mode's.
func (m *Mode) Text() *vt.Snapshot { return m.text }

// Name returns the mode as #{pane_mode} shows it.
func (m *Mode) Name() string {
	if m.View {
		return "view-mode"
	}
	return "copy-mode"
}

// Cursor returns the cursor's place on the screen.
func (m *Mode) Cursor() (x, y int) { return min(m.cursor.X, m.text.Cols-1), m.cursor.Y - m.top }

// Scroll returns how many rows the view is above the bottom.
func (m *Mode) Scroll() int { return m.text.HistoryRows - m.top }

// Wraps reports whether a row of the view runs on into the next.
func (m *Mode) Wraps(y int) bool { return m.text.Line(m.top + y).Wrapped }

// Pictures returns row y of the screen, and what shows its pictures.
func (m *Mode) Pictures(y int) (vt.Pictures, vt.Line) { return m.text.Pictures, m.text.Line(m.top + y) }

// HistoryRows returns the most that Scroll can be.
func (m *Mode) HistoryRows() int { return m.text.HistoryRows }

// SetView sets Scroll, and the cursor on the screen.
func (m *Mode) SetView(scroll, x, y int) {
	m.setTop(m.text.HistoryRows - scroll)
	m.PointAt(x, y)
}

// PointAt moves the cursor to a cell of the screen.
func (m *Mode) PointAt(x, y int) {
	m.moveTo(Point{min(max(x, 0), m.text.Cols-1), m.top + min(max(y, 0), m.text.Rows-1)})
	m.extendSelection()
}

// Resize rewraps the text. The cursor stays on its line.
func (m *Mode) Resize(cols, rows int) {
	if cols == m.text.Cols && rows == m.text.Rows {
		return
	}
	m.generation++
	_, onScreen := m.Cursor()
	atBottom := m.Scroll() == 0
	sameWidth := cols == m.text.Cols
	var y int
	m.text, y = m.text.Resized(cols, rows, m.cursor.Y)
	if !sameWidth {
		m.sel = selection{}
		m.mark = nil
		m.cursor = Point{min(m.cursor.X, cols-1), y}
	}
	m.setTop(m.cursor.Y - onScreen)
	if atBottom {
		m.top = m.text.HistoryRows
	}
	m.moveTo(m.cursor)
}

// Refresh replaces the text with a newer snapshot.
func (m *Mode) Refresh(text *vt.Snapshot) {
	m.generation++
	scroll := m.Scroll()
	x, y := m.Cursor()
	m.text.Release()
	m.text = text
	m.sel = selection{}
	m.search.count = 0
	m.SetView(scroll, x, y)
}

func (m *Mode) lastRow() int { return m.text.Len() - 1 }

func (m *Mode) setTop(y int) { m.top = min(max(y, 0), m.text.HistoryRows) }

// setTopIfInReach scrolls all the way to y or not at all.
func (m *Mode) setTopIfInReach(y int) {
	if y >= 0 && y <= m.text.HistoryRows {
		m.top = y
	}
}

// textWidth returns the columns of a row's text.
func (m *Mode) textWidth(y int) int {
	line := m.text.Line(y)
	return line.WidthWithTabs()
}

// wrapped reports whether row y runs on into a row that the snapshot has.
func (m *Mode) wrapped(y int) bool { return y < m.lastRow() && m.text.Line(y).Wrapped }

func (m *Mode) char(p Point) cell.Char {
	line := m.text.Line(p.Y)
	return line.At(p.X).Char()
}

// moveTo sets the cursor, and scrolls as little as shows it.
func (m *Mode) moveTo(p Point) {
	if m.running.halted {
		return // the place was not reached
	}
	p.Y = min(max(p.Y, 0), m.lastRow())
	if m.char(p) == cell.Tail {
		p.X--
	}
	m.cursor = p
	m.goalColumn = p.X
	m.setTop(min(max(m.top, p.Y-m.text.Rows+1), p.Y))
}

// leapTo is moveTo for a far place, which is shown with some context.
func (m *Mode) leapTo(p Point) {
	if hidden := p.Y < m.top || p.Y >= m.top+m.text.Rows; hidden && !m.running.halted {
		m.setTop(p.Y - m.text.Rows + max(m.text.Rows/4, 1))
	}
	m.moveTo(p)
}

// moveRows moves the cursor by n rows, and the view by scroll.
func (m *Mode) moveRows(n, scroll int) {
	goalColumn := m.goalColumn
	end := m.textWidth(m.cursor.Y)
	atEndOfText := end > 0 && m.cursor.X >= end
	if atEndOfText && goalColumn == m.cursor.X && !m.isColumnFree() {
		goalColumn = m.text.Cols // from the end of one line to the end of the next
	}
	m.setTop(m.top + scroll)
	p := Point{goalColumn, min(max(m.cursor.Y+n, 0), m.lastRow())}
	if !m.isColumnFree() {
		p.X = min(p.X, m.textWidth(p.Y))
	}
	m.moveTo(p)
	m.stayOnText()
	m.goalColumn = goalColumn
}

// stayOnText keeps vi's cursor from resting past the end of a row.
func (m *Mode) stayOnText() {
	last := max(m.textWidth(m.cursor.Y)-1, 0)
	if !m.cursorStaysOnText() || m.isColumnFree() || m.wrapped(m.cursor.Y) || m.cursor.X <= last {
		return
	}
	goalColumn := m.goalColumn
	aimedFurther := goalColumn > m.cursor.X
	m.moveTo(Point{last, m.cursor.Y})
	if aimedFurther {
		m.goalColumn = goalColumn
	}
}

// scrollUnderCursor moves the view, and the cursor only as far as keeps it in that.
func (m *Mode) scrollUnderCursor(n int) {
	m.setTop(m.top + n)
	m.moveRows(min(max(m.cursor.Y, m.top), m.top+m.text.Rows-1)-m.cursor.Y, 0)
}

// isColumnFree reports whether the cursor may go past the end of a row's text.
func (m *Mode) isColumnFree() bool { return m.Rectangle && m.sel.present }

// ScrollBy moves the view, and the cursor with it.
func (m *Mode) ScrollBy(n int) {
	moved := min(max(m.top+n, 0), m.text.HistoryRows) - m.top
	m.moveRows(moved, moved)
	m.extendSelection()
}
