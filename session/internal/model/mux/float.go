package mux

import (
	"errors"
	"slices"

	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// FloatTraits are how a pane behaves while it floats.
type FloatTraits struct {
	OverZoom     bool // it shows over a zoomed pane
	Modal        bool // it keeps the focus
	AllKeys      bool // if it is modal, no key runs a binding
	CloseOnClick bool // if it is modal, a click elsewhere closes it
}

// Why a floating pane may be refused something.
var (
	ErrModal       = errors.New("pane is modal")
	ErrNotFloating = errors.New("pane is not floating")
)

// The step from one new floating pane to the next, which is also the margin that a split leaves.
const cascadeX, cascadeY = 4, 2

// Floats reports whether the pane is a floating one, even if a zoom hides that.
func (p *Pane) Floats() bool { return p.Window.Layout.Depth(p.ID) >= 0 }

// ShowsFloating reports whether the pane is now drawn over the others.
func (p *Pane) ShowsFloating() bool { return p.Floats() && p.Visible() && p != p.Window.ZoomedPane() }

// Depth is 0 for the floating pane in front. The tiled ones share the greatest.
func (p *Pane) Depth() int {
	if depth := p.Window.Layout.Depth(p.ID); depth >= 0 {
		return depth
	}
	return len(p.Window.Layout.Floats()) + 1
}

// ShownFloats returns the panes that are drawn over the others, from the front to the back.
func (w *Window) ShownFloats() (panes []*Pane) {
	for _, f := range w.Layout.Floats() {
		if p := w.m.Panes[f.Pane]; p.ShowsFloating() {
			panes = append(panes, p)
		}
	}
	return panes
}

// Tiled returns the panes that do not float.
func (w *Window) Tiled() []*Pane { return slices.DeleteFunc(slices.Clone(w.Panes), (*Pane).Floats) }

// ModalPane returns the pane that holds the focus, or nil.
func (w *Window) ModalPane() *Pane {
	if w.Active != nil && w.Active.Float.Modal {
		return w.Active
	}
	return nil
}

// BorderWidth returns how many cells a floating pane with such a pane-border-lines has on each side.
func BorderWidth(lines string) int {
	if lines == "none" {
		return 0
	}
	return 1
}

// BorderWidth is that of the pane while it floats.
func (p *Pane) BorderWidth() int { return BorderWidth(p.Options.Text(option.PaneBorderLines)) }

// Outline returns a floating pane with its border.
func (p *Pane) Outline() cell.Rect { return p.Box.Grown(p.BorderWidth()) }

// Covered reports whether a floating pane hides some of an area of the window from p.
func (p *Pane) Covered(area cell.Rect) bool {
	for _, other := range p.Window.ShownFloats() {
		if other == p {
			break
		}
		if other.Outline().Overlaps(area) {
			return true
		}
	}
	return false
}

// DefaultFloatSize returns the size of a floating pane that asks for none.
func (w *Window) DefaultFloatSize() Size { return Size{max(w.Width/2, 1), max(w.Height/4, 1)} }

// NextFloatPlace returns the place of a floating pane that asks for none. Each lies a little past the last.
func (w *Window) NextFloatPlace() layout.Point {
	w.Cascade++
	if w.Cascade*cascadeX >= w.Width || w.Cascade*cascadeY >= w.Height {
		w.Cascade = 1
	}
	return layout.Point{X: min(w.Cascade*cascadeX, w.Width-1), Y: min(w.Cascade*cascadeY, w.Height-1)}
}

// admitFloat fails if a pane may not have an area.
func (w *Window) admitFloat(area cell.Rect) error {
	switch {
	case area.Width < 1 || area.Width > vt.MaxSize:
		return errors.New("invalid width")
	case area.Height < 1 || area.Height > vt.MaxSize:
		return errors.New("invalid height")
	case max(area.X, -area.X, area.Y, -area.Y) > vt.MaxSize:
		return errors.New("position too large")
	}
	return w.m.AdmitSize(nil, area.Width, area.Height)
}

// NewFloat starts a floating pane, for the session s. If it is tiled later, that is beside p.
func (p *Pane) NewFloat(s *Session, area cell.Rect, traits FloatTraits, spawn Spawn) (*Pane, error) {
	w := p.Window
	if traits.Modal && w.ModalPane() != nil {
		return nil, errors.New("window already has a modal pane")
	}
	if err := w.admitFloat(area); err != nil {
		return nil, err
	}
	traits.OverZoom = traits.OverZoom || traits.Modal
	if !traits.OverZoom {
		w.Zoom(false)
	}
	before := w.Layout.Clone()
	w.Layout.AddFloat(w.m.NextPane, p.ID, area)
	fresh, err := w.addPane(s, len(w.Panes), before, spawn)
	if err != nil {
		return nil, err
	}
	fresh.Float = traits
	w.keepModalInFront()
	if traits.Modal {
		w.Select(fresh)
	}
	return fresh, nil
}

func (w *Window) keepModalInFront() {
	if modal := w.ModalPane(); modal != nil {
		w.Layout.SetDepth(modal.ID, 0)
	}
}

// splitFloat starts a floating pane of the same size beside p. If the window has no room for that, the two share what there is.
func (p *Pane) splitFloat(s *Session, how layout.Split, spawn Spawn) (*Pane, error) {
	w := p.Window
	gap := 2 * p.BorderWidth()
	own, area := p.Box, p.Box
	at, size, ownAt, ownSize := &area.X, &area.Width, &own.X, &own.Width
	margin, end := cascadeX, w.Width-cascadeX
	switch {
	case how.Axis == layout.Down:
		at, size, ownAt, ownSize = &area.Y, &area.Height, &own.Y, &own.Height
		margin, end = cascadeY, w.Height-cascadeY
		if how.Full {
			area.X, area.Width = cascadeX, w.Width-2*cascadeX
		}
	case how.Full:
		area.Y, area.Height = cascadeY, w.Height-2*cascadeY
	}
	room := end - (*ownAt + *ownSize + gap)
	if how.Before {
		room = *ownAt - gap - margin
	}
	if room < *size {
		shared := room + *ownSize
		*size = shared / 2
		if how.Before {
			*ownAt += *ownSize - (shared - *size)
		}
		*ownSize = shared - *size
	} else if how.Full {
		*size = room
	}
	*at = *ownAt + *ownSize + gap
	if how.Before {
		*at = *ownAt - gap - *size
	}
	if w.admitFloat(area) != nil {
		return nil, ErrNoSpace
	}
	before := w.Layout.Clone()
	w.Layout.Place(p.ID, own)
	w.Layout.AddFloat(w.m.NextPane, p.ID, area)
	defer w.keepModalInFront()
	return w.addPane(s, p.indexBeside(how.Before), before, spawn)
}

// Lift makes a tiled pane float.
func (p *Pane) Lift(area cell.Rect) error {
	w := p.Window
	if err := w.admitFloat(area); err != nil {
		return err
	}
	w.Layout.Lift(p.ID, area)
	w.keepModalInFront()
	w.Rearranged()
	return nil
}

// Tile puts a floating pane among the tiled ones.
func (p *Pane) Tile() error {
	w := p.Window
	area := p.Box
	home, fits := w.Layout.Tile(p.ID)
	if !fits {
		return ErrNoSpace
	}
	p.LastFloated = area
	p.setTraits(FloatTraits{})
	if beside := w.m.Panes[home.Beside]; beside != p {
		w.Panes = without(w.Panes, p)
		w.Panes = slices.Insert(w.Panes, beside.indexBeside(home.Before), p)
	}
	w.Rearranged()
	return nil
}

func (p *Pane) setTraits(traits FloatTraits) {
	if traits != p.Float {
		p.Float = traits
		p.Touch()
	}
}

// MoveFloat moves and sizes a floating pane.
func (p *Pane) MoveFloat(area cell.Rect) error {
	if err := p.Window.admitFloat(area); err != nil {
		return err
	}
	p.Window.Layout.Place(p.ID, area)
	p.Window.Rearranged()
	return nil
}

// SetDepth moves a floating pane towards the front or the back.
func (p *Pane) SetDepth(depth int) {
	p.Window.Layout.SetDepth(p.ID, depth)
	p.Window.keepModalInFront()
	p.Window.Rearranged()
}
