package mux

import (
	"math"
	"slices"
	"strconv"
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
	Latest       *Client      // the one that used it last

	m         *Model
	gone      bool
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

// Select makes a pane the active one. A zoomed window stays zoomed, on that pane.
func (w *Window) Select(p *Pane) {
	if p == w.Active {
		return
	}
	w.Last = w.Active
	w.activate(p)
}

func (w *Window) activate(p *Pane) {
	w.m.activations++
	w.Active = p
	p.activatedAt = w.m.activations
	if w.Last == p {
		w.Last = nil
	}
	w.arrange()
	w.m.Notify(Event{Kind: WindowPaneChanged, Window: w})
	w.m.Post(w.checkNameSoon)
}

// Zoom has the active pane fill the window, or ends that. It reports whether it changed anything.
func (w *Window) Zoom(on bool) bool {
	on = on && len(w.Panes) > 1
	if on == w.Zoomed {
		return false
	}
	w.Zoomed = on
	w.Rearranged()
	return true
}

// Visible reports whether the pane shows when its window does.
func (p *Pane) Visible() bool { return !p.Window.Zoomed || p.Window.Active == p }

// VisibleLayout returns the layout as it shows.
func (w *Window) VisibleLayout() *layout.Tree {
	if !w.Zoomed {
		return w.Layout
	}
	t := layout.New(w.Active.ID, w.Width, w.Height)
	t.Status = w.Layout.Status
	return t
}

// arrange gives each pane its area from the layout.
func (w *Window) arrange() {
	w.Layout.Status = layout.Status(w.Options.Index(option.PaneBorderStatus))
	setArea := func(id int, area cell.Rect) {
		if p := w.m.Panes[id]; p.Area != area {
			p.Area = area
			w.m.unsettled[p] = true
		}
	}
	w.Layout.Each(setArea)
	if w.Zoomed {
		w.VisibleLayout().Each(setArea)
	}
	w.Touch()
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
		w.Width, w.Height = width, height
		w.Rearranged()
		w.m.Notify(Event{Kind: WindowResized, Window: w})
	}
}

func (w *Window) paneIDs() []int {
	ids := make([]int, len(w.Panes))
	for i, p := range w.Panes {
		ids[i] = p.ID
	}
	return ids
}

// SetLayout applies a preset, by its name or a prefix of it, or a layout string.
func (w *Window) SetLayout(name string) error {
	old := w.Layout.String()
	if preset, ok := layout.FindPreset(name); ok {
		text := w.Options.Text
		w.Preset = preset
		w.Layout.Arrange(preset, w.paneIDs(), w.Width, w.Height, layout.PresetOptions{
			Main:       [2]string{text(option.MainPaneWidth), text(option.MainPaneHeight)},
			Other:      [2]string{text(option.OtherPaneWidth), text(option.OtherPaneHeight)},
			MaxColumns: w.Options.Int(option.TiledLayoutMaxColumns),
		})
	} else {
		parsed, err := layout.Parse(name, w.paneIDs())
		if err != nil {
			return err
		}
		width, height := parsed.Size()
		if err := w.m.AdmitSize(w, width, height); err != nil {
			return err
		}
		w.Layout = parsed
	}
	w.OldLayout = old
	w.Zoomed = false
	w.Width, w.Height = w.Layout.Size()
	w.Rearranged()
	return nil
}

// PaneAt returns the visible pane that covers a cell or has it as its right or lower border.
func (w *Window) PaneAt(x, y int) *Pane {
	for _, p := range w.Panes {
		if a := p.Area; p.Visible() && x >= a.X && x <= a.X+a.Width && y >= a.Y && y <= a.Y+a.Height {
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
		low = min(low, e.from[axis])
		high = max(high, e.to[axis])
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
