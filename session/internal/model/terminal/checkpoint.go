package terminal

import (
	"log"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/sys/memfile"
	"github.com/belay/belay/session/internal/term/vt"
)

// loadScreen returns the screen as of the last checkpoint, without the journal after it, and the
// output that this carries for a job's log.
func loadScreen(s *store, config vt.Config) (screen *vt.Terminal, carried []byte, err error) {
	ref := s.checkpoint()
	if ref.Size == 0 {
		return vt.New(int(s.cols.Load()), int(s.rows.Load()), config, s), nil, nil
	}
	data, err := s.Get(nil, ref)
	if err != nil {
		return nil, nil, err
	}
	end := len(data) - int(min(s.logPlace().carried.Load(), uint64(len(data))))
	screen, blocks, err := vt.Restore(data[:end:end], s)
	s.rebuildFreeList(append(blocks, ref))
	return screen, data[end:], err
}

// Check reports whether Open could read f, and changes nothing.
func Check(f *os.File) error {
	s, err := openStore(f, unix.MAP_PRIVATE)
	if err != nil {
		return err
	}
	defer s.unmap()
	_, _, err = loadScreen(s, vt.Config{})
	return err
}

// Open returns the terminal that an earlier server kept in f. Queries that it had not
// answered are answered once the terminal is connected.
func Open(f *os.File, config vt.Config, notify func()) (*Terminal, error) {
	s, err := openStore(f, unix.MAP_SHARED)
	if err != nil {
		return nil, err
	}
	screen, carried, err := loadScreen(s, config)
	if err != nil {
		s.unmap()
		return nil, err
	}
	// The last server may have died before it emptied the other journal.
	clear(s.written(1 - s.active.Load()))
	t := newTerminal(screen, s, notify)
	t.typing.forgotten = s.halfTyped.Load() != 0
	t.typing.answered = true // for all that is known
	t.mu.Lock()
	defer t.mu.Unlock()
	journal := s.journal()[:s.used]
	t.unpiped = slices.Clone(journal[min(s.slot().piped.Load(), uint64(s.used)):])
	t.recoverUnlogged(carried)
	if s.replays.Add(1) > maxReplays {
		log.Printf("skipped %d bytes of a pane's output that no server got through", len(journal))
		t.checkpoint()
	} else {
		// What the last server had acted on must not be answered, or rung, twice.
		answered := min(s.slot().answered.Load(), uint64(s.used))
		typedAt := min(s.dismissed[s.active.Load()].Load(), answered+1)
		if typedAt > 0 {
			typedAt--
			t.emulate(journal[:typedAt])
			t.screen.Status.Dismiss()
			if s.unmarked.Load() != 0 {
				t.screen.Prompt.Mark = ""
			}
		}
		t.emulate(journal[typedAt:answered])
		t.screen.TakeReplies()
		t.screen.TakeEvents()
		t.emulate(journal[answered:])
		s.replays.Store(0)
	}
	if s.version.Load() == 1 && t.screen.ShowsUnfinishedCommand() {
		t.typing.forgotten = true
		t.saveTyping()
	}
	t.startLoading()
	s.version.Store(storeVersion)
	if s.used > readSize || s.hasDropped() || memfile.WrittenEnd(f, headerSize, mappedSize) == mappedSize {
		t.shrinkSoon()
	}
	return t, nil
}

var checkpointBuffers = sync.Pool{New: func() any { return new([]byte) }}

// checkpoint saves the screen and empties the journal.
func (t *Terminal) checkpoint() {
	t.replayTime = 0
	if t.store == nil {
		return
	}
	buf, _ := checkpointBuffers.Get().(*[]byte)
	defer checkpointBuffers.Put(buf)
	var err error
	*buf, err = t.screen.AppendCheckpoint((*buf)[:0])
	if err == nil {
		screenSize := len(*buf)
		*buf = t.appendUnlogged(*buf)
		err = t.store.commit(*buf, len(*buf)-screenSize)
	} else {
		t.store.activate(vt.Ref{}, 0) // going on matters more than what a crash would now bring back
	}
	if err != nil && t.unsaved == nil {
		t.notify()
	}
	t.unsaved = err
}

// Unsaved returns why a crash would not bring the screen back, if its file cannot be written.
func (t *Terminal) Unsaved() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.unsaved
}

// Save tries again what Unsaved tells of. A terminal on the heap moves into a file from
// create, which Save then returns.
func (t *Terminal) Save(create func() (*os.File, error)) (created *os.File, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.store == nil {
		if created, err = create(); err != nil {
			return nil, err
		}
		s, err := createStore(created, t.screen.Cols, t.screen.Rows)
		if err != nil {
			created.Close()
			return nil, err
		}
		s.onDrop = t.shrinkSoon
		t.screen.MoveHistory(s)
		t.store = s
		if t.log != nil {
			s.logPlace().journalStart.Store(uint64(t.log.Size()))
			s.logging.Store(1)
		}
	}
	if created != nil || t.unsaved != nil {
		t.checkpoint()
	}
	return created, t.unsaved
}

// SetOwner records the pane's process in its state file.
func (t *Terminal) SetOwner(pid int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.store != nil {
		t.store.owner.Store(uint64(pid))
	}
}

func (t *Terminal) shrinkSoon() {
	if t.shrinkDue.CompareAndSwap(false, true) {
		time.AfterFunc(shrinkAfter, t.shrink)
	}
}

// shrink ends the journal with a checkpoint, so that its pages can go back to the kernel.
func (t *Terminal) shrink() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.shrinkDue.Store(false)
	if t.closed {
		return
	}
	if t.store.used > 0 || t.store.hasDropped() {
		t.checkpoint()
	}
	t.store.shrink()
}
