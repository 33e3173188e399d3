package vt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/gob"
	"github.com/belay/belay/session/internal/term/cell"
)

// A checkpoint's row is a byte of flags, as a stored line has, and then its text and its runs,
// each after its length. rowHasGap is the flag of one whose last column is a cell.Gap.
const rowHasGap = lineWide

// AppendCheckpoint appends all that Restore needs besides the store's blocks.
func (t *Terminal) AppendCheckpoint(b []byte) ([]byte, error) {
	h := &t.history
	pictures, err := t.storePictures()
	if err != nil {
		return b, fmt.Errorf("encode pictures: %w", err)
	}
	b, err = gob.Append(b, &checkpoint{
		State: storeState(t.state), Config: storedConfig(t.Config), Other: len(t.other), Below: len(t.below),
		Blocks: len(h.blocks), Skip: h.skip, Last: storedRef(h.lastRef()), Tail: h.lastLineOpen, Pictures: pictures,
	})
	if err != nil {
		return b, fmt.Errorf("encode checkpoint: %w", err)
	}
	// The pens are stored as a row of cells, which gives their links a form without the table.
	var pens Row
	for _, c := range t.cursors() {
		pens.Cells = append(pens.Cells, c.pen.With(' '))
	}
	var e encoder
	for _, rows := range [][]Row{{pens}, t.screen, t.other, t.below} {
		for _, row := range rows {
			e.startLine()
			e.text, e.runs = e.text[:0], e.runs[:0]
			e.addExactly(row.Cells, t.table)
			e.addStrips(row.strips())
			flags := byte(row.Marks)
			if row.pictures != nil {
				flags |= linePictures
			}
			if row.Wrapped {
				flags |= lineContinues
			}
			if row.At(t.Cols-1).Char() == cell.Gap {
				flags |= rowHasGap
			}
			b = append(binary.AppendUvarint(append(b, flags), uint64(len(e.text))), e.text...)
			b = append(binary.AppendUvarint(b, uint64(len(e.runs))), e.runs...)
		}
	}
	return h.openPage().marshal(b, Ref{}), nil
}

// Restore returns the terminal that a checkpoint was taken of, and the blocks that it
// uses in store.
func Restore(data []byte, store Store) (*Terminal, []Ref, error) {
	var cp checkpoint
	rest, err := gob.Decode(data, &cp)
	if err != nil {
		return nil, nil, fmt.Errorf("read checkpoint: %w", err)
	}
	r := reader(rest)
	s := loadState(cp.State)
	badSize := min(s.Cols, s.Rows) < 1 || max(s.Cols, s.Rows) > MaxSize
	badCounts := min(cp.Other, cp.Below, cp.Skip) < 0 || max(s.Rows, cp.Other, cp.Below) > len(r) // a row takes a byte or more
	if badSize || badCounts || !utf8.ValidRune(s.LastRune) || s.Parser.Phase > inStringEscape {
		return nil, nil, errors.New("checkpoint is damaged")
	}
	t := &Terminal{state: s, Config: Config(cp.Config), table: new(cell.Table), tableLimit: minTableLimit, linkLimit: cell.MaxLinks}
	pens := t.readRows(&r, 1)[0]
	for i, c := range t.cursors() {
		c.pen = pens.At(i).Style()
	}
	t.screen = t.readRows(&r, s.Rows)
	t.other = t.readRows(&r, cp.Other)
	t.below = t.readRows(&r, cp.Below)
	refs, err := t.restoreHistory(cp, new(page).unmarshal(r, true), store)
	pictureRefs, picturesErr := t.restorePictures(cp.Pictures)
	err = errors.Join(err, picturesErr, t.Check())
	if err != nil {
		return nil, nil, fmt.Errorf("checkpoint is damaged: %w", err)
	}
	return t, append(refs, pictureRefs...), nil
}

// readRows reads n rows that AppendCheckpoint wrote. It returns nil for none.
func (t *Terminal) readRows(r *reader, n int) []Row {
	if n == 0 {
		return nil
	}
	rows := make([]Row, n)
	for y := range rows {
		flags := byte(r.fixed(1))
		text := r.bytes(r.varint())
		runs := r.bytes(r.varint())
		row := &rows[y]
		*row = Row{Cells: decode(nil, text, runs, t.table), Wrapped: flags&lineContinues != 0, Marks: Marks(flags & lineMarks)}
		last := t.Cols - 1
		if flags&rowHasGap != 0 {
			row.fill(last, t.Cols, row.At(last).Style().With(cell.Gap), t.Cols)
		}
		row.pictures = decodeStrips(runs, flags)
	}
	return rows
}

// restoreHistory follows the chain of blocks back from the last, and returns their Refs, newest first.
func (t *Terminal) restoreHistory(cp checkpoint, open *page, store Store) ([]Ref, error) {
	h := &t.history
	*h = history{store: store, skip: cp.Skip, lines: len(open.lines), open: open.lines, enc: encoder{text: open.text, runs: open.runs}}
	var refs []Ref
	seen := map[Ref]bool{}
	for ref := Ref(cp.Last); len(refs) < cp.Blocks; {
		data, err := store.Get(nil, headerRef(ref, pageLines))
		if err != nil {
			return nil, err
		}
		header := reader(data)
		prev, lines := header.readHeader(nil)
		if len(lines) == 0 || seen[ref] {
			return nil, errors.New("a block of history is missing")
		}
		h.blocks = append(h.blocks, newBlock(ref, lines))
		refs = append(refs, ref)
		seen[ref] = true
		h.lines += len(lines)
		h.bytes += ref.Size
		ref = prev
	}
	slices.Reverse(h.blocks)
	if h.skip > h.lines || len(h.blocks) > 0 && h.skip >= h.blocks[0].lines {
		return nil, errors.New("history is shorter than recorded")
	}
	if cp.Tail && len(h.open) > 0 {
		// Encoding the open line again puts the encoder where it was.
		line, ok := h.pop(t.table)
		line.Wrapped = true
		if ok {
			h.push(&line, max(len(line.Cells), 1), t.table)
		}
	}
	return refs, nil
}
