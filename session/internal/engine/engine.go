package engine

import (
	"github.com/belay/belay/session/internal/model/mux"
)

// Engine runs commands on a model, on the model's goroutine.
type Engine struct {
	Model    *mux.Model
	Commands Table

	hooks     Queue          // those of events, which run one at a time
	running   *Task          // the one whose turn it is, or nil
	tasks     map[*Task]bool // those that have started and not ended
	listeners map[*func(mux.Event)]bool
	sequence  int // numbers control mode's blocks
}

// New returns an engine that runs a table's commands on a model.
func New(m *mux.Model, commands Table) *Engine {
	return &Engine{Model: m, Commands: commands, tasks: map[*Task]bool{}, listeners: map[*func(mux.Event)]bool{}}
}

// DefaultTarget returns what commands mean when they name nothing.
func (e *Engine) DefaultTarget(ctx Context, preferUnattached bool) mux.Target {
	if ctx.Current.Valid() {
		return ctx.Current
	}
	return e.Model.Home(ctx.Origin, preferUnattached)
}

// Idle reports whether no hook is running or waits to.
func (e *Engine) Idle() bool { return !e.hooks.running }
