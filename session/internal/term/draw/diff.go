package draw

import (
	"strconv"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// Abilities is what a terminal can do beyond a VT100.
type Abilities struct {
	Colors                    int // 0, 8, 16, 256, or TrueColor
	UTF8                      bool
	LineDrawing               bool // DEC Special Graphics
	EraseKeepsColor           bool // terminfo's bce
	Basic                     bool // it knows only a VT100's attributes, and no ECH
	Underlines                bool // their styles and colours
	Overline, Strike, Links   bool
	Sync                      bool // synchronized updates, mode 2026
	CursorShape, CursorColor  bool
	Title, Path, Mouse, Focus bool
}

// TrueColor is the Colors of a terminal that takes RGB.
const TrueColor = 1 << 24

// What a writer has for a cursor whose place is not certain. No row of a frame is the one after unknownRow.
const (
	unknownColumn = -1
	unknownRow    = -2
)

// writer keeps track of the terminal while bytes are made for it.
type writer struct {
	Abilities
	out   []byte
	frame *Frame // the one to be shown
	x, y  int    // the terminal's cursor
	// wrapping says that the last column has just been written, and the next character is to wrap.
	wrapping bool
	pen      cell.Style // the style last asked for
	shown    cell.Style // pen, as far as the terminal can
	state    State      // the terminal's
	large    bool       // see beginLarge

	// For a terminal with pictures.
	still       bool     // it must not scroll, since terminals differ in what becomes of them
	keepsImages bool     // it has some that clearing the screen would free
	painted     []uint64 // see sixelState
}

// Diff appends the bytes that take a terminal from one frame to the next. The two share
// a Table. If last has another size, as the zero Frame has, the screen is cleared
// first. The cells of last are used up.
func Diff(out []byte, last, next *Frame, can Abilities) []byte {
	w := writer{Abilities: can, out: out, frame: next}
	return w.diff(last, nil)
}

// diff calls paint, if that is not nil, once the text is written.
func (w *writer) diff(last *Frame, paint func()) []byte {
	next := w.frame
	w.x, w.y = last.CursorX, last.CursorY
	w.state = last.State
	if last.Cols != next.Cols || last.Rows != next.Rows {
		erase := "\x1b[2J"
		if w.keepsImages {
			erase = "\x1b[J"
		}
		w.out = append(w.out, "\x1b[m\x1b[r\x1b[H"+erase...)
		w.x = 0
		w.y = 0
		last.Reset(next.Cols, next.Rows, next.Table)
	}
	changed := make([]int, 0, 64)
	for y := range next.Rows {
		next.Wrapped[y] = next.Wrapped[y] && w.canWrap(y)
		if !cell.Equal(last.Row(y), next.Row(y)) || last.Wrapped[y] != next.Wrapped[y] {
			changed = append(changed, y)
		}
	}
	// One row is drawn faster than it can flicker, and that is how typing comes.
	if len(changed) > 1 {
		w.beginLarge()
	}
	if len(changed) > 2 && !w.still {
		w.scroll(last, changed[0], changed[len(changed)-1]+1)
	}
	if len(changed) > 0 {
		w.writeRows(last, changed[0], changed[len(changed)-1]+1)
	}
	w.setStyle(cell.Style{})
	if paint != nil {
		paint()
	}
	w.move(next.CursorX, next.CursorY)
	w.changeState(w.state, next.State)
	if w.large && w.Sync {
		w.out = append(w.out, "\x1b[?2026l"...)
	}
	return w.out
}

// beginLarge keeps the terminal from showing a change half done, or the cursor on its way.
func (w *writer) beginLarge() {
	if !w.large && w.Sync {
		w.out = append(w.out, "\x1b[?2026h"...)
	}
	if w.state.Modes&vt.ShowCursor != 0 && !w.Basic {
		w.out = append(w.out, "\x1b[?25l"...)
		w.state.Modes &^= vt.ShowCursor
	}
	w.large = true
}

// csi writes a control sequence with one parameter, and csi2 one with two.
func (w *writer) csi(n int, final string) {
	w.out = append(strconv.AppendInt(append(w.out, "\x1b["...), int64(n), 10), final...)
}

func (w *writer) csi2(a, b int, final byte) {
	w.csi(a, ";")
	w.out = append(strconv.AppendInt(w.out, int64(b), 10), final)
}

// move takes the cursor to a position, by a short sequence where one is safe.
func (w *writer) move(x, y int) {
	switch {
	case x == w.x && y == w.y:
	case y == w.y && w.x >= 0 && x > w.x:
		w.csi(x-w.x, "C")
	case x == 0 && y == w.y+1 && w.y >= 0:
		w.out = append(w.out, "\r\n"...)
	default:
		w.csi2(y+1, x+1, 'H')
	}
	w.x, w.y = x, y
}

// erasable reports whether erasing gives a cell like this one.
func (w *writer) erasable(c cell.Cell) bool {
	s := c.Style().Clear(cell.Unseen)
	onlyColors := s.WithBg(cell.Default).WithFg(cell.Default) == cell.Style{}
	return c.Char().IsBlank() && onlyColors && (w.EraseKeepsColor || s.Bg() == cell.Default)
}

// writeRow writes what differs. With wraps, it ends by writing the last column.
func (w *writer) writeRow(y int, had []cell.Cell, wraps bool) {
	want := w.frame.Row(y)
	start := w.wrapInto(y, had)
	if wraps {
		had[len(had)-1] = unknownCell
		defer func() { w.wrapping = true }()
	}
	end := len(want) // the rest is alike, and can be erased
	for !wraps && w.erasable(want[len(want)-1]) && end > 0 && want[end-1] == want[len(want)-1] && !w.hasSixel(y, end-1, end) {
		end--
	}
	const gap = 4 // so many unchanged cells are cheaper to write than to step over
	// Cells before this column are written even if they have not changed: those of a short gap,
	// and those after a character that the terminal may measure otherwise, in case it ran over them.
	forced := 0
	for x := start; x < len(want); {
		if x >= forced && had[x] == want[x] {
			next := x + 1
			for next < len(want) && had[next] == want[next] {
				next++
			}
			atCursor := x == w.x && y == w.y
			if next-x > gap || next >= end || !atCursor || want[next].Style() != w.pen || w.hasSixel(y, x, next) {
				x = next
				continue
			}
			forced = next
		}
		if want[x].Char() == cell.Tail {
			x--
		}
		w.move(x, y)
		w.setStyle(want[x].Style())
		// A run of like blanks stops short of a last column that has to be written.
		run := 1
		for x+run < end && !(wraps && x+run == end-1) && want[x+run] == want[x] && want[x].Char().IsBlank() && !w.hasSixel(y, x+run, x+run+1) {
			run++
		}
		switch {
		case x >= end:
			w.out = append(w.out, "\x1b[K"...)
			return
		case run > 2*gap && !w.Basic && w.erasable(want[x]) && !w.hasSixel(y, x, x+1):
			w.csi(run, "X")
			w.wroteOver(y, x, x+run)
			x += run
		default:
			w.writeChar(want[x].Char())
			w.wroteOver(y, x, x+want[x].Char().Width())
			if w.x < 0 {
				forced = x + maxOverrun
			}
			x += want[x].Char().Width()
		}
	}
}

// maxOverrun is how many columns a terminal may give a cluster that it does not join.
const maxOverrun = 12

// widthDisputed reports whether terminals disagree on a character's width.
func widthDisputed(ch cell.Char) bool {
	switch r := ch.Rune(); {
	case ch.IsCluster():
		return true
	case r < 0x300, r >= 0x370 && r < 0x530, r >= 0x2500 && r < 0x25a0: // Latin, Greek, Cyrillic, lines
		return false
	case r >= 0x3041 && r < 0x3100, r >= 0x4e00 && r < 0xa000, r >= 0xac00 && r < 0xd7a4: // kana, Han, Hangul
		return false
	}
	return true
}

// writeChar writes a character at the cursor. It forgets the cursor's column where terminals would differ on it.
func (w *writer) writeChar(ch cell.Char) {
	width := ch.Width()
	switch {
	case ch < 0x80 || w.UTF8 && !widthDisputed(ch):
		w.out = w.frame.Table.AppendText(w.out, ch)
	case !w.UTF8:
		w.writeStandIn(ch)
	default:
		if width == 2 && !w.Basic {
			w.out = append(w.out, "\x1b[2X"...) // in case it takes only one of its columns
		}
		// Without wrapping, one that runs over the edge cannot scroll the screen.
		if w.x+maxOverrun > w.frame.Cols {
			w.out = append(w.frame.Table.AppendText(append(w.out, "\x1b[?7l"...), ch), "\x1b[?7h"...)
		} else {
			w.out = w.frame.Table.AppendText(w.out, ch)
		}
		w.x = unknownColumn
		return
	}
	w.x += width
	if w.x >= w.frame.Cols {
		w.x = unknownColumn
	}
}

func (w *writer) setStyle(s cell.Style) {
	if s == w.pen {
		return
	}
	if s.Link() != w.pen.Link() && w.Links {
		w.out = cell.AppendLink(w.out, w.frame.Table.Target(s.Link()))
	}
	shown := w.reduceStyle(s)
	w.out = cell.AppendSGR(w.out, w.shown, shown)
	w.pen = s
	w.shown = shown
}

// Move appends the sequence that puts the cursor at a position.
func Move(out []byte, x, y int) []byte {
	w := writer{out: out}
	w.csi2(y+1, x+1, 'H')
	return w.out
}

// RestoreCursor appends what takes a terminal back to f's cursor and no style, after another has written to it.
func RestoreCursor(out []byte, f *Frame) []byte {
	return Move(append(out, "\x1b[m"...), f.CursorX, f.CursorY)
}
