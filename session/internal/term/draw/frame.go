// Package draw turns the difference between two frames into bytes for a terminal.
package draw

import (
	"slices"

	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/picture"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/session/internal/term/vt"
)

// Frame is all that a terminal shows, and the modes that it is in.
type Frame struct {
	Cols, Rows int
	Cells      []cell.Cell // row by row
	// Wrapped has the rows whose text runs on into the next. Drawing over either end of such a seam parts it.
	Wrapped []bool
	Table   *cell.Table
	// Pictures lie over the cells, until those are drawn over. Only a Painter shows them.
	Pictures []picture.Span
	beneath  map[int][]cell.Cell // the rows that have half blocks, as they were without
	State
}

// State is the part of a frame that is not cells.
type State struct {
	CursorX, CursorY int
	CursorShape      int // as DECSCUSR
	CursorColor      cell.Color
	// Modes may have ShowCursor, AppCursor, AppKeypad, FocusEvents and one of the mouse modes.
	Modes            vt.Mode
	Kitty, OtherKeys int        // the kitty protocol's flags, and the level of modifyOtherKeys
	Bar              status.Bar // of OSC 9;4
	Title, Path      string     // as OSC 0 and OSC 7; an empty one leaves the terminal's as it is
}

// Reset makes the frame blank, at a size.
func (f *Frame) Reset(cols, rows int, table *cell.Table) {
	if len(f.Cells) != cols*rows {
		f.Cells = make([]cell.Cell, cols*rows)
	}
	if len(f.Wrapped) != rows {
		f.Wrapped = make([]bool, rows)
	}
	clear(f.Cells)
	clear(f.Wrapped)
	f.Cols = cols
	f.Rows = rows
	f.Table = table
	f.State = State{}
	f.Pictures = nil
	f.beneath = nil
}

// Copy makes the frame what another was when it had been composed.
func (f *Frame) Copy(from *Frame) {
	*f = Frame{
		Cols: from.Cols, Rows: from.Rows, Table: from.Table, State: from.State, Pictures: slices.Clone(from.Pictures),
		Cells: append(f.Cells[:0], from.Cells...), Wrapped: append(f.Wrapped[:0], from.Wrapped...),
	}
	for y, row := range from.beneath {
		copy(f.Row(y), row)
	}
}

// PictureIn reports whether any lies in a row, from one column up to another.
func (f *Frame) PictureIn(y, from, to int) bool {
	return slices.ContainsFunc(f.Pictures, func(s picture.Span) bool { return s.At.Y == y && s.Overlaps(from, to) })
}

// DrawnOver takes pictures and seams from some columns of a row.
func (f *Frame) DrawnOver(y, from, to int) {
	f.breakWraps(y, from, to)
	if !f.PictureIn(y, from, to) {
		return
	}
	var left []picture.Span
	for _, s := range f.Pictures {
		if s.At.Y == y {
			left = append(left, s.Around(from, to)...)
		} else {
			left = append(left, s)
		}
	}
	f.Pictures = left
}

// Row returns a row's cells, or none if y is outside the frame.
func (f *Frame) Row(y int) []cell.Cell {
	if y < 0 || y >= f.Rows {
		return nil
	}
	return f.Cells[y*f.Cols : (y+1)*f.Cols]
}

// breakWraps parts the seams that a row has with its neighbours, if the columns being drawn over touch them.
func (f *Frame) breakWraps(y, from, to int) {
	if to == f.Cols {
		f.Wrapped[y] = false
	}
	if from == 0 && y > 0 {
		f.Wrapped[y-1] = false
	}
}
