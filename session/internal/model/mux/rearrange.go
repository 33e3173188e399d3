package mux

import (
	"errors"
	"slices"

	"github.com/belay/belay/session/internal/model/layout"
)

// ErrNoSpace says that a pane is too small to split.
var ErrNoSpace = errors.New("no space for new pane")

// Split starts a new pane beside p, for the session s.
func (p *Pane) Split(s *Session, how layout.Split, spawn Spawn) (*Pane, error) {
	w := p.Window
	before := w.Layout.Clone()
	fits := w.Layout.Split(p.ID, w.m.NextPane, how)
	if !fits {
		return nil, ErrNoSpace
	}
	fresh, err := w.newPane(s, spawn)
	if err != nil {
		w.Layout = before
		return nil, err
	}
	at := slices.Index(w.Panes, p)
	switch {
	case how.Full && how.Before:
		at = 0
	case how.Full:
		at = len(w.Panes)
	case !how.Before:
		at++
	}
	w.Panes = slices.Insert(w.Panes, at, fresh)
	w.arrange()
	return fresh, nil
}

// removePane takes a pane out of the window's list, but not its layout, and finds another to be active.
func (w *Window) removePane(p *Pane) {
	at := slices.Index(w.Panes, p)
	w.Panes = slices.Delete(w.Panes, at, at+1)
	w.Zoomed = false
	if w.m.HasMark && w.m.Marked.Pane == p.ID {
		w.m.Mark(Target{})
	}
	if w.Last == p {
		w.Last = nil
	}
	if w.Active == p && len(w.Panes) > 0 {
		next := w.Last
		if next == nil {
			next = w.Panes[max(at-1, 0)]
		}
		w.Active = next
		w.Last = nil
		w.m.Notify(Event{Kind: WindowPaneChanged, Window: w})
		w.m.Post(w.checkNameSoon)
	}
}

func (p *Pane) moveTo(w *Window) {
	p.Window = w
	p.Options.Inherit(&w.Options)
	p.Configure()
}

// Kill hangs the pane up and closes it, with its window if it has no other.
func (p *Pane) Kill() { p.kill(true) }

func (p *Pane) kill(byUser bool) {
	w := p.Window
	if len(w.Panes) == 1 {
		w.kill(byUser)
		return
	}
	w.Layout.Remove(p.ID)
	p.close(p.Target().Link)
	w.removePane(p)
	w.Rearranged()
}

// Join moves p beside another pane. A window that this leaves empty closes.
func (p *Pane) Join(beside *Pane, how layout.Split) error {
	from, to := p.Window, beside.Window
	const placeholder = -1 // p may still be in this layout under its own id
	fits := to.Layout.Split(beside.ID, placeholder, how)
	if !fits {
		return errors.New("create pane failed: pane too small")
	}
	if len(from.Panes) > 1 {
		from.Layout.Remove(p.ID)
	}
	to.Layout.Rename(map[int]int{placeholder: p.ID})
	from.removePane(p)
	at := slices.Index(to.Panes, beside)
	if !how.Before {
		at++
	}
	to.Panes = slices.Insert(to.Panes, at, p)
	to.Zoomed = false
	p.moveTo(to)
	if len(from.Panes) == 0 {
		from.Kill()
	} else if from != to {
		from.Rearranged()
	}
	to.Rearranged()
	return nil
}

// Break moves a pane that has company to a window of its own, for the caller to link.
func (p *Pane) Break(name string) *Window {
	from := p.Window
	from.Layout.Remove(p.ID)
	from.removePane(p)
	from.Rearranged()
	w := from.m.draftWindow(from.Width, from.Height)
	w.Layout = layout.New(p.ID, w.Width, w.Height)
	p.moveTo(w)
	w.open(p, name)
	return w
}

// SwapPanes exchanges two panes' places. With follow, the user's attention goes to the
// place that src had; otherwise each window's active place stays what it was.
func SwapPanes(src, dst *Pane, follow bool) {
	a, b := src.Window, dst.Window
	i, j := slices.Index(a.Panes, src), slices.Index(b.Panes, dst)
	a.Panes[i] = dst
	b.Panes[j] = src
	names := map[int]int{src.ID: dst.ID, dst.ID: src.ID}
	a.Layout.Rename(names)
	if a != b {
		b.Layout.Rename(names)
		src.moveTo(b)
		dst.moveTo(a)
	}
	if follow || a.Active == src {
		a.Select(dst)
	}
	if follow && a != b || !follow && b.Active == dst {
		b.Select(src)
	}
	for _, w := range slices.Compact([]*Window{a, b}) {
		if w.Last != nil && w.Last.Window != w {
			w.Last = nil
		}
		w.Rearranged()
	}
}

// Rotate moves every pane to the next one's place, or for a step of -1, to the one
// before. The active place stays the same.
func (w *Window) Rotate(step int) {
	names := map[int]int{}
	rotated := make([]*Pane, len(w.Panes))
	for i, p := range w.Panes {
		rotated[i] = w.Panes[wrap(i-step, len(w.Panes))]
		names[p.ID] = rotated[i].ID
	}
	active := rotated[slices.Index(w.Panes, w.Active)]
	w.Panes = rotated
	w.Layout.Rename(names)
	w.Select(active)
	w.Rearranged()
}

// Collapse closes every pane but the first.
func (w *Window) Collapse() {
	for _, p := range slices.Clone(w.Panes[1:]) {
		p.Kill()
	}
}
