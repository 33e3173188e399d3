package jobs

import (
	"maps"
	"os"
	"time"

	"github.com/belay/belay/session/internal/sys/job"
)

// Owner is whom a format is expanded for. Each has a run of a #() of its own.
type Owner interface {
	comparable
	Gone() bool
}

// Starter starts a job, and calls done when that has ended.
type Starter func(spec job.Spec, done func(job.Result)) error

// Lines keeps the latest line of each #().
type Lines[O Owner] struct {
	post    func(func())
	changed func()
	entries map[lineKey[O]]*entry
}

type lineKey[O Owner] struct {
	owner  O
	source string // the text between the brackets
}

// entry is one owner's #().
type entry struct {
	command  string // as it was last run
	line     string
	running  bool
	answered bool      // some run has given a line
	changed  time.Time // when it last started or ended
	used     time.Time // when it was last asked for
}

// NewLines returns none yet. post is as for NewPool, and changed is told when a line differs from the last.
func NewLines[O Owner](post func(func()), changed func()) *Lines[O] {
	return &Lines[O]{post: post, changed: changed, entries: map[lineKey[O]]*entry{}}
}

// Latest returns the line of a #() whose source has expanded to command, and runs that again if it is due.
func (l *Lines[O]) Latest(owner O, source, command string, start Starter) string {
	// A little under a second, so that a status-interval of 1 always finds it due.
	const rest = 700 * time.Millisecond
	// A changed command waits too, so that one that depends on its own output does not race.
	const restIfChanged = rest / 10
	// A first line is waited for this long before the format says that there is none.
	const patience = time.Second
	key := lineKey[O]{owner, source}
	e := l.entries[key]
	if e == nil {
		l.prune()
		e = new(entry)
		l.entries[key] = e
	}
	e.used = time.Now()
	rested := e.used.Sub(e.changed)
	due := rested > rest || command != e.command && rested > restIfChanged
	if due && !e.running {
		e.command = command
		e.changed = e.used
		err := l.run(e, start)
		e.running = err == nil
	}
	if !e.answered && e.used.Sub(e.changed) > patience {
		return "<'" + source + "' not ready>"
	}
	return e.line
}

// prune forgets idle entries that nobody is likely to ask for again, or that are too many.
func (l *Lines[O]) prune() {
	const maxUnused = time.Hour
	maps.DeleteFunc(l.entries, func(key lineKey[O], e *entry) bool {
		return !e.running && (key.owner.Gone() || time.Since(e.used) > maxUnused || len(l.entries) > maxJobs)
	})
}

// run starts the entry's command, whose lines then reach the entry as they come.
func (l *Lines[O]) run(e *entry, start Starter) error {
	r, w, err := os.Pipe()
	if err != nil {
		return err
	}
	defer w.Close()
	err = start(job.Spec{Command: e.command, Stdout: w}, func(job.Result) {
		e.running = false
		e.changed = time.Now()
	})
	if err != nil {
		r.Close()
		return err
	}
	go job.Follow(r, func(line string) {
		l.post(func() {
			if line != e.line {
				l.changed()
			}
			e.line = line
			e.answered = true
		})
	})
	return nil
}
