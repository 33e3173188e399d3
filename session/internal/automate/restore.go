package automate

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/socket"
)

// shellStartTime is how long a new shell may take to show its prompt.
const shellStartTime = time.Minute

// offers waits for what can be restored, and for what is wrong with the saved files.
func (a *Automation) offers(t *engine.Task, withText func(restore.Offer) bool) (all []restore.Offer, damage []error, err error) {
	err = t.Await(func(wake func()) {
		a.saves.Offers(withText, func(found []restore.Offer, problems []error) {
			all = found
			damage = problems
			wake()
		})
	})
	return all, damage, err
}

// restoreSessions is the restore command. It types the commands last, once every session stands.
func (a *Automation) restoreSessions(c *engine.Call) error {
	if c.Has("discard") && c.Has("list", "run") {
		return errors.New("--discard goes with neither --list nor --run")
	}
	word := c.Arg(0)
	named := len(c.Words) > 0
	builds := !c.Has("list", "discard")
	offers, damage, err := a.offers(c.Task, func(o restore.Offer) bool { return builds && (!named || o.Is(word)) })
	if err != nil {
		return err
	}
	for _, problem := range damage {
		c.Warn(problem.Error())
	}
	offers = slices.DeleteFunc(offers, func(o restore.Offer) bool { return named && !o.Is(word) })
	switch {
	case len(offers) == 0 && named:
		return fmt.Errorf("no saved session: %s\n`belay restore --list` shows those there are", word)
	case c.Has("list"):
		for _, o := range offers {
			c.Print(describeOffer(o))
		}
		return nil
	case len(offers) == 0:
		return errors.New("there is no saved session to restore")
	case c.Has("discard"):
		return a.withdraw(c, offers, false)
	}
	r := &restorer{call: c, groups: a.restoredGroups, windows: map[savedWindow]*mux.Window{}}
	var errs []error
	var restored []restore.Offer
	for _, o := range offers {
		s, err := r.rebuild(o)
		switch {
		case err != nil:
			errs = append(errs, fmt.Errorf("can't restore %s: %w", script.Visible(o.Label), err))
			continue
		case s.Name == o.Label:
			c.Print("restored " + s.Name)
		default:
			c.Print("restored " + script.Visible(o.Label) + " as " + s.Name)
		}
		restored = append(restored, o)
	}
	err = a.withdraw(c, restored, true)
	if err != nil && !errors.Is(err, engine.ErrCancelled) {
		c.Warn("the save is still on offer: " + err.Error())
	}
	for _, typeCommand := range r.typing {
		errs = append(errs, typeCommand())
	}
	return errors.Join(errs...)
}

// withdraw waits until the saves are no longer on offer.
func (a *Automation) withdraw(c *engine.Call, offers []restore.Offer, restored bool) error {
	var failure error
	err := c.Await(func(wake func()) {
		a.saves.Withdraw(offers, restored, func(err error) {
			failure = err
			wake()
		})
	})
	return cmp.Or(err, failure)
}

// commandLine returns a saved pane's command as it was typed, or else its arguments quoted for a shell.
func commandLine(kind shell.Kind, p restore.Pane) string {
	args := socket.Convert[string](p.Command)
	// A program that sets its title, as npm does, leaves that in its first argument and blanks the rest.
	if len(args) > 0 && strings.Contains(args[0], " ") && strings.Join(args[1:], "") == "" {
		if _, err := os.Stat(args[0]); err != nil {
			args = strings.Fields(args[0])
		}
	}
	for i := range args {
		args[i] = kind.Quote(args[i])
	}
	return cmp.Or(string(p.Line), strings.Join(args, " "))
}

// describeOffer returns a line of restore --list.
func describeOffer(o restore.Offer) string {
	var commands []string
	panes := 0
	for _, w := range o.Windows {
		for _, p := range w.Panes {
			panes++
			if len(p.Command) > 0 {
				commands = append(commands, commandLine(shell.Bash, p))
			}
		}
	}
	line := fmt.Sprintf("%s: %d windows, %d panes (saved %s)", o.Label, len(o.Windows), panes, o.Saved.Local().Format(time.ANSIC))
	if len(commands) > 0 {
		line += ": " + strings.Join(commands, "; ")
	}
	return script.Visible(line)
}

// ExplainMissingSession tells a person who cannot attach what there is instead.
func (a *Automation) ExplainMissingSession(c *engine.Call, err error) error {
	if c.Origin == nil || c.Origin.Restricted {
		return err
	}
	if advice := leadToOutput(c); advice != "" {
		return fmt.Errorf("%w\n%s", err, advice)
	}
	if c.Origin.Terminal == nil {
		return err
	}
	saved, _, cancelled := a.offers(c.Task, restore.WithoutText)
	if cancelled != nil {
		return cancelled
	}
	name := c.Value("t")
	switch ended := a.findEnded(c.Model, name); {
	case slices.ContainsFunc(saved, func(o restore.Offer) bool { return name == "" || string(o.Name) == name }):
		return fmt.Errorf("%w\n`belay restore` brings back %s from before", err, cmp.Or(name, "the sessions"))
	case name != "" && ended != nil && ended.Exit != nil && !ended.Exit.Unknown:
		return fmt.Errorf("%w\n%s ended with status %d; `set -g remain-on-exit on` keeps such panes", err, name, ended.Exit.Code())
	case len(c.Model.Sessions) == 0:
		return fmt.Errorf("%w\n`belay` starts one", err)
	}
	var names []string
	for _, s := range c.Model.Sessions {
		names = append(names, s.Name)
	}
	return engine.Suggest(err, name, names)
}
