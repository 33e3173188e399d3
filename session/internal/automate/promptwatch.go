package automate

import (
	"cmp"
	"errors"
	"fmt"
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
	// startTime is how long a new pane may take to turn into a shell, as with `env X=1 bash`.
	startTime = 500 * time.Millisecond
	// linkTime is how long an echo may take to come back from another machine.
	linkTime = 2 * time.Second
	// arrivalTime is how long --no-wait waits for a shell that is on its way to its prompt.
	arrivalTime = 5 * time.Second
)

// promptWatch follows a pane until its shell is at an empty prompt.
type promptWatch struct {
	task *engine.Task
	p    *mux.Pane
	turn *mux.Turn
	// nested allows a shell that is away, and noWait makes a busy pane an error.
	nested, noWait bool

	// What it found last.
	at     shell.Location
	input  terminal.Input
	hooked bool // the shell's own hooks have marked this prompt
	busy   string

	seen       *sighting // nil until the pane has shown where it is
	began      time.Time
	bareSince  time.Time // no shell has been seen since then
	readySince time.Time // nothing has spoken against a prompt since then
	// canonicalAt is when the terminal was last seen so. Output before that is not from behind a gateway.
	canonicalAt time.Time
	pause       time.Duration
}

// atPrompt waits for a pane's shell to be at an empty prompt, after the tasks that were
// waiting before. The caller calls leave when it has no more to type.
func atPrompt(t *engine.Task, p *mux.Pane, deadline time.Time) (kind shell.Kind, leave func(), err error) {
	w := &promptWatch{task: t, p: p, turn: p.JoinTypists()}
	err = w.await(deadline)
	return w.at.Kind, w.turn.Leave, err
}

// await returns once a line may be typed.
func (w *promptWatch) await(deadline time.Time) error {
	w.began = time.Now()
	if err := awaitPane(w.task, w.p, deadline, w.check); err != nil {
		return err
	}
	// busybox asks where the cursor is at each prompt. What it has not read of other answers shows.
	if w.input.Answered && !w.input.Unfinished && echo.EndsInSign(w.input.Line) && process.Program(w.at.Shell) == "busybox" {
		w.input.Doubtful = false
	}
	// Where a prompt does not end as they do, its end may be text that the line would be glued to.
	if !w.input.Doubtful && (echo.EndsInSign(w.input.Line) || w.input.Line == w.input.Opening || w.input.Entered == 0) {
		return nil
	}
	if cleared, err := w.clearLine(); cleared || err != nil {
		return err
	}
	// Ctrl-C leaves every state that an editor can be in, at the price of a new prompt.
	if err := w.p.Terminal.Type([]byte("\x03")); err != nil {
		return err
	}
	return awaitPane(w.task, w.p, deadline, w.check)
}

// clearLine rids the command line of what a stray key or an unread answer to a query has
// left there. In vi mode those are commands, so it then tries whether a key shows.
func (w *promptWatch) clearLine() (cleared bool, err error) {
	// Without the space, readline would ring the bell on an empty line.
	const kill, probe = " \x15", ","
	screen := w.p.Terminal
	if w.input.Modes.Canonical {
		return true, screen.TypeOwn(kill, "")
	}
	before := w.input.Line
	if err := screen.TypeOwn(kill+probe, ""); err != nil {
		return false, err
	}
	patience := startTime
	if w.at.Relayed {
		patience = linkTime
	}
	err = awaitPane(w.task, w.p, time.Now().Add(patience), func() (bool, time.Duration, error) {
		// In a search of the history the key shows too, but not after a prompt.
		prompt, shows := strings.CutSuffix(screen.Input().Line, probe)
		return shows && (echo.EndsInSign(prompt) || prompt == before || prompt == w.input.Opening), 0, errIfEnded(w.p)
	})
	if errors.Is(err, errTimeout) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	return true, screen.TypeOwn("\x15", "")
}

// check is for until.
func (w *promptWatch) check() (ready bool, again time.Duration, err error) {
	p := w.p
	if err := errIfEnded(p); err != nil {
		return false, 0, err
	}
	if p.PTY == nil || p.InputOff {
		return false, 0, fmt.Errorf("pane %s takes no input", p.Ref())
	}
	w.look()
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
	return false, w.nextLook(verdict), nil
}

// nextLook returns ever longer pauses, for changes of which no event tells.
func (w *promptWatch) nextLook(verdict shell.Verdict) time.Duration {
	limit := 2 * time.Second
	lately := time.Since(w.input.LastOutput) < arrivalTime || time.Since(w.input.Last) < arrivalTime || time.Since(w.began) < arrivalTime
	if verdict.Busy == "" && lately {
		limit = shell.EchoTime / 2
	} else if lately {
		limit = shell.SettleTime
	}
	w.pause = min(max(2*w.pause, time.Millisecond), limit)
	return w.pause
}

func (w *promptWatch) look() {
	p := w.p
	w.input = p.Terminal.Input()
	job, _ := p.PTY.Foreground() // with none, no shell is found
	raw := !w.input.Modes.Canonical
	w.at = shell.Locate(p.PID, job, raw, w.task.Model.Socket.RunDir())
	if !raw {
		w.canonicalAt = time.Now()
	}
	// Any program may relay to a shell. If the caller saw one, that is what --nested means.
	relays := raw && !w.input.OnAlt && w.at.Shell != job && !w.at.Relayed && job != 0
	if w.nested && relays && (w.seen == nil || w.seen.at.Relayed && w.seen.at.Job == job) {
		w.at = shell.Location{Job: job, Gateways: []int{job}, Via: p.CurrentCommand(), Relayed: true}
	}
}

func (w *promptWatch) judge() shell.Verdict {
	evidence := w.evidence()
	in := w.input
	sinceKey := time.Since(in.Last)
	// After belay's own line, a mark says it all. Other keys may yet have an effect.
	proven := evidence.Marked && !in.ByHand
	echoDue := in.AwaitsEcho && !evidence.Marked && sinceKey < linkTime && (in.LastOutput.Before(in.Last) || evidence.Quiet < shell.SettleTime)
	unread, _ := w.p.PTY.Unread()
	verdict := shell.Verdict{}
	switch {
	case !proven && sinceKey < shell.EchoTime, echoDue, !w.at.Known():
	case !w.at.Relayed && w.at.Shell != w.at.Job:
		if !evidence.Marked && in.Entered > 0 || w.at.Shell != w.p.PID && in.Entered > 0 { // or else a hook or a start-up file runs it
			verdict.Busy = "it is running " + script.Visible(w.p.CurrentCommand())
		}
	case w.at.Relayed && in.Modes.Canonical:
		verdict.Busy = locationName(w.at) + " has not opened a shell yet"
	case w.at.Relayed && in.LastOutput.Before(w.canonicalAt) && time.Since(w.canonicalAt) < linkTime:
	case in.HalfTyped:
		verdict.Busy = "it has a half-typed line"
	case in.OnAlt && !evidence.Marked && w.at.Relayed:
		verdict.Busy = "it is running a full-screen program"
	default:
		verdict = evidence.Judge()
	}
	if verdict.Busy != "" || unread > 0 && !in.Modes.Canonical || !verdict.Ready && !evidence.Marked && !in.Editor {
		w.readySince = time.Time{}
	} else if w.readySince.IsZero() {
		w.readySince = time.Now()
	}
	// A line that was typed ahead may be on its way from the terminal to the screen.
	steady := proven || evidence.Quiet >= shell.EchoTime
	verdict.Ready = verdict.Ready && steady && unread == 0
	return verdict
}

func (w *promptWatch) evidence() shell.Evidence {
	in := w.input
	p := w.p
	at := w.at
	e := shell.Evidence{
		Kind: at.Kind, Relayed: at.Relayed, Modes: in.Modes, Editor: in.Editor, HadEditor: in.Prompt.Editor != vt.Position{},
		Line: in.Line, Opening: in.Opening, Answered: in.Answered, Virgin: in.Entered == 0, Quiet: time.Since(in.LastOutput),
	}
	if !w.readySince.IsZero() { // a job in the background may never be quiet
		e.Quiet = max(e.Quiet, time.Since(w.readySince))
	}
	if len(in.Entries) > 0 {
		e.Last = in.Entries[len(in.Entries)-1].Text
	}
	mark := shell.ParseMarker(in.Prompt.Mark)
	owner := shell.ParseMarker(in.Prompt.Owner)
	pid := at.Shell
	if at.Relayed && p.Nested.Gateway == at.Job {
		pid = p.Nested.PID
	}
	// A script's last mark is no word on a line that was typed ahead of it.
	e.Marked = mark.Nonce == p.Nonce && mark.PID == pid && (mark.Kind != shell.ScriptEnds || !in.ByHand)
	w.hooked = e.Marked && mark.Kind == shell.PromptStarts
	if !at.Relayed {
		e.Hooked = owner.Nonce == p.Nonce && owner.PID == pid
		e.Running = in.Prompt.Running
		e.Program = process.Program(pid)
		e.Wait = process.Waiting(pid)
	}
	return e
}
