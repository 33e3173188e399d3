package engine

import (
	"errors"
	"iter"
	"log"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/term/keys"
)

// Context is where commands came from.
type Context struct {
	Origin  *mux.Client             // gets the output; nil for a hook or the first config
	Viewer  *mux.Client             // stands in for Origin where a command needs a client
	Current mux.Target              // what they mean by default, while it is valid
	Mouse   *mux.Mouse              // the event whose binding they are, or nil
	Stroke  *keys.Stroke            // the key whose binding they are, or nil
	Vars    map[string]format.Value // further variables for their formats
	File    string                  // the config file that they are in
	Verbose bool                    // source-file -v is reading that, or one that sourced it
	Startup bool                    // they are the server's first config
	InHook  bool                    // a hook runs them, so they fire no other
	Typed   bool                    // they came from a control client's input
	Final   bool                    // no command of the client's follows this one
	Waited  time.Duration           // how long the client waited before this server had them; it counts towards a timeout
	depth   int                     // how many commands they are nested in; at most MaxDepth
}

// Task is commands that run in order. It is a coroutine on the model's goroutine, so a
// command that waits reads top to bottom, and nothing else runs until it does wait.
type Task struct {
	Engine *Engine
	Model  *mux.Model
	Context
	// Status is what the client exits with.
	Status int

	resume       func() (struct{}, bool) // runs the coroutine until it waits (true) or ends (false)
	yield        func(struct{}) bool     // from inside the coroutine, returns to resume's caller
	done         func(*Task)             // called when it ends; may be nil
	wait         int                     // counts waits, so that a late wake-up is ignored
	resumed      time.Time               // when its present turn began
	commands     int                     // how many it has begun
	cancelled    bool                    // every wait fails from now on
	keysHeldOf   *mux.Client             // whose keys wait for this task
	output       strings.Builder         // for an attached client, which is shown it when the task ends
	configFaults bool                    // the output tells of a config's bad lines
	block        *controlBlock           // the one that is open, or nil
}

var (
	// ErrCancelled ends the wait of a task that nobody is left to hear from.
	ErrCancelled = errors.New("the client has gone")
	// ErrTooDeep stops a recursion of commands.
	ErrTooDeep = errors.New("too many nested files\ncommands are nested more than " + strconv.Itoa(MaxDepth) + " deep; does a file source itself, or a hook run itself?")
	// ErrReported is the failure of a command that has said what there was to say.
	ErrReported = errors.New("already reported")
)

// Start runs work until it first waits. done may be nil.
func (e *Engine) Start(ctx Context, work func(*Task) error, done func(*Task)) {
	t := &Task{Engine: e, Model: e.Model, Context: ctx, done: done}
	if ctx.Stroke != nil || ctx.Mouse != nil {
		t.holdKeys(ctx.Origin)
	}
	e.tasks[t] = true
	t.resume, _ = iter.Pull(func(yield func(struct{}) bool) {
		defer logPanic()
		t.yield = yield
		t.Report(work(t), 0)
		t.showOutput()
	})
	t.step()
}

// logPanic keeps the place of a command's panic, which iter.Pull raises again without its stack.
func logPanic() {
	if cause := recover(); cause != nil {
		log.Printf("a command failed: %v\n%s", cause, debug.Stack())
		panic(cause)
	}
}

// step gives the task a turn, until it waits or ends. One task may start another within its
// turn, so what step changes in the engine and the model is put back afterwards.
func (t *Task) step() {
	wasInHook := t.Model.InHook
	if t.Context.InHook && !wasInHook {
		t.Model.Settle() // or what follows from earlier changes would pass for the hook's doing
	}
	t.Model.InHook = t.Context.InHook
	t.resumed = time.Now()
	edits := t.Model.Edits()
	caller := t.Engine.running
	t.Engine.running = t
	_, waiting := t.resume()
	t.Engine.running = caller
	if t.Origin != nil && t.Model.Edits() != edits {
		t.Origin.Edited = true
	}
	t.Model.InHook = wasInHook
	if waiting {
		return
	}
	t.holdKeys(nil)
	delete(t.Engine.tasks, t)
	if t.done != nil {
		t.done(t)
	}
}

// Background starts work as a task of its own, which the present one does not wait for.
func (t *Task) Background(work func(*Task) error) {
	ctx := t.Context
	if ctx.Origin != nil && ctx.Origin.Session == nil {
		// That client will not stay for the work, so only its target is kept.
		ctx.Current = t.Engine.DefaultTarget(ctx, false)
		ctx.Origin = nil
	}
	ctx.Startup = false
	ctx.Typed = false
	t.Engine.Start(ctx, func(t *Task) error {
		t.holdKeys(nil)
		return work(t)
	}, nil)
}
