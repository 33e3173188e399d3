package automate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/echo"
	"github.com/belay/belay/session/internal/term/vt"
)

var (
	errTimeout = errors.New("timed out")
	errNoShell = errors.New("runs no shell that belay knows (bash, zsh, fish, tcsh, or one like sh)")
)

const (
	// becomeShellTime is how long a new pane may take to turn into a shell, as with `env X=1 bash`.
	becomeShellTime = 500 * time.Millisecond
	// probeTime is how long clearLine's key may take to show, in a shell on this machine.
	probeTime = 500 * time.Millisecond
	// linkTime is how long an echo may take to come back from another machine.
	linkTime = 2 * time.Second
	// arrivalTime is how long --no-wait waits for a shell that is on its way to its prompt.
	arrivalTime = 5 * time.Second
)

// The control keys that belay types.
const (
	ctrlC = "\x03" // abandons the line
	ctrlN = "\x0e" // calls up the next line of the history
	ctrlP = "\x10" // calls up the one before
	ctrlQ = "\x11" // lets output go on
	ctrlS = "\x13" // holds output up
	ctrlU = "\x15" // erases the line
)

// promptWatch follows a pane until its shell is at an empty prompt.
type promptWatch struct {
	task *engine.Task
	pane *mux.Pane
	turn *mux.Turn // its place among those who want to type into the pane
	// nested allows a shell that is away, and noWait makes a busy pane an error.
	nested, noWait bool

	// What it found last.
	at     shell.Location
	input  terminal.Input
	unread int    // bytes of input that no program has read
	hooked bool   // the shell's own hooks have marked this prompt
	busy   string // why no line may be typed yet

	seen           *sighting // nil until the pane has shown where it is
	began          time.Time // when the present wait did
	shelllessSince time.Time // no shell has been seen since then
	readySince     time.Time // nothing has spoken against a prompt since then
	// canonicalAt is when the terminal was last seen in canonical mode. Output before that is not from behind a gateway.
	canonicalAt time.Time
	pause       time.Duration // the last that nextPause gave
}

// awaitPrompt waits for a pane's shell to be at an empty prompt, after the tasks that were
// waiting before. The caller calls leave when it has no more to type.
func awaitPrompt(t *engine.Task, p *mux.Pane, deadline time.Time) (kind shell.Kind, leave func(), err error) {
	w := &promptWatch{task: t, pane: p, turn: p.JoinTypists()}
	err = w.await(deadline)
	return w.at.Kind, w.turn.Leave, err
}

// await returns once a line may be typed.
func (w *promptWatch) await(deadline time.Time) error {
	w.began = time.Now()
	for halfTyped := true; halfTyped; {
		err := awaitPane(w.task, w.pane, deadline, w.check)
		if err == nil {
			halfTyped, err = w.revealQueuedKeys()
		}
		if err != nil {
			return err
		}
	}
	// What a full-screen program left unread, a shell without an editor has taken in, and shows nowhere.
	if w.input.RawKeys && w.input.Modes.Canonical {
		return w.interrupt(deadline)
	}
	// busybox asks where the cursor is at each prompt. What it has not read of other answers shows.
	onlyAnswers := w.input.Answered && !w.input.Unfinished
	if onlyAnswers && echo.EndsInSign(w.input.Line) && process.Program(w.at.Shell) == "busybox" {
		w.input.Doubtful = false
	}
	// Where a prompt does not end as they do, its end may be text that the line would be glued to.
	barePrompt := echo.EndsInSign(w.input.Line) || w.input.Line == w.input.Opening || w.input.Entered == 0
	if w.keysMayBeLeft() { // they may end as a prompt does
		barePrompt = w.input.Line == w.input.Opening
	}
	if !w.input.Doubtful && barePrompt {
		return nil
	}
	cleared, err := w.clearLine()
	if cleared || err != nil {
		return err
	}
	return w.interrupt(deadline)
}

// keysMayBeLeft reports whether the last keys went to a full-screen program, which may not have read them all.
func (w *promptWatch) keysMayBeLeft() bool { return w.input.RawKeys && !w.input.Unfinished }

// interrupt types Ctrl-C, which leaves every state that a shell can be in, at the price of a new prompt.
func (w *promptWatch) interrupt(deadline time.Time) error {
	if err := w.pane.Terminal.Type([]byte(ctrlC)); err != nil {
		return err
	}
	return awaitPane(w.task, w.pane, deadline, w.check)
}

// revealQueuedKeys has the kernel print again a line that it is editing, and reports whether
// that shows keys. Those that were typed ahead of a prompt were echoed before it, and a shell
// with no editor of its own does not show them again. Or else a program has read them meanwhile.
func (w *promptWatch) revealQueuedKeys() (halfTyped bool, err error) {
	if !w.input.Unfinished || !w.input.Modes.Canonical || !w.input.Modes.Echo {
		return false, nil
	}
	screen := w.pane.Terminal
	screen.RetractFromHere()
	asked := time.Now()
	if err := screen.Reprint(); err != nil {
		return false, err
	}
	_, err = awaitAtMost(w.task, w.pane, probeTime, shell.EchoTime, func() bool {
		last := screen.LastOutput()
		return last.After(asked) && time.Since(last) >= shell.EchoTime
	})
	screen.ExpectEchoAgain() // the row that has just ended may have held the first echo
	return screen.Input().HalfTyped, err
}

// clearLine rids the command line of what a stray key or an unread answer to a query has
// left there. In vi mode those are commands, so it then tries whether a key shows.
func (w *promptWatch) clearLine() (cleared bool, err error) {
	// Without the space, readline would ring the bell on an empty line.
	const kill, probe = " " + ctrlU, ","
	screen := w.pane.Terminal
	if w.input.Modes.Canonical {
		return true, screen.TypeOwn(kill, "")
	}
	before := w.input.Line
	if err := screen.TypeOwn(kill+probe, ""); err != nil {
		return false, err
	}
	patience := probeTime
	if w.at.Relayed {
		patience = linkTime
	}
	probeShown, err := awaitAtMost(w.task, w.pane, patience, 0, func() bool {
		// In a search of the history the key shows too, but not after a prompt.
		prompt, shows := strings.CutSuffix(screen.Input().Line, probe)
		return shows && (echo.EndsInSign(prompt) || prompt == before || prompt == w.input.Opening)
	})
	if !probeShown {
		return false, err
	}
	return true, screen.TypeOwn(ctrlU, "")
}

// check is for awaitPane. It is done once a line may be typed.
func (w *promptWatch) check() (ready bool, again time.Duration, err error) {
	p := w.pane
	if err := errIfEnded(p); err != nil {
		return false, 0, err
	}
	if p.PTY == nil || p.InputOff {
		return false, 0, fmt.Errorf("pane %s takes no input", p.Ref())
	}
	w.observe()
	if err := w.checkLocation(); err != nil {
		return false, 0, err
	}
	verdict := shell.Verdict{Busy: "another exec is using it"}
	if w.turn.HasCome() {
		verdict = w.judge()
	}
	if verdict.Ready {
		return true, 0, w.checkArrival()
	}
	w.busy = cmp.Or(verdict.Busy, "its shell has not shown a prompt")
	switch {
	case w.noWait && (verdict.Busy != "" || time.Since(w.began) > arrivalTime):
		return false, 0, fmt.Errorf("pane %s is busy: %s", p.Ref(), w.busy)
	case !w.turn.HasCome():
		return false, 0, nil // the task before it says when it leaves
	}
	return false, w.nextPause(verdict), nil
}

// nextPause returns ever longer pauses, for changes of which no event tells.
func (w *promptWatch) nextPause(verdict shell.Verdict) time.Duration {
	const longestPause = 2 * time.Second
	limit := longestPause
	lately := min(time.Since(w.input.LastOutput), time.Since(w.input.Last), time.Since(w.began)) < arrivalTime
	if verdict.Busy == "" && lately {
		limit = shell.EchoTime / 2
	} else if lately {
		limit = shell.SettleTime
	}
	w.pause = min(max(2*w.pause, time.Millisecond), limit)
	return w.pause
}

// observe brings input and at up to date. The pane must have a pty.
func (w *promptWatch) observe() {
	p := w.pane
	// In this order, a key is either still unread or on the screen.
	w.unread, _ = p.PTY.Unread()
	p.Terminal.ReadEcho()
	w.input = p.Terminal.Input()
	job, _ := p.PTY.Foreground() // with none, no shell is found
	raw := !w.input.Modes.Canonical
	w.at = shell.Locate(p.PID, job, raw, w.task.Model.Socket.RunDir())
	if !raw {
		w.canonicalAt = time.Now()
	}
	if shellPID := w.markingParent(); shellPID != 0 {
		w.at.Shell = shellPID
	}
	// Any program may relay to a shell. If the caller saw one, that is what --nested means.
	relays := raw && !w.input.OnAlt && w.at.Shell != job && !w.at.Relayed && job != 0
	sameRelay := w.seen == nil || w.seen.at.Relayed && w.seen.at.Job == job
	if w.nested && relays && sameRelay {
		w.at = shell.Location{Job: job, Gateways: []int{job}, Via: p.CurrentCommand(), Relayed: true}
	}
}

// judge says whether the shell is at a prompt, by what observe found. It keeps readySince.
func (w *promptWatch) judge() shell.Verdict {
	evidence := w.evidence()
	in := w.input
	sinceKey := time.Since(in.Last)
	// After belay's own line, a mark says it all. Other keys may yet have an effect.
	proven := evidence.Marked && !in.ByHand
	mayStillEcho := in.LastOutput.Before(in.Last) || evidence.Quiet < shell.SettleTime
	echoDue := in.AwaitsEcho && !evidence.Marked && sinceKey < linkTime && mayStillEcho
	verdict := shell.Verdict{}
	switch {
	case !proven && sinceKey < shell.EchoTime, echoDue, !w.at.Known(), w.at.JobEnded: // it is too soon to say
	case !w.at.Relayed && w.at.Shell != w.at.Job:
		if in.Entered > 0 && !evidence.Marked { // or else a hook or a start-up file runs it
			verdict.Busy = "it is running " + script.Visible(w.pane.CurrentCommand())
		}
	case w.at.Relayed && in.Modes.Canonical:
		verdict.Busy = locationName(w.at) + " has not opened a shell yet"
	case w.at.Relayed && in.LastOutput.Before(w.canonicalAt) && time.Since(w.canonicalAt) < linkTime:
		// Nothing has come from behind the gateway yet.
	case in.HalfTyped:
		verdict.Busy = "it has a half-typed line"
	case in.OnAlt && !evidence.Marked && w.at.Relayed:
		verdict.Busy = "it is running a full-screen program"
	default:
		verdict = evidence.Judge()
	}
	keysUnread := w.unread > 0 && !in.Modes.Canonical
	noSignOfPrompt := !verdict.Ready && !evidence.Marked && !in.Editor
	if verdict.Busy != "" || keysUnread || noSignOfPrompt {
		w.readySince = time.Time{}
	} else if w.readySince.IsZero() {
		w.readySince = time.Now()
	}
	// A line that was typed ahead may be on its way from the terminal to the screen.
	steady := proven || evidence.Quiet >= shell.EchoTime
	verdict.Ready = verdict.Ready && steady && w.unread == 0
	return verdict
}

// markingParent returns the shell whose mark is current, if what was taken for the shell is only
// a subshell in which that one makes its prompt. Otherwise it returns 0.
func (w *promptWatch) markingParent() int {
	mark, current := w.currentMark()
	if !current || w.at.Shell == 0 || w.at.Shell == mark.PID || w.at.Shell == w.pane.PID || w.at.Away() {
		return 0
	}
	if !process.MayBeChildOf(w.at.Shell, mark.PID) {
		return 0
	}
	return mark.PID
}

// currentMark returns the last mark, and whether it says that no command has been started since.
func (w *promptWatch) currentMark() (mark shell.Marker, current bool) {
	mark = shell.ParseMarker(w.input.Prompt.Mark)
	// A script's last mark is no word on a line that was typed ahead of it.
	return mark, mark.Nonce == w.pane.Nonce && (mark.Kind != shell.ScriptEnds || !w.input.ByHand)
}

// askedBefore reports whether the last line that was typed at something like a prompt has the shell read.
func askedBefore(entries []echo.Entry) bool {
	const mostAnswers = 8
	for _, e := range slices.Backward(entries[max(len(entries)-mostAnswers, 0):]) {
		if asks := shell.Asks(e.Text); asks || echo.EndsInSign(e.Prompt) {
			return asks
		}
	}
	return false
}

// evidence gathers what speaks for and against a prompt. It also sets hooked.
func (w *promptWatch) evidence() shell.Evidence {
	in := w.input
	p := w.pane
	at := w.at
	e := shell.Evidence{
		Kind: at.Kind, Relayed: at.Relayed, Modes: in.Modes, Editor: in.Editor, HadEditor: in.Prompt.Editor != vt.Position{},
		Line: in.Line, Opening: in.Opening, Answered: in.Answered, Unused: in.Entered == 0, Quiet: time.Since(in.LastOutput),
	}
	e.KeysLeft = w.keysMayBeLeft()
	if !w.readySince.IsZero() { // a job in the background may never be quiet
		e.Quiet = max(e.Quiet, time.Since(w.readySince))
	}
	if len(in.Entries) > 0 {
		e.Last = in.Entries[len(in.Entries)-1].Text
	}
	e.AskedBefore = askedBefore(in.Entries)
	mark, current := w.currentMark()
	owner := shell.ParseMarker(in.Prompt.Owner)
	pid := at.Shell
	if at.Relayed && p.Nested.Gateway == at.Job {
		pid = p.Nested.PID
	}
	e.Marked = current && mark.PID == pid
	w.hooked = e.Marked && mark.Kind == shell.PromptStarts
	if !at.Relayed {
		e.Hooked = owner.Nonce == p.Nonce && owner.PID == pid
		e.Running = in.Prompt.Running
		e.Program = process.Program(pid)
		e.Wait = process.Waiting(pid)
	}
	return e
}
