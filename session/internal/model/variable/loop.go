package variable

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
)

// loopPlace is where a scope stands in a loop.
type loopPlace struct {
	index, count   int       // count is 0 outside a loop
	previous, next *mux.Link // in one over windows; nil at its ends
	environ        string    // the name, in one over an environment
	variable       mux.Variable
}

var loopVariables = [...]Variable{
	{"loop_index", "In a loop, the number of this round, from 0.", ALoop, func(s *Scope) format.Value { return format.Int(s.loop.index) }},
	{"loop_last_flag", "Whether it is the last.", ALoop, func(s *Scope) format.Value { return format.Flag(s.loop.index == s.loop.count-1) }},
	{"next_window_active", "In a loop over windows, whether the next is the current one.", ALoop, func(s *Scope) format.Value {
		return valueIf(s.loop.next != nil, isCurrent(s.loop.next))
	}},
	{"next_window_index", "The next one's index. next_@NAME is its option @NAME.", ALoop, func(s *Scope) format.Value { return indexOf(s.loop.next) }},
	{"prev_window_active", "Whether the one before is the current one.", ALoop, func(s *Scope) format.Value {
		return valueIf(s.loop.previous != nil, isCurrent(s.loop.previous))
	}},
	{"prev_window_index", "Its index. prev_@NAME is its option @NAME.", ALoop, func(s *Scope) format.Value { return indexOf(s.loop.previous) }},
	{"window_after_active", "Whether this one follows the current window.", ALoop, func(s *Scope) format.Value { return isCurrent(s.loop.previous) }},
	{"window_before_active", "Whether the current window follows it.", ALoop, func(s *Scope) format.Value { return isCurrent(s.loop.next) }},
	{"environ_name", "In a loop over an environment, the variable's name.", AnEnviron, func(s *Scope) format.Value { return Text(s.loop.environ) }},
	{"environ_value", "Its value.", AnEnviron, func(s *Scope) format.Value { return Text(s.loop.variable.Value) }},
	{"environ_hidden", "Whether it is hidden.", AnEnviron, func(s *Scope) format.Value { return format.Flag(s.loop.variable.Hidden) }},
	{"environ_removed", "Whether it is removed.", AnEnviron, func(s *Scope) format.Value { return format.Flag(s.loop.variable.Removed) }},
}

func isCurrent(l *mux.Link) format.Value { return format.Flag(l != nil && l == l.Session.Current) }

func indexOf(l *mux.Link) format.Value {
	if l == nil {
		return unset
	}
	return format.Int(l.Index)
}

// neighbourOption is prev_@NAME and next_@NAME.
func (s *Scope) neighbourOption(name string) (format.Value, bool) {
	side, user, _ := strings.Cut(name, "_@")
	l := s.loop.previous
	if side == "next" {
		l = s.loop.next
	}
	if l == nil || side != "next" && side != "prev" {
		return format.Value{}, false
	}
	v, ok := l.Window.Options.Get(option.Exact("@" + user))
	return format.Value{Kind: format.Markup, Text: v.Text}, ok
}

// Each implements format.Scope.
func (s *Scope) Each(loop format.Loop, visit func(format.Scope, bool)) {
	round := func(index, count int) *Scope {
		inner := *s
		inner.loop = loopPlace{index: index, count: count}
		return &inner
	}
	switch {
	case loop.Over == 'S':
		sessions := sorted(s.Model.Sessions, loop, sessionOrder(loop))
		for i, session := range sessions {
			visit(round(i, len(sessions)).at(session.Target(), 'S'), session == s.activeSession())
		}
	case loop.Over == 'W' && s.Session != nil:
		links := sorted(s.Session.Links, loop, windowOrder(loop))
		padded := slices.Concat([]*mux.Link{nil}, links, []*mux.Link{nil})
		for i, l := range links {
			inner := round(i, len(links)).at(l.Target(), 'W')
			inner.loop.previous, inner.loop.next = padded[i], padded[i+2]
			visit(inner, l == s.Session.Current)
		}
	case loop.Over == 'P' && s.Window != nil:
		panes := sorted(s.Window.Panes, loop, paneOrder(loop))
		for i, p := range panes {
			visit(round(i, len(panes)).at(s.WithPane(p), 'P'), p == s.Window.Active)
		}
	case loop.Over == 'L':
		s.Model.NoteLifetime(mux.Momentary)
		clients := sorted(s.Model.Attached(), loop, clientOrder(loop))
		for i, c := range clients {
			inner := round(i, len(clients))
			inner.Client = c
			visit(inner, false)
		}
	case loop.Over == 'O':
		entries := s.loopedOptions(loop)
		for i := range entries {
			inner := round(i, len(entries))
			inner.Option = &entries[i]
			visit(inner, false)
		}
	case loop.Over == 'V':
		env := s.loopedEnvironment(loop)
		for i, name := range slices.Sorted(maps.Keys(env)) {
			inner := round(i, len(env))
			inner.loop.environ = name
			inner.loop.variable = env[name]
			visit(inner, false)
		}
	}
}

// at moves the scope to a target, and returns it.
func (s *Scope) at(t mux.Target, listing byte) *Scope {
	s.Target = t
	s.Listing = listing
	return s
}

// activeSession returns the client's session, or without one, the target's.
func (s *Scope) activeSession() *mux.Session {
	if s.Client != nil && s.Client.Session != nil {
		return s.Client.Session
	}
	return s.Session
}

// sorted leaves a loop without flags in the model's order, which is also what a nil compare does.
func sorted[T any](items []T, loop format.Loop, compare func(a, b T) int) []T {
	if loop.Flags == "" {
		return items
	}
	items = slices.Clone(items)
	if compare != nil {
		slices.SortStableFunc(items, compare)
	}
	if loop.Has("r") {
		slices.Reverse(items)
	}
	return items
}

func sessionOrder(loop format.Loop) func(a, b *mux.Session) int {
	switch {
	case loop.Has("n"):
		return nil
	case loop.Has("t"):
		return func(a, b *mux.Session) int { return b.Activity.Compare(a.Activity) }
	}
	return func(a, b *mux.Session) int { return cmp.Compare(a.ID, b.ID) }
}

func windowOrder(loop format.Loop) func(a, b *mux.Link) int {
	switch {
	case loop.Has("n"):
		return func(a, b *mux.Link) int { return cmp.Compare(a.Window.Name, b.Window.Name) }
	case loop.Has("t"):
		return func(a, b *mux.Link) int { return b.Window.Activity.Compare(a.Window.Activity) }
	}
	return nil
}

func paneOrder(loop format.Loop) func(a, b *mux.Pane) int {
	switch {
	case loop.Has("i"):
		return nil
	case loop.Has("z"):
		return func(a, b *mux.Pane) int { return cmp.Compare(a.Depth(), b.Depth()) }
	}
	return func(a, b *mux.Pane) int { return cmp.Compare(a.ID, b.ID) }
}

func clientOrder(loop format.Loop) func(a, b *mux.Client) int {
	switch {
	case loop.Has("n"):
		return func(a, b *mux.Client) int { return cmp.Compare(a.Name(), b.Name()) }
	case loop.Has("t"):
		return func(a, b *mux.Client) int { return b.Activity.Compare(a.Activity) }
	}
	return nil
}

func (s *Scope) loopedOptions(loop format.Loop) (entries []OptionEntry) {
	scope := option.Session
	switch {
	case loop.Has("v"):
		scope = option.Server
	case loop.Has("w"):
		scope = option.Window
	case loop.Has("p"):
		scope = option.Pane
	}
	holder, ok := s.Model.OptionHolder(scope, loop.Has("g"), s.Target)
	if !ok {
		return nil
	}
	for _, d := range holder.Defs() {
		if v, own := holder.Set.Own(d); own && (d.Kind != option.Hook || len(v.Items) > 0) {
			entries = append(entries, EntriesOf(d, v)...)
		}
	}
	return entries
}

func (s *Scope) loopedEnvironment(loop format.Loop) mux.Environment {
	switch {
	case loop.Has("g"):
		return s.Model.Global.Env
	case loop.Has("c") && s.Client != nil:
		return s.Client.Env
	case !loop.Has("c") && s.Session != nil:
		return s.Session.Env
	}
	return nil
}
