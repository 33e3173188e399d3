package mux

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/socket"
)

// Variable is an entry of an Environment.
type Variable struct {
	Value   string
	Removed bool // a process does not get it, even if the global environment has it
	Hidden  bool // only formats and config files see it
}

// Environment is variables by name.
type Environment map[string]Variable

// ParseEnvironment reads NAME=value entries.
func ParseEnvironment[S ~string](entries []S) Environment {
	env := make(Environment, len(entries))
	for _, entry := range entries {
		if name, value, ok := strings.Cut(string(entry), "="); ok && name != "" {
			env[name] = Variable{Value: value}
		}
	}
	return env
}

// Get returns a variable's value, or "".
func (e Environment) Get(name string) string { return e[name].Value }

// Lookup returns the value that a process would get, if it would get one.
func (e Environment) Lookup(name string) (value string, set bool) {
	v, ok := e[name]
	return v.Value, ok && !v.Removed && !v.Hidden
}

// Set gives a variable a value.
func (e Environment) Set(name, value string) { e[name] = Variable{Value: value} }

// List returns what a process gets.
func (e Environment) List() []string {
	list := make([]string, 0, len(e))
	for name, v := range e {
		if !v.Removed && !v.Hidden {
			list = append(list, name+"="+v.Value)
		}
	}
	slices.Sort(list)
	return list
}

// UpdateEnvironment takes the variables in update-environment from a client.
func (s *Session) UpdateEnvironment(from Environment) {
	for _, item := range s.Options.Items(option.UpdateEnvironment) {
		found := false
		for name, v := range from {
			if pattern.Glob(item.Text, name, false) {
				s.Env[name] = v
				found = true
			}
		}
		if !found {
			s.Env[item.Text] = Variable{Removed: true}
		}
	}
	s.Touch()
}

// Environ returns the environment of a process that starts for a session, which may be nil.
func (m *Model) Environ(s *Session) Environment { return m.environOver(nil, s) }

// environOver is Environ with further variables, between the server's and the session's.
func (m *Model) environOver(further Environment, s *Session) Environment {
	env := maps.Clone(m.Global.Env)
	maps.Copy(env, further)
	id := -1 // no session
	if s != nil {
		maps.Copy(env, s.Env)
		id = s.ID
	}
	// These would lead to the multiplexer that the server was started in.
	for _, name := range [...]string{"TMUX", "TMUX_PANE", "BELAY_PANE"} {
		delete(env, name)
	}
	env.Set("BELAY", fmt.Sprintf("%s,%d,%d", m.Socket, os.Getpid(), id))
	env.Set("TERM", m.Global.Server.Text(option.DefaultTerminal))
	env.Set("COLORTERM", "truecolor")
	env.Set("TERM_PROGRAM", "belay")
	env.Set("TERM_PROGRAM_VERSION", m.Version)
	return env
}

// PoseAsTmux adds what makes a process's tmux commands reach this server. It returns the
// folder that it has put first on PATH, if any.
func (m *Model) PoseAsTmux(env Environment) (bin string) {
	env["TMUX"] = env["BELAY"]
	if pane, ok := env["BELAY_PANE"]; ok {
		env["TMUX_PANE"] = pane
	}
	env.Set("TERM_PROGRAM", "tmux")
	env.Set("TERM_PROGRAM_VERSION", TmuxVersion)
	bin = m.Socket.RunPath(serverfiles.ShimFolder)
	if serverfiles.CheckDir(m.Socket.RunDir(), bin) != nil {
		return ""
	}
	path := without(strings.Split(env.Get("PATH"), ":"), bin)
	if env.Get("PATH") == "" {
		path = []string{"/usr/local/bin", "/usr/bin", "/bin"}
	}
	env.Set("PATH", bin+":"+strings.Join(path, ":"))
	return bin
}

// posedVersion returns the tmux that a terminal says it is, or "" for belay.
func (m *Model) posedVersion() string {
	if m.Global.Server.On(option.TmuxCompat) {
		return TmuxVersion
	}
	return ""
}

// Inside reports whether a client was started by one of this server's panes or jobs.
func (m *Model) Inside(c *Client) bool {
	return socket.EnvPath(c.Env.Get("BELAY")) == string(m.Socket) || socket.EnvPath(c.Env.Get("TMUX")) == string(m.Socket)
}
