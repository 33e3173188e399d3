package socket

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Streams are a command's standard streams. A nil In is empty, and a nil Out or Err discards.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
	// Relay, if not nil, is given the messages that a bridge passes on: Running and Repeatable.
	Relay func(Message)
}

// Follow serves the command that conn was dialled with, until it exits or attaches,
// and returns the *Exit or *Attached. A command that only waits is carried over to
// the next server after a crash. The connection returned is open only if attached.
func (c *Client) Follow(ctx context.Context, conn *Conn, hello Hello, streams Streams) (*Conn, Message, error) {
	return c.follow(ctx, conn, hello, follower{streams: streams})
}

// follow is Follow with a follower to copy for each connection.
func (c *Client) follow(ctx context.Context, conn *Conn, hello Hello, template follower) (*Conn, Message, error) {
	again := redialer{client: c, started: time.Now()}
	for {
		f := template
		f.conn = conn
		stop := context.AfterFunc(ctx, func() { f.conn.Close() })
		last, err := f.serve()
		stop()
		if _, attached := last.(*Attached); attached {
			return conn, last, nil
		}
		conn.Close()
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, nil, ctx.Err()
		case !errors.Is(err, ErrServerLost) && !errors.As(err, new(*LinkError)) || f.repeat == nil:
			return nil, last, err
		}
		hello.Args = f.repeatArgs()
		hello.Literal = true
		conn, err = again.dial(ctx, hello, time.Duration(f.repeat.Timeout)*time.Millisecond, err)
		if errors.Is(err, ErrNoServer) && f.repeat.CountsLines { // the rest of a log is on the disk
			return nil, new(Exit), c.runWithoutServer(ctx, Convert[string](hello.Args), f.streams, err)
		}
		if err != nil {
			return nil, nil, err
		}
		if f.repeat.CountsLines || c.Host != "" { // this connection may end too, before it says where it is
			template.repeat = &Repeatable{Args: hello.Args, CountsLines: f.repeat.CountsLines, Timeout: f.repeat.Timeout}
		}
	}
}

// follower does what the server asks of a client that is not attached, on one connection.
type follower struct {
	conn      *Conn
	streams   Streams
	onRunning func(*Running) // may be nil
	repeat    *Repeatable    // the last; nil if the command must not be sent again
	reading   bool           // a ReadFile has come
	lines     int            // of output since
	file      *os.File       // of the last WriteFile; nil if that could not be opened
	writeErr  error          // the first error with that file, which is reported at its FileEnd
}

// repeatArgs returns the command line that goes on where this connection ended.
func (f *follower) repeatArgs() []Text {
	args := slices.Clone(f.repeat.Args)
	if f.repeat.CountsLines && len(args) > 0 {
		args[len(args)-1] += Text("+" + strconv.Itoa(f.lines))
	}
	return args
}

// serve returns the *Exit or *Attached that ends the command.
func (f *follower) serve() (Message, error) {
	for {
		m, err := f.conn.Read()
		switch {
		case err != nil && f.conn.host != "":
			return nil, err
		case err != nil:
			return nil, ErrServerLost
		}
		switch m := m.(type) {
		case *Exit, *Attached:
			return m, nil
		case *Repeatable:
			f.repeat = m
			f.lines = 0
			f.relay(m)
		case *Running:
			f.relay(m)
			if f.onRunning != nil {
				f.onRunning(m)
			}
		case *ReadFile:
			if f.conn.host != "" && f.reading { // a bridge asks once
				return nil, f.conn.garbage(errors.New("it asked for input again"))
			}
			f.reading = true
			// Reading may block, and the server's messages must be taken meanwhile.
			go func() {
				err := f.sendFile(string(m.Path))
				f.endFile(err)
			}()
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

func (f *follower) relay(m Message) {
	if f.streams.Relay != nil {
		f.streams.Relay(m)
	}
}

func (f *follower) write(d *Data) (err error) {
	switch {
	case d.Stream == Stdout && f.streams.Out != nil:
		f.lines += bytes.Count(d.Bytes, []byte("\n"))
		_, err = f.streams.Out.Write(d.Bytes)
	case d.Stream == Stderr && f.streams.Err != nil:
		_, _ = f.streams.Err.Write(d.Bytes) // there is nowhere to report that
	case d.Stream == File && f.writeErr == nil && f.file != nil:
		_, f.writeErr = f.file.Write(d.Bytes)
	}
	return err
}

func (f *follower) open(path string, flags int) (*os.File, error) {
	if f.conn.host != "" {
		return nil, errors.New("a host may not use this machine's files")
	}
	if !f.conn.Trusted {
		return nil, errors.New("another user's server may not use your files; pipe through - instead")
	}
	if f.streams.Relay != nil && isStandardStream(path) { // a bridge's are the link
		return nil, errors.New("from another machine, give - for standard input or output")
	}
	return os.OpenFile(path, flags, 0o666)
}

func isStandardStream(path string) bool {
	named, err := os.Stat(path)
	return err == nil && slices.ContainsFunc([]*os.File{os.Stdin, os.Stdout}, func(stream *os.File) bool {
		own, err := stream.Stat()
		return err == nil && os.SameFile(named, own)
	})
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
	const chunkSize = 64 << 10
	buf := make([]byte, chunkSize)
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

// endFile tells the server that a transfer is over, and how it went.
func (f *follower) endFile(err error) {
	end := new(FileEnd)
	if err != nil {
		end.Error = strerror(err)
	}
	_ = f.conn.Send(end) // a lost server shows in the next read
}
