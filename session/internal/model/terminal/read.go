package terminal

import (
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/sys/nonblock"
	"github.com/belay/belay/session/internal/sys/outbox"
)

// readSize is the most that one read takes. A Linux pty gives 4 kB at a time.
const readSize = 16 << 10

// turnSize is how much of a flood is read before keys and other panes get a turn.
const turnSize = 12 << 10

// lastOutputTime is how long the output that a program leaves behind may take to show. The owner
// waits for that. The rest reaches a pipe or a log, and not the screen.
const lastOutputTime = 500 * time.Millisecond

// maxReplayTime is about how long the journal of a huge screen may take the next server.
const maxReplayTime = time.Second

// Connect starts reading a pty, and gives it the terminal's size.
func (t *Terminal) Connect(p *pty.Terminal) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.input = outbox.New(p.Master)
	t.pty = p
	_ = p.Resize(t.size()) // fails only once it is hung up
	t.answerAndNotify()
	go t.read(p)
}

// Disconnect reads what the program wrote before it ended, and then stops reading.
func (t *Terminal) Disconnect() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.pty == nil {
		return
	}
	t.showUntil = time.Now().Add(lastOutputTime)
	// The pty holds far less than this. More comes from a job that lives on.
	t.readWaiting(256 << 10)
	if t.hurried() {
		t.emulate([]byte("\x18")) // CAN ends a sequence that was cut off
		t.checkpoint()            // so that no replay takes the time instead
	}
	t.showUntil = time.Time{}
	t.pty = nil
	t.input = nil
	t.resume.Broadcast()
}

// hurried reports whether Disconnect has run out of time.
func (t *Terminal) hurried() bool { return !t.showUntil.IsZero() && t.lastOutput.After(t.showUntil) }

// ReadEcho reads at once any output that waits, if that may be the echo of a half-typed line.
// On a busy machine the terminal's goroutine may not have had its turn.
func (t *Terminal) ReadEcho() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.pty != nil && !t.held() && t.typing.Unfinished() {
		t.readWaiting(1)
	}
}

// readWaiting reads on the caller's goroutine, until no output waits or it has enough bytes.
func (t *Terminal) readWaiting(enough int) {
	_ = pty.WithDescriptor(t.pty.Master, func(fd int) error { // one that is closed has nothing more
		for total := 0; total < enough; {
			n := t.readOnce(uintptr(fd))
			if n <= 0 {
				break
			}
			total += n
		}
		return nil
	})
}

// read is the terminal's goroutine. It ends when p is closed, or no longer the connected pty.
func (t *Terminal) read(p *pty.Terminal) {
	raw, err := p.Master.SyscallConn()
	if err != nil {
		return
	}
	var held, done bool
	// This returns false to sleep until the pty is readable. Closing the master waits
	// for it, so it must not wait for a Release itself.
	step := func(fd uintptr) bool {
		for n, total := 1, 0; n > 0; total += n {
			if total >= turnSize {
				nonblock.Yield()
				total = 0
			}
			t.mu.Lock()
			held = t.held()
			done = t.pty != p
			if held || done {
				t.mu.Unlock()
				return true
			}
			n = t.readOnce(fd)
			if t.huge() {
				total = turnSize
			}
			t.mu.Unlock()
		}
		return false
	}
	for raw.Read(step) == nil && !done {
		t.mu.Lock()
		for t.held() && t.pty == p {
			t.resume.Wait()
		}
		t.mu.Unlock()
	}
}

// held reports whether reading must pause, since someone cannot keep up.
func (t *Terminal) held() bool {
	return t.holds > 0 || t.loading || t.spoolFull || t.log != nil && t.log.Full() || len(t.events) > maxEvents
}

// readBuffer returns where the next output goes.
func (t *Terminal) readBuffer() []byte {
	if t.store == nil {
		if t.scratch == nil {
			t.scratch = make([]byte, readSize)
		}
		return t.scratch
	}
	if len(t.store.journal())-t.store.used < readSize {
		t.checkpoint()
	}
	return t.store.journal()[t.store.used:][:readSize]
}

// bytesPerRead is small for a huge screen, for others to get the lock: three bytes can fill it.
func (t *Terminal) bytesPerRead() int {
	const maxCellsChanged, fewest = 128 << 20, 4
	if t.hurried() {
		return readSize
	}
	return min(max(maxCellsChanged/(t.screen.Cols*t.screen.Rows), fewest), readSize)
}

// huge reports whether the screen is so large that a little output can take long.
func (t *Terminal) huge() bool { return t.bytesPerRead() < readSize/16 }

// readOnce returns how much it read. An error counts as nothing to read: Linux gives
// EIO while no process has the slave open, and one may yet open /dev/tty.
func (t *Terminal) readOnce(fd uintptr) int {
	room := t.readBuffer()[:t.bytesPerRead()]
	n, _ := nonblock.Read(fd, room)
	if n > 0 {
		t.consume(room[:n])
	}
	return n
}

// Feed shows p as if the program had written it.
func (t *Terminal) Feed(p []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for len(p) > 0 && !t.closed {
		room := t.readBuffer()
		n := copy(room, p)
		t.consume(room[:n])
		p = p[n:]
	}
}

// consume takes output that lies at the start of readBuffer.
func (t *Terminal) consume(p []byte) {
	s := t.store
	if s != nil {
		s.used += len(p)
		if s.used > readSize {
			t.shrinkSoon()
		}
	}
	t.pipe(p)
	if t.log != nil {
		t.log.Append(p)
	}
	var began time.Time
	if t.huge() {
		began = time.Now()
	}
	marked := false
	if !t.hurried() {
		marked = t.interpret(p)
	}
	t.lastOutput = time.Now()
	if !began.IsZero() {
		t.replayTime += t.lastOutput.Sub(began)
	}
	t.fresh = true
	t.answerAndNotify()
	for _, tap := range t.taps {
		tap.Output(p, t.screen)
	}
	// The journal does not say what was an echo.
	if marked || t.replayTime > maxReplayTime {
		t.checkpoint()
	}
}

// answerAndNotify answers the emulator's queries, and tells the owner what it has to hear.
func (t *Terminal) answerAndNotify() {
	t.startLoading()
	replies := t.screen.TakeReplies()
	if len(replies) > 0 && t.input != nil && t.input.Len()+len(t.early) < maxReplies {
		t.answer(replies)
		t.typing.answered = true
	}
	if t.store != nil {
		t.store.slot().answered.Store(uint64(t.store.used))
	}
	events := t.screen.TakeEvents()
	t.events = append(t.events, events...)
	urgent := len(events) > 0 || t.eager > 0
	if t.noticed && !urgent || !t.fresh && len(t.events) == 0 {
		return
	}
	t.noticed = true
	wait := noticeEvery - t.lastOutput.Sub(t.lastNotice)
	switch {
	case wait <= 0 || urgent:
		t.eager = max(t.eager-1, 0)
		t.lastNotice = t.lastOutput
		t.notify()
	case t.notice == nil:
		t.lastNotice = t.lastOutput.Add(wait)
		t.notice = time.AfterFunc(wait, t.notify)
	default:
		t.lastNotice = t.lastOutput.Add(wait)
		t.notice.Reset(wait)
	}
}
