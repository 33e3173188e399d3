package automate

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/term/echo"
)

// sighting is where a pane was when a caller asked for a line to be run. The line waits its
// turn, but runs there or nowhere.
type sighting struct {
	at      shell.Location
	entered int // how many lines had been entered
	// entering says that the last of them opens another shell, so that is the one that is meant.
	entering bool

	// Behind a gateway the kernel knows nothing, and these have to do.
	prompt  string      // as it stood, if it did
	running *echo.Entry // or else the line that was running, if known
	pid     int         // of the shell, if known
}

// isOtherShell reports whether the shell that was seen is known not to be the one with that PID.
func (s *sighting) isOtherShell(pid int) bool { return s.pid != 0 && s.pid != pid }

// lastLine returns the last line that was entered into the pane, or the zero Entry.
func (w *promptWatch) lastLine() echo.Entry {
	if entries := w.input.Entries; len(entries) > 0 {
		return entries[len(entries)-1]
	}
	return echo.Entry{}
}

// sight notes where the pane is now.
func (w *promptWatch) sight() *sighting {
	in := w.input
	s := &sighting{at: w.at, entered: in.Entered, entering: w.nested && shell.Enters(w.lastLine().Text)}
	if w.evidence().Marked {
		s.pid = w.pane.Nested.PID
		return s
	}
	if (echo.EndsInSign(in.Line) || in.Editor) && !in.AwaitsEcho && !in.Modes.Canonical {
		s.prompt = in.Line
		return s
	}
	s.running = w.runningLine()
	if known := w.pane.Nested; known.Gateway == w.at.Job && in.Entered <= known.Entered+1 && !s.entering {
		s.pid = known.PID
	}
	return s
}

// runningLine returns the last command that was typed into the foreground job, or nil.
func (w *promptWatch) runningLine() (running *echo.Entry) {
	for _, e := range slices.Backward(w.input.Entries) {
		// Lines at other prompts are answers, such as a password. But one that leaves the shell may have been typed ahead.
		command := echo.EndsInSign(e.Prompt) || e.Prompt == w.input.Opening || shell.Moves(e.Text)
		if e.Job != w.at.Job || !command {
			continue
		}
		if running == nil {
			running = &e
		}
		// A line that was typed ahead belongs to the prompt of the one before.
		running.Prompt = e.Prompt
		if e.Prompt != "" {
			break
		}
	}
	return running
}

// checkLocation fails if the pane is somewhere that the line must not run. It renews seen
// after a move that was to be expected, and clears at while the pane is between two shells.
func (w *promptWatch) checkLocation() error {
	p := w.pane
	now := w.at
	if !now.Known() {
		return w.checkShell()
	}
	w.shelllessSince = time.Time{}
	if now.Away() && !w.nested {
		if shell.OnlyExits(w.lastLine().Text) && time.Since(w.input.Last) < linkTime && w.seen == nil {
			w.at = shell.Location{} // it is on its way back
			return nil
		}
		return fmt.Errorf("pane %s is in %s; exec --nested runs a line there", p.Ref(), locationName(now))
	}
	seen := w.seen
	switch {
	case seen == nil:
	case seen.at.Holds(now) && seen.at.Relayed == now.Relayed:
		return nil
	case seen.at.Holds(now): // su has started its shell
	case now.Relayed && slices.Equal(now.Gateways, seen.at.Gateways): // or is about to end with it
		w.at = shell.Location{}
		return nil
	case seen.entering && seen.entered == w.input.Entered && !seen.at.Relayed && len(now.Gateways) >= len(seen.at.Gateways):
		// The line that was to open another shell has done so.
	case len(now.Gateways) < len(seen.at.Gateways) || seen.at.Away() && !now.Away():
		return fmt.Errorf("pane %s has left %s", p.Ref(), locationName(seen.at))
	default:
		return fmt.Errorf("pane %s has gone into %s", p.Ref(), locationName(now))
	}
	w.seen = w.sight()
	return nil
}

// locationName names, for a message, a place that is away.
func locationName(at shell.Location) string {
	return script.Visible(cmp.Or(at.Via, "another user's or a container's shell"))
}

// checkShell fails once the pane has gone without a shell for a while. A moment is not
// enough: a shell that is replacing itself has no command line.
func (w *promptWatch) checkShell() error {
	if w.shelllessSince.IsZero() {
		w.shelllessSince = time.Now()
	}
	if time.Since(w.shelllessSince) < becomeShellTime || time.Since(w.pane.Started) < 2*becomeShellTime {
		return nil
	}
	return fmt.Errorf("pane %s %w: it runs %s", w.pane.Ref(), errNoShell, script.Visible(w.pane.CurrentCommand()))
}

// checkArrival fails if a prompt behind a gateway may not be that of the shell the caller saw.
func (w *promptWatch) checkArrival() error {
	if w.at.Foreign && (w.at.Kind == shell.Fish || w.at.Kind == shell.Csh) {
		return fmt.Errorf("pane %s is in %s, whose shell is not like sh", w.pane.Ref(), locationName(w.at))
	}
	if w.at.Relayed && w.mayHaveMoved() {
		return w.movedError()
	}
	return nil
}

func (w *promptWatch) movedError() error {
	return fmt.Errorf("the shell behind %s in pane %s may no longer be the same", locationName(w.at), w.pane.Ref())
}

// mayHaveMoved guesses whether another shell is behind the gateway than at the sighting. It has
// only the lines that were entered, and the look of the prompt.
func (w *promptWatch) mayHaveMoved() bool {
	seen := w.seen
	in := w.input
	enteredSince := in.Entered - seen.entered
	moves := func(e echo.Entry) bool { return e.Edited || shell.Moves(e.Text) }
	if enteredSince > len(in.Entries) || slices.ContainsFunc(in.Entries[len(in.Entries)-enteredSince:], moves) {
		return true
	}
	switch running := seen.running; {
	case seen.prompt != "":
		return enteredSince > 0 && shell.Identity(in.Line) != shell.Identity(seen.prompt)
	case running == nil:
		return false
	case shell.Enters(running.Text):
		return in.Line == running.Prompt // it may have failed
	default:
		return moves(*running) || shell.Identity(in.Line) != shell.Identity(running.Prompt)
	}
}
