// Package record is the stored form of the model: what a new server, of this release or a later
// one, reads to carry on. These types are for nothing else, so the model's own can change freely.
//
// A field may be added. Any other change needs a new Version and a migration.
package record

import (
	"time"

	"github.com/belay/belay/session/internal/term/status"
)

// Version is that of the format.
const Version = 1

// Change is an entry of the model's log. The first has all but the buffers; each later one has
// the objects that a command changed, whole.
type Change struct {
	Server   *Server
	Global   *Globals
	Sessions []Session
	Windows  []Window
	Panes    []Pane
	Buffers  []Buffer
	Tables   []KeyTable
	Closed   []ClosedPane

	GoneSessions, GoneWindows, GonePanes []int
	GoneBuffers                          []string
}

// Server is what belongs to no session.
type Server struct {
	NextSession, NextWindow, NextPane int // the next ids
	NextBuffer, NextOrder             int
	Started                           time.Time
	Configured                        bool // the config files were read, or begun
	ConfigFiles                       []string
	ConfigErrors                      []string                    // that no client has been shown yet
	Marked                            struct{ Session, Pane int } // ids, which count only with HasMark
	HasMark                           bool
	Access                            map[int]Access // by user id
	Channels                          map[string]Channel
	PromptHistory                     map[string][]string
	Monitors                          []Monitor
	Agent                             string // where the shared link to an SSH agent points
}

// Monitor is one of set-hook -B.
type Monitor struct {
	Name     string
	What     string
	Format   string
	OnlyTrue bool
	Session  int // an id, or -1 for all
}

// Access is what another user may do.
type Access struct {
	Name     string
	ReadOnly bool
}

// Channel is one of wait-for.
type Channel struct{ Signalled, Locked bool }

// Globals is what everything else inherits.
type Globals struct {
	Server, Session, Window Options
	Env                     Environment
}

// Options are those that were set on one thing, by name.
type Options struct{ Values map[string]OptionValue }

// OptionValue is a text, or an array.
type OptionValue struct {
	Text  string
	Items []OptionItem
}

// OptionItem is an entry of an array.
type OptionItem struct {
	Index int
	Name  string // of one that has no number
	Text  string
}

// Environment is variables by name.
type Environment map[string]Variable

// Variable is an entry of an Environment.
type Variable struct {
	Value   string
	Removed bool
	Hidden  bool
}

// Session is a session, with its windows by id.
type Session struct {
	Data    SessionData
	Links   []Link
	Current int   // the index of a Link
	Stack   []int // the indexes of those that were current before
}

// SessionData is a session, less its windows.
type SessionData struct {
	ID                              int
	Name, Dir                       string
	Group                           string // sessions with the same one share their windows
	Agent                           string // the SSH_AUTH_SOCK that came from a client
	AgentTarget                     string // where the session's link to an agent points
	Created, Activity, LastAttached time.Time
	Options                         Options
	Env                             Environment
}

// Link is a window's place in a session.
type Link struct {
	Index, Window int
	Alerts        uint8 // 1 for activity, 2 for a bell, 4 for silence
}

// Window is a window, with its panes by id.
type Window struct {
	Data         WindowData
	Panes        []int
	Active, Last int     // Last is -1 if there is none
	Layout       string  // of the tiled panes; empty if all float
	Floats       []Float // from the front to the back
	// UnderActive is the zoomed pane, if that is not the active one.
	UnderActive *PaneID
}

// PaneID is a struct because gob cannot tell a pointer to zero from none.
type PaneID struct{ ID int }

// Float is a floating pane's place, and where it would go if it were tiled.
type Float struct {
	Pane                  int
	X, Y, Width, Height   int
	RoomWidth, RoomHeight int // the window's size when it was put there
	Beside, Panes         int
	Down, Before          bool
}

// WindowData is a window, less its panes and layout.
type WindowData struct {
	ID                        int
	Name                      string
	Width, Height             int
	ManualWidth, ManualHeight int // for window-size manual
	Zoomed                    bool
	Cascade                   int
	Preset                    string // the last one that was applied
	OldLayout                 string // for select-layout -o
	Activity                  time.Time
	Options                   Options
}

// Pane is a pane, less its screen, which has a file of its own.
type Pane struct {
	Data PaneData
	Copy *CopyPlace // nil unless it is in copy mode
}

// CopyPlace is how far copy mode has scrolled, and its cursor.
type CopyPlace struct{ Scroll, X, Y int }

// PaneData is a pane's process and settings.
type PaneData struct {
	ID            int
	PID           int // zero in a pane that runs nothing
	TTY           string
	Args          []string // what it was started with; none for the shell
	Shell, Dir    string
	Term          string
	Nonce         string      // in the prompt marks of belay's own shell hooks
	Hooked        bool        // its first process is nothing but a shell
	AgentLink     string      // the name of the link that its SSH_AUTH_SOCK is, if it is one of ours
	Env           Environment // over the session's
	Waiting       Job         // what restore has left at its prompt
	WaitingLine   string
	Typed         TypedLine
	Exit          *Exit
	Started, Died time.Time
	HistoryLimit  int
	InputOff      bool
	ForDialog     bool
	Clock         bool
	Search        string
	Pipe          *Pipe
	Options       Options
	JobName       string // of the kept job that it runs
	State         PaneState
	Marks         CommandMarks
	Float         FloatTraits
}

// CommandMarks is when the shell last made each mark of OSC 133.
type CommandMarks struct {
	Prompt, Start, End time.Time
	Running            bool
	HasStatus          bool
	Status             int
}

// FloatTraits are the flags of new-pane that last.
type FloatTraits struct{ OverZoom, Modal, AllKeys, CloseOnClick bool }

// PaneState is how a pane is doing.
type PaneState struct {
	Kind                 status.State
	Name, Message        string
	Progress, ExitStatus int // -1 if not known
	Since                time.Time
	Program, Command     string
	Started              time.Time
	Commands             int
	Unseen               bool
	Untold               bool
}

// Job is a foreground job.
type Job struct {
	PID  int
	Args []string
	Dir  string
}

// TypedLine is the command line that started a job.
type TypedLine struct {
	Job       int
	Line, Dir string
}

// Exit is how a process ended.
type Exit struct {
	Status, Signal int
	Unknown        bool
}

// Pipe is which ways pipe-pane goes.
type Pipe struct{ In, Out bool }

// Buffer is a paste buffer.
type Buffer struct {
	Name, Data string
	Automatic  bool
	Order      int
	Created    time.Time
}

// KeyTable is one that differs from the default.
type KeyTable struct {
	Name     string
	Bindings map[KeyName]Binding
}

// KeyName is a key as list-keys shows it.
type KeyName string

// MarshalBinary is there because gob tells a type that has it from a string.
func (k KeyName) MarshalBinary() ([]byte, error) { return []byte(k), nil }

// UnmarshalBinary is the reverse of MarshalBinary.
func (k *KeyName) UnmarshalBinary(name []byte) error {
	*k = KeyName(name)
	return nil
}

// Binding is what a key does.
type Binding struct {
	Command string
	Note    string
	Repeat  bool
}

// ClosedPane is what is remembered of a pane that is gone. The file of exit statuses has these too, as JSON.
type ClosedPane struct {
	ID, PID            int
	Session, SessionID string
	Window, WindowID   string
	WindowIndex, Index int
	Exit               *Exit // nil until its process has ended
}
