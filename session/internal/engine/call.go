package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/socket"
)

// Call is a command that is running, with its targets resolved. After a wait, what they name may be gone.
type Call struct {
	*Task
	*Invocation
	To, From mux.Target  // what -t and -s name
	Index    int         // of an IndexTarget, or -1
	Peer     *mux.Client // the client that it acts on, or nil
	// Hook is the name in the after- hook, if it is not the command's.
	Hook string
}

// ErrReadOnly refuses a command to a client that may only watch.
var ErrReadOnly = errors.New("client is read-only")

// fromShell reports whether the commands are a command line's: their client is neither attached nor in control mode.
func (t *Task) fromShell() bool {
	return t.Origin != nil && t.Origin.Session == nil && t.Origin.Control == 0
}

// WatchesOnly reports whether the task may run only commands with the ReadOnly trait. A restriction
// by server-access always holds. The read-only flag alone holds only for an attached terminal.
func (t *Task) WatchesOnly() bool {
	client := t.Origin
	if client == nil || !client.ReadOnly {
		return false
	}
	attachedTerminal := client.Session != nil && client.Control == 0
	return client.Restricted || attachedTerminal
}

// call resolves a command's client and targets, and runs it. The Call is never nil.
func (t *Task) call(inv *Invocation) (c *Call, err error) {
	c = &Call{Task: t, Invocation: inv, Index: -1}
	switch {
	case t.WatchesOnly() && inv.Traits&ReadOnly == 0:
		return c, ErrReadOnly
	case inv.Traits&Local != 0:
		return c, fmt.Errorf("%s works only from a shell, as the only command", inv.Name)
	}
	if err := c.findClient(); err != nil {
		return c, err
	}
	if c.From, _, err = c.FindTarget("s", inv.Source); err != nil {
		return c, err
	}
	if c.To, c.Index, err = c.FindTarget("t", inv.Target); err != nil {
		return c, err
	}
	for _, g := range inv.Given {
		if f, _ := inv.Flag(g.Name); f.Help == "" {
			t.Warn(fmt.Sprintf("%s: -%s has no effect in belay", inv.Name, g.Name))
		}
	}
	err = inv.Run(c)
	t.Model.Settle()
	if inv.Traits&WarnsOfTroubles != 0 {
		t.warnOfTroubles()
	}
	return c, err
}

// warnOfTroubles tells a script what an attached client is told on its status line.
func (t *Task) warnOfTroubles() {
	for _, text := range t.Model.Troubles() {
		if t.fromShell() {
			t.send(socket.Stderr, "warning: "+text+"\n")
		}
	}
}

// findClient sets Peer. Finding none is an error only for a command that needs one.
func (c *Call) findClient() (err error) {
	how := c.Invocation.Client
	switch {
	case how.Flag != "" && c.Has(how.Flag):
		c.Peer, err = c.Model.FindClient(c.Value(how.Flag))
	case c.Origin != nil && c.Origin.Session != nil:
		c.Peer = c.Origin
	case c.Viewer != nil && c.Viewer.Session != nil:
		c.Peer = c.Viewer
	case len(c.Model.Clients) > 1 || c.Origin == nil:
		c.Peer = c.Model.ClientFor(c.Engine.DefaultTarget(c.Context, false).Session)
	}
	switch {
	case how.Flag == "" || how.MayFail:
		return nil
	case err == nil && c.Peer == nil:
		return errors.New("no current client")
	case err == nil && c.Origin != nil && c.Origin.Restricted && c.Peer != c.Origin:
		return ErrReadOnly
	}
	return err
}

// Finder reads targets relative to the command's default one.
func (c *Call) Finder(preferUnattached bool) mux.Finder {
	return mux.Finder{Model: c.Model, Current: c.Engine.DefaultTarget(c.Context, preferUnattached), Viewer: c.Peer, Mouse: c.Mouse}
}

// FindTarget resolves the value of a target flag. The number is a window's index, or -1.
// With no Lookup, -t gives the default target, and any other flag none.
func (c *Call) FindTarget(flag string, how Lookup) (mux.Target, int, error) {
	if how == 0 {
		if flag == "t" {
			return c.Engine.DefaultTarget(c.Context, false), -1, nil
		}
		return mux.Target{}, -1, nil
	}
	if marked := c.Model.MarkedTarget(); how&OrMarked != 0 && c.Value(flag) == "" && marked.Pane != nil {
		return marked, -1, nil
	}
	t, index, err := c.Finder(false).Find(c.Value(flag), how.kind())
	if how&MayFail != 0 {
		err = nil
	}
	return t, index, err
}

// AttachedTo returns the clients of a session, or all if it is nil.
func (c *Call) AttachedTo(s *mux.Session) []*mux.Client {
	return slices.DeleteFunc(c.Model.Attached(), func(other *mux.Client) bool { return s != nil && other.Session != s })
}

// KeepZoom unzooms a window for a change. The function that it returns zooms it again
// if it was zoomed and -Z was given.
func (c *Call) KeepZoom(w *mux.Window) func() {
	was := w.Zoom(false)
	return func() {
		if was && c.Has("Z") {
			w.Zoom(true)
		}
	}
}

// SelectPane makes a pane the active one. A zoom that hides it ends, or with -Z, moves to it.
func (c *Call) SelectPane(p *mux.Pane) {
	if !p.Visible() && p.Window.ModalPane() == nil {
		defer c.KeepZoom(p.Window)()
	}
	p.Window.Select(p)
}

// RunWords runs one command whose words are all text.
func (t *Task) RunWords(words ...string) error {
	list, err := FirstFault(Compiler{Table: t.Engine.Commands}.Compile(script.Script{{{Words: script.Words(words...)}}}))
	if err != nil {
		return err
	}
	return t.RunNested(list)
}

// MaybeInBackground runs work in this task, or with -b in one of its own.
func (c *Call) MaybeInBackground(work func(*Call) error) error {
	if !c.Has("b") {
		return work(c)
	}
	c.InBackground(work)
	return nil
}

// InBackground runs work for the same command in a task of its own.
func (c *Call) InBackground(work func(*Call) error) {
	c.Background(func(t *Task) error {
		own := *c
		own.Task = t
		return work(&own)
	})
}
