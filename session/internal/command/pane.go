package command

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/pipe"
	"github.com/belay/belay/session/internal/term/vt"
)

var (
	splitBefore = engine.Flag{Name: "b", Help: "Put it left of or above the target."}
	splitFull   = engine.Flag{Name: "f", Help: "Span the whole window."}
	splitAcross = engine.Flag{Name: "h", Help: "Put it beside the target."}
	splitDown   = engine.Flag{Name: "v", Help: "Put it below the target; the default."}
	splitSize   = engine.Flag{Name: "l", Arg: "size", Help: "Its columns or rows, or a percentage with %."}
	splitShare  = engine.Flag{Name: "p", Arg: "percentage", Help: "Its share of the space."}
	srcPane     = engine.Flag{Name: "s", Arg: "src-pane", Help: "The pane to take, instead of the marked or the current one."}
	inputOff    = engine.Flag{Name: "d", Help: "Turn its input off, and do not select it."}
	inputOn     = engine.Flag{Name: "e", Help: "Turn its input on, and do not select it."}

	joinFlags = []engine.Flag{
		splitBefore, engine.StayFlag, splitFull, splitAcross, splitDown, splitSize, splitShare, srcPane,
		{Name: "t", Arg: "dst-pane", Help: "The pane to split."},
	}
)

var paneCommands = []*engine.Command{
	{
		Name: "split-window", Alias: "splitw", Summary: "Split a pane in two, and start a program in the new one.", Example: "-h -l 30% htop",
		Flags: []engine.Flag{
			splitBefore, engine.StayFlag, splitFull, splitAcross,
			{Name: "I", Help: "Run nothing, and show standard input in it."},
			{Name: "k", Help: "Keep the pane when its program ends."},
			engine.PrintFlag, splitDown,
			{Name: "Z", Help: "Zoom the window afterwards."},
			engine.DirFlag, engine.EnvFlag, engine.PrintFormatFlag, splitSize,
			{Name: "m", Arg: "message", Help: "As -k, with this remain-on-exit-format."},
			splitShare,
			{Name: "R", Arg: "style"},
			{Name: "s", Arg: "style", Help: "Its window-style."},
			{Name: "S", Arg: "style"},
			engine.PaneFlag,
		},
		Args: engine.ShellArgs, Target: engine.PaneTarget, Run: splitWindow,
	},
	{
		Name: "join-pane", Alias: "joinp", Summary: "Move a pane beside another.", Example: "-h -s :2",
		Flags: joinFlags, Source: engine.PaneTarget | engine.OrMarked, Target: engine.PaneTarget, Run: joinPane,
	},
	{
		Name: "move-pane", Alias: "movep", Summary: "The same as join-pane.", Example: "-s :2 -t :1",
		Flags: joinFlags, Source: engine.PaneTarget | engine.OrMarked, Target: engine.PaneTarget, Run: joinPane,
	},
	{
		Name: "break-pane", Alias: "breakp", Summary: "Move a pane to a window of its own.", Example: "-d -n logs",
		Flags: []engine.Flag{
			engine.AfterFlag, engine.BeforeFlag, engine.StayFlag, engine.PrintFlag, engine.PrintFormatFlag,
			{Name: "n", Arg: "window-name", Help: "The new window's name."},
			{Name: "s", Arg: "src-pane", Help: "The pane, instead of the current one."},
			dstWindow,
		},
		Source: engine.PaneTarget, Target: engine.IndexTarget, Run: breakPane,
	},
	{
		Name: "swap-pane", Alias: "swapp", Summary: "Exchange two panes.", Example: "-U",
		Flags: []engine.Flag{
			engine.StayFlag, {Name: "D", Help: "Swap with the next pane."}, {Name: "U", Help: "Swap with the previous pane."},
			engine.KeepZoomFlag, srcPane, {Name: "t", Arg: "dst-pane", Help: "The other pane."},
		},
		Source: engine.PaneTarget | engine.OrMarked, Target: engine.PaneTarget,
		Run: func(c *engine.Call) error {
			from, to := c.From.Pane, c.To.Pane
			if _, step := flagDirection(c); step != 0 {
				from = to.Step(step)
			}
			defer c.KeepZoom(to.Window)()
			defer c.KeepZoom(from.Window)()
			if from != to {
				mux.SwapPanes(from, to, !c.Has("d"))
			}
			return nil
		},
	},
	{
		Name: "kill-pane", Alias: "killp", Summary: "Close a pane, and hang up its terminal.", Example: "-t %3",
		Flags: []engine.Flag{{Name: "a", Help: "Close the window's other panes instead."}, engine.PaneFlag}, Target: engine.PaneTarget,
		Run: func(c *engine.Call) error {
			for _, p := range slices.Clone(c.To.Window.Panes) {
				if (p == c.To.Pane) != c.Has("a") {
					p.Kill()
				}
			}
			return nil
		},
	},
	{
		Name: "select-pane", Alias: "selectp", Summary: "Make a pane the active one, or mark it, or set its title.", Example: "-L",
		Flags: []engine.Flag{
			{Name: "D", Help: "Select the pane below."}, inputOff, inputOn,
			{Name: "g", Help: "Print the pane's window-style."},
			{Name: "L", Help: "Select the pane on the left."},
			{Name: "l", Help: "As last-pane."},
			{Name: "M", Help: "Clear the mark."},
			{Name: "m", Help: "Mark the pane, or unmark it."},
			{Name: "R", Help: "Select the pane on the right."},
			{Name: "U", Help: "Select the pane above."},
			engine.KeepZoomFlag,
			{Name: "P", Arg: "style", Help: "Set the pane's window-style."},
			{Name: "T", Arg: "title", Help: "Set its title, and do not select it."},
			engine.PaneFlag,
		},
		Target: engine.PaneTarget, Run: selectPane,
	},
	{
		Name: "last-pane", Alias: "lastp", Summary: "Go back to the pane that was active before.", Example: "-Z",
		Flags: []engine.Flag{inputOff, inputOn, engine.KeepZoomFlag, engine.WindowFlag}, Target: engine.WindowTarget, Run: lastPane,
	},
	{
		Name: "respawn-pane", Alias: "respawnp", Summary: "Run a pane's command again.", Example: "-k -t %3",
		Flags: []engine.Flag{killFlag, engine.DirFlag, engine.EnvFlag, engine.PaneFlag}, Args: engine.ShellArgs, Target: engine.PaneTarget,
		Run: func(c *engine.Call) error { return respawn(c, c.To.Pane, "pane") },
	},
	{
		Name: "pipe-pane", Alias: "pipep", Summary: "Connect a pane to a shell command, or with none, disconnect it.", Example: "-o 'cat >>pane.log'",
		Flags: []engine.Flag{
			{Name: "I", Help: "Type the command's output into the pane."},
			{Name: "O", Help: "Give the command the pane's output; the default."},
			{Name: "o", Help: "Only disconnect, if the pane is connected."},
			engine.PaneFlag,
		},
		Args: engine.Arity{Min: 0, Max: 1, Usage: "[shell-command]"}, Target: engine.PaneTarget,
		Run: func(c *engine.Call) error {
			p := c.To.Pane
			if p.Dead() {
				return errors.New("target pane has exited")
			}
			was := p.Pipe != nil
			p.ClosePipe()
			if c.Arg(0) == "" || was && c.Has("o") {
				return nil
			}
			command := c.ExpandIn(c.ScopeOf(c.To), c.Arg(0), format.WithTime)
			return p.StartPipe(command, c.To.Session, pipe.Ways{In: c.Has("I"), Out: c.Has("O") || !c.Has("I")})
		},
	},
}

// readSplit reads how a pane is to be split.
func readSplit(c *engine.Call) (how layout.Split, err error) {
	how = layout.Split{Axis: layout.Down, Size: -1, Before: c.Has("b"), Full: c.Has("f")}
	area := c.To.Pane.Area
	if how.Full {
		area.Width, area.Height = c.To.Window.Width, c.To.Window.Height
	}
	whole := area.Height
	if c.Has("h") {
		how.Axis = layout.Across
		whole = area.Width
	}
	switch {
	case c.Has("l"):
		how.Size, err = engine.Portion(c.Value("l"), "lines", whole)
	case c.Has("p"):
		how.Size, err = c.NumberFlag("p", "create pane failed: -p", 0, math.MaxInt32, 0)
		how.Size = whole * how.Size / 100
	}
	return how, err
}

func splitWindow(c *engine.Call) error {
	w := c.To.Window
	how, err := readSplit(c)
	if err != nil {
		return err
	}
	style, err := option.WindowStyle.Def().Normalize(c.Value("s"))
	if err != nil {
		return err
	}
	w.Zoom(false)
	spawn := c.SpawnSpec()
	emptyCommand := len(c.Words) == 1 && c.Arg(0) == ""
	spawn.Empty = emptyCommand || c.Has("I") && len(c.Words) == 0
	if spawn.Empty {
		spawn.Args = nil
	}
	p, err := c.To.Pane.Split(c.To.Session, how, spawn)
	if errors.Is(err, mux.ErrNoSpace) {
		return err
	} else if err != nil {
		return fmt.Errorf("create pane failed: %w", err)
	}
	if c.Has("k", "m") {
		p.Options.SetText(option.RemainOnExit, "on")
	}
	if c.Has("m") {
		p.Options.SetText(option.RemainOnExitFormat, c.Value("m"))
	}
	if c.Has("s") {
		setPaneStyle(p, style)
	}
	c.To = c.To.WithPane(p)
	if !c.Has("d") {
		w.Select(p)
		c.Current = c.To
	}
	w.Rearranged()
	w.Zoom(c.Has("Z"))
	c.PrintMade(c.To, newPaneFormat)
	if c.Has("I") && spawn.Empty {
		return showInput(c, p)
	}
	return nil
}

func setPaneStyle(p *mux.Pane, style string) {
	p.Options.SetText(option.WindowStyle, style)
	p.Options.SetText(option.WindowActiveStyle, style)
	p.Touch()
	p.Configure()
}

// showInput feeds standard input to a pane that runs nothing.
func showInput(c *engine.Call, p *mux.Pane) error {
	if p.PID != 0 {
		return errors.New("pane is not empty")
	}
	c.Model.Settle()
	return c.StreamFile("-", func(data []byte) error {
		if p.Gone() {
			return engine.ErrReported
		}
		p.Terminal.Feed(data)
		return nil
	})
}

func joinPane(c *engine.Call) error {
	from, to := c.From, c.To
	from.Window.Zoom(false)
	to.Window.Zoom(false)
	if from.Pane == to.Pane {
		return errors.New("source and target panes must be different")
	}
	how, err := readSplit(c)
	if err == nil {
		err = from.Pane.Join(to.Pane, how)
	}
	if err == nil && !c.Has("d") {
		to.Window.Select(from.Pane)
		to.Session.Select(to.Link)
		c.Current = to.Session.Target()
	}
	return err
}

func breakPane(c *engine.Call) error {
	from := c.From
	s := c.To.Session
	name, err := mux.CleanName(c.Value("n"))
	if err != nil {
		return err
	}
	if len(from.Window.Panes) == 1 { // it has a window of its own already, which is moved
		if err := linkWindow(c); err != nil {
			return err
		}
		from.Link.Unlink()
		if name != "" {
			from.Window.Rename(name)
		}
		c.PrintMade(c.To, newPaneFormat)
		return nil
	}
	index, err := windowIndexFor(c)
	if err != nil {
		return err
	}
	from.Window.Zoom(false)
	if s.LinkAt(index) != nil {
		return fmt.Errorf("index in use: %d", index)
	}
	index, _ = s.FreeIndex(index)
	c.To = s.Add(from.Pane.Break(name), index, !c.Has("d")).Target()
	if !c.Has("d") {
		c.Current = c.To
	}
	c.PrintMade(c.To, newPaneFormat)
	return nil
}

func lastPane(c *engine.Call) error {
	w := c.To.Window
	last := w.Last
	if last == nil && len(w.Panes) == 2 {
		last = w.Active.Step(1)
	}
	if last == nil {
		return errors.New("no last pane")
	}
	return selectOrChangePane(c, last)
}

func selectPane(c *engine.Call) error {
	p := c.To.Pane
	c.Hook = "nothing" // only a change of the active pane has a hook
	switch {
	case c.Has("l"):
		return lastPane(c)
	case c.Has("m") && !p.Visible():
		return nil
	case c.Has("M"), c.Has("m") && c.Model.MarkedTarget().Pane == p:
		c.Model.Mark(mux.Target{})
		return nil
	case c.Has("m"):
		c.Model.Mark(c.To)
		return nil
	}
	if c.Has("P") {
		if _, err := option.WindowStyle.Def().Normalize(c.Value("P")); err != nil {
			return fmt.Errorf("bad style: %s", c.Value("P"))
		}
		setPaneStyle(p, c.Value("P"))
	}
	if c.Has("g") {
		c.Print(p.Options.Text(option.WindowStyle))
		return nil
	}
	if dx, dy := flagDirection(c); dx != 0 {
		p = p.Beside(layout.Across, dx)
	} else if dy != 0 {
		p = p.Beside(layout.Down, dy)
	}
	if p == nil {
		return nil
	}
	return selectOrChangePane(c, p)
}

// selectOrChangePane makes a pane the active one, unless -e, -d or -T asks to change it instead.
func selectOrChangePane(c *engine.Call, p *mux.Pane) error {
	hasOwnActivePane := c.Origin != nil && c.Origin.Session != nil && c.Origin.ActivePane
	switch {
	case c.Has("e", "d"):
		p.InputOff = !c.Has("e")
		p.Touch()
	case c.Has("T"):
		title := c.ExpandText(c.Value("T"))
		p.Terminal.Change(func(screen *vt.Terminal) { screen.SetTitle(title) })
		p.TakeOutput()
	case hasOwnActivePane:
		c.Origin.SelectOwn(p)
	case p != p.Window.Active:
		defer c.KeepZoom(p.Window)()
		p.Window.Select(p)
		c.To = c.To.WithPane(p)
		c.Hook = "select-pane"
		c.Current = c.To
	}
	return nil
}
