package engine

import (
	"errors"
	"fmt"
	"iter"
	"log"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/sys/account"
	"github.com/belay/belay/session/internal/term/keys"
)

// MaxDepth is how deep commands may run other commands: by source-file, if-shell,
// run-shell -C and set-hook -R.
const MaxDepth = 50

// Context is where commands came from.
type Context struct {
	Origin  *mux.Client // gets the output; nil for a hook or the first config
	Viewer  *mux.Client // stands in for Origin where a command needs a client
	Current mux.Target  // what they mean by default, while it is valid
	Mouse   *mux.Mouse
	Stroke  *keys.Stroke
	Vars    map[string]format.Value
	File    string // the config file that they are in
	Startup bool   // they are the server's first config
	InHook  bool
	Typed   bool // they came from a control client's input
	Last    bool // no command of the client's follows this one
	Waited  time.Duration
	depth   int
}

// Task is commands that run in order. It is a coroutine on the model's goroutine, so a
// command that waits reads top to bottom, and nothing else runs until it does wait.
type Task struct {
	Engine *Engine
	Model  *mux.Model
	Context
	// Status is what the client exits with.
	Status int

	resume    func() (struct{}, bool)
	yield     func(struct{}) bool
	done      func(*Task)
	wait      int // counts waits, so that a late wake-up is ignored
	resumed   time.Time
	commands  int // how many it has begun
	cancelled bool
	keysOf    *mux.Client // whose keys wait for this task
	output    strings.Builder
	faulty    bool // the output tells of a config's bad lines
	block     *block
}

var (
	// ErrCancelled ends the wait of a task that nobody is left to hear from.
	ErrCancelled = errors.New("the client has gone")
	// ErrTooDeep stops a recursion of commands.
	ErrTooDeep = fmt.Errorf("commands are nested more than %d deep; does a file source itself, or a hook run itself?", MaxDepth)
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

// Run starts a list of commands.
func (e *Engine) Run(ctx Context, list List, done func(*Task)) {
	e.Start(ctx, func(t *Task) error { return t.runList(list) }, done)
}

// RunStored runs the commands of a binding.
func (t *Task) RunStored(text string) error {
	list, err := t.Engine.Stored(text)
	if err != nil {
		return err
	}
	return t.runList(list)
}

// RunText runs a line that a control client sent.
func (t *Task) RunText(text string) error {
	list, err := t.Engine.Parse(text, t.Context)
	if err != nil {
		return t.refuse(err)
	}
	return t.runList(list)
}

// RunArgs runs a client's command line. With literal, it is one command, whatever it holds.
func (t *Task) RunArgs(args []string, literal bool) error {
	line := script.Split(script.Words(args...))
	switch {
	case len(args) == 0:
		return t.RunText(t.Model.Global.Server.Text(option.DefaultClientCommand))
	case literal, t.Engine.Commands.takesLine(args[0]) && !slices.Contains(args, ";"):
		line = script.Line{{Words: script.Words(args...)}}
	}
	list, err := FirstFault(t.Engine.Compiler().Compile(script.Script{line}))
	if err != nil {
		if command, _ := t.Engine.Commands.Find(args[0]); command != nil && command.Traits&OwnStatus != 0 {
			defer func() { t.Status = StatusFailure }()
			t.Report(err, 0)
			return nil
		}
		return t.refuse(err)
	}
	return t.runList(list)
}

func (t *Task) step() {
	outer := t.Model.InHook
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
	t.Model.InHook = outer
	if waiting {
		return
	}
	t.holdKeys(nil)
	delete(t.Engine.tasks, t)
	if t.done != nil {
		t.done(t)
	}
}

func (t *Task) holdKeys(c *mux.Client) {
	if t.keysOf != nil {
		t.keysOf.Busy--
	}
	t.keysOf = c
	if c != nil {
		c.Busy++
	}
}

// Await lets other things run until wake is called, from any goroutine. Anything in the
// model may have changed by then. It fails if the task's client has gone.
func (t *Task) Await(start func(wake func())) error {
	if t.cancelled {
		return ErrCancelled
	}
	t.wait++
	wait := t.wait
	start(sync.OnceFunc(func() {
		t.Model.Post(func() {
			if t.wait == wait {
				t.wait++
				t.step()
			}
		})
	}))
	t.yield(struct{}{})
	if t.cancelled {
		return ErrCancelled
	}
	return nil
}

// AwaitUser is Await for a wait that only keys can end.
func (t *Task) AwaitUser(start func(wake func())) error {
	t.holdKeys(nil)
	return t.Await(start)
}

// GiveWay lets other things run, if the task has kept them waiting for long.
func (t *Task) GiveWay() error {
	const longestTurn = 100 * time.Millisecond
	if time.Since(t.resumed) < longestTurn {
		return nil
	}
	// A pause, however short, gives the poller a turn too.
	return t.Sleep(time.Millisecond)
}

// StillWanted is breathe for the long loops of other packages. It reports whether the result is still wanted.
func (t *Task) StillWanted() bool { return t.GiveWay() == nil }

// Unrecorded words the failure of a command whose change could not be recorded, or returns nil.
func Unrecorded(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the change was made but can't be recorded, so a crash or restart-server would undo it: %w", err)
}

// Sleep waits for a time.
func (t *Task) Sleep(d time.Duration) error {
	var timer mux.Timer
	defer timer.Stop()
	return t.Await(func(wake func()) { t.Model.After(&timer, d, wake) })
}

// Cancel ends the waits of a client's commands, because nobody is left to hear the result.
func (e *Engine) Cancel(c *mux.Client) {
	for t := range e.tasks {
		if t.Origin == c && !t.cancelled && t.Stroke == nil && t.Mouse == nil {
			t.cancelled = true
			t.wait++
			t.step()
		}
	}
}

// Background starts work as a task of its own, which the present one does not wait for.
func (t *Task) Background(work func(*Task) error) {
	ctx := t.Context
	if ctx.Origin != nil && ctx.Origin.Session == nil {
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

// RunNested runs commands on behalf of another.
func (t *Task) RunNested(list List) error {
	t.endBlock(false)
	if t.depth >= MaxDepth {
		return ErrTooDeep
	}
	t.depth++
	defer func() { t.depth-- }()
	return t.runList(list)
}

// runList reports each failure as it comes. It returns only one that stops everything.
func (t *Task) runList(list List) error {
	// Scripts count on nothing happening between the commands of a line, unless there are very many.
	const together = 1000
	for n, line := range list {
		for i := range line {
			t.commands++
			if i == 0 && n > 0 || t.commands > together {
				if err := t.GiveWay(); err != nil {
					return err
				}
			}
			t.beginBlock()
			t.Last = t.depth == 0 && len(list) == 1 && i == len(line)-1
			edits := t.Model.Edits()
			call, err := t.call(&line[i])
			// A control client hears of each command's end at once.
			if t.block != nil && err == nil && t.Model.Edits() != edits {
				err = Unrecorded(t.Model.Record())
			}
			if errors.Is(err, ErrCancelled) || errors.Is(err, ErrTooDeep) && t.depth > 0 {
				return err
			}
			t.Report(err, line[i].Line)
			t.endBlock(err != nil)
			if err != nil {
				if line[i].Traits&OwnStatus != 0 && !errors.Is(err, ErrReported) {
					t.Status = StatusFailure
				}
				break
			}
			if err := call.afterHook(); err != nil {
				return err
			}
		}
	}
	return nil
}

// KeysWaitFor makes the keys typed after an answer wait until it has been acted on.
func (t *Task) KeysWaitFor(client *mux.Client) { t.holdKeys(client) }

// ReleaseKeys ends that, unless the whole task is a key's.
func (t *Task) ReleaseKeys() {
	if t.keysOf != t.Origin {
		t.holdKeys(nil)
	}
}

// Cancelled reports whether nobody is left to hear the task's result.
func (t *Task) Cancelled() bool { return t.cancelled }

// ResetDepth forgets how deep in other commands the task is.
func (t *Task) ResetDepth() { t.depth = 0 }

// Aside does work that may block, such as reading a file, on another goroutine, and waits for
// its result. The work must not touch the model.
func Aside[T any](t *Task, work func() T) (result T, err error) {
	var made T // which the goroutine may still be writing if the wait is cancelled
	err = t.Await(func(wake func()) {
		go func() {
			defer wake()
			made = work()
		}()
	})
	if err != nil {
		return result, err
	}
	return made, nil
}

// FindUser returns nil if there is none of that name. The system may have to ask a directory.
func (t *Task) FindUser(name string) (*account.User, error) {
	return Aside(t, func() *account.User {
		if u, ok := account.Named(name); ok {
			return &u
		}
		return nil
	})
}
