package mux

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/model/layout"
)

// ErrNoSpace says that a pane is too small to split.
var ErrNoSpace = errors.New("no space for new pane")

// Split starts a new pane beside p, for the session s.
func (p *Pane) Split(s *Session, how layout.Split, spawn Spawn) (*Pane, error) {
	w := p.Window
	if p.Floats() {
		return p.splitFloat(s, how, spawn)
	}
	before := w.Layout.Clone()
	fits := w.Layout.Split(p.ID, w.m.NextPane, how)
	if !fits {
		return nil, ErrNoSpace
	}
	at := p.indexBeside(how.Before)
	switch {
	case how.Full && how.Before:
		at = 0
	case how.Full:
		at = len(w.Panes)
	}
	return w.addPane(s, at, before, spawn)
}

// indexBeside returns the place in its window's list that is just before or after the pane.
func (p *Pane) indexBeside(before bool) int {
	at := slices.Index(p.Window.Panes, p)
	if before {
		return at
	}
	return at + 1
}

// addPane starts the pane that the layout has a place for, and lists it. A failure brings an earlier layout back.
func (w *Window) addPane(s *Session, at int, earlier *layout.Tree, spawn Spawn) (*Pane, error) {
	fresh, err := w.newPane(s, spawn)
	if err != nil {
		w.Layout = earlier
		return nil, fmt.Errorf("create pane failed: %w", err)
	}
	w.Panes = slices.Insert(w.Panes, at, fresh)
	w.arrange()
	fresh.tellCreated(false)
	return fresh, nil
}

// removePane takes a pane out of the window, and finds another to be active. The caller calls Rearranged.
func (w *Window) removePane(p *Pane) {
	at := slices.Index(w.Panes, p)
	floated := p.Floats()
	staysZoomed := p.ShowsFloating() && len(w.Panes) > 2
	w.Layout.Remove(p.ID)
	w.Panes = slices.Delete(w.Panes, at, at+1)
	p.setTraits(FloatTraits{})
	if w.m.HasMark && w.m.Marked.Pane == p.ID {
		w.m.Mark(Target{})
	}
	if w.Last == p {
		w.Last = nil
	}
	if w.Active == p && len(w.Panes) > 0 {
		next := w.Panes[max(at-1, 0)]
		if latest := slices.MaxFunc(w.Panes, func(a, b *Pane) int { return a.activatedAt - b.activatedAt }); floated && latest.activatedAt > 0 {
			next = latest
		}
		w.Active = cmp.Or(w.Last, next)
		w.Last = nil
		w.tellActive(p)
	}
	if w.Zoomed && (!staysZoomed || !w.Active.Visible()) {
		w.Zoomed = false
		w.m.Notify(Event{Kind: WindowUnzoomed, Window: w})
	}
}

// moveTo is for a pane that has left its window. Once it has its place in w, tellMoved is to follow.
func (p *Pane) moveTo(w *Window) {
	if w != p.Window {
		p.cameFrom = new(*p.Target().Link)
	}
	p.Window = w
	p.Options.Inherit(&w.Options)
	p.Configure()
}

// Kill hangs the pane up and closes it, with its window if it has no other.
func (p *Pane) Kill() { p.kill(true) }

func (p *Pane) kill(byUser bool) {
	w := p.Window
	if p.gone {
		return
	}
	if len(w.Panes) == 1 {
		w.kill(byUser)
		return
	}
	p.close(p.Target().Link)
	w.removePane(p)
	if len(w.Layout.Floats()) == 0 {
		w.Cascade = 0
	}
	w.Rearranged()
}

// Join moves p beside another pane. A window that this leaves empty closes.
func (p *Pane) Join(beside *Pane, how layout.Split) error {
	from, to := p.Window, beside.Window
	const placeholder = -1 // p may still be in this layout under its own id
	if beside.Floats() {
		return errors.New("size or position can't split a floating pane")
	}
	fits := to.Layout.Split(beside.ID, placeholder, how)
	if !fits {
		return errors.New("create pane failed: pane too small")
	}
	from.removePane(p)
	to.Layout.Rename(map[int]int{placeholder: p.ID})
	to.Panes = slices.Insert(to.Panes, beside.indexBeside(how.Before), p)
	p.moveTo(to)
	to.endZoom()
	if len(from.Panes) == 0 {
		from.Kill()
	} else if from != to {
		from.Rearranged()
	}
	to.Rearranged()
	p.tellMoved()
	return nil
}

// Break moves a pane that has company to a window of its own, for the caller to link.
func (p *Pane) Break(name string) *Window {
	from := p.Window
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
	traits := src.Float
	src.setTraits(dst.Float)
	dst.setTraits(traits)
	if a != b {
		b.Layout.Rename(names)
		src.moveTo(b)
		dst.moveTo(a)
	}
	if follow || a.Active == src {
		a.focus(dst)
	}
	if follow && a != b || !follow && b.Active == dst {
		b.focus(src)
	}
	for _, w := range slices.Compact([]*Window{a, b}) {
		if w.Last != nil && w.Last.Window != w {
			w.Last = nil
		}
		w.Rearranged()
	}
	src.tellMoved()
	dst.tellMoved()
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
	floats := slices.Clone(w.Layout.Floats())
	w.Panes = rotated
	w.Layout.Rename(names)
	for _, f := range slices.Backward(floats) { // those that floated before stay in their order, in front
		if p := w.m.Panes[f.Pane]; p.Floats() {
			w.Layout.SetDepth(p.ID, 0)
		} else {
			p.setTraits(FloatTraits{})
		}
	}
	w.Select(active)
	w.Rearranged()
}

// Collapse closes every pane but the first.
func (w *Window) Collapse() {
	for _, p := range slices.Clone(w.Panes[1:]) {
		p.Kill()
	}
	if first := w.Panes[0]; first.Floats() {
		_ = first.Tile() // it has the whole window
	}
}

// tellMoved sends PaneMoved, if the pane has come from another window.
func (p *Pane) tellMoved() {
	from := p.cameFrom
	p.cameFrom = nil
	if from == nil {
		return
	}
	index := p.Target().Link.Index
	p.m.NotifyIfWanted(Event{Kind: PaneMoved, Pane: p, Details: []Detail{
		{"old_window", from.Window.Ref()}, number("old_window_index", from.Index),
		{"new_window", p.Window.Ref()}, number("new_window_index", index), number("window_index", index),
	}})
}
