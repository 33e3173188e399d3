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

type entry struct {
	command, line     string
	running, answered bool
	changed, used     time.Time // when it last started or ended, and was last asked for
}

// NewLines returns none yet. post is as for NewPool, and changed is told when a line differs from the last.
func NewLines[O Owner](post func(func()), changed func()) *Lines[O] {
	return &Lines[O]{post: post, changed: changed, entries: map[lineKey[O]]*entry{}}
}

// Latest returns the line of a #() whose source has expanded to command, and runs that again if it is due.
func (l *Lines[O]) Latest(owner O, source, command string, start Starter) string {
	// A little under a second, so that a status-interval of 1 always finds it due. The
	// same wait for a changed command keeps one that depends on its own output from racing.
	const rest = 700 * time.Millisecond
	key := lineKey[O]{owner, source}
	e := l.entries[key]
	if e == nil {
		l.prune()
		e = new(entry)
		l.entries[key] = e
	}
	e.used = time.Now()
	rested := e.used.Sub(e.changed)
	if !e.running && (rested > rest || command != e.command && rested > rest/10) {
		e.command = command
		e.changed = e.used
		e.running = l.run(e, start) == nil
	}
	if !e.answered && e.used.Sub(e.changed) > time.Second {
		return "<'" + source + "' not ready>"
	}
	return e.line
}

func (l *Lines[O]) prune() {
	maps.DeleteFunc(l.entries, func(key lineKey[O], e *entry) bool {
		return !e.running && (key.owner.Gone() || time.Since(e.used) > time.Hour || len(l.entries) > most)
	})
}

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
