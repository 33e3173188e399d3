package command

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

var (
	floatX         = engine.Flag{Name: "X", Arg: "x-position", Help: "A floating pane's first column, or a percentage with %."}
	floatY         = engine.Flag{Name: "Y", Arg: "y-position", Help: "Its first row, likewise."}
	floatAreaFlags = []engine.Flag{
		floatX, floatY,
		{Name: "x", Arg: "width", Help: "Its columns, likewise. All four count its border."},
		{Name: "y", Arg: "height", Help: "Its rows, likewise."},
	}
	moveFloatFlags = []engine.Flag{
		{Name: "M", Help: "Have a floating pane follow the mouse; for a binding of a drag."},
		engine.CountFlag("D", "Move it down."), engine.CountFlag("L", "Move it left."),
		engine.CountFlag("R", "Move it right."), engine.CountFlag("U", "Move it up."),
		floatX, floatY,
		{Name: "P", Arg: "position", Help: "Move it to a place such as centre, top-left or top-left-centre; or front, back, forward or backward, " +
			"which with -loop go round."},
		{Name: "z", Arg: "z-index", Help: "Have so many floating panes lie before it."},
	}
)

// floatNumber reads a flag that is a format for cells or a percentage, from least to most.
func floatNumber(c *engine.Call, flag string, whole, least, most int) (int, error) {
	digits, percent := strings.CutSuffix(c.Expand(c.Value(flag)), "%")
	n, err := option.ParseNumber(digits, -vt.MaxSize, vt.MaxSize)
	if percent {
		n = whole * n / 100
	}
	switch {
	case err != nil:
		return 0, fmt.Errorf("position %w", err)
	case n < least:
		return 0, errors.New("position too small")
	case n > most:
		return 0, errors.New("position too large")
	}
	return n, nil
}

// floatAreaFromFlags changes an area by -x, -y, -X and -Y, which count a border of some width.
func floatAreaFromFlags(c *engine.Call, w *mux.Window, area cell.Rect, border int) (cell.Rect, error) {
	for _, part := range []struct {
		flag               string
		value              *int
		whole, least, most int
		offset             int
	}{
		{"x", &area.Width, w.Width, 0, vt.MaxSize, -2 * border},
		{"y", &area.Height, w.Height, 0, vt.MaxSize, -2 * border},
		{"X", &area.X, w.Width, -vt.MaxSize, w.Width, border},
		{"Y", &area.Y, w.Height, -vt.MaxSize, w.Height, border},
	} {
		if !c.Has(part.flag) {
			continue
		}
		n, err := floatNumber(c, part.flag, part.whole, part.least, part.most)
		if err != nil {
			return area, err
		}
		*part.value = n + part.offset
	}
	return area, nil
}

// newFloatArea returns where a pane goes that has not floated before.
func newFloatArea(c *engine.Call, w *mux.Window, border int) (cell.Rect, error) {
	size := w.DefaultFloatSize()
	area := cell.Rect{Width: size.Width, Height: size.Height}
	if !c.Has("X") || !c.Has("Y") {
		at := w.NextFloatPlace()
		area.X, area.Y = at.X, at.Y
	}
	area, err := floatAreaFromFlags(c, w, area, border)
	// One that is given a size and no place moves as far as it takes to fit.
	if c.Has("x") && !c.Has("X") && area.Width+2*border <= w.Width {
		area.X = min(area.X, w.Width-border-area.Width)
	}
	if c.Has("y") && !c.Has("Y") && area.Height+2*border <= w.Height {
		area.Y = min(area.Y, w.Height-border-area.Height)
	}
	return area, err
}

func floatPane(c *engine.Call, spawn mux.Spawn) (*mux.Pane, error) {
	w := c.To.Window
	border := mux.BorderWidth(cmp.Or(spawn.Options[option.PaneBorderLines], w.Options.Text(option.PaneBorderLines)))
	traits := mux.FloatTraits{OverZoom: c.Has("A"), Modal: c.Has("O"), AllKeys: c.Has("O") && c.Has("K"), CloseOnClick: c.Has("O") && c.Has("C")}
	if !c.Has("M") {
		area, err := newFloatArea(c, w, border)
		if err != nil {
			return nil, err
		}
		return c.To.Pane.NewFloat(c.To.Session, area, traits, spawn)
	}
	if c.Mouse == nil || c.Origin == nil {
		return nil, errors.New("no mouse target")
	}
	start := c.Mouse.Start()
	spanned := func(e mux.Mouse) cell.Rect {
		at := e.InWindow()
		outline := cell.Rect{X: min(start.X, at.X), Y: min(start.Y, at.Y), Width: max(start.X-at.X, at.X-start.X) + 1, Height: max(start.Y-at.Y, at.Y-start.Y) + 1}
		area := outline.Grown(-border)
		area.Width, area.Height = max(area.Width, 1), max(area.Height, 1)
		return area
	}
	p, err := c.To.Pane.NewFloat(c.To.Session, spanned(*c.Mouse), traits, spawn)
	if err == nil {
		dragFloat(c, p, spanned)
	}
	return p, err
}

// dragFloat gives a floating pane an area for each place of the mouse, until its button is released.
func dragFloat(c *engine.Call, p *mux.Pane, areaFor func(mux.Mouse) cell.Rect) {
	c.Origin.Drag = func(e mux.Mouse) {
		if !p.Gone() && p.ShowsFloating() {
			// What the mouse holds stays within the window, to be taken again.
			e.X = min(max(e.X, -e.OffsetX), p.Window.Width-1-e.OffsetX)
			e.Y = min(max(e.Y, -e.OffsetY), p.Window.Height-1-e.OffsetY)
			_ = p.MoveFloat(areaFor(e)) // it stays as large as it may be
		}
	}
	c.Origin.Drag(*c.Mouse)
}

// dragFloatBorder moves a floating pane by its top border, and resizes it by the others and by its corners.
func dragFloatBorder(c *engine.Call, p *mux.Pane) {
	start, from := c.Mouse.Start(), p.Box
	left, right := start.X < from.X, start.X >= from.X+from.Width
	top, bottom := start.Y < from.Y, start.Y >= from.Y+from.Height
	if top && !left && !right {
		dragWholeFloat(c, p)
		return
	}
	stretch := func(at, size, by int, atStart, atEnd bool) (int, int) {
		switch {
		case atStart:
			by = min(by, size-1)
			return at + by, size - by
		case atEnd:
			return at, max(size+by, 1)
		}
		return at, size
	}
	dragFloat(c, p, func(e mux.Mouse) (area cell.Rect) {
		area.X, area.Width = stretch(from.X, from.Width, e.InWindow().X-start.X, left, right)
		area.Y, area.Height = stretch(from.Y, from.Height, e.InWindow().Y-start.Y, top, bottom)
		return area
	})
}

func dragWholeFloat(c *engine.Call, p *mux.Pane) {
	start, from := c.Mouse.Start(), p.Box
	dragFloat(c, p, func(e mux.Mouse) cell.Rect {
		area := from
		area.X += e.InWindow().X - start.X
		area.Y += e.InWindow().Y - start.Y
		area.Y = min(area.Y, max(p.Window.Height-1, from.Y)) // so that a row of its text shows
		return area
	})
}

// liftPane is break-pane -W.
func liftPane(c *engine.Call) (err error) {
	p, w := c.From.Pane, c.From.Window
	switch {
	case p.Floats():
		return errors.New("pane is already floating")
	case w.Zoomed:
		return errors.New("can't float a pane while window is zoomed")
	}
	var area cell.Rect
	if p.LastFloated.Width > 0 {
		area, err = floatAreaFromFlags(c, w, p.LastFloated, p.BorderWidth())
	} else {
		area, err = newFloatArea(c, w, p.BorderWidth())
	}
	if err == nil {
		err = p.Lift(area)
	}
	if err != nil {
		return fmt.Errorf("failed to float pane: %w", err)
	}
	if !c.Has("d") {
		w.Select(p)
	}
	c.PrintMade(c.From, newPaneFormat)
	return nil
}

// movePane moves a floating pane if a flag asks for that, and otherwise is join-pane.
func movePane(c *engine.Call) error {
	p := c.To.Pane
	switch {
	case c.Has("M"):
		if c.Mouse != nil && c.Origin != nil && c.Mouse.Target.Valid() && c.Mouse.Target.Pane.ShowsFloating() {
			c.Mouse.Target.Window.Select(c.Mouse.Target.Pane)
			dragWholeFloat(c, c.Mouse.Target.Pane)
		}
		return nil
	case !c.Has("D", "L", "R", "U", "X", "Y", "P", "z"):
		return joinPane(c)
	case !p.Floats():
		return mux.ErrNotFloating
	case c.Has("z"):
		depth, err := c.NumberFlag("z", "z-index", 0, math.MaxInt32, 0)
		if err == nil {
			p.SetDepth(depth)
		}
		return err
	}
	if p == c.To.Window.ZoomedPane() {
		c.To.Window.Zoom(false)
	}
	if c.Has("P") {
		return moveToPosition(p, c.Value("P"))
	}
	area, err := floatAreaFromFlags(c, c.To.Window, p.Box, p.BorderWidth())
	if err != nil {
		return err
	}
	by, err := readSteps(c, "offset")
	if err != nil {
		return err
	}
	area.X += by.right - by.left
	area.Y += by.down - by.up
	return p.MoveFloat(area)
}

func moveToPosition(p *mux.Pane, position string) error {
	w, area, border := p.Window, p.Box, p.BorderWidth()
	count := len(w.Layout.Floats())
	depth, isDepth := map[string]int{
		"front": 0, "back": count, "forward": p.Depth() - 1, "backward": p.Depth() + 1,
		"forward-loop": (p.Depth() + count - 1) % count, "backward-loop": (p.Depth() + 1) % count,
	}[position]
	if isDepth {
		p.SetDepth(depth)
		return nil
	}
	// Places are counted in quarters of the window.
	quarters, known := map[string][2]int{
		"top-left": {0, 0}, "top-centre": {2, 0}, "top-right": {4, 0},
		"centre-left": {0, 2}, "centre": {2, 2}, "centre-right": {4, 2},
		"bottom-left": {0, 4}, "bottom-centre": {2, 4}, "bottom-right": {4, 4},
		"top-left-centre": {1, 1}, "top-right-centre": {3, 1}, "bottom-left-centre": {1, 3}, "bottom-right-centre": {3, 3},
	}[strings.ReplaceAll(position, "center", "centre")]
	if !known {
		return fmt.Errorf("unknown position: %s", position)
	}
	place := func(quarter, size, room int) int {
		return [...]int{border, room/4 - size/2, (room - size) / 2, 3*room/4 - size/2, room - size - border}[quarter]
	}
	area.X = place(quarters[0], area.Width, w.Width)
	area.Y = place(quarters[1], area.Height, w.Height)
	return p.MoveFloat(area)
}

// resizeFloat is resize-pane for a floating pane. Each direction moves the border on that side outwards.
func resizeFloat(c *engine.Call, p *mux.Pane, by steps) (err error) {
	area := p.Box
	inside := func(flag, what string, whole, now int) (int, error) {
		if !c.Has(flag) {
			return now, nil
		}
		n, err := engine.Portion(c.Value(flag), what, whole)
		return max(n-2*p.BorderWidth(), 1), err
	}
	if area.Width, err = inside("x", "width", p.Window.Width, area.Width); err != nil {
		return err
	}
	if area.Height, err = inside("y", "height", p.Window.Height, area.Height); err != nil {
		return err
	}
	area.X -= by.left
	area.Y -= by.up
	area.Width += by.left + by.right
	area.Height += by.up + by.down
	if min(area.Width, area.Height) < 1 {
		return errors.New("adjustment change is too big or too small")
	}
	return p.MoveFloat(area)
}
