package mux

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/session/internal/term/vt"
)

// State is how a pane is doing. Reports, marks and what the kernel says all come together in
// refreshState; everything else only reads it.
type State struct {
	Kind          status.State
	Name, Message string
	// Each is status.None if it is not known.
	Progress, ExitStatus int
	Since                time.Time // when it got its Kind

	// Program and Command are what runs or last ran, and Started is when it began.
	Program, Command string
	Started          time.Time
	Commands         int // how many the shell's marks had counted by then

	Unseen bool // it needs the user, and has not been in view since
	Untold bool // that began while no client was attached, and none has been told
}

// Duration returns how long the work has taken so far.
func (s State) Duration() time.Duration {
	if s.Kind.Ended() {
		return max(s.Since.Sub(s.Started), 0)
	}
	return time.Since(s.Started)
}

// told is the part of a status.Board that decides a state.
type told struct {
	report          status.Report
	reported        bool
	bar             status.Bar
	notice          string
	noticeIsCurrent bool
	command         status.Command
}

func (p *Pane) told() (t told) {
	p.Terminal.View(func(screen *vt.Terminal) {
		board := &screen.Status
		t = told{bar: board.Bar, notice: board.Notice, noticeIsCurrent: screen.NoticeIsCurrent(), command: board.Command}
		t.report, t.reported = board.Leading()
	})
	return t
}

// beginState is for a process that has just been started.
func (p *Pane) beginState() {
	p.quiet = quietFindings{}
	p.unmarkedJob = false
	p.exitRecorded = false
	p.linesSeen = 0
	p.refreshState()
	p.lookWhenQuiet()
}

// refreshState brings State up to date, and tells of any change.
func (p *Pane) refreshState() {
	if p.gone {
		return
	}
	was := p.State
	marks := p.told().command
	newCommand := marks.Count != was.Commands
	if newCommand {
		p.refreshForeground()
		p.quiet = quietFindings{}
		p.namedJob = 0
	}
	p.followUnmarkedJob(marks)
	told := p.told()
	if (newCommand || was.Kind == status.Working) && p.lastJobStopped(told.command) {
		p.quiet.question = stoppedMessage
	}
	next := p.weigh(told)
	next.Commands = marks.Count
	newWork := newCommand || next.Kind.Busy() && !was.Kind.Busy()
	if newWork || next.Started.IsZero() {
		next.Started = time.Now()
	}
	if p.Dead() && !p.Hooked {
		next.Started = p.Started
	}
	p.nameWork(&next, newCommand || newWork && !told.reported)
	// A second question is news too, unless the first has not been seen.
	newQuestion := next.Kind == status.Blocked && next.Message != was.Message && !was.Unseen
	justDied := p.Dead() && was.Since.Before(p.Died)
	if next.Kind == was.Kind && !newCommand && !newQuestion && !justDied {
		p.setState(next)
		return
	}
	next.Since = time.Now()
	p.enterState(next, told.command.Scripted && told.command.Ended && !p.Dead())
}

// setState tells of a state that differs. A message or a progress may change all the time, and is
// in the pane's own file, so it is not recorded.
func (p *Pane) setState(next State) {
	was := p.State
	if next == was {
		return
	}
	p.State = next
	if next.Since != was.Since || next.Command != was.Command || next.Unseen != was.Unseen || next.Untold != was.Untold {
		p.m.touchQuietly(p)
	}
	p.m.Notify(Event{Kind: PaneStateChanged, Pane: p})
	p.WakeWatchers()
}

// weigh returns State with what the evidence says, the surest first.
func (p *Pane) weigh(t told) State {
	s := p.State
	s.Kind = status.Idle
	s.Name = ""
	s.Message = t.notice
	s.Progress = t.bar.Progress()
	s.ExitStatus = status.None
	switch {
	case p.Dead():
		s.Kind, s.ExitStatus = Outcome(p.Exit)
		s.Name = t.report.App
		s.Message = t.lastWord(*p.Exit)
		s.Progress = status.None
	case t.reported:
		r := t.report
		s.Kind = r.State
		s.Name = r.App
		s.Message = cmp.Or(r.Message, r.Title, r.Kind, t.notice)
		if r.Progress != status.None || !r.State.Busy() {
			s.Progress = r.Progress
		}
	case p.quiet.question != "":
		s.Kind = status.Blocked
		s.Message = p.quiet.question
	case t.bar.Current && t.bar.State == status.BarError:
		s.Kind = status.Error
	case t.bar.Current, p.runsCommand(t.command):
		s.Kind = status.Working
	case t.command.Ended:
		s.Kind = status.Done
		s.ExitStatus = t.command.ExitStatus
		if s.ExitStatus > 0 {
			s.Kind = status.Error
		} else if s.ExitStatus == status.None {
			s.Message = cmp.Or(s.Message, "its status is not known")
		}
	}
	return s
}

// Outcome returns the state that a process ends in, and its status. The exit may be nil.
func Outcome(exit *keeper.Exit) (kind status.State, exitStatus int) {
	switch {
	case exit == nil || exit.Unknown:
		return status.Lost, status.None
	case exit.Code() == 0:
		return status.Done, 0
	}
	return status.Error, exit.Code()
}

// lastWord returns the message of a process that has ended: its own result, or else the signal.
func (t told) lastWord(exit keeper.Exit) string {
	switch {
	case exit.Signal != 0:
		return fmt.Sprint(syscall.Signal(exit.Signal))
	case t.reported && t.report.State.Ended():
		return cmp.Or(t.report.Message, t.report.Title, t.notice)
	}
	return t.notice
}

// runsCommand goes by the marks, and where there are none, by the foreground job as it was last seen.
func (p *Pane) runsCommand(marks status.Command) bool {
	job := !p.lastSeenJob().AtPrompt()
	switch {
	case marks.Running: // which may be a second shell
		return job || !p.quiet.shellAtRest
	case marks.AtPrompt:
		return false
	case !p.Hooked && p.PID != 0 && !marks.Ended:
		return job || !p.quiet.shellAtRest
	}
	return job && !marks.Ended
}

// followUnmarkedJob stands in for the marks of a shell that makes none: it tells the pane's board
// when a job has ended.
func (p *Pane) followUnmarkedJob(marks status.Command) {
	unmarked := !marks.AtPrompt && !marks.Running && !marks.Ended
	job := p.Hooked && !p.lastSeenJob().AtPrompt()
	if unmarked && p.unmarkedJob && !job {
		p.Terminal.Change(func(screen *vt.Terminal) { screen.Status.EndUnmarked() })
	}
	p.unmarkedJob = unmarked && job
}

// noteInput is told of keys that have gone to the program.
func (p *Pane) noteInput(keys []byte) {
	answered := bytes.ContainsAny(keys, "\r\n\x03\x04")
	if answered {
		p.quiet.question = ""
	}
	if answered || p.quiet.question != "" {
		p.lookWhenQuiet()
	}
	if answered || p.State.Kind.Ended() || p.State.Message != "" {
		p.refreshState()
	}
}

// endState gives a pane that is closed while it works a last state, for those who wait on it.
func (p *Pane) endState() {
	p.quietTimer.Stop()
	p.callPause.Stop()
	if next := p.State; !p.Dead() {
		next.Kind = status.Error
		next.Message = killedMessage
		next.Progress = status.None
		next.ExitStatus = status.None
		next.Since = time.Now()
		next.Unseen = false
		next.Untold = false
		p.setState(next)
	}
}

const killedMessage = "killed"

// MostUrgent returns the pane whose state speaks for several, of which there must be one.
func MostUrgent(panes []*Pane) *Pane {
	return slices.MinFunc(panes, func(a, b *Pane) int {
		return cmp.Or(status.Compare(a.State.Kind, b.State.Kind), b.State.Since.Compare(a.State.Since))
	})
}

// Panes returns those of all the session's windows.
func (s *Session) Panes() (all []*Pane) {
	for _, l := range s.Links {
		all = append(all, l.Window.Panes...)
	}
	return all
}
