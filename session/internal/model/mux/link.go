package mux

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/model/option"
)

// Link is a window's place in a session. A window may have several.
type Link struct {
	Session *Session
	Index   int
	Window  *Window
	Alerts  Alert
}

func (s *Session) searchLinks(index int) (int, bool) {
	return slices.BinarySearchFunc(s.Links, index, func(l *Link, index int) int { return l.Index - index })
}

// LinkAt returns the link with an index, or nil.
func (s *Session) LinkAt(index int) *Link {
	if i, ok := s.searchLinks(index); ok {
		return s.Links[i]
	}
	return nil
}

// LinkTo returns the session's link to a window, or nil. Of several, it is the current one, or else the first.
func (s *Session) LinkTo(w *Window) (found *Link) {
	for _, l := range w.Links {
		if l.Session != s {
			continue
		}
		if l == s.Current {
			return l
		}
		if found == nil || l.Index < found.Index {
			found = l
		}
	}
	return found
}

// Last returns the link that was current before, or nil.
func (s *Session) Last() *Link {
	if len(s.Stack) == 0 {
		return nil
	}
	return s.Stack[0]
}

// Step returns the link n places on, going round the ends.
func (l *Link) Step(n int) *Link {
	i, _ := l.Session.searchLinks(l.Index)
	return l.Session.Links[wrap(i+n, len(l.Session.Links))]
}

// FreeIndex checks that an index is free, or for -1, returns the first that is.
func (s *Session) FreeIndex(index int) (int, error) {
	if index >= 0 && s.LinkAt(index) != nil {
		return 0, fmt.Errorf("index %d in use", index)
	}
	if index < 0 {
		index = s.Options.Int(option.BaseIndex)
		for s.LinkAt(index) != nil {
			index = (index + 1) & math.MaxInt32
		}
	}
	return index, nil
}

// insert links a window at a free index, and fires no event.
func (s *Session) insert(w *Window, index int) *Link {
	l := &Link{Session: s, Index: index, Window: w}
	i, _ := s.searchLinks(index)
	s.Links = slices.Insert(s.Links, i, l)
	w.Links = append(w.Links, l)
	s.Touch()
	return l
}

// link is insert, with its event.
func (s *Session) link(w *Window, index int) *Link {
	s.m.Notify(Event{Kind: WindowLinked, Session: s, Window: w})
	l := s.insert(w, index)
	if len(w.Links) == 1 {
		w.announce()
	}
	return l
}

// remove takes the link out, and closes its window if it was the last.
func (l *Link) remove() {
	s := l.Session
	w := l.Window
	s.m.Notify(Event{Kind: WindowUnlinked, Session: s, Window: w})
	s.Links = without(s.Links, l)
	s.Stack = without(s.Stack, l)
	w.Links = without(w.Links, l)
	s.Touch()
	if len(w.Links) == 0 {
		w.close(l)
	}
}

// Add links a window at an index, in place of any that is there. With choose, or if it
// replaces the current window, it becomes the current one.
func (s *Session) Add(w *Window, index int, choose bool) *Link {
	if old := s.LinkAt(index); old != nil {
		if s.Current == old {
			s.Current = nil
			choose = true
		}
		old.remove()
	}
	// Control clients hear of it in tmux's order, which differs for a window that is new.
	linked := Event{Kind: WindowLinked, Session: s, Window: w}
	fresh := len(w.Links) == 0
	l := s.insert(w, index)
	if !fresh {
		s.m.Notify(linked)
	}
	if choose {
		s.Select(l)
	}
	if fresh {
		s.m.Notify(linked)
		w.announce()
	}
	s.shareWithGroup()
	return l
}

// Select makes a link the current one.
func (s *Session) Select(l *Link) {
	if l == s.Current {
		return
	}
	s.Stack = without(s.Stack, l)
	details := []Detail{{"new_window", l.Window.Ref()}, number("new_window_index", l.Index), number("window_index", l.Index)}
	if old := s.Current; old != nil {
		s.Stack = slices.Insert(s.Stack, 0, old)
		details = append(details, Detail{"old_window", old.Window.Ref()}, number("old_window_index", old.Index))
	}
	s.Current = l
	l.Window.Activity = time.Now()
	l.Window.clearAlerts()
	s.Touch()
	s.m.Notify(Event{Kind: SessionWindowChanged, Session: s, Window: l.Window, Details: details})
}

// Unlink removes the link. A session that has no other ends, with its group.
func (l *Link) Unlink() { l.unlink(true) }

func (l *Link) unlink(byUser bool) {
	s := l.Session
	if len(s.Links) == 1 {
		for _, member := range append(s.m.Group(s.Group), s) {
			member.close(byUser)
		}
		return
	}
	if s.Current == l && s.Last() != nil {
		s.Select(s.Last())
	} else if s.Current == l {
		s.Select(l.Step(-1))
	}
	l.remove()
	s.shareWithGroup()
}

// Shared reports whether the window is linked anywhere but here and in this group.
func (l *Link) Shared() bool {
	return len(l.Window.Links) > max(len(l.Session.m.Group(l.Session.Group)), 1)
}

// shareWithGroup gives the other sessions of the group this one's windows.
func (s *Session) shareWithGroup() {
	for _, other := range s.m.Group(s.Group) {
		if other != s {
			other.copyLinks(s)
		}
	}
}

// copyLinks gives s the windows that from has, at the same indexes.
func (s *Session) copyLinks(from *Session) {
	for _, want := range from.Links {
		if old := s.LinkAt(want.Index); old == nil {
			s.link(want.Window, want.Index)
		} else if old.Window != want.Window {
			s.m.Notify(Event{Kind: WindowLinked, Session: s, Window: want.Window})
			replaced := old.replaceWindow(want.Window)
			defer replaced.closeIfUnlinked(old) // not yet, since it may only have moved to a later index
		}
	}
	spare := slices.DeleteFunc(slices.Clone(s.Links), func(l *Link) bool { return from.LinkAt(l.Index) != nil })
	for _, l := range spare {
		if s.Current == l {
			s.Current = nil
		}
		l.remove()
	}
	if s.Current == nil && s.Last() != nil {
		s.Select(s.Last())
	} else if s.Current == nil {
		s.Current = s.LinkAt(from.Current.Index)
	}
}

// replaceWindow gives the link another window, and returns the one that it had.
func (l *Link) replaceWindow(w *Window) *Window {
	old := l.Window
	old.Links = without(old.Links, l)
	w.Links = append(w.Links, l)
	l.Window = w
	l.Session.Touch()
	return old
}

func (w *Window) closeIfUnlinked(last *Link) {
	if len(w.Links) == 0 && !w.gone {
		w.close(last)
	}
}

// ErrGrouped says that an operation makes no sense between sessions that share windows.
var ErrGrouped = errors.New("sessions are grouped")

// GroupedWith reports whether two different sessions share their windows.
func (s *Session) GroupedWith(other *Session) bool {
	return s != other && s.Group != "" && s.Group == other.Group
}

// SwapWindows exchanges the windows of two links.
func SwapWindows(a, b *Link) {
	m := a.Session.m
	switch m.MarkedTarget().Link { // the mark goes with its window
	case a:
		m.Marked.Session = b.Session.ID
	case b:
		m.Marked.Session = a.Session.ID
	}
	m.Touch()
	fromA := a.replaceWindow(b.Window)
	b.replaceWindow(fromA)
	a.Session.shareWithGroup()
	b.Session.shareWithGroup()
}

// MakeRoom moves windows up so that the index before or after l is free, and returns it.
func (l *Link) MakeRoom(before bool) (int, error) {
	s := l.Session
	index := l.Index
	if !before {
		index++
	}
	first, _ := s.searchLinks(index)
	end := first
	for end < len(s.Links) && s.Links[end].Index == index+end-first {
		end++
	}
	if index+end-first > math.MaxInt32 {
		return 0, errors.New("no free window index")
	}
	for _, moved := range s.Links[first:end] {
		moved.Index++
	}
	s.Touch()
	return index, nil
}

// Renumber closes the gaps between the indexes, here and in the group.
func (s *Session) Renumber() {
	base := min(s.Options.Int(option.BaseIndex), math.MaxInt32-len(s.Links))
	for _, member := range append(s.m.Group(s.Group), s) {
		for i, l := range member.Links {
			l.Index = base + i
		}
		member.Touch()
	}
}

// RenumberIfAsked renumbers the session if renumber-windows says to.
func (s *Session) RenumberIfAsked() {
	if !s.gone && s.Options.On(option.RenumberWindows) {
		s.Renumber()
	}
}
