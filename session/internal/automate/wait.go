package automate

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
	"github.com/belay/belay/socket"
)

// waitPane is the wait-pane command.
func (a *Automation) waitPane(c *engine.Call) error {
	timeout, err := durationFlag(c, "timeout", forever)
	if err != nil {
		return err
	}
	conditions := min(c.Count("text"), 1) + min(c.Count("idle"), 1) + min(c.Count("exit"), 1) + min(c.Count("state"), 1)
	switch {
	case conditions != 1:
		return errors.New("wait-pane takes one of --text, --idle, --state and --exit")
	case c.Has("new", "since") && !c.Has("text"):
		return errors.New("--new and --since go with --text")
	}
	deadline := time.Now().Add(timeout - c.Waited)
	if c.Has("state") {
		return waitForState(c, deadline)
	}
	to, _, err := c.FindTarget("t", engine.PaneTarget)
	if closed := a.findEnded(c.Model, c.Value("t")); closed != nil && (err != nil || namesClosed(c, to, closed)) {
		if !c.Has("exit") {
			return lookAtClosed(c, closed)
		}
		return reportTimeout(c, awaitClosed(c, closed, deadline), "the pane's process has not ended")
	}
	if err != nil {
		return err
	}
	switch p := to.Pane; {
	case c.Has("text"):
		return reportTimeout(c, waitForText(c, p, deadline), fmt.Sprintf("pane %s has not shown %s", p.Ref(), c.Value("text")))
	case c.Has("idle"):
		return reportTimeout(c, waitForIdle(c, p, deadline), fmt.Sprintf("pane %s has not been silent for %s", p.Ref(), c.Value("idle")))
	default:
		return reportTimeout(c, waitForExit(c, p, deadline), fmt.Sprintf("pane %s is still running", p.Ref()))
	}
}

// lookAtClosed spares a script the race with a short job: its last screen still counts.
func lookAtClosed(c *engine.Call, closed *mux.ClosedPane) error {
	if re, err := pattern.CompileGo(c.Value("text")); err == nil && c.Has("text") && !c.Has("new") {
		matcher := c.Model.MatchTime.Matcher(re)
		for line := range strings.Lines(closed.Screen()) {
			line = strings.TrimRight(line, " \n")
			if _, found := matcher.Find([]byte(line)); found {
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
	exact := strings.TrimSuffix(c.Value("t"), ":") == closed.Session
	return exact && found.Session.Name != closed.Session && found.Window.Name != closed.Session
}

// offerRepeat tells the client how to go on with this wait, should the server crash.
func offerRepeat(c *engine.Call, p *mux.Pane, more ...string) {
	if !c.ViaClient() || !c.Final {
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
	timeout, _ := durationFlag(c, "timeout", 0) // it has been checked
	c.Origin.Send(&socket.Repeatable{Args: socket.Convert[socket.Text](args), Timeout: timeout.Milliseconds()})
}

// awaitClosed waits for the process of a closed pane to end, and takes its status. It polls,
// since there is no pane left to watch.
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
	offerRepeat(c, p, "--exit")
	hasEnded := func() (bool, time.Duration, error) { return errIfEnded(p) != nil, 0, nil }
	if err := awaitPane(c.Task, p, deadline, hasEnded); err != nil {
		return err
	}
	if closed := FindClosed(c.Model.Closed, p.Ref()); closed != nil {
		return awaitClosed(c, closed, deadline)
	}
	return awaitClosed(c, &mux.ClosedPane{Exit: p.Exit}, deadline)
}

// AwaitOwnEnd is -W of a command that has made a pane. As in tmux, the status is 0 if the pane is killed.
func AwaitOwnEnd(c *engine.Call, p *mux.Pane) error {
	c.ReleaseKeys() // the pane may need them
	if c.ViaClient() && c.Final {
		c.Origin.Send(&socket.Repeatable{Args: socket.Convert[socket.Text]([]string{"wait-pane", "-t", p.Ref(), "--exit"})})
	}
	hasEnded := func() (bool, time.Duration, error) { return p.Gone() || p.Dead(), 0, nil }
	err := awaitPane(c.Task, p, time.Now().Add(forever), hasEnded)
	if err == nil && p.Dead() {
		c.Status, err = ExitStatus(p.Exit)
	}
	return err
}

func waitForIdle(c *engine.Call, p *mux.Pane, deadline time.Time) error {
	idle, err := durationFlag(c, "idle", 0)
	if err != nil {
		return err
	}
	offerRepeat(c, p)
	// Silence counts from now: a command that was just sent may not have printed yet.
	start := time.Now()
	return awaitPane(c.Task, p, deadline, func() (bool, time.Duration, error) {
		quiet := min(time.Since(start), time.Since(p.Terminal.LastOutput()))
		return quiet >= idle || errIfEnded(p) != nil, idle - quiet, nil
	})
}

func waitForText(c *engine.Call, p *mux.Pane, deadline time.Time) error {
	re, err := pattern.CompileGo(c.Value("text"))
	if err != nil {
		return fmt.Errorf("--text: %w", err)
	}
	start := terminal.Start{New: c.Has("new")}
	if c.Has("since") {
		start.Since = new(vt.Position)
		_, err := fmt.Sscanf(c.Value("since"), "%d,%d", &start.Since.Row, &start.Since.Column)
		if err != nil || start.Since.Column < 0 {
			return fmt.Errorf("--since takes row,column, not %q", c.Value("since"))
		}
	}
	line, err := awaitLine(c.Task, p, re, deadline, start, func(from vt.Position) {
		offerRepeat(c, p, "--since", fmt.Sprintf("%d,%d", from.Row, from.Column))
	})
	if err == nil {
		c.Print(line)
	}
	return err
}
