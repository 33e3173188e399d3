// Package variable gives formats their values from the model.
package variable

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
)

// Scope is what a format is expanded for. Anything but Model may be missing.
type Scope struct {
	Model *mux.Model
	mux.Target
	Client *mux.Client
	Buffer *mux.Buffer
	Mouse  *mux.Mouse
	Option *OptionEntry
	// Listing is 'S', 'W' or 'P' if the format is for a session, a window or a pane.
	Listing byte
	// Extra has the variables that one command or hook adds.
	Extra map[string]format.Value
	loop  loopPlace
}

// For returns the scope of a target.
func For(m *mux.Model, c *mux.Client, t mux.Target) *Scope {
	return &Scope{Model: m, Target: t, Client: c, Listing: 'P'}
}

// With returns the scope with one more variable.
func (s *Scope) With(name string, value format.Value) *Scope {
	c := *s
	c.Extra = map[string]format.Value{name: value}
	for other, v := range s.Extra {
		if other != name {
			c.Extra[other] = v
		}
	}
	return &c
}

// Expand expands a format.
func (s *Scope) Expand(text string, mode format.Mode) string { return format.Expand(text, s, mode) }

// Message puts an expanded format into message-format.
func (s *Scope) Message(text string, commandMode bool) string {
	inner := s.With("message", format.Value{Kind: format.Markup, Text: text}).With("command_prompt", format.Flag(commandMode))
	return inner.Expand(s.Options(s.Model, option.Session).Text(option.MessageFormat), format.ToDraw|format.WithTime)
}

func (s *Scope) has(needs Needs) bool {
	switch needs {
	case AClient:
		return s.Client != nil
	case ASession:
		return s.Session != nil
	case AGroup:
		return s.Session != nil && s.Session.Group != ""
	case AWindow:
		return s.Link != nil
	case APane:
		return s.Pane != nil
	case CopyMode:
		return s.Pane != nil && s.Pane.Copy != nil
	case ABuffer:
		return s.buffer() != nil
	case ALoop:
		return s.loop.count > 0
	case AnEnviron:
		return s.loop.environ != ""
	case AnOption:
		return s.Option != nil
	case AMouse:
		return s.Mouse != nil && s.Mouse.Target.Valid()
	default:
		return needs == Nothing
	}
}

// buffer returns the buffer that the format is for, or else the top one, or nil.
func (s *Scope) buffer() *mux.Buffer {
	if s.Buffer != nil {
		return s.Buffer
	}
	return s.Model.TopBuffer()
}

// Variable returns a variable's value, leaving options and the environment aside.
func (s *Scope) Variable(name string) (format.Value, bool) {
	if v, ok := s.Extra[name]; ok {
		return v, true
	}
	if v, ok := named(name); ok && s.has(v.Needs) {
		value := v.get(s)
		s.Model.NoteLifetime(v.lifetime(value))
		return value, value != unset
	}
	return format.Value{}, false
}

// Lookup implements format.Scope. A variable hides an option, and both hide the environment.
func (s *Scope) Lookup(name string) (format.Value, bool) {
	if v, ok := s.Variable(name); ok {
		return v, true
	}
	if v, ok := s.option(name); ok {
		return v, true
	}
	if strings.Contains(name, "_@") {
		return s.neighbourOption(name)
	}
	var v mux.Variable
	ok := false
	if s.Session != nil {
		v, ok = s.Session.Env[name]
	}
	if !ok {
		v, ok = s.Model.Global.Env[name]
	}
	return format.Value{Kind: format.Markup, Text: v.Value}, ok && !v.Removed
}

// option returns the value of "name" or "name[index]". A user's option has no scope of its own, so
// all are tried.
func (s *Scope) option(text string) (format.Value, bool) {
	name, at, ok := option.SplitSubscript(text)
	d := option.Exact(name)
	if !ok || d == nil {
		return format.Value{}, false
	}
	scopes := []option.Scope{d.Scope}
	if d.IsUser() {
		scopes = []option.Scope{option.Server, option.Pane, option.Session}
	}
	for _, scope := range scopes {
		v, ok := s.Options(s.Model, scope).Get(d)
		switch {
		case !ok:
			continue
		case d.Array:
			v.Text, _ = v.At(at)
		case d.Kind == option.Flag, d == option.DestroyUnattached.Def() && !strings.HasPrefix(v.Text, "keep"): // that was a Flag in tmux 3.3a
			return format.Flag(v.Text == "on"), true
		}
		return format.Value{Kind: format.Markup, Text: v.Text}, true
	}
	return format.Value{}, false
}

// Knows implements format.Scope.
func (s *Scope) Knows(name string) bool {
	_, isVariable := named(name)
	_, isExtra := s.Extra[name]
	return isVariable || isExtra || option.Exact(name) != nil
}

// DescribeClient implements format.Scope.
func (s *Scope) DescribeClient() (format.Client, bool) {
	c := s.Client
	if c == nil {
		return format.Client{}, false
	}
	return format.Client{HasFeature: c.Has, HasCapability: c.HasCapability, Getenv: c.Env.Get}, true
}

// HasName implements format.Scope.
func (s *Scope) HasName(name string, session bool) bool {
	if session {
		return s.Model.SessionNamed(name) != nil
	}
	return s.Session != nil && slices.ContainsFunc(s.Session.Links, func(l *mux.Link) bool { return l.Window.Name == name })
}

// Screen implements format.Scope.
func (s *Scope) Screen() (rows []string) {
	s.Model.NoteLifetime(mux.Momentary)
	if s.Pane != nil {
		s.Pane.Terminal.View(func(screen *vt.Terminal) {
			for y := range screen.Rows {
				rows = append(rows, screen.Line(y).Text())
			}
		})
	}
	return rows
}

// Job implements format.Scope.
func (s *Scope) Job(source, command string) string {
	return s.Model.FormatJob(s.Client, s.Target, source, command)
}

// ExpandFor expands a format for a target and no client. It is a model's mux.Expander.
func ExpandFor(m *mux.Model, text string, at mux.Target, mode format.Mode) string {
	return For(m, nil, at).Expand(text, mode)
}
