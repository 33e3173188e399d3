package vt

import (
	"sync"

	"github.com/belay/belay/session/internal/term/cell"
)

const (
	// pageSize is how much text and runs make a block: enough to compress well, and
	// little enough to decompress for one row.
	pageSize  = 48 << 10
	pageLines = 2048
	// maxStoredWidth is the width at which an endless line is cut into stored lines. The
	// cut shows only as a short wrapped row after a resize.
	maxStoredWidth = 16 << 10
	// maxOpenRuns is the size of a page's runs at which such a line is cut, whatever its width.
	maxOpenRuns = 16 * pageSize
)

// history holds the logical lines that have left the screen. It does not know the
// screen's width: lines are wrapped when they are read.
type history struct {
	store   Store
	blocks  []*block
	skip    int // lines at the start that are past the limit
	lines   int // in blocks and open, skipped ones included
	bytes   int // of blocks
	dropped int // lines that there were before those

	// The open page: the newest lines, which are in no block yet.
	enc  encoder
	open []lineInfo
	// lastLineOpen says that the last of them runs on into the screen, and grows with the next row.
	lastLineOpen bool
}

// openPage returns the newest lines as a page, which shares their memory.
func (h *history) openPage() *page { return &page{h.enc.text, h.enc.runs, h.open} }

// push adds a row of a screen that is cols wide: to the last line if that is open, or else as a new one.
func (h *history) push(row *Row, cols int, table *cell.Table) {
	e := &h.enc
	if h.lastLineOpen {
		e.text = e.text[:len(e.text)-1] // its newline
	} else {
		if len(e.text)+len(e.runs) >= pageSize || len(h.open) >= pageLines {
			h.seal()
		}
		e.startLine()
		h.open = append(h.open, lineInfo{})
		h.lines++
	}
	n := row.Extent(cols)
	row.extend(n, cols)
	if n > 0 && row.Cells[n-1].Char().IsTab() { // of a wrapped row, whose line's width counts it
		row.Cells[n-1] = row.Cells[n-1].Style().With(' ')
	}
	e.add(row.Cells[:n], table)
	if !row.Wrapped {
		e.addExactly(row.Cells[n:], table)
	}
	l := &h.open[len(h.open)-1]
	if row.pictures != nil {
		e.addStrips(shifted(row.strips(), int(l.width)))
		l.flags |= linePictures
	}
	l.textEnd = uint32(len(e.text))
	l.runsEnd = uint32(len(e.runs))
	l.width += uint16(n)
	l.flags = l.flags&^lineContinues | byte(row.Marks)
	if e.wide {
		l.flags |= lineWide
	}
	if row.Wrapped {
		l.flags |= lineContinues
	}
	e.text = append(e.text, '\n')
	h.lastLineOpen = row.Wrapped && l.width < maxStoredWidth && len(e.runs) < maxOpenRuns
}

// endLine records that the screen's top row does not continue history.
func (h *history) endLine() {
	h.lastLineOpen = false
	if n := len(h.open); n > 0 {
		h.open[n-1].flags &^= lineContinues
	}
}

// sealBuffers are shared by all panes, so that an idle one holds none.
var sealBuffers = sync.Pool{New: func() any { return new([]byte) }}

// lastRef returns the newest block's Ref, or the zero Ref if there is none.
func (h *history) lastRef() Ref {
	if len(h.blocks) == 0 {
		return Ref{}
	}
	return h.blocks[len(h.blocks)-1].ref
}

// seal makes a block of the open page, and empties that.
func (h *history) seal() {
	buf, _ := sealBuffers.Get().(*[]byte)
	defer sealBuffers.Put(buf)
	p := h.openPage()
	*buf = p.marshal((*buf)[:0], h.lastRef())
	h.enc.runs = p.runs
	ref, err := h.store.Put(*buf)
	if err != nil {
		// With no memory left, the pane is worth more than its history.
		h.clear()
		return
	}
	h.blocks = append(h.blocks, newBlock(ref, h.open))
	h.bytes += ref.Size
	h.enc.text = h.enc.text[:0]
	h.enc.runs = h.enc.runs[:0]
	h.open = h.open[:0]
}

func (h *history) size() int { return h.bytes + len(h.enc.text) + len(h.enc.runs) }

// trim drops the oldest lines that are past either limit. Memory is freed a block at a time.
func (h *history) trim(maxLines, maxBytes int) {
	h.skip = max(h.skip, h.lines-maxLines)
	for len(h.blocks) > 0 && (h.skip >= h.blocks[0].lines || h.size() > maxBytes) {
		b := h.blocks[0]
		h.blocks[0] = nil // for the collector
		h.blocks = h.blocks[1:]
		h.skip = max(h.skip-b.lines, 0)
		h.lines -= b.lines
		h.dropped += b.lines
		h.bytes -= b.ref.Size
		b.release(h.store)
	}
	if h.size() > maxBytes {
		// Only the open page is left, so the limit is a very small one.
		p := h.openPage()
		for ; h.skip < h.lines; h.skip++ {
			if text, runs := p.start(h.skip); h.size()-int(text+runs) <= maxBytes {
				break
			}
		}
	}
	if h.skip == h.lines && h.lines > 0 {
		h.clear()
	}
}

func (h *history) clear() {
	for _, b := range h.blocks {
		b.release(h.store)
	}
	*h = history{store: h.store, dropped: h.dropped + h.lines}
}

// pop removes the newest line and returns it.
func (h *history) pop(table *cell.Table) (line Row, ok bool) {
	if h.lines == h.skip {
		return Row{}, false
	}
	if len(h.open) == 0 {
		b := h.blocks[len(h.blocks)-1]
		p := b.load(h.store)
		h.enc.text = p.text
		h.enc.runs = p.runs
		h.open = p.lines
		h.blocks = h.blocks[:len(h.blocks)-1]
		h.bytes -= b.ref.Size
		b.release(h.store)
	}
	p := h.openPage()
	last := len(h.open) - 1
	line = p.line(last, table)
	text, runs := p.start(last)
	h.enc.text = p.text[:text]
	h.enc.runs = p.runs[:runs]
	h.open = p.lines[:last]
	h.lines--
	h.lastLineOpen = false
	return line, true
}

// countRows returns the rows of each block and, last, of the open page.
func (h *history) countRows(cols int) []int {
	counts := make([]int, len(h.blocks)+1)
	skip := h.skip
	var s scratch
	for i, b := range h.blocks {
		counts[i] = b.countRows(&s, h.store, skip, cols)
		skip = 0
	}
	for p, i := h.openPage(), skip; i < len(h.open); i++ {
		counts[len(h.blocks)] += p.rows(i, cols)
	}
	return counts
}

// ClearHistory forgets all history.
func (t *Terminal) ClearHistory() {
	t.history.clear()
	t.dropUnseen()
}

// MoveHistory has history and pictures use another store. Snapshots go on reading the old one.
func (t *Terminal) MoveHistory(to Store) {
	for _, k := range t.gallery.kept {
		k.data.move(to)
	}
	if u := t.gallery.upload; u != nil {
		u.data.move(to)
	}
	h := &t.history
	old := h.blocks
	from := h.store
	h.store = to
	h.blocks = nil
	h.bytes = 0
	for _, b := range old {
		defer b.release(from)
	}
	for _, b := range old {
		p := b.load(from)
		ref, err := to.Put(p.marshal(nil, h.lastRef()))
		if err != nil {
			h.clear() // as in seal
			return
		}
		h.blocks = append(h.blocks, newBlock(ref, p.lines))
		h.bytes += ref.Size
	}
}

// HistoryRows returns the rows that history takes at the present width.
func (t *Terminal) HistoryRows() int {
	rows := 0
	for _, n := range t.history.countRows(t.Cols) {
		rows += n
	}
	return rows
}

// HistoryBytes returns the memory that history takes.
func (t *Terminal) HistoryBytes() int { return t.history.size() }
