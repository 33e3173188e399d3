package automate

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
)

// reportTimeout turns errTimeout into a message that says what is left undone, and the status for it.
// Any other error is returned as it is.
func reportTimeout(c *engine.Call, err error, what string) error {
	if !errors.Is(err, errTimeout) {
		return err
	}
	c.Report(fmt.Errorf("timed out after %s: %s", c.Value("timeout"), what), c.Line)
	c.Status = engine.StatusTimeout
	return engine.ErrReported
}

// execResult is what --json prints.
type execResult struct {
	Output   string `json:"output"`
	Status   int    `json:"status"`
	Duration int64  `json:"duration_ms"`
	TimedOut bool   `json:"timed_out,omitempty"`
	// State is "not-run" or "running". It is absent once the command has ended.
	State string `json:"state,omitempty"`
}

// execInPane is the exec command.
func execInPane(c *engine.Call) error {
	p := c.To.Pane
	line := strings.Join(c.Texts(), " ")
	timeout, err := durationFlag(c, "timeout", forever)
	switch {
	case err != nil:
		return err
	case strings.Contains(line, "\x00"):
		return errors.New("the command line holds a NUL")
	case c.Origin != nil && c.Origin.Session == nil && runsInForeground(c, p):
		return fmt.Errorf("this command is running in pane %s itself, whose shell would wait for it for ever; name another with -t",
			p.Ref())
	}
	warnOfLateFlag(c)
	turn := p.JoinTypists()
	defer turn.Leave()
	e := &execution{call: c, pane: p, deadline: time.Now().Add(timeout)}
	e.watch = &promptWatch{task: c.Task, pane: p, turn: turn, nested: c.Has("nested"), noWait: c.Has("no-wait")}
	return reportExec(c, e, e.run(line))
}

// reportExec prints what has not been passed on, and sets the status. err is how the execution ended.
func reportExec(c *engine.Call, e *execution, err error) error {
	if errors.Is(err, engine.ErrCancelled) {
		return err
	}
	ref := e.pane.Ref()
	result := execResult{
		Output: string(e.gathered), Status: e.status, Duration: e.duration.Milliseconds(),
		TimedOut: errors.Is(err, errTimeout),
	}
	what := "the command is still running in pane " + ref
	switch {
	case err == nil:
	case !e.started:
		result.State = "not-run"
		what = "pane " + ref + " is busy, and the command was not run; " + e.watch.busy
		err = fmt.Errorf("%w; the command was not run", err)
	case result.TimedOut:
		result.State = "running"
	default:
		return err
	}
	if result.TimedOut {
		result.Status = engine.StatusTimeout
	} else if err != nil {
		result.Status = engine.StatusFailure
	}
	if c.Has("json") {
		c.Print(engine.ToJSON(result))
	} else {
		c.Write(result.Output)
	}
	c.Status = result.Status
	return reportTimeout(c, err, what)
}

// warnOfLateFlag tells of a word of the command line that was probably meant for exec.
func warnOfLateFlag(c *engine.Call) {
	isExecFlag := func(word string) bool {
		name, _, _ := strings.Cut(word, "=")
		return slices.ContainsFunc(c.Flags, func(f engine.Flag) bool { return engine.Flag{Name: f.Name}.String() == name })
	}
	later := c.Texts()[1:]
	if i := slices.IndexFunc(later, isExecFlag); i >= 0 && !c.Separated {
		c.Warn(fmt.Sprintf(
			"exec: %s comes after the command line, and so is part of it; put exec's own flags first, or -- before the line",
			script.Visible(later[i])))
	}
}

// runsInForeground reports whether the client is part of a pane's foreground job.
func runsInForeground(c *engine.Call, p *mux.Pane) bool {
	return c.Model.HomePane(c.Origin) == p && p.PTY != nil && p.InForeground(c.Origin.PID)
}
