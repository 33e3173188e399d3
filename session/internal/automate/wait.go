package automate

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// FindClosed returns the pane that closed last of those that a target would have named, or nil.
// A session's name means only the last session that had it.
func FindClosed(closed []*mux.ClosedPane, target string) *mux.ClosedPane {
	session, rest, _ := strings.Cut(strings.TrimPrefix(target, "="), ":")
	window, pane, _ := strings.Cut(rest, ".")
	for _, p := range slices.Backward(closed) {
		ref := "%" + strconv.Itoa(p.ID)
		if session == p.Session {
			session = p.SessionID
		}
		if slices.Contains([]string{"", ref, p.WindowID}, target) || session == p.SessionID &&
			slices.Contains([]string{"", p.Window, p.WindowID, strconv.Itoa(p.WindowIndex)}, window) &&
			slices.Contains([]string{"", ref, strconv.Itoa(p.Index)}, pane) {
			return p
		}
	}
	return nil
}

// FindEarlier is FindClosed for the panes of earlier servers, whose ids have other meanings now.
func FindEarlier(earlier []*mux.ClosedPane, target string) *mux.ClosedPane {
	session, _, _ := strings.Cut(strings.TrimPrefix(target, "="), ":")
	named := slices.DeleteFunc(slices.Clone(earlier), func(p *mux.ClosedPane) bool { return p.Session != session })
	found := FindClosed(named, target)
	if found == nil {
		return nil
	}
	ended := *found
	ended.PID = 0 // there is no process to wait for
	return &ended
}

// findEnded returns the closed pane that a target names, under this server or an earlier one.
func (a *Automation) findEnded(m *mux.Model, target string) *mux.ClosedPane {
	name, _, _ := strings.Cut(strings.TrimPrefix(target, "="), ":")
	live := m.SessionNamed(name)
	closed := FindClosed(m.Closed, target)
	switch {
	case live != nil && (closed == nil || closed.SessionID != live.Ref()):
		return nil
	case closed == nil && !slices.ContainsFunc(m.Closed, func(p *mux.ClosedPane) bool { return p.Session == name }):
		return FindEarlier(a.saves.EarlierExits(), target)
	}
	return closed
}

// ExitStatus returns what wait-pane --exit makes of a process's end.
func ExitStatus(exit *keeper.Exit) (int, error) {
	if exit == nil || exit.Unknown {
		return engine.StatusFailure, errors.New("the pane has closed, and its exit status is unknown")
	}
	return exit.Code(), nil
}

// exitOf returns how a pane's process ended, or nil if it has not.
func exitOf(m *mux.Model, p *mux.Pane) *keeper.Exit {
	if closed := FindClosed(m.Closed, p.Ref()); p.Exit == nil && closed != nil {
		return closed.Exit
	}
	return p.Exit
}

func (a *Automation) waitPane(c *engine.Call) error {
	timeout, err := durationFlag(c, "timeout", forever)
	if err != nil {
		return err
	}
	switch {
	case min(c.Count("text"), 1)+min(c.Count("idle"), 1)+min(c.Count("exit"), 1) != 1:
		return errors.New("wait-pane takes one of --text, --idle and --exit")
	case c.Has("new", "since") && !c.Has("text"):
		return errors.New("--new and --since go with --text")
	}
	deadline := time.Now().Add(timeout - c.Waited)
	to, _, err := c.FindTarget("t", engine.PaneTarget)
	if closed := a.findEnded(c.Model, c.Value("t")); closed != nil && (err != nil || namesClosed(c, to, closed)) {
		if !c.Has("exit") {
			return lookAtClosed(c, closed)
		}
		return timedOut(c, awaitClosed(c, closed, deadline), "the pane's process has not ended")
	}
	if err != nil {
		return err
	}
	switch p := to.Pane; {
	case c.Has("text"):
		return timedOut(c, waitForText(c, p, deadline), fmt.Sprintf("pane %s has not shown %s", p.Ref(), c.Value("text")))
	case c.Has("idle"):
		return timedOut(c, waitForIdle(c, p, deadline), fmt.Sprintf("pane %s has not been silent for %s", p.Ref(), c.Value("idle")))
	default:
		return timedOut(c, waitForExit(c, p, deadline), fmt.Sprintf("pane %s is still running", p.Ref()))
	}
}

// lookAtClosed spares a script the race with a short job: its last screen still counts.
func lookAtClosed(c *engine.Call, closed *mux.ClosedPane) error {
	if re, err := pattern.Go(c.Value("text")); err == nil && c.Has("text") && !c.Has("new") {
		for line := range strings.Lines(closed.Screen()) {
			line = strings.TrimRight(line, " \n")
			if re.MatchString(line) {
				c.Print(line)
				return nil
			}
		}
	}
	return fmt.Errorf("pane %%%d has closed", closed.ID)
}

// namesClosed reports whether the target is exactly a closed session's name, and only a
// prefix of the live one that it found.
func namesClosed(c *engine.Call, found mux.Target, closed *mux.ClosedPane) bool {
	return strings.TrimSuffix(c.Value("t"), ":") == closed.Session && found.Session.Name != closed.Session && found.Window.Name != closed.Session
}

// carryOn tells the client how to go on with this wait, should the server crash.
func carryOn(c *engine.Call, p *mux.Pane, more ...string) {
	if !c.ViaClient() || !c.Last {
		return
	}
	args := append([]string{c.Name, "-t", p.Ref()}, more...)
	if c.Has("new") {
		args = append(args, "--new")
	}
	for _, name := range []string{"text", "idle", "timeout"} {
		if c.Has(name) {
			args = append(args, "--"+name, c.Value(name))
		}
	}
	c.Origin.Send(&socket.Repeatable{Args: socket.Convert[socket.Text](args)})
}

func awaitClosed(c *engine.Call, closed *mux.ClosedPane, deadline time.Time) (err error) {
	for pause := time.Millisecond; closed.Exit == nil && closed.PID != 0; pause = min(2*pause, time.Second) {
		if time.Now().After(deadline) {
			return errTimeout
		}
		if err := c.Sleep(min(pause, time.Until(deadline))); err != nil {
			return err
		}
	}
	c.Status, err = ExitStatus(closed.Exit)
	return err
}

func waitForExit(c *engine.Call, p *mux.Pane, deadline time.Time) error {
	carryOn(c, p, "--exit")
	if err := awaitPane(c.Task, p, deadline, func() (bool, time.Duration, error) { return errIfEnded(p) != nil, 0, nil }); err != nil {
		return err
	}
	if closed := FindClosed(c.Model.Closed, p.Ref()); closed != nil {
		return awaitClosed(c, closed, deadline)
	}
	return awaitClosed(c, &mux.ClosedPane{Exit: p.Exit}, deadline)
}

func waitForIdle(c *engine.Call, p *mux.Pane, deadline time.Time) error {
	idle, err := durationFlag(c, "idle", 0)
	if err != nil {
		return err
	}
	carryOn(c, p)
	// Silence counts from now: a command that was just sent may not have printed yet.
	start := time.Now()
	return awaitPane(c.Task, p, deadline, func() (bool, time.Duration, error) {
		quiet := min(time.Since(start), time.Since(p.Terminal.LastOutput()))
		return quiet >= idle || errIfEnded(p) != nil, idle - quiet, nil
	})
}

func waitForText(c *engine.Call, p *mux.Pane, deadline time.Time) error {
	re, err := pattern.Go(c.Value("text"))
	if err != nil {
		return fmt.Errorf("--text: %w", err)
	}
	start := terminal.Start{New: c.Has("new")}
	if c.Has("since") {
		start.Since = new(vt.Position)
		if _, err := fmt.Sscanf(c.Value("since"), "%d,%d", &start.Since.Row, &start.Since.Column); err != nil || start.Since.Column < 0 {
			return fmt.Errorf("--since takes row,column, not %q", c.Value("since"))
		}
	}
	line, err := awaitLine(c.Task, p, re.Regexp, deadline, start, func(from vt.Position) {
		carryOn(c, p, "--since", fmt.Sprintf("%d,%d", from.Row, from.Column))
	})
	if err == nil {
		c.Print(line)
	}
	return err
}

// awaitPane waits for check to be done. It is asked whenever something happens to the pane,
// and after the time that it returns, if that is not zero.
func awaitPane(t *engine.Task, p *mux.Pane, deadline time.Time, check func() (done bool, again time.Duration, err error)) error {
	wake := func() {}
	defer p.Watch(func() { wake() })()
	var timer mux.Timer
	defer timer.Stop()
	for {
		done, again, err := check()
		left := time.Until(deadline)
		switch {
		case done || err != nil:
			return err
		case left <= 0:
			return errTimeout
		case again > 0:
			left = min(left, again)
		}
		if err := t.Await(func(w func()) { wake = w; t.Model.After(&timer, left, w) }); err != nil {
			return err
		}
	}
}

func errIfEnded(p *mux.Pane) error {
	if p.Gone() || p.Dead() {
		return fmt.Errorf("pane %s has closed", p.Ref())
	}
	return nil
}
