package automate

import (
	"errors"
	"fmt"
	"time"

	"github.com/belay/belay/session/internal/automate/relay"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/echo"
	"github.com/belay/belay/socket"
)

// maxGathered is the most output that exec or ask-pane holds, where it cannot be passed on as it comes.
const maxGathered = 64 << 20

// errCutShort says that the shell is back at a prompt, and its script gave no status.
var errCutShort = errors.New("the command was cut short")

// execution is one exec: it waits for a prompt, types a line that runs the command, and follows
// the output. It is used only by its call's task, on the model's goroutine.
type execution struct {
	call     *engine.Call
	pane     *mux.Pane
	watch    *promptWatch
	deadline time.Time

	// The shell, and its prompt, as they were when the line was typed.
	at     shell.Location
	before terminal.Input

	started    bool // the command has begun or is bound to, so it is not reported as "not run"
	status     int
	duration   time.Duration
	gathered   []byte // output that is printed only at the end
	unfinished string // the caller knows this as the line that has not ended
	draining   bool   // the caller has yet to take what was sent
}

// run runs a command line to its end, or to the deadline.
func (e *execution) run(line string) error {
	if e.call.Has("nested") && len(line) > shell.MaxNested {
		return errNestedTooLarge
	}
	how := asLines
	if e.call.Has("plain") {
		how = fromRelay
	}
	err := e.runAtPrompt(newRun(e.pane, line), how)
	if !errors.Is(err, errCutShort) {
		return err
	}
	// The shell still knows the status, and a second script fetches it.
	duration := e.duration
	e.watch.noWait = false
	e.watch.seen = &sighting{at: e.watch.at, entered: e.watch.input.Entered}
	fetch := newRun(e.pane, e.watch.at.Kind.StatusLine())
	fetch.Shown = ""
	err = e.runAtPrompt(fetch, asLines)
	e.duration = duration
	return err
}

// runAtPrompt waits for the prompt, has the shell source the run's script, and follows it.
func (e *execution) runAtPrompt(run shell.Run, how capture) (err error) {
	if err := e.watch.await(e.deadline); err != nil {
		return err
	}
	e.at = e.watch.at
	e.before = e.watch.input
	run.AfterInterrupt = e.canBypassEditor(run.Line)
	run.InAshHistory = e.inBusybox() && !run.AfterInterrupt
	if run.InAshHistory {
		defer func() {
			if err == nil {
				e.pane.AshBlank = mux.EntryPlace{Job: e.at.Job, Entered: e.before.Entered + 1}
			}
		}()
	}
	if e.at.Away() {
		return e.runNested(run, how)
	}
	run.LoadHooks = !e.watch.hooked
	var pipes *relay.Relay
	if how == fromRelay {
		var err error
		if pipes, err = relay.Start(e.call.Model.Socket, run.ID, e.pane.TTY); err != nil {
			return fmt.Errorf("can't make the pipes of --plain: %w", err)
		}
		defer e.endRelay(pipes)
		run.Pipes = &pipes.Pipes
	}
	typed, removeScript, err := e.at.Kind.Stage(e.call.Model.Socket, run)
	defer func() {
		if e.started {
			time.AfterFunc(arrivalTime, removeScript) // csh may not have opened it all yet
		} else {
			removeScript()
		}
	}()
	if err != nil {
		return err
	}
	if run.AfterInterrupt {
		if err := e.bypassEditor(); err != nil {
			return err
		}
	}
	r := startRecording(e.pane, run, e.at.Shell, how)
	defer e.stop(r)
	if err := e.typeLine(typed, run); err != nil {
		return err
	}
	if err := e.awaitShell(r, func(p progress) bool { return !p.started.IsZero() }); err != nil {
		e.started = e.started || errors.Is(err, engine.ErrCancelled) // the line is on its way, and needs its script
		return err
	}
	if pipes != nil {
		disconnect := e.connect(r, pipes)
		defer disconnect()
	}
	return e.follow(r)
}

// typeLine enters a line of belay's own, in a way that no key binding or history takes for the user's.
func (e *execution) typeLine(line string, run shell.Run) error {
	paste := func(text string) string {
		if !e.before.Editor {
			return " " + text
		}
		return " " + mux.PasteStart + text + mux.PasteEnd // fish would drop a space that is pasted
	}
	keys := paste(line[1:]) + "\r" // paste puts back the space that the line starts with
	if e.inZsh() && !e.watch.hooked && !e.before.Modes.Canonical {
		keys = paste(shell.ZshSkipsHistory) + "\t" + ctrlU + keys
	}
	if run.InAshHistory {
		keys = e.blankedKeys(line)
	}
	return e.pane.Terminal.TypeOwn(keys, run.Line)
}

// inZsh reports whether the shell is zsh. Behind a gateway that shows only in how it drew its
// prompt, or in what an earlier exec noted of the same shell.
func (e *execution) inZsh() bool {
	if !e.at.Relayed {
		return e.at.Kind == shell.Zsh
	}
	return e.before.EditorAfter || e.knownShell().Zsh
}

// knownShell returns what an earlier exec noted of the shell behind the gateway, unless that may have changed.
func (e *execution) knownShell() mux.NestedShell {
	if known := e.pane.Nested; known.Gateway == e.at.Job && known.Entered == e.before.Entered {
		return known
	}
	return mux.NestedShell{}
}

// awaitShell waits for the shell to act on the line that was typed. It may do so a little
// past the deadline, so that "not run" is true.
func (e *execution) awaitShell(r *recording, acted func(progress) bool) error {
	const patience = 10 * time.Second
	p := e.pane
	w := e.watch
	typedAt := time.Now()
	var promptSince time.Time
	deadline := typedAt.Add(min(max(time.Until(e.deadline), linkTime), patience))
	err := awaitPane(e.call.Task, p, deadline, func() (bool, time.Duration, error) {
		if acted(r.state()) {
			return true, 0, nil
		}
		if outputEnded(p) {
			return false, 0, fmt.Errorf("pane %s has closed", p.Ref())
		}
		if time.Since(typedAt) < shell.SettleTime {
			return false, shell.SettleTime, nil
		}
		// A prompt may be the late one of the job before.
		w.observe()
		if !w.judge().Ready {
			promptSince = time.Time{}
		} else if promptSince.IsZero() {
			promptSince = time.Now()
		} else if time.Since(promptSince) > linkTime {
			return false, 0, errTimeout
		}
		return false, shell.SettleTime, nil
	})
	if errors.Is(err, errTimeout) {
		return fmt.Errorf("the shell in pane %s did not act on exec's line", p.Ref())
	}
	return err
}

// follow waits for the end of a command that has started, and passes its output on.
func (e *execution) follow(r *recording) error {
	const relayIdleTime = time.Second
	c := e.call
	p := e.pane
	if !e.started && c.ViaClient() {
		c.Origin.Send(&socket.Running{})
	}
	e.started = true
	var lastPassed time.Time
	return awaitPane(c.Task, p, e.deadline, func() (bool, time.Duration, error) {
		state := r.state()
		unfinished := state.ended.IsZero()
		if unfinished && errIfEnded(p) != nil {
			return e.endWithPane(r)
		}
		if e.draining {
			return false, 0, nil // the recording holds the command back once it has too much
		}
		output, lastLine := r.take()
		if err := e.pass(output); err != nil {
			return false, 0, err
		}
		e.tellUnfinished(lastLine)
		if len(output) > 0 {
			lastPassed = time.Now()
		}
		switch {
		case unfinished:
			return e.checkRunning(r)
		case !state.relaying:
			return true, 0, nil
		}
		// A script that was cut short has not told its relay, which a job may be keeping open.
		idle := min(time.Since(state.ended), time.Since(lastPassed))
		return idle > relayIdleTime, shell.SettleTime, nil
	})
}

// endWithPane gives the command the status of the pane's process, once that is known.
func (e *execution) endWithPane(r *recording) (done bool, again time.Duration, err error) {
	const pollTime = 10 * time.Millisecond
	exit := exitOf(e.call.Model, e.pane)
	if exit == nil {
		return false, pollTime, nil
	}
	status, err := ExitStatus(exit)
	r.stop(status)
	return true, 0, err
}

// checkRunning finds, once the pane is quiet, that a shell without hooks has dropped the script.
func (e *execution) checkRunning(r *recording) (done bool, again time.Duration, err error) {
	w := e.watch
	state := r.state()
	// What a relay has passed on may have yet to be read from the pane.
	quiet := min(time.Since(e.pane.Terminal.LastOutput()), time.Since(state.lastRelayed))
	if quiet < shell.SettleTime {
		return false, shell.SettleTime - quiet, nil
	}
	if e.pane.PTY == nil {
		return false, 0, nil
	}
	w.observe()
	leftGateway := e.at.Away() && w.at.Known() && !e.at.Holds(w.at) && len(w.at.Gateways) < len(e.at.Gateways)
	if leftGateway {
		return false, 0, fmt.Errorf("%s has ended before the command, whose status is unknown", locationName(e.at))
	}
	if r.capture == fromRelay && !state.relaying && e.promptMayBeBuried() {
		if quiet < linkTime {
			return false, linkTime - quiet, nil
		}
		return false, 0, e.pane.Terminal.TypeOwn("\r", "")
	}
	if !e.mayBeBackAtPrompt(r) {
		return false, 0, nil
	}
	switch verdict := w.judge(); {
	case verdict.Ready && r.state().started.IsZero():
		e.started = false
		return false, 0, fmt.Errorf("the shell in pane %s could not read the line, which may be too long for it", e.pane.Ref())
	case verdict.Ready && state.relaying && quiet < arrivalTime:
		return false, shell.SettleTime, nil // more output is on its way, unless a job keeps the relay open
	case verdict.Ready && r.state().ended.IsZero():
		r.dropPrompt()
		return false, 0, errCutShort
	case verdict.Busy == "" && quiet < arrivalTime:
		return false, shell.SettleTime, nil
	}
	return false, 0, nil
}

// mayBeBackAtPrompt reports whether there is any sign that the shell has dropped the script.
// It goes by what the watch observed last.
func (e *execution) mayBeBackAtPrompt(r *recording) bool {
	w := e.watch
	_, alive := process.Describe(e.at.Shell)
	interrupted := w.input.Interrupts > e.before.Interrupts
	samePrompt := echo.Sign(w.input.Line) == echo.Sign(e.before.Line) && !shell.Asks(r.run.Line)
	switch {
	case r.state().started.IsZero(): // a nested shell is still reading its script, or has failed to
		return w.input.Line == e.before.Line && e.before.Line != ""
	case e.at.Relayed:
		return interrupted || shell.Exits(r.run.Line) || samePrompt && w.input.Line == e.before.Line
	default:
		return !alive || w.at.Job == e.at.Shell && (interrupted || samePrompt)
	}
}

// pass sends output to the caller if it can, and otherwise gathers it.
func (e *execution) pass(output []byte) error {
	c := e.call
	if !c.ViaClient() || c.Has("json") {
		e.gathered = append(e.gathered, output...)
		if len(e.gathered) > maxGathered {
			return fmt.Errorf("the output is past the limit of %d MiB for --json; the command runs on", maxGathered>>20)
		}
		return nil
	}
	if len(output) == 0 {
		return nil
	}
	c.SendBytes(socket.Stdout, output)
	e.unfinished = ""
	e.draining = true
	c.Origin.WhenDrained(func() {
		c.Model.Post(func() {
			e.draining = false
			e.pane.WakeWatchers()
		})
	})
	return nil
}

// tellUnfinished keeps the caller up to date on the line of output that has not ended.
func (e *execution) tellUnfinished(line string) {
	if c := e.call; line != e.unfinished && c.ViaClient() && !c.Has("json") {
		e.unfinished = line
		c.Origin.Send(&socket.Running{Unfinished: socket.Text(line)})
	}
}

// stop ends a recording, passes on the rest of its output, and notes how the command fared.
func (e *execution) stop(r *recording) {
	r.stop(engine.StatusFailure)
	rest, _ := r.take()
	_ = e.pass(rest) // the backlog may take it a little past the limit
	state := r.state()
	e.status = state.status
	if !state.started.IsZero() {
		e.started = true
		e.duration = state.ended.Sub(state.started)
	}
}
