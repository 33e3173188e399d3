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

var popupCommands = []*engine.Command{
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

func displayPopup(c *engine.Call) error {
	client := c.Peer
	switch {
	case c.Has("C") && client.Popup != nil:
		client.Popup.Close()
		return nil
	case c.Has("C") || client.Popup != nil || client.Control > 0:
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
		Style: style, BorderStyle: border, AnyKeyCloses: c.Has("k") && !c.Has("N"),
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
	exit, err := runPopup(c, popup, args, dir, func(exit keeper.Exit) bool {
		always := c.Count("E") == 1
		onSuccess := c.Has("E") && exit.Code() == 0
		return !c.Has("N") && (always || onSuccess)
	})
	c.Status = cmp.Or(exit.Code(), c.Status)
	return err
}

// runPopup shows a program in a popup until that is closed. closes says whether the program's end
// closes it. If it is closed first, the program is hung up.
func runPopup(c *engine.Call, popup *mux.Popup, args []string, dir string, closes func(keeper.Exit) bool) (exit keeper.Exit, err error) {
	client := c.Peer
	session := client.Session
	env := c.Model.Environ(session)
	c.Model.PoseAsTmux(env)
	maps.Copy(env, mux.ParseEnvironment(c.Values("e")))
	hangUp, err := client.StartPopup(popup, mux.Command(args, session.Shell(), dir, env), func(how keeper.Exit) {
		exit = how
		popup.Ended = true
		client.Dirty = true
		if closes(how) {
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
				client.Dirty = true
				c.KeysWaitFor(client)
				wake()
			}
		}
		client.Popup = popup
		client.Dirty = true
	})
	if err != nil && client.Popup == popup {
		popup.Close()
	}
	return exit, err
}
