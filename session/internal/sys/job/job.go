// Package job runs the shell commands that are the server's own: those of run-shell,
// if-shell, pipe-pane and #().
package job

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// MaxOutput is how much of a job's output is kept. The rest is read and dropped.
const MaxOutput = 16 << 20

// Spec describes a job.
type Spec struct {
	Command string // for /bin/sh
	Env     []string
	Dir     string
	Stdin   io.Reader
	Stdout  io.Writer
	Stderr  io.Writer
}

// Job is a running command, in a process session of its own.
type Job struct {
	Command string
	cmd     *exec.Cmd
}

// Start starts a job. The caller must Wait for it.
func Start(s Spec) (*Job, error) {
	cmd := &exec.Cmd{
		Path: "/bin/sh", Args: []string{"sh", "-c", s.Command}, Env: s.Env, Dir: s.Dir,
		Stdin: s.Stdin, Stdout: s.Stdout, Stderr: s.Stderr, SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	return &Job{s.Command, cmd}, cmd.Start()
}

// PID returns the shell's process id.
func (j *Job) PID() int { return j.cmd.Process.Pid }

// Result is how a job ended.
type Result = syscall.WaitStatus

// ErrTooMany says that no further job may start.
var ErrTooMany = errors.New("too many shell commands are running")

// Wait returns once the shell has ended and its output has been closed.
func (j *Job) Wait() Result { return Reap(j.cmd) }

// Stop sends SIGTERM to the job's process group.
func (j *Job) Stop() { _ = syscall.Kill(-j.PID(), syscall.SIGTERM) }

// Output collects what a job writes, up to MaxOutput.
type Output struct{ text strings.Builder }

func (o *Output) Write(p []byte) (int, error) {
	o.text.Write(p[:min(len(p), MaxOutput-o.text.Len())])
	return len(p), nil
}

func (o *Output) String() string { return o.text.String() }

// Follow calls latest with the last line that f has given, at most once a second and
// once more at its end, and closes it.
func Follow(f *os.File, latest func(line string)) {
	defer f.Close()
	const maxLine = 64 << 10
	in := bufio.NewReaderSize(f, maxLine)
	var line, partial string
	var told time.Time
	untold := false
	for {
		part, err := in.ReadSlice('\n')
		partial += string(part[:min(len(part), maxLine-len(partial))])
		ended := err != nil && !os.IsTimeout(err) && len(part) < maxLine
		if err == nil || ended && partial != "" {
			line = strings.TrimRight(partial, "\r\n")
			partial = ""
			untold = true
		}
		if ended {
			latest(line)
			return
		}
		if due := told.Add(time.Second); untold && in.Buffered() == 0 && time.Now().After(due) || os.IsTimeout(err) {
			latest(line)
			told = time.Now()
			untold = false
			_ = f.SetReadDeadline(time.Time{})
		} else if untold && !told.IsZero() {
			_ = f.SetReadDeadline(due)
		}
	}
}
