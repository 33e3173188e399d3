package automate

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/socket"
)

// listJobs is the list-jobs command.
func listJobs(c *engine.Call) error {
	m := c.Model
	// A job may have been stopped, or begun to read, long after its last output.
	for _, p := range m.SortedPanes() {
		if p.State.Kind.Busy() {
			p.Look()
		}
		if err := c.GiveWay(); err != nil {
			return err
		}
	}
	for _, err := range m.Kept.Damage {
		c.Warn(err.Error())
	}
	if c.Has("f") {
		return followStates(c)
	}
	c.Write(formatJobs(m.ListJobs(), c.Has("json")))
	return nil
}

// jobJSON is a job as --json has it.
type jobJSON struct {
	Name     string       `json:"name"`
	PaneID   string       `json:"pane_id"`
	State    status.State `json:"state"`
	Status   *int         `json:"status"`
	Command  string       `json:"command"`
	Message  string       `json:"message"`
	Progress *int         `json:"progress"`
	Started  int64        `json:"started"`
	Duration int64        `json:"duration_ms"`
	Program  string       `json:"program"`
	Since    int64        `json:"since"`
	Kept     bool         `json:"kept"`
}

func jobAsJSON(j mux.Job) string {
	known := func(n int) *int {
		if n == status.None {
			return nil
		}
		return &n
	}
	return engine.ToJSON(jobJSON{
		Name: j.Target, PaneID: j.PaneID, State: j.Kind, Status: known(j.ExitStatus), Command: j.Command, Message: j.Message,
		Progress: known(j.Progress), Started: j.Started.Unix(), Duration: j.Duration().Milliseconds(),
		Program: j.Name, Since: j.Since.Unix(), Kept: j.Record != nil,
	})
}

// formatJobs returns a JSON array, or a table.
func formatJobs(jobs []mux.Job, asJSON bool) string {
	if asJSON {
		objects := make([]string, len(jobs))
		for i, j := range jobs {
			objects[i] = jobAsJSON(j)
		}
		return "[" + strings.Join(objects, ",\n") + "]\n"
	}
	const longestCommand = 32
	rows := [][]string{{"NAME", "STATE", "SINCE", "RAN", "COMMAND", "MESSAGE"}}
	for _, j := range jobs {
		rows = append(rows, []string{
			j.Target, j.Label(), mux.Age(time.Since(j.Since)), mux.Age(j.Duration()), ansi.Truncate(j.Command, longestCommand, "…"), j.Message,
		})
	}
	return alignColumns(rows)
}

func alignColumns(rows [][]string) string {
	const gap, widest = 2, 40 // a longer text pushes on the rest of its own row only
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, text := range row {
			widths[i] = max(widths[i], min(cell.Width(text), widest))
		}
	}
	var table strings.Builder
	for _, row := range rows {
		line := ""
		for i, text := range row {
			line += text + strings.Repeat(" ", max(widths[i]-cell.Width(text), 0)+gap)
		}
		table.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return table.String()
}

// followStates prints how everything stands, and then each change, until its caller leaves.
func followStates(c *engine.Call) error {
	const maxBehind = 10_000
	if !c.ViaClient() {
		return errFollowNeedsShell
	}
	m := c.Model
	changes := slices.DeleteFunc(m.ListJobs(), func(j mux.Job) bool { return j.Pane != nil })
	last := map[*mux.Pane]mux.Job{}
	wake := func() {}
	note := func(p *mux.Pane) {
		job := p.AsJob()
		was, known := last[p]
		if p.Gone() && known {
			job.Target = was.Target
		}
		if (!known || !job.SameAs(was)) && len(changes) <= maxBehind+len(last) {
			last[p] = job
			changes = append(changes, job)
			wake()
		}
	}
	for _, p := range m.SortedPanes() {
		note(p)
	}
	stop := c.Engine.Listen(func(e mux.Event) {
		if e.Kind == mux.PaneStateChanged {
			note(e.Pane)
		}
	})
	defer stop()
	again := []string{c.Name, "-f"}
	if c.Has("json") {
		again = append(again, "--json")
	}
	c.Origin.Send(&socket.Repeatable{Args: socket.Convert[socket.Text](again)})
	for {
		if len(changes) > maxBehind+len(last) {
			return errors.New("too far behind")
		}
		for _, job := range changes {
			c.Print(stateLine(job, c.Has("json")))
		}
		changes = nil
		maps.DeleteFunc(last, func(p *mux.Pane, _ mux.Job) bool { return p.Gone() })
		err := c.Await(c.Origin.WhenDrained)
		if err == nil && len(changes) == 0 {
			err = c.Await(func(resume func()) { wake = resume })
		}
		if err != nil {
			return err
		}
	}
}

func stateLine(j mux.Job, asJSON bool) string {
	if asJSON {
		return jobAsJSON(j)
	}
	return strings.TrimSpace(fmt.Sprintf("%s  %s  %s  %s", j.Since.Format(time.TimeOnly), j.Target, j.Label(), j.Message))
}
