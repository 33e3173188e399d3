package command

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/cell"
	"github.com/belay/belay/session/internal/draw"
	"github.com/belay/belay/session/internal/format"
	"github.com/belay/belay/session/internal/keeper"
	"github.com/belay/belay/session/internal/keys"
	"github.com/belay/belay/session/internal/layout"
	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/socket"
)

var (
	linesFlag       = Flag{"b", "border-lines", "The border: single, rounded, double, heavy, simple, padded or none."}
	styleFlag       = Flag{"s", "style", "Its style."}
	borderStyleFlag = Flag{"S", "border-style", "Its border's style."}
	titleFlag       = Flag{"T", "title", "Its title; a format."}
	columnFlag      = Flag{"x", "position", "Its column: a number, a format, C for the centre, R right, P the pane, M the mouse, W the window's name."}
	rowFlag         = Flag{"y", "position", "The row below it, likewise; S is the status line."}
)

var menuCommands = []*Command{
	{
		Name: "display-menu", Alias: "menu", Summary: "Offer a menu. An empty name is a separator, and one that starts with - is disabled.",
		Example: "Split s split-window Close x kill-pane",
		Flags: []Flag{
			{"M", "", "Take the mouse; the default."},
			{"O", "", "Stay open when the mouse button is released outside it."},
			linesFlag, otherClient,
			{"C", "starting-choice", "The number of the item that starts selected."},
			{"H", "selected-style", "The selected item's style."},
			styleFlag, borderStyleFlag, paneFlag, titleFlag, columnFlag, rowFlag,
		},
		Args: Arity{1, -1, "name key command ..."}, Target: PaneTarget, Client: ClientLookup{Flag: "c"}, Run: displayMenu,
	},
	{
		Name: "display-popup", Alias: "popup", Summary: "Run a program in a box over the panes.", Example: "-E -w 80% -h 80% htop",
		Flags: []Flag{
			{"B", "", "Draw no border."},
			{"C", "", "Close the client's popup."},
			{"E", "", "Close when the program ends; given twice, only if it succeeds."},
			{"k", "", "Let any key close it once the program has ended."},
			{"N", "", "Undo -E and -k."},
			linesFlag, otherClient,
			{"d", "start-directory", "The folder to start in; a format."},
			envFlag,
			{"h", "height", "Its rows, or a percentage with %."},
			styleFlag, borderStyleFlag, paneFlag, titleFlag,
			{"w", "width", "Its columns, or a percentage with %."},
			columnFlag, rowFlag,
		},
		Args: shellArgs, Target: PaneTarget, Client: ClientLookup{Flag: "c"}, Run: displayPopup,
	},
}

// position returns where -x and -y put a box. As in tmux, -y is the row below it.
func (c *Call) position(width, height int) layout.Rect {
	client, area := c.Peer, c.To.Pane.Area
	cols, rows := client.Terminal.Cols, client.Terminal.Rows
	view, top := client.Viewport()
	statusY := rows - client.StatusLines(client.Session)
	nameX, line := c.StatusRange(client, c.To.Link)
	nameY := statusY + line
	if top > 0 {
		statusY, nameY = top+height, line+1+height
	}
	mouse := cmp.Or(c.Mouse, &mux.Mouse{Mouse: keys.Mouse{X: cols / 2, Y: rows / 2}})
	scope := c.scopeOf(c.To)
	for name, n := range map[string]int{
		"width": width, "height": height, "centre_x": (cols-1)/2 - width/2, "centre_y": (rows-1)/2 + height/2,
		"mouse_x": mouse.X, "mouse_y": mouse.Y, "mouse_centre_x": mouse.X - width/2, "mouse_centre_y": mouse.Y + height/2,
		"mouse_top": mouse.Y + height, "mouse_bottom": mouse.Y, "status_line_y": statusY,
		"window_status_line_x": nameX, "window_status_line_y": nameY,
		"pane_left": area.X - view.X, "pane_right": area.X + area.Width - view.X - width,
		"pane_top": top + area.Y - view.Y + height, "pane_bottom": top + area.Y + area.Height - view.Y,
	} {
		scope.Extra["popup_"+name] = format.Int(max(n, 0))
	}
	read := func(flag string, letters map[string]string) int {
		text := c.ValueOr(flag, "C")
		if name, ok := letters[text]; ok {
			text = "#{popup_" + name + "}"
		}
		n, _ := strconv.Atoi(c.expandIn(scope, text, 0))
		return n
	}
	x := read("x", map[string]string{"C": "centre_x", "R": "pane_right", "P": "pane_left", "M": "mouse_centre_x", "W": "window_status_line_x"})
	y := read("y", map[string]string{"C": "centre_y", "P": "pane_bottom", "M": "mouse_top", "S": "status_line_y", "W": "window_status_line_y"})
	return layout.Rect{X: max(min(x, cols-width), 0), Y: max(min(y-height, rows-height), 0), Width: width, Height: height}
}

// styleOr returns the style that a flag gives, over that of an option.
func (c *Call) styleOr(flag string, id option.ID) (cell.Style, error) {
	style, ok := format.ParseStyle(c.Value(flag), c.Style(id, c.To, cell.Style{}))
	if !ok {
		return style, fmt.Errorf("invalid style: %s", c.Value(flag))
	}
	return style, nil
}

func (c *Call) lines(id option.ID) (string, error) {
	if c.Has("B") {
		return "none", nil
	}
	lines, err := id.Def().Clean(c.ValueOr("b", c.To.Window.Options.Text(id)))
	if err != nil {
		return "", fmt.Errorf("%s %w", id, err)
	}
	return lines, nil
}

func (c *Call) drawn(text string) string {
	return c.expandIn(c.scopeOf(c.To), text, format.ToDraw|format.WithTime)
}

// menuItems reads the arguments. An item's ID is the index of its command among them.
func (c *Call) menuItems() (items []socket.Item, width int, err error) {
	for i := 0; i < len(c.Words); i++ {
		if c.Arg(i) == "" {
			if n := len(items); n > 0 && items[n-1].Text != "" {
				items = append(items, socket.Item{})
			}
			continue
		}
		if i += 2; i >= len(c.Words) {
			return nil, 0, errors.New("not enough arguments")
		}
		name, disabled := strings.CutPrefix(c.drawn(c.Arg(i-2)), "-")
		if name == "" && !disabled {
			continue
		}
		item := socket.Item{ID: strconv.Itoa(i), Text: cmp.Or(format.ANSI(name, cell.Style{}), " "), Disabled: disabled}
		if k, err := parseKey(c.Arg(i - 1)); err == nil && !disabled {
			item.Key = k.String()
		}
		items, width = append(items, item), max(width, format.Width(name)+cell.Width(item.Key)+3*min(len(item.Key), 1))
	}
	if n := len(items); n > 0 && items[n-1].Text == "" {
		items = items[:n-1]
	}
	return items, width, nil
}

func displayMenu(c *Call) error {
	if !c.Peer.Draws() {
		return errNoScreen
	}
	items, width, err := c.menuItems()
	if err != nil || len(items) == 0 {
		return err
	}
	lines, errLines := c.lines(option.MenuBorderLines)
	style, errStyle := c.styleOr("s", option.MenuStyle)
	selected, errSelected := c.styleOr("H", option.MenuSelectedStyle)
	border, errBorder := c.styleOr("S", option.MenuBorderStyle)
	start, errStart := c.number("C", "starting choice", 0, math.MaxInt32, 0)
	if err := cmp.Or(errLines, errStyle, errSelected, errBorder, errStart); err != nil {
		return err
	}
	title := c.drawn(c.Value("T"))
	box := c.position(min(max(width, format.Width(title))+4, c.Peer.Terminal.Cols), min(len(items)+2, c.Peer.Terminal.Rows))
	sgr := func(s cell.Style) string { return string(cell.AppendSGR(nil, cell.Style{}, s)) }
	menu := &socket.Menu{
		Title: format.ANSI(title, border), Centred: strings.Contains(title, "align=centre"), Items: items, X: box.X, Y: box.Y, Width: box.Width,
		Selected: start, Border: strings.Split(draw.BoxLines(lines), ""), Style: sgr(style), SelectedStyle: sgr(selected), BorderStyle: sgr(border),
	}
	if c.Mouse != nil && !c.Has("C") {
		menu.Selected, menu.Held = -1, !c.Has("O")
	}
	// What the commands say of the mouse and the pane is as it was when the menu opened.
	commands := map[string]Arg{}
	for _, item := range items {
		if i, err := strconv.Atoi(item.ID); err == nil {
			commands[item.ID] = c.expandCommands(c.Words[i])
		}
	}
	answer, err := c.converse(c.Peer, socket.Dialog{Menu: menu}, nil, nil)
	defer c.releaseKeys()
	if err != nil || answer.Action != "choose" || len(answer.Items) == 0 {
		return err
	}
	list, err := c.commands(commands[answer.Items[0]])
	if err != nil {
		return err
	}
	c.Current = c.To
	return c.nested(list)
}

func displayPopup(c *Call) error {
	client := c.Peer
	switch {
	case c.Has("C") && client.Popup != nil:
		client.Popup.Close()
		return nil
	case c.Has("C") || client.Popup != nil:
		return nil
	case !client.Draws():
		return errNoScreen
	}
	cols, rows := client.Terminal.Cols, client.Terminal.Rows
	width, errWidth := portion(c.ValueOr("w", "50%"), "width", cols)
	height, errHeight := portion(c.ValueOr("h", "50%"), "height", rows)
	lines, errLines := c.lines(option.PopupBorderLines)
	style, errStyle := c.styleOr("s", option.PopupStyle)
	border, errBorder := c.styleOr("S", option.PopupBorderStyle)
	if err := cmp.Or(errWidth, errHeight, errLines, errStyle, errBorder); err != nil {
		return err
	}
	popup := &mux.Popup{
		Box: c.position(min(max(width, 1), cols), min(max(height, 1), rows)), Border: lines, Title: c.drawn(c.Value("T")),
		Style: style, BorderStyle: border, AnyKeyCloses: c.Has("k") && !c.Has("N"),
	}
	args, dir := c.Texts(), c.workDir(c.To.Session)
	if command := c.To.Session.Options.Text(option.DefaultCommand); c.Arg(0) == "" && command != "" {
		args = []string{command}
	} else if c.Arg(0) == "" {
		args = nil
	}
	if c.Has("d") {
		dir = c.absolute(c.expandText(c.Value("d")))
	}
	exit, err := c.runPopup(popup, args, dir, func(exit keeper.Exit) bool {
		return !c.Has("N") && (c.Count("E") == 1 || c.Has("E") && exit.Code() == 0)
	})
	c.Status = cmp.Or(exit.Code(), c.Status)
	return err
}

// runPopup shows a program in a popup until that is closed.
func (c *Call) runPopup(popup *mux.Popup, args []string, dir string, closes func(keeper.Exit) bool) (exit keeper.Exit, err error) {
	client, s := c.Peer, c.Peer.Session
	env := c.Environ(s)
	c.PoseAsTmux(env)
	maps.Copy(env, mux.ParseEnvironment(c.Values("e")))
	hangUp, err := client.StartPopup(popup, mux.Command(args, s.Shell(), dir, env), func(how keeper.Exit) {
		if exit, popup.Ended, client.Dirty = how, true, true; closes(how) {
			popup.Close()
		}
	})
	if err != nil {
		return exit, fmt.Errorf("can't open a popup: %w", err)
	}
	defer hangUp()
	defer c.releaseKeys()
	err = c.awaitUser(func(wake func()) {
		popup.Close = func() {
			if client.Popup == popup {
				client.Popup, client.Dirty = nil, true
				c.keysWaitFor(client)
				wake()
			}
		}
		client.Popup, client.Dirty = popup, true
	})
	if err != nil && client.Popup == popup {
		popup.Close()
	}
	return exit, err
}
