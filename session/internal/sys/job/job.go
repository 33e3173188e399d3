// Package job runs the shell commands that are the server's own: those of run-shell,
// if-shell, pipe-pane and #().
package job

import (
	"errors"
	"io"
	"os/exec"
	"syscall"
)

// Spec describes a job.
type Spec struct {
	Command string // for /bin/sh
	Env     []string
	Dir     string
	Stdin   io.Reader
	Stdout  io.Writer
	Stderr  io.Writer
	Started func(pid int) // may be nil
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
	err := cmd.Start()
	if err == nil && s.Started != nil {
		s.Started(cmd.Process.Pid)
	}
	return &Job{s.Command, cmd}, err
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
