package automate

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/sys/process"
)

// reply gathers what a program prints after the echo of a line. Its functions run on the
// pane's reader.
type reply struct {
	until  *regexp.Regexp
	prompt string // as it stood when the line was typed

	mu      sync.Mutex
	text    []byte // the lines that have ended
	pending string // the one that has not
	padded  bool   // the line that has not ended has been taken
	begun   bool   // a line has ended
	// end is how much of text is the answer, once a line of it has matched.
	end     int
	matched bool
}

func (a *reply) take(line []byte, ending terminal.Ending) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.pending = ""
	if ending == terminal.Unfinished {
		a.pending = string(line)
	}
	if text, padded := unpadded(line); padded && ending == terminal.Overwritten && !a.padded {
		a.padded = true
		a.text = append(a.text, text...)
	}
	if ending != terminal.Finished {
		return
	}
	a.padded = false
	first := !a.begun
	a.begun = true
	if first && len(line) == 0 || len(a.text) > maxGathered { // the first is the echo of Enter
		return
	}
	a.text = append(append(a.text, line...), '\n')
	if _, found := matchIn(a.until, line); found && !a.matched {
		a.matched = true
		a.end = len(a.text)
	}
}

// unpadded returns output without what zsh and fish put after it when it has no newline: a
// sign, and enough spaces to wrap.
func unpadded(line []byte) (text []byte, padded bool) {
	const fewestSpaces = 8
	text = bytes.TrimRight(line, " ")
	sign, size := utf8.DecodeLastRune(text)
	return text[:len(text)-size], len(line)-len(text) >= fewestSpaces && strings.ContainsRune("%#⏎", sign)
}

// restart drops what the program printed before it read the line.
func (a *reply) restart() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.text = nil
	a.pending = ""
	a.begun = true
	a.matched = false
	a.padded = false
}

// result returns the answer so far. A line that matches is the last of it. A match in the
// line that has not ended is a prompt, and no part of it.
func (a *reply) result() string {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.matched {
		return string(a.text[:a.end])
	}
	if start, prompted := matchIn(a.until, []byte(a.pending)); prompted {
		// The expression may be only the end of the prompt.
		if before, same := strings.CutSuffix(a.pending, a.prompt); same {
			start = min(start, len(before))
		}
		return string(a.text) + a.pending[:start]
	}
	return string(a.text) + a.pending
}

func (a *reply) size() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return len(a.text)
}

func askPane(c *engine.Call) error {
	p := c.To.Pane
	line := c.Arg(0)
	timeout, err := durationFlag(c, "timeout", forever)
	if err != nil {
		return err
	}
	until, err := pattern.Go(c.Value("until"))
	switch {
	case c.Value("until") == "":
		return errors.New("ask-pane needs --until, with a regular expression for what ends the answer")
	case err != nil:
		return fmt.Errorf("--until: %w", err)
	case strings.ContainsFunc(line, unicode.IsControl):
		return errors.New("ask-pane types one line of text, without control characters; send-keys types keys")
	}
	deadline := time.Now().Add(timeout)
	turn := p.JoinTypists()
	defer turn.Leave()
	if err := awaitPane(c.Task, p, deadline, func() (bool, time.Duration, error) { return turn.HasCome(), 0, errIfEnded(p) }); err != nil {
		return timedOut(c, err, "another command is using pane "+p.Ref()+", and the line was not typed")
	}
	switch {
	case p.PTY == nil || p.InputOff:
		return fmt.Errorf("pane %s takes no input", p.Ref())
	case len(line) > process.MaxCanonicalLine && p.Terminal.Input().Modes.Canonical:
		return fmt.Errorf("the terminal of pane %s would cut a line of more than %d bytes", p.Ref(), process.MaxCanonicalLine)
	}
	a := &reply{until: until.Regexp, prompt: p.Terminal.Input().Line}
	lines := &terminal.Lines{Line: a.take, Echo: a.restart}
	p.Terminal.AddLines(lines, terminal.Start{New: true})
	defer p.Terminal.RemoveLines(lines)
	job, _ := p.PTY.Foreground() // with none, only the pane's end is noticed
	if err := p.Write([]byte(line + "\r")); err != nil {
		return err
	}
	err = awaitPane(c.Task, p, deadline, func() (bool, time.Duration, error) { return a.check(p, job) })
	c.Write(a.result())
	return timedOut(c, err, fmt.Sprintf("pane %s has not shown %s", p.Ref(), until))
}

// check is for until. job is the process group that was asked.
func (a *reply) check(p *mux.Pane, job int) (done bool, again time.Duration, err error) {
	// lull tells a prompt from a line that is being written, or from one that comes before a late echo.
	const lull = 20 * time.Millisecond
	if a.size() > maxGathered {
		return false, 0, fmt.Errorf("the answer is past the limit of %d MiB", maxGathered>>20)
	}
	ended, prompted := a.found()
	if silenced(p) && !ended && !prompted {
		return false, 0, fmt.Errorf("pane %s closed before it showed %s", p.Ref(), a.until)
	} else if silenced(p) {
		return true, 0, nil
	}
	quiet := time.Since(p.Terminal.LastOutput())
	if !ended && !prompted {
		if quiet < shell.SettleTime {
			return false, shell.SettleTime - quiet, nil
		}
		if foreground, _ := p.PTY.Foreground(); foreground != job && !groupExists(job) {
			return false, 0, fmt.Errorf("the program in pane %s ended before it showed %s", p.Ref(), a.until)
		}
		return false, 0, nil
	}
	if unread, _ := p.PTY.Unread(); unread > 0 {
		a.restart()
		return false, lull, nil
	}
	if prompted && quiet < lull {
		return false, lull - quiet, nil
	}
	return true, 0, nil
}

// found reports whether a line has matched, or the one that has not ended does.
func (a *reply) found() (ended, prompted bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	_, prompted = matchIn(a.until, []byte(a.pending))
	return a.matched, !a.matched && prompted && a.pending != ""
}

func groupExists(pgid int) bool { return !errors.Is(syscall.Kill(-pgid, 0), syscall.ESRCH) }
