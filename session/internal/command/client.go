package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

func clientCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "detach-client", Alias: "detach", Summary: "Take a client off its session, which goes on running.", Example: "-s build",
			Flags: []engine.Flag{
				{Name: "a", Help: "Detach every other client instead."},
				{Name: "P", Help: "Send the client's parent SIGHUP."},
				{Name: "E", Arg: "shell-command", Help: "Replace the client by this command."},
				{Name: "s", Arg: "target-session", Help: "Detach all of this session's clients."},
				engine.ClientFlag, onDetachFlag,
			},
			Source: engine.SessionTarget | engine.MayFail, Client: engine.ClientByT, Traits: engine.ReadOnly, Run: detachClient,
		},
		{
			Name: "suspend-client", Alias: "suspendc", Summary: "Stop a client, as Ctrl-Z stops a program.", Example: "-t /dev/pts/3",
			Flags: []engine.Flag{engine.ClientFlag}, Client: engine.ClientByT,
			Run: func(c *engine.Call) error {
				c.Peer.Suspend("")
				return nil
			},
		},
		{
			Name: "lock-client", Alias: "lockc", Summary: "Run lock-command in a client.", Example: "-t /dev/pts/3",
			Flags: []engine.Flag{engine.ClientFlag}, Client: engine.ClientByT,
			Run: func(c *engine.Call) error {
				c.Peer.Lock()
				return nil
			},
		},
		{
			Name: "switch-client", Alias: "switchc", Summary: "Move a client to another session, or to another key table.", Example: "-t work",
			Flags: []engine.Flag{
				keepEnvFlag,
				{Name: "F"},
				{Name: "l", Help: "Go to the session that it was in before."},
				{Name: "n", Help: "Go to the next session."},
				{Name: "p", Help: "Go to the previous session."},
				{Name: "r", Help: "Turn read-only and ignore-size on or off."},
				engine.KeepZoomFlag, engine.OtherClientFlag,
				{Name: "O", Arg: "order", Help: "The order for -n and -p: activity, creation, index or name."},
				{Name: "t", Arg: "target-session", Help: "The session, or a window or pane to show in it."},
				{Name: "T", Arg: "key-table", Help: "Look the next key up in this table."},
			},
			Client: engine.ClientLookup{Flag: "c"}, Traits: engine.ReadOnly, Run: switchClient,
		},
		{
			Name: "refresh-client", Alias: "refresh", Summary: "Redraw a client, move its view, or set up a control client.", Example: "-C 120x40",
			Flags: []engine.Flag{
				{Name: "c", Help: "Let the view of a larger window follow the cursor."},
				{Name: "D", Help: "Move that view down."},
				{Name: "L", Help: "Move it left."},
				{Name: "R", Help: "Move it right."},
				{Name: "S", Help: "Update only the status line."},
				{Name: "U", Help: "Move the view up."},
				{Name: "A", Arg: "pane:state", Help: "For a control client, turn a pane's output on or off, or pause or continue it."},
				{Name: "B", Arg: "name:what:format", Help: "For a control client, report a format's changes; with only a name, stop."},
				{Name: "C", Arg: "XxY", Help: "A control client's size, or with @id: before it, its size for one window."},
				clientFlagsFlag,
				{Name: "F", Arg: "flags", Help: "The same as -f."},
				{Name: "l", Arg: "[target-pane]", Help: "Ask the terminal for its clipboard, for a new buffer or for this pane."},
				{Name: "r", Arg: "pane:report", Help: "A terminal's answer to OSC 10 or 11, which the pane's program is then told."},
				engine.ClientFlag,
			},
			Args: engine.Arity{Min: 0, Max: 1, Usage: "[adjustment]"}, Client: engine.ClientByT, Run: refreshClient,
		},
	}
}

// mayDetach keeps a client that only watches from detaching others, or running a command by -E.
func mayDetach(c *engine.Call) bool {
	by := c.Origin
	switch {
	case by == nil:
		return true
	case by.Restricted && len(c.Given) > 0:
		return false
	case by.ReadOnly && by.Control == 0:
		return !c.Has("a", "s", "E", "on-detach")
	}
	return true
}

func detachClient(c *engine.Call) (err error) {
	if !mayDetach(c) {
		return engine.ErrReadOnly
	}
	how := engine.Departure(c.Has("P"))
	if how.Policy, err = detachPolicy(c); err != nil {
		return err
	}
	leaving := []*mux.Client{c.Peer}
	switch {
	case c.Has("s") && c.From.Session == nil:
		return nil
	case c.Has("s"):
		leaving = c.From.Session.Clients()
	case c.Has("a"):
		leaving = slices.DeleteFunc(c.Model.Attached(), func(other *mux.Client) bool { return other == c.Peer })
	}
	for _, client := range leaving {
		if c.Has("E") && client.Session != nil {
			how.Exec = socket.Convert[socket.Text]([]string{client.Session.Shell(), "-c", c.Value("E")})
		}
		client.Detach(how)
	}
	return nil
}

func switchClient(c *engine.Call) error {
	client := c.Peer
	kind := mux.AsSession
	if strings.ContainsAny(c.Value("t"), ":.%") {
		kind = mux.AsPane
	}
	t, _, err := c.Finder(kind == mux.AsSession).Find(c.Value("t"), kind)
	if err != nil {
		return err
	}
	if c.Has("r") {
		on := !client.ReadOnly || client.Restricted // a restricted client cannot turn it off
		client.ReadOnly = on
		client.IgnoreSize = on
		c.Model.Changed = true
	}
	table := c.Value("T")
	if c.Has("T") {
		alwaysExists := table == "root" || table == "prefix" || table == client.Session.Options.Text(option.KeyTable)
		if len(c.Model.Table(table).Bindings) == 0 && !alwaysExists {
			return fmt.Errorf("table %s doesn't exist", table)
		}
		client.SetTable(table)
		return nil
	}
	switch {
	case c.Has("n", "p"):
		t, err = neighbourSession(c, client.Session)
	case c.Has("l") && (client.Last == nil || client.Last.Gone()):
		err = errors.New("can't find last session")
	case c.Has("l"):
		t = client.Last.Target()
	case !client.Restricted:
		if t.Pane != t.Window.Active {
			c.SelectPane(t.Pane)
		}
		t.Session.Select(t.Link)
	}
	if err != nil {
		return err
	}
	if !c.Has("E") && !client.Restricted {
		t.Session.TakeEnvironmentFrom(client)
	}
	if clickedOwnWindow := c.Mouse != nil && c.Value("t") == "=" && t.Session == client.Session; clickedOwnWindow {
		c.To = t
		c.Hook = "select-window" // which the status line's binding was in tmux 3.3a
	} else {
		client.Attach(t.Session)
	}
	c.Current = t.Session.Target()
	return nil
}

// neighbourSession returns the session after s, or with -p before it, in the order of -O. It wraps round.
func neighbourSession(c *engine.Call, s *mux.Session) (mux.Target, error) {
	sessions := listing.SessionRows(c.Model.Sessions)
	if err := sortByFlags(c, sessions); err != nil {
		return mux.Target{}, err
	}
	step := 1
	word := "next"
	if c.Has("p") {
		step = len(sessions) - 1
		word = "previous"
	}
	if len(sessions) == 1 {
		return mux.Target{}, fmt.Errorf("can't find %s session", word)
	}
	i := slices.IndexFunc(sessions, func(r listing.Row) bool { return r.Session == s })
	return sessions[(i+step)%len(sessions)].Target, nil
}

func reportColour(c *engine.Call) error {
	name, report, _ := strings.Cut(c.Value("r"), ":")
	at, _, err := c.Finder(false).Find(name, mux.AsPane)
	if err != nil {
		return err
	}
	number, spec, _ := strings.Cut(strings.TrimRight(report, "\a\x1b\\"), ";")
	colour, valid := vt.ParseXColor(spec)
	switch p := at.Pane; {
	case valid && number == "\x1b]10":
		p.Reported = p.Reported.WithFg(colour)
	case valid && number == "\x1b]11":
		p.Reported = p.Reported.WithBg(colour)
	default:
		return fmt.Errorf("not an answer to OSC 10 or 11: %s", script.Visible(report))
	}
	at.Pane.Configure()
	return nil
}

func refreshClient(c *engine.Call) error {
	client := c.Peer
	c.Model.Changed = true
	if c.Has("c", "L", "R", "U", "D") {
		return panClient(c, client)
	}
	if c.Has("l") {
		t, _, err := c.Finder(false).Find(c.Value("l"), mux.AsPane)
		if c.Value("l") == "" {
			t.Pane = nil
		}
		client.AskClipboard(t.Pane, mux.Clipboard, t.Pane == nil)
		return err
	}
	if c.Has("r") {
		return reportColour(c)
	}
	if err := client.SetFlags(c.Value("F") + "," + c.Value("f")); err != nil {
		return err
	}
	if !c.Has("A", "B", "C") {
		client.Wiped = client.Wiped || !c.Has("S")
		return nil
	}
	if client.Control == 0 {
		return errors.New("not a control client")
	}
	for _, value := range c.Values("A") {
		name, state, _ := strings.Cut(value, ":")
		t, _, err := c.Finder(false).Find(name, mux.AsPane)
		if err != nil {
			return err
		}
		if !client.Stream.SetPane(t.Pane, state) {
			return fmt.Errorf("bad pane state: %s", state)
		}
	}
	for _, value := range c.Values("B") {
		if fields := strings.SplitN(value, ":", 3); len(fields) == 3 {
			client.Stream.Subscribe(fields[0], fields[1], fields[2])
		} else {
			client.Stream.Unsubscribe(fields[0])
		}
	}
	if c.Has("C") {
		return setControlSize(client, c.Value("C"))
	}
	return nil
}

// setControlSize reads the value of -C: WxH or W,H. With @id: before it, it is for one window,
// and @id: alone forgets that window's.
func setControlSize(client *mux.Client, text string) error {
	window := mux.OtherWindows
	if id, size, ok := strings.Cut(text, ":"); ok {
		if _, err := fmt.Sscanf(id, "@%d", &window); err != nil {
			return errors.New("bad size argument")
		}
		text = size
		if size == "" {
			delete(client.Sizes, window)
			return nil
		}
	}
	width, height, ok := option.ParseSize(strings.Replace(text, ",", "x", 1))
	switch {
	case !ok:
		return errors.New("bad size argument")
	case min(width, height) < 1 || max(width, height) > vt.MaxSize:
		return errors.New("size too small or too big")
	case client.Sizes == nil:
		client.Sizes = map[int]mux.Size{}
	}
	client.Sizes[window] = mux.Size{Width: width, Height: height}
	return nil
}

// panClient moves a client's view of a window that is larger than its terminal.
func panClient(c *engine.Call, client *mux.Client) error {
	n, err := c.Adjustment()
	if err != nil || c.Has("c") {
		client.Pan = mux.Pan{}
		return err
	}
	view, _ := client.Viewport()
	dx, dy := flagDirection(c)
	client.Pan = mux.Pan{Window: client.Session.Current.Window, X: view.X + dx*n, Y: view.Y + dy*n}
	return nil
}

// flagDirection reads -L, -R, -U and -D.
func flagDirection(c *engine.Call) (dx, dy int) {
	switch {
	case c.Has("L"):
		return -1, 0
	case c.Has("R"):
		return 1, 0
	case c.Has("U"):
		return 0, -1
	case c.Has("D"):
		return 0, 1
	}
	return 0, 0
}
