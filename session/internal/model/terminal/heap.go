package terminal

import (
	"errors"
	"slices"

	"github.com/belay/belay/session/internal/term/vt"
)

// The heap is the part of a state file after the journals. Space that the last checkpoint names
// is never reused before the next one, or a crash would find it overwritten.

func (s *store) hasDropped() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.dropped) > 0
}

// rounded keeps holes from splintering.
func rounded(size int) int { return (size + 255) &^ 255 }

// allocate returns the offset of the first hole that fits, or else grows the heap.
func (s *store) allocate(size int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, hole := range s.free {
		if hole.Size < size {
			continue
		}
		s.free[i] = vt.Ref{Offset: hole.Offset + size, Size: hole.Size - size}
		if hole.Size == size {
			s.free = slices.Delete(s.free, i, i+1)
		}
		return hole.Offset
	}
	s.end += size
	return s.end - size
}

func byOffset(a, b vt.Ref) int { return a.Offset - b.Offset }

// release frees space, and joins it to the holes beside it. The caller holds mu.
func (s *store) release(hole vt.Ref) {
	hole.Size = rounded(hole.Size)
	if hole.Size == 0 {
		return
	}
	from, _ := slices.BinarySearchFunc(s.free, hole, byOffset)
	to := from
	if to < len(s.free) && hole.Offset+hole.Size == s.free[to].Offset {
		hole.Size += s.free[to].Size
		to++
	}
	if from > 0 && s.free[from-1].Offset+s.free[from-1].Size == hole.Offset {
		from--
		hole = vt.Ref{Offset: s.free[from].Offset, Size: s.free[from].Size + hole.Size}
	}
	if hole.Offset+hole.Size == s.end {
		s.end = hole.Offset
		s.free = s.free[:from]
	} else {
		s.free = slices.Replace(s.free, from, to, hole)
	}
}

// rebuildFreeList finds the holes between what is in use.
func (s *store) rebuildFreeList(used []vt.Ref) {
	slices.SortFunc(used, byOffset)
	for _, ref := range used {
		if ref.Offset > s.end {
			s.free = append(s.free, vt.Ref{Offset: s.end, Size: ref.Offset - s.end})
		}
		s.end = max(s.end, ref.Offset+rounded(ref.Size))
	}
}

func (s *store) Put(data []byte) (vt.Ref, error) {
	ref := vt.Ref{Offset: s.allocate(rounded(len(data))), Size: len(data)}
	_, err := s.file.WriteAt(data, int64(ref.Offset))
	if err != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.release(ref)
	}
	return ref, err
}

func (s *store) Get(buf []byte, ref vt.Ref) ([]byte, error) {
	if ref.Size < 0 || ref.Offset < mappedSize {
		return nil, errors.New("a pane's state file is damaged")
	}
	// A damaged size must not be allocated. Small ones are not worth the system call.
	if ref.Size > 1<<20 {
		if info, err := s.file.Stat(); err != nil || int64(ref.Size) > info.Size() {
			return nil, errors.Join(errors.New("a pane's state file is cut short"), err)
		}
	}
	buf = slices.Grow(buf[:0], ref.Size)
	n, err := s.file.ReadAt(buf[:ref.Size], int64(ref.Offset))
	return buf[:n], err
}

// Drop frees a block at the next checkpoint.
func (s *store) Drop(ref vt.Ref) {
	s.mu.Lock()
	s.dropped = append(s.dropped, ref)
	first := len(s.dropped) == 1
	s.mu.Unlock()
	if first {
		s.onDrop()
	}
}
