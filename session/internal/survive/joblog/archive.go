package joblog

import (
	"os"
	"slices"
	"sync"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// Limits are the most bytes of output that are kept.
type Limits struct{ Each, Total int64 }

// Archive is a server's way to change its Folder. No method waits for the disk: the work is done
// in order, on a goroutine that runs while there is some. Callbacks run there too.
type Archive struct {
	Folder
	// report is told when writing starts to fail, and with nil, when it works again.
	report func(error)

	mu      sync.Mutex
	queue   []func()
	working bool

	// These belong to the goroutine.
	limits  Limits
	logs    []*log // those that have ended are in the order in which they did
	loaded  bool
	total   int64 // the bytes of all their pieces
	failing bool
}

// NewArchive returns an Archive, which needs SetLimits before any output.
func NewArchive(folder Folder, report func(error)) *Archive {
	return &Archive{Folder: folder, report: report}
}

// Then runs work after all that has been asked for so far.
func (a *Archive) Then(work func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.queue = append(a.queue, work)
	if !a.working {
		a.working = true
		go a.work()
	}
}

func (a *Archive) work() {
	for {
		a.mu.Lock()
		batch := a.queue
		a.queue = nil
		a.working = len(batch) > 0
		a.mu.Unlock()
		if len(batch) == 0 {
			return
		}
		for _, work := range batch {
			work()
		}
	}
}

func (a *Archive) noteOutcome(err error) {
	if failing := err != nil; failing != a.failing {
		a.failing = failing
		a.report(err)
	}
}

// SetLimits takes effect with the next output. Until a config has been read whole, they may be lower than is meant.
func (a *Archive) SetLimits(limits Limits) { a.Then(func() { a.limits = limits }) }

// Save writes a record. The one that ends a job is synced, after that job's output.
func (a *Archive) Save(r Record, done func(error)) {
	a.Then(func() {
		when := serverfiles.Eventually
		if l := a.logOf(r.ID); l.running && !r.Running() {
			when = serverfiles.Now
			l.finish()
			l.running = false
			a.forget(l)
			a.logs = append(a.logs, l)
		}
		err := a.write(r, when)
		a.noteOutcome(err)
		done(err)
	})
}

// Delete removes a job's record and output. done may be nil.
func (a *Archive) Delete(id string, done func(error)) {
	a.Then(func() {
		l := a.logOf(id)
		l.finish()
		a.total -= l.size()
		a.forget(l)
		err := a.Remove(id)
		if done != nil {
			done(err)
		}
	})
}

func (a *Archive) forget(l *log) {
	a.logs = slices.DeleteFunc(a.logs, func(other *log) bool { return other == l })
}

// loadLogs measures what earlier servers left, the first time.
func (a *Archive) loadLogs() {
	if a.loaded {
		return
	}
	a.loaded = true
	entries, _ := os.ReadDir(a.path()) // Records tells of any trouble
	for _, entry := range entries {
		if id := entry.Name(); a.check(id) == nil {
			l := &log{id: id, pieces: a.pieces(id)}
			a.logs = append(a.logs, l)
			a.total += l.size()
		}
	}
	a.logs = slices.DeleteFunc(a.logs, func(l *log) bool { return len(l.pieces) == 0 })
	slices.SortStableFunc(a.logs, func(x, y *log) int { return x.last().written.Compare(y.last().written) })
}

func (a *Archive) logOf(id string) *log {
	a.loadLogs()
	for _, l := range slices.Backward(a.logs) {
		if l.id == id {
			return l
		}
	}
	a.logs = append(a.logs, &log{id: id})
	return a.logs[len(a.logs)-1]
}
