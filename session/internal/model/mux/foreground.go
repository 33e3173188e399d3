package mux

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/vt"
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
		pid = p.PID
		args = pty.Args(p.PID)
	}
	return Foreground{pid, args, cmp.Or(pty.Dir(pid), pty.Dir(p.PID))}
}

// Place returns a text that differs once the client's keys would go elsewhere: to another pane, job, program,
// popup, dialog or mode, or to a job that reads them in another way, as a shell does once its `read` is over.
func (c *Client) Place() string {
	p := c.Pane()
	job := 0
	var modes process.Modes
	if p.PTY != nil {
		job, _ = p.PTY.Foreground() // none is a place too
		modes = process.ModesOf(p.PTY.Master)
	}
	return fmt.Sprint(p.Ref(), ":", job, process.Program(job), modes.Canonical, modes.Echo, p.InMode(), c.Popup != nil, c.Dialog != nil)
}

// ShowsWhatItReads reports whether a key is echoed by or for a program that is reading it. The echo of
// keys that are only typed ahead is no such sign: it may stop for a password at any moment.
func (p *Pane) ShowsWhatItReads() bool {
	in := p.Terminal.Input()
	if !in.RawKeys && !in.HalfTyped && shell.EndsLikePrompt(in.Line) {
		p.lastPrompt = in.Line
	}
	afterPrompt := p.lastPrompt != "" && strings.HasPrefix(in.Line, p.lastPrompt)
	switch {
	case in.Modes.Canonical:
		return in.Modes.Echo && (afterPrompt && p.Foreground().AtPrompt() || process.HasReader(p.TTY))
	case !in.Modes.KeepsInterrupt: // unlike ssh or sudo, it does not pass keys on to another terminal
		return !in.Modes.Echo
	}
	if in.OnAlt && !afterPrompt {
		return p.isEditing()
	}
	return afterPrompt || p.Has(vt.BracketedPaste)
}

// isEditing tells an editor from another multiplexer, which shows keys that are typed ahead in its own panes.
func (p *Pane) isEditing() bool {
	job := p.Foreground()
	editors := []string{"vi", "vim", "nvim", "nano", "emacs", "emacsclient", "hx", "kak", "micro"}
	if len(job.Args) > 0 && slices.Contains(editors, CommandName(job.Args[0])) || !process.MayRelay(job.PID) {
		return true
	}
	return strings.HasPrefix(p.Terminal.LastRow(), "-- INSERT") // vim, behind ssh
}

// InForeground reports whether a process belongs to the pane's foreground job.
func (p *Pane) InForeground(pid int) bool {
	own, err := syscall.Getpgid(pid)
	foreground, _ := p.PTY.Foreground()
	return err == nil && own == foreground
}

// AtPrompt reports whether the job is a shell, or nothing.
func (f Foreground) AtPrompt() bool { return len(f.Args) == 0 || shell.Interactive(f.Args) }

// wholeForeground is Foreground, except that the rest of a pipeline stands in for a leader that has
// ended. member is the process that it describes.
func (p *Pane) wholeForeground() (job Foreground, member int) {
	job = p.Foreground()
	if p.PTY == nil || job.PID != p.PID {
		return job, job.PID
	}
	if group, _ := p.PTY.Foreground(); group > 0 && group != p.PID {
		for _, pid := range process.ActivityOf(p.PID, group).PIDs {
			if args := pty.Args(pid); args != nil {
				return Foreground{group, args, pty.Dir(pid)}, pid
			}
		}
	}
	return job, job.PID
}

// refreshForeground notes a change of the foreground job or its folder, of which no event tells.
func (p *Pane) refreshForeground() {
	now, member := p.wholeForeground()
	was := p.foreground
	same := now.PID == was.PID && now.Dir == was.Dir && slices.Equal(now.Args, was.Args)
	if now.Args == nil || same {
		return
	}
	if now.AtPrompt() && !was.AtPrompt() && p.unattended() {
		p.endedJob = was
		p.endedJobAt = time.Now()
	}
	p.foreground = now
	p.m.Reshaped = true
	p.m.Changed = true
	if !now.AtPrompt() && now.PID != p.PID && now.PID != p.Typed.Job {
		p.Typed = p.lineOf(now, member)
		p.Touch()
	}
}

// keyEffectTime is how long after a key the end of a process is put down to that key.
const keyEffectTime = 2 * time.Second

// unattended reports whether what ends now does so without a key having asked it to.
func (p *Pane) unattended() bool {
	in := p.Terminal.Input()
	if time.Since(in.Last) > keyEffectTime {
		return true
	}
	// The last key may be the Enter that started it.
	if len(in.Entries) == 0 || in.Interrupts > 0 {
		return false
	}
	last := in.Entries[len(in.Entries)-1].Text
	return last != "" && strings.HasSuffix(p.Typed.Line, last)
}

// StillWaiting reports whether the command that restore left has been neither run nor erased.
func (p *Pane) StillWaiting() bool {
	if len(p.Waiting.Args) == 0 {
		return false
	}
	if in := p.Terminal.Input(); in.Entered+in.Interrupts > 0 || in.ByHand && !in.Doubtful {
		p.Waiting = Foreground{}
		p.m.touch(p)
	}
	return len(p.Waiting.Args) > 0
}

// LastJob returns the foreground job as it was last seen alive. If that is the shell, and a job
// has ended by itself within the last so long, it returns that.
func (p *Pane) LastJob(lately time.Duration) Foreground {
	if lately > 0 || p.foreground.Args == nil {
		p.refreshForeground()
	}
	if p.foreground.AtPrompt() && time.Since(p.endedJobAt) < lately {
		return p.endedJob
	}
	return p.lastSeenJob()
}

// JobSucceeded reports whether the last job is known to have ended with status 0.
func (p *Pane) JobSucceeded() bool {
	if p.Dead() {
		return *p.Exit == keeper.Exit{}
	}
	prompt := p.Terminal.Input().Prompt
	return p.foreground.AtPrompt() && prompt.Succeeded && !prompt.Running
}

// CurrentCommand returns the name of the foreground program.
func (p *Pane) CurrentCommand() string {
	if args := p.Foreground().Args; len(args) > 0 {
		return CommandName(args[0])
	}
	return p.startName()
}
