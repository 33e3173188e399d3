package dialog

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/keeper"
)

func popupCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "display-popup", Alias: "popup", Summary: "Run a program in a box over the panes.", Example: "-E -w 80% -h 80% htop",
			Flags: []engine.Flag{
				{Name: "B", Help: "Draw no border."},
				{Name: "C", Help: "Close the client's popup."},
				{Name: "E", Help: "Close when the program ends; given twice, only if it succeeds."},
				{Name: "k", Help: "Let any key close it once the program has ended."},
				{Name: "N", Help: "Undo -E and -k."},
				linesFlag, engine.OtherClientFlag,
				{Name: "d", Arg: "start-directory", Help: "The folder to start in; a format."},
				engine.EnvFlag,
				{Name: "h", Arg: "height", Help: "Its rows, or a percentage with %."},
				styleFlag, borderStyleFlag, engine.PaneFlag, titleFlag,
				{Name: "w", Arg: "width", Help: "Its columns, or a percentage with %."},
				columnFlag, rowFlag,
			},
			Args: engine.ShellArgs, Target: engine.PaneTarget, Client: engine.ClientLookup{Flag: "c"}, Run: displayPopup,
		},
	}
}

func displayPopup(c *engine.Call) error {
	client := c.Peer
	switch {
	case c.Has("C") && client.Popup != nil:
		client.Popup.Close()
		return nil
	case c.Has("C") || client.Control > 0:
		return nil
	case !client.Draws():
		return errNoScreen
	}
	cols, rows := client.Terminal.Cols, client.Terminal.Rows
	width, errWidth := engine.Portion(c.ValueOr("w", "50%"), "width", cols)
	height, errHeight := engine.Portion(c.ValueOr("h", "50%"), "height", rows)
	lines, errLines := borderLines(c, option.PopupBorderLines)
	style, errStyle := styleFromFlag(c, "s", option.PopupStyle)
	border, errBorder := styleFromFlag(c, "S", option.PopupBorderStyle)
	if err := cmp.Or(errWidth, errHeight, errLines, errStyle, errBorder); err != nil {
		return err
	}
	popup := &mux.Popup{
		Box: rectFromFlags(c, min(max(width, 1), cols), min(max(height, 1), rows)), Border: lines, Title: expandToDraw(c, c.Value("T")),
		Style: style, BorderStyle: border, AnyKeyCloses: c.Has("k") && !c.Has("N"), ClosesAfter: closingRule(c),
	}
	if client.Popup != nil {
		changePopup(c, client.Popup, popup)
		return nil
	}
	args := c.Texts()
	dir := c.WorkDir(c.To.Session)
	if command := c.To.Session.Options.Text(option.DefaultCommand); c.Arg(0) == "" && command != "" {
		args = []string{command}
	} else if c.Arg(0) == "" {
		args = nil
	}
	if c.Has("d") {
		dir = c.Absolute(c.ExpandText(c.Value("d")))
	}
	exit, err := runPopup(c, popup, args, dir)
	c.Status = cmp.Or(exit.Code(), c.Status)
	return err
}

// closingRule reads -E and -N.
func closingRule(c *engine.Call) func(keeper.Exit) bool {
	return func(exit keeper.Exit) bool {
		always := c.Count("E") == 1
		onSuccess := c.Has("E") && exit.Code() == 0
		return !c.Has("N") && (always || onSuccess)
	}
}

// changePopup gives the open popup those parts of another that the flags name. Its size and its program stay.
func changePopup(c *engine.Call, open, wanted *mux.Popup) {
	if c.Has("b", "B") {
		open.Border = wanted.Border
	}
	if c.Has("T") {
		open.Title = wanted.Title
	}
	if c.Has("s") {
		open.Style = wanted.Style
	}
	if c.Has("S") {
		open.BorderStyle = wanted.BorderStyle
	}
	if c.Has("E", "k", "N") {
		open.AnyKeyCloses = wanted.AnyKeyCloses
		open.ClosesAfter = wanted.ClosesAfter
	}
	c.Peer.Dirty = true
}

// runPopup shows a program in a popup until that is closed. If it is closed first, the program is hung up.
func runPopup(c *engine.Call, popup *mux.Popup, args []string, dir string) (exit keeper.Exit, err error) {
	client := c.Peer
	session := client.Session
	env := c.Model.Environ(session)
	c.Model.PoseAsTmux(env)
	maps.Copy(env, mux.ParseEnvironment(c.Values("e")))
	hangUp, err := client.StartPopup(popup, mux.Command(args, session.Shell(), dir, env), func(how keeper.Exit) {
		exit = how
		popup.Ended = true
		client.Dirty = true
		if popup.ClosesAfter(how) {
			popup.Close()
		}
	})
	if err != nil {
		return exit, fmt.Errorf("can't open a popup: %w", err)
	}
	defer hangUp()
	defer c.ReleaseKeys()
	err = c.AwaitUser(func(wake func()) {
		popup.Close = func() {
			if client.Popup == popup {
				client.Popup = nil
				c.Model.Changed = true
				c.KeysWaitFor(client)
				wake()
			}
		}
		client.Popup = popup
		c.Model.Changed = true // the pane loses the focus
	})
	if err != nil && client.Popup == popup {
		popup.Close()
	}
	return exit, err
}
