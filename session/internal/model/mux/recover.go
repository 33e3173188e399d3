package mux

import (
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/vt"
)

// Load reads the model that an earlier server recorded. Its panes have no terminals
// until Reconnect.
func (m *Model) Load(f io.ReaderAt) error {
	state, err := record.Read(f)
	if err != nil {
		return err
	}
	m.ServerData = loadServer(*state.Server)
	m.Global = loadGlobals(*state.Global)
	for _, b := range state.Buffers {
		m.putBuffer(new(loadBuffer(b)))
	}
	for name, t := range state.Tables {
		m.tables[name] = loadTable(t)
	}
	closed := slices.Sorted(maps.Keys(state.Closed))
	for _, id := range closed[max(len(closed)-maxClosed, 0):] {
		m.Closed = append(m.Closed, new(LoadClosed(state.Closed[id])))
	}
	for _, r := range state.Sessions {
		if err := m.loadSession(r, state); err != nil {
			return fmt.Errorf("the state is damaged: session %s: %w", r.Data.Name, err)
		}
	}
	slices.SortFunc(m.Sessions, func(a, b *Session) int { return strings.Compare(a.Name, b.Name) })
	return nil
}

func (m *Model) loadSession(r record.Session, from *record.State) error {
	s := &Session{m: m, SessionData: loadSessionData(r.Data)}
	s.Options.Inherit(&m.Global.Session)
	for _, l := range r.Links {
		if m.Windows[l.Window] == nil {
			if err := m.loadWindow(l.Window, from); err != nil {
				return err
			}
		}
		link := s.insert(m.Windows[l.Window], l.Index)
		link.Alerts = Alert(l.Alerts)
	}
	for _, index := range r.Stack {
		if l := s.LinkAt(index); l != nil {
			s.Stack = append(s.Stack, l)
		}
	}
	s.Current = s.LinkAt(r.Current)
	if s.Current == nil {
		return errors.New("its current window is missing")
	}
	m.Sessions = append(m.Sessions, s)
	return nil
}

func (m *Model) loadWindow(id int, from *record.State) (err error) {
	r := from.Windows[id]
	w := &Window{m: m, WindowData: loadWindowData(r.Data)}
	w.Options.Inherit(&m.Global.Window)
	w.Layout = layout.Vacant(w.Width, w.Height)
	if r.Layout != "" {
		if w.Layout, err = layout.Parse(r.Layout, nil); err != nil {
			return err
		}
	}
	w.Layout.SetFloats(convertEach(r.Floats, loadFloat))
	var placed []int
	w.Layout.Each(func(id int, _ cell.Rect) { placed = append(placed, id) })
	slices.Sort(placed)
	if !slices.Equal(placed, slices.Sorted(slices.Values(r.Panes))) || !slices.Contains(r.Panes, r.Active) {
		return errors.New("a window's layout does not match its panes")
	}
	for _, id := range r.Panes {
		saved, ok := from.Panes[id]
		if !ok || m.Panes[id] != nil {
			return errors.New("a pane is missing")
		}
		p := &Pane{m: m, Window: w, PaneData: loadPaneData(saved.Data), copyToResume: saved.Copy}
		p.Options.Inherit(&w.Options)
		w.Panes = append(w.Panes, p)
		m.Panes[id] = p
	}
	w.Active = m.Panes[r.Active]
	m.Windows[id] = w
	if slices.Contains(r.Panes, r.Last) {
		w.Last = m.Panes[r.Last]
	}
	w.zoomed = w.Active
	if under := r.UnderActive; under != nil && slices.Contains(r.Panes, under.ID) {
		w.zoomed = m.Panes[under.ID]
	}
	w.arrange()
	for _, p := range w.Panes {
		p.toldSize = Size{p.Area.Width, p.Area.Height}
	}
	return nil
}

// CheckState reports whether this release can take over a keeper's files.
func CheckState(files map[string]*os.File) error {
	if files[StateFile] == nil {
		return nil
	}
	m := New(Setup{})
	if err := m.Load(files[StateFile]); err != nil {
		return err
	}
	for _, p := range m.Panes {
		if f := files[p.stateFile()]; f != nil {
			if err := terminal.Check(f); err != nil {
				return err
			}
		}
	}
	return nil
}

// Reconnect gives a loaded model the terminals and processes that the keeper held.
func (m *Model) Reconnect() error {
	m.applyWidths()
	pids := map[int]bool{} // true for a process whose end is yet to be recorded
	for _, p := range m.SortedPanes() {
		if err := p.reconnect(); err != nil {
			return err
		}
		pids[p.PID] = pids[p.PID] || !p.Dead()
	}
	for _, closed := range m.Closed {
		if closed.Exit == nil {
			m.Keeper.Drop(keeper.MasterFile(closed.PID))
			pids[closed.PID] = true
		}
	}
	if err := m.adoptOrphans(pids); err != nil {
		return err
	}
	files := []string{StateFile}
	for _, p := range m.Panes {
		pids[p.PID] = pids[p.PID] || !p.Dead()
		files = append(files, p.stateFile())
		if p.Pipe != nil {
			files = append(files, p.pipePlumbing().Files()...)
		}
	}
	m.Keeper.Prune(files, pids)
	for _, p := range m.Panes {
		p.resumeState()
	}
	for pid := range maps.Clone(m.byPID) {
		if _, known := m.Keeper.Processes[pid]; !known {
			m.Ended(pid, keeper.Exit{Unknown: true})
		}
	}
	for pid, exit := range m.Keeper.Processes {
		if exit != nil {
			m.Ended(pid, *exit)
		}
	}
	for _, p := range maps.Clone(m.Panes) {
		if p.ForDialog {
			p.Kill()
		}
	}
	for _, w := range m.Windows {
		w.watchSilence()
	}
	m.checkMonitors()
	return nil
}

// openTerminal opens the pane's state file, or else gives it a blank screen.
func (p *Pane) openTerminal(config vt.Config) error {
	err := os.ErrNotExist
	if f := p.m.Keeper.Files[p.stateFile()]; f != nil {
		p.Terminal, err = terminal.Open(f, config, p.postTakeOutput)
	}
	if err == nil || errors.Is(err, terminal.ErrNewer) {
		return err
	}
	log.Printf("the screen of pane %s is lost: %v", p.Ref(), err)
	return p.newTerminal(config)
}

// reconnect gives a loaded pane its screen, its pipe, its pty and its place in copy mode.
func (p *Pane) reconnect() error {
	m := p.m
	if err := p.openTerminal(p.emulatorConfig(p.Window.Links[0].Session)); err != nil {
		return err
	}
	if p.Pipe == nil {
		p.Terminal.SkipUnpiped()
	} else if err := p.connectPipe(); err != nil {
		m.Logf("%s: %v", p.Ref(), err)
	}
	if p.JobName == "" || p.Dead() {
		p.Terminal.StopLog()
	} else {
		p.startJobLog(false)
	}
	p.Configure() // the stored one may be an earlier release's, or wait for a client that has gone
	p.Printed = p.Window.Activity
	p.Area = p.textArea() // only now is it known whether the alternate screen shows
	p.applySize()
	if p.PID != 0 && !p.Dead() {
		m.byPID[p.PID] = p
		if master := m.Keeper.Files[keeper.MasterFile(p.PID)]; master != nil {
			p.PTY = &pty.Terminal{Master: master, Name: p.TTY, PID: p.PID}
			p.Terminal.Connect(p.PTY)
		}
	}
	if at := p.copyToResume; at != nil {
		p.resumeCopyMode(*at)
	}
	return nil
}
