package terminal

import (
	"slices"

	"github.com/belay/belay/session/internal/survive/joblog"
)

// A job's output reaches its log exactly once, wherever the server is killed. The state file says
// at what offset in that output its journal starts, and a checkpoint ends with whatever came
// before that and is not yet on the disk. The next server offers the log all of it again.

// StartLog sends output to a job's log from now on. With fresh, that log is a new one. Otherwise
// it is the one that an earlier server was writing. A slow disk holds the pane back.
func (t *Terminal) StartLog(archive *joblog.Archive, id string, fresh bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	var offset int64
	if s := t.store; s != nil && fresh {
		t.log = nil
		t.unlogged = nil
		t.checkpoint()
		s.logPlace().journalStart.Store(0)
		s.logging.Store(1)
	} else if s != nil {
		offset = int64(s.logPlace().journalStart.Load()) + int64(s.used-len(t.unlogged))
	}
	t.log = archive.Writer(id, offset, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.resume.Broadcast()
	})
	t.log.Append(t.unlogged)
	t.unlogged = nil
}

// StopLog undoes StartLog, once the log's end is on its way to the disk.
func (t *Terminal) StopLog() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.log = nil
	t.unlogged = nil
	if t.store != nil && !t.closed {
		t.store.logging.Store(0)
	}
	t.resume.Broadcast()
}

// LogSize returns how much output has gone to the log.
func (t *Terminal) LogSize() int64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.log == nil {
		return 0
	}
	return t.log.Size()
}

// recoverUnlogged keeps for StartLog what an earlier server may not have written.
func (t *Terminal) recoverUnlogged(beforeJournal []byte) {
	if s := t.store; s.logging.Load() != 0 {
		t.unlogged = slices.Concat(beforeJournal, s.journal()[:s.used])
	}
}

// appendUnlogged appends the output that a checkpoint has to carry.
func (t *Terminal) appendUnlogged(to []byte) []byte {
	if t.log == nil {
		return append(to, t.unlogged...)
	}
	return t.log.AppendUnwritten(to)
}
