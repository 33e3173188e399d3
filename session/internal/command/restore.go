package command

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/layout"
	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/session/internal/restore"
	"github.com/belay/belay/session/internal/shell"
	"github.com/belay/belay/socket"
)

// shellTime is how long a new shell may take to show its prompt.
const shellTime = time.Minute

// offers waits for what can be restored, and for what is wrong with the saved files.
func (t *Task) offers() (all []restore.Offer, damage []error, err error) {
	err = t.Await(func(wake func()) {
		t.Saves.Offers(func(found []restore.Offer, problems []error) {
			all, damage = found, problems
			wake()
		})
	})
	return all, damage, err
}

func restoreSessions(c *Call) error {
	offers, damage, err := c.offers()
	if err != nil {
		return err
	}
	for _, problem := range damage {
		c.Warn(problem.Error())
	}
	offers = slices.DeleteFunc(offers, func(o restore.Offer) bool { return len(c.Words) > 0 && string(o.Name) != c.Arg(0) })
	switch {
	case len(offers) == 0 && len(c.Words) > 0:
		return fmt.Errorf("no saved session: %s\n`belay restore --list` shows those there are", c.Arg(0))
	case c.Has("list"):
		for _, o := range offers {
			c.Print(describeOffer(o))
		}
		return nil
	case len(offers) == 0:
		return errors.New("there is no saved session to restore")
	}
	var errs []error
	var typing []func() error
	windows := map[[2]int64]*mux.Window{} // so that shared windows are shared again
	for _, o := range offers {
		jobs, err := c.rebuild(o, windows)
		if err != nil {
			errs = append(errs, fmt.Errorf("can't restore %s: %w", o.Name, err))
			continue
		}
		c.Saves.Restored(o.Name)
		c.Print("restored " + string(o.Name))
		typing = append(typing, jobs...)
	}
	for _, job := range typing {
		errs = append(errs, job())
	}
	return errors.Join(errs...)
}

func commandLine(kind shell.Kind, p restore.Pane) string {
	var words []string
	for _, arg := range p.Command {
		words = append(words, kind.Quote(string(arg)))
	}
	return cmp.Or(string(p.Line), strings.Join(words, " "))
}

func describeOffer(o restore.Offer) string {
	var commands []string
	panes := 0
	for _, w := range o.Windows {
		for _, p := range w.Panes {
			if panes++; len(p.Command) > 0 {
				commands = append(commands, commandLine(shell.Bash, p))
			}
		}
	}
	line := fmt.Sprintf("%s: %d windows, %d panes (saved %s)", o.Name, len(o.Windows), panes, o.Saved.Local().Format(time.ANSIC))
	if len(commands) > 0 {
		line += ": " + strings.Join(commands, "; ")
	}
	return shown(line)
}

// rebuild makes a session, whole or not at all. It returns the work of typing its commands.
func (c *Call) rebuild(o restore.Offer, windows map[[2]int64]*mux.Window) (typing []func() error, err error) {
	name, err := mux.CleanSessionName(string(o.Name))
	if err != nil {
		return nil, err
	}
	if c.SessionNamed(name) != nil {
		return nil, fmt.Errorf("duplicate session: %s; rename the one that is running first", name)
	}
	s := c.DraftSession(name, string(o.Group), string(o.Dir))
	if c.Origin != nil {
		s.Adopt(c.Origin)
	}
	if slices.ContainsFunc(o.Windows[0].Panes, func(p restore.Pane) bool { return p.Text != "" }) && !s.Options.On(option.SaveHistory) {
		s.Options.SetText(option.SaveHistory, "on")
	}
	if len(c.Group(s.Group)) > 0 {
		return nil, s.Open(mux.Spawn{}, "", 0, 0) // it takes the group's windows
	}
	for _, saved := range o.Windows {
		key := [2]int64{o.Saved.UnixNano(), int64(saved.ID)}
		if w := windows[key]; w != nil && len(w.Links) > 0 {
			s.OpenWith(w, saved.Index)
			continue
		}
		jobs, err := c.rebuildWindow(s, saved)
		if err != nil {
			s.Kill()
			return nil, err
		}
		windows[key], typing = s.LinkAt(saved.Index).Window, append(typing, jobs...)
	}
	s.Select(cmp.Or(s.LinkAt(o.Current), s.Current))
	return typing, nil
}

func (c *Call) rebuildWindow(s *mux.Session, saved restore.Window) (typing []func() error, err error) {
	spawn := func(p restore.Pane) mux.Spawn {
		text := strings.ReplaceAll(p.Text, "\n", "\r\n")
		if text != "" {
			text += "\x1b[m"
		}
		return mux.Spawn{Args: socket.Convert[string](p.Shell), Dir: string(p.Dir), Text: text}
	}
	name, _ := mux.CleanName(string(saved.Name))
	w, err := c.NewWindow(s, spawn(saved.Panes[0]), name, mux.ClampSize(saved.Width), mux.ClampSize(saved.Height))
	if err != nil {
		return nil, err
	}
	if s.OpenWith(w, saved.Index); saved.Automatic {
		w.Options.Unset(option.AutomaticRename.Def())
	}
	for _, p := range saved.Panes[1:] {
		if _, err := addPane(s, w, spawn(p)); err != nil {
			return nil, err
		}
	}
	if err := w.SetLayout(saved.Layout); err != nil {
		c.Warn(fmt.Sprintf("window %d of %s has another layout than it had: %v", saved.Index, s.Name, err))
	}
	w.Select(w.Panes[min(max(saved.Active, 0), len(w.Panes)-1)])
	w.Zoom(saved.Zoomed)
	c.Settle()
	for i, p := range w.Panes {
		if was := saved.Panes[i]; len(was.Command) > 0 {
			typing = append(typing, func() error { return c.retype(p, was) })
		}
	}
	return typing, nil
}

// addPane gives a window one more pane, at the end, making room for it if it must.
func addPane(s *mux.Session, w *mux.Window, spawn mux.Spawn) (p *mux.Pane, err error) {
	for tries := range 8 {
		if p, err = w.Panes[len(w.Panes)-1].Split(s, layout.Split{Axis: layout.Down, Size: -1}, spawn); !errors.Is(err, mux.ErrNoSpace) {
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

// retype puts a saved command at a pane's prompt, or with --run, runs it.
func (c *Call) retype(p *mux.Pane, was restore.Pane) error {
	kind, leave, err := c.atPrompt(p, time.Now().Add(shellTime))
	defer leave()
	line := commandLine(cmp.Or(kind, shell.Posix), was)
	switch {
	case errors.Is(err, errCancelled):
		return err
	case err != nil:
		c.Warn(fmt.Sprintf("%s was not typed into pane %s: %v", shown(line), p.Ref(), err))
		return nil
	case c.Has("run"):
		return c.enter(p, kind, line)
	case !typable(line):
		// Typed as it is, a newline in it would run it.
		source, _, err := kind.Stage(c.Socket, newRun(p, line))
		return errors.Join(err, p.Write([]byte(source)))
	}
	return p.Write([]byte(line))
}
