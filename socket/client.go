package socket

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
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
	// Dir is the working folder of commands: where new panes start, and relative paths do.
	// If empty, it is this process's.
	Dir string
}

// Run runs one command and returns its output. Every argument is text: a ";" does not
// start another command. A failure of the command is an *Error.
func (c *Client) Run(ctx context.Context, args ...string) (string, error) {
	var out bytes.Buffer
	err := c.run(ctx, args, follower{streams: Streams{Out: &out}})
	return out.String(), err
}

// run keeps the command's standard error for its *Error.
func (c *Client) run(ctx context.Context, args []string, f follower) error {
	env := c.Env
	if env == nil {
		env = os.Environ()
	}
	dir, err := c.workDir()
	if err != nil {
		return err
	}
	hello := Hello{Dir: Text(dir), Env: Convert[Text](env), Args: Convert[Text](args), Literal: true}
	start := len(args) > 0 && (slices.Contains([]string{"new", "start", "start-server", "up", "restore"}, args[0]) || strings.HasPrefix(args[0], "new-s"))
	conn, err := c.Dial(ctx, hello, start)
	if err != nil {
		return err
	}
	var stderr strings.Builder
	f.streams.Err = &stderr
	_, last, err := c.follow(ctx, conn, hello, f)
	if exit, ok := last.(*Exit); ok && exit.Status != 0 {
		return &Error{exit.Status, strings.TrimSpace(stderr.String() + exit.Reason)}
	}
	return err
}

func (c *Client) workDir() (string, error) {
	if c.Dir == "" {
		dir, _ := os.Getwd() // without one, panes start in the home folder
		return dir, nil
	}
	// The server would fall back on the home folder.
	if _, err := os.Stat(c.Dir + "/."); err != nil {
		return "", fmt.Errorf("can't work in %s: %w", c.Dir, errors.Unwrap(err))
	}
	return filepath.Abs(c.Dir)
}

// Streams are a command's standard streams. A nil In is empty, and a nil Out or Err discards.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Follow serves the command that conn was dialled with, until it exits or attaches,
// and returns the *Exit or *Attached. A command that only waits is carried over to
// the next server after a crash. The connection returned is open only if attached.
func (c *Client) Follow(ctx context.Context, conn *Conn, hello Hello, streams Streams) (*Conn, Message, error) {
	return c.follow(ctx, conn, hello, follower{streams: streams})
}

func (c *Client) follow(ctx context.Context, conn *Conn, hello Hello, model follower) (*Conn, Message, error) {
	for started := time.Now(); ; {
		f := model
		f.conn = conn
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
		hello.Args = f.again
		hello.Literal = true
		hello.Waited = int(time.Since(started).Milliseconds())
		if conn, err = c.Dial(ctx, hello, false); err != nil {
			return nil, nil, err
		}
	}
}

type follower struct {
	conn     *Conn
	streams  Streams
	running  func(*Running) // may be nil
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
		case *Running:
			if f.running != nil {
				f.running(m)
			}
		case *ReadFile:
			go func() { f.endFile(f.sendFile(string(m.Path))) }()
		case *WriteFile:
			flags := os.O_WRONLY | os.O_CREATE | os.O_TRUNC
			if m.Append {
				flags = os.O_WRONLY | os.O_CREATE | os.O_APPEND
			}
			f.file, f.writeErr = f.open(string(m.Path), flags)
		case *FileEnd:
			err := f.file.Close()
			if f.writeErr == nil {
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
	case d.Stream == Stdout && f.streams.Out != nil:
		_, err = f.streams.Out.Write(d.Bytes)
	case d.Stream == Stderr && f.streams.Err != nil:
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
	if source == nil {
		source = strings.NewReader("")
	}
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
