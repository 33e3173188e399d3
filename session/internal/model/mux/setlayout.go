package mux

import (
	"slices"

	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
)

func idsOf(panes []*Pane) []int {
	ids := make([]int, len(panes))
	for i, p := range panes {
		ids[i] = p.ID
	}
	return ids
}

// LayoutText returns #{window_layout}.
func (w *Window) LayoutText() string { return w.Layout.Describe(idsOf(w.Panes)) }

// VisibleLayoutText is LayoutText as the window shows.
func (w *Window) VisibleLayoutText() string { return w.visibleLayout().Describe(idsOf(w.Panes)) }

// SetLayout applies a preset, by its name or a prefix of it, or a layout string. Floating panes
// stay as they are, unless that string has some.
func (w *Window) SetLayout(name string) error {
	preset, ok := layout.FindPreset(name)
	if !ok {
		panes := w.Tiled()
		switch floats := layout.HasFloats(name); {
		case floats && slices.Equal(layout.PanesOf(name), layout.PanesOf(w.LayoutText())):
			panes = w.panesIn(name) // in a mirrored layout, going by the window's order would make another pane float
		case floats || len(panes) == 0:
			panes = w.Panes
		}
		return w.PutInLayout(name, panes)
	}
	text := w.Options.Text
	arranged := w.Layout.Clone()
	arranged.Arrange(preset, idsOf(w.Tiled()), w.Width, w.Height, layout.PresetOptions{
		Main:       [2]string{text(option.MainPaneWidth), text(option.MainPaneHeight)},
		Other:      [2]string{text(option.OtherPaneWidth), text(option.OtherPaneHeight)},
		MaxColumns: w.Options.Int(option.TiledLayoutMaxColumns),
	})
	w.Preset = preset
	w.replaceLayout(arranged)
	return nil
}

// PutInLayout gives the cells of a layout string to some panes, in order. Those are all, or the tiled ones.
func (w *Window) PutInLayout(text string, panes []*Pane) error {
	parsed, err := layout.Parse(text, idsOf(panes))
	if err != nil {
		return err
	}
	if len(panes) < len(w.Panes) {
		parsed.SetFloats(slices.Clone(w.Layout.Floats()))
	} else {
		parsed.KeepUnmoved(w.Layout)
	}
	if !parsed.HasTiles() {
		parsed.Resize(w.Width, w.Height)
	}
	width, height := parsed.Size()
	if err := w.m.AdmitSize(w, width, height); err != nil {
		return err
	}
	for _, f := range parsed.Floats() {
		if err := w.admitFloat(f.Area); err != nil {
			return err
		}
	}
	w.replaceLayout(parsed)
	return nil
}

func (w *Window) replaceLayout(with *layout.Tree) {
	w.OldLayout = w.LayoutText()
	w.Layout = with
	for _, p := range w.Tiled() {
		p.setTraits(FloatTraits{})
	}
	w.endZoom()
	w.Width, w.Height = w.Layout.Size()
	w.Rearranged()
}

// CellOrder returns, for each cell of LayoutText, its pane's place in Panes. It is nil if they are in order, as they are
// unless a layout is mirrored.
func (w *Window) CellOrder() (order []int) {
	for _, id := range layout.PanesOf(w.LayoutText()) {
		order = append(order, slices.Index(w.Panes, w.m.Panes[id]))
	}
	if slices.IsSorted(order) {
		return nil
	}
	return order
}

// panesIn returns those of the window's panes that a layout string names, in its order.
func (w *Window) panesIn(text string) (panes []*Pane) {
	for _, id := range layout.PanesOf(text) {
		if p := w.m.Panes[id]; p != nil && p.Window == w {
			panes = append(panes, p)
		}
	}
	return panes
}

// UndoLayout applies OldLayout. Each pane gets its own place back, if the window still has the same ones.
func (w *Window) UndoLayout() error {
	panes := w.panesIn(w.OldLayout)
	if len(panes) != len(w.Panes) || !layout.HasFloats(w.OldLayout) && len(w.Layout.Floats()) > 0 {
		return w.SetLayout(w.OldLayout)
	}
	return w.PutInLayout(w.OldLayout, panes)
}
