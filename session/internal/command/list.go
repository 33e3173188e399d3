package command

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/engine/listing"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
)

var rowFormatFlag = engine.Flag{Name: "F", Arg: "format", Help: "The format of each line."}

// The formats of lines, unless -F gives another.
const (
	sessionLine = "#{session_name}: #{session_windows} windows (created #{t:session_created})" +
		"#{?session_grouped, (group ,}#{session_group}#{?session_grouped,),}#{?session_attached, (attached),}"
	windowLine = "#{window_index}: #{window_name}#{window_raw_flags} (#{window_panes} panes) [#{window_width}x#{window_height}] "
	paneLine   = "#{pane_index}: [#{pane_width}x#{pane_height}#{?pane_floating_flag, #{pane_x}#,#{pane_y}#,#{pane_z},}] " +
		"[history #{history_size}/#{history_limit}, #{history_bytes} bytes] " +
		"#{pane_id}#{?pane_active, (active),}#{?pane_dead, (dead),}"
	bufferLine = `#{buffer_name}: #{buffer_size} bytes: "#{buffer_sample}"`
	clientLine = "#{client_name}: #{session_name} [#{client_width}x#{client_height} #{client_termname}] " +
		"#{?#{!=:#{client_uid},#{uid}},[user #{?client_user,#{client_user},#{client_uid},}] ,}" +
		"#{?client_flags,(,}#{client_flags}#{?client_flags,),}"
)

func listCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "list-sessions", Alias: "ls", Summary: "List the sessions.", Example: "-F '#{session_name}'",
			Flags: []engine.Flag{listing.ReverseFlag, rowFormatFlag, listing.FilterFlag, listing.OrderFlag, engine.JSONFlag}, Traits: engine.ReadOnly | engine.WarnsOfTroubles,
			Run: func(c *engine.Call) error {
				return printRows(c, listing.SessionRows(c.Model.Sessions), sessionLine, variable.ASession, variable.AGroup)
			},
		},
		{
			Name: "list-windows", Alias: "lsw", Summary: "List a session's windows.", Example: "-a --json",
			Flags:  []engine.Flag{{Name: "a", Help: "List those of every session."}, listing.ReverseFlag, rowFormatFlag, listing.FilterFlag, listing.OrderFlag, engine.SessionFlag, engine.JSONFlag},
			Target: engine.SessionTarget, Traits: engine.ReadOnly,
			Run: func(c *engine.Call) error {
				sessions := []*mux.Session{c.To.Session}
				line := windowLine + "[layout #{window_layout}] #{window_id}#{?window_active, (active),}"
				if c.Has("a") {
					sessions = c.Model.Sessions
					line = "#{session_name}:" + windowLine
				}
				return printRows(c, listing.WindowRows(sessions...), line, variable.ASession, variable.AWindow)
			},
		},
		{
			Name: "list-panes", Alias: "lsp", Summary: "List a window's panes.", Example: "-a -F '#{pane_id} #{pane_current_command}'",
			Flags: []engine.Flag{
				{Name: "a", Help: "List those of every session."}, listing.ReverseFlag, {Name: "s", Help: "List those of the whole session."},
				rowFormatFlag, listing.FilterFlag, listing.OrderFlag, engine.WindowFlag, engine.JSONFlag,
			},
			Target: engine.WindowTarget, Traits: engine.ReadOnly,
			Run: func(c *engine.Call) error {
				windows := []listing.Row{{Target: c.To}}
				line := paneLine
				if c.Has("a") {
					windows = listing.WindowRows(c.Model.Sessions...)
					line = "#{session_name}:#{window_index}." + paneLine
				} else if c.Has("s") {
					windows = listing.WindowRows(c.To.Session)
					line = "#{window_index}." + paneLine
				}
				return printRows(c, listing.PaneRows(windows...), line, variable.ASession, variable.AWindow, variable.APane)
			},
		},
		{
			Name: "list-clients", Alias: "lsc", Summary: "List the attached clients.", Example: "-t work",
			Flags:  []engine.Flag{listing.ReverseFlag, rowFormatFlag, listing.FilterFlag, listing.OrderFlag, {Name: "t", Arg: "target-session", Help: "List only this session's."}, engine.JSONFlag},
			Target: engine.SessionTarget, Traits: engine.ReadOnly,
			Run: func(c *engine.Call) error {
				if !c.Has("t") {
					c.To = mux.Target{}
				}
				return printRows(c, listing.ClientRows(c.AttachedTo(c.To.Session)), clientLine, variable.AClient, variable.ASession)
			},
		},
		{
			Name: "list-buffers", Alias: "lsb", Summary: "List the paste buffers.", Example: "--json",
			Flags: []engine.Flag{listing.ReverseFlag, rowFormatFlag, listing.FilterFlag, listing.OrderFlag, engine.JSONFlag},
			Run: func(c *engine.Call) error {
				return printRows(c, listing.BufferRows(c.Model), bufferLine, variable.ABuffer)
			},
		},
		{
			Name: "list-commands", Alias: "lscm", Summary: "List the commands with their flags.", Example: "new-session",
			Flags: []engine.Flag{rowFormatFlag}, Args: engine.Arity{Min: 0, Max: 1, Usage: "[command]"}, Traits: engine.StartsServer | engine.ReadOnly,
			Run: printCommands,
		},
	}
}

func printCommands(c *engine.Call) error {
	listed := c.Engine.Commands
	if c.Arg(0) != "" {
		command, err := c.Engine.Commands.Find(c.Arg(0))
		switch {
		case err == nil:
			listed = engine.Table{command}
		case c.Model.Global.Server.On(option.TmuxCompat):
			return err
		default:
			return nil // scripts test for a command by whether anything is printed
		}
	}
	line := c.ValueOr("F", "#{command_list_name}#{?command_list_alias, (#{command_list_alias}),} #{command_list_usage}")
	for _, command := range listed {
		scope := c.ScopeOf(c.To).With("command_list_name", variable.Text(command.Name)).
			With("command_list_alias", variable.Text(command.Alias)).With("command_list_usage", variable.Text(command.Usage()))
		c.Print(c.ExpandIn(scope, line, 0))
	}
	return nil
}

// printRows prints rows by a format, or as JSON with the variables that need these things.
func printRows(c *engine.Call, rows []listing.Row, byDefault string, about ...variable.Needs) error {
	if c.Has("json") && c.Has("F") {
		return errors.New("only one of -F or --json must be given")
	}
	if err := sortByFlags(c, rows); err != nil {
		return err
	}
	var fields []variable.Variable
	if c.Has("json") {
		fields = slices.DeleteFunc(variable.All(), func(v variable.Variable) bool { return !slices.Contains(about, v.Needs) || v.Name == "buffer_full" })
	}
	var lines []string
	first := 0 // #{line} counts within a session's windows, or a window's panes
	for i, r := range rows {
		if err := c.GiveWay(); err != nil {
			return err
		}
		paneGone := r.Pane != nil && !r.Valid()
		clientGone := r.Client != nil && r.Client.Session == nil
		if paneGone || clientGone {
			continue // it went meanwhile
		}
		nextSession := r.Kind == 'W' && r.Session != rows[first].Session
		nextWindow := r.Kind == 'P' && r.Link != rows[first].Link
		if nextSession || nextWindow {
			first = i
		}
		switch s := listing.RowScope(c, r, i-first); {
		case !listing.Passes(c, s, c.Value("f")):
		case c.Has("json"):
			lines = append(lines, jsonObject(s, fields))
		default:
			lines = append(lines, c.ExpandIn(s, c.ValueOr("F", byDefault), 0))
		}
	}
	if c.Has("json") {
		c.Print("[" + strings.Join(lines, ",\n") + "]")
	} else if len(lines) > 0 {
		c.Print(strings.Join(lines, "\n"))
	}
	return nil
}

// jsonObject returns variables as JSON. One that has no value is null.
func jsonObject(s *variable.Scope, fields []variable.Variable) string {
	members := make([]string, len(fields))
	for i, field := range fields {
		v, ok := s.Variable(field.Name)
		switch {
		case !ok || v.Kind == format.Time && v.Text == "0":
			v.Text = "null"
		case v.Kind == format.Bool:
			v.Text = engine.ToJSON(v.Text == "1")
		case v.Kind == format.Text || v.Kind == format.Markup:
			v.Text = engine.ToJSON(v.Text)
		}
		members[i] = `"` + field.Name + `":` + cmp.Or(v.Text, "null")
	}
	return "{" + strings.Join(members, ",") + "}"
}

// sortByFlags sorts by -O and -r. The -r of switch-client means something else.
func sortByFlags(c *engine.Call, rows []listing.Row) error {
	return listing.SortRows(rows, c.Value("O"), reversed(c) && c.Name != "switch-client")
}

// reversed is a list's -r, which tmux heeds only with -O.
func reversed(c *engine.Call) bool {
	return c.Has("r") && (c.Has("O") || !c.Model.Global.Server.On(option.TmuxCompat))
}
