package dialog

import (
	"cmp"
	"strconv"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/keys"
)

var (
	columnFlag = engine.Flag{Name: "x", Arg: "position", Help: "Its column: a number, a format, C for the centre, R right, P the pane, M the mouse, W the window's name."}
	rowFlag    = engine.Flag{Name: "y", Arg: "position", Help: "The row below it, likewise; S is the status line."}
)

// rectFromFlags returns where -x and -y put a menu or a popup of a size, moved to fit on the client's
// screen. As in tmux, -y is the row below it. Both are formats, with the popup_ variables set here.
func rectFromFlags(c *engine.Call, width, height int) cell.Rect {
	client := c.Peer
	area := c.To.Pane.Area
	cols, rows := client.Terminal.Cols, client.Terminal.Rows
	view, top := client.Viewport()
	statusY := rows - client.StatusLines(client.Session)
	nameX, line := client.WindowName(c.To.Link)
	nameY := statusY + line
	if top > 0 { // the status line is at the top, so the place is under it
		statusY = top + height
		nameY = line + 1 + height
	}
	mouse := cmp.Or(c.Mouse, &mux.Mouse{Mouse: keys.Mouse{X: cols / 2, Y: rows / 2}})
	last := c.To.Window.LastMenu
	scope := c.ScopeOf(c.To)
	for name, n := range map[string]int{
		"width": width, "height": height, "centre_x": (cols-1)/2 - width/2, "centre_y": (rows-1)/2 + height/2,
		"mouse_x": mouse.X, "mouse_y": mouse.Y, "mouse_centre_x": mouse.X - width/2, "mouse_centre_y": mouse.Y + height/2,
		"mouse_top": mouse.Y + height, "mouse_bottom": mouse.Y, "status_line_y": statusY,
		"window_status_line_x": nameX, "window_status_line_y": nameY,
		"last_x": last.X, "last_y": last.Y + height,
		"pane_left": area.X - view.X, "pane_right": area.X + area.Width - view.X - width,
		"pane_top": top + area.Y - view.Y + height, "pane_bottom": top + area.Y + area.Height - view.Y,
	} {
		scope.Extra["popup_"+name] = format.Int(max(n, 0))
	}
	// A letter is short for one of those variables.
	coordinate := func(flag string, letters map[string]string) int {
		text := c.ValueOr(flag, "C")
		if name, ok := letters[text]; ok {
			text = "#{popup_" + name + "}"
		}
		n, _ := strconv.Atoi(c.ExpandIn(scope, text, 0))
		return n
	}
	x := coordinate("x", map[string]string{
		"C": "centre_x", "L": "last_x", "R": "pane_right", "P": "pane_left", "M": "mouse_centre_x", "W": "window_status_line_x",
	})
	y := coordinate("y", map[string]string{
		"C": "centre_y", "L": "last_y", "P": "pane_bottom", "M": "mouse_top", "S": "status_line_y", "W": "window_status_line_y",
	})
	return cell.Rect{X: max(min(x, cols-width), 0), Y: max(min(y-height, rows-height), 0), Width: width, Height: height}
}
