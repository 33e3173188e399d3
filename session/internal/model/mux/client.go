package mux

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/termdb"
	"github.com/belay/belay/session/internal/term/keys"
	"github.com/belay/belay/socket"
)

// The largest client. A larger terminal shows this much.
const (
	MaxClientCols = 4096
	MaxClientRows = 1024
)

// Peer is the connection behind a client.
type Peer interface {
	Send(socket.Message)
	// WhenDrained calls wake, from any goroutine, once little waits to be sent.
	WhenDrained(wake func())
	// Exit sends the last message, once the changes so far are recorded.
	Exit(socket.Exit)
	// Press has an attached terminal's client act as if keys had been typed into it.
	Press(strokes ...keys.Stroke)
	// WindowName returns where a window's name is in such a client's status lines.
	WindowName(l *Link) (x, line int)
	// Receive passes the next file that the client sends to chunk, and then to end. Until
	// chunk calls more, no further part is read.
	Receive(chunk func(data []byte, more func()), end func(problem string))
}

// Client is a connection: a command that runs, a terminal, or a control client.
type Client struct {
	Peer
	Flags
	PID, UID          int
	Dir               string
	Env               Environment
	Control           int                // how many -C flags it has
	Terminal          *socket.Terminal   // nil if it has none
	Description       termdb.Description // of that, with what the options add
	Restricted        bool               // by server-access; it cannot make itself writable
	Session, Last     *Session           // Session is nil unless it is attached
	Created, Activity time.Time
	Written           int    // bytes that its terminal has been sent
	Gone              bool   // it has left the model
	Edited            bool   // its commands have changed the model since that was last recorded
	Suspended         bool   // it has given up its terminal for a while
	away              bool   // it is Suspended because its link has broken
	Unfocused         bool   // its terminal has reported that it lost the focus
	Stream            Stream // of a control client

	// News is what happened while no client was attached, until this one has been greeted.
	News []Job

	Theme    string // light or dark, if its terminal has said which
	KeyTable string // empty for the session's default
	// Busy counts the commands from its keys that have not finished. Later keys wait.
	Busy int
	Overlays

	Dirty        bool // its screen may have changed
	FormatsStale bool // so may its status line
	Wiped        bool // its terminal has to be drawn from nothing
	// Extra is sequences that go to the terminal with the next frame.
	Extra string
	Pan   Pan
	// Sizes are a control client's own, by window id or OtherWindows.
	Sizes map[int]Size

	m               *Model
	ownActive       map[*Window]*Pane // for the flag active-pane
	clipboard       *clipboardRequest // nil unless its terminal has been asked
	relay           relay
	capabilities    []string // nil until a format asks
	descriptionWait Timer    // runs while its terminal's first answers are waited for
}

// Stream is a control client's subscriptions and flow control.
type Stream interface {
	// SetPane takes on, off, pause or continue for a pane's output, and reports false for any other state.
	SetPane(p *Pane, state string) bool
	Subscribe(name, what, format string)
	Unsubscribe(name string)
	// Message is for display-message, and ConfigError for a bad line of the first config.
	Message(text string)
	ConfigError(text string)
}

// Pan is where a client looks into a window that is larger than it.
type Pan struct {
	Window *Window // nil to follow the cursor
	X, Y   int
}

// AddClient makes a client part of the model.
func (m *Model) AddClient(c *Client) {
	c.m = m
	c.Created = time.Now()
	c.Activity = time.Now()
	m.Clients = append(m.Clients, c)
	if t := c.Terminal; t != nil {
		c.SetTerminal(t)
	}
	m.NotifyIfWanted(Event{Kind: ClientCreated, Client: c})
}

// Name returns what the client is called in targets.
func (c *Client) Name() string {
	if c.Terminal != nil && c.Terminal.TTY != "" {
		return c.Terminal.TTY
	}
	return "client-" + strconv.Itoa(c.PID)
}

// Draws reports whether the client shows a session on a terminal.
func (c *Client) Draws() bool { return c.Session != nil && c.Control == 0 && !c.Suspended }

// Used records that the user did something in this client.
func (c *Client) Used() {
	c.Activity = time.Now()
	c.Session.Used()
	w := c.Session.Current.Window
	if w.Latest != c || c.Session.agentOwner != c {
		c.Session.followAgent(c)
	}
	if w.Latest != c {
		w.Latest = c
		c.m.Notify(Event{Kind: ClientActive, Client: c})
		c.configurePanes()
	}
}

// Pane returns the pane that the client's keys go to.
func (c *Client) Pane() *Pane {
	w := c.Session.Current.Window
	p := c.ownActive[w]
	stillThere := p != nil && !p.gone && p.Window == w
	if c.ActivePane && stillThere && p.Visible() && w.ModalPane() == nil {
		return p
	}
	return w.Active
}

// SelectOwn gives a client with the flag active-pane an active pane of its own.
func (c *Client) SelectOwn(p *Pane) {
	if c.ownActive == nil {
		c.ownActive = map[*Window]*Pane{}
	}
	c.ownActive[p.Window] = p
	c.m.Changed = true
}

// Table returns the name of the key table that the next key is looked up in.
func (c *Client) Table() string {
	if c.Session == nil {
		return "root"
	}
	return cmp.Or(c.KeyTable, c.Session.Options.Text(option.KeyTable), "root")
}

// SetTable sets the key table for the next key; "" is the default one.
func (c *Client) SetTable(name string) {
	if name == c.Session.Options.Text(option.KeyTable) {
		name = ""
	}
	c.FormatsStale = c.FormatsStale || name != c.KeyTable
	c.KeyTable = name
}

// Attach attaches the client to a session, or moves it there.
func (c *Client) Attach(s *Session) {
	m := c.m
	old := c.Session
	if old != s && old != nil {
		c.Last = old
	}
	if old == nil && c.Control == 0 && !c.Restricted {
		c.News = m.takeNews()
	}
	c.Session = s
	s.LastAttached = time.Now()
	c.Activity = s.LastAttached
	s.Current.Window.Latest = c
	s.Used()
	s.Current.Window.clearAlerts()
	m.touch(s)
	if old == nil {
		c.awaitDescription()
	}
	c.configureSession()
	m.Notify(Event{Kind: ClientSessionChanged, Client: c, Session: s})
	if old == nil {
		c.Wiped = true
		m.Notify(Event{Kind: ClientAttached, Client: c})
	} else if old.Options.On(option.DestroyUnattached) {
		m.Post(m.DestroyUnattached)
	}
}

// Resume attaches a client again after a crash. Nothing has happened, so no hook fires.
func (c *Client) Resume(s, last *Session) {
	c.Session = s
	c.Last = last
	c.Wiped = true
	c.m.Changed = true
	s.Current.Window.Latest = c
	c.m.focused = append(c.m.focused, c.Pane())
	c.configureSession()
}

// GoAway is for a client whose link has broken. Until it comes back it is drawn nothing, and holds no window's size.
func (c *Client) GoAway() {
	c.away = true
	c.Suspended = true
	c.m.Changed = true
}

// ComeBack is for a client that has a new link, to a bridge with that PID and environment.
func (c *Client) ComeBack(pid int, env Environment) {
	c.away = false
	c.Suspended = false
	c.PID = pid
	c.Env = env
	c.m.Changed = true
	if c.Session.agentOwner == c { // a forwarded agent has a new socket
		c.Session.followAgent(c)
	}
}

// LostReason is why a client leaves whose connection has ended.
const LostReason = "lost"

// Departure is how a client leaves.
type Departure struct {
	socket.Exit
	Reason string
	Policy string // in place of the session's on-detach
}

// Detach has the client leave, with tmux's words for it.
func (c *Client) Detach(d Departure) {
	if c.Session == nil {
		return
	}
	d.Reason = fmt.Sprintf("detached (from session %s)", c.Session.Name)
	if d.HangupParent {
		d.Reason = strings.Replace(d.Reason, "detached", "detached and SIGHUP", 1)
	}
	c.Leave(d)
}

// Leave takes the client out of the model, and applies on-detach if it was its
// session's last.
func (c *Client) Leave(d Departure) {
	if c.Gone {
		return
	}
	m := c.m
	s := c.Session
	m.Clients = without(slices.Clone(m.Clients), c)
	c.Gone = true
	c.Session = nil
	c.closeOverlays()
	c.relay.releasePanes()
	d.Exit.Reason = d.Reason
	d.WaitForInput = c.WaitExit
	c.Exit(d.Exit)
	defer m.NotifyIfWanted(Event{Kind: ClientClosed, Client: c})
	if s == nil {
		return
	}
	for _, w := range m.Windows {
		if w.Latest == c {
			w.Latest = nil
		}
	}
	if c.descriptionWait.Running() {
		c.descriptionWait.Stop()
		s.configurePanes()
	}
	m.Notify(Event{Kind: ClientDetached, Client: c, Session: s})
	if latest := s.bestClient(); latest != nil && !s.gone {
		s.followAgent(latest)
	}
	if s.gone {
		return
	}
	// Those whose links are down do not put off what a real detach does.
	others := s.Clients()
	if !c.away && len(others) > 0 && !slices.ContainsFunc(others, func(other *Client) bool { return !other.away }) {
		for _, other := range others {
			other.Leave(Departure{Reason: LostReason, Policy: d.Policy})
		}
	}
	if len(others) == 0 {
		s.Detached(cmp.Or(d.Policy, s.Options.Text(option.OnDetach)))
		m.DestroyUnattached()
	}
}

// Lock runs lock-command on the client's terminal.
func (c *Client) Lock() {
	if c.Draws() {
		if command := c.Session.Options.Text(option.LockCommand); command != "" {
			c.Suspend(command)
		}
	}
}

// Suspend has the client give up its terminal for a while.
func (c *Client) Suspend(command string) {
	if c.Draws() {
		c.Suspended = true
		c.m.Changed = true
		c.Send(&socket.Suspend{Command: socket.Text(command)})
	}
}

// maxExtra bounds what waits for a terminal that takes nothing.
const maxExtra = 8 << 20

// Emit sends a sequence to the terminal with the next frame.
func (c *Client) Emit(sequence string) {
	if c.Draws() && (len(c.Extra)+len(sequence) <= maxExtra || c.Extra == "") {
		c.Extra += sequence
		c.Dirty = true
	}
}

// Attached returns the attached clients.
func (m *Model) Attached() []*Client {
	return slices.DeleteFunc(slices.Clone(m.Clients), func(c *Client) bool { return c.Session == nil })
}

// lastUsed returns the client with the latest activity, or nil if there is none.
func lastUsed(clients []*Client) *Client {
	if len(clients) == 0 {
		return nil
	}
	return slices.MaxFunc(clients, func(a, b *Client) int { return a.Activity.Compare(b.Activity) })
}

// BestClient returns the attached client that was used last, or nil.
func (m *Model) BestClient() *Client { return lastUsed(m.Attached()) }

func (s *Session) bestClient() *Client { return lastUsed(s.Clients()) }
