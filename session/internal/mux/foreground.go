package mux

import (
	"cmp"
	"slices"
	"syscall"

	"github.com/belay/belay/pty"
)

// Foreground is the leader of a pane's foreground job.
type Foreground struct {
	PID  int
	Args []string
	Dir  string
}

// Foreground asks the kernel. If the job's leader has ended, the pane's stands in.
func (p *Pane) Foreground() Foreground {
	if p.PTY == nil {
		return Foreground{}
	}
	pid, _ := p.PTY.Foreground()
	args := pty.Args(pid)
	if args == nil {
		pid, args = p.PID, pty.Args(p.PID)
	}
	return Foreground{pid, args, cmp.Or(pty.Dir(pid), pty.Dir(p.PID))}
}

// InForeground reports whether a process belongs to the pane's foreground job.
func (p *Pane) InForeground(pid int) bool {
	own, err := syscall.Getpgid(pid)
	foreground, _ := p.PTY.Foreground()
	return err == nil && own == foreground
}

// lookAgain notes a change of the foreground job or its folder, of which no event tells.
func (p *Pane) lookAgain() {
	if now := p.Foreground(); now.Args != nil && (now.Dir != p.foreground.Dir || !slices.Equal(now.Args, p.foreground.Args)) {
		p.foreground, p.m.Reshaped, p.m.Changed = now, true, true
	}
}

// LastForeground returns the foreground job as it was last seen alive.
func (p *Pane) LastForeground() Foreground {
	if p.foreground.Args == nil {
		p.lookAgain()
	}
	return p.foreground
}

// CurrentCommand returns the name of the foreground program.
func (p *Pane) CurrentCommand() string {
	if args := p.Foreground().Args; len(args) > 0 {
		return CommandName(args[0])
	}
	return p.startName()
}
