package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/socket"
)

// Call is a command that is running, with its targets resolved.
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

func (t *Task) call(inv *Invocation) (c *Call, err error) {
	c = &Call{Task: t, Invocation: inv, Index: -1}
	switch {
	case t.Origin != nil && t.Origin.ReadOnly && inv.Traits&ReadOnly == 0 && (t.Origin.Restricted || t.Origin.Session != nil && t.Origin.Control == 0):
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
		if t.Origin != nil && t.Origin.Session == nil && t.Origin.Control == 0 {
			t.send(socket.Stderr, "warning: "+text+"\n")
		}
	}
}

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
	return mux.Finder{Model: c.Model, Current: c.Engine.DefaultTarget(c.Context, preferUnattached), Mouse: c.Mouse}
}

// FindTarget resolves the value of a target flag. The number is a window's index, or -1.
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

// ScopeOf returns the scope of formats for a target.
func (c *Call) ScopeOf(t mux.Target) *variable.Scope {
	s := variable.For(c.Model, c.Peer, t)
	s.Mouse = c.Mouse
	s.Extra = c.Vars
	if c.File != "" {
		s = s.With("current_file", variable.Text(c.File))
	}
	return s.With("command", variable.Text(c.Name))
}

// ExpandIn expands a format in a scope. For a restricted client, #() runs nothing.
func (c *Call) ExpandIn(s *variable.Scope, text string, mode format.Mode) string {
	if c.Origin != nil && c.Origin.Restricted {
		mode |= format.NoJobs
	}
	return s.Expand(text, mode)
}

// Expand expands a format for the target.
func (c *Call) Expand(text string) string {
	if !strings.Contains(text, "#") {
		return text
	}
	return c.ExpandIn(c.ScopeOf(c.To), text, 0)
}

// ExpandText expands a name, a title or a path. These often hold text from elsewhere,
// so #() in them runs nothing.
func (c *Call) ExpandText(text string) string {
	if !strings.Contains(text, "#") {
		return text
	}
	return c.ScopeOf(c.To).Expand(strings.ReplaceAll(text, "#(", "#{a:35}("), format.NoJobs)
}

// PrintMade prints what -P and -F ask for.
func (c *Call) PrintMade(t mux.Target, byDefault string) {
	if c.Has("P") {
		c.Model.Settle()
		c.Print(c.ExpandIn(c.ScopeOf(t), c.ValueOr("F", byDefault), 0))
	}
}

// WorkDir returns the folder that the command's relative paths start from.
func (c *Call) WorkDir(s *mux.Session) string {
	switch {
	case c.Origin != nil && c.Origin.Session == nil && c.Origin.Dir != "":
		return c.Origin.Dir
	case c.Startup && c.Viewer != nil:
		return c.Viewer.Dir
	case s != nil:
		return s.Dir
	}
	return mux.UsableDir("")
}

// Absolute resolves a path from WorkDir.
func (c *Call) Absolute(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(c.WorkDir(c.To.Session), path)
}

// SpawnSpec reads what a new pane runs from the arguments, -c and -e.
func (c *Call) SpawnSpec() mux.Spawn {
	s := mux.Spawn{Args: c.Texts(), Dir: c.WorkDir(c.To.Session), Env: mux.ParseEnvironment(c.Values("e"))}
	if dir := c.ExpandText(c.Value("c")); dir != "" {
		s.Dir = c.Absolute(dir)
	}
	// As in tmux, `belay new myprogram` finds what the caller's shell would.
	if _, set := s.Env["PATH"]; !set && c.Origin != nil && c.Origin.Session == nil && c.Origin.Env.Get("PATH") != "" {
		s.Env["PATH"] = c.Origin.Env["PATH"]
	}
	return s
}

// NumberFlag reads a flag's value. what starts the error, as in "width too small".
func (c *Call) NumberFlag(flag, what string, least, most, byDefault int) (int, error) {
	if !c.Has(flag) {
		return byDefault, nil
	}
	n, err := option.ParseNumber(c.Value(flag), least, most)
	if err != nil {
		return 0, fmt.Errorf("%s %w", what, err)
	}
	return n, nil
}

// Portion reads a number of cells, or a percentage of whole.
func Portion(text, what string, whole int) (int, error) {
	digits, percent := strings.CutSuffix(text, "%")
	n, err := option.ParseNumber(digits, 0, math.MaxInt32)
	if err != nil {
		return 0, fmt.Errorf("%s %w", what, err)
	}
	if percent {
		n = whole * n / 100
	}
	return n, nil
}

// Adjustment reads the optional count of resize-pane and its kin.
func (c *Call) Adjustment() (int, error) {
	n, err := option.ParseNumber(cmp.Or(c.Arg(0), "1"), 1, math.MaxInt32)
	if err != nil {
		return 0, fmt.Errorf("adjustment %w", err)
	}
	return n, nil
}

// CommandsIn returns an argument that is commands, in braces or as a string.
func (c *Call) CommandsIn(a Arg) (List, error) {
	if a.IsBlock {
		return a.Block, nil
	}
	return c.Engine.Parse(a.Text, c.Context)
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

// RunWords runs one command whose words are all text.
func (c *Call) RunWords(words ...string) error {
	list, err := FirstFault(Compiler{Table: c.Engine.Commands}.Compile(script.Script{{{Words: script.Words(words...)}}}))
	if err != nil {
		return err
	}
	return c.RunNested(list)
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
