package command

import (
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/automate"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
)

var emptyFlag = engine.Flag{Name: "E", Help: "Run nothing in it."}

// newPaneFlags are those that split-window and new-pane share.
var newPaneFlags = []engine.Flag{
	splitBefore, engine.StayFlag, emptyFlag, splitFull, splitAcross,
	{Name: "I", Help: "Run nothing, and show standard input in it."},
	{Name: "k", Help: "Keep the pane when its program ends, until a key."},
	engine.PrintFlag, splitDown,
	{Name: "W", Help: "Wait until its program ends, and exit with that status; with 0 if the pane is killed."},
	{Name: "Z", Help: "Zoom the window afterwards."},
	{Name: "B", Arg: "border-lines", Help: "Its pane-border-lines."},
	engine.DirFlag, engine.EnvFlag, engine.PrintFormatFlag, splitSize,
	{Name: "m", Arg: "message", Help: "As -k, with this remain-on-exit-format."},
	splitShare,
	{Name: "R", Arg: "style", Help: "Its pane-border-style."},
	{Name: "s", Arg: "style", Help: "Its window-style."},
	{Name: "S", Arg: "style", Help: "Its pane-active-border-style."},
	{Name: "T", Arg: "title", Help: "Its title; a format."},
	engine.PaneFlag,
}

func newPaneCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "split-window", Alias: "splitw", Summary: "Split a pane in two, and start a program in the new one.", Example: "-h -l 30% htop",
			Flags: newPaneFlags, Args: engine.ShellArgs, Target: engine.PaneTarget,
			Run: func(c *engine.Call) error { return makePane(c, splitPane) },
		},
		{
			Name: "new-pane", Alias: "newp", Summary: "Start a program in a pane that floats over the others.", Example: "-x 80% -y 80% -X 10% -Y 10% htop",
			Flags: slices.Concat([]engine.Flag{
				{Name: "A", Help: "Keep it over a zoomed pane."},
				{Name: "C", Help: "With -O, close it at a click elsewhere."},
				{Name: "K", Help: "With -O, give it every key, the prefix too."},
				{Name: "L", Help: "Tile it, as split-window does. Only then do -b, -f, -h, -l, -p and -v count."},
				{Name: "M", Help: "Draw it with the mouse; for a binding of a drag."},
				{Name: "O", Help: "Make it modal: it keeps the focus until it closes."},
			}, floatAreaFlags, newPaneFlags),
			Args: engine.ShellArgs, Target: engine.PaneTarget, Traits: engine.Newer,
			Run: func(c *engine.Call) error {
				switch {
				case !c.Has("L"):
					return makePane(c, floatPane)
				case c.Has("O"):
					return errors.New("modal pane must be floating")
				case c.To.Pane.Floats():
					return errors.New("can't split a floating pane")
				}
				return makePane(c, splitPane)
			},
		},
	}
}

// spawnOrEmpty is SpawnSpec for a command that has -E.
func spawnOrEmpty(c *engine.Call) (mux.Spawn, error) {
	spawn := c.SpawnSpec()
	if !c.Has("E") {
		return spawn, nil
	}
	if len(c.Words) > 1 || c.Arg(0) != "" {
		return spawn, errors.New("command cannot be given for empty pane")
	}
	spawn.Empty = true
	spawn.Args = nil
	return spawn, nil
}

// paneOptions returns what the flags set on a new pane.
func paneOptions(c *engine.Call) (map[option.ID]string, error) {
	options := map[option.ID]string{}
	for _, set := range []struct {
		flag string
		id   option.ID
	}{
		{"s", option.WindowStyle}, {"s", option.WindowActiveStyle}, {"S", option.PaneActiveBorderStyle}, {"R", option.PaneBorderStyle},
		{"B", option.PaneBorderLines}, {"m", option.RemainOnExitFormat},
	} {
		if !c.Has(set.flag) {
			continue
		}
		text, err := set.id.Def().Normalize(c.Value(set.flag))
		if err != nil && set.flag == "B" {
			return nil, fmt.Errorf("%s %w", set.id, err)
		} else if err != nil {
			return nil, err
		}
		options[set.id] = text
	}
	if c.Has("k", "m") {
		options[option.RemainOnExit] = "key"
	}
	return options, nil
}

func splitPane(c *engine.Call, spawn mux.Spawn) (*mux.Pane, error) {
	how, err := readSplit(c)
	if err != nil {
		return nil, err
	}
	c.To.Window.Zoom(false)
	return c.To.Pane.Split(c.To.Session, how, spawn)
}

// makePane does all that a new pane's flags ask for, but where it goes, which is up to place.
func makePane(c *engine.Call, place func(*engine.Call, mux.Spawn) (*mux.Pane, error)) error {
	w := c.To.Window
	spawn, err := spawnOrEmpty(c)
	if err != nil {
		return err
	}
	if spawn.Options, err = paneOptions(c); err != nil {
		return err
	}
	emptyCommand := len(c.Words) == 1 && c.Arg(0) == ""
	if emptyCommand || c.Has("I") && len(c.Words) == 0 {
		spawn.Empty = true
		spawn.Args = nil
	}
	p, err := place(c, spawn)
	if err != nil {
		return err
	}
	c.To = c.To.WithPane(p)
	if c.Has("T") {
		p.SetTitle(c.ExpandText(c.Value("T")))
	}
	if !c.Has("d") {
		w.Select(p)
	}
	if w.Active == p {
		c.Current = c.To
	}
	c.Hook = "split-window"
	w.Rearranged()
	if c.Has("Z") {
		w.Zoom(true)
	}
	c.PrintMade(c.To, newPaneFormat)
	if c.Has("I") && spawn.Empty {
		err = showInput(c, p)
	}
	if err != nil || !c.Has("W") {
		return err
	}
	return automate.AwaitOwnEnd(c, p)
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
