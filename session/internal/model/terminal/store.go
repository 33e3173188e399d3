package terminal

import (
	"bytes"
	"errors"
	"fmt"
	"os"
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
	storeVersion = 2                  // version 1 has no pictures and no tabs, and reads as it is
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
	logging        atomic.Uint64 // 1 while output goes to a job's log
	logPlaces      [2]logPlace   // one for each slot
	// dismissed is one more than how much of each slot's journal there was when a key last dismissed the program's results, or 0.
	dismissed [2]atomic.Uint64
	// unmarked is 1 if no mark of a prompt held after that key, as none does once a line has been entered.
	unmarked atomic.Uint64
}

// logPlace is where a slot stands in a job's output.
type logPlace struct {
	journalStart atomic.Uint64 // an offset in that output
	carried      atomic.Uint64 // so many bytes of it, from just before, end the checkpoint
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

	// The heap. Snapshots let go of blocks without the terminal's lock, so it has its own.
	mu      sync.Mutex
	end     int      // of the heap
	free    []vt.Ref // in order, and never adjacent
	dropped []vt.Ref // still named by the last checkpoint
	onDrop  func()   // is told when dropped gets its first
}

func mapStore(f *os.File, flags int) (*store, error) {
	if info, err := f.Stat(); err != nil || info.Size() < mappedSize {
		return nil, errors.Join(errors.New("a pane's state file is cut short"), err)
	}
	mapped, err := unix.Mmap(int(f.Fd()), 0, mappedSize, unix.PROT_READ|unix.PROT_WRITE, flags)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	start := (*header)(unsafe.Pointer(&mapped[0]))
	return &store{file: f, mapped: mapped, header: start, end: mappedSize, onDrop: func() {}}, nil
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

// openStore maps a state file, and finds where its journal ends. With MAP_PRIVATE nothing reaches the file.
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
		s.used = len(s.written(s.active.Load()))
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

func (s *store) logPlace() *logPlace { return &s.logPlaces[s.active.Load()] }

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

// written returns a slot's journal up to its last byte that is not zero.
func (s *store) written(slot uint64) []byte {
	var zeros [256]byte
	from, to := journalRange(slot)
	journal := s.mapped[from:memfile.WrittenEnd(s.file, from, to)]
	for bytes.HasSuffix(journal, zeros[:]) {
		journal = journal[:len(journal)-len(zeros)]
	}
	return bytes.TrimRight(journal, "\x00")
}

func (s *store) checkpoint() vt.Ref {
	return vt.Ref{Offset: int(s.slot().offset.Load()), Size: int(s.slot().size.Load())}
}

// commit makes data the checkpoint, with an empty journal after it. It ends in so many carried bytes.
func (s *store) commit(data []byte, carried int) error {
	ref, err := s.Put(data)
	if err != nil {
		// The last checkpoint is what keeps the dropped blocks. A blank one sets them free.
		s.activate(vt.Ref{}, 0)
		ref, err = s.Put(data)
	}
	if err == nil {
		s.activate(ref, carried)
	}
	return err
}

// activate switches to the other slot and its empty journal. That takes one store, so a crash
// finds either the old checkpoint with its journal or the new one.
func (s *store) activate(ref vt.Ref, carried int) {
	old := s.checkpoint()
	journal := s.journal()[:s.used]
	next := 1 - s.active.Load()
	s.slots[next].offset.Store(uint64(ref.Offset))
	s.slots[next].size.Store(uint64(ref.Size))
	s.slots[next].answered.Store(0)
	s.slots[next].piped.Store(0)
	s.logPlaces[next].journalStart.Store(s.logPlace().journalStart.Load() + uint64(s.used))
	s.logPlaces[next].carried.Store(uint64(carried))
	s.dismissed[next].Store(0)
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
