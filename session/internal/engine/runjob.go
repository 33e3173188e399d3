package engine

import (
	"cmp"
	"fmt"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/sys/job"
)

// RunJob runs a shell command, and waits for it. It gets the environment of s, which may be nil.
func (c *Call) RunJob(spec job.Spec, s *mux.Session) (exit keeper.Exit, err error) {
	waitErr := c.Await(func(wake func()) {
		ended := func(r job.Result) {
			exit = keeper.ExitOf(r)
			wake()
		}
		err = c.Model.StartJob(spec, s, false, ended)
		if err != nil {
			err = fmt.Errorf("failed to run command: %s: %w", spec.Command, err)
			wake()
		}
	})
	return exit, cmp.Or(waitErr, err)
}
