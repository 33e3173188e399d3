// Package terminal is a pane's terminal at work: it reads the pty into the emulator,
// by way of a journal that survives the server, and writes input without blocking.
package terminal

import (
	"fmt"
	"log"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/survive/joblog"
	"github.com/belay/belay/session/internal/survive/spool"
	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/session/internal/sys/outbox"
	"github.com/belay/belay/session/internal/term/vt"
)

const (
	// MaxInput is how much input may wait for a program that does not read it.
	MaxInput = 64 << 20
	// maxReplies is the same for answers to its queries, which are dropped past it.
	maxReplies = 1 << 20
	// maxEvents bounds the events that wait for the owner; reading pauses past it.
	maxEvents = 256
	// noticeEvery is how often the owner hears of output under a flood.
	noticeEvery = 8 * time.Millisecond
	// shrinkAfter is when a terminal gives back the memory that a burst took.
	shrinkAfter = 500 * time.Millisecond
	// maxReplays is how many servers may die of a journal before it is skipped.
	maxReplays = 5
	// promptNotices is how many reads after input are reported at once, since they may be its echo.
	promptNotices = 4
)

// Tap is shown a terminal's output, after the emulator. It runs under the terminal's
// lock, and must neither block nor keep p.
type Tap struct {
	Output func(p []byte, screen *vt.Terminal)
}

// Terminal joins a pty, an emulator and a state file. It is safe for concurrent use: its own
// goroutine reads the pty, and its owner, the model, hears of that through notify and Take.
// The unexported methods expect mu to be held, unless they take it.
type Terminal struct {
	notify func()

	mu     sync.Mutex
	screen *vt.Terminal
	typing typing
	closed bool

	store      *store // nil if the terminal does not survive a crash
	scratch    []byte // takes the journal's place then
	unsaved    error  // why the last checkpoint failed
	shrinkDue  atomic.Bool
	replayTime time.Duration // what the journal has taken, if the screen is huge
	showUntil  time.Time     // zero outside Disconnect

	// Both are nil while no program is connected.
	pty   *pty.Terminal
	input *outbox.Outbox

	// Those who are shown the output.
	taps      []*Tap
	readers   []*Lines
	spool     *spool.Spool
	spoolFull bool
	unpiped   []byte // what an earlier server had read, and not sent to its spool
	log       *joblog.Writer
	unlogged  []byte // what an earlier server had read, and may not have written to that

	early   []byte    // see answer
	loading bool      // see startLoading
	holds   int       // see Hold
	resume  sync.Cond // wakes the reader when it may no longer be held

	// What the owner has yet to take, and when it is told.
	events     []vt.Event
	fresh      bool // there is output that it has not taken
	noticed    bool // it has been told, or the timer will
	eager      int  // notices that skip the timer, since someone just typed
	lastOutput time.Time
	lastNotice time.Time
	notice     *time.Timer
}

func newTerminal(screen *vt.Terminal, s *store, notify func()) *Terminal {
	t := &Terminal{screen: screen, store: s, notify: notify}
	t.resume.L = &t.mu
	if s != nil {
		s.onDrop = t.shrinkSoon
	}
	return t
}

// New returns an empty terminal that keeps its state in f, or on the heap if f is nil.
// It calls notify, which must not block, when there is something to Take.
func New(f *os.File, cols, rows int, config vt.Config, notify func()) (*Terminal, error) {
	if f == nil {
		return newTerminal(vt.New(cols, rows, config, new(vt.MemoryStore)), nil, notify), nil
	}
	s, err := createStore(f, cols, rows)
	if err != nil {
		return nil, err
	}
	return newTerminal(vt.New(cols, rows, config, s), s, notify), nil
}

func (t *Terminal) emulate(p []byte) {
	t.changeGuarded(func(screen *vt.Terminal) { screen.Write(p) })
}

// changeGuarded makes a panic in the emulator cost this screen, and nothing else.
func (t *Terminal) changeGuarded(change func(*vt.Terminal)) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Printf("a pane's emulator failed, and its screen was reset: %v\n%s", cause, debug.Stack())
			t.screen.Reset()
			t.screen.Write([]byte("[belay: this screen was reset after an internal error]\r\n"))
			t.checkpoint()
		}
	}()
	change(t.screen)
}

// View calls look with the emulator, which it must not change or keep.
func (t *Terminal) View(look func(*vt.Terminal)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	look(t.screen)
}

// ViewInOrder is View for drawing. While a passthrough waits to be taken, it shows the screen of
// that time, so that nothing overtakes it.
func (t *Terminal) ViewInOrder(look func(*vt.Terminal)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, e := range t.events {
		if e.Screen != nil && e.Screen.Cols == t.screen.Cols && e.Screen.Rows == t.screen.Rows {
			look(e.Screen)
			return
		}
	}
	look(t.screen)
}

// Change calls change with the emulator, and saves the result.
func (t *Terminal) Change(change func(*vt.Terminal)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed {
		return
	}
	t.changeGuarded(change)
	t.checkpoint()
	t.answerAndNotify()
}

// Configure gives the emulator a new Config, if it differs.
func (t *Terminal) Configure(config vt.Config) {
	var old vt.Config
	var cols, rows int
	t.View(func(screen *vt.Terminal) {
		old = screen.Config
		cols, rows = screen.Cols, screen.Rows
	})
	if !old.Equal(config) {
		t.Change(func(screen *vt.Terminal) { screen.Configure(config) })
	}
	if old.CellWidth != config.CellWidth || old.CellHeight != config.CellHeight {
		t.Resize(cols, rows) // the pty has the size in pixels too
	}
}

// Snapshot returns the screen, and history as far as extent says.
func (t *Terminal) Snapshot(extent vt.Extent) *vt.Snapshot {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.screen.Snapshot(extent)
}

// Resize changes the emulator's size and then the pty's.
func (t *Terminal) Resize(cols, rows int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed {
		return
	}
	if cols != t.screen.Cols || rows != t.screen.Rows {
		t.changeGuarded(func(screen *vt.Terminal) { screen.Resize(cols, rows) })
		t.checkpoint()
	}
	if t.pty != nil {
		_ = t.pty.Resize(t.size()) // fails only once it is hung up
	}
}

func (t *Terminal) size() pty.Size { return t.inPixels(t.screen.Cols, t.screen.Rows) }

func (t *Terminal) inPixels(cols, rows int) pty.Size {
	config := &t.screen.Config
	return pty.Size{Cols: cols, Rows: rows, Width: cols * config.CellWidth, Height: rows * config.CellHeight}
}

// SizeFor returns the size to start a program with. With any other, Connect would send it a
// SIGWINCH in the middle of its start-up.
func (t *Terminal) SizeFor(cols, rows int) pty.Size {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.inPixels(cols, rows)
}

// Send gives the program input that nobody typed, such as a report. See also Type.
func (t *Terminal) Send(p []byte) error {
	t.mu.Lock()
	t.eager = promptNotices
	input := t.input
	t.mu.Unlock()
	if input == nil {
		return nil
	}
	if most := limit.MaxPiece(MaxInput); input.Len()+len(p) > most {
		return fmt.Errorf("the pane has %d MiB of input that it has not read", most>>20)
	}
	input.Send(p)
	return nil
}

// WhenInputBelow calls wake once at most level bytes of input wait.
func (t *Terminal) WhenInputBelow(level int, wake func()) {
	t.mu.Lock()
	input := t.input
	t.mu.Unlock()
	if input == nil {
		wake()
	} else {
		input.WhenBelow(level, wake)
	}
}

// Take returns the events since the last call, and whether there was output.
func (t *Terminal) Take() (events []vt.Event, output bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	events = t.events
	output = t.fresh
	t.events = nil
	t.fresh = false
	t.noticed = false
	t.resume.Signal()
	return events, output
}

// LastOutput returns when the program last wrote.
func (t *Terminal) LastOutput() time.Time {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.lastOutput
}

// AddTap starts showing output to tap. If first is not nil, it sees the emulator at
// the point where that output starts.
func (t *Terminal) AddTap(tap *Tap, first func(*vt.Terminal)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if first != nil {
		first(t.screen)
	}
	t.taps = append(t.taps, tap)
}

// RemoveTap undoes AddTap.
func (t *Terminal) RemoveTap(tap *Tap) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.taps = slices.DeleteFunc(t.taps, func(other *Tap) bool { return other == tap })
}

// HoldFromTap is Hold for a tap, which has the lock already. It returns Release.
func (t *Terminal) HoldFromTap() (release func()) {
	t.holds++
	return t.Release
}

// Hold stops reading the pane, which blocks its program once the pty is full.
func (t *Terminal) Hold() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.holds++
}

// Release undoes one Hold.
func (t *Terminal) Release() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.holds--
	t.resume.Signal()
}

// Close lets go of the state file's mapping. The caller closes the files.
func (t *Terminal) Close() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.closed && t.store != nil {
		t.store.unmap()
	}
	t.closed = true
	t.pty = nil
	t.input = nil
	t.resume.Broadcast()
}
