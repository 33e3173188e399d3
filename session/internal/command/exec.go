package command

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/cell"
	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/script"
	"github.com/belay/belay/session/internal/shell"
	"github.com/belay/belay/socket"
)

const (
	// maxGathered is the most output that exec holds, where it cannot pass it on as it comes.
	maxGathered = 64 << 20
	// execBacklog is how much may wait for a slow reader before the pane is held back.
	execBacklog = 1 << 20
	maxExecLine = 16 << 20
)

// echoed returns a command line as it is shown at the prompt.
func echoed(line string) string {
	const mostLines, mostBytes = 12, 1000
	lines := strings.Split(strings.TrimRight(line, "\n"), "\n")
	for i := range lines {
		lines[i] = script.Escape(strings.ReplaceAll(lines[i], "\t", "    "), "")
	}
	text := strings.Join(lines[:min(len(lines), mostLines)], " ⏎ ")
	if len(lines) > mostLines || len(text) > mostBytes {
		return strings.ToValidUTF8(text[:min(len(text), mostBytes)], "") + " …"
	}
	return text
}

// stage puts a line in a file, and returns what to type to run it. Typed itself, it would
// be cut at 4 kB, completed at each tab and expanded at each !.
func (t *Task) stage(p *mux.Pane, kind shell.Kind, line, nonce string) (source string, remove func(), err error) {
	path := t.Socket.Run(nonce[:8])
	p.Typed.Note(echoed(line))
	return kind.Source(path), func() { os.Remove(path) }, os.WriteFile(path, []byte(kind.Script(line, echoed(line), nonce)), 0o600)
}

// typable reports whether a line can be typed as it is.
func typable(line string) bool { return len(line) < 1000 && cell.Printable(line) == line }

// enter runs a line at a pane's prompt, and does not wait for it. Where it can, it types
// the line itself, so that the shell's history has it.
func (t *Task) enter(p *mux.Pane, kind shell.Kind, line string) (err error) {
	if !typable(line) {
		if line, _, err = t.stage(p, kind, line, shell.Nonce()); err != nil {
			return err
		}
	}
	return p.WriteOwn(line + "\r")
}

func (c *Call) timedOut(err error, what string) error {
	if !errors.Is(err, errTimeout) {
		return err
	}
	c.report(fmt.Errorf("timed out after %s: %s", c.Value("timeout"), what), c.Line)
	c.Status = StatusTimeout
	return errReported
}

type execResult struct {
	Output   string `json:"output"`
	Status   int    `json:"status"`
	Duration int64  `json:"duration_ms"`
	TimedOut bool   `json:"timed_out,omitempty"`
}

func execInPane(c *Call) error {
	p, line := c.To.Pane, strings.Join(c.Texts(), " ")
	timeout, err := c.duration("timeout", forever)
	switch {
	case err != nil:
		return err
	case strings.Contains(line, "\x00"):
		return errors.New("the command line holds a NUL")
	case c.Origin != nil && c.Origin.Session == nil && c.runsInForeground(p):
		return fmt.Errorf("this command is running in pane %s itself, whose shell would wait for it for ever; name another with -t", p.Ref())
	}
	deadline := time.Now().Add(timeout)
	kind, leave, err := c.atPrompt(p, deadline)
	defer leave()
	if err != nil {
		return c.timedOut(err, "pane "+p.Ref()+" is busy, and the command was not run; "+whyBusy(p))
	}
	r := newRecording(p, shell.Replaces(line))
	r.shell = p.Foreground().PID
	p.Terminal.AddTap(&r.tap, nil)
	source, remove, err := c.stage(p, kind, line, r.nonce)
	if err == nil {
		err = p.WriteOwn(source + "\r")
	}
	var gathered []byte
	if err == nil {
		gathered, err = c.follow(r, deadline)
	}
	r.cut(StatusTimeout)
	rest, more, _ := r.take()
	if more(); !r.started.IsZero() || p.Gone() {
		remove()
	}
	if err != nil && !errors.Is(err, errTimeout) {
		return err
	}
	if r.started.IsZero() && err == nil {
		return fmt.Errorf("the shell in pane %s did not run the command", p.Ref())
	} else if r.started.IsZero() {
		r.started = r.ended
	}
	if gathered = append(gathered, rest...); c.Has("json") {
		c.Print(toJSON(execResult{string(gathered), r.status, r.ended.Sub(r.started).Milliseconds(), err != nil}))
	} else {
		c.Write(string(gathered))
	}
	if c.Status = r.status; err == nil && kind == shell.Dash && !shell.Replaces(line) {
		// dash leaves no mark for a line that is typed ahead of its prompt, as the script's next
		// keys would be. The next exec could not tell that such a line is still running.
		_ = c.until(p, time.Now().Add(time.Second), func() (bool, time.Duration, error) {
			return p.Gone() || p.Dead() || factsOf(p).Mark != "", 0, nil
		})
	}
	return c.timedOut(err, "the command is still running in pane "+p.Ref())
}

// runsInForeground reports whether the client is part of a pane's foreground job.
func (c *Call) runsInForeground(p *mux.Pane) bool {
	return c.HomePane(c.Origin) == p && p.PTY != nil && p.InForeground(c.Origin.PID)
}

// follow waits for the end of a command. It passes the output on as it comes if it can,
// and otherwise returns it.
func (c *Call) follow(r *recording, deadline time.Time) (gathered []byte, err error) {
	p, draining := r.pane, false
	err = c.until(p, deadline, func() (bool, time.Duration, error) {
		if ended(p) != nil {
			exit := c.exitOf(p)
			if exit == nil {
				return false, 10 * time.Millisecond, nil
			}
			status, err := ExitStatus(exit)
			r.cut(status)
			return true, 0, err
		}
		if left, doubtful := r.patience(); doubtful {
			return left <= 0, left, nil
		}
		if draining {
			return false, 0, nil // the recording holds the pane back once it has too much
		}
		output, more, done := r.take()
		defer more()
		if !c.viaClient() || c.Has("json") {
			if gathered = append(gathered, output...); len(gathered) > maxGathered {
				err = fmt.Errorf("the output is past the limit of %d MiB for --json; the command runs on", maxGathered>>20)
			}
			return done, 0, err
		}
		if c.sendBytes(socket.Stdout, output); len(output) > 0 && !done {
			draining = true
			c.Origin.WhenDrained(func() {
				c.Post(func() {
					draining = false
					p.Poke()
				})
			})
		}
		return done, 0, nil
	})
	return gathered, err
}
