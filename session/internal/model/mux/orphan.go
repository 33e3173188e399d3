package mux

import (
	"cmp"
	"log"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/cell"
)

// adoptOrphans gives a session to each live process that the keeper holds a terminal for and
// the model does not know: one whose pane was never recorded, or a popup's. known are the others.
func (m *Model) adoptOrphans(known map[int]bool) error {
	// Their state files are taken first, since new panes get the names that these have.
	screens := map[int]*os.File{} // by PID
	for name, f := range m.Keeper.Files {
		if id, err := strconv.Atoi(strings.TrimPrefix(name, keeper.PaneFilePrefix)); err == nil && m.Panes[id] == nil {
			m.NextPane = max(m.NextPane, id+1)
			screens[terminal.OwnerOf(f)] = f
		}
	}
	for _, pid := range slices.Sorted(maps.Keys(m.Keeper.Processes)) {
		master := m.Keeper.Files[keeper.MasterFile(pid)]
		if known[pid] || master == nil || m.Keeper.Processes[pid] != nil {
			continue
		}
		orphan := &pty.Terminal{Master: master, Name: process.SlaveName(master), PID: pid}
		if err := m.adopt(orphan, screens[pid]); err != nil {
			return err
		}
	}
	return nil
}

// adopt makes a session, a window and a pane around a process. screen is its state file, or nil.
func (m *Model) adopt(orphan *pty.Terminal, screen *os.File) error {
	name := "recovered"
	for n := 2; m.SessionNamed(name) != nil; n++ {
		name = "recovered-" + strconv.Itoa(n)
	}
	s := m.DraftSession(name, "", UsableDir(pty.Dir(orphan.PID)))
	width, height := s.NewWindowSize(nil)
	w := m.draftWindow(width, height)
	p := w.draftPane(s)
	p.Area = cell.Rect{Width: width, Height: height}
	p.PTY = orphan
	p.PID = orphan.PID
	p.TTY = orphan.Name
	p.Shell = s.Shell()
	p.Dir = s.Dir
	p.Nonce = shell.Nonce()
	p.Started = time.Now()
	for name, f := range m.Keeper.Files {
		if f == screen { // its process has that id in $BELAY_PANE
			p.ID, _ = strconv.Atoi(strings.TrimPrefix(name, keeper.PaneFilePrefix))
		}
	}
	w.Layout = layout.New(p.ID, width, height)
	if err := p.openTerminal(p.emulatorConfig(s)); err != nil {
		return err
	}
	p.Terminal.SkipUnpiped()
	p.Terminal.StopLog()
	p.Terminal.SetOwner(p.PID)
	p.Terminal.Connect(orphan)
	m.Panes[p.ID] = p
	m.byPID[p.PID] = p
	m.NextPane = max(m.NextPane, p.ID+1)
	p.Touch()
	w.open(p, cmp.Or(p.CurrentCommand(), name))
	s.OpenWith(w, s.Options.Int(option.BaseIndex))
	const news = "process %d was in no recorded pane, and is now in session %s"
	log.Printf(news, p.PID, name)
	m.Logf(news, p.PID, name)
	return nil
}
