package socket

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
)

// Client runs commands on a server. The zero Client uses the default socket. Each
// call has a connection of its own, so a Client is safe for concurrent use.
type Client struct {
	// Path is the socket. If empty, it is DefaultPath.
	Path string
	// Program is the belay binary with which to start a server. If empty, it is
	// looked up in PATH.
	Program string
	// ServerFlags are given to a server that the Client starts, such as "-f", file.
	ServerFlags []string
	// Env is the environment of commands and of such a server. If nil, it is this process's.
	Env []string
}

// Error is a command's failure.
type Error struct {
	Status  int    // what the belay command would exit with
	Message string // what it would print on standard error
}

func (e *Error) Error() string {
	if e.Message == "" {
		return fmt.Sprintf("exit status %d", e.Status)
	}
	return e.Message
}

// ErrServerLost says that the server ended before it answered. The command was not
// sent again: it ran once, or not at all.
var ErrServerLost = errors.New("server exited unexpectedly")

// Run runs one command and returns its output. Every argument is text: a ";" does not
// start another command. A failure of the command is an *Error.
func (c *Client) Run(ctx context.Context, args ...string) (string, error) {
	var out bytes.Buffer
	err := c.run(ctx, args, &out)
	return out.String(), err
}

func (c *Client) run(ctx context.Context, args []string, out io.Writer) error {
	env := c.Env
	if env == nil {
		env = os.Environ()
	}
	dir, _ := os.Getwd() // without one, panes start in the home folder
	hello := Hello{Dir: Text(dir), Env: Convert[Text](env), Args: Convert[Text](args), Literal: true}
	start := len(args) > 0 && (slices.Contains([]string{"new", "start", "start-server", "up", "restore"}, args[0]) || strings.HasPrefix(args[0], "new-s"))
	conn, err := c.Dial(ctx, hello, start)
	if err != nil {
		return err
	}
	var stderr strings.Builder
	_, last, err := c.Follow(ctx, conn, hello, Streams{strings.NewReader(""), out, &stderr})
	if exit, ok := last.(*Exit); ok && exit.Status != 0 {
		return &Error{exit.Status, strings.TrimSpace(stderr.String() + exit.Reason)}
	}
	return err
}

// Streams are a command's standard streams.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Follow serves the command that conn was dialled with, until it exits or attaches,
// and returns the *Exit or *Attached. A command that only waits is carried over to
// the next server after a crash. The connection returned is open only if attached.
func (c *Client) Follow(ctx context.Context, conn *Conn, hello Hello, streams Streams) (*Conn, Message, error) {
	for started := time.Now(); ; {
		f := follower{conn: conn, streams: streams}
		stop := context.AfterFunc(ctx, func() { f.conn.Close() })
		last, err := f.follow()
		stop()
		if _, attached := last.(*Attached); attached {
			return conn, last, nil
		}
		conn.Close()
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, nil, ctx.Err()
		case !errors.Is(err, ErrServerLost) || f.again == nil:
			return nil, last, err
		}
		hello.Args, hello.Literal, hello.Waited = f.again, true, int(time.Since(started).Milliseconds())
		if conn, err = c.Dial(ctx, hello, false); err != nil {
			return nil, nil, err
		}
	}
}

type follower struct {
	conn     *Conn
	streams  Streams
	again    []Text
	file     *os.File
	writeErr error
}

func (f *follower) follow() (Message, error) {
	for {
		m, err := f.conn.Read()
		if err != nil {
			return nil, ErrServerLost
		}
		switch m := m.(type) {
		case *Exit, *Attached:
			return m, nil
		case *Repeatable:
			f.again = m.Args
		case *ReadFile:
			go func() { f.endFile(f.sendFile(string(m.Path))) }()
		case *WriteFile:
			flags := os.O_WRONLY | os.O_CREATE | os.O_TRUNC
			if m.Append {
				flags = os.O_WRONLY | os.O_CREATE | os.O_APPEND
			}
			f.file, f.writeErr = f.open(string(m.Path), flags)
		case *FileEnd:
			if err := f.file.Close(); f.writeErr == nil {
				f.writeErr = err
			}
			f.endFile(f.writeErr)
		case *Data:
			if err := f.write(m); err != nil {
				return nil, err
			}
		}
	}
}

func (f *follower) write(d *Data) (err error) {
	switch {
	case d.Stream == Stdout:
		_, err = f.streams.Out.Write(d.Bytes)
	case d.Stream == Stderr:
		_, _ = f.streams.Err.Write(d.Bytes) // there is nowhere to report that
	case d.Stream == File && f.writeErr == nil:
		_, f.writeErr = f.file.Write(d.Bytes)
	}
	return err
}

func (f *follower) open(path string, flags int) (*os.File, error) {
	if !f.conn.Trusted {
		return nil, errors.New("another user's server may not use your files; pipe through - instead")
	}
	return os.OpenFile(path, flags, 0o666)
}

func (f *follower) sendFile(path string) error {
	source := f.streams.In
	if path != "-" {
		file, err := f.open(path, os.O_RDONLY)
		if err != nil {
			return err
		}
		defer file.Close()
		source = file
	}
	buf := make([]byte, 64<<10)
	for {
		n, err := source.Read(buf)
		if n > 0 {
			if err := f.conn.Send(&Data{File, buf[:n]}); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (f *follower) endFile(err error) {
	end := new(FileEnd)
	if err != nil {
		end.Error = describe(err)
	}
	_ = f.conn.Send(end) // a lost server shows in the next read
}
