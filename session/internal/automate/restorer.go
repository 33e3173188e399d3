package automate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/socket"
)

// restorer builds the sessions of one restore command.
type restorer struct {
	call    *engine.Call
	groups  map[savedGroup]string       // the Automation's, so it outlasts this restore
	windows map[savedWindow]*mux.Window // so that shared windows are shared again
	typing  []func() error              // the work of typing the commands
}

// savedWindow identifies a window among all saves.
type savedWindow struct {
	saved int64 // the time of the save in nanoseconds, which tells one run of a server from another
	id    int
}

// savedGroup identifies a session group among all saves.
type savedGroup struct {
	saved int64 // as in savedWindow
	name  string
}

// freeName returns name, or if that is taken, the same with -2, -3 and so on.
func freeName(name string, taken func(string) bool) string {
	free := name
	for n := 2; taken(free); n++ {
		free = name + "-" + strconv.Itoa(n)
	}
	return free
}

// groupFor returns the group that a saved session joins. One that only has the same name has other windows.
func (r *restorer) groupFor(o restore.Offer) string {
	if o.Group == "" {
		return ""
	}
	key := savedGroup{o.Saved.UnixNano(), string(o.Group)}
	if _, known := r.groups[key]; !known {
		r.groups[key] = freeName(key.name, func(name string) bool { return len(r.call.Model.Group(name)) > 0 })
	}
	return r.groups[key]
}

// rebuild makes a session, whole or not at all.
func (r *restorer) rebuild(o restore.Offer) (*mux.Session, error) {
	name, err := mux.CleanSessionName(string(o.Name))
	if err != nil {
		return nil, err
	}
	name = freeName(name, func(name string) bool { return r.call.Model.SessionNamed(name) != nil })
	s := r.call.Model.DraftSession(name, r.groupFor(o), string(o.Dir))
	s.Env = restore.Environment(o.Env)
	if r.call.Origin != nil {
		s.TakeEnvironmentFrom(r.call.Origin)
	}
	hasText := slices.ContainsFunc(o.Windows[0].Panes, func(p restore.Pane) bool { return p.Text != "" })
	if hasText && !s.Options.On(option.SaveHistory) {
		s.Options.SetText(option.SaveHistory, "on")
	}
	if len(r.call.Model.Group(s.Group)) > 0 {
		return s, s.Open(mux.Spawn{}, "", 0, 0) // it takes the group's windows
	}
	var typing []func() error
	for _, saved := range o.Windows {
		key := savedWindow{o.Saved.UnixNano(), saved.ID}
		if w := r.windows[key]; w != nil && len(w.Links) > 0 {
			s.OpenWith(w, saved.Index)
			continue
		}
		jobs, err := rebuildWindow(r.call, s, saved)
		if err != nil {
			s.Kill()
			return nil, err
		}
		r.windows[key] = s.LinkAt(saved.Index).Window
		typing = append(typing, jobs...)
	}
	s.Select(cmp.Or(s.LinkAt(o.Current), s.Current))
	r.typing = append(r.typing, typing...)
	return s, nil
}

// rebuildWindow adds a saved window to a session, and returns the work of typing its panes' commands.
func rebuildWindow(c *engine.Call, s *mux.Session, saved restore.Window) (typing []func() error, err error) {
	spawn := func(p restore.Pane) mux.Spawn {
		text := strings.ReplaceAll(p.Text, "\n", "\r\n")
		if text != "" {
			text += "\x1b[m"
		}
		return mux.Spawn{Args: socket.Convert[string](p.Shell), Dir: string(p.Dir), Env: restore.Environment(p.Env), Text: text}
	}
	name, _ := mux.CleanName(string(saved.Name))
	w, err := c.Model.NewWindow(s, spawn(saved.Panes[0]), name, mux.ClampSize(saved.Width), mux.ClampSize(saved.Height))
	if err != nil {
		return nil, err
	}
	s.OpenWith(w, saved.Index)
	if saved.Automatic {
		w.Options.Unset(option.AutomaticRename.Def())
	}
	for _, p := range saved.Panes[1:] {
		if _, err := addPane(s, w, spawn(p)); err != nil {
			return nil, err
		}
	}
	if err := w.PutInLayout(saved.Layout, inCellOrder(w.Panes, saved.Cells)); err != nil {
		c.Warn(fmt.Sprintf("window %d of %s has another layout than it had: %v", saved.Index, s.Name, err))
	}
	w.Select(w.Panes[min(max(saved.Active, 0), len(w.Panes)-1)])
	for i, p := range w.Panes {
		if f := saved.Panes[i].Float; f != nil && p.Floats() {
			p.Float = mux.FloatTraits{OverZoom: f.OverZoom, Modal: f.Modal && p == w.Active, AllKeys: f.AllKeys, CloseOnClick: f.CloseOnClick}
			if lines, err := option.PaneBorderLines.Def().Normalize(f.Lines); err == nil {
				p.Options.SetText(option.PaneBorderLines, lines)
			}
		}
	}
	w.Zoom(saved.Zoomed)
	c.Model.Settle()
	for i, p := range w.Panes {
		savedPane := saved.Panes[i]
		dirMissing := savedPane.Dir != "" && mux.UsableDir(string(savedPane.Dir)) != string(savedPane.Dir)
		if dirMissing {
			c.Warn(fmt.Sprintf("the folder of pane %s is missing: %s", p.Ref(), script.Visible(string(savedPane.Dir))))
		}
		if len(savedPane.Command) > 0 {
			p.Waiting = mux.Foreground{Args: socket.Convert[string](savedPane.Command), Dir: string(savedPane.Dir)}
			p.WaitingLine = string(savedPane.Line)
			typing = append(typing, func() error { return retype(c, p, savedPane, dirMissing) })
		}
	}
	return typing, nil
}

// inCellOrder returns the panes as they are, unless order has each of them once.
func inCellOrder(panes []*mux.Pane, order []int) []*mux.Pane {
	var ordered []*mux.Pane
	for _, i := range order {
		if i >= 0 && i < len(panes) && !slices.Contains(ordered, panes[i]) {
			ordered = append(ordered, panes[i])
		}
	}
	if len(ordered) != len(panes) {
		return panes
	}
	return ordered
}

// addPane gives a window one more pane, at the end, making room for it if it must:
// first by tiling, and then by doubling the window's height.
func addPane(s *mux.Session, w *mux.Window, spawn mux.Spawn) (p *mux.Pane, err error) {
	const maxTries = 8
	for tries := range maxTries {
		last := w.Panes[len(w.Panes)-1]
		p, err = last.Split(s, layout.Split{Axis: layout.Down, Size: -1}, spawn)
		if !errors.Is(err, mux.ErrNoSpace) {
			break
		}
		if tries > 0 {
			w.Resize(w.Width, mux.ClampSize(2*w.Height+2))
		}
		if err := w.SetLayout("tiled"); err != nil {
			return nil, err
		}
	}
	return p, err
}

// retype puts a saved command at a pane's prompt, or with --run, runs it. dirMissing says that
// the pane is not in the command's folder, and then it is only typed, behind a cd.
func retype(c *engine.Call, p *mux.Pane, savedPane restore.Pane, dirMissing bool) error {
	kind, leave, err := awaitPrompt(c.Task, p, time.Now().Add(shellStartTime))
	defer leave()
	kind = cmp.Or(kind, shell.Posix)
	line := commandLine(kind, savedPane)
	if dirMissing && strings.ContainsAny(line, ";&|\n") {
		line = "eval " + kind.Quote(line)
	}
	if dirMissing {
		line = "cd " + kind.Quote(string(savedPane.Dir)) + " && " + line
	}
	switch {
	case errors.Is(err, engine.ErrCancelled):
		return err
	case err != nil:
		c.Warn(fmt.Sprintf("%s was not typed into pane %s: %v", script.Visible(line), p.Ref(), err))
		return nil
	case c.Has("run") && dirMissing:
		return errors.Join(leaveAtPrompt(c, p, kind, line), fmt.Errorf("the command of pane %s was typed but not run", p.Ref()))
	case c.Has("run") && savedPane.Done:
		c.Warn(fmt.Sprintf("%s was typed into pane %s but not run: it had ended with status 0", script.Visible(line), p.Ref()))
	case c.Has("run"):
		return enterLine(c.Task, p, kind, line)
	}
	return leaveAtPrompt(c, p, kind, line)
}

// leaveAtPrompt types a line without Enter. For one that cannot be typed, it leaves a line that sources it.
func leaveAtPrompt(c *engine.Call, p *mux.Pane, kind shell.Kind, line string) error {
	// The editors of the other shells stop at 1,024 bytes.
	takesLong := kind != shell.Posix && kind != shell.Csh && !p.Terminal.Input().Modes.Canonical
	if typable(line) || takesLong && cell.Printable(line) == line {
		return p.Write([]byte(line))
	}
	// Typed as it is, a newline in it would run it.
	source, _, err := kind.Stage(c.Model.Socket, newRun(p, line))
	p.Staged = mux.StagedLine{Typed: source, Meant: line}
	c.Warn(fmt.Sprintf("pane %s has a line at its prompt that stands for %s", p.Ref(), script.Visible(shownAtPrompt(line))))
	return errors.Join(err, p.Write([]byte(source)))
}
