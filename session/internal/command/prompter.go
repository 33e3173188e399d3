package command

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/place"
	"github.com/belay/belay/session/internal/shell"
	"github.com/belay/belay/session/internal/vt"
)

var (
	errTimeout = errors.New("timed out")
	errNoShell = errors.New("runs no shell that belay knows (bash, zsh, fish, dash)")
)

const (
	// echoTime is how long after a key the screen is trusted to show what came of it.
	echoTime = 40 * time.Millisecond
	// settleTime is how long a shell without hooks must be silent to count as waiting.
	settleTime = 150 * time.Millisecond
	// startTime is how long a new pane may take to turn into a shell, as with `env X=1 bash`.
	startTime = 500 * time.Millisecond
)

// prompter follows a pane until its shell is at an empty prompt.
type prompter struct {
	p      *mux.Pane
	socket place.Socket
	kind   shell.Kind
	loaded int // the shell that the hooks were typed into
	poll   time.Duration
	// bare is since when no shell has been seen in the pane.
	bare time.Time
}

// screenFacts is what the emulator knows of the shell.
type screenFacts struct {
	vt.Prompt
	line           string // what stands before the cursor
	typed          string // as far as it is where a command line does
	editing, onAlt bool
}

func factsOf(p *mux.Pane) (f screenFacts) {
	p.Terminal.View(func(t *vt.Terminal) {
		line, typed, _ := t.CommandLine()
		f = screenFacts{t.Prompt, line, strings.TrimSpace(line[typed:]), t.Has(vt.BracketedPaste), t.OnAlt}
	})
	return f
}

// retry returns ever longer pauses, for changes of which no event tells.
func (w *prompter) retry() time.Duration {
	w.poll = min(max(2*w.poll, 10*time.Millisecond), 2*time.Second)
	return w.poll
}

// check is for until.
func (w *prompter) check() (ready bool, again time.Duration, err error) {
	p := w.p
	if err := ended(p); err != nil {
		return false, 0, err
	}
	if p.PTY == nil || p.InputOff {
		return false, 0, fmt.Errorf("pane %s takes no input", p.Ref())
	}
	facts, job := factsOf(p), p.Foreground()
	owner := shell.ParseMarker(facts.Owner)
	hooked := owner.Nonce == p.Nonce && owner.PID == job.PID && !p.Typed.Replaced
	// A line editor is on a moment before the first prompt shows.
	starting := !facts.editing || time.Since(p.Terminal.LastOutput()) < time.Second
	if w.kind = shellKind(job.Args); w.kind == "" {
		return false, w.retry(), w.hopeless(owner)
	}
	w.bare = time.Time{}
	if quiet := time.Since(p.Typed.Last); quiet < echoTime && !p.Typed.Settled {
		return false, echoTime - quiet, nil
	}
	if unread, _ := p.PTY.Unread(); unread > 0 {
		return false, w.retry(), nil
	}
	switch {
	case hooked:
		return w.atPrompt(facts), 0, nil
	case p.Hooked && owner.Nonce != p.Nonce && time.Since(p.Started) < time.Minute && starting, w.loaded == job.PID:
		return false, w.retry(), nil // it is still reading its rc files, or the hooks
	}
	return false, w.load(facts, job.PID), nil
}

func shellKind(args []string) shell.Kind {
	if !shell.Interactive(args) {
		return ""
	}
	return shell.KindOf(args[0])
}

// mayHaveShell reports whether a shell lies under the program that has the pane, or is yet to start.
func mayHaveShell(p *mux.Pane, owner shell.Marker) bool {
	if shellKind(pty.Args(p.PID)) != "" || time.Since(p.Started) < startTime || p.Hooked && owner.Nonce != p.Nonce {
		return true
	}
	members, _ := pty.Processes(p.PID) // none listed is no shell
	return slices.ContainsFunc(members, func(member pty.Process) bool { return shellKind(pty.Args(member.PID)) != "" })
}

// hopeless returns an error once the pane has gone without a shell for a while. A moment
// is not enough: a shell that is replacing itself has no command line.
func (w *prompter) hopeless(owner shell.Marker) error {
	if mayHaveShell(w.p, owner) {
		w.bare = time.Time{}
		return nil
	}
	if w.bare = cmp.Or(w.bare, time.Now()); time.Since(w.bare) < startTime {
		return nil
	}
	return fmt.Errorf("pane %s %w: it runs %s", w.p.Ref(), errNoShell, shown(w.p.CurrentCommand()))
}

func (w *prompter) atPrompt(facts screenFacts) bool {
	input := &w.p.Typed
	for _, line := range facts.Entered {
		if input.Explains(line) {
			return false // a command that the shell runs itself, or the start of a longer one
		}
	}
	if canonical, _ := w.p.PTY.Canonical(); facts.Mark == "" || canonical && input.Unfinished() && input.Echoed(facts.line) {
		return false
	}
	return facts.typed == "" || !input.Unfinished()
}

// load types the line that gives a shell the hooks, if it looks to be at its prompt:
// silent, and with its line editor on, or for one that has none, after a prompt's sign.
func (w *prompter) load(facts screenFacts, pid int) (again time.Duration) {
	p := w.p
	canonical, _ := p.PTY.Canonical()
	quiet, needed := time.Since(p.Terminal.LastOutput()), settleTime
	if facts.editing {
		needed = echoTime
	}
	if quiet < needed {
		return needed - quiet
	}
	line := strings.TrimRight(facts.line, " ")
	last, _ := utf8.DecodeLastRuneInString(line)
	sign := strings.ContainsRune("$#%>❯›»→➜λ", last)
	if facts.onAlt || p.Typed.Unfinished() && p.Typed.Echoed(facts.line) || !sign && (canonical || !facts.editing) || canonical && w.kind == shell.Zsh {
		return w.retry()
	}
	w.loaded, p.Typed.Replaced = pid, false
	_ = p.WriteOwn(w.kind.LoadLine(w.socket, p.Nonce) + "\r") // its queue was just seen to be empty
	return w.retry()
}

// whyBusy says what keeps a pane from its prompt, as far as can be told.
func whyBusy(p *mux.Pane) string {
	switch facts := factsOf(p); {
	case shellKind(p.Foreground().Args) == "":
		return "it is running " + shown(p.CurrentCommand())
	case facts.typed != "" && p.Typed.Unfinished():
		return "it has a half-typed line"
	}
	return "its shell shows no prompt that belay's hooks have marked"
}

// atPrompt waits for a pane's shell to be at an empty prompt, after the tasks that were
// waiting before. The caller calls leave when it has no more to type.
func (t *Task) atPrompt(p *mux.Pane, deadline time.Time) (kind shell.Kind, leave func(), err error) {
	t.turns[p] = append(t.turns[p], t)
	leave = func() {
		for i, waiting := range t.turns[p] {
			if waiting == t {
				t.turns[p] = append(t.turns[p][:i:i], t.turns[p][i+1:]...)
			}
		}
		if len(t.turns[p]) == 0 {
			delete(t.turns, p)
		}
		p.Poke()
	}
	w := &prompter{p: p, socket: t.Socket}
	err = t.until(p, deadline, func() (bool, time.Duration, error) {
		if t.turns[p][0] != t {
			return false, 0, nil
		}
		return w.check()
	})
	return w.kind, leave, err
}
