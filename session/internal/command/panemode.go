package command

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/copymode"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/job"
)

func paneModeCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "copy-mode", Summary: "Scroll through a pane's history, search it and copy from it.", Example: "-u",
			Flags: []engine.Flag{
				{Name: "d", Help: "Scroll down a page."},
				{Name: "e", Help: "Leave on scrolling to the bottom."},
				{Name: "H", Help: "Hide the position mark."},
				{Name: "k", Help: "Close the pane when the mode ends."},
				{Name: "M", Help: "Select by the mouse; for a binding of a drag."},
				{Name: "q", Help: "Leave copy mode, and any other."},
				{Name: "S", Help: "Follow a scrollbar's slider; for a binding of a drag."},
				{Name: "u", Help: "Scroll up a page."},
				{Name: "s", Arg: "src-pane", Help: "Show this pane's text."},
				engine.PaneFlag,
			},
			Source: engine.PaneTarget, Target: engine.PaneTarget, Traits: engine.ReadOnly, Run: copyMode,
		},
		{
			Name: "clock-mode", Summary: "Show a large clock in a pane, until a key.", Example: "-t %1",
			Flags: []engine.Flag{engine.PaneFlag}, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error {
				c.To.Pane.ShowClock()
				return nil
			},
		},
	}
}

func copyMode(c *engine.Call) error {
	p := c.To.Pane
	if c.WatchesOnly() && (c.Origin.Restricted || c.Has("k", "M", "s", "t") || p.ClosesWithMode) {
		return engine.ErrReadOnly
	}
	if c.Has("q") {
		for p.InMode() {
			p.LeaveMode()
		}
		return nil
	}
	if c.Has("M", "S") {
		if c.Mouse == nil || !c.Mouse.Target.Valid() {
			return nil
		}
		p = c.Mouse.Target.Pane
	}
	source := p
	fresh := p.Copy == nil
	if c.Has("s") {
		source = c.From.Pane
	}
	m := p.EnterCopyMode(source)
	if fresh {
		m.ExitAtBottom = c.Has("e")
		m.HidePosition = c.Has("H")
		p.ClosesWithMode = c.Has("k")
	}
	if fresh && c.Mouse != nil { // the text must not move from under it
		m.Numbers = copymode.Off
	}
	c.To = p.Target()
	switch {
	case c.Has("M"):
		return runCopyCommand(c, []string{"begin-selection"})
	case c.Has("S"):
		return runCopyCommand(c, []string{"scroll-to-mouse"})
	case c.Has("u"):
		return runCopyCommand(c, []string{"page-up"})
	case c.Has("d"):
		m.ExitAtBottom = m.ExitAtBottom || c.Has("e")
		return runCopyCommand(c, []string{"page-down"})
	}
	return nil
}

// runCopyCommand is send-keys -X.
func runCopyCommand(c *engine.Call, args []string) error {
	pane := c.To.Pane
	if pane.Copy == nil {
		return errors.New("not in a mode")
	}
	if len(args) == 0 {
		return nil
	}
	mode := pane.CopyMode()
	mouse := c.Mouse
	pointing := mouse != nil && !mouse.Wheel() && mouse.Target.Pane == pane
	if pointing && args[0] == "scroll-to-mouse" && c.Origin != nil {
		dragSlider(c, pane)
	}
	if pointing && (strings.HasPrefix(args[0], "select-") || args[0] == "begin-selection") {
		x, y, _ := mouse.InPane(pane, mouse.FromX, mouse.FromY)
		x -= mode.Gutter()
		if mouse.Motion && args[0] == "begin-selection" && c.Origin != nil {
			if grabbed := mode.GrabEnd(x, y); grabbed {
				dragSelection(c, pane, c.Origin)
				return nil
			}
		}
		mode.PointAt(x, y)
	}
	searchesForDashes := len(args) == 2 && strings.HasPrefix(args[0], "search-")
	if len(args) > 1 && args[1] == "--" && !searchesForDashes {
		args = slices.Concat(args[:1], args[2:])
	}
	defer pane.KeepHistory()()
	scroll := mode.Scroll()
	result, err := mode.Do(args[0], args[1:], c.StillWanted)
	if err != nil {
		return engine.Suggest(err, args[0], strings.Fields(copymode.Names))
	}
	if pane.Gone() || pane.Copy != mode {
		return nil // it took so long that others had a turn
	}
	pane.CopyMode() // for the same reason, it has to be drawn again
	text, _, _, _ := mode.Search()
	if strings.HasPrefix(args[0], "search-") {
		pane.Search = text
	}
	if pointing && mouse.Motion && args[0] == "begin-selection" && c.Origin != nil {
		dragSelection(c, pane, c.Origin)
	}
	if mode.Scroll() != scroll {
		pane.RevealScrollbar()
	}
	if result.Refresh {
		pane.RefreshCopy()
	}
	if result.Cancel {
		defer pane.LeaveMode() // which may close the pane
	}
	return deliverCopy(c, pane, result)
}

// dragSlider has copy mode scroll as the mouse moves its scrollbar's slider.
func dragSlider(c *engine.Call, p *mux.Pane) {
	c.Origin.Drag = func(e mux.Mouse) {
		if !p.Gone() && p.Copy != nil {
			p.SlideTo(e.InWindow().Y - p.Box.Y - e.Grip)
		}
	}
	c.Origin.Drag(*c.Mouse)
}

// dragScrollInterval is the time for each row, while a drag rests at an edge.
const dragScrollInterval = 50 * time.Millisecond

// dragSelection has the selection follow the mouse, and scroll while it rests at an edge.
func dragSelection(c *engine.Call, p *mux.Pane, client *mux.Client) {
	var timer mux.Timer
	var follow func(e mux.Mouse)
	follow = func(e mux.Mouse) {
		timer.Stop()
		if p.Gone() || p.Copy == nil || client.Drag == nil || client.Gone {
			return
		}
		x, y, _ := e.InPane(p, e.X, e.Y)
		_, from, _ := e.InPane(p, c.Mouse.FromX, c.Mouse.FromY)
		m := p.CopyMode()
		step := cmp.Compare(y, from)
		atTop := step < 0 && y <= 0
		atBottom := step > 0 && y >= p.Area.Height-1
		if !e.Released && (atTop || atBottom) {
			c.Model.After(&timer, dragScrollInterval, func() {
				if !p.Gone() && p.Copy == m && client.Drag != nil {
					m.ScrollBy(step)
					follow(e)
				}
			})
		}
		m.PointAt(x-m.Gutter(), y)
	}
	client.Drag = follow
	follow(*c.Mouse)
}

// deliverCopy takes copied text where it is to go.
func deliverCopy(c *engine.Call, p *mux.Pane, r copymode.Result) error {
	if r.Text == "" {
		return nil
	}
	top := c.Model.TopBuffer()
	if r.Append && top != nil {
		r.Text = top.Data + r.Text
	}
	if err := c.Model.AdmitBuffer(len(r.Text)); err != nil && (r.Store || r.Append) {
		return err
	}
	if r.Append && top != nil {
		c.Model.ReplaceBuffer(top, top.Name, r.Text)
	} else if r.Store || r.Append {
		c.Model.AddBuffer(c.Expand(r.Prefix), r.Text)
	}
	if r.Clipboard {
		p.ToClipboard(mux.Clipboard, r.Text)
	}
	if by := c.Origin; r.Store && by != nil && by.Draws() && by.Session.Options.On(option.KeyHints) {
		by.Say("Copied")
	}
	command := cmp.Or(c.Expand(r.Command), c.Model.Global.Server.Text(option.CopyCommand))
	if !r.Pipe || command == "" {
		return nil
	}
	spec := job.Spec{Command: command, Dir: serverfiles.Home(), Stdin: strings.NewReader(r.Text)}
	// It is left running: xclip and its kin stay to serve the selection.
	return c.Model.StartJob(spec, c.To.Session, true, func(job.Result) {})
}
