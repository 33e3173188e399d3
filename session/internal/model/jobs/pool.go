// Package jobs runs the shell commands that the server itself starts: those of run-shell,
// if-shell, pipe-pane and #(). Its types belong to the model's goroutine.
package jobs

import (
	"maps"
	"slices"

	"github.com/belay/belay/session/internal/sys/job"
	"github.com/belay/belay/session/internal/sys/limit"
)

// maxJobs bounds those that run at once, and the idle lines that are kept.
const maxJobs = 1000

// Pool is the jobs that are running.
type Pool struct {
	post    func(func())
	running map[*job.Job]bool // true for one that is detached
}

// NewPool returns an empty pool. post runs a function on the goroutine that owns it.
func NewPool(post func(func())) *Pool { return &Pool{post: post, running: map[*job.Job]bool{}} }

// Admit fails if no further job may start now.
func (p *Pool) Admit() error {
	if len(p.running) >= maxJobs {
		return job.ErrTooMany
	}
	return limit.CheckProcesses(limit.ForJob)
}

// Start calls done when the job has ended. One that is detached outlives StopAll.
func (p *Pool) Start(spec job.Spec, detached bool, done func(job.Result)) error {
	if err := p.Admit(); err != nil {
		return err
	}
	j, err := job.Start(spec)
	if err != nil {
		return err
	}
	p.running[j] = detached
	go func() {
		result := j.Wait()
		p.post(func() {
			delete(p.running, j)
			done(result)
		})
	}()
	return nil
}

// Running returns the jobs, by PID.
func (p *Pool) Running() []*job.Job {
	return slices.SortedFunc(maps.Keys(p.running), func(a, b *job.Job) int { return a.PID() - b.PID() })
}

// StopAll is for a server that ends.
func (p *Pool) StopAll() {
	for j, detached := range p.running {
		if !detached {
			j.Stop()
		}
	}
}
