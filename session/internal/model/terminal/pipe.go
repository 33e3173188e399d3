package terminal

import (
	"github.com/belay/belay/session/internal/survive/spool"
)

// Output goes from the journal into pipe-pane's spool exactly once, wherever the server is
// killed. The slot says how far the journal has gone in. While more is going in, the header
// says how much waited before, so the next server can tell from the spool whether it did.

// StartPipe sends output to a spool from now on, after any that an earlier server had read and
// not sent. A slow reader holds the pane back. gone is called, on any goroutine, if it leaves.
func (t *Terminal) StartPipe(files spool.Files, gone func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	var s *spool.Spool
	s = spool.Open(files, func(readerGone bool) {
		t.mu.Lock()
		if t.spool == s {
			s.Lock()
			t.spoolFull = s.Full()
			s.Unlock()
			t.resume.Broadcast()
		}
		t.mu.Unlock()
		if readerGone {
			gone()
		}
	})
	t.spool = s
	backlog := t.unpiped
	t.unpiped = nil
	if t.store != nil && t.store.piping.Load() != 0 {
		arrived := s.Waiting() - int(t.store.piping.Load()-1)
		backlog = backlog[min(max(arrived, 0), len(backlog)):]
		t.store.slot().piped.Store(uint64(t.store.used - len(backlog)))
		t.store.piping.Store(0)
	}
	t.pipe(backlog)
}

// StopPipe lets the pane go on, and returns the spool for the caller to close, or nil.
func (t *Terminal) StopPipe() *spool.Spool {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := t.spool
	t.spool = nil
	t.spoolFull = false
	t.resume.Broadcast()
	return s
}

// SkipUnpiped is StartPipe for a recovered pane that has no pipe.
func (t *Terminal) SkipUnpiped() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unpiped = nil
	t.recordPiped()
}

// pipe takes output that ends where the journal does.
func (t *Terminal) pipe(p []byte) {
	s := t.spool
	if s == nil {
		t.recordPiped()
		return
	}
	s.Lock()
	defer s.Unlock()
	if t.store != nil {
		t.store.piping.Store(uint64(s.Waiting()) + 1)
	}
	s.Put(p)
	t.recordPiped()
	s.Flush()
	t.spoolFull = s.Full()
}

func (t *Terminal) recordPiped() {
	if t.store != nil && !t.closed {
		t.store.slot().piped.Store(uint64(t.store.used))
		t.store.piping.Store(0)
	}
}

// Freeze keeps the terminal, its file and its pipe as they are until thaw is called.
func (t *Terminal) Freeze() (thaw func()) {
	t.mu.Lock()
	s := t.spool
	if s == nil {
		return t.mu.Unlock
	}
	s.Lock()
	return func() {
		s.Unlock()
		t.mu.Unlock()
	}
}
