package command

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/automate"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
)

var (
	onDetachFlag    = engine.Flag{Name: "on-detach", Arg: "policy", Help: "keep, signal or hangup: what happens to the panes when the last client leaves."}
	clientFlagsFlag = engine.Flag{Name: "f", Arg: "flags", Help: "Client flags, divided by commas: read-only, ignore-size, active-pane, no-output, pause-after=seconds, wait-exit."}
	keepEnvFlag     = engine.Flag{Name: "E", Help: "Do not apply update-environment."}
)

func sessionCommands(auto *automate.Automation) []*engine.Command {
	return []*engine.Command{
		{
			Name: "new-session", Alias: "new", Summary: "Start a session, and attach to it. With a command, it ends when that does.", Example: "-d -s build make",
			Flags: []engine.Flag{
				{Name: "A", Help: "Attach instead if the session exists."},
				{Name: "d", Help: "Do not attach."},
				{Name: "D", Help: "With -A, detach the other clients."},
				keepEnvFlag, engine.PrintFlag,
				{Name: "X", Help: "With -A, detach the other clients and send their parents SIGHUP."},
				engine.DirFlag, engine.EnvFlag, engine.PrintFormatFlag, clientFlagsFlag,
				{Name: "n", Arg: "window-name", Help: "The first window's name."},
				{Name: "s", Arg: "session-name", Help: "The session's name."},
				{Name: "t", Arg: "target-session", Help: "Share the windows of this session or group."},
				{Name: "x", Arg: "width", Help: "The width while no client is attached; - for this terminal's."},
				{Name: "y", Arg: "height", Help: "The height, likewise."},
				onDetachFlag,
			},
			Args: engine.ShellArgs, Traits: engine.StartsServer | engine.WarnsOfTroubles, Run: newSession,
		},
		{
			Name: "attach-session", Alias: "attach", Summary: "Show a session in this terminal.", Example: "-t build",
			Flags: []engine.Flag{
				{Name: "d", Help: "Detach the session's other clients."},
				keepEnvFlag,
				{Name: "r", Help: "Only look: the flags read-only and ignore-size."},
				{Name: "x", Help: "As -d, and send their parents SIGHUP."},
				{Name: "c", Arg: "working-directory", Help: "The folder for the session's new windows."},
				clientFlagsFlag, engine.SessionFlag,
			},
			Traits: engine.StartsServer | engine.ReadOnly,
			Run:    func(c *engine.Call) error { return attachSession(c, auto) },
		},
		{
			Name: "has-session", Alias: "has", Summary: "Exit with 0 if a session exists, else with 1.", Example: "-t =build",
			Flags: []engine.Flag{engine.SessionFlag}, Target: engine.SessionTarget, Traits: engine.ReadOnly,
			Run: func(*engine.Call) error { return nil },
		},
		{
			Name: "rename-session", Alias: "rename", Summary: "Give a session another name.", Example: "-t 0 work",
			Flags: []engine.Flag{engine.SessionFlag}, Args: engine.Arity{Min: 1, Max: 1, Usage: "new-name"}, Target: engine.SessionTarget,
			Run: func(c *engine.Call) error {
				name, err := mux.CleanSessionName(c.ExpandText(c.Arg(0)))
				if err != nil {
					return err
				}
				return c.To.Session.Rename(name)
			},
		},
		{
			Name: "kill-session", Summary: "End a session, and hang up its panes.", Example: "-t build",
			Flags: []engine.Flag{
				{Name: "a", Help: "End every other session instead."},
				{Name: "C", Help: "Only clear the alerts of its windows."},
				{Name: "g", Help: "End its whole group."},
				killFilterFlag, engine.SessionFlag,
			},
			Target: engine.SessionTarget,
			Run: func(c *engine.Call) error {
				s := c.To.Session
				if c.Has("C") {
					s.ClearAlerts()
					return nil
				}
				if c.Has("f") && !c.Has("a") {
					return errFilterAlone
				}
				chosen := slices.DeleteFunc(listing.SessionRows(c.Model.Sessions), func(r listing.Row) bool {
					named := r.Session == s || c.Has("g") && r.Session.GroupedWith(s)
					return named == c.Has("a")
				})
				for _, r := range passingRows(c, chosen) {
					r.Session.Kill()
				}
				return nil
			},
		},
		{
			Name: "lock-session", Alias: "locks", Summary: "Run lock-command in each client of a session.", Example: "-t work",
			Flags: []engine.Flag{engine.SessionFlag}, Target: engine.SessionTarget,
			Run: func(c *engine.Call) error {
				for _, client := range c.To.Session.Clients() {
					client.Lock()
				}
				return nil
			},
		},
	}
}

// detachPolicy returns the value of --on-detach, or "" if it was not given.
func detachPolicy(c *engine.Call) (string, error) {
	if !c.Has("on-detach") {
		return "", nil
	}
	return option.OnDetach.Def().Normalize(c.Value("on-detach"))
}

func newSession(c *engine.Call) error {
	if c.Has("t") && (len(c.Words) > 0 || c.Has("n")) {
		return errors.New("command or window name given with target")
	}
	policy, err := detachPolicy(c)
	if err != nil {
		return err
	}
	var name string
	if c.Has("s") {
		if name, err = mux.CleanSessionName(c.ExpandText(c.Value("s"))); err != nil {
			return err
		}
	}
	existing := c.Model.SessionNamed(name)
	if c.Has("A") && !c.Has("s") {
		existing = c.To.Session
	}
	switch {
	case existing != nil && c.Has("A"):
		if policy != "" {
			existing.Options.SetText(option.OnDetach, policy)
			existing.Touch()
		}
		if c.Has("c") {
			existing.Dir = c.SpawnSpec().Dir
			existing.Touch()
		}
		fromScript := c.Origin != nil && c.Origin.Terminal == nil && c.Origin.Control == 0
		if c.Has("d") && fromScript && !c.Model.Global.Server.On(option.TmuxCompat) {
			return nil // a script only wants it to exist
		}
		return c.Attach(existing.Target(), c.Has("D"), c.Has("X"))
	case existing != nil:
		return fmt.Errorf("duplicate session: %s", name)
	}
	attach := !c.Has("d") && c.Origin != nil
	if attach {
		if err := c.CanAttach(nil); err != nil {
			return err
		}
		if err := c.Origin.SetFlags(c.Value("f")); err != nil {
			return err
		}
	}
	s, err := openSession(c, name, policy, attach)
	if err != nil {
		return err
	}
	c.To = s.Target()
	if !c.Has("d") {
		c.Current = c.To
	}
	// A terminal is attached only after -P has printed, while output still goes to its shell.
	if attach && c.Origin.Control > 0 {
		c.Origin.Attach(s)
	}
	c.PrintMade(c.To, "#{session_name}:")
	if attach && c.Origin.Control == 0 {
		c.Origin.Attach(s)
	}
	return nil
}

// openSession makes the session of new-session. Its -t names a session to share windows with, or else a group.
func openSession(c *engine.Call, name, policy string, attach bool) (*mux.Session, error) {
	var group string
	var groupMember *mux.Session
	window, err := mux.CleanName(c.ExpandText(c.Value("n")))
	if c.Has("t") {
		if found, _, notFound := c.Finder(false).Find(c.Value("t"), mux.AsSession); notFound == nil {
			groupMember = found.Session
			group = found.Session.GroupName()
		} else {
			group, err = mux.CleanSessionName(c.Value("t"))
		}
	}
	if err != nil {
		return nil, err
	}
	spawn := c.SpawnSpec()
	s := c.Model.DraftSession(name, group, spawn.Dir)
	width, height, err := sessionSize(c, s, attach)
	if err != nil {
		return nil, err
	}
	if from := cmp.Or(c.Origin, c.Viewer); from != nil && !c.Has("E") {
		s.TakeEnvironmentFrom(from)
	}
	given := mux.ParseEnvironment(c.Values("e"))
	maps.Copy(s.Env, given)
	if policy != "" {
		s.Options.SetText(option.OnDetach, policy)
	}
	if groupMember != nil {
		groupMember.JoinGroup(group)
	}
	if err := s.Open(spawn, window, width, height); err != nil {
		return nil, fmt.Errorf("create window failed: %w", err)
	}
	return s, nil
}

// sessionSize returns the size of a new session's first window. -x and -y also become its default-size.
func sessionSize(c *engine.Call, s *mux.Session, attach bool) (width, height int, err error) {
	width, height, _ = option.ParseSize(s.Options.Text(option.DefaultSize))
	ownWidth, ownHeight := 80, 24 // what - means to a caller with no terminal
	if c.Origin != nil && c.Origin.Terminal != nil {
		ownWidth, ownHeight = c.Origin.Terminal.Cols, c.Origin.Terminal.Rows
	}
	read := func(flag, what string, own, byDefault int) (int, error) {
		if c.Value(flag) == "-" {
			return own, nil
		}
		return c.NumberFlag(flag, what, 1, math.MaxUint16, byDefault)
	}
	width, err = read("x", "width", ownWidth, width)
	if err == nil {
		height, err = read("y", "height", ownHeight, height)
	}
	if c.Has("x", "y") {
		s.Options.SetText(option.DefaultSize, fmt.Sprintf("%dx%d", width, height))
	}
	if attach && c.Model.Global.Window.Text(option.WindowSize) != "manual" {
		if room, ok := c.Origin.Room(s, nil); ok {
			width, height = room.Width, room.Height
		}
	}
	return mux.ClampSize(width), mux.ClampSize(height), err
}

func attachSession(c *engine.Call, auto *automate.Automation) error {
	if len(c.Model.Sessions) == 0 {
		return auto.ExplainMissingSession(c, errors.New("no sessions"))
	}
	kind := mux.AsSession
	if strings.ContainsAny(c.Value("t"), ":.") {
		kind = mux.AsPane
	}
	t, _, err := c.Finder(true).Find(c.Value("t"), kind)
	if err != nil && c.Origin != nil && c.Model.HomePane(c.Origin) != nil && c.Origin.Terminal != nil {
		err = cmp.Or(c.CanAttach(nil), err) // nesting is the first objection
	}
	if err != nil {
		return auto.ExplainMissingSession(c, err)
	}
	c.To = t
	if c.Origin != nil && c.Origin.Restricted && (c.Has("d", "x", "c") || kind == mux.AsPane) {
		return engine.ErrReadOnly
	}
	if c.Has("c") {
		t.Session.Dir = c.Absolute(c.ExpandText(c.Value("c")))
		t.Session.Touch()
	}
	return c.Attach(t, c.Has("d"), c.Has("x"))
}
