package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/option"
)

// MaxDepth is how deep commands may run other commands: by source-file, if-shell,
// run-shell -C and set-hook -R.
const MaxDepth = 50

// Run starts a list of commands.
func (e *Engine) Run(ctx Context, list List, done func(*Task)) {
	e.Start(ctx, func(t *Task) error { return t.runList(list) }, done)
}

// RunStored runs the commands of a binding.
func (t *Task) RunStored(text string) error {
	list, err := t.Engine.ParseStored(text)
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
	case literal, t.Engine.Commands.TakesRest(args[0]), t.Engine.Commands.takesLine(args[0]) && !slices.Contains(args, ";"):
		line = script.Line{{Words: script.Words(args...)}}
	}
	list, err := FirstFault(t.Engine.Compiler().Compile(script.Script{line}))
	if err != nil {
		if command, _ := t.Engine.Commands.Find(args[0]); command != nil && command.Traits&OwnStatus != 0 {
			t.Report(err, 0)
			t.Status = StatusFailure
			return nil
		}
		return t.refuse(err)
	}
	return t.runList(list)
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

// ResetDepth forgets how deep in other commands the task is.
func (t *Task) ResetDepth() { t.depth = 0 }

// runList reports each failure as it comes. It returns only one that stops everything.
func (t *Task) runList(list List) error {
	// Scripts count on nothing happening between the commands of a line, unless there are very many.
	const maxUninterrupted = 1000
	for n, line := range list {
		for i := range line {
			t.commands++
			betweenLines := i == 0 && n > 0
			if betweenLines || t.commands > maxUninterrupted {
				if err := t.GiveWay(); err != nil {
					return err
				}
			}
			t.beginBlock()
			t.Final = t.depth == 0 && len(list) == 1 && i == len(line)-1
			edits := t.Model.Edits()
			call, err := t.call(&line[i])
			// A control client hears of each command's end at once.
			if t.block != nil && err == nil && t.Model.Edits() != edits {
				err = UnrecordedError(t.Model.Record())
			}
			// A recursion is unwound, and reported once by the outermost command.
			if errors.Is(err, ErrCancelled) || errors.Is(err, ErrTooDeep) && t.depth > 0 {
				return err
			}
			t.Report(err, line[i].Line)
			t.endBlock(err != nil)
			if err != nil {
				if line[i].Traits&OwnStatus != 0 && !errors.Is(err, ErrReported) {
					t.Status = StatusFailure
				}
				if err := call.errorHook(err); err != nil {
					return err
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

// UnrecordedError words the failure of a command whose change could not be recorded, or returns nil.
func UnrecordedError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the change was made but can't be recorded, so a crash or restart-server would undo it: %w", err)
}
