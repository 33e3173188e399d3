// Command belay is a terminal session manager whose jobs outlive its server. This one
// binary is the client, the server and the keeper.
package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
	"github.com/belay/belay/ui"
)

func main() { os.Exit(run(os.Args)) }

func run(argv []string) int {
	status, ranInBackground := session.Background(argv[1:])
	if ranInBackground {
		return status
	}
	if len(argv) == 3 && argv[1] == socket.BridgeFlag {
		return runBridge(argv[2])
	}
	o, err := parseOptions(argv)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	if o.hosts == "" && o.meantForInnerTmux() {
		err := execRealTmux(argv)
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	status, err = o.run()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return max(status, 1)
	}
	return status
}

// run does what the command line asks, and returns the status to exit with.
func (o *options) run() (int, error) {
	switch {
	case len(o.args) > 0 && o.args[0] == "ssh" && !o.help && !slices.Contains(o.args, "--help"):
		return o.runSSH()
	case o.hosts != "" && !o.help:
		return o.runOnHosts()
	case o.install:
		return 1, errors.New("belay: --install goes with -H or ssh")
	case o.version:
		fmt.Println(o.versionLine())
		return 0, nil
	case o.shellCommand != "":
		return 1, execShell(o.shellCommand, o.login)
	}
	handled, err := o.withoutSocket()
	if handled {
		return 0, err
	}
	client, err := o.client()
	if err != nil {
		return session.FailureStatus(o.args), err
	}
	if len(o.args) == 1 && o.args[0] == "restart-server" {
		return 0, session.Restart(client.Path, client.Program)
	}
	if len(o.args) == 1 && o.args[0] == "kill-server" && o.control == 0 {
		return o.killServer(client)
	}
	if len(o.args) == 1 && o.args[0] == "doctor" {
		return doctor(client), nil
	}
	if len(o.args) > 0 && o.args[0] == completeCommand {
		complete(client, o.args[1:])
		return 0, nil
	}
	return o.runOnServer(context.Background(), client)
}

// client returns the one for the server on this machine that the flags name.
func (o *options) client() (*socket.Client, error) {
	path, err := o.socketPath()
	if err != nil {
		return nil, fmt.Errorf("belay: %w", err)
	}
	self, err := ownPath()
	return &socket.Client{Path: path, Program: self, ServerFlags: o.serverFlags()}, err
}

// needsNoConnection reports whether run does more for the command line than hand it to a server.
func (o *options) needsNoConnection() bool {
	if o.version || o.help || len(o.args) == 0 {
		return o.version || o.help
	}
	alone := len(o.args) == 1 && slices.Contains([]string{"restart-server", "kill-server", "doctor"}, o.args[0])
	return alone || slices.Contains([]string{"help", "completion"}, o.args[0]) || len(o.args) == 2 && o.args[1] == "--help"
}

// ownPath follows links, which on macOS os.Executable does not. Through the tmux link in the
// server's folder, restart-server would make that link point at itself.
func ownPath() (string, error) {
	path, err := os.Executable()
	if resolved, missing := filepath.EvalSymlinks(path); err == nil && missing == nil {
		return resolved, nil
	}
	return path, err
}

// killServer turns to the keeper if the server hangs, or keeps crashing.
func (o *options) killServer(client *socket.Client) (int, error) {
	const answerTime = 2 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	// It may also hang once it has taken the command up. Before that is assumed, it gets the time to save.
	const endTime = 10 * time.Second
	overdue := time.AfterFunc(endTime, func() {
		if err := session.Stop(client.Path); err == nil {
			os.Exit(0)
		}
	})
	status, err := o.runOnServer(ctx, client)
	inTime := overdue.Stop()
	if !inTime && err != nil { // Stop has ended the server
		return 0, nil
	}
	if err == nil || errors.Is(err, socket.ErrNoServer) || errors.Is(err, socket.ErrForeign) {
		return status, err
	}
	if stopErr := session.Stop(client.Path); stopErr != nil {
		return status, err
	}
	return 0, nil
}

// mayAttach reports whether the command line is likely to attach a terminal. It goes by the
// first word alone, which may be short for attach-session or new-session.
func (o *options) mayAttach() bool {
	if o.control > 0 {
		return false
	}
	if len(o.args) == 0 {
		return true
	}
	name := o.args[0]
	attaches := strings.HasPrefix(name, "a") && name != "ask-pane"
	creates := strings.HasPrefix(name, "new") && name != "new-job" || name == "up"
	return attaches || creates && !slices.Contains(o.args, "-d")
}

func (o *options) hello() socket.Hello {
	dir, _ := os.Getwd() // without one, panes start in the home folder
	hello := socket.Hello{
		Version: session.Version(), Dir: socket.Text(dir), Env: socket.Convert[socket.Text](os.Environ()),
		Args: socket.Convert[socket.Text](o.args), Literal: o.literal, Control: o.control, Terminal: ui.Describe(o.features...),
	}
	// Reading terminfo would slow every command of a script, so it waits for one that is
	// likely to attach.
	if hello.Terminal != nil && o.mayAttach() {
		ui.Inspect(hello.Terminal)
	}
	return hello
}

// runOnServer gives the server until ctx ends to take the command up.
func (o *options) runOnServer(ctx context.Context, client *socket.Client) (int, error) {
	hello := o.hello()
	if hello.Terminal != nil && o.mayAttach() {
		session.NameClient(client.ServerFlags)
		if err := session.PrepareToAttach(); err != nil {
			return 1, err
		}
	}
	streams := socket.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
	conn, status, err := o.dial(ctx, client, hello, streams)
	if conn == nil {
		return status, err
	}
	return o.follow(client, conn, hello, streams)
}

// dial starts a server if the command calls for one. Without a connection, it returns the command's outcome.
func (o *options) dial(ctx context.Context, client *socket.Client, hello socket.Hello, streams socket.Streams) (*socket.Conn, int, error) {
	conn, err := client.Dial(ctx, hello, false)
	if errors.Is(err, socket.ErrNoServer) && hello.Resume == nil {
		switch plan := session.WithoutServer(client.Path, o.args); {
		case plan.Run != nil:
			err = plan.Run(streams.Out, streams.Err)
		case plan.Done:
			return nil, plan.Status, plan.Err
		case plan.Start && !o.noStart:
			session.NameClient(client.ServerFlags)
			conn, err = client.Dial(ctx, hello, true)
		case o.asTmux && errors.Is(err, fs.ErrNotExist):
			err = fmt.Errorf("error connecting to %s (No such file or directory)", client.Path)
		}
	}
	if err != nil {
		return nil, session.FailureStatus(o.args), err
	}
	return conn, 0, nil
}

// follow serves a command that a server has taken up, to its end.
func (o *options) follow(client *socket.Client, conn *socket.Conn, hello socket.Hello, streams socket.Streams) (int, error) {
	if o.control > 0 {
		return o.controlMode(client, conn, hello), nil
	}
	conn, last, err := client.Follow(context.Background(), conn, hello, streams)
	switch last := last.(type) {
	case *socket.Attached:
		if hello.Terminal == nil {
			return 1, errors.New("belay: the host has asked for the terminal, which this command does not give it")
		}
		// One thread waits for keys in the kernel. With no other, a frame would wait until
		// Go noticed that, for up to 20 ms.
		runtime.GOMAXPROCS(2)
		exit := ui.Attach(client, conn, hello, last)
		return depart(exit)
	case *socket.Exit:
		if last.Reason != "" {
			return max(last.Status, session.FailureStatus(o.args)), errors.New(last.Reason)
		}
		return last.Status, nil
	}
	return session.FailureStatus(o.args), err
}

// depart does what is left once an attached client has given its terminal back.
func depart(exit socket.Exit) (int, error) {
	if args := socket.Convert[string](exit.Exec); len(args) > 0 {
		return 1, syscall.Exec(args[0], args, os.Environ())
	}
	fmt.Printf("[%s]\n", exit.Reason)
	if parent := os.Getppid(); exit.HangupParent && parent > 1 {
		return exit.Status, syscall.Kill(parent, syscall.SIGHUP)
	}
	return exit.Status, nil
}

// execShell is -c, for when belay is a login shell.
func execShell(command string, login bool) error {
	shell := os.Getenv("SHELL")
	if name := filepath.Base(shell); !filepath.IsAbs(shell) || name == "belay" || name == "tmux" {
		shell = "/bin/sh"
	}
	name := filepath.Base(shell)
	if login {
		name = "-" + name
	}
	return syscall.Exec(shell, []string{name, "-c", command}, os.Environ())
}
