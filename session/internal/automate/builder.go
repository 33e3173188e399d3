package automate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/automate/workspace"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/layout"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/term/vt"
)

// builder makes a workspace's session.
type builder struct {
	call     *engine.Call
	plan     *workspace.Session
	patience time.Duration // for a shell's first prompt, and for a wait_for
	session  *mux.Session
	// pending counts the panes whose commands are still being typed.
	pending  int
	allTyped func() // wakes build when pending reaches zero; nil until it waits
}

func environmentOf(settings []workspace.Setting) mux.Environment {
	env := mux.Environment{}
	for _, s := range settings {
		env.Set(s.Name, s.Value)
	}
	return env
}

// setOptions sets options that have been checked. userScope is the scope of those that start with @.
func (b *builder) setOptions(settings []workspace.Setting, global bool, at mux.Target, userScope option.Scope) {
	for _, s := range settings {
		d, index, _ := option.Find(s.Name) // these were checked
		scope := min(d.Scope, option.Window)
		if d.IsUser() {
			scope = userScope
		}
		h, ok := b.call.Model.OptionHolder(scope, global, at)
		if !ok {
			continue // a window's option among the session's is set on each window
		}
		text, _ := d.Normalize(optionValue(s))
		v := option.Value{Text: text}
		if d.Array {
			v, _ = h.Set.Get(d)
			v = v.With(index, text)
		}
		h.Set.Put(d, v)
		b.call.Model.ApplyOption(d, h)
	}
}

// build returns the session even with an error, so that the caller can kill it.
func (b *builder) build() (*mux.Session, error) {
	s := b.call.Model.DraftSession(b.plan.Name, "", b.plan.Dir)
	b.session = s
	if b.call.Origin != nil {
		s.TakeEnvironmentFrom(b.call.Origin)
	}
	for name, v := range environmentOf(b.plan.Env) {
		s.Env[name] = v
	}
	b.setOptions(b.plan.GlobalOptions, true, mux.Target{}, option.Session)
	b.setOptions(b.plan.Options, false, mux.Target{Session: s}, option.Session)
	var focus *mux.Window
	for _, plan := range b.plan.Windows {
		w, err := b.buildWindow(plan)
		if err != nil {
			return s, err
		}
		if plan.Focus || focus == nil {
			focus = w
		}
	}
	if b.pending > 0 {
		if err := b.call.Await(func(wake func()) { b.allTyped = wake }); err != nil {
			return s, err
		}
	}
	if s.Gone() {
		return s, errors.New("the session ended while it was being built")
	}
	s.Select(cmp.Or(s.LinkTo(focus), s.Current))
	return s, nil
}

// spawnOf says how to start a pane. It gets the caller's PATH, unless it or its session has one.
func (b *builder) spawnOf(p workspace.Pane) mux.Spawn {
	spawn := mux.Spawn{Dir: p.Dir, Env: environmentOf(p.Env)}
	if _, set := spawn.Env["PATH"]; !set && b.call.ViaClient() && b.session.Env.Get("PATH") == "" {
		spawn.Env["PATH"] = b.call.Origin.Env["PATH"]
	}
	if p.Shell != "" {
		spawn.Args = []string{p.Shell}
	}
	return spawn
}

// buildWindow adds a window with its panes. One without an index takes the first that is free,
// and that no other window of the plan asks for.
func (b *builder) buildWindow(plan workspace.Window) (*mux.Window, error) {
	s := b.session
	index := plan.Index
	if index < 0 {
		index, _ = s.FreeIndex(-1)
		for s.LinkAt(index) != nil || slices.ContainsFunc(b.plan.Windows, func(w workspace.Window) bool { return w.Index == index }) {
			index++
		}
	}
	width, height := s.NewWindowSize(nil)
	if viewer := cmp.Or(b.call.Peer, b.call.Origin); viewer != nil && !b.call.Has("d") {
		if room, ok := viewer.Room(s, nil); ok {
			width, height = room.Width, room.Height
		}
	}
	name, err := mux.CleanName(plan.Name)
	if err != nil {
		return nil, workspace.Error{Line: plan.Line, Message: err.Error()}
	}
	w, err := b.call.Model.NewWindow(s, b.spawnOf(plan.Panes[0]), name, width, height)
	if err != nil {
		return nil, err
	}
	s.OpenWith(w, index)
	at := s.LinkAt(index).Target()
	// The session's options may include a window's. Its user options stay with the session.
	isUserOption := func(s workspace.Setting) bool { return strings.HasPrefix(s.Name, "@") }
	b.setOptions(slices.DeleteFunc(slices.Clone(b.plan.Options), isUserOption), false, at, option.Window)
	b.setOptions(plan.Options, false, at, option.Window)
	focus := w.Active
	for i, pane := range plan.Panes {
		p := w.Active
		if len(w.Links) == 0 {
			return nil, errors.New("a window closed while it was being built")
		}
		if i > 0 {
			if p, err = addPane(s, w, b.spawnOf(pane)); err != nil {
				return nil, err
			}
		}
		if pane.Focus {
			focus = p
		}
		// A preset is applied after each pane, which makes room for the next. Any other layout waits for the last.
		if _, preset := layout.FindPreset(plan.Layout.Value); plan.Layout.Value != "" && (preset || i == len(plan.Panes)-1) {
			_ = w.SetLayout(plan.Layout.Value) // it was checked, and fits fewer panes too
		}
		b.call.Model.Settle()
		if err := b.startPane(p, pane); err != nil {
			return nil, err
		}
	}
	if !focus.Gone() && focus.Window == w {
		w.Select(focus)
	}
	b.setOptions(plan.OptionsAfter, false, at, option.Window)
	return w, nil
}

// startPane has a pane's commands typed, in a task of its own so that the panes come up
// together. It waits only for the pane's wait_for.
func (b *builder) startPane(p *mux.Pane, plan workspace.Pane) error {
	if len(plan.Commands) > 0 {
		b.pending++
		whenTyped := func() {
			b.pending--
			if b.pending == 0 && b.allTyped != nil {
				b.allTyped()
			}
		}
		b.call.Background(func(t *engine.Task) error { return typeCommands(t, p, plan.Commands, b.patience, whenTyped) })
	}
	if plan.WaitFor == nil {
		return nil
	}
	_, err := awaitLine(b.call.Task, p, plan.WaitFor, time.Now().Add(b.patience), terminal.Start{}, func(vt.Position) {})
	if errors.Is(err, errTimeout) {
		err = fmt.Errorf("the pane did not show %s within %v; --timeout gives it longer. It shows:\n%s",
			plan.WaitFor, b.patience, p.ScreenText())
	}
	if err != nil && !errors.Is(err, engine.ErrCancelled) {
		return workspace.Error{Line: plan.Line, Message: err.Error()}
	}
	return err
}

// typeCommands types each command once the shell is ready for it, and then calls whenTyped.
// If the one before still runs after a second, the rest is typed ahead, as tmuxp does: it
// is for that program, such as ssh or python, or waits in the terminal for the shell.
func typeCommands(t *engine.Task, p *mux.Pane, commands []workspace.Command, patience time.Duration, whenTyped func()) error {
	const busyTime = time.Second
	defer whenTyped()
	for _, command := range commands {
		if command.SleepBefore > 0 {
			if err := t.Sleep(command.SleepBefore); err != nil {
				return err
			}
		}
		kind, leave, err := awaitPrompt(t, p, time.Now().Add(patience))
		if command.Hidden {
			command.Text = " " + command.Text
		}
		switch {
		case err != nil && errIfEnded(p) != nil: // there is nothing to type into
		case err == nil && command.Enter:
			err = enterLine(t, p, kind, command.Text)
		case command.Enter:
			err = p.Write([]byte(command.Text + "\r"))
		default:
			err = p.Write([]byte(command.Text))
		}
		leave()
		if err != nil {
			return err
		}
		patience = busyTime
		if command.SleepAfter > 0 {
			if err := t.Sleep(command.SleepAfter); err != nil {
				return err
			}
		}
	}
	return nil
}
