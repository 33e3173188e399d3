package automate

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/status"
)

// parseStates reads the value of --state.
func parseStates(list string) (states []status.State, err error) {
	for word := range strings.SplitSeq(list, ",") {
		state := status.State(strings.TrimSpace(word))
		if !slices.Contains(status.States(), state) {
			return nil, fmt.Errorf("--state takes any of idle, working, blocked, done, error and lost, divided by commas, not %q", word)
		}
		states = append(states, state)
	}
	return states, nil
}

// checkLastState fails unless a job that has ended is in one of some states.
func checkLastState(job mux.Job, wanted []status.State) error {
	switch {
	case job.Kind == "":
		return fmt.Errorf("pane %s has closed", job.PaneID)
	case !slices.Contains(wanted, job.Kind):
		return fmt.Errorf("%s has ended, in the state %s", job.Target, job.Kind)
	}
	return nil
}

// waitForState is wait-pane --state.
func waitForState(c *engine.Call, deadline time.Time) error {
	wanted, err := parseStates(c.Value("state"))
	if err != nil {
		return err
	}
	job, err := findJob(c)
	if err != nil {
		return err
	}
	if p := job.Pane; p != nil {
		offerRepeat(c, p, "--state", c.Value("state"))
		p.Look()
		// The watcher sees every state, also one that has passed when this task next runs.
		reached := false
		look := func() {
			if !reached {
				job.State = p.State
				reached = slices.Contains(wanted, job.Kind)
			}
		}
		defer p.Watch(look)()
		err := awaitPane(c.Task, p, deadline, func() (bool, time.Duration, error) {
			look()
			return reached || errIfEnded(p) != nil, 0, nil
		})
		if err != nil {
			return reportTimeout(c, err, fmt.Sprintf("pane %s is still %s", p.Ref(), job.Kind))
		}
	}
	if err := checkLastState(job, wanted); err != nil {
		return err
	}
	c.Print(string(job.Kind))
	return nil
}
