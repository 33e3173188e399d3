package engine

import (
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/variable"
)

// ScopeOf returns the scope of formats for a target.
func (c *Call) ScopeOf(t mux.Target) *variable.Scope {
	s := variable.For(c.Model, c.Peer, t)
	s.Mouse = c.Mouse
	s.Extra = c.Vars
	if c.File != "" {
		s = s.With("current_file", variable.Text(c.File))
	}
	return s.With("command", variable.Text(c.Name))
}

// ExpandIn expands a format in a scope. For a restricted client, #() runs nothing.
func (c *Call) ExpandIn(s *variable.Scope, text string, mode format.Mode) string {
	if c.Origin != nil && c.Origin.Restricted {
		mode |= format.NoJobs
	}
	return s.Expand(text, mode)
}

// Expand expands a format for the target.
func (c *Call) Expand(text string) string {
	if !strings.Contains(text, "#") {
		return text
	}
	return c.ExpandIn(c.ScopeOf(c.To), text, 0)
}

// ExpandText expands a name, a title or a path. These often hold text from elsewhere,
// so #() in them runs nothing.
func (c *Call) ExpandText(text string) string {
	if !strings.Contains(text, "#") {
		return text
	}
	// #{a:35} is a literal #, so that #( stays in the text.
	return c.ScopeOf(c.To).Expand(strings.ReplaceAll(text, "#(", "#{a:35}("), format.NoJobs)
}

// PrintMade prints what -P and -F ask for.
func (c *Call) PrintMade(t mux.Target, byDefault string) {
	if c.Has("P") {
		c.Model.Settle()
		c.Print(c.ExpandIn(c.ScopeOf(t), c.ValueOr("F", byDefault), 0))
	}
}
