package mux

import (
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/session/internal/term/vt"
)

// No event tells that a program has begun to wait for an answer. So the kernel is asked when a
// pane falls quiet. A program that is not reading by then gets a second look, and one that has also
// left a line unfinished, a third. Then nothing runs.
var quietPauses = [...]time.Duration{250 * time.Millisecond, time.Second, 4 * time.Second}

// quietFindings are what the last look at a quiet pane showed.
type quietFindings struct {
	question    string // what it waits for; empty unless it is blocked
	shellAtRest bool   // a shell that has not marked its prompt is at one
	looksDue    int    // how many the pane is worth
}

// lookWhenQuiet starts the pauses anew.
func (p *Pane) lookWhenQuiet() {
	if p.PTY != nil && (p.looks > 0 || !p.quietTimer.Running()) {
		p.looks = 0
		p.m.After(&p.quietTimer, quietPauses[0], p.afterPause)
	}
}

func (p *Pane) afterPause() {
	if left := quietPauses[0] - time.Since(p.Terminal.LastOutput()); left > 0 {
		p.m.After(&p.quietTimer, left, p.afterPause)
		return
	}
	p.Look()
	p.looks++
	if p.looks < p.quiet.looksDue && p.State.Kind == status.Working {
		p.m.After(&p.quietTimer, quietPauses[p.looks], p.afterPause)
	}
}

// noteOutput keeps the state in step with output.
func (p *Pane) noteOutput() {
	if p.quiet.question != "" {
		p.askKernel()
	}
	p.refreshState()
	if !p.told().command.AtPrompt {
		p.lookWhenQuiet()
	}
}

// Look brings the state up to date with what the kernel says, unless output is still coming.
func (p *Pane) Look() {
	if p.gone || p.PTY == nil || time.Since(p.Terminal.LastOutput()) < quietPauses[0] {
		return
	}
	p.refreshForeground()
	p.askKernel()
	p.refreshState()
}

const stoppedMessage = "stopped"

// lastJobStopped reports whether a shell has its prompt back because its job was stopped. Only some
// say so by the status.
func (p *Pane) lastJobStopped(marks status.Command) bool {
	switch sig := syscall.Signal(marks.ExitStatus - signalBase); {
	case !marks.Ended || p.PTY == nil:
		return false
	case sig == syscall.SIGSTOP, sig == syscall.SIGTSTP, sig == syscall.SIGTTIN, sig == syscall.SIGTTOU:
		return process.ActivityOf(p.PID, 0).Stopped
	}
	return p.namedJob != 0 && process.ActivityOf(p.PID, p.namedJob).Stopped
}

// askKernel sets quiet.
func (p *Pane) askKernel() {
	told := p.told()
	was := p.quiet
	p.quiet = quietFindings{}
	switch {
	case p.PTY == nil:
		return
	case p.lastJobStopped(told.command):
		p.quiet.question = stoppedMessage
		return
	case told.command.AtPrompt:
		return
	}
	group, _ := p.PTY.Foreground() // with none, all the pane's processes stand for it
	activity := process.ActivityOf(p.PID, group)
	if activity.Stopped {
		p.quiet.question = stoppedMessage
		return
	}
	in := p.Terminal.Input()
	job := p.lastSeenJob()
	evidence := shell.Quiet{
		Line: in.Line, Modes: in.Modes, Editor: in.Editor, FullScreen: in.OnAlt || p.Has(vt.AppKeypad) && !in.Editor,
		Reading: process.HasReader(p.TTY), Polling: activity.Polling,
		Shell: job.AtPrompt(), InCommand: told.command.Running, Builtin: told.command.Running && job.PID == p.PID,
		Programs: activity.Names,
	}
	if told.noticeIsCurrent {
		evidence.Notice = told.notice
	}
	evidence.ShellPrompt = evidence.Shell && process.Program(job.PID) == "dash" && process.Waiting(job.PID) == process.Line
	// Keys that show are part of the line, and say nothing of the program.
	if in.HalfTyped && (evidence.Reading || evidence.Polling) {
		p.quiet = was
		return
	}
	p.quiet = quietFindings{question: status.Clean(evidence.Question()), shellAtRest: evidence.AtRest()}
	switch {
	case evidence.Reading || evidence.FullScreen || in.Editor:
	case in.Line == "":
		p.quiet.looksDue = len(quietPauses) - 1
	default:
		p.quiet.looksDue = len(quietPauses)
	}
}

// resumeState carries on with the state that the last server recorded.
func (p *Pane) resumeState() {
	if p.State.Kind == "" { // that server was of a release without states
		p.State = State{Kind: status.Idle, Since: time.Now(), Commands: p.told().command.Count}
	}
	if p.PTY != nil && (p.State.Kind != status.Idle || !p.told().command.AtPrompt) {
		p.refreshForeground()
		p.namedJob = p.foreground.PID
		if p.State.Kind == status.Blocked {
			p.quiet.question = p.State.Message // which stands if a half-typed answer hides it
		}
		p.askKernel()
		p.lookWhenQuiet()
	}
	p.refreshState()
}
