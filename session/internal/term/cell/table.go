package cell

import (
	"maps"
	"slices"
	"unicode/utf8"
)

// Link is a hyperlink's index in a Table. Zero is no link.
type Link uint16

const (
	// MaxLinks is the most links in a Table.
	MaxLinks    = 1<<15 - 1
	maxClusters = int(valueMask)
)

// Table holds the clusters and hyperlinks of a set of cells. It only grows: its
// owner bounds it by moving the live cells to a new one with Adopt.
type Table struct {
	clusters, links stringPool
}

// stringPool numbers distinct strings in the order in which they come.
type stringPool struct {
	items []string
	index map[string]int // the reverse of items
	bytes int            // roughly the memory of both
}

// add returns the index of s. It fails if s is new and the pool has limit items.
func (p *stringPool) add(s string, limit int) (int, bool) {
	if i, ok := p.index[s]; ok {
		return i, true
	}
	if len(p.items) >= limit {
		return 0, false
	}
	if p.index == nil {
		p.index = map[string]int{}
	}
	const overhead = 48 // bytes for a string's places in the slice and the map
	p.index[s] = len(p.items)
	p.items = append(p.items, s)
	p.bytes += len(s) + overhead
	return len(p.items) - 1, true
}

func (p *stringPool) clone() stringPool {
	return stringPool{slices.Clone(p.items), maps.Clone(p.index), p.bytes}
}

// Clone returns a table with the same indexes.
func (t *Table) Clone() *Table { return &Table{t.clusters.clone(), t.links.clone()} }

// Size returns roughly how many bytes the table holds.
func (t *Table) Size() int { return t.clusters.bytes + t.links.bytes }

// Links returns how many links the table holds.
func (t *Table) Links() int { return len(t.links.items) }

// Cluster returns the Char for a text of several code points. It is U+FFFD when the table is full.
func (t *Table) Cluster(text string, wide bool) Char {
	ch := Char(utf8.RuneError)
	if i, ok := t.clusters.add(text, maxClusters); ok {
		ch = clusterBit | Char(i)
	}
	if wide {
		ch |= Wide
	}
	return ch
}

// Link returns the index of an OSC 8 target, "params;URI". It is zero for an empty
// target, and when the table is full.
func (t *Table) Link(target string) Link {
	if target == "" {
		return 0
	}
	i, ok := t.links.add(target, MaxLinks)
	if !ok {
		return 0
	}
	return Link(i + 1)
}

// Target is the reverse of Link.
func (t *Table) Target(l Link) string {
	if l == 0 {
		return ""
	}
	return t.links.items[l-1]
}

// AppendText appends ch's text: a space for an empty cell, nothing for Tail.
func (t *Table) AppendText(b []byte, ch Char) []byte {
	switch {
	case ch < utf8.RuneSelf:
		return append(b, max(byte(ch), ' '))
	case ch == Tail:
		return b
	case ch.IsCluster():
		return append(b, t.clusters.items[ch&valueMask]...)
	}
	return utf8.AppendRune(b, ch.Rune())
}

// Text returns the text of cells.
func (t *Table) Text(cells []Cell) string {
	b := make([]byte, 0, len(cells))
	for _, c := range cells {
		b = t.AppendText(b, c.Char())
	}
	return string(b)
}

// Adopt rewrites cells that refer to from, so that they refer to t.
func (t *Table) Adopt(cells []Cell, from *Table) {
	if from == t || from.Size() == 0 {
		return
	}
	for i, c := range cells {
		ch := c.Char()
		style := c.Style()
		if !ch.IsCluster() && style.Link() == 0 {
			continue
		}
		if ch.IsCluster() {
			ch = t.Cluster(from.clusters.items[ch&valueMask], ch.IsWide())
		}
		cells[i] = style.WithLink(t.Link(from.Target(style.Link()))).With(ch)
	}
}

// AppendString appends text as cells. Control characters are left out, so no text
// that passes through here can act on a terminal.
func (t *Table) AppendString(cells []Cell, text string, s Style) []Cell {
	last := -1 // the index in cells of the latest character, which the next may join
	for _, r := range text {
		class := Classify(r)
		if class == Control {
			continue
		}
		if last >= 0 && t.MayJoin(cells[last].Char(), class) {
			if ch, ok := t.Join(cells[last].Char(), r); ok {
				cells = appendChar(cells[:last], ch, s)
				continue
			}
		}
		if class != Mark {
			last = len(cells)
			cells = appendChar(cells, class.Char(r), s)
		}
	}
	return cells
}

func appendChar(cells []Cell, ch Char, s Style) []Cell {
	if ch.IsWide() {
		return append(cells, s.With(ch), s.With(Tail))
	}
	return append(cells, s.With(ch))
}
