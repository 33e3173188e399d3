package dialog

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/draw"
	"github.com/belay/belay/socket"
)

func menuCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "display-menu", Alias: "menu", Summary: "Offer a menu. An empty name is a separator, and one that starts with - is disabled.",
			Example: "Split s split-window Close x kill-pane",
			Flags: []engine.Flag{
				{Name: "M", Help: "Take the mouse; the default."},
				{Name: "O", Help: "Stay open when the mouse button is released outside it."},
				linesFlag, engine.OtherClientFlag,
				{Name: "C", Arg: "starting-choice", Help: "The number of the item that starts selected, or - for none."},
				{Name: "H", Arg: "selected-style", Help: "The selected item's style."},
				styleFlag, borderStyleFlag, engine.PaneFlag, titleFlag, columnFlag, rowFlag,
			},
			Args: engine.Arity{Min: 1, Max: -1, Usage: "name key command ..."}, Target: engine.PaneTarget, Client: engine.ClientLookup{Flag: "c"}, Run: displayMenu,
		},
	}
}

// What a menu needs beyond the text of its items, in cells.
const (
	menuKeyMargin   = 3 // beside an item's key
	menuFrameWidth  = 4 // the border and a space, on each side
	menuFrameHeight = 2 // the border
)

// menuItems reads the arguments: a name, a key and a command for each item, or one empty name for
// a separator. An item's ID is the index of its command among them. width is that of the widest item.
func menuItems(c *engine.Call) (items []socket.Item, width int, err error) {
	for i := 0; i < len(c.Words); i++ {
		if c.Arg(i) == "" {
			if n := len(items); n > 0 && items[n-1].Text != "" {
				items = append(items, socket.Item{})
			}
			continue
		}
		i += 2
		if i >= len(c.Words) {
			return nil, 0, errors.New("not enough arguments")
		}
		name, disabled := strings.CutPrefix(expandToDraw(c, c.Arg(i-2)), "-")
		if name == "" && !disabled {
			continue
		}
		item := socket.Item{ID: strconv.Itoa(i), Text: cmp.Or(format.ANSI(name, cell.Style{}), " "), Disabled: disabled}
		if k, err := engine.ParseKey(c.Arg(i - 1)); err == nil && !disabled {
			item.Key = k.Traditional().String()
		}
		items = append(items, item)
		itemWidth := format.Width(name)
		if item.Key != "" {
			itemWidth += cell.Width(item.Key) + menuKeyMargin
		}
		width = max(width, itemWidth)
	}
	if n := len(items); n > 0 && items[n-1].Text == "" {
		items = items[:n-1]
	}
	return items, width, nil
}

func lastUsable(items []socket.Item) int {
	for i, item := range slices.Backward(items) {
		if item.Text != "" && !item.Disabled {
			return i
		}
	}
	return 0
}

func displayMenu(c *engine.Call) error {
	if c.Peer.Control > 0 {
		return nil
	}
	if !c.Peer.Draws() {
		return errNoScreen
	}
	items, width, err := menuItems(c)
	if err != nil || len(items) == 0 {
		return err
	}
	lines, errLines := borderLines(c, option.MenuBorderLines)
	style, errStyle := styleFromFlag(c, "s", option.MenuStyle)
	selected, errSelected := styleFromFlag(c, "H", option.MenuSelectedStyle)
	border, errBorder := styleFromFlag(c, "S", option.MenuBorderStyle)
	start, errStart := c.NumberFlag("C", "starting choice", 0, math.MaxInt32, 0)
	if c.Value("C") == "-" {
		start, errStart = -1, nil
	}
	if err := cmp.Or(errLines, errStyle, errSelected, errBorder, errStart); err != nil {
		return err
	}
	title := expandToDraw(c, c.Value("T"))
	width = min(max(width, format.Width(title))+menuFrameWidth, c.Peer.Terminal.Cols)
	height := min(len(items)+menuFrameHeight, c.Peer.Terminal.Rows)
	rect := rectFromFlags(c, width, height)
	c.To.Window.LastMenu = layout.Point{X: rect.X, Y: rect.Y}
	menu := &socket.Menu{
		Title: format.ANSI(title, border), Centred: strings.Contains(title, "align=centre"),
		Items: items, Selected: min(start, lastUsable(items)), X: rect.X, Y: rect.Y, Width: rect.Width,
		Border: strings.Split(draw.BoxLines(lines), ""), Style: sgr(style), SelectedStyle: sgr(selected), BorderStyle: sgr(border),
	}
	if c.Mouse != nil && !c.Has("C") {
		menu.Held = !c.Has("O")
		menu.Selected = -1
	}
	// What the commands say of the mouse and the pane is as it was when the menu opened.
	commands := map[string]engine.Arg{}
	for _, item := range items {
		if i, err := strconv.Atoi(item.ID); err == nil {
			commands[item.ID] = c.ExpandCommands(c.Words[i])
		}
	}
	answer, err := converse(c.Task, c.Peer, socket.Dialog{Menu: menu}, nil, nil)
	defer c.ReleaseKeys()
	if err != nil || answer.Action != "choose" || len(answer.Items) == 0 {
		return err
	}
	list, err := c.CommandsIn(commands[answer.Items[0]])
	if err != nil {
		return err
	}
	c.Current = c.To
	return c.RunNested(list)
}
