// Package ui is belay's client: a bubbletea program that holds the user's terminal
// while it is attached, and the dialogs that the server draws over the panes.
package ui

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"sync/atomic"
	"syscall"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/belay/belay/socket"
)

// Attach shows a session on the terminal until the client leaves, and returns why. It
// takes over conn, on which hello was answered by attached. If the server crashes or is
// upgraded, it attaches to the next one, and it mends a link to a host. The terminal is as it was on every way out.
func Attach(client *socket.Client, conn *socket.Conn, hello socket.Hello, attached *socket.Attached) (exit socket.Exit) {
	m := &model{client: client, hello: hello, trusted: conn.Trusted}
	Inspect(hello.Terminal)
	if client.Host == "" {
		m.link = &local{link: newLink(conn), m: m}
	} else {
		hello.Terminal.TTY = ""
		m.link = newRemote(m, conn)
	}
	m.term = newTerminal(*hello.Terminal, m.link.send)
	m.attached.Store(attached)
	// Frames are the server's, and go straight to the terminal: bubbletea's renderer
	// would add up to a frame's time to every echo.
	m.program = tea.NewProgram(m, tea.WithInput(nil), tea.WithOutput(io.Discard), tea.WithoutRenderer(), tea.WithFPS(1),
		tea.WithoutSignalHandler(), tea.WithoutCatchPanics(), tea.WithColorProfile(colorprofile.TrueColor))
	signals := make(chan os.Signal, 8)
	signal.Notify(signals,
		syscall.SIGWINCH, syscall.SIGHUP, syscall.SIGTERM, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGCONT, syscall.SIGTSTP)
	defer signal.Stop(signals)
	defer func() {
		if cause := recover(); cause != nil {
			exit = leaveForPanic(cause).exit
		}
		m.link.close()
		m.release()
	}()
	if err := m.acquire(); err != nil {
		return socket.Exit{Status: 1, Reason: err.Error()}
	}
	m.run(func() { m.link.receive(conn) })
	m.run(func() {
		for sig := range signals {
			m.program.Send(sig)
		}
	})
	if _, err := m.program.Run(); err != nil {
		return socket.Exit{Status: 1, Reason: err.Error()}
	}
	return m.exit
}

// model is the life cycle of an attached client, and its open dialog.
type model struct {
	program  *tea.Program
	client   *socket.Client
	hello    socket.Hello
	link     transport
	trusted  bool // the server may have this client run commands and signal its parent
	term     *terminal
	reader   *reader                         // nil while the terminal is given back
	attached atomic.Pointer[socket.Attached] // the latest; the reader uses it, and so does attaching again
	locked   bool                            // the lock command has the terminal
	exit     socket.Exit
	dialogs  Dialogs
}

// transport is the way to the server.
type transport interface {
	send(socket.Message)
	// receive acts on the server's messages, from conn and those after it, until the client leaves.
	receive(conn *socket.Conn)
	close()
}

// What the client's own goroutines tell the model.
type (
	leaveMsg       struct{ exit socket.Exit }
	reconnectedMsg struct{} // a new server has taken over, and knows of no dialog
	unlockedMsg    struct{} // the lock command has ended
)

func leaveWith(reason string) leaveMsg { return leaveMsg{socket.Exit{Status: 1, Reason: reason}} }

func leaveForPanic(cause any) leaveMsg { return leaveWith(fmt.Sprint("the client failed: ", cause)) }

// run starts a goroutine whose panic ends the program in good order.
func (m *model) run(work func()) {
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				m.program.Send(leaveForPanic(cause))
			}
		}()
		work()
	}()
}

// acquire takes the terminal, starts reading it, and describes it to the server.
func (m *model) acquire() error {
	err := m.term.take()
	if err == nil {
		m.reader, err = startReader(m.term, &m.attached, m.run, func() { m.program.Send(leaveWith("lost tty")) })
	}
	m.link.send(m.term.description())
	return err
}

// release undoes acquire. It may be called when the terminal is given back already.
func (m *model) release() {
	m.term.giveBack(func() {
		if m.reader != nil {
			m.reader.stop()
		}
	})
	m.reader = nil
}

// resumingHello returns the Hello that attaches the client again as it is now.
func (m *model) resumingHello() socket.Hello {
	hello := m.hello
	hello.Terminal = m.term.description()
	hello.Args = nil
	hello.Resume = m.attached.Load()
	return hello
}

func (*model) Init() tea.Cmd { return nil }

// View is empty: the server draws the dialog, with the panes live beneath it.
func (*model) View() tea.View { return tea.View{} }

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case leaveMsg:
		m.exit = msg.exit
		if m.client.Host != "" && len(m.exit.Exec) > 0 {
			m.exit.Reason += "; a host may run no command here"
		}
		if !m.trusted {
			m.exit.Exec = nil
			m.exit.HangupParent = false
		}
		return m, tea.Quit
	case syscall.Signal:
		return m.signal(msg)
	case *socket.Suspend:
		if m.client.Host != "" && msg.Command != "" { // to go on would leave the session open to anyone
			return m.Update(leaveMsg{socket.Exit{Reason: "locked: a host may run no lock-command here, so this client has detached"}})
		}
		return m, m.suspend(string(msg.Command))
	case unlockedMsg:
		m.locked = false
		return m.resume()
	case reconnectedMsg:
		m.dialogs = Dialogs{}
	case *socket.Dialog:
		m.showDialog(msg)
	case *socket.DialogInput:
		m.showDialog(msg)
	}
	return m, nil
}

func (m *model) signal(sig syscall.Signal) (tea.Model, tea.Cmd) {
	switch {
	case sig == syscall.SIGWINCH:
		resized := m.term.description()
		m.link.send(resized)
		m.showDialog(resized)
	case sig == syscall.SIGHUP:
		return m.Update(leaveWith("lost tty"))
	case m.locked && sig != syscall.SIGTERM: // a key must not get past the lock
	case sig == syscall.SIGTSTP:
		return m, m.suspend("")
	case sig == syscall.SIGCONT:
		// After a SIGSTOP, the shell may have used the terminal meanwhile.
		m.release()
		return m.resume()
	default:
		return m.Update(leaveWith("terminated"))
	}
	return m, nil
}

// suspend gives the terminal back, to run a command or to stop until continued.
func (m *model) suspend(command string) tea.Cmd {
	m.release()
	if command == "" {
		_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
		return nil
	}
	m.locked = true
	return func() tea.Msg {
		lock := exec.Command("/bin/sh", "-c", command)
		lock.Stdin = os.Stdin
		lock.Stdout = m.term.out
		lock.Stderr = m.term.out
		if m.trusted {
			_ = lock.Run() // it has said on the terminal what went wrong
		}
		return unlockedMsg{}
	}
}

// resume takes the terminal again after suspend, and has the server draw it anew.
func (m *model) resume() (tea.Model, tea.Cmd) {
	if err := m.acquire(); err != nil {
		return m.Update(leaveWith(err.Error()))
	}
	m.link.send(&socket.Woken{})
	return m, nil
}

// showDialog tells the server how its dialog looks after a message.
func (m *model) showDialog(message socket.Message) {
	size := m.term.description()
	if view := m.dialogs.Handle(message, size.Cols, size.Rows); view != nil {
		m.link.send(view)
	}
}
