// Package mux is the server's model: sessions, windows, panes, clients, buffers and
// key tables, with the rules that keep them consistent. One goroutine owns it.
//
// Whatever survives a crash is in a struct named ...Data, or is saved beside one as an id.
// Code that changes such a thing calls Touch, and Commit then records it, in the forms of
// package record.
package mux

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/jobs"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/termdb"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/survive/statelog"
)

// TmuxVersion is the release of tmux whose interface belay has.
const TmuxVersion = "3.7c"

// Access is what a user other than the owner may do.
type Access struct {
	Name     string
	ReadOnly bool
}

// Channel is a channel of wait-for.
type Channel struct{ Signalled, Locked bool }

// ServerData is what belongs to no session.
type ServerData struct {
	NextSession, NextWindow, NextPane int
	NextBuffer, NextOrder             int // for the next made-up name, and the next Buffer.Order
	Started                           time.Time
	Configured                        bool // the config files were read, or begun
	ConfigFiles                       []string
	ConfigErrors                      []string                    // that no client has been shown yet
	Marked                            struct{ Session, Pane int } // ids, which count only with HasMark
	HasMark                           bool
	Access                            map[int]Access // by UID
	Channels                          map[string]Channel
	PromptHistory                     map[string][]string // by type of prompt, oldest first
	Monitors                          []Monitor
	Agent                             string // where agent.SharedLink points
}

// Globals is the options and environment that everything else inherits.
type Globals struct {
	Server, Session, Window option.Set
	Env                     Environment
}

// Message is an entry of show-messages.
type Message struct {
	Time time.Time
	Text string
}

// Host is the server around the model.
type Host interface {
	// Post runs a function on the model's goroutine. Any goroutine may call it.
	Post(task func())
	// SessionStarting is told that a session has started a process, or taken a name.
	SessionStarting(s *Session)
	// SessionLosing is told that a session is about to lose a pane that no user closed. Unless
	// its process was killed, that may be no more than the end of its work.
	SessionLosing(s *Session, killed bool)
	// SessionClosed is told of each session that ends, and whether a user ended it.
	SessionClosed(s *Session, byUser bool)
}

// Expander expands a format for a target. The variables lie above this package, since they read it.
type Expander func(m *Model, text string, at Target, mode format.Mode) string

// Setup is what a model is made with. One that is only read or checked needs none of it.
type Setup struct {
	Host    Host
	Keeper  *keeper.Link
	Socket  serverfiles.Socket
	Version string
	Expand  Expander
}

// Model is everything that a server knows.
type Model struct {
	Keeper  *keeper.Link
	Socket  serverfiles.Socket
	Version string
	host    Host
	expand  Expander

	ServerData
	Global   Globals
	Sessions []*Session // by name
	Windows  map[int]*Window
	Panes    map[int]*Pane
	Clients  []*Client     // attached or not
	Buffers  []*Buffer     // newest first
	Closed   []*ClosedPane // oldest first
	Messages []Message
	Jobs     *jobs.Pool
	Kept     KeptJobs
	Hostname string
	// MatchTime is shared by the patterns of all waits.
	MatchTime pattern.Budget

	// Configuring is set while the first config files are being run.
	Configuring bool
	// InHook is set while a hook's command runs. What that causes fires no further hook.
	InHook bool
	// Changed says that something may look different to any client.
	Changed bool
	// Reshaped says that something that restore would bring back has changed.
	Reshaped bool

	tables           map[string]*KeyTable      // see Table
	events           []Event                   // until TakeEvents
	unsettled        map[*Pane]bool            // their terminal may not have their size
	byPID            map[int]*Pane             // those whose process has not ended
	popups           map[int]func(keeper.Exit) // by PID
	focused          []*Pane                   // as of the last updateFocus
	awaited          map[EventKind]int         // see Await
	monitored        map[monitored]string      // the values at the last check
	monitorTimer     Timer
	formatLines      *jobs.Lines[formatOwner]
	shortestLifetime Lifetime // see LifetimeOf
	termKeys         termdb.KeyCache
	activations      int    // how often any pane has been made the active one
	exitDetail       string // why the pane that is closing ended, for a client that leaves with it

	log          *statelog.Writer[record.Change] // nil if the next change has to start a new one
	logLimit     int                             // the size past which the log is started anew
	logStartSize int
	admitted     int // bytes that Admit has allowed since the last Commit
	edits        int // see Edits
	logRetry     Timer
	screenRetry  Timer
	troubles     [troubleCount]string // empty for what works
	touched      map[recordable]bool  // changed since the last Record
	afterCommit  []func()             // what has to wait until the changes so far are recorded
}

// New returns an empty model.
func New(setup Setup) *Model {
	m := &Model{
		Keeper: setup.Keeper, Socket: setup.Socket, Version: setup.Version, host: setup.Host, expand: setup.Expand,
		Windows: map[int]*Window{}, Panes: map[int]*Pane{}, awaited: map[EventKind]int{},
		tables: map[string]*KeyTable{}, unsettled: map[*Pane]bool{}, byPID: map[int]*Pane{},
		touched: map[recordable]bool{},
		popups:  map[int]func(keeper.Exit){},
	}
	m.Started = time.Now()
	m.Access = map[int]Access{}
	m.Channels = map[string]Channel{}
	m.PromptHistory = map[string][]string{}
	m.Jobs = jobs.NewPool(m.Post)
	m.formatLines = jobs.NewLines[formatOwner](m.Post, func() { m.Changed = true })
	m.Hostname, _ = os.Hostname()
	return m
}

// Post runs a function on the model's goroutine. Any goroutine may call it.
func (m *Model) Post(task func()) { m.host.Post(task) }

// Expand expands a format for a target.
func (m *Model) Expand(text string, at Target, mode format.Mode) string {
	return m.expand(m, text, at, mode)
}

// Logf adds to what show-messages prints.
func (m *Model) Logf(format string, args ...any) {
	const maxLength = 2048
	text := fmt.Sprintf(format, args...)
	if len(text) > maxLength {
		text = text[:maxLength] + "..."
	}
	m.Messages = append(m.Messages, Message{time.Now(), text})
	m.Messages = m.Messages[max(len(m.Messages)-m.Global.Server.Int(option.MessageLimit), 0):]
}

// Settle brings terminals to their panes' sizes, and applies the rules that depend on
// the outcome of a whole command.
func (m *Model) Settle() {
	if m.Changed {
		m.sizeWindows()
		m.updateFocus()
		m.markSeen()
	}
	for p := range m.unsettled {
		p.applySize()
	}
	clear(m.unsettled)
}

// Freeze keeps every pane's state file as it is until thaw is called. Nothing else may use
// the model meanwhile.
func (m *Model) Freeze() (thaw func()) {
	var each []func()
	for _, p := range m.Panes {
		each = append(each, p.Terminal.Freeze())
	}
	return func() {
		for _, thaw := range each {
			thaw()
		}
	}
}

// SortedPanes returns every pane, oldest first.
func (m *Model) SortedPanes() []*Pane {
	return slices.SortedFunc(maps.Values(m.Panes), func(a, b *Pane) int { return cmp.Compare(a.ID, b.ID) })
}

// without removes an item in place. Clone first if anyone may be ranging over the list.
func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == item })
}

// wrap returns i as an index into n things, going round the ends.
func wrap(i, n int) int { return (i%n + n) % n }
