package variable

import (
	"cmp"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
)

var clientVariables = [...]Variable{
	{"client_activity", "When the client was last used.", AClient, func(s *Scope) format.Value { return format.When(s.Client.Activity) }},
	{"client_cell_height", "A cell's height in pixels.", AClient, func(s *Scope) format.Value {
		_, height := s.Client.CellSize()
		return format.Int(height)
	}},
	{"client_cell_width", "A cell's width in pixels.", AClient, func(s *Scope) format.Value {
		width, _ := s.Client.CellSize()
		return format.Int(width)
	}},
	{"client_colours", "How many colours its terminal has.", AClient, clientColours},
	{"client_control_mode", "Whether it is a control client.", AClient, func(s *Scope) format.Value { return format.Flag(s.Client.Control > 0) }},
	{"client_created", "When it connected.", AClient, func(s *Scope) format.Value { return format.When(s.Client.Created) }},
	{"client_discarded", "Always 0: a slow client skips frames, and loses no bytes.", AClient, func(_ *Scope) format.Value { return format.Int(0) }},
	{"client_flags", "Its flags.", AClient, func(s *Scope) format.Value { return Text(clientFlags(s.Client)) }},
	{"client_height", "Its rows.", AClient, func(s *Scope) format.Value {
		return valueIf(s.Client.Control == 0, format.Int(terminalOf(s.Client).Rows))
	}},
	{"client_key_table", "The table that its next key is looked up in.", AClient, func(s *Scope) format.Value { return Text(s.Client.Table()) }},
	{"client_last_session", "The session that it was in before.", AClient, func(s *Scope) format.Value {
		if last := s.Client.Last; last != nil && !last.Gone() {
			return Text(last.Name)
		}
		return unset
	}},
	{"client_name", "Its name in targets.", AClient, func(s *Scope) format.Value { return Text(s.Client.Name()) }},
	{"client_pid", "Its process id.", AClient, func(s *Scope) format.Value { return format.Int(s.Client.PID) }},
	{"client_prefix", "Whether it is in a key table other than its default.", AClient, func(s *Scope) format.Value { return format.Flag(s.Client.KeyTable != "") }},
	{"client_readonly", "Whether it is read-only.", AClient, func(s *Scope) format.Value { return format.Flag(s.Client.ReadOnly) }},
	{"client_session", "Its session.", AClient, func(s *Scope) format.Value {
		if s.Client.Session == nil {
			return unset
		}
		return Text(s.Client.Session.Name)
	}},
	{"client_termfeatures", "What its terminal can do.", AClient, func(s *Scope) format.Value { return Text(strings.Join(s.Client.Description.Features, ",")) }},
	{"client_termname", "Its TERM.", AClient, func(s *Scope) format.Value { return Text(cmp.Or(terminalOf(s.Client).Term, s.Client.Env.Get("TERM"))) }},
	{"client_termtype", "What its terminal calls itself.", AClient, func(s *Scope) format.Value { return Text(terminalOf(s.Client).Program) }},
	{"client_theme", "light or dark, if its terminal has told.", AClient, func(s *Scope) format.Value { return Text(s.Client.Theme) }},
	{"client_tty", "Its terminal's device.", AClient, func(s *Scope) format.Value { return Text(terminalOf(s.Client).TTY) }},
	{"client_uid", "Its user id.", AClient, func(s *Scope) format.Value { return format.Int(s.Client.UID) }},
	{"client_user", "Its user.", AClient, func(s *Scope) format.Value { return userName(s.Client.UID) }},
	{"client_utf8", "Whether it shows UTF-8.", AClient, func(s *Scope) format.Value { return format.Flag(showsUTF8(s.Client)) }},
	{"client_width", "Its columns.", AClient, func(s *Scope) format.Value {
		// A control client may have set a size for all its windows.
		if size, ok := s.Client.Sizes[mux.OtherWindows]; ok {
			return format.Int(size.Width)
		}
		return format.Int(terminalOf(s.Client).Cols)
	}},
	{"client_written", "The bytes that its terminal has been sent.", AClient, func(s *Scope) format.Value { return format.Int(s.Client.Written) }},
}

// terminalOf returns the client's terminal, or a stand-in of the usual size if it has none.
func terminalOf(c *mux.Client) *socket.Terminal {
	return cmp.Or(c.Terminal, &socket.Terminal{Cols: 80, Rows: 24})
}

func clientColours(s *Scope) format.Value {
	switch {
	case s.Client.Has("RGB"):
		return format.Int(1 << 24)
	case s.Client.Has("256"):
		return format.Int(256)
	}
	return format.Int(terminalOf(s.Client).Colors)
}

func clientFlags(c *mux.Client) string {
	var flags []string
	add := func(on bool, name string) {
		if on {
			flags = append(flags, name)
		}
	}
	add(c.Session != nil, "attached")
	add(!c.Unfocused, "focused")
	add(c.Control > 0, "control-mode")
	add(c.Flags != mux.Flags{}, c.Flags.String())
	add(c.Suspended, "suspended")
	add(showsUTF8(c), "UTF-8")
	return strings.Join(flags, ",")
}

func showsUTF8(c *mux.Client) bool { return c.Has("UTF-8") || c.Control > 0 }
