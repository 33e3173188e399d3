package mux

import (
	"cmp"

	"github.com/belay/belay/session/internal/sys/job"
)

// StartJob runs a shell command that can reach this server as tmux, and calls done when
// it has ended. Unless it is detached, it is stopped when the server ends.
func (m *Model) StartJob(spec job.Spec, s *Session, detached bool, done func(job.Result)) error {
	env := m.Environ(s)
	for name, v := range ParseEnvironment(spec.Env) {
		env[name] = v
	}
	if s != nil {
		s.stableAgent(env)
		spec.Dir = cmp.Or(spec.Dir, s.Dir)
	}
	m.PoseAsTmux(env)
	if m.Configuring { // a config asks what terminal the user has
		for _, name := range [...]string{"TERM", "COLORTERM", "TERM_PROGRAM", "TERM_PROGRAM_VERSION"} {
			delete(env, name)
			if v, ok := m.Global.Env[name]; ok {
				env[name] = v
			}
		}
	}
	spec.Dir = UsableDir(spec.Dir)
	env.Set("PWD", spec.Dir)
	spec.Env = env.List()
	return m.Jobs.Start(spec, detached, done)
}

// formatOwner is whom a #() runs for. Either part may be nil.
type formatOwner struct {
	client *Client
	pane   *Pane
}

// Gone implements jobs.Owner.
func (o formatOwner) Gone() bool {
	return o.client != nil && o.client.Gone || o.pane != nil && o.pane.gone
}

// FormatJob returns the latest line from a #(), and runs it again if that is due.
func (m *Model) FormatJob(c *Client, at Target, source, command string) string {
	if c != nil && c.Session == nil {
		c = nil
	}
	m.NoteLifetime(Momentary)
	return m.formatLines.Latest(formatOwner{c, at.Pane}, source, command, func(spec job.Spec, done func(job.Result)) error {
		return m.StartJob(spec, at.Session, false, done)
	})
}
