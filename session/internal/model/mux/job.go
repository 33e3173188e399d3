package mux

import (
	"cmp"
	"os"
	"time"

	"github.com/belay/belay/session/internal/sys/job"
	"github.com/belay/belay/session/internal/sys/limit"
)

// maxJobs bounds the server's own commands that run at once.
const maxJobs = 1000

// AdmitJob fails if no further shell command may start now.
func (m *Model) AdmitJob() error {
	if len(m.Jobs) >= maxJobs {
		return job.ErrTooMany
	}
	return limit.CheckProcesses(limit.ForJob)
}

// StartJob runs a shell command that can reach this server as tmux, and calls done when
// it has ended. Unless it is detached, it is stopped when the server ends.
func (m *Model) StartJob(spec job.Spec, s *Session, detached bool, done func(job.Result)) error {
	if err := m.AdmitJob(); err != nil {
		return err
	}
	env := m.Environ(s)
	for name, v := range ParseEnvironment(spec.Env) {
		env[name] = v
	}
	if s != nil {
		s.stableAgent(env)
		spec.Dir = cmp.Or(spec.Dir, s.Dir)
	}
	m.PoseAsTmux(env)
	spec.Dir = UsableDir(spec.Dir)
	env.Set("PWD", spec.Dir)
	spec.Env = env.List()
	j, err := job.Start(spec)
	if err != nil {
		return err
	}
	m.Jobs[j] = !detached
	go func() {
		result := j.Wait()
		m.Post(func() {
			delete(m.Jobs, j)
			done(result)
		})
	}()
	return nil
}

type jobKey struct {
	client *Client
	pane   *Pane
	source string
}

type formatJob struct {
	command, output   string
	running, answered bool
	changed, used     time.Time // when it last started or ended, and was last asked for
}

// FormatJob returns the latest line from a #(), and runs it again if that is due.
func (m *Model) FormatJob(c *Client, at Target, source, command string) string {
	if c != nil && c.Session == nil {
		c = nil
	}
	key := jobKey{c, at.Pane, source}
	now := time.Now()
	j := m.formatJobs[key]
	if j == nil {
		for key, old := range m.formatJobs {
			orphan := key.client != nil && key.client.Gone || key.pane != nil && key.pane.gone
			if !old.running && (orphan || now.Sub(old.used) > time.Hour || len(m.formatJobs) > maxJobs) {
				delete(m.formatJobs, key)
			}
		}
		j = new(formatJob)
		m.formatJobs[key] = j
	}
	// A little under a second, so that a status-interval of 1 always finds it due. The
	// same wait for a changed command keeps one that depends on its own output from racing.
	const rest = 700 * time.Millisecond
	j.used = now
	if !j.running && (now.Sub(j.changed) > rest || command != j.command && now.Sub(j.changed) > rest/10) {
		j.command = command
		j.changed = now
		j.running = m.runFormatJob(j, at.Session) == nil
	}
	if !j.answered && now.Sub(j.changed) > time.Second {
		return "<'" + source + "' not ready>"
	}
	return j.output
}

func (m *Model) runFormatJob(j *formatJob, s *Session) error {
	r, w, err := os.Pipe()
	if err != nil {
		return err
	}
	defer w.Close()
	if err := m.StartJob(job.Spec{Command: j.command, Stdout: w}, s, false, func(job.Result) {
		j.running = false
		j.changed = time.Now()
	}); err != nil {
		r.Close()
		return err
	}
	go job.Follow(r, func(line string) {
		m.Post(func() {
			m.Changed = m.Changed || line != j.output
			j.output = line
			j.answered = true
		})
	})
	return nil
}
