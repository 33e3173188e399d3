package mux

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/survive/statelog"
	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/session/internal/sys/memfile"
)

// The model's state file is a log of records. The first has all but the buffers; each
// later one has the objects that a command changed, whole. Fields may be added; any other
// change needs a new version and a migration.
const (
	StateFile    = "model"
	stateVersion = 1
)

type record struct {
	Server   *ServerData
	Global   *Globals
	Sessions []sessionRecord
	Windows  []windowRecord
	Panes    []paneRecord
	Buffers  []Buffer
	Tables   []KeyTable
	Closed   []ClosedPane

	GoneSessions, GoneWindows, GonePanes []int
	GoneBuffers                          []string
}

type sessionRecord struct {
	Data    SessionData
	Links   []linkRecord
	Current int // these are indexes
	Stack   []int
}

type linkRecord struct {
	Index, Window int
	Alerts        Alert
}

type windowRecord struct {
	Data         WindowData
	Panes        []int
	Active, Last int // Last is -1 if there is none
	Layout       string
}

type paneRecord struct {
	Data PaneData
	Copy *copyRecord
}

type copyRecord struct{ Scroll, X, Y int }

// saved is something that can put itself in a record.
type saved interface{ save(*record) }

func (m *Model) touch(thing saved) {
	m.touched[thing] = true
	m.Changed = true
	m.edits++
}

func (m *Model) reshape(thing saved) {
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
		s.m.reshape(s)
	}
}

// Touch marks the window as changed.
func (w *Window) Touch() { w.m.reshape(w) }

// Touch marks the pane as changed.
func (p *Pane) Touch() { p.m.reshape(p) }

func (d *ServerData) save(r *record) { r.Server = d }
func (g *Globals) save(r *record)    { r.Global = g }
func (t *KeyTable) save(r *record)   { r.Tables = append(r.Tables, *t) }
func (c *ClosedPane) save(r *record) { r.Closed = append(r.Closed, *c) }

func (b *Buffer) save(r *record) {
	if b.gone {
		r.GoneBuffers = append(r.GoneBuffers, b.Name)
	} else {
		r.Buffers = append(r.Buffers, *b)
	}
}

func (s *Session) save(r *record) {
	if s.gone {
		r.GoneSessions = append(r.GoneSessions, s.ID)
		return
	}
	saved := sessionRecord{Data: s.SessionData, Current: s.Current.Index}
	for _, l := range s.Links {
		saved.Links = append(saved.Links, linkRecord{l.Index, l.Window.ID, l.Alerts})
	}
	for _, l := range s.Stack {
		saved.Stack = append(saved.Stack, l.Index)
	}
	r.Sessions = append(r.Sessions, saved)
}

func (w *Window) save(r *record) {
	if w.gone {
		r.GoneWindows = append(r.GoneWindows, w.ID)
		return
	}
	saved := windowRecord{Data: w.WindowData, Panes: w.paneIDs(), Active: w.Active.ID, Last: -1, Layout: w.Layout.String()}
	if w.Last != nil {
		saved.Last = w.Last.ID
	}
	r.Windows = append(r.Windows, saved)
}

func (p *Pane) save(r *record) {
	if p.gone {
		r.GonePanes = append(r.GonePanes, p.ID)
		return
	}
	saved := paneRecord{Data: p.PaneData}
	if p.Copy != nil && !p.Copy.View {
		x, y := p.Copy.Cursor()
		saved.Copy = &copyRecord{p.Copy.Scroll(), x, y}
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
		err = m.record()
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
	most := limit.State()
	fits := func() bool {
		return m.log == nil && size <= most || m.log != nil && m.log.Size()+m.admitted+size <= most
	}
	if !fits() && m.log != nil && size <= most && (m.log.Size() > m.compacted || m.admitted > 0 || len(m.touched) > 0) {
		if m.startLog() == nil { // else the log is as it was
			m.admitted = 0
		}
	}
	if !fits() {
		return fmt.Errorf("the server's state would pass the %d kB that `ulimit -f` and `ulimit -v` leave it; raise them, or delete buffers or panes", most>>10)
	}
	m.admitted += size
	return nil
}

func (m *Model) record() error {
	if m.log == nil || m.log.Size() > m.logLimit {
		// If that fails, as it does when descriptors run out, the old file will do.
		if err := m.startLog(); err == nil || m.log == nil {
			return err
		}
	}
	var r record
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
	var r record
	m.saveAll(&r)
	fresh, err := statelog.Create[record](f, stateVersion)
	if err == nil {
		err = fresh.Append(&r)
	}
	// Each buffer has a record of its own, so that none takes much memory to write or read.
	for i := 0; err == nil && i < len(m.Buffers); i++ {
		err = fresh.Append(&record{Buffers: []Buffer{*m.Buffers[i]}})
	}
	if err != nil {
		f.Close()
		return err
	}
	m.Keeper.Hold(StateFile, f)
	m.log = fresh
	m.compacted = fresh.Size()
	m.logLimit = 2*fresh.Size() + 256<<10
	return nil
}

// saveAll leaves out the buffers.
func (m *Model) saveAll(r *record) {
	r.Server = &m.ServerData
	r.Global = &m.Global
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

// state is the sum of a log's records.
type state struct {
	server   *ServerData
	global   *Globals
	sessions map[int]sessionRecord
	windows  map[int]windowRecord
	panes    map[int]paneRecord
	closed   map[int]ClosedPane
	buffers  map[string]Buffer
	tables   map[string]KeyTable
}

func apply[K comparable, V any](all map[K]V, gone []K, changed []V, key func(V) K) {
	for _, k := range gone {
		delete(all, k)
	}
	for _, v := range changed {
		all[key(v)] = v
	}
}

func readState(f io.ReaderAt) (*state, error) {
	s := &state{
		sessions: map[int]sessionRecord{}, windows: map[int]windowRecord{}, panes: map[int]paneRecord{},
		closed: map[int]ClosedPane{}, buffers: map[string]Buffer{}, tables: map[string]KeyTable{},
	}
	err := statelog.Read(f, stateVersion, func(r *record) {
		if r.Server != nil {
			s.server = r.Server
		}
		if r.Global != nil {
			s.global = r.Global
		}
		apply(s.sessions, r.GoneSessions, r.Sessions, func(r sessionRecord) int { return r.Data.ID })
		apply(s.windows, r.GoneWindows, r.Windows, func(r windowRecord) int { return r.Data.ID })
		apply(s.panes, r.GonePanes, r.Panes, func(r paneRecord) int { return r.Data.ID })
		apply(s.closed, nil, r.Closed, func(c ClosedPane) int { return c.ID })
		apply(s.buffers, r.GoneBuffers, r.Buffers, func(b Buffer) string { return b.Name })
		apply(s.tables, nil, r.Tables, func(t KeyTable) string { return t.Name })
	})
	if err == nil && (s.server == nil || s.global == nil) {
		err = errors.New("the state is damaged: it has no first record")
	}
	return s, err
}

func orEmpty[M ~map[K]V, K comparable, V any](m M) M {
	if m == nil {
		return M{}
	}
	return m
}

// Load reads the model that an earlier server recorded. Its panes have no terminals
// until Reconnect.
func (m *Model) Load(f io.ReaderAt) error {
	s, err := readState(f)
	if err != nil {
		return err
	}
	m.ServerData = *s.server
	m.Global = *s.global
	m.Access = orEmpty(m.Access)
	m.Channels = orEmpty(m.Channels)
	m.PromptHistory = orEmpty(m.PromptHistory)
	m.Global.Env = orEmpty(m.Global.Env)
	for _, b := range s.buffers {
		m.putBuffer(&b)
	}
	for name, t := range s.tables {
		m.tables[name] = &KeyTable{name, orEmpty(t.Bindings), true}
	}
	closed := slices.Sorted(maps.Keys(s.closed))
	for _, id := range closed[max(len(closed)-maxClosed, 0):] {
		m.Closed = append(m.Closed, new(s.closed[id]))
	}
	for _, r := range s.sessions {
		if err := m.loadSession(r, s); err != nil {
			return fmt.Errorf("the state is damaged: session %s: %w", r.Data.Name, err)
		}
	}
	slices.SortFunc(m.Sessions, func(a, b *Session) int { return strings.Compare(a.Name, b.Name) })
	return nil
}
