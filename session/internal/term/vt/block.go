package vt

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/klauspost/compress/s2"

	"github.com/belay/belay/session/internal/term/cell"
)

// Flags of a stored line, above its Marks.
const (
	lineMarks     = byte(PromptMark | OutputMark)
	lineWide      = 1 << 2 // its rows cannot be counted from its width alone
	lineContinues = 1 << 3 // the next line, or the screen, goes on with its text
	linePictures  = 1 << 4 // its runs have strips
)

// lineInfo describes one logical line of a page.
type lineInfo struct {
	textEnd, runsEnd uint32 // offsets in the page; textEnd is that of the newline
	width            uint16 // in columns
	flags            byte
}

// Sizes in a stored block; see marshal.
const (
	maxPreambleSize = 3 * binary.MaxVarintLen64
	lineHeaderSize  = 3
	lengthSize      = 4 // before each compressed part
)

// headerRef returns the start of a block, enough to hold the header of so many lines.
func headerRef(ref Ref, lines int) Ref {
	return Ref{ref.Offset, min(ref.Size, maxPreambleSize+lineHeaderSize*lines)}
}

// page is a block's lines, uncompressed. In text, a newline follows each line.
type page struct {
	text, runs []byte
	lines      []lineInfo
}

// start returns the offsets at which line i begins.
func (p *page) start(i int) (text, runs uint32) {
	if i == 0 {
		return 0, 0
	}
	return p.lines[i-1].textEnd + 1, p.lines[i-1].runsEnd
}

func (p *page) lineText(i int) []byte {
	start, _ := p.start(i)
	return p.text[start:p.lines[i].textEnd]
}

// cells appends line i to dst.
func (p *page) cells(dst []cell.Cell, i int, table *cell.Table) []cell.Cell {
	_, start := p.start(i)
	return decode(dst, p.lineText(i), p.runs[start:p.lines[i].runsEnd], table)
}

// line returns line i as one long row.
func (p *page) line(i int, table *cell.Table) Row {
	_, start := p.start(i)
	l := p.lines[i]
	return Row{
		Cells: p.cells(make([]cell.Cell, 0, l.width), i, table), Wrapped: l.flags&lineContinues != 0, Marks: Marks(l.flags & lineMarks),
		pictures: decodeStrips(p.runs[start:l.runsEnd], l.flags),
	}
}

// simpleRows counts a line's rows, if its width tells.
func (l lineInfo) simpleRows(cols int) (int, bool) {
	return max(int(l.width)+cols-1, cols) / cols, l.flags&lineWide == 0 || int(l.width) <= cols
}

// rows counts the rows of line i.
func (p *page) rows(i, cols int) int {
	if n, ok := p.lines[i].simpleRows(cols); ok {
		return n
	}
	_, start := p.start(i)
	return countWrapped(p.runs[start:p.lines[i].runsEnd], cols)
}

// A stored block is
//
//	the Ref of the block before it (2 varints), and its number of lines (a varint)
//	each line's width (2 bytes) and flags (1 byte), so a resize decompresses nothing
//	the length of the runs (a varint)
//	the text, compressed, after its compressed length (4 bytes)
//	likewise the runs, followed by each line's share of them (varints)
//
// The chain of Refs lets a checkpoint name all of history by its last block.
func (p *page) marshal(b []byte, prev Ref) []byte {
	for _, n := range [...]int{prev.Offset, prev.Size, len(p.lines)} {
		b = binary.AppendUvarint(b, uint64(n))
	}
	runs := p.runs
	end := uint32(0)
	for _, l := range p.lines {
		b = append(binary.LittleEndian.AppendUint16(b, l.width), l.flags)
		runs = binary.AppendUvarint(runs, uint64(l.runsEnd-end))
		end = l.runsEnd
	}
	b = binary.AppendUvarint(b, uint64(len(p.runs)))
	p.runs = runs[:len(p.runs)]
	return appendCompressed(appendCompressed(b, p.text), runs)
}

// appendCompressed appends the length of data's compressed form, and then that form, which it makes in place.
func appendCompressed(b, data []byte) []byte {
	at := len(b) + lengthSize
	if need := at + s2.MaxEncodedLen(len(data)); need > cap(b) {
		b = append(make([]byte, 0, 2*need), b...)
	}
	n := len(s2.Encode(b[at:cap(b)], data))
	return binary.LittleEndian.AppendUint32(b, uint32(n))[:at+n]
}

// maxPage is far above any real page. It keeps damaged data from asking for more.
const maxPage = 128 << 20

// decompress reads what appendCompressed wrote, into buf's memory if that is enough.
func (r *reader) decompress(buf []byte) []byte {
	src := r.bytes(int(r.fixed(lengthSize)))
	if n, err := s2.DecodedLen(src); err != nil || n > maxPage {
		return nil
	}
	data, _ := s2.Decode(buf[:cap(buf)], src) // damage reads as blank lines
	return data
}

// readHeader reads a block up to its compressed parts.
func (r *reader) readHeader(buf []lineInfo) (prev Ref, lines []lineInfo) {
	prev = Ref{r.varint(), r.varint()}
	n := min(r.varint(), len(*r)/lineHeaderSize)
	lines = slices.Grow(buf[:0], n)[:n]
	b := r.bytes(lineHeaderSize * n)
	for i := 0; len(b) >= lineHeaderSize; i++ {
		lines[i] = lineInfo{width: binary.LittleEndian.Uint16(b), flags: b[2]}
		b = b[lineHeaderSize:]
	}
	return prev, lines
}

// unmarshal reads a block into the memory that the page has. Without its runs, a page
// serves only as text.
func (p *page) unmarshal(r reader, withRuns bool) *page {
	_, p.lines = r.readHeader(p.lines)
	size := r.varint()
	p.text = r.decompress(p.text)
	var shares reader
	if withRuns {
		shares = r.decompress(nil)
	}
	p.runs = shares.bytes(size)
	textEnd, runsEnd := -1, 0
	for i := range p.lines {
		n := bytes.IndexByte(p.text[textEnd+1:], '\n')
		if n < 0 {
			n = len(p.text) - textEnd - 1
			p.text = append(p.text, '\n')
		}
		textEnd += 1 + n
		runsEnd = min(runsEnd+shares.varint(), len(p.runs))
		p.lines[i].textEnd = uint32(textEnd)
		p.lines[i].runsEnd = uint32(runsEnd)
	}
	return p
}

// block is a sealed page. Only this summary is on the heap.
type block struct {
	ref      Ref
	lines    int
	maxWidth int           // of its widest line
	users    atomic.Int32  // history, and each snapshot
	counted  atomic.Uint64 // the last count of its rows: columns, then rows, 32 bits each
}

// newBlock returns a block with one user.
func newBlock(ref Ref, lines []lineInfo) *block {
	b := &block{ref: ref, lines: len(lines)}
	for _, l := range lines {
		b.maxWidth = max(b.maxWidth, int(l.width))
	}
	b.users.Store(1)
	return b
}

// release ends one use. The last drops the block from the store.
func (b *block) release(store Store) {
	if b.users.Add(-1) == 0 {
		store.Drop(b.ref)
	}
}

// load returns the block's lines. If the store has lost them, they are blank.
func (b *block) load(store Store) *page {
	return b.loadInto(new(scratch), store, true)
}

// scratch is memory for going through many blocks. Fresh memory for each would cost more
// in page faults than all the rest of the work.
type scratch struct {
	stored  []byte
	headers []lineInfo // apart from the page's, which loading a block overwrites
	page
}

// loadInto is load in the memory of s. The page is valid until s is used again.
func (b *block) loadInto(s *scratch, store Store, withRuns bool) *page {
	s.stored, _ = store.Get(s.stored, b.ref)
	p := s.unmarshal(s.stored, withRuns)
	if len(p.lines) != b.lines {
		p = &page{text: bytes.Repeat([]byte{'\n'}, b.lines), lines: make([]lineInfo, b.lines)}
		for i := range p.lines {
			p.lines[i].textEnd = uint32(i)
		}
	}
	return p
}

// countRows returns the rows that the block's lines take, from line skip on.
func (b *block) countRows(s *scratch, store Store, skip, cols int) int {
	if b.maxWidth <= cols {
		return b.lines - skip
	}
	if last := b.counted.Load(); skip == 0 && int(last>>32) == cols {
		return int(uint32(last))
	}
	s.stored, _ = store.Get(s.stored, headerRef(b.ref, b.lines))
	header := reader(s.stored)
	_, s.headers = header.readHeader(s.headers)
	var p *page
	rows := 0
	for i := skip; i < b.lines; i++ {
		if i < len(s.headers) {
			if n, ok := s.headers[i].simpleRows(cols); ok {
				rows += n
				continue
			}
		}
		if p == nil {
			p = b.loadInto(s, store, true)
		}
		rows += p.rows(i, cols)
	}
	if skip == 0 {
		b.counted.Store(uint64(cols)<<32 | uint64(rows))
	}
	return rows
}
