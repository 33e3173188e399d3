package mux

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/cell"
	"github.com/belay/belay/session/internal/copymode"
	"github.com/belay/belay/session/internal/format"
	"github.com/belay/belay/session/internal/keeper"
	"github.com/belay/belay/session/internal/layout"
	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/session/internal/script"
	"github.com/belay/belay/session/internal/shell"
	"github.com/belay/belay/session/internal/terminal"
	"github.com/belay/belay/session/internal/vt"
)

// PaneData is a pane, less its screen.
type PaneData struct {
	ID            int
	PID           int // zero in a pane that runs nothing
	TTY           string
	Args          []string // what it was started with; none for the shell
	Shell, Dir    string
	Term          string
	Nonce         string // in the prompt marks of belay's own shell hooks
	Hooked        bool   // its first process was given those hooks
	Exit          *keeper.Exit
	Started, Died time.Time
	HistoryLimit  int
	InputOff      bool
	Clock         bool
	Search        string
	Pipe          *PipeData
	Options       option.Set
}

// Pane is a terminal in a window.
type Pane struct {
	PaneData
	Window   *Window
	Area     layout.Rect
	Terminal *terminal.Terminal
	PTY      *pty.Terminal // nil once the terminal is hung up
	Copy     *copymode.Mode
	// Typed is the latest input, by which a command line is told from output.
	Typed shell.Input

	m          *Model
	gone       bool
	activation int
	pipe       *pipe
	watchers   []*Watcher
	readers    int // of its history; see KeepHistory
	syncing    Timer
	// SyncExpired says that the program has held back its screen for too long.
	SyncExpired bool
	foreground  Foreground
	viewed      string // what View shows
	savedText   string
	savedAt     time.Time
	resume      *copyRecord // between Load and Reconnect
}

// Watcher is told when something happens to a pane: output, input, its exit or its closing.
type Watcher struct{ Changed func() }

// Watch adds a watcher until the returned function is called.
func (p *Pane) Watch(changed func()) (stop func()) {
	w := &Watcher{changed}
	p.watchers = append(p.watchers, w)
	return func() { p.watchers = without(slices.Clone(p.watchers), w) }
}

// Poke has the watchers look again.
func (p *Pane) Poke() {
	for _, w := range p.watchers {
		w.Changed()
	}
}

// Ref returns the pane's id as users write it.
func (p *Pane) Ref() string { return "%" + strconv.Itoa(p.ID) }

// Gone reports whether the pane has closed.
func (p *Pane) Gone() bool { return p.gone }

// Dead reports whether the pane has no running program.
func (p *Pane) Dead() bool { return p.Exit != nil }

func (p *Pane) stateFile() string { return "pane/" + strconv.Itoa(p.ID) }

// StartCommand returns Args as #{pane_start_command} shows them.
func (p *Pane) StartCommand() string {
	quoted := make([]string, len(p.Args))
	for i, arg := range p.Args {
		quoted[i] = script.Quote(arg)
	}
	return strings.Join(quoted, " ")
}

func (p *Pane) startName() string { return CommandName(cmp.Or(p.StartCommand(), p.Shell)) }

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

// SavedText returns what read returned the last time, unless there has been output since.
func (p *Pane) SavedText(read func() string) string {
	if at := p.Terminal.LastOutput(); p.savedText == "" || !at.Equal(p.savedAt) {
		p.savedText, p.savedAt = read(), at
	}
	return p.savedText
}

// KeepHistory keeps a snapshot readable, even if the pane closes, until release is called.
func (p *Pane) KeepHistory() (release func()) {
	p.readers++
	return func() {
		if p.readers--; p.readers == 0 && p.gone {
			p.m.dropLater(p.stateFile())
		}
	}
}

// ClearHistory forgets the pane's history.
func (p *Pane) ClearHistory() {
	p.Terminal.Change((*vt.Terminal).ClearHistory)
	p.savedText, p.m.Changed, p.m.Reshaped = "", true, true
}

// CurrentCommand returns the name of the foreground program.
func (p *Pane) CurrentCommand() string {
	if args := p.Foreground().Args; len(args) > 0 {
		return CommandName(args[0])
	}
	return p.startName()
}

// Title returns the title that the program or the user set, or else the host's name.
func (p *Pane) Title() (title string) {
	p.Terminal.View(func(screen *vt.Terminal) { title = screen.Title })
	return title
}

// Style expands and reads a style option for the pane.
func (p *Pane) Style(id option.ID, base cell.Style) cell.Style {
	return p.m.Style(id, p.Target(), base)
}

// Style expands a style option for a target, and applies it to base.
func (m *Model) Style(id option.ID, at Target, base cell.Style) cell.Style {
	text := at.Options(m, id.Def().Scope).Text(id)
	if text == "default" {
		return base
	}
	if strings.Contains(text, "#") {
		text = m.Expand(text, at, format.NoJobs)
	}
	s, _ := format.ParseStyle(text, base)
	return s
}

func (p *Pane) config(s *Session) vt.Config {
	config := vt.Config{
		HistoryLines: p.HistoryLimit, HistoryBytes: s.Options.Int(option.HistoryBytes),
		NoAltScreen: !p.Options.On(option.AlternateScreen), ScrollOnClear: p.Options.On(option.ScrollOnClear),
		FixedTitle: !p.Options.On(option.AllowSetTitle), Term: p.Term, Version: p.m.Version,
		CellWidth: DefaultCellWidth, CellHeight: DefaultCellHeight,
	}
	if c := cmp.Or(p.Window.Latest, s.bestClient()); c != nil && c.Terminal != nil {
		c.describe(&config)
	}
	style, _ := format.ParseStyle(p.Options.Text(option.WindowStyle), cell.Style{})
	config.Fg, config.Bg = cmp.Or(style.Fg(), config.Fg), cmp.Or(style.Bg(), config.Bg)
	config.Cursor = cmp.Or(p.Options.Color(option.CursorColour), config.Cursor)
	for _, item := range p.Options.Items(option.PaneColours) {
		if config.Palette == nil {
			config.Palette = map[uint8]cell.Color{}
		}
		config.Palette[uint8(item.Index)], _ = cell.ParseColor(item.Text)
	}
	return config
}

// Configure gives the emulator the present options, and the colours of the terminal
// that shows it.
func (p *Pane) Configure() {
	if len(p.Window.Links) > 0 {
		p.Terminal.Configure(p.config(p.Window.Links[0].Session))
	}
}

func (p *Pane) applySize() {
	if p.gone {
		return
	}
	p.Terminal.Resize(p.Area.Width, p.Area.Height)
	if p.Copy != nil {
		p.Copy.Resize(p.Area.Width, p.Area.Height)
	}
}

// ClosedPane is what wait-pane needs of a pane that is gone.
type ClosedPane struct {
	ID, PID            int
	Session, SessionID string
	Window, WindowID   string
	WindowIndex, Index int
	Exit               *keeper.Exit // nil until its process has ended

	screen string // in no record, since a pane's text reaches no file
}

// Screen returns what the pane showed last, if it is among the latest to close.
func (c *ClosedPane) Screen() string { return c.screen }

const maxClosed, maxClosedScreens = 1000, 50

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

func (p *Pane) close(last *Link) {
	m := p.m
	p.hangUp()
	p.ClosePipe()
	p.leaveModes()
	p.syncing.Stop()
	p.Terminal.Close()
	p.Touch()
	p.gone = true
	delete(m.Panes, p.ID)
	if m.byPID[p.PID] == p {
		delete(m.byPID, p.PID)
	}
	if p.readers == 0 {
		m.dropLater(p.stateFile())
	}
	closed := &ClosedPane{
		ID: p.ID, PID: p.PID, Session: last.Session.Name, SessionID: last.Session.Ref(),
		Window: p.Window.Name, WindowID: p.Window.Ref(), WindowIndex: last.Index, Index: p.Index(), Exit: p.Exit,
	}
	if closed.screen = p.ScreenText(); len(m.Closed) >= maxClosedScreens {
		m.Closed[len(m.Closed)-maxClosedScreens].screen = ""
	}
	m.Closed = append(m.Closed[max(len(m.Closed)+1-maxClosed, 0):], closed)
	m.touch(closed)
	m.Post(p.Poke)
}

// Ended records that a process has ended, and closes its pane unless that is to remain.
func (m *Model) Ended(pid int, exit keeper.Exit) {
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
				m.touch(closed)
			}
		}
		return
	}
	delete(m.byPID, pid)
	p.hangUp()
	p.Exit, p.Died = &exit, time.Now()
	p.Touch()
	p.Heard()
	if rule := p.Options.Text(option.RemainOnExit); rule == "on" || rule == "failed" && exit != (keeper.Exit{}) {
		m.Notify(Event{Kind: PaneDied, Pane: p})
		p.showDead()
		p.Window.nameSoon()
		return
	}
	m.Notify(Event{Kind: PaneExited, Pane: p, Window: p.Window})
	// A shutdown ends programs by signal. zsh then exits with a plain status, unasked.
	sig := syscall.Signal(exit.Code() - 128)
	unasked := p.Hooked && exit.Status != 0 && time.Since(p.Typed.Last) > 2*time.Second
	lost := sig == syscall.SIGHUP || sig == syscall.SIGTERM || sig == syscall.SIGKILL || exit.Unknown || unasked
	if lost {
		for _, l := range p.Window.Links {
			m.Losing(l.Session)
		}
	}
	p.kill(!lost)
}

func (p *Pane) showDead() {
	text := p.m.Expand(p.Options.Text(option.RemainOnExitFormat), p.Target(), format.ToDraw)
	if text != "" {
		text = fmt.Sprintf("\x1b[m\x1b[?69l\x1b[r\x1b[%dH\n\x1b[?7l%s\x1b[?7h", p.Area.Height, format.ANSI(text, cell.Style{}))
	}
	p.Terminal.Feed([]byte("\x18" + text + "\x1b[?25l\x1b[?1000l\x1b[?2026l"))
}

// Detached applies an on-detach policy to the panes that no other client has.
func (s *Session) Detached(policy string) {
	if policy == "keep" {
		return
	}
	var panes []*Pane
	for _, l := range s.Links {
		if !slices.ContainsFunc(l.Window.Links, func(other *Link) bool { return len(other.Session.Clients()) > 0 }) {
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
			if pgid, err := p.PTY.Foreground(); err == nil && !pty.InteractiveShell(pty.Args(pgid)) {
				// As at a real hangup: a stopped job must run to take the signal.
				_ = syscall.Kill(-pgid, syscall.SIGHUP)
				_ = syscall.Kill(-pgid, syscall.SIGCONT)
			}
		}
	}
}
