package automate

import (
	"bytes"
	"errors"
	"fmt"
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
	until  *pattern.Matcher
	prompt string // as it stood when the line was typed

	mu      sync.Mutex
	text    []byte // the lines that have ended
	pending string // the one that has not
	padded  bool   // that one is in text already, since the shell padded it and wrote over it
	begun   bool   // a line has ended
	// end is how much of text is the answer, once a line of it has matched.
	end     int
	matched bool
}

// take is for terminal.Lines: it is given each line, ended or not.
func (r *reply) take(line []byte, ending terminal.Ending) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pending = ""
	if ending == terminal.Unfinished {
		r.pending = string(line)
	}
	if text, padded := unpadded(line); padded && ending == terminal.Overwritten && !r.padded {
		r.padded = true
		r.text = append(r.text, text...)
	}
	if ending != terminal.Finished {
		return
	}
	r.padded = false
	first := !r.begun
	r.begun = true
	if first && len(line) == 0 || len(r.text) > maxGathered { // the first is the echo of Enter
		return
	}
	r.text = append(append(r.text, line...), '\n')
	if _, found := matchIn(r.until, line); found && !r.matched {
		r.matched = true
		r.end = len(r.text)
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
func (r *reply) restart() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.text = nil
	r.pending = ""
	r.begun = true
	r.matched = false
	r.padded = false
}

// result returns the answer so far. A line that matches is the last of it. A match in the
// line that has not ended is a prompt, and no part of it.
func (r *reply) result() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.matched {
		return string(r.text[:r.end])
	}
	if start, prompted := matchIn(r.until, []byte(r.pending)); prompted {
		// The expression may be only the end of the prompt.
		if before, same := strings.CutSuffix(r.pending, r.prompt); same {
			start = min(start, len(before))
		}
		return string(r.text) + r.pending[:start]
	}
	return string(r.text) + r.pending
}

func (r *reply) size() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.text)
}

// askPane is the ask-pane command.
func askPane(c *engine.Call) error {
	p := c.To.Pane
	line := c.Arg(0)
	timeout, err := durationFlag(c, "timeout", forever)
	if err != nil {
		return err
	}
	until, err := pattern.CompileGo(c.Value("until"))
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
	hasTurn := func() (bool, time.Duration, error) { return turn.HasCome(), 0, errIfEnded(p) }
	if err := awaitPane(c.Task, p, deadline, hasTurn); err != nil {
		return reportTimeout(c, err, "another command is using pane "+p.Ref()+", and the line was not typed")
	}
	switch {
	case p.PTY == nil || p.InputOff:
		return fmt.Errorf("pane %s takes no input", p.Ref())
	case len(line) > process.MaxCanonicalLine && p.Terminal.Input().Modes.Canonical:
		return fmt.Errorf("the terminal of pane %s would cut a line of more than %d bytes", p.Ref(), process.MaxCanonicalLine)
	}
	r := &reply{until: c.Model.MatchTime.Matcher(until), prompt: p.Terminal.Input().Line}
	lines := &terminal.Lines{Line: r.take, Echo: r.restart}
	p.Terminal.AddLines(lines, terminal.Start{New: true})
	defer p.Terminal.RemoveLines(lines)
	job, _ := p.PTY.Foreground() // with none, only the pane's end is noticed
	if err := p.Write([]byte(line + "\r")); err != nil {
		return err
	}
	err = awaitPane(c.Task, p, deadline, func() (bool, time.Duration, error) { return r.check(p, job) })
	c.Write(r.result())
	return reportTimeout(c, err, fmt.Sprintf("pane %s has not shown %s", p.Ref(), until))
}

// check is for awaitPane. job is the process group that was asked.
func (r *reply) check(p *mux.Pane, job int) (done bool, again time.Duration, err error) {
	// lull tells a prompt from a line that is being written, or from one that comes before a late echo.
	const lull = 20 * time.Millisecond
	if r.size() > maxGathered {
		return false, 0, fmt.Errorf("the answer is past the limit of %d MiB", maxGathered>>20)
	}
	ended, prompted := r.found()
	if err := r.until.Renew(); err != nil && !ended {
		return false, 0, err
	}
	if outputEnded(p) && !ended && !prompted {
		return false, 0, fmt.Errorf("pane %s closed before it showed %s", p.Ref(), r.until)
	}
	if outputEnded(p) {
		return true, 0, nil
	}
	quiet := time.Since(p.Terminal.LastOutput())
	if !ended && !prompted {
		if quiet < shell.SettleTime {
			return false, shell.SettleTime - quiet, nil
		}
		if foreground, _ := p.PTY.Foreground(); foreground != job && !groupExists(job) {
			return false, 0, fmt.Errorf("the program in pane %s ended before it showed %s", p.Ref(), r.until)
		}
		return false, 0, nil
	}
	if unread, _ := p.PTY.Unread(); unread > 0 { // what matched came before the program had read the line
		r.restart()
		return false, lull, nil
	}
	if prompted && quiet < lull {
		return false, lull - quiet, nil
	}
	return true, 0, nil
}

// found reports whether a line has matched, or the one that has not ended does.
func (r *reply) found() (ended, prompted bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, prompted = matchIn(r.until, []byte(r.pending))
	return r.matched, !r.matched && prompted && r.pending != ""
}

func groupExists(pgid int) bool { return !errors.Is(syscall.Kill(-pgid, 0), syscall.ESRCH) }
