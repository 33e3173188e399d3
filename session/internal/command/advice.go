package command

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
)

// Advice follows an error on a line of its own, so that scripts still find tmux's words.

// suggest adds the nearest right name to an error.
func suggest(err error, typed string, names []string) error {
	if nearest := pattern.Nearest(typed, names); nearest != "" {
		return fmt.Errorf("%w\ndid you mean %s?", err, nearest)
	}
	return err
}

func (t Table) unknown(name string) error {
	err := fmt.Errorf("unknown command: %s", name)
	if slices.Contains([]string{"quit", "exit", "stop", "close"}, name) {
		return fmt.Errorf("%w\ndid you mean detach, kill-session or kill-server?", err)
	}
	return suggest(err, name, t.Names(true))
}

// nested is the refusal to attach from inside a pane.
func nested(home *mux.Pane, reason string) error {
	prefix := home.Target().Session.Options.Text(option.Prefix)
	return fmt.Errorf("sessions should be nested with care%s\nyou are in belay already: %s c opens a window, and %[2]s s switches sessions or makes one", reason, prefix)
}

// whereItWent tells a person who cannot attach what there is instead.
func (c *Call) whereItWent(err error) error {
	if c.Origin == nil || c.Origin.Terminal == nil || c.Origin.Restricted {
		return err
	}
	saved, _, cancelled := c.offers(restore.None)
	if cancelled != nil {
		return cancelled
	}
	name := c.Value("t")
	switch ended := c.findEnded(name); {
	case slices.ContainsFunc(saved, func(o restore.Offer) bool { return name == "" || string(o.Name) == name }):
		return fmt.Errorf("%w\n`belay restore` brings back %s from before", err, cmp.Or(name, "the sessions"))
	case name != "" && ended != nil && ended.Exit != nil && !ended.Exit.Unknown:
		return fmt.Errorf("%w\n%s ended with status %d; `set -g remain-on-exit on` keeps such panes", err, name, ended.Exit.Code())
	case len(c.Sessions) == 0:
		return fmt.Errorf("%w\n`belay` starts one", err)
	}
	var names []string
	for _, s := range c.Sessions {
		names = append(names, s.Name)
	}
	return suggest(err, name, names)
}
