package draw

import "github.com/belay/belay/session/internal/term/cell"

// Run is cells of one style, as another writer needs them.
type Run struct {
	Style string // the sequences that set it, from none
	Text  string // a character for each cell, and NUL for the second of a wide one
}

// AroundCursor returns the columns of the cursor's row, within some, that are written as nothing but
// their text, and their runs without the blanks at the end.
func AroundCursor(f *Frame, least, most int, can Abilities) (left, right int, runs []Run) {
	row := f.Row(f.CursorY)
	most = min(most, len(row))
	if f.CursorX < least || f.CursorX >= most || !can.UTF8 {
		return 0, 0, nil
	}
	w := writer{Abilities: can, frame: f}
	plain := func(x int) bool {
		if x > 0 && row[x].Char() == cell.Tail {
			x--
		}
		return w.plain(row[x].Char())
	}
	left, right = f.CursorX, f.CursorX
	for left > least && plain(left-1) {
		left--
	}
	for right < most && plain(right) {
		right++
	}
	end := right
	for end > left && row[end-1].Char().IsBlank() && row[end-1].Style().Clear(cell.Unseen) == (cell.Style{}) {
		end--
	}
	for x := left; x < end; {
		style := row[x].Style()
		var text []byte
		for ; x < end && row[x].Style() == style; x++ {
			if ch := row[x].Char(); ch == cell.Tail {
				text = append(text, 0)
			} else {
				text = f.Table.AppendText(text, max(ch, ' '))
			}
		}
		setter := writer{Abilities: can, frame: f}
		setter.setStyle(style)
		runs = append(runs, Run{string(setter.out), string(text)})
	}
	return left, right, runs
}
