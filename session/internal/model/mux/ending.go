package mux

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/survive/joblog"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// signalBase plus the number of a signal is how a shell reports that.
const signalBase = 128

// ScreenText returns the lines on the pane's screen.
func (p *Pane) ScreenText() string {
	s := p.Terminal.Snapshot(vt.ScreenOnly)
	return strings.TrimRight(string(s.AppendRows(nil, 0, s.Len(), vt.Capture{Join: true})), " \n")
}

// hangUp closes the master, here and in the keeper, once this change is recorded.
func (p *Pane) hangUp() {
	if p.PTY != nil {
		p.Terminal.Disconnect()
		p.PTY = nil
		p.m.dropLater(keeper.MasterFile(p.PID))
	}
}

// close takes the pane out of the model, but not out of its window. It is remembered by way of last.
func (p *Pane) close(last *Link) {
	m := p.m
	p.hangUp()
	p.endJob(func(r *joblog.Record) {
		r.Killed = true
		r.Message = killedMessage
	})
	p.endState()
	p.ClosePipe()
	p.leaveModes()
	p.syncTimeout.Stop()
	p.scrollbarTimer.Stop()
	p.passthrough.stop()
	closed := p.asClosed(last)
	closed.keep(p, last)
	p.Terminal.Close()
	p.Touch()
	p.gone = true
	delete(m.Panes, p.ID)
	if m.byPID[p.PID] == p {
		delete(m.byPID, p.PID)
	}
	if p.historyReaders == 0 {
		m.dropLater(p.stateFile())
	}
	m.rememberClosed(closed)
	m.Post(p.WakeWatchers)
}

// Ended records that a process has ended, and closes its pane unless that is to remain.
func (m *Model) Ended(pid int, exit keeper.Exit) {
	if p := m.byPID[pid]; p != nil && p.JobName != "" && !p.exitRecorded {
		p.recordExit(exit, func() {
			p.exitRecorded = p.PID == pid
			m.Ended(pid, exit)
		})
		return
	}
	m.afterCommit = append(m.afterCommit, func() { m.Keeper.Forget(pid) })
	if ended := m.popups[pid]; ended != nil {
		delete(m.popups, pid)
		ended(exit)
		return
	}
	p := m.byPID[pid]
	if p == nil {
		for _, closed := range m.Closed {
			if closed.PID == pid && closed.Exit == nil {
				closed.Exit = &exit
				m.touchForRestore(closed)
				m.Kept.noteLateExit(closed.ID, exit)
			}
		}
		return
	}
	delete(m.byPID, pid)
	p.hangUp()
	p.Exit = &exit
	p.Died = time.Now()
	p.Touch()
	p.Terminal.StopLog()
	p.TakeOutput()
	p.refreshState()
	rule := p.Options.Text(option.RemainOnExit)
	failed := exit != keeper.Exit{}
	if rule == "on" || rule == "key" || rule == "failed" && failed {
		m.Notify(Event{Kind: PaneDied, Pane: p, Details: exitDetails(exit)})
		p.showDead()
		p.Window.checkNameSoon()
		return
	}
	p.closeExited(exit)
}

func exitDetails(exit keeper.Exit) []Detail {
	success := flag("exit_success", exit == keeper.Exit{})
	switch {
	case exit.Unknown:
		return []Detail{success}
	case exit.Signal != 0:
		return []Detail{success, number("exit_signal", exit.Signal)}
	}
	return []Detail{success, number("exit_status", exit.Status)}
}

// AwaitsKey reports whether the pane is dead, and closes at a key.
func (p *Pane) AwaitsKey() bool { return p.Dead() && p.Options.Text(option.RemainOnExit) == "key" }

// byShutdownSignal reports whether a process has ended as a shutdown ends them.
func byShutdownSignal(exit keeper.Exit) bool {
	sig := syscall.Signal(exit.Code() - signalBase)
	return sig == syscall.SIGHUP || sig == syscall.SIGTERM || sig == syscall.SIGKILL
}

// closeExited closes a pane whose process has ended, and tells the host if no user seems to have ended it.
func (p *Pane) closeExited(exit keeper.Exit) {
	m := p.m
	m.Notify(Event{Kind: PaneExited, Pane: p, Details: exitDetails(exit)})
	// A shutdown ends programs by signal. zsh then exits with a plain status, unasked.
	unasked := p.Hooked && exit.Status != 0 && time.Since(p.Terminal.Input().Last) > keyEffectTime
	lost := byShutdownSignal(exit) || exit.Unknown || unasked
	if lost || !p.Hooked || p.unattended() {
		for _, l := range p.Window.Links {
			m.host.SessionLosing(l.Session, lost)
		}
	}
	// `belay new name` takes the name for a command, and would leave no trace of why it ended.
	const notExecutable, noSuchCommand = 126, 127
	if !p.Hooked && len(p.Args) > 0 && (exit.Status == notExecutable || exit.Status == noSuchCommand) {
		lines := strings.Split(p.ScreenText(), "\n")
		m.exitDetail = ": " + cmp.Or(lines[len(lines)-1], "its command could not be run")
	}
	if job := p.AsJob(); job.Record != nil {
		m.exitDetail = ": " + job.Target + " " + job.Outcome() + "; " + job.LogsAdvice()
	}
	p.kill(!lost)
	m.exitDetail = ""
}

// showDead writes remain-on-exit-format under what the program left.
func (p *Pane) showDead() {
	text := p.m.Expand(p.Options.Text(option.RemainOnExitFormat), p.Target(), format.ToDraw)
	// It is not the program's output, so it passes by every reader of that.
	p.Terminal.Change(func(screen *vt.Terminal) {
		screen.Write([]byte("\x18")) // CAN ends a sequence that the program left open
		if text != "" {
			// Plain style, no margins and a fresh bottom row; then the text, unwrapped.
			screen.Write(fmt.Appendf(nil, "\x1b[m\x1b[?69l\x1b[r\x1b[%dH\n", p.Area.Height))
			screen.WriteAside("\x1b[?7l" + format.ANSI(text, cell.Style{}) + "\x1b[?7h")
		}
		screen.Write([]byte("\x1b[?25l\x1b[?1000l\x1b[?2026l")) // no cursor, mouse or synchronized output
	})
	p.watchSync()
	p.redraw()
}

// Detached applies an on-detach policy to the panes that no other client has.
func (s *Session) Detached(policy string) {
	if policy == "keep" {
		return
	}
	var panes []*Pane
	for _, l := range s.Links {
		attached := slices.ContainsFunc(l.Window.Links, func(other *Link) bool { return len(other.Session.Clients()) > 0 })
		if !attached {
			panes = append(panes, l.Window.Panes...)
		}
	}
	for _, p := range panes {
		switch {
		case p.gone || p.PTY == nil:
		case policy == "hangup" && p.Options.On(option.RemainOnExit):
			p.hangUp()
		case policy == "hangup":
			p.Kill()
		default:
			if pgid, err := p.PTY.Foreground(); err == nil && !shell.Interactive(pty.Args(pgid)) {
				// As at a real hangup: a stopped job must run to take the signal.
				_ = syscall.Kill(-pgid, syscall.SIGHUP)
				_ = syscall.Kill(-pgid, syscall.SIGCONT)
			}
		}
	}
}
