package automate

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
)

var errNestedTooLarge = errors.New("--nested takes at most " + strconv.Itoa(shell.MaxNested>>10) + " KiB of command line and input")

// runNested runs a line in a shell that has only the terminal in common with the server. The
// line is sent only once that shell has answered, and is known to be the right one.
func (e *execution) runNested(run shell.Run, how capture) error {
	script := run.Answer()
	if how == fromRelay {
		input, err := e.readInput(shell.MaxNested - len(run.Line))
		if err == nil {
			err = e.watch.await(e.deadline) // reading may have taken long
		}
		if err != nil {
			return err
		}
		e.at = e.watch.at
		e.before = e.watch.input
		script = run.PlainAnswer(input)
		how = asBytes
	}
	p := e.pane
	w := e.watch
	r := startRecording(p, run, -1, how)
	defer e.stop(r)
	if err := e.typeLine(run.Request(), run); err != nil {
		return err
	}
	if err := e.awaitShell(r, func(p progress) bool { return p.requester != 0 }); err != nil {
		if errors.Is(err, engine.ErrCancelled) {
			_ = p.Terminal.Send([]byte(run.Refusal())) // so that the shell is not left waiting
		}
		return err
	}
	if outputEnded(p) {
		return fmt.Errorf("pane %s has closed", p.Ref())
	}
	w.observe()
	pid := r.state().requester
	moved := !e.at.Holds(w.at)
	if moved || e.at.Relayed && w.seen.isOtherShell(pid) {
		err := errors.Join(w.movedError(), p.Terminal.Send([]byte(run.Refusal())))
		// Its echo is off until it has read that, and the caller may type next.
		_ = awaitPane(e.call.Task, p, time.Now().Add(linkTime), w.check)
		return err
	}
	p.Nested = mux.NestedShell{Gateway: e.at.Job, PID: pid, Entered: w.input.Entered, Zsh: e.inZsh(), Busybox: run.InAshHistory}
	if err := p.Terminal.Send([]byte(script)); err != nil {
		return err
	}
	// The shell has it now, and will run it however slow the link is.
	return e.follow(r)
}

// readInput returns all of the caller's standard input, unless that is a terminal.
func (e *execution) readInput(limit int) (input []byte, err error) {
	if c := e.call; !c.ViaClient() || c.Origin.Terminal != nil {
		return nil, nil
	}
	err = e.call.StreamFile("-", func(piece []byte) error {
		input = append(input, piece...)
		if len(input) > limit {
			return errNestedTooLarge
		}
		return nil
	})
	return input, err
}
