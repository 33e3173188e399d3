package socket

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"time"
)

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
