package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
	"github.com/belay/belay/ui"
)

// A bridge gives up on a silent client: soon if that is attached, since it holds a window's size,
// and otherwise only so that a pane is not held back for good.
const (
	attachedSilence = 8 * time.Second
	commandSilence  = time.Minute
)

// bridge is belay on the far end of ssh. It runs one command line as any client here would, with
// the distant client's standard streams and this machine's files.
type bridge struct {
	distant *socket.Conn
	hello   socket.Hello
	welcome sync.Once
	// patience is how long the client may be silent, or 0 for ever.
	patience atomic.Int64
	attached atomic.Bool
}

// runBridge returns the status to exit with. version is the argument of socket.BridgeFlag.
func runBridge(version string) int {
	if version == "check" {
		return 0
	}
	if version != "1" {
		fmt.Fprintf(os.Stderr, "belay: this is %s, whose link has version 1\n", session.Version())
		return 1
	}
	// A client that has stopped reading may still be saying that it leaves.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	b := new(bridge)
	b.patience.Store(int64(commandSilence))
	var err error
	b.distant, b.hello, err = socket.Accept(os.Stdin, os.Stdout, func(silence time.Duration) {
		if patience := time.Duration(b.patience.Load()); patience > 0 && silence >= patience {
			os.Exit(1)
		}
	})
	if err != nil {
		return 1
	}
	if exit := b.serve(); exit != nil {
		b.send(exit)
	}
	return 0
}

// send says Welcome first, if no server has. A link that has broken shows in the client's input.
func (b *bridge) send(m socket.Message) {
	b.sendWelcome(&socket.Welcome{Protocol: socket.Protocol, Version: session.Version()})
	_ = b.distant.Send(m)
}

func (b *bridge) sendWelcome(w *socket.Welcome) {
	b.welcome.Do(func() { _ = b.distant.Send(w) })
}

// serve returns the last message, or nil if that has been sent.
func (b *bridge) serve() *socket.Exit {
	args := socket.Convert[string](b.hello.Args)
	failure := func(err error) *socket.Exit {
		return &socket.Exit{Status: session.FailureStatus(args), Reason: err.Error()}
	}
	if dir := string(b.hello.Dir); dir != "" {
		if err := os.Chdir(dir); err != nil {
			return failure(fmt.Errorf("can't work in %s: %w", dir, errors.Unwrap(err)))
		}
	}
	if terminal := b.hello.Terminal; terminal != nil {
		_ = os.Setenv("TERM", terminal.Term) // a server can do without one that is no valid value
	}
	argv := slices.Concat([]string{"belay"}, socket.Convert[string](b.hello.Flags), []string{"--"}, args)
	o, err := parseOptions(argv)
	if err != nil {
		return failure(err)
	}
	if o.needsNoConnection() {
		return b.runAside(argv[1:])
	}
	client, err := o.client()
	if err != nil {
		return failure(err)
	}
	exit, err := b.runOnServer(o, client)
	if err != nil {
		return failure(err)
	}
	return exit
}

// runAside runs a command that is no server's in a process of its own, for its output.
func (b *bridge) runAside(args []string) *socket.Exit {
	self, err := ownPath()
	cmd := exec.Command(self, args...)
	cmd.Stdout = streamWriter{b, socket.Stdout}
	cmd.Stderr = streamWriter{b, socket.Stderr}
	if err == nil {
		err = cmd.Run()
	}
	if cmd.ProcessState == nil {
		return &socket.Exit{Status: 1, Reason: err.Error()}
	}
	return &socket.Exit{Status: cmd.ProcessState.ExitCode()}
}

func (b *bridge) runOnServer(o *options, client *socket.Client) (*socket.Exit, error) {
	hello := b.hello
	local := o.hello()
	hello.Dir = local.Dir
	hello.Env = local.Env
	hello.Flags = nil
	if hello.Link == nil && hello.Terminal != nil && hello.Control == 0 {
		hello.Link = new(socket.Link)
	}
	input := b.readInput()
	streams := socket.Streams{In: input, Out: streamWriter{b, socket.Stdout}, Err: streamWriter{b, socket.Stderr}, Relay: b.send}
	conn, status, err := o.dial(context.Background(), client, hello, streams)
	if conn == nil {
		exit := &socket.Exit{Status: status}
		if err != nil {
			exit = &socket.Exit{Status: max(status, 1), Reason: err.Error()}
		}
		return exit, nil
	}
	b.sendWelcome(&conn.Welcome)
	conn, last, err := client.Follow(context.Background(), conn, hello, streams)
	attached, isAttached := last.(*socket.Attached)
	if !isAttached {
		exit, _ := last.(*socket.Exit)
		return exit, err
	}
	b.attached.Store(true)
	b.send(attached)
	b.patience.Store(int64(attachedSilence))
	ui.Relay(input.forServer, b.distant, client, conn, hello, attached, func(suspended bool) {
		if suspended {
			b.patience.Store(0)
		} else {
			b.patience.Store(int64(attachedSilence))
		}
	})
	return nil, nil
}

// distantInput is what the client sends. As a Reader, it is its standard input.
type distantInput struct {
	ask       func() // for standard input, once
	standard  *io.PipeReader
	forServer chan socket.Message // of an attached client
}

// readInput ends the bridge once the client has gone. The server then ends a command's wait, or awaits the client.
func (b *bridge) readInput() *distantInput {
	standard, feed := io.Pipe()
	in := &distantInput{standard: standard, forServer: make(chan socket.Message)}
	in.ask = sync.OnceFunc(func() { b.send(&socket.ReadFile{Path: "-"}) })
	go func() {
		for {
			m, err := b.distant.Read()
			data, _ := m.(*socket.Data)
			end, _ := m.(*socket.FileEnd)
			switch {
			case err != nil && b.attached.Load():
				close(in.forServer) // its last message is still to be passed on
				return
			case err != nil:
				os.Exit(0)
			case data != nil && data.Stream == socket.File:
				_, _ = feed.Write(data.Bytes) // nothing closes its other end
			case end != nil:
				feed.CloseWithError(errorOf(end.Error))
			default:
				in.forServer <- m
			}
		}
	}()
	return in
}

func (in *distantInput) Read(p []byte) (int, error) {
	in.ask()
	return in.standard.Read(p)
}

// errorOf reads a FileEnd's Error.
func errorOf(text string) error {
	if text == "" {
		return nil
	}
	return errors.New(text)
}

// streamWriter is the client's standard output or error.
type streamWriter struct {
	bridge *bridge
	stream socket.Stream
}

func (w streamWriter) Write(p []byte) (int, error) {
	const largest = 1 << 20
	for piece := range slices.Chunk(p, largest) {
		w.bridge.send(&socket.Data{Stream: w.stream, Bytes: piece})
	}
	return len(p), nil
}
