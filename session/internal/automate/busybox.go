package automate

import (
	"errors"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/sys/process"
)

// busybox's ash cannot forget a line. But if echo is off when it starts to read one, it does so
// without its editor, and keeps no history. It puts back the terminal's modes after each line, and
// the only thing it writes between that and its next look at them is the ^C of an abandoned line.
// So that write is held up, with Ctrl-S, while echo is turned off.
//
// Where that cannot be done, the line is ended with a backslash. At the prompt for its rest, its
// entry in the history is called up and blanked, which busybox does not undo.

// inBusybox reports whether the shell is busybox's, with its editor. Where it is away, that shows
// only in that it has asked where its prompt ends, or in what an earlier exec noted of the same shell.
func (e *execution) inBusybox() bool {
	in := e.before
	if !e.at.Away() {
		return process.Program(e.at.Shell) == "busybox" && !in.Modes.Canonical
	}
	return !in.Editor && (in.AskedHere || e.knownShell().Busybox)
}

// blankingKeys follow a line that ends in a backslash. They leave a space in the history, since busybox keeps
// no empty entry. The last Ctrl-U is for a shell that was taken for busybox, and has no editor.
const blankingKeys = "\r" + ctrlP + ctrlU + " " + ctrlN + ctrlU + "\r"

// blankedKeys returns the keys that enter a line and leave it out of the history. If the newest
// entry is the blank of the last exec, the line is put there first: busybox adds no copy of that entry.
func (e *execution) blankedKeys(line string) string {
	if e.pane.AshBlank == (mux.EntryPlace{Job: e.at.Job, Entered: e.before.Entered}) {
		return ctrlP + ctrlU + line + ` \` + ctrlN + ctrlP + blankingKeys
	}
	return line + ` \` + blankingKeys
}

// canBypassEditor reports whether the shell is busybox's, and the Ctrl-C would cost nothing. It
// replaces $?, and its new prompt uses up the notices of jobs.
func (e *execution) canBypassEditor(line string) bool {
	modes := e.before.Modes
	usesStatus := strings.Contains(line, "$?") || strings.Contains(line, "${?")
	if !e.inBusybox() || e.at.Away() || !modes.FlowControl || usesStatus {
		return false
	}
	return !process.HasChildren(e.at.Shell)
}

// bypassEditor has the shell read its next line without its editor. If the shell does not
// behave as described, it is left at a prompt as usual.
func (e *execution) bypassEditor() error {
	screen := e.pane.Terminal
	// It may still be showing that its line was cleared, and would be held up at that.
	shownAll := func() bool {
		in := screen.Input()
		return !e.before.Doubtful || in.LastOutput.After(in.Last)
	}
	if err := e.awaitBriefly(shownAll); err != nil {
		return err
	}
	prompt := screen.Input().Line
	screen.RetractFromHere()
	if err := screen.Send([]byte(ctrlS + ctrlC)); err != nil {
		return err
	}
	heldErr := e.awaitBriefly(func() bool { return screen.Input().Modes.Canonical })
	if modes := screen.Input().Modes; modes.Canonical && modes.Echo {
		screen.SetEcho(false)
		defer screen.SetEcho(true)
	}
	released := time.Now()
	if err := errors.Join(heldErr, screen.Send([]byte(ctrlQ))); err != nil {
		return err
	}
	return e.awaitBriefly(func() bool {
		in := screen.Input()
		return in.LastOutput.After(released) && in.Line == prompt || process.Waiting(e.at.Shell) == process.Line
	})
}

// awaitBriefly waits for something of which no event tells. That it does not come is no error.
func (e *execution) awaitBriefly(happened func() bool) error {
	_, err := awaitAtMost(e.call.Task, e.pane, linkTime, time.Millisecond, happened)
	return err
}
