package terminal

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/sys/memfile"
	"github.com/belay/belay/session/internal/term/vt"
)

// A pane's state file is a header, two journals, and a heap of checkpoints and
// history blocks. The header and journals are mapped, so that read(2) puts output
// straight into the file: there is no moment at which it has left the kernel and is
// not saved. A journal is zero-filled and a terminal ignores NUL, so it needs no length.
const (
	storeMagic   = 0x656e61702d796c62 // "bly-pane"
	storeVersion = 1
	headerSize   = 256
	journalEnd   = 256 << 10
	mappedSize   = 2 * journalEnd
)

// FixedSize is how much of a state file is not history or screen.
const FixedSize = mappedSize

// header is in the machine's byte order. Each field is set by one store.
type header struct {
	magic, version atomic.Uint64
	cols, rows     atomic.Uint64 // at the start, before any checkpoint
	active         atomic.Uint64 // which slot counts; storing it commits a checkpoint
	replays        atomic.Uint64 // servers that began to replay this journal and died
	slots          [2]slot
	halfTyped      atomic.Uint64 // 1 while keys have been typed and not entered
	piping         atomic.Uint64 // see StartPipe: one more than what waited in the spool, or 0
	owner          atomic.Uint64 // the pane's process, for a server that has no record of it
}

// slot is a checkpoint, and how far the journal after it has been acted on.
type slot struct {
	offset, size atomic.Uint64
	answered     atomic.Uint64 // queries up to here were answered
	piped        atomic.Uint64 // output up to here went to pipe-pane
}

// store is a pane's state file. It implements vt.Store.
type store struct {
	file   *os.File
	mapped []byte
	*header
	used int // of the active journal

	mu      sync.Mutex
	end     int      // of the heap
	free    []vt.Ref // in order, and never adjacent
	dropped []vt.Ref // still named by the last checkpoint
	onDrop  func()
}

func mapStore(f *os.File, flags int) (*store, error) {
	if info, err := f.Stat(); err != nil || info.Size() < mappedSize {
		return nil, errors.Join(errors.New("a pane's state file is cut short"), err)
	}
	mapped, err := unix.Mmap(int(f.Fd()), 0, mappedSize, unix.PROT_READ|unix.PROT_WRITE, flags)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	return &store{file: f, mapped: mapped, header: (*header)(unsafe.Pointer(&mapped[0])), end: mappedSize, onDrop: func() {}}, nil
}

func createStore(f *os.File, cols, rows int) (*store, error) {
	if err := errors.Join(f.Truncate(0), memfile.Reserve(f, mappedSize)); err != nil {
		return nil, err
	}
	s, err := mapStore(f, unix.MAP_SHARED)
	if err != nil {
		return nil, err
	}
	s.cols.Store(uint64(cols))
	s.rows.Store(uint64(rows))
	s.version.Store(storeVersion)
	s.magic.Store(storeMagic)
	return s, nil
}

// CheckFiles fails if this process cannot make a pane's state file.
func CheckFiles() error {
	f, err := memfile.Create("probe")
	if err == nil {
		defer f.Close()
		err = memfile.Reserve(f, mappedSize)
	}
	if err != nil {
		return fmt.Errorf("can't make the file that keeps a pane's screen through a crash: %w", err)
	}
	return nil
}

// ErrNewer says that a state file is from a later release.
var ErrNewer = errors.New("it was written by a newer belay")

func openStore(f *os.File, flags int) (*store, error) {
	s, err := mapStore(f, flags)
	switch {
	case err != nil:
		return nil, err
	case s.magic.Load() != storeMagic || s.active.Load() > 1 || max(s.cols.Load(), s.rows.Load()) > vt.MaxSize:
		err = errors.New("a pane's state file is damaged")
	case s.version.Load() > storeVersion:
		err = fmt.Errorf("a pane's state has version %d: %w", s.version.Load(), ErrNewer)
	default:
		s.used = len(s.journal())
		for s.used > 0 && s.journal()[s.used-1] == 0 {
			s.used--
		}
		s.used = max(s.used, int(min(s.slot().piped.Load(), uint64(len(s.journal()))))) // it may end in NULs
		return s, nil
	}
	s.unmap()
	return nil, err
}

// OwnerOf returns the PID that SetOwner recorded in a state file, or 0.
func OwnerOf(f *os.File) int {
	s, err := openStore(f, unix.MAP_PRIVATE)
	if err != nil {
		return 0
	}
	defer s.unmap()
	return int(s.owner.Load())
}

func (s *store) unmap() {
	_ = unix.Munmap(s.mapped) // it is a mapping of ours
	s.mapped = nil
	s.header = nil
}

func (s *store) slot() *slot { return &s.slots[s.active.Load()] }

func journalRange(slot uint64) (from, to int) {
	if slot == 0 {
		return headerSize, journalEnd
	}
	return journalEnd, mappedSize
}

func (s *store) journal() []byte {
	from, to := journalRange(s.active.Load())
	return s.mapped[from:to]
}

func (s *store) checkpoint() vt.Ref {
	return vt.Ref{Offset: int(s.slot().offset.Load()), Size: int(s.slot().size.Load())}
}

// commit makes data the checkpoint, with an empty journal after it.
func (s *store) commit(data []byte) error {
	ref, err := s.Put(data)
	if err != nil {
		// The last checkpoint is what keeps the dropped blocks. A blank one sets them free.
		s.activate(vt.Ref{})
		ref, err = s.Put(data)
	}
	if err == nil {
		s.activate(ref)
	}
	return err
}

func (s *store) activate(ref vt.Ref) {
	old := s.checkpoint()
	journal := s.journal()[:s.used]
	next := 1 - s.active.Load()
	s.slots[next].offset.Store(uint64(ref.Offset))
	s.slots[next].size.Store(uint64(ref.Size))
	s.slots[next].answered.Store(0)
	s.slots[next].piped.Store(0)
	s.active.Store(next)
	s.replays.Store(0)
	clear(journal)
	s.used = 0

	s.mu.Lock()
	defer s.mu.Unlock()
	for _, ref := range append(s.dropped, old) {
		s.release(ref)
	}
	s.dropped = s.dropped[:0]
}

// shrink gives back the memory of the journals, which must be empty, and of the
// heap's holes.
func (s *store) shrink() {
	memfile.Discard(s.file, os.Getpagesize(), mappedSize-os.Getpagesize())
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, hole := range s.free {
		memfile.Discard(s.file, hole.Offset, hole.Size)
	}
	_ = s.file.Truncate(int64(s.end)) // only to save memory
}

func (s *store) hasDropped() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.dropped) > 0
}

// rounded keeps holes from splintering.
func rounded(size int) int { return (size + 255) &^ 255 }

func (s *store) allocate(size int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, hole := range s.free {
		if hole.Size < size {
			continue
		}
		s.free[i] = (vt.Ref{Offset: hole.Offset + size, Size: hole.Size - size})
		if hole.Size == size {
			s.free = slices.Delete(s.free, i, i+1)
		}
		return hole.Offset
	}
	s.end += size
	return s.end - size
}

func byOffset(a, b vt.Ref) int { return a.Offset - b.Offset }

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

// claim rebuilds the heap's bookkeeping from what is in use.
func (s *store) claim(used []vt.Ref) {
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
	if ref.Size > 1<<20 {
		if info, err := s.file.Stat(); err != nil || int64(ref.Size) > info.Size() {
			return nil, errors.Join(errors.New("a pane's state file is cut short"), err)
		}
	}
	buf = slices.Grow(buf[:0], ref.Size)
	n, err := s.file.ReadAt(buf[:ref.Size], int64(ref.Offset))
	return buf[:n], err
}

func (s *store) Drop(ref vt.Ref) {
	s.mu.Lock()
	s.dropped = append(s.dropped, ref)
	first := len(s.dropped) == 1
	s.mu.Unlock()
	if first {
		s.onDrop()
	}
}
