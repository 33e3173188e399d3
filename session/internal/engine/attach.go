package engine

import (
	"errors"
	"fmt"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/socket"
)

// errNested is the refusal to attach from inside a pane.
func errNested(home *mux.Pane, reason string) error {
	prefix := home.Target().Session.Options.Text(option.Prefix)
	return fmt.Errorf("sessions should be nested with care%s\n"+
		"you are in belay already: %s c opens a window, and %[2]s s switches sessions or makes one", reason, prefix)
}

// CanAttach checks that the client can show a session, which is nil for a new one.
func (c *Call) CanAttach(s *mux.Session) error {
	client := c.Origin
	switch {
	case client.Session != nil || client.Control > 0:
		return nil
	case client.Terminal == nil:
		return errors.New("open terminal failed: not a terminal")
	case client.Terminal.Term == "dumb":
		return errors.New("open terminal failed: terminal does not support clear")
	}
	home := c.Model.HomePane(client)
	if home == nil || home.TTY != client.Terminal.TTY {
		return nil
	}
	// The terminal is one of this server's panes.
	variable := "BELAY"
	if c.Model.Global.Server.On(option.TmuxCompat) {
		variable = "TMUX"
	}
	if s != nil && s.LinkTo(home.Window) != nil {
		return errNested(home, ": this terminal is a pane of session "+s.Name)
	}
	if client.Env.Get(variable) != "" {
		return errNested(home, ", unset $"+variable+" to force")
	}
	return nil
}

// Attach shows a target in the calling client, as -f, -r and -E say. With alone or hangUpOthers,
// the session's other clients are detached; with the second, their parents get SIGHUP too.
func (c *Call) Attach(t mux.Target, alone, hangUpOthers bool) error {
	client := c.Origin
	s := t.Session
	if client == nil {
		return nil
	}
	if err := c.CanAttach(s); err != nil {
		return err
	}
	flags := c.Value("f")
	if c.Has("r") {
		flags += ",read-only,ignore-size"
	}
	if err := client.SetFlags(flags); err != nil {
		return err
	}
	if !client.Restricted {
		t.Window.Select(t.Pane)
		s.Select(t.Link)
		if !c.Has("E") {
			s.TakeEnvironmentFrom(client)
		}
	}
	// The others leave afterwards, so the session is never without a client.
	client.Attach(s)
	for _, other := range s.Clients() {
		if other != client && (alone || hangUpOthers) {
			other.Detach(Departure(hangUpOthers))
		}
	}
	c.Current = s.Target()
	return nil
}

// Departure is how a client leaves that another has detached.
func Departure(hangUpParent bool) mux.Departure {
	return mux.Departure{Exit: socket.Exit{HangupParent: hangUpParent}}
}
