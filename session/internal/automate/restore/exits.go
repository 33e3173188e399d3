package restore

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/survive/serverfiles"
)

const (
	exitsVersion = 1
	// maxEarlier is how many panes of earlier runs are remembered.
	maxEarlier = 1000
)

// Exits is how panes have ended, for a wait-pane that comes after their server. A status
// belongs to one run of a session: a later session of the same name replaces all of them.
type Exits struct {
	Started time.Time // the run that Panes are of
	// Panes are in the order in which they ended. Those that had not come last, with no Exit.
	Panes []*mux.ClosedPane
	// Earlier are those of the runs before. Only their names mean anything now.
	Earlier []*mux.ClosedPane
}

// exitsFile is the stored form of Exits, as JSON.
type exitsFile struct {
	Version int
	Started time.Time `json:",omitzero"`
	Panes   []*record.ClosedPane
	Earlier []*record.ClosedPane `json:",omitempty"`
}

func storeExits(panes []*mux.ClosedPane) (stored []*record.ClosedPane) {
	for _, p := range panes {
		stored = append(stored, new(mux.StoreClosed(p)))
	}
	return stored
}

func loadExits(stored []*record.ClosedPane) (panes []*mux.ClosedPane) {
	for _, p := range stored {
		if p != nil {
			panes = append(panes, new(mux.LoadClosed(*p)))
		}
	}
	return panes
}

func exitsPath(sock serverfiles.Socket) string { return filepath.Join(sock.StateDir(), "exits.json") }

// ReadExits returns what was recorded, or nothing.
func ReadExits(sock serverfiles.Socket) Exits {
	if sock.CheckStateDir() != nil {
		return Exits{}
	}
	data, _ := serverfiles.ReadFile(exitsPath(sock), maxFile)
	return parseExits(data)
}

func parseExits(data []byte) Exits {
	var f exitsFile
	if json.Unmarshal(data, &f) != nil || f.Version != exitsVersion {
		return Exits{}
	}
	return Exits{Started: f.Started, Panes: loadExits(f.Panes), Earlier: loadExits(f.Earlier)}
}

// exitLog keeps the file of exits up to date. The fields above mu belong to the model's goroutine.
type exitLog struct {
	m       *mux.Model
	earlier []*mux.ClosedPane
	// ended are the sessions for which the file, as last given to be written, ends in a status.
	ended map[string]bool
	// foreign says that the file is still the last run's, whose ids mean other panes now.
	foreign bool
	serial  int // of the last content that was made

	mu      sync.Mutex // is held while the file is written, and guards the rest
	written int        // the serial of the last write that was tried; an older one is dropped
	content []byte     // what the file holds, if that is known
}

func newExitLog(m *mux.Model) *exitLog {
	e := ReadExits(m.Socket)
	l := &exitLog{m: m, earlier: e.Earlier}
	if !e.Started.Equal(m.Started) {
		l.foreign = len(e.Panes) > 0
		l.earlier = append(l.earlier, e.Panes...)
		l.earlier = l.earlier[max(len(l.earlier)-maxEarlier, 0):]
	}
	l.noteEnded(slices.Concat(e.Earlier, e.Panes))
	return l
}

func (l *exitLog) noteEnded(panes []*mux.ClosedPane) {
	l.ended = map[string]bool{}
	for _, p := range panes {
		l.ended[p.Session] = p.Exit != nil
	}
}

// starting voids at once the statuses that could be taken for those of a new process.
func (l *exitLog) starting(s *mux.Session) error {
	if !l.foreign && !l.ended[s.Name] {
		return nil
	}
	// This stands for the new pane, which has no status.
	write := l.prepare(&mux.ClosedPane{ID: -1, Session: s.Name, SessionID: s.Ref()})
	return write(serverfiles.Eventually)
}

// prepare returns the work of writing the file as things stand. Any goroutine may do it.
func (l *exitLog) prepare(more ...*mux.ClosedPane) (write func(serverfiles.Durability) error) {
	panes := slices.Concat(l.m.Closed, l.m.OpenPanes(), more)
	renewed := map[string]bool{}
	for _, p := range panes {
		renewed[p.Session] = true
	}
	l.earlier = slices.DeleteFunc(l.earlier, func(p *mux.ClosedPane) bool { return renewed[p.Session] })
	l.noteEnded(slices.Concat(l.earlier, panes))
	l.foreign = false
	l.serial++
	serial := l.serial
	data, _ := json.Marshal(exitsFile{exitsVersion, l.m.Started, storeExits(panes), storeExits(l.earlier)}) // it is plain data
	empty := len(panes)+len(l.earlier) == 0
	return func(when serverfiles.Durability) error {
		l.mu.Lock()
		defer l.mu.Unlock()
		if serial < l.written || empty || slices.Equal(data, l.content) {
			return nil
		}
		l.written = serial
		if err := l.m.Socket.MakeStateDir(); err != nil {
			return err
		}
		err := serverfiles.WriteFile(exitsPath(l.m.Socket), data, when)
		if err == nil {
			l.content = data
			return nil
		}
		// On a full disk, no status is better than a stale one.
		removeErr := os.Remove(exitsPath(l.m.Socket))
		if removeErr == nil || errors.Is(removeErr, fs.ErrNotExist) {
			l.content = nil
		}
		return err
	}
}
