package vt

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/term/cell"
)

// Off the screen, cells are kept as plain UTF-8, which can be searched and copied
// as it is, and a list of runs that gives the text its styles and widths. A run is
//
//	flags    one byte
//	length   a varint: characters, or bytes for a cluster, which is a run of its own
//	changes  what the flags name, relative to the run before: colours as four bytes,
//	         attributes as two, a link as a varint length and its target
const (
	runFg = 1 << iota
	runBg
	runUl
	runAttr
	runLink
	runWide
	runCluster
	runEmpty                            // columns without text
	runTab      = runEmpty | runCluster // spaces that were one tab
	runEmptyTab = runTab | runWide      // a tab without text, as at the end of a line
	runStrip    = runEmpty | runWide    // a part of a picture; see addStrips
)

// encoder turns cells into text and runs.
type encoder struct {
	text, runs []byte
	style      cell.Style // of the last run
	link       string     // style's link, since the table may change between two rows
	wide       bool       // a wide character was seen
}

// startLine forgets the last run, so that each line can be decoded by itself.
func (e *encoder) startLine() {
	e.style = cell.Style{}
	e.link = ""
	e.wide = false
}

// add encodes cells as text; empty ones become spaces.
func (e *encoder) add(cells []cell.Cell, table *cell.Table) {
	e.text = slices.Grow(e.text, utf8.UTFMax*len(cells))
	for x := 0; x < len(cells); {
		ch := cells[x].Char()
		style := cells[x].Style()
		start := len(e.text)
		isASCII := ch-' ' <= '~'-' '
		switch {
		case isASCII && (x+1 == len(cells) || cells[x+1].Style() != style): // as in pictures made of characters
			e.text = append(e.text, byte(ch))
			e.addRun(0, 1, style, table)
			x++
		case isASCII && (x == 0 || style != e.style):
			n := cell.ReadASCII(e.text[start:cap(e.text)], cells[x:], style)
			e.text = e.text[:start+n]
			e.addRun(0, n, style, table)
			x += n
		case ch.IsCluster():
			e.text = table.AppendText(e.text, ch)
			e.addRun(runCluster|wideFlag(ch), len(e.text)-start, style, table)
			e.text = slices.Grow(e.text, utf8.UTFMax*len(cells))
			x += ch.Width()
		case ch.IsTab() || ch == cell.Tail:
			x += e.addTab(cells[x:], table)
		default:
			x += e.addScripts(cells[x:], table)
		}
	}
}

// addTab encodes the tab that cells start with, or as a space a column that is left of one. It returns the columns.
func (e *encoder) addTab(cells []cell.Cell, table *cell.Table) int {
	flags, columns := byte(runTab), cell.TabWidth(cells, 0)
	if columns == 0 {
		flags, columns = 0, 1
	}
	for range columns {
		e.text = append(e.text, ' ')
	}
	e.addRun(flags, columns, cells[0].Style(), table)
	return columns
}

// addScripts encodes leading cells that are in one style and hold code points, and returns their number.
func (e *encoder) addScripts(cells []cell.Cell, table *cell.Table) int {
	style := cells[0].Style()
	start := len(e.text)
	var widths cell.Stretches
	columns, size := cell.ReadText(e.text[start:cap(e.text)], &widths, cells, style)
	e.text = e.text[:start+size]
	first := uint8(0)
	if widths.Counts[0] == 0 {
		first = 1
	}
	e.addRun(first*runWide, int(widths.Counts[first]), style, table)
	for i := first + 1; i <= widths.Last; i++ {
		e.runs = append(e.runs, i%2*runWide, widths.Counts[i]) // which is a varint, being below 128
	}
	e.wide = e.wide || widths.Last > 0
	return columns
}

// addExactly encodes cells so that empty ones stay empty. They get no text, and
// those at the end are left out unless they have a colour.
func (e *encoder) addExactly(cells []cell.Cell, table *cell.Table) {
	for len(cells) > 0 {
		if n := cell.TabWidth(cells, 0); n > 0 {
			e.addRun(runEmptyTab, n, cells[0].Style(), table)
			cells = cells[n:]
			continue
		}
		n := 1
		empty := cells[0].Char().IsEmpty()
		for n < len(cells) && (empty && cells[n] == cells[0] && !cells[n].Char().IsTab() || !empty && !cells[n].Char().IsEmpty()) {
			n++
		}
		if !empty {
			e.add(cells[:n], table)
		} else if n < len(cells) || cells[0].Style() != (cell.Style{}) {
			e.addRun(runEmpty, n, cells[0].Style(), table)
		}
		cells = cells[n:]
	}
}

func wideFlag(ch cell.Char) byte {
	if ch.IsWide() {
		return runWide
	}
	return 0
}

// addRun appends a run, with what differs from the style of the last.
func (e *encoder) addRun(flags byte, length int, s cell.Style, table *cell.Table) {
	e.wide = e.wide || flags&(runWide|runEmpty) == runWide
	if s == e.style && s.Link() == 0 && length < 0x80 {
		e.runs = append(e.runs, flags, byte(length))
		return
	}
	at := len(e.runs)
	b := binary.AppendUvarint(append(e.runs, 0), uint64(length))
	if s.Fg() != e.style.Fg() {
		flags |= runFg
		b = binary.LittleEndian.AppendUint32(b, uint32(s.Fg()))
	}
	if s.Bg() != e.style.Bg() {
		flags |= runBg
		b = binary.LittleEndian.AppendUint32(b, uint32(s.Bg()))
	}
	if s.Ul() != e.style.Ul() {
		flags |= runUl
		b = binary.LittleEndian.AppendUint32(b, uint32(s.Ul()))
	}
	if s.Attr() != e.style.Attr() {
		flags |= runAttr
		b = binary.LittleEndian.AppendUint16(b, uint16(s.Attr()))
	}
	if link := table.Target(s.Link()); len(link)+len(e.link) > 0 && link != e.link {
		flags |= runLink
		b = append(binary.AppendUvarint(b, uint64(len(link))), link...)
		e.link = link
	}
	b[at] = flags
	e.runs = b
	e.style = s
}

// reader takes numbers and bytes from stored data. Past the end it gives zeros, so
// damaged data decodes to something wrong but harmless.
type reader []byte

func (r *reader) bytes(n int) []byte {
	n = min(n, len(*r))
	b := (*r)[:n]
	*r = (*r)[n:]
	return b
}

// fixed reads a little-endian number of size bytes.
func (r *reader) fixed(size int) (v uint32) {
	for i, b := range r.bytes(size) {
		v |= uint32(b) << (8 * i)
	}
	return v
}

// varint takes a number too large to be a size or an offset for damage, and then skips to the end.
func (r *reader) varint() int {
	const largest = 1 << 40
	v, n := binary.Uvarint(*r)
	if n <= 0 || v > largest {
		*r = nil
		return 0
	}
	*r = (*r)[n:]
	return int(v)
}

// colorMask has the bits of a cell.Color. More would spill into a style's other fields.
const colorMask = 1<<25 - 1

func (r *reader) color() cell.Color { return cell.Color(r.fixed(4) & colorMask) }

// decode is the reverse of an encoder: it appends a line's cells.
func decode(cells []cell.Cell, text, runs reader, table *cell.Table) []cell.Cell {
	var s cell.Style
	for len(runs) > 0 {
		flags := runs.fixed(1)
		length := runs.varint()
		if flags&runFg != 0 {
			s = s.WithFg(runs.color())
		}
		if flags&runBg != 0 {
			s = s.WithBg(runs.color())
		}
		if flags&runUl != 0 {
			s = s.WithUl(runs.color())
		}
		if flags&runAttr != 0 {
			s = s.WithAttr(cell.Attr(runs.fixed(2)))
		}
		if flags&runLink != 0 {
			s = s.WithLink(table.Link(string(runs.bytes(runs.varint()))))
		}
		put := func(ch cell.Char) {
			if flags&runWide != 0 {
				cells = append(cells, s.With(ch|cell.Wide), s.With(cell.Tail))
			} else {
				cells = append(cells, s.With(ch))
			}
		}
		switch {
		case flags == runStrip:
			runs.bytes(length)
		case flags&runEmpty != 0:
			start := len(cells)
			// No real line is longer than this; a damaged length may be.
			for range min(length, maxStoredWidth+2*MaxSize-start) {
				cells = append(cells, s.With(cell.Empty))
			}
			if flags&runTab == runTab {
				cell.MarkTab(cells[start:])
			}
			if flags&runEmptyTab == runTab {
				text.bytes(length)
			}
		case flags&runCluster != 0:
			put(table.Cluster(string(text.bytes(min(length, cell.MaxCluster))), false))
		default:
			for ; length > 0 && len(text) > 0; length-- {
				r, size := utf8.DecodeRune(text)
				text = text[size:]
				put(cell.Char(max(r, ' ')))
			}
		}
	}
	return cells
}

// skipChanges passes over the rest of a run of some length.
func (r *reader) skipChanges(flags uint32, length int) {
	if flags == runStrip {
		r.bytes(length)
	}
	r.bytes(4 * bits.OnesCount32(flags&(runFg|runBg|runUl)))
	if flags&runAttr != 0 {
		r.bytes(2)
	}
	if flags&runLink != 0 {
		r.bytes(r.varint())
	}
}

// countWrapped returns how many rows wrapLine would make of a line. The runs tell that without
// the text, some thirty times faster than its cells would.
func countWrapped(runs reader, cols int) int {
	rows := 1
	x := 0
	for len(runs) > 0 {
		flags := runs.fixed(1)
		count := runs.varint()
		runs.skipChanges(flags, count)
		if flags&runEmptyTab == runTab {
			flags &^= runTab
		}
		if flags&runEmpty != 0 {
			continue // these end a line, and start no row
		}
		if flags&runCluster != 0 {
			count = 1
		}
		width := 1
		if flags&runWide != 0 {
			width = min(2, cols)
		}
		fitting := (cols - x) / width
		if count <= fitting {
			x += count * width
			continue
		}
		perRow := cols / width
		rest := min(count, 2*maxStoredWidth) - fitting // damage must not make rows without end
		rows += (rest + perRow - 1) / perRow
		x = ((rest-1)%perRow + 1) * width
	}
	return rows
}
