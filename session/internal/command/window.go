package command

import (
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/model/mux"
)

// newPaneFormat is what -P prints of a new window or pane, unless -F says otherwise.
const newPaneFormat = "#{session_name}:#{window_index}.#{pane_index}"

var (
	replaceFlag = engine.Flag{Name: "k", Help: "Close a window that has the index."}
	srcWindow   = engine.Flag{Name: "s", Arg: "src-window", Help: "The window to take, instead of the current one."}
	dstWindow   = engine.Flag{Name: "t", Arg: "dst-window", Help: "The session and index to put it at."}
	alertFlag   = engine.Flag{Name: "a", Help: "Pass over windows that have no alert."}
	killFlag    = engine.Flag{Name: "k", Help: "Hang up a program that is still running."}
)

func windowCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "new-window", Alias: "neww", Summary: "Open a window.", Example: "-n logs 'tail -f app.log'",
			Flags: []engine.Flag{
				engine.AfterFlag, engine.BeforeFlag, engine.StayFlag, emptyFlag, replaceFlag, engine.PrintFlag,
				{Name: "S", Help: "If a window has the name, go to it instead."},
				engine.DirFlag, engine.EnvFlag, engine.PrintFormatFlag,
				{Name: "n", Arg: "window-name", Help: "Its name."},
				{Name: "t", Arg: "target-window", Help: "The session and index to open it at."},
			},
			Args: engine.ShellArgs, Target: engine.IndexTarget, Run: newWindow,
		},
		{
			Name: "kill-window", Alias: "killw", Summary: "Close a window, and hang up its panes.", Example: "-t :2",
			Flags: []engine.Flag{{Name: "a", Help: "Close the session's other windows instead."}, killFilterFlag, engine.WindowFlag}, Target: engine.WindowTarget,
			Run: func(c *engine.Call) error {
				if !c.Has("a") {
					return killOne(c, c.To.Window.Kill)
				}
				others := slices.DeleteFunc(listing.WindowRows(c.To.Session), func(r listing.Row) bool { return r.Window == c.To.Window })
				for _, r := range passingRows(c, others) {
					r.Window.Kill()
				}
				return nil
			},
		},
		{
			Name: "unlink-window", Alias: "unlinkw", Summary: "Take a shared window out of one session.", Example: "-t work:2",
			Flags: []engine.Flag{{Name: "k", Help: "Close it if no other session has it."}, engine.WindowFlag}, Target: engine.WindowTarget,
			Run: func(c *engine.Call) error {
				if !c.Has("k") && !c.To.Link.Shared() {
					return errors.New("window only linked to one session")
				}
				c.To.Link.Unlink()
				return nil
			},
		},
		{
			Name: "link-window", Alias: "linkw", Summary: "Have a window in another session too.", Example: "-s logs:0 -t work:9",
			Flags: []engine.Flag{engine.AfterFlag, engine.BeforeFlag, engine.StayFlag, replaceFlag, srcWindow, dstWindow}, Source: engine.WindowTarget, Target: engine.IndexTarget,
			Run: linkWindow,
		},
		{
			Name: "move-window", Alias: "movew", Summary: "Move a window to another index or session.", Example: "-t 1",
			Flags:  []engine.Flag{engine.AfterFlag, engine.BeforeFlag, engine.StayFlag, replaceFlag, {Name: "r", Help: "Only renumber the session's windows."}, srcWindow, dstWindow},
			Source: engine.WindowTarget, Run: moveWindow,
		},
		{
			Name: "swap-window", Alias: "swapw", Summary: "Exchange two windows.", Example: "-s 1 -t 2",
			Flags:  []engine.Flag{{Name: "d", Help: "Follow the source window to its new place."}, srcWindow, {Name: "t", Arg: "dst-window", Help: "The other window."}},
			Source: engine.WindowTarget | engine.OrMarked, Target: engine.WindowTarget,
			Run: func(c *engine.Call) error {
				from, to := c.From, c.To
				if from.Session.GroupedWith(to.Session) {
					return fmt.Errorf("can't move window, %w", mux.ErrGrouped)
				}
				if from.Window == to.Window {
					return nil
				}
				mux.SwapWindows(from.Link, to.Link)
				if c.Has("d") {
					to.Session.Select(to.Link)
					if from.Session != to.Session {
						from.Session.Select(from.Link)
					}
				}
				return nil
			},
		},
		{
			Name: "rename-window", Alias: "renamew", Summary: "Give a window a name that stays.", Example: "editor",
			Flags: []engine.Flag{engine.WindowFlag}, Args: engine.Arity{Min: 1, Max: 1, Usage: "new-name"}, Target: engine.WindowTarget,
			Run: func(c *engine.Call) error {
				name, err := mux.CleanName(c.ExpandText(c.Arg(0)))
				if err == nil {
					c.To.Window.Rename(name)
				}
				return err
			},
		},
		{
			Name: "select-window", Alias: "selectw", Summary: "Make a window the current one.", Example: "-t :2",
			Flags: []engine.Flag{
				{Name: "l", Help: "As last-window."}, {Name: "n", Help: "As next-window."}, {Name: "p", Help: "As previous-window."},
				{Name: "T", Help: "If it is current already, go to the last one."}, engine.WindowFlag,
			},
			Target: engine.WindowTarget,
			Run: func(c *engine.Call) error {
				switch {
				case c.Has("n"):
					return stepWindow(c, 1, "next")
				case c.Has("p"):
					return stepWindow(c, -1, "previous")
				case c.Has("l"), c.Has("T") && c.To.Link == c.To.Session.Current:
					return selectWindow(c, c.To.Session.Last(), "last")
				}
				return selectWindow(c, c.To.Link, "")
			},
		},
		{
			Name: "next-window", Alias: "next", Summary: "Go to the next window.", Example: "-a",
			Flags: []engine.Flag{alertFlag, engine.SessionFlag}, Target: engine.SessionTarget,
			Run: func(c *engine.Call) error { return stepWindow(c, 1, "next") },
		},
		{
			Name: "previous-window", Alias: "prev", Summary: "Go to the previous window.", Example: "-t work",
			Flags: []engine.Flag{alertFlag, engine.SessionFlag}, Target: engine.SessionTarget,
			Run: func(c *engine.Call) error { return stepWindow(c, -1, "previous") },
		},
		{
			Name: "last-window", Alias: "last", Summary: "Go back to the window that was current before.", Example: "-t work",
			Flags: []engine.Flag{engine.SessionFlag}, Target: engine.SessionTarget,
			Run: func(c *engine.Call) error { return selectWindow(c, c.To.Session.Last(), "last") },
		},
		{
			Name: "respawn-window", Alias: "respawnw", Summary: "Run a window's command again, in a single pane.", Example: "-k -t :1",
			Flags: []engine.Flag{emptyFlag, killFlag, engine.DirFlag, engine.EnvFlag, engine.WindowFlag}, Args: engine.ShellArgs, Target: engine.WindowTarget,
			Run: func(c *engine.Call) error {
				w := c.To.Window
				if !c.Has("k") && slices.ContainsFunc(w.Panes, func(p *mux.Pane) bool { return p.PTY != nil }) {
					return fmt.Errorf("respawn window failed: window %s:%d %w", c.To.Session.Name, c.To.Link.Index, mux.ErrActive)
				}
				w.Collapse()
				c.Model.Settle()
				return respawn(c, w.Panes[0], "window")
			},
		},
	}
}

// respawn starts a pane's program again. what is "pane" or "window", for the error.
func respawn(c *engine.Call, p *mux.Pane, what string) error {
	spawn, err := spawnOrEmpty(c)
	if err != nil {
		return err
	}
	if !c.Has("c") {
		spawn.Dir = "" // the pane's own, not the caller's
	}
	if err := p.Respawn(c.To.Session, spawn, c.Has("k")); err != nil {
		return fmt.Errorf("respawn %s failed: %w", what, err)
	}
	return nil
}

// selectWindow makes a window current. If l is nil, which words the error, as in "no next window".
func selectWindow(c *engine.Call, l *mux.Link, which string) error {
	if l == nil {
		return fmt.Errorf("no %s window", which)
	}
	if l != l.Session.Current {
		l.Session.Select(l)
		c.Current = l.Target()
	}
	c.To = l.Target()
	c.Hook = "select-window"
	if c.Origin != nil && c.Origin.Session == l.Session {
		c.Origin.Used()
	}
	return nil
}

// stepWindow selects the nearest other window in a direction; with -a, the nearest that has an alert.
func stepWindow(c *engine.Call, step int, which string) error {
	current := c.To.Session.Current
	for l := current.Step(step); l != current; l = l.Step(step) {
		if l.Alerts != 0 || !c.Has("a") {
			return selectWindow(c, l, which)
		}
	}
	return selectWindow(c, nil, which)
}

// windowIndexFor returns the index that -t, -a and -b name, after making room for it.
func windowIndexFor(c *engine.Call) (int, error) {
	if !c.Has("a", "b") {
		return c.Index, nil
	}
	if c.To.Link != nil {
		return c.To.Link.MakeRoom(c.Has("b"))
	}
	if c.Name == "new-window" {
		return c.Index, nil
	}
	return c.To.Session.Current.MakeRoom(c.Has("b"))
}

func newWindow(c *engine.Call) error {
	s := c.To.Session
	name, err := mux.CleanName(c.ExpandText(c.Value("n")))
	if err != nil {
		return err
	}
	spawn, err := spawnOrEmpty(c)
	if err != nil {
		return err
	}
	if c.Has("S") && c.Has("n") && c.Index < 0 {
		named := slices.DeleteFunc(slices.Clone(s.Links), func(l *mux.Link) bool { return l.Window.Name != name })
		switch {
		case len(named) > 1:
			return fmt.Errorf("multiple windows named %s", name)
		case len(named) == 1 && c.Has("d"):
			return nil
		case len(named) == 1:
			return selectWindow(c, named[0], "")
		}
	}
	index, err := windowIndexFor(c)
	if err == nil && (index < 0 || !c.Has("k")) {
		index, err = s.FreeIndex(index)
	}
	var w *mux.Window
	if err == nil {
		width, height := s.NewWindowSize(c.Peer)
		w, err = c.Model.NewWindow(s, spawn, name, width, height)
	}
	if err != nil {
		return fmt.Errorf("create window failed: %w", err)
	}
	l := s.Add(w, index, !c.Has("d"))
	c.To = l.Target()
	if l == s.Current {
		c.Current = c.To
	}
	c.PrintMade(c.To, newPaneFormat)
	return nil
}

// linkWindow puts the source window at the target index, and makes that the target.
// move-window and break-pane then unlink the source.
func linkWindow(c *engine.Call) error {
	from, to := c.From, c.To.Session
	index, err := windowIndexFor(c)
	old := to.LinkAt(index)
	switch {
	case err != nil:
		return err
	case from.Session.GroupedWith(to):
		return mux.ErrGrouped
	case old != nil && old.Window == from.Window:
		return fmt.Errorf("same index: %d", index)
	case old != nil && !c.Has("k"):
		return fmt.Errorf("index in use: %d", index)
	case index < 0:
		index, _ = to.FreeIndex(index)
	}
	c.To = to.Add(from.Window, index, !c.Has("d")).Target()
	return nil
}

// moveWindow resolves -t itself, since -r makes it a session and not an index.
func moveWindow(c *engine.Call) (err error) {
	if c.Has("r") {
		c.To, _, err = c.FindTarget("t", engine.SessionTarget)
		if err == nil {
			c.To.Session.Renumber()
		}
		return err
	}
	if c.To, c.Index, err = c.FindTarget("t", engine.IndexTarget); err != nil {
		return err
	}
	if err := linkWindow(c); err != nil {
		return err
	}
	c.From.Link.Unlink()
	if !c.Has("s") {
		c.From.Session.RenumberIfAsked()
	}
	return nil
}
