package command

import (
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/pipe"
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

func paneCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "join-pane", Alias: "joinp", Summary: "Move a pane beside another, or with only a floating one, tile that.", Example: "-h -s :2",
			Flags: joinFlags, Source: engine.PaneTarget | engine.OrMarked, Target: engine.PaneTarget, Run: joinPane,
		},
		{
			Name: "move-pane", Alias: "movep", Summary: "Move a floating pane. With none of the flags for that, the same as join-pane.", Example: "-P centre",
			Flags: slices.Concat(moveFloatFlags, joinFlags), Source: engine.PaneTarget | engine.OrMarked, Target: engine.PaneTarget, Run: movePane,
		},
		{
			Name: "break-pane", Alias: "breakp", Summary: "Move a pane to a window of its own, or have it float.", Example: "-d -n logs",
			Flags: append([]engine.Flag{
				engine.AfterFlag, engine.BeforeFlag, engine.StayFlag, engine.PrintFlag, engine.PrintFormatFlag,
				{Name: "n", Arg: "window-name", Help: "The new window's name."},
				{Name: "s", Arg: "src-pane", Help: "The pane, instead of the current one."},
				dstWindow,
				{Name: "W", Help: "Have it float in its window instead."},
			}, floatAreaFlags...),
			Source: engine.PaneTarget, Target: engine.IndexTarget, Run: breakPane,
		},
		{
			Name: "swap-pane", Alias: "swapp", Summary: "Exchange two panes.", Example: "-U",
			Flags: []engine.Flag{
				engine.StayFlag, {Name: "D", Help: "Swap with the next pane."}, {Name: "U", Help: "Swap with the previous pane."},
				engine.KeepZoomFlag, srcPane, {Name: "t", Arg: "dst-pane", Help: "The other pane."},
			},
			Source: engine.PaneTarget | engine.OrMarked, Target: engine.PaneTarget,
			Run: swapPane,
		},
		{
			Name: "kill-pane", Alias: "killp", Summary: "Close a pane, and hang up its terminal.", Example: "-t %3",
			Flags: []engine.Flag{{Name: "a", Help: "Close the window's other panes instead."}, killFilterFlag, engine.PaneFlag}, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error {
				if !c.Has("a") {
					return killOne(c, c.To.Pane.Kill)
				}
				others := slices.DeleteFunc(listing.PaneRows(listing.Row{Target: c.To}), func(r listing.Row) bool { return r.Pane == c.To.Pane })
				for _, r := range passingRows(c, others) {
					r.Pane.Kill()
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
			Flags: []engine.Flag{emptyFlag, killFlag, engine.DirFlag, engine.EnvFlag, engine.PaneFlag}, Args: engine.ShellArgs, Target: engine.PaneTarget,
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
}

// readSplit reads how a pane is to be split.
func readSplit(c *engine.Call) (how layout.Split, err error) {
	how = layout.Split{Axis: layout.Down, Size: -1, Before: c.Has("b"), Full: c.Has("f")}
	area := c.To.Pane.Box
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
		how.Size, err = engine.Portion(c.Expand(c.Value("l")), "lines", whole)
	case c.Has("p"):
		how.Size, err = engine.Portion(c.Expand(c.Value("p"))+"%", "create pane failed: -p", whole)
	}
	return how, err
}

func setPaneStyle(p *mux.Pane, style string) {
	p.Options.SetText(option.WindowStyle, style)
	p.Options.SetText(option.WindowActiveStyle, style)
	p.Touch()
	p.Configure()
}

func joinPane(c *engine.Call) error {
	from, to := c.From, c.To
	if from.Pane.Float.Modal {
		return mux.ErrModal
	}
	from.Window.Zoom(false)
	to.Window.Zoom(false)
	how, err := readSplit(c)
	switch {
	case err != nil:
	case from.Pane != to.Pane:
		err = from.Pane.Join(to.Pane, how)
	case from.Pane.Floats():
		err = from.Pane.Tile()
	default:
		err = errors.New("source and target panes must be different")
	}
	if err == nil && !c.Has("d") {
		to.Window.Select(from.Pane)
		to.Session.Select(to.Link)
		c.Current = to.Session.Target()
	}
	return err
}

func swapPane(c *engine.Call) error {
	from, to := c.From.Pane, c.To.Pane
	if _, step := flagDirection(c); step != 0 {
		if to.Floats() {
			return fmt.Errorf("cannot swap %s on floating pane", map[int]string{-1: "up", 1: "down"}[step])
		}
		from = to.Step(step)
		for from.Floats() {
			from = from.Step(step)
		}
	}
	if from.Float.Modal || to.Float.Modal {
		return mux.ErrModal
	}
	defer c.KeepZoom(to.Window)()
	defer c.KeepZoom(from.Window)()
	if from != to {
		mux.SwapPanes(from, to, !c.Has("d"))
	}
	return nil
}

func breakPane(c *engine.Call) error {
	from := c.From
	switch {
	case from.Pane.Float.Modal:
		return mux.ErrModal
	case c.Has("W"):
		return liftPane(c)
	case c.Has("x", "y", "X", "Y"):
		return errors.New("-x, -y, -X and -Y go with -W")
	}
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
		p.SetTitle(c.ExpandText(c.Value("T")))
	case p.Window.ModalPane() != nil:
	case hasOwnActivePane:
		c.Origin.SelectOwn(p)
	case p != p.Window.Active:
		c.SelectPane(p)
		c.To = c.To.WithPane(p)
		c.Hook = "select-pane"
		c.Current = c.To
	default:
		p.Window.Select(p) // a floating one comes to the front
	}
	return nil
}
