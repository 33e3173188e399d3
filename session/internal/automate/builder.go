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
	patience time.Duration
	session  *mux.Session
	// pending counts the panes whose commands are still being typed.
	pending int
	done    func()
}

func environmentOf(settings []workspace.Setting) mux.Environment {
	env := mux.Environment{}
	for _, s := range settings {
		env.Set(s.Name, s.Value)
	}
	return env
}

func (b *builder) set(settings []workspace.Setting, global bool, at mux.Target, byDefault option.Scope) {
	for _, s := range settings {
		d, index, _ := option.Find(s.Name) // these were checked
		scope := min(d.Scope, option.Window)
		if d.IsUser() {
			scope = byDefault
		}
		h, ok := b.call.Model.OptionHolder(scope, global, at)
		if !ok {
			continue // a window's option among the session's is set on each window
		}
		text, _ := d.Clean(optionValue(s))
		v := option.Value{Text: text}
		if d.Array {
			v, _ = h.Set.Get(d)
			v = v.With(index, text)
		}
		h.Set.Put(d, v)
		b.call.Model.ApplyOption(d, h)
	}
}

func (b *builder) build() (*mux.Session, error) {
	s := b.call.Model.DraftSession(b.plan.Name, "", b.plan.Dir)
	b.session = s
	if b.call.Origin != nil {
		s.Adopt(b.call.Origin)
	}
	for name, v := range environmentOf(b.plan.Env) {
		s.Env[name] = v
	}
	b.set(b.plan.GlobalOptions, true, mux.Target{}, option.Session)
	b.set(b.plan.Options, false, mux.Target{Session: s}, option.Session)
	var focus *mux.Window
	for _, plan := range b.plan.Windows {
		w, err := b.window(plan)
		if err != nil {
			return s, err
		}
		if plan.Focus || focus == nil {
			focus = w
		}
	}
	if b.pending > 0 {
		if err := b.call.Await(func(wake func()) { b.done = wake }); err != nil {
			return s, err
		}
	}
	if s.Gone() {
		return s, errors.New("the session ended while it was being built")
	}
	s.Select(cmp.Or(s.LinkTo(focus), s.Current))
	return s, nil
}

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

func (b *builder) window(plan workspace.Window) (*mux.Window, error) {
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
			width, height = room[0], room[1]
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
	b.set(slices.DeleteFunc(slices.Clone(b.plan.Options), func(s workspace.Setting) bool { return strings.HasPrefix(s.Name, "@") }), false, at, option.Window)
	b.set(plan.Options, false, at, option.Window)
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
		if _, preset := layout.FindPreset(plan.Layout.Value); plan.Layout.Value != "" && (preset || i == len(plan.Panes)-1) {
			_ = w.SetLayout(plan.Layout.Value) // it was checked, and fits fewer panes too
		}
		b.call.Model.Settle()
		if err := b.start(p, pane); err != nil {
			return nil, err
		}
	}
	if !focus.Gone() && focus.Window == w {
		w.Select(focus)
	}
	b.set(plan.OptionsAfter, false, at, option.Window)
	return w, nil
}

// start has a pane's commands typed, in a task of its own so that the panes come up
// together. It waits only for the pane's wait_for.
func (b *builder) start(p *mux.Pane, plan workspace.Pane) error {
	if len(plan.Commands) > 0 {
		b.pending++
		begun := func() {
			b.pending--
			if b.pending == 0 && b.done != nil {
				b.done()
			}
		}
		b.call.Background(func(t *engine.Task) error { return typeCommands(t, p, plan.Commands, b.patience, begun) })
	}
	if plan.WaitFor == nil {
		return nil
	}
	_, err := awaitLine(b.call.Task, p, plan.WaitFor, time.Now().Add(b.patience), terminal.Start{}, func(vt.Position) {})
	if errors.Is(err, errTimeout) {
		err = fmt.Errorf("the pane did not show %s within %v; --timeout gives it longer. It shows:\n%s", plan.WaitFor, b.patience, p.ScreenText())
	}
	if err != nil && !errors.Is(err, engine.ErrCancelled) {
		return workspace.Error{Line: plan.Line, Message: err.Error()}
	}
	return err
}

// typeCommands types each command once the shell is ready for it, and then calls begun.
// If the one before still runs after a second, the rest is typed ahead, as tmuxp does: it
// is for that program, such as ssh or python, or waits in the terminal for the shell.
func typeCommands(t *engine.Task, p *mux.Pane, commands []workspace.Command, patience time.Duration, begun func()) error {
	const busyTime = time.Second
	defer begun()
	for _, command := range commands {
		if command.SleepBefore > 0 {
			if err := t.Sleep(command.SleepBefore); err != nil {
				return err
			}
		}
		kind, leave, err := atPrompt(t, p, time.Now().Add(patience))
		if command.Hidden {
			command.Text = " " + command.Text
		}
		switch {
		case err != nil && errIfEnded(p) != nil:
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
