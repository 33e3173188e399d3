package mux

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/sys/memfile"
	"github.com/belay/belay/session/internal/sys/nonblock"
	"github.com/belay/belay/session/internal/term/cell"
	"github.com/belay/belay/session/internal/term/status"
	"github.com/belay/belay/session/internal/term/vt"
)

// diskTime is how long a new pane waits for the files that decide how it starts. They may be on
// a network that is down, which must not stop the server for good.
const diskTime = 10 * time.Second

// Spawn says what a pane runs.
type Spawn struct {
	// Args is nothing for default-command, a line for the shell, or a program and its arguments.
	Args  []string
	Dir   string
	Env   Environment // over the session's
	Empty bool        // run nothing
	Text  string      // to show before the program's output
	// Options are a new pane's own. They have been checked.
	Options map[option.ID]string
	// JobName makes it a kept job.
	JobName string
	// Inherited is the caller's environment, which lies over the server's and is never stored.
	Inherited Environment
}

// draftPane returns a pane with the next id and its options, but no terminal. It is not yet part of the model.
func (w *Window) draftPane(s *Session) *Pane {
	p := &Pane{m: w.m, Window: w}
	p.ID = w.m.NextPane
	p.HistoryLimit = s.Options.Int(option.HistoryLimit)
	p.Term = w.m.Global.Server.Text(option.DefaultTerminal)
	p.Options.Inherit(&w.Options)
	return p
}

// newPane starts the pane that the layout already has a place for. The caller lists it.
func (w *Window) newPane(s *Session, spawn Spawn) (*Pane, error) {
	m := w.m
	p := w.draftPane(s)
	for id, text := range spawn.Options {
		p.Options.SetText(id, text)
	}
	w.Layout.Status = w.TitleLines(false)
	w.Layout.Each(func(id int, area cell.Rect) {
		if id == p.ID {
			p.Box = area
			p.Area = p.textArea()
		}
	})
	const recordSize = 2 << 10 // of a pane, with a window and a session
	if err := errors.Join(keeper.Headroom(m.Keeper.Files[keeper.ListenerFile]), m.Admit(recordSize)); err != nil {
		return nil, err
	}
	if err := p.newTerminal(p.emulatorConfig(s)); err != nil {
		return nil, err
	}
	// The title starts as the host's name. Neither that nor the text is to fire an event.
	p.Terminal.Feed([]byte("\x1b]2;" + m.Hostname + "\a" + spawn.Text))
	p.Terminal.Take()
	if p.Title() == "" {
		p.Terminal.Change(func(screen *vt.Terminal) { screen.Title = m.Hostname })
	}
	if len(spawn.Args) == 0 && s.Options.Text(option.DefaultCommand) != "" {
		spawn.Args = []string{s.Options.Text(option.DefaultCommand)}
	}
	if err := p.start(s, spawn); err != nil {
		p.Terminal.Close()
		m.Keeper.Drop(p.stateFile())
		return nil, err
	}
	m.Panes[p.ID] = p
	m.NextPane = p.ID + 1
	m.Touch()
	return p, nil
}

// postTakeOutput may be called from any goroutine.
func (p *Pane) postTakeOutput() { p.m.Post(p.TakeOutput) }

// newTerminal gives the pane a blank screen: in a state file, or failing that, on the heap until saveScreen works.
func (p *Pane) newTerminal(config vt.Config) error {
	f, err := memfile.Create("pane")
	if err == nil {
		p.Terminal, err = terminal.New(f, p.Area.Width, p.Area.Height, config, p.postTakeOutput)
		if err == nil {
			p.m.Keeper.Hold(p.stateFile(), f)
			return nil
		}
		f.Close()
	}
	p.m.screenUnsaved(err)
	p.Terminal, err = terminal.New(nil, p.Area.Width, p.Area.Height, config, p.postTakeOutput)
	return err
}

// saveScreen gives the pane a state file if it has none, and writes one that has failed.
func (p *Pane) saveScreen() error {
	created, err := p.Terminal.Save(func() (*os.File, error) { return memfile.Create("pane") })
	if created != nil {
		p.m.Keeper.Hold(p.stateFile(), created)
		p.Terminal.SetOwner(p.PID)
	}
	return err
}

// start runs a process in the pane, in place of any that it has. It works on a copy of PaneData,
// so that a failure leaves the pane as it was.
func (p *Pane) start(s *Session, spawn Spawn) error {
	m := p.m
	data := p.PaneData
	data.Shell = s.Shell()
	data.Args = spawn.Args
	data.Dir = cmp.Or(spawn.Dir, s.Dir)
	data.Started = time.Now()
	data.Env = spawn.Env
	data.Waiting = Foreground{}
	data.Nonce = shell.Nonce()
	data.Exit = nil
	data.PID = 0
	data.TTY = ""
	data.Hooked = false
	data.Marks = CommandMarks{}
	data.JobName = spawn.JobName
	data.State = State{Kind: status.Idle, Progress: status.None, ExitStatus: status.None, Since: data.Started, Started: data.Started}
	if spawn.Empty {
		const hideCursor = "\x1b[?25l"
		p.hangUp()
		delete(m.byPID, p.PID)
		p.PaneData = data
		if m.Panes[p.ID] == p {
			p.startAfresh()
		}
		p.Terminal.Feed([]byte(hideCursor + newlineMode))
		p.Touch()
		return nil
	}
	env := m.environOver(spawn.Inherited, s)
	data.AgentLink = s.stableAgent(env)
	maps.Copy(env, spawn.Env)
	env.Set("BELAY_PANE", p.Ref())
	first := shell.Start{UserShell: data.Shell, Args: spawn.Args, Lookup: env.Lookup}
	if m.Global.Server.On(option.TmuxCompat) {
		first.PathFirst = m.PoseAsTmux(env)
	}
	data.Term = env.Get("TERM")
	data.Hooked = first.IsShell()
	withHooks := s.Options.On(option.ShellHooks)
	socket := m.Socket
	command, answered := nonblock.Within(diskTime, func() pty.Command {
		hooks := shell.Hooks{Args: spawn.Args}
		if withHooks {
			hooks = first.Hooks(socket, data.Nonce)
		}
		maps.Copy(env, ParseEnvironment(hooks.Env))
		command := Command(hooks.Args, data.Shell, data.Dir, env)
		command.Args = append(command.Args, hooks.Flags...)
		return command
	})
	if !answered {
		return fmt.Errorf("no answer in %v from the disk that has %s, a folder of PATH or the shell's start-up files", diskTime, data.Dir)
	}
	command.Size = p.Terminal.SizeFor(p.Area.Width, p.Area.Height)
	command.Erase = m.backspace()
	process, err := m.Keeper.Spawn(command)
	if err != nil {
		return err
	}
	p.hangUp()
	p.Terminal.StopLog()
	delete(m.byPID, p.PID)
	data.PID = process.PID
	data.TTY = process.Name
	p.PaneData = data
	p.PTY = process
	p.Nested = NestedShell{}
	p.inherited = spawn.Inherited
	p.foreground = Foreground{}
	p.launched = Foreground{}
	if !data.Hooked {
		p.launched = Foreground{PID: process.PID, Args: command.Args, Dir: command.Dir}
	}
	m.byPID[process.PID] = p
	p.Terminal.Forget()
	p.Terminal.SetOwner(p.PID)
	m.host.SessionStarting(s)
	p.Touch()
	respawned := len(p.Window.Links) > 0 && m.Panes[p.ID] == p
	if respawned {
		p.startAfresh()
	}
	// Whoever is to see all of its output gets the rest of this command line to say so.
	p.Terminal.Hold()
	m.afterCommit = append(m.afterCommit, p.Terminal.Release)
	if p.JobName != "" {
		p.startJobLog(true)
	}
	p.Terminal.Connect(process)
	p.beginState()
	return nil
}

// startAfresh clears a pane that is respawned.
func (p *Pane) startAfresh() {
	p.leaveModes()
	p.Terminal.Change((*vt.Terminal).Reset)
	p.Cleared()
	p.tellCreated(true)
}

func (p *Pane) tellCreated(respawned bool) {
	at := p.Target()
	p.m.NotifyIfWanted(Event{Kind: PaneCreated, Pane: p, Session: at.Session, Details: []Detail{
		flag("created_empty", p.PID == 0), flag("created_respawn", respawned), number("window_index", at.Link.Index),
		{"pane_command", cmp.Or(p.StartCommand(), p.Shell)}, {"pane_current_path", p.Dir},
	}})
}

// ErrActive says that a pane's program has not ended.
var ErrActive = errors.New("still active")

// Respawn runs a program in the pane again, by default the same one. It hangs up one
// that still runs only with force.
func (p *Pane) Respawn(s *Session, spawn Spawn, force bool) error {
	if p.PTY != nil && !force {
		return fmt.Errorf("pane %s:%d.%d %w", s.Name, s.LinkTo(p.Window).Index, p.Index(), ErrActive)
	}
	if len(spawn.Args) == 0 {
		spawn.Args = p.Args
	}
	spawn.Dir = cmp.Or(spawn.Dir, p.Dir)
	if r := p.JobRecord(); r != nil && spawn.Empty {
		return errors.New("a kept job's pane can't be made empty")
	} else if r != nil {
		spawn.JobName = r.Name
		spawn.Inherited = p.inherited
	}
	defer p.WakeWatchers()
	return p.start(s, spawn)
}
