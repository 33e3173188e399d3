package variable

import (
	"os"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/sys/account"
)

var serverVariables = [...]Variable{
	{"belay_version", "belay's own version.", Nothing, func(s *Scope) format.Value { return Text(s.Model.Version) }},
	{"config_files", "The config files that were read at the start.", Nothing, func(s *Scope) format.Value { return Text(strings.Join(s.Model.ConfigFiles, ",")) }},
	{"host", "The machine's name.", Nothing, func(s *Scope) format.Value { return Text(s.Model.Hostname) }},
	{"host_short", "The same, up to its first dot.", Nothing, func(s *Scope) format.Value {
		short, _, _ := strings.Cut(s.Model.Hostname, ".")
		return Text(short)
	}},
	{"keeper_pid", "The keeper's process id.", Nothing, func(s *Scope) format.Value { return format.Int(s.Model.Keeper.PID) }},
	{"next_session_id", "The id that the next session gets.", Nothing, func(s *Scope) format.Value { return Text("$" + strconv.Itoa(s.Model.NextSession)) }},
	{"pid", "The server's process id.", Nothing, func(*Scope) format.Value { return format.Int(os.Getpid()) }},
	{"server_sessions", "How many sessions there are.", Nothing, func(s *Scope) format.Value { return format.Int(len(s.Model.Sessions)) }},
	{"server_trouble", "What part of survival or saving is failing, a line each; empty if none is.", Nothing, func(s *Scope) format.Value {
		return Text(strings.Join(s.Model.Troubles(), "\n"))
	}},
	{"sixel_support", "Whether panes show sixel pictures.", Nothing, func(*Scope) format.Value { return format.Flag(true) }},
	{"socket_path", "The server's socket.", Nothing, func(s *Scope) format.Value { return Text(string(s.Model.Socket)) }},
	{"start_time", "When the first server on this keeper started.", Nothing, func(s *Scope) format.Value { return format.When(s.Model.Started) }},
	{"uid", "The server's user id.", Nothing, func(*Scope) format.Value { return format.Int(os.Getuid()) }},
	{"user", "The server's user.", Nothing, func(*Scope) format.Value { return userName(os.Getuid()) }},
	{"version", "The release of tmux whose interface this is.", Nothing, func(_ *Scope) format.Value { return Text(mux.TmuxVersion) }},
	{"session_format", "Whether the format is for a session.", Nothing, func(s *Scope) format.Value { return format.Flag(s.Listing == 'S') }},
	{"window_format", "Whether the format is for a window.", Nothing, func(s *Scope) format.Value { return format.Flag(s.Listing == 'W') }},
	{"pane_format", "Whether the format is for a pane.", Nothing, func(s *Scope) format.Value { return format.Flag(s.Listing == 'P' && s.Pane != nil) }},
}

func userName(uid int) format.Value {
	name := account.ByID(uid).Name
	return valueIf(name != "", Text(name))
}
