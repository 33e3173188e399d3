package mux

import (
	"fmt"

	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/survive/statelog"
	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/session/internal/sys/memfile"
)

// StateFile is the keeper's name for the model's log, which holds each record.Change in turn.
const StateFile = "model"

// recordable is something that can put itself in a record.
type recordable interface{ save(*record.Change) }

// touch has the next Record write a thing.
func (m *Model) touch(thing recordable) {
	m.touched[thing] = true
	m.Changed = true
	m.edits++
}

// touchQuietly is touch for what no command has asked for, so that none fails if it is not recorded.
func (m *Model) touchQuietly(thing recordable) { m.touched[thing] = true }

// touchForRestore is touch for what restore would bring back too.
func (m *Model) touchForRestore(thing recordable) {
	m.touch(thing)
	m.Reshaped = true
}

// Touch marks ServerData as changed.
func (m *Model) Touch() { m.touch(&m.ServerData) }

// TouchGlobal marks Global as changed.
func (m *Model) TouchGlobal() { m.touch(&m.Global) }

// Touch marks the session as changed.
func (s *Session) Touch() {
	if !s.gone {
		s.m.touchForRestore(s)
	}
}

// Touch marks the window as changed.
func (w *Window) Touch() { w.m.touchForRestore(w) }

// Touch marks the pane as changed.
func (p *Pane) Touch() { p.m.touchForRestore(p) }

func (d *ServerData) save(r *record.Change) { r.Server = new(storeServer(d)) }
func (g *Globals) save(r *record.Change)    { r.Global = new(storeGlobals(g)) }
func (t *KeyTable) save(r *record.Change)   { r.Tables = append(r.Tables, storeTable(t)) }
func (c *ClosedPane) save(r *record.Change) { r.Closed = append(r.Closed, StoreClosed(c)) }

func (b *Buffer) save(r *record.Change) {
	if b.gone {
		r.GoneBuffers = append(r.GoneBuffers, b.Name)
	} else {
		r.Buffers = append(r.Buffers, storeBuffer(b))
	}
}

func (s *Session) save(r *record.Change) {
	if s.gone {
		r.GoneSessions = append(r.GoneSessions, s.ID)
		return
	}
	saved := record.Session{Data: storeSessionData(&s.SessionData), Current: s.Current.Index}
	for _, l := range s.Links {
		saved.Links = append(saved.Links, record.Link{Index: l.Index, Window: l.Window.ID, Alerts: uint8(l.Alerts)})
	}
	for _, l := range s.Stack {
		saved.Stack = append(saved.Stack, l.Index)
	}
	r.Sessions = append(r.Sessions, saved)
}

func (w *Window) save(r *record.Change) {
	if w.gone {
		r.GoneWindows = append(r.GoneWindows, w.ID)
		return
	}
	const noPane = -1
	saved := record.Window{
		Data: storeWindowData(&w.WindowData), Layout: w.Layout.String(),
		Floats: convertEach(w.Layout.Floats(), storeFloat), Panes: idsOf(w.Panes), Active: w.Active.ID, Last: noPane,
	}
	if w.Zoomed && w.zoomed != w.Active {
		saved.UnderActive = &record.PaneID{ID: w.zoomed.ID}
	}
	if w.Last != nil {
		saved.Last = w.Last.ID
	}
	r.Windows = append(r.Windows, saved)
}

func (p *Pane) save(r *record.Change) {
	if p.gone {
		r.GonePanes = append(r.GonePanes, p.ID)
		return
	}
	saved := record.Pane{Data: storePaneData(&p.PaneData)}
	if p.Copy != nil && !p.Copy.View {
		x, y := p.Copy.Cursor()
		saved.Copy = &record.CopyPlace{Scroll: p.Copy.Scroll(), X: x, Y: y}
	}
	r.Panes = append(r.Panes, saved)
}

// dropLater has the keeper close a file once the change that frees it is recorded.
// Before that, a crash would bring back a pane without its terminal.
func (m *Model) dropLater(name string) {
	m.afterCommit = append(m.afterCommit, func() { m.Keeper.Drop(name) })
}

// Record is the part of Commit that a command may need the outcome of.
func (m *Model) Record() (err error) {
	if len(m.touched) > 0 {
		err = m.appendTouched()
		m.SetTrouble(ModelUnrecorded, err)
		clear(m.touched)
	}
	if err != nil {
		m.log = nil
		m.After(&m.logRetry, RetryTime, m.Touch)
	}
	m.admitted = 0
	return err
}

// Commit records what has changed. Nothing may be reported as done before it, or if it fails.
// It is then tried again.
func (m *Model) Commit() error {
	err := m.Record()
	// A user must be able to end a job even when that cannot be recorded.
	for _, do := range m.afterCommit {
		do()
	}
	m.afterCommit = nil
	return err
}

// Edits counts the changes to what is recorded.
func (m *Model) Edits() int { return m.edits }

// Admit fails if the record could not take so many more bytes. Whatever may be large asks
// before it changes the model, so that a refusal leaves all as it was.
func (m *Model) Admit(size int) error {
	most := limit.MaxState()
	fits := func() bool {
		if m.log == nil {
			return size <= most
		}
		return m.log.Size()+m.admitted+size <= most
	}
	if !fits() && size <= most && m.logMayShrink() {
		if err := m.startLog(); err == nil { // else the log is as it was
			m.admitted = 0
		}
	}
	if !fits() {
		return fmt.Errorf("the server's state would pass the %d kB that `ulimit -f` and `ulimit -v` leave it; "+
			"raise them, or delete buffers or panes", most>>10)
	}
	m.admitted += size
	return nil
}

// logMayShrink reports whether anything has changed since the log was started, so that a new one may leave more room.
func (m *Model) logMayShrink() bool {
	return m.log != nil && (m.log.Size() > m.logStartSize || m.admitted > 0 || len(m.touched) > 0)
}

// appendTouched writes what has changed: at the end of the log, or as part of a new one.
func (m *Model) appendTouched() error {
	if m.log == nil || m.log.Size() > m.logLimit {
		// If that fails, as it does when descriptors run out, the old file will do.
		if err := m.startLog(); err == nil || m.log == nil {
			return err
		}
	}
	var r record.Change
	for thing := range m.touched {
		thing.save(&r)
	}
	if err := m.log.Append(&r); err != nil {
		m.log = nil
		return m.startLog() // without the old versions of things, it may fit
	}
	return nil
}

// startLog replaces the log by one that has each thing once. Doing so only after the log
// has doubled keeps the cost of a change constant.
func (m *Model) startLog() error {
	f, err := memfile.Create("model")
	if err != nil {
		return err
	}
	var r record.Change
	m.saveAll(&r)
	fresh, err := statelog.Create[record.Change](f, record.Version)
	if err == nil {
		err = fresh.Append(&r)
	}
	// Each buffer has a record of its own, so that none takes much memory to write or read.
	for i := 0; err == nil && i < len(m.Buffers); i++ {
		err = fresh.Append(&record.Change{Buffers: []record.Buffer{storeBuffer(m.Buffers[i])}})
	}
	if err != nil {
		f.Close()
		return err
	}
	m.Keeper.Hold(StateFile, f)
	m.log = fresh
	m.logStartSize = fresh.Size()
	const leastGrowth = 256 << 10 // so that a small log is not replaced all the time
	m.logLimit = 2*fresh.Size() + leastGrowth
	return nil
}

// saveAll leaves out the buffers.
func (m *Model) saveAll(r *record.Change) {
	m.ServerData.save(r)
	m.Global.save(r)
	for _, s := range m.Sessions {
		s.save(r)
	}
	for _, w := range m.Windows {
		w.save(r)
	}
	for _, p := range m.Panes {
		p.save(r)
	}
	for _, c := range m.Closed {
		c.save(r)
	}
	for _, t := range m.tables {
		if t.changed {
			t.save(r)
		}
	}
}
