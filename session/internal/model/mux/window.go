package mux

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
)

// WindowData is a window, less its panes and layout.
type WindowData struct {
	ID                        int
	Name                      string
	Width, Height             int
	ManualWidth, ManualHeight int // for window-size manual
	Zoomed                    bool
	Cascade                   int    // how many steps the last floating pane that asked for no place lay from the corner
	Preset                    string // the last one that was applied
	OldLayout                 string // for select-layout -o
	Activity                  time.Time
	Options                   option.Set
}

// Window is panes that share a screen.
type Window struct {
	WindowData
	Panes        []*Pane
	Active, Last *Pane        // Last was active before, and may be nil
	Layout       *layout.Tree // as it is when not zoomed
	Links        []*Link      // it closes with the last
	LastMenu     layout.Point // where on its client's screen the last menu was
	Latest       *Client      // the one that used it last

	m         *Model
	gone      bool
	zoomed    *Pane // counts only while Zoomed
	nameCheck Timer // runs while the next checkName has to wait
	nameStale bool  // there was output since its name was last checked
	silence   Timer // for monitor-silence
}

// Ref returns the window's id as users write it.
func (w *Window) Ref() string { return "@" + strconv.Itoa(w.ID) }

// draftWindow returns a window with the next id and no panes. It is not yet part of the model.
func (m *Model) draftWindow(width, height int) *Window {
	w := &Window{m: m}
	w.WindowData = WindowData{ID: m.NextWindow, Width: width, Height: height, ManualWidth: width, ManualHeight: height, Activity: time.Now()}
	w.Options.Inherit(&m.Global.Window)
	return w
}

// open makes a draft part of the model. The caller links it.
func (w *Window) open(p *Pane, name string) {
	w.Panes = []*Pane{p}
	w.Active = p
	w.Name = name
	if name != "" {
		w.Options.SetText(option.AutomaticRename, "off")
	} else {
		w.Name, _ = CleanName(p.startName())
	}
	w.m.Windows[w.ID] = w
	w.m.NextWindow = w.ID + 1
	w.m.Touch()
	w.arrange()
	w.watchSilence()
}

// NewWindow starts a pane in a new window, for the caller to link to s.
func (m *Model) NewWindow(s *Session, first Spawn, name string, width, height int) (*Window, error) {
	if err := m.AdmitSize(nil, width, height); err != nil {
		return nil, err
	}
	w := m.draftWindow(width, height)
	w.Layout = layout.New(m.NextPane, width, height)
	p, err := w.newPane(s, first)
	if err != nil {
		return nil, err
	}
	w.open(p, name)
	return w, nil
}

// announce tells of a window that has just got its first link.
func (w *Window) announce() {
	w.tellSizes()
	w.m.Notify(Event{Kind: WindowCreated, Window: w})
	if p := w.Active; p.cameFrom != nil {
		p.tellMoved()
	} else {
		p.tellCreated(false)
	}
}

// Kill closes the window in every session.
func (w *Window) Kill() { w.kill(true) }

func (w *Window) kill(byUser bool) {
	for len(w.Links) > 0 {
		s := w.Links[0].Session
		w.Links[0].unlink(byUser)
		s.RenumberIfAsked()
	}
}

// close frees a window that has lost its last link.
func (w *Window) close(last *Link) {
	w.Touch()
	w.gone = true
	delete(w.m.Windows, w.ID)
	w.nameCheck.Stop()
	w.silence.Stop()
	for _, p := range w.Panes {
		p.close(last)
	}
	w.m.Notify(Event{Kind: WindowClosed, Window: w})
}

// Index returns the pane's number in its window.
func (p *Pane) Index() int {
	return slices.Index(p.Window.Panes, p) + p.Window.Options.Int(option.PaneBaseIndex)
}

// Step returns the pane n places on in its window, going round the ends.
func (p *Pane) Step(n int) *Pane {
	panes := p.Window.Panes
	return panes[wrap(slices.Index(panes, p)+n, len(panes))]
}

// Select makes a pane the active one, and raises it if it floats. A zoomed window stays zoomed, on that pane
// unless it shows already.
func (w *Window) Select(p *Pane) {
	if p.Floats() && w.ModalPane() == nil && p.Depth() > 0 {
		w.Layout.SetDepth(p.ID, 0)
		w.Touch()
	}
	w.focus(p)
}

// focus is Select without the raising. It does nothing while a modal pane has the focus.
func (w *Window) focus(p *Pane) {
	if p == w.Active || w.ModalPane() != nil {
		return
	}
	old := w.Active
	w.m.activations++
	w.Last = old
	w.Active = p
	p.activatedAt = w.m.activations
	if !p.Visible() {
		w.zoomed = p
	}
	w.arrange()
	w.tellActive(old)
}

func (w *Window) tellActive(old *Pane) {
	w.m.Notify(Event{Kind: WindowPaneChanged, Window: w, Pane: w.Active, Details: []Detail{{"new_pane", w.Active.Ref()}, {"old_pane", old.Ref()}}})
	w.m.Post(w.checkNameSoon)
}

// Zoom has the active pane fill the window, or ends that. It reports whether it changed anything.
func (w *Window) Zoom(on bool) bool {
	if on {
		return w.ZoomOn(w.Active)
	}
	changed := w.endZoom()
	if changed {
		w.Rearranged()
	}
	return changed
}

// ZoomOn has a pane fill a window that is not zoomed, and selects it. It reports whether it did.
func (w *Window) ZoomOn(p *Pane) bool {
	if w.Zoomed || len(w.Panes) == 1 {
		return false
	}
	w.focus(p)
	w.Zoomed = true
	w.zoomed = p
	w.arrange()
	w.m.Notify(Event{Kind: WindowZoomed, Window: w})
	w.Rearranged()
	return true
}

// endZoom leaves WindowLayoutChanged to the caller. The layout must have just the window's panes.
func (w *Window) endZoom() (changed bool) {
	if !w.Zoomed {
		return false
	}
	w.Zoomed = false
	w.arrange()
	w.m.Notify(Event{Kind: WindowUnzoomed, Window: w})
	return true
}

// ZoomedPane returns the pane that fills the window, or nil. A floating one over it may be the active one.
func (w *Window) ZoomedPane() *Pane {
	if !w.Zoomed {
		return nil
	}
	return w.zoomed
}

// Visible reports whether the pane shows when its window does.
func (p *Pane) Visible() bool { return !p.Window.Zoomed || p.Window.zoomed == p || p.Float.OverZoom }

// visibleLayout returns the layout as it shows.
func (w *Window) visibleLayout() *layout.Tree {
	if !w.Zoomed {
		return w.Layout
	}
	t := layout.New(w.zoomed.ID, w.Width, w.Height)
	t.Status = w.Layout.Status
	t.SetFloats(slices.DeleteFunc(slices.Clone(w.Layout.Floats()), func(f layout.Float) bool { return !w.m.Panes[f.Pane].ShowsFloating() }))
	return t
}

// TitleLines returns where pane-border-status puts the titles of tiled panes, or of floating ones.
func (w *Window) TitleLines(floating bool) layout.Status {
	side, only, _ := strings.Cut(w.Options.Text(option.PaneBorderStatus), "-")
	switch {
	case side == "off" || only != "" && !floating:
		return layout.NoStatus
	case side == "top":
		return layout.StatusTop
	}
	return layout.StatusBottom
}

// arrange gives each pane its area from the layout.
func (w *Window) arrange() {
	w.Layout.Status = w.TitleLines(false)
	setArea := func(id int, box cell.Rect) {
		p := w.m.Panes[id]
		p.Box = box
		if area := p.textArea(); p.Area != area {
			p.Area = area
			w.m.unsettled[p] = true
		}
	}
	w.Layout.Each(setArea)
	if w.Zoomed {
		w.visibleLayout().Each(setArea)
	}
	w.Touch()
	if len(w.Links) > 0 {
		w.tellSizes()
	}
}

// UnzoomedSize returns the size that the pane has while its window is not zoomed.
func (p *Pane) UnzoomedSize() Size {
	size := Size{p.Area.Width, p.Area.Height}
	if p == p.Window.ZoomedPane() {
		p.Window.Layout.Each(func(id int, box cell.Rect) {
			if id == p.ID {
				size = Size{max(box.Width-(p.Box.Width-p.Area.Width), 1), box.Height}
			}
		})
	}
	return size
}

func (w *Window) tellSizes() {
	for _, p := range w.Panes {
		old := p.toldSize
		p.toldSize = Size{p.Area.Width, p.Area.Height}
		if p.toldSize != old {
			w.m.NotifyIfWanted(Event{Kind: PaneResized, Pane: p, Details: sizeDetails(old, p.toldSize)})
		}
	}
}

// Rearranged applies a change that was made to Layout.
func (w *Window) Rearranged() {
	w.arrange()
	w.m.Notify(Event{Kind: WindowLayoutChanged, Window: w})
}

// Resize sets the window's size. It stays large enough for its panes, and does not grow
// past what AdmitSize allows.
func (w *Window) Resize(width, height int) {
	if w.m.AdmitSize(w, width, height) != nil {
		width = min(width, w.Width)
		height = min(height, w.Height)
	}
	w.Layout.Resize(width, height)
	width, height = w.Layout.Size()
	if width != w.Width || height != w.Height {
		old := Size{w.Width, w.Height}
		w.Width, w.Height = width, height
		w.Rearranged()
		w.m.Notify(Event{Kind: WindowResized, Window: w, Details: sizeDetails(old, Size{width, height})})
	}
}

// PaneAt returns the pane that shows in a cell, or whose border does. It is nil where none is.
func (w *Window) PaneAt(x, y int) *Pane {
	for _, p := range w.ShownFloats() {
		if p.Outline().Contains(x, y) {
			return p
		}
	}
	return w.tileAt(x, y)
}

// tileAt returns the visible tiled pane that covers a cell or has it as its right or lower border.
func (w *Window) tileAt(x, y int) *Pane {
	for _, p := range w.Panes {
		if a := p.Box; p.Visible() && !p.ShowsFloating() && x >= a.X && x <= a.X+a.Width && y >= a.Y && y <= a.Y+a.Height {
			return p
		}
	}
	return nil
}

// Beside returns the pane across a border, going round the window's edge, or nil. Of
// several, it is the one that was active last.
func (p *Pane) Beside(axis layout.Axis, step int) (best *Pane) {
	w := p.Window
	type extent struct{ from, to [2]int } // by Axis; to is the border
	extents := map[int]extent{}
	// low and high are the window's edges along the axis.
	low := math.MaxInt
	high := 0
	w.Layout.Each(func(id int, a cell.Rect) {
		e := extent{[2]int{a.X, a.Y}, [2]int{a.X + a.Width, a.Y + a.Height}}
		extents[id] = e
		if w.Layout.Depth(id) < 0 {
			low = min(low, e.from[axis])
			high = max(high, e.to[axis])
		}
	})
	own := extents[p.ID]
	across := 1 - axis
	for _, other := range w.Panes {
		before, after := own, extents[other.ID]
		if step < 0 {
			before, after = after, before
		}
		wraps := before.to[axis] == high && after.from[axis] == low
		touches := before.to[axis]+1 == after.from[axis] || wraps
		overlaps := before.from[across] < after.to[across] && after.from[across] < before.to[across]
		if other != p && touches && overlaps && (best == nil || other.activatedAt > best.activatedAt) {
			best = other
		}
	}
	return best
}
