package mux

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
)

// Kind is what a name with no punctuation is taken for.
type Kind uint8

// The kinds of target.
const (
	AsPane Kind = iota
	AsWindow
	AsSession
	// AsIndex is a window, or a place for one.
	AsIndex
)

// Finder resolves targets.
type Finder struct {
	Model   *Model
	Current Target  // stands in for the parts that a target leaves out
	Viewer  *Client // whose pane @ is; may be nil
	Mouse   *Mouse  // nil unless the mouse started the command

	// The state of one Find.
	kind  Kind
	exact bool // the window's name began with =
	index int  // a window's index that was named, or noIndex, or indexOfLink
}

// FindClient returns the attached client with a name.
func (m *Model) FindClient(name string) (*Client, error) {
	name = strings.TrimSuffix(name, ":")
	for _, c := range m.Attached() {
		if c.Name() == name || c.Name() == "/dev/"+name {
			return c, nil
		}
	}
	return nil, fmt.Errorf("can't find client: %s", name)
}

// parseID reads an id such as %3, and reports whether s has the sigil. A bad number is -1, which nothing has.
func parseID(s string, sigil byte) (int, bool) {
	if s == "" || s[0] != sigil {
		return -1, false
	}
	id, err := option.ParseNumber(s[1:], 0, math.MaxInt32)
	if err != nil {
		return -1, true
	}
	return id, true
}

func notFound(what, name string) error { return fmt.Errorf("can't find %s: %s", what, name) }

// Find resolves a target. With AsIndex, it also returns the index that was named, or -1,
// and the target has only a session if no window is there. On failure it has as much
// as was found.
func (f Finder) Find(text string, kind Kind) (Target, int, error) {
	f.kind = kind
	f.index = noIndex
	t, err := f.find(text)
	if t.Link != nil && f.index == indexOfLink {
		f.index = t.Link.Index
	}
	return t, max(f.index, noIndex), err
}

// What Finder.index holds when it is no index.
const (
	noIndex = -1
	// indexOfLink marks that the window in a result was asked for, and is not just the current one.
	indexOfLink = -2
)

// find splits text of the form session:window.pane, and resolves the parts.
func (f *Finder) find(text string) (Target, error) {
	switch {
	case f.Current.Session == nil:
		return Target{}, errors.New("no current target")
	case text == "=" || text == "{mouse}":
		if f.Mouse == nil || !f.Mouse.Target.Valid() {
			return Target{}, errors.New("no mouse target")
		}
		return f.Mouse.Target, nil
	case text == "@" || text == "{current}" || text == "{active}":
		f.index = indexOfLink
		if f.Viewer != nil && f.Viewer.Session != nil {
			return f.Viewer.Target(), nil
		}
		return f.Current, nil
	case text == "~" || text == "{marked}":
		if t := f.Model.MarkedTarget(); t.Pane != nil {
			f.index = indexOfLink
			return t, nil
		}
		return Target{}, errors.New("no marked target")
	}
	session, rest, hasColon := strings.Cut(text, ":")
	if !hasColon {
		session = ""
		rest = text
	}
	window, pane, hasDot := strings.Cut(rest, ".")
	if !hasColon && !hasDot && text != "" {
		window = ""
		switch {
		case text[0] == '$' || f.kind == AsSession && text[0] != '@' && text[0] != '%':
			session = text
		case text[0] == '%' || f.kind == AsPane && text[0] != '@':
			pane = text
		default:
			window = text
		}
	}
	if pane != "" && f.kind == AsIndex {
		return Target{}, errors.New("can't specify pane here")
	}
	window, f.exact = strings.CutPrefix(window, "=")
	return f.resolve(session, window, pane, hasColon, hasDot)
}

// resolve narrows Current by each part that is not empty. Without its punctuation, a pane's name
// may also be a window's, and a window's a session's.
func (f *Finder) resolve(session, window, pane string, hasColon, hasDot bool) (Target, error) {
	t := f.Current
	anchored := false // a session was named, so the rest has to be in it
	if name, exact := strings.CutPrefix(session, "="); name != "" {
		s := f.session(name, exact)
		if s == nil {
			return Target{}, notFound("session", name)
		}
		t = s.Target()
		anchored = true
	}
	if window != "" {
		found, ok := f.window(t.Session, window, anchored, !hasColon)
		if !ok && (anchored || hasColon) {
			return t, notFound("window", window)
		} else if !ok {
			return Target{}, notFound("window", window)
		}
		t = found
	}
	if pane == "" {
		return t, nil
	}
	if id, ok := parseID(pane, '%'); ok {
		p := f.Model.Panes[id]
		if p == nil {
			return Target{}, notFound("pane", pane)
		}
		outsideWindow := window != "" && p.Window != t.Window
		outsideSession := anchored && t.Session.LinkTo(p.Window) == nil
		switch {
		case outsideWindow || outsideSession:
			return Target{}, notFound("pane", pane)
		case window != "":
			return t.WithPane(p), nil
		case anchored:
			return t.Session.LinkTo(p.Window).Target().WithPane(p), nil
		}
		return p.Target(), nil
	}
	if p := t.Window.findPane(pane); p != nil {
		return t.WithPane(p), nil
	}
	if !hasDot {
		if found, ok := f.window(t.Session, pane, false, true); ok {
			return found, nil
		}
		return Target{}, notFound("pane", pane)
	}
	return t, notFound("pane", pane)
}

// byName returns the one item whose name is, starts with or matches the text.
func byName[T any](items []*T, name func(*T) string, text string, exact bool) *T {
	for _, match := range []func(string) bool{
		func(name string) bool { return name == text },
		func(name string) bool { return strings.HasPrefix(name, text) },
		func(name string) bool { return pattern.Glob(text, name, false) },
	} {
		found := slices.DeleteFunc(slices.Clone(items), func(item *T) bool { return !match(name(item)) })
		if len(found) == 1 {
			return found[0]
		} else if len(found) > 1 || exact {
			break
		}
	}
	return nil
}

// session finds a session by its id, its name or the name of a client of it, or returns nil.
func (f *Finder) session(name string, exact bool) *Session {
	if id, ok := parseID(name, '$'); ok {
		return f.Model.SessionByID(id)
	}
	if s := f.Model.SessionNamed(name); s != nil {
		return s
	}
	if c, err := f.Model.FindClient(name); err == nil {
		return c.Session
	}
	name = asSessionName(name)
	return byName(f.Model.Sessions, func(s *Session) string { return s.Name }, name, exact)
}

// tokens are the two spellings of each relative target.
var tokens = [...]struct{ long, short string }{{"{start}", "^"}, {"{end}", "$"}, {"{last}", "!"}, {"{next}", "+"}, {"{previous}", "-"}}

func shortToken(text string) string {
	for _, token := range tokens {
		if text == token.long {
			return token.short
		}
	}
	return text
}

// parseOffset reads "+", "-2" and the like.
func parseOffset(text string) (int, bool) {
	if text == "+" || text == "-" {
		text += "1"
	}
	n, err := strconv.ParseInt(text, 10, 32)
	return int(n), err == nil && (text[0] == '+' || text[0] == '-')
}

// window finds a window of s. Unless anchored, an id may be of any session's. With orSession, a
// name that no window has is tried as a session's.
func (f *Finder) window(s *Session, text string, anchored, orSession bool) (Target, bool) {
	f.index = indexOfLink
	if id, ok := parseID(text, '@'); ok {
		switch w := f.Model.Windows[id]; {
		case w == nil || anchored && s.LinkTo(w) == nil:
			return Target{}, false
		case anchored:
			return s.LinkTo(w).Target(), true
		default:
			return w.Active.Target(), true
		}
	}
	if l := f.link(s, shortToken(text)); l != nil {
		return l.Target(), true
	}
	if f.index >= 0 {
		return Target{Session: s}, true
	}
	f.index = noIndex
	if orSession {
		if other := f.session(text, f.exact); other != nil {
			return other.Target(), true
		}
	}
	return Target{}, false
}

// link finds a window in a session. For AsIndex it may set a free index instead.
func (f *Finder) link(s *Session, text string) *Link {
	n, relative := parseOffset(text)
	index, err := option.ParseNumber(text, 0, math.MaxInt32)
	switch {
	case f.exact && err != nil: // only a name can match
	case relative && f.kind == AsIndex:
		index = s.Current.Index + n
		if index >= 0 && index <= math.MaxInt32 {
			f.index = index
		}
		return nil
	case relative:
		return s.Current.Step(n)
	case text == "!":
		return s.Last()
	case text == "^":
		return s.Links[0]
	case text == "$":
		return s.Links[len(s.Links)-1]
	case err == nil && s.LinkAt(index) != nil:
		return s.LinkAt(index)
	case err == nil && f.kind == AsIndex:
		f.index = index
		return nil
	}
	return byName(s.Links, func(l *Link) string { return l.Window.Name }, text, f.exact)
}

// findPane finds a pane by an offset, its index, a direction or a place in the window, or returns nil.
func (w *Window) findPane(text string) *Pane {
	text = shortToken(text)
	if n, ok := parseOffset(text); ok {
		return w.Active.Step(n)
	}
	if n, err := strconv.Atoi(text); err == nil {
		n -= w.Options.Int(option.PaneBaseIndex)
		if n >= 0 && n < len(w.Panes) {
			return w.Panes[n]
		}
	}
	top, bottom := 0, w.Height-1
	if w.Layout.Status == layout.StatusTop {
		top++
	}
	x, y := w.Width/2, w.Height/2
	switch name := strings.ToLower(strings.Trim(text, "{}")); name {
	case "!":
		return w.Last
	case "up-of":
		return w.Active.Beside(layout.Down, -1)
	case "down-of":
		return w.Active.Beside(layout.Down, 1)
	case "left-of":
		return w.Active.Beside(layout.Across, -1)
	case "right-of":
		return w.Active.Beside(layout.Across, 1)
	case "top", "bottom", "left", "right", "top-left", "top-right", "bottom-left", "bottom-right":
		for part := range strings.SplitSeq(name, "-") {
			switch part {
			case "top":
				y = top
			case "bottom":
				y = bottom
			case "left":
				x = 0
			default:
				x = w.Width - 1
			}
		}
		return w.tileAt(x, y)
	}
	return nil
}
