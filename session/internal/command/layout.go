package command

import (
	"fmt"
	"math"
	"slices"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
)

var adjustmentArg = engine.Arity{Min: 0, Max: 1, Usage: "[adjustment]"}

func layoutCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "select-layout", Alias: "selectl", Summary: "Arrange a window's panes by a preset or a layout string.", Example: "main-vertical",
			Flags: []engine.Flag{
				{Name: "E", Help: "Even out the pane and its neighbours."},
				{Name: "n", Help: "As next-layout."},
				{Name: "o", Help: "Undo the last change of layout."},
				{Name: "p", Help: "As previous-layout."},
				engine.PaneFlag,
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[layout-name]"}, Target: engine.PaneTarget, Run: selectLayout,
		},
		{
			Name: "next-layout", Alias: "nextl", Summary: "Arrange the panes by the next preset.", Example: "-t :1",
			Flags: []engine.Flag{engine.WindowFlag}, Target: engine.WindowTarget,
			Run: func(c *engine.Call) error { return stepLayout(c.To.Window, 1) },
		},
		{
			Name: "previous-layout", Alias: "prevl", Summary: "Arrange the panes by the previous preset.", Example: "-t :1",
			Flags: []engine.Flag{engine.WindowFlag}, Target: engine.WindowTarget,
			Run: func(c *engine.Call) error { return stepLayout(c.To.Window, -1) },
		},
		{
			Name: "rotate-window", Alias: "rotatew", Summary: "Move each pane to its neighbour's place.", Example: "-D",
			Flags:  []engine.Flag{{Name: "D", Help: "Towards higher indexes."}, {Name: "U", Help: "Towards lower indexes; the default."}, engine.KeepZoomFlag, engine.WindowFlag},
			Target: engine.WindowTarget,
			Run: func(c *engine.Call) error {
				if c.To.Window.ModalPane() != nil {
					return mux.ErrModal
				}
				defer c.KeepZoom(c.To.Window)()
				if c.Has("D") {
					c.To.Window.Rotate(1)
				} else {
					c.To.Window.Rotate(-1)
				}
				c.Current = c.To.Link.Target()
				return nil
			},
		},
		{
			Name: "resize-pane", Alias: "resizep", Summary: "Move a pane's border, or zoom it.", Example: "-R 10",
			Flags: []engine.Flag{
				engine.CountFlag("D", "Move the border down. A floating pane grows on that side, or shrinks for a negative count."),
				engine.CountFlag("L", "Move it left."),
				{Name: "M", Help: "Follow the mouse; for a binding of a drag."},
				engine.CountFlag("R", "Move it right."),
				{Name: "T", Help: "Drop the rows under the cursor, and fill the pane from history."},
				engine.CountFlag("U", "Move it up."),
				{Name: "Z", Help: "Zoom the pane to the whole window, or back."},
				{Name: "x", Arg: "width", Help: "Its columns, or a percentage with %."},
				{Name: "y", Arg: "height", Help: "Its rows, likewise."},
				engine.PaneFlag,
			},
			Args: adjustmentArg, Target: engine.PaneTarget, Run: resizePane,
		},
		{
			Name: "resize-window", Alias: "resizew", Summary: "Give a window a size of its own; window-size becomes manual.", Example: "-x 120 -y 40",
			Flags: []engine.Flag{
				{Name: "a", Help: "As small as its smallest client."},
				{Name: "A", Help: "As large as its largest client."},
				{Name: "D", Help: "Taller."}, {Name: "L", Help: "Narrower."}, {Name: "R", Help: "Wider."}, {Name: "U", Help: "Shorter."},
				{Name: "x", Arg: "width", Help: "Its columns."}, {Name: "y", Arg: "height", Help: "Its rows."},
				engine.WindowFlag,
			},
			Args: adjustmentArg, Target: engine.WindowTarget, Run: resizeWindow,
		},
	}
}

// stepLayout applies the next or the previous preset. With none in use, those are the first and the last.
func stepLayout(w *mux.Window, step int) error {
	i := slices.Index(layout.Presets, w.Preset)
	n := len(layout.Presets)
	if i < 0 && step < 0 {
		i = 0
	}
	return w.SetLayout(layout.Presets[(i+step+n)%n])
}

func selectLayout(c *engine.Call) error {
	w := c.To.Window
	name := c.Arg(0)
	w.Zoom(false)
	switch {
	case c.Has("n"):
		return stepLayout(w, 1)
	case c.Has("p"):
		return stepLayout(w, -1)
	case c.Has("E"):
		w.OldLayout = w.LayoutText()
		if !c.To.Pane.Floats() {
			w.Layout.Spread(c.To.Pane.ID)
		}
		w.Rearranged()
		return nil
	case len(c.Words) > 0:
	case c.Has("o") && w.OldLayout != "":
		if err := w.UndoLayout(); err != nil {
			return fmt.Errorf("%w: %s", err, w.OldLayout)
		}
		return nil
	case c.Has("o"):
	default:
		name = w.Preset
	}
	if name == "" && len(c.Words) == 0 {
		w.OldLayout = w.LayoutText()
		w.Touch()
	} else if err := w.SetLayout(name); err != nil {
		return fmt.Errorf("%w: %s", err, name)
	}
	return nil
}

func resizePane(c *engine.Call) error {
	w := c.To.Window
	p := c.To.Pane
	switch {
	case c.Has("T"):
		p.Terminal.Change((*vt.Terminal).TrimBelowCursor)
		c.Model.Changed = true
		return nil
	case c.Has("M"):
		dragBorder(c)
		return nil
	case c.Has("Z"):
		if unzoomed := w.Zoom(false); !unzoomed {
			w.ZoomOn(p)
		}
		return nil
	}
	if !p.ShowsFloating() {
		w.Zoom(false)
	}
	by, err := readSteps(c, "adjustment")
	if err != nil {
		return err
	}
	if p.Floats() {
		return resizeFloat(c, p, by)
	}
	defer w.Rearranged()
	if c.Has("x") {
		width, err := engine.Portion(c.Value("x"), "width", w.Width)
		if err != nil {
			return err
		}
		w.Layout.SetSize(p.ID, layout.Across, width+p.Box.Width-p.Area.Width)
	}
	if c.Has("y") {
		height, err := engine.Portion(c.Value("y"), "height", w.Height)
		if err != nil {
			return err
		}
		// A pane at the window's edge gives up one of its rows to pane-border-status.
		underTopStatus := w.Layout.Status == layout.StatusTop && p.Area.Y == 1
		overBottomStatus := w.Layout.Status == layout.StatusBottom && p.Area.Y+p.Area.Height == w.Height-1
		if underTopStatus || overBottomStatus {
			height++
		}
		w.Layout.SetSize(p.ID, layout.Down, height)
	}
	by = onlyFirstStep(c, by)
	w.Layout.Move(p.ID, layout.Across, by.right-by.left)
	w.Layout.Move(p.ID, layout.Down, by.down-by.up)
	return nil
}

// steps are the counts of -L, -R, -U and -D.
type steps struct{ left, right, up, down int }

// onlyFirstStep leaves several directions only if each has its own count. Otherwise the first of them gets the last count, as in tmux 3.3a.
func onlyFirstStep(c *engine.Call, by steps) steps {
	count := 0
	shared := false
	for i, n := range [...]int{by.left, by.right, by.up, by.down} {
		flag := "LRUD"[i : i+1]
		shared = shared || c.Has(flag) && c.Value(flag) == ""
		if c.Has(flag) && (count == 0 || c.Value(flag) != "") {
			count = n
		}
	}
	switch {
	case !shared:
		return by
	case c.Has("L"):
		return steps{left: count}
	case c.Has("R"):
		return steps{right: count}
	case c.Has("U"):
		return steps{up: count}
	}
	return steps{down: count}
}

// readSteps gives a flag without a count that of the argument, or 1. what starts the error.
func readSteps(c *engine.Call, what string) (by steps, err error) {
	byDefault, err := c.Adjustment()
	if err != nil {
		return by, err
	}
	for flag, count := range map[string]*int{"L": &by.left, "R": &by.right, "U": &by.up, "D": &by.down} {
		switch {
		case c.Value(flag) != "":
			*count, err = c.NumberFlag(flag, what, -math.MaxInt32, math.MaxInt32, 0)
		case c.Has(flag):
			*count = byDefault
		}
		if err != nil {
			return by, err
		}
		*count = min(max(*count, -2*vt.MaxSize), 2*vt.MaxSize) // which is past any window
	}
	return by, nil
}

// dragBorder has the border where a drag began follow the mouse, as far as the layout lets it.
func dragBorder(c *engine.Call) {
	if c.Mouse == nil || c.Origin == nil || !c.Mouse.Target.Valid() {
		return
	}
	t := c.Mouse.Target
	if t.Pane.ShowsFloating() {
		dragFloatBorder(c, t.Pane)
		return
	}
	border := c.Mouse.Start()
	c.Origin.Drag = func(e mux.Mouse) {
		if t.Valid() && !t.Window.Zoomed {
			border = t.Window.Layout.Drag(border, e.InWindow())
			t.Window.Rearranged()
		}
	}
	c.Origin.Drag(*c.Mouse)
}

func resizeWindow(c *engine.Call) error {
	w := c.To.Window
	n, err := c.Adjustment()
	if err != nil {
		return err
	}
	width, err := c.NumberFlag("x", "width", 1, vt.MaxSize, w.Width)
	if err != nil {
		return err
	}
	height, err := c.NumberFlag("y", "height", 1, vt.MaxSize, w.Height)
	if err != nil {
		return err
	}
	if dx, dy := flagDirection(c); width+dx*n >= 0 && height+dy*n >= 0 {
		width, height = width+dx*n, height+dy*n
	}
	if c.Has("a", "A") {
		rule := "smallest"
		var ok bool
		if c.Has("A") {
			rule = "largest"
		}
		width, height, ok = w.FitSize(rule)
		if !ok {
			width, height = c.To.Session.NewWindowSize(nil)
		}
	}
	width, height = mux.ClampSize(width), mux.ClampSize(height)
	if err := c.Model.AdmitSize(w, width, height); err != nil {
		return err
	}
	w.Options.SetText(option.WindowSize, "manual")
	w.ManualWidth, w.ManualHeight = width, height
	w.Touch()
	w.Fit()
	return nil
}
