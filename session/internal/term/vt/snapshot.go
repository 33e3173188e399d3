package vt

import (
	"bytes"
	"slices"
	"sort"

	"github.com/belay/belay/session/internal/term/cell"
)

// Snapshot is a terminal's history and screen at one moment, as rows counted from
// the oldest. It shares history's blocks, so it is cheap to take, and may be read
// while the terminal goes on. Release it when done.
type Snapshot struct {
	Cols, Rows       int // of the screen
	HistoryRows      int
	CursorX, CursorY int // on the screen
	Pictures         Pictures

	store   Store
	blocks  []*block
	open    *page
	skip    int   // as in history
	starts  []int // the first row of each block, of the open page, and of the screen
	screen  []Row
	table   *cell.Table
	cache   [2]wrappedPage // by the page's index modulo 2, so that neighbours are both kept
	scratch scratch
}

// wrappedPage is a page of history as rows of the snapshot's width.
type wrappedPage struct {
	index int
	rows  []Row
	table *cell.Table // nil until it is filled
}

// Extent is how much of a terminal a snapshot covers.
type Extent uint8

// The extents.
const (
	Everything   Extent = iota
	ScreenOnly          // no history
	CoveredByAlt        // the main screen while the alternate one is in use
)

// Snapshot returns what the terminal holds now.
func (t *Terminal) Snapshot(extent Extent) *Snapshot {
	s := &Snapshot{Cols: t.Cols, Rows: t.Rows, CursorX: t.Cur.X, CursorY: t.Cur.Y, table: t.table.Clone(), starts: []int{0}}
	s.Pictures = t.Pictures()
	s.screen = slices.Clone(t.screen)
	if extent == CoveredByAlt {
		copy(s.screen, t.other)
	}
	unshareCells(s.screen)
	if extent != Everything {
		return s
	}
	h := &t.history
	s.store = h.store
	s.blocks = slices.Clone(h.blocks)
	s.skip = h.skip
	s.open = &page{bytes.Clone(h.enc.text), bytes.Clone(h.enc.runs), slices.Clone(h.open)}
	for _, b := range s.blocks {
		b.users.Add(1)
	}
	for _, n := range h.countRows(t.Cols) {
		s.HistoryRows += n
		s.starts = append(s.starts, s.HistoryRows)
	}
	return s
}

// unshareCells gives each row a copy of its cells.
func unshareCells(rows []Row) {
	for y := range rows {
		rows[y].Cells = slices.Clone(rows[y].Cells)
	}
}

// Clone returns the same text, to be read and released by itself.
func (s *Snapshot) Clone() *Snapshot {
	clone := *s
	clone.cache = [2]wrappedPage{}
	clone.scratch = scratch{}
	clone.screen = slices.Clone(s.screen)
	unshareCells(clone.screen)
	clone.table = s.table.Clone()
	clone.blocks = slices.Clone(s.blocks)
	for _, b := range s.blocks {
		b.users.Add(1)
	}
	return &clone
}

// Release lets go of the history.
func (s *Snapshot) Release() {
	for _, b := range s.blocks {
		b.release(s.store)
	}
	s.blocks = nil
	s.open = nil
	s.starts = []int{0}
	s.HistoryRows = 0
}

// Resized returns the same text at another size, and where row y's logical line starts
// in it. It releases s.
func (s *Snapshot) Resized(cols, rows, y int) (*Snapshot, int) {
	// Pages well before the screen stay as they are, so lines count from the start of one.
	anchor := max(s.pageAt(min(y, s.HistoryRows-rows))-1, 0)
	lines := 0
	for row := s.starts[anchor]; row < y; row++ {
		if !s.Line(row).Wrapped {
			lines++
		}
	}
	t := s.intoTerminal()
	t.Resize(cols, rows)
	fresh := t.Snapshot(Everything)
	fresh.Pictures = s.Pictures
	t.history.clear()
	start := fresh.starts[min(anchor, len(fresh.starts)-1)]
	for ; lines > 0 && start < fresh.Len()-1; start++ {
		if !fresh.Line(start).Wrapped {
			lines--
		}
	}
	return fresh, start
}

// intoTerminal releases s, and returns a terminal that has taken over its screen and its use of the blocks.
func (s *Snapshot) intoTerminal() *Terminal {
	t := New(s.Cols, s.Rows, Config{}, s.store)
	t.screen = s.screen
	t.table = s.table
	t.Cur.X = s.CursorX
	t.Cur.Y = s.CursorY
	t.Scrolled = true
	h := &t.history
	h.blocks = s.blocks
	h.skip = s.skip
	h.lines = len(s.open.lines)
	h.enc.text = s.open.text
	h.enc.runs = s.open.runs
	h.open = s.open.lines
	h.lastLineOpen = h.lines > 0 && h.open[h.lines-1].flags&lineContinues != 0
	for _, b := range h.blocks {
		h.lines += b.lines
	}
	s.blocks = nil
	s.Release()
	return t
}

// Len returns the number of rows.
func (s *Snapshot) Len() int { return s.HistoryRows + len(s.screen) }

// UsedRows counts the rows up to the last one with text.
func (s *Snapshot) UsedRows() int { return s.HistoryRows + usedRows(s.screen) }

// pageAt returns the index of the page that holds row y of history.
func (s *Snapshot) pageAt(y int) int { return sort.SearchInts(s.starts, y+1) - 1 }

// page returns a page, which is valid until the next call, and the first of its lines that counts.
func (s *Snapshot) page(i int, withRuns bool) (p *page, first int) {
	if i == 0 {
		first = s.skip
	}
	if i == len(s.blocks) {
		return s.open, first
	}
	return s.blocks[i].loadInto(&s.scratch, s.store, withRuns), first
}

// Line returns row y, or a blank one if there is none.
func (s *Snapshot) Line(y int) Line {
	switch {
	case y < 0 || y >= s.Len():
		return Line{Table: s.table}
	case y >= s.HistoryRows:
		return Line{s.screen[y-s.HistoryRows], s.table}
	}
	i := s.pageAt(y)
	w := &s.cache[i%2]
	if w.index != i || w.table == nil {
		*w = wrappedPage{index: i, table: new(cell.Table)}
		p, first := s.page(i, true)
		for n := first; n < len(p.lines); n++ {
			w.rows = wrapWhole(w.rows, p.line(n, w.table), s.Cols)
		}
	}
	y -= s.starts[i]
	if y < len(w.rows) {
		return Line{w.rows[y], w.table}
	}
	return Line{Table: s.table}
}

// Skim lets a search pass over history without decoding it. It returns the rows
// around y that are stored together, and whether a match can be in them, as told by
// match from their text: logical lines, each followed by a newline.
func (s *Snapshot) Skim(y int, match func(text []byte) bool) (from, to int, possible bool) {
	if y >= s.HistoryRows {
		return s.HistoryRows, s.Len(), true
	}
	i := s.pageAt(y)
	p, _ := s.page(i, false)
	// A match may lie across the cut in a line, where the text has a newline.
	split := slices.ContainsFunc(p.lines, func(l lineInfo) bool { return l.flags&lineContinues != 0 })
	return s.starts[i], s.starts[i+1], split || match(p.text)
}
