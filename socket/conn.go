package socket

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
)

// ErrNoServer says that nothing listens on the socket.
var ErrNoServer = errors.New("no server running")

// handshakeTime is how long a server may take to say Welcome. A crashed one is back
// well within it.
const handshakeTime = 10 * time.Second

// Conn is a connection on which a server has taken up a Hello.
type Conn struct {
	Welcome Welcome
	// Trusted says that the server runs as this user or as root. Another user's server
	// gets little of the environment, and must not be obeyed about files or programs.
	Trusted bool

	conn   io.WriteCloser
	host   string // at the other end of ssh, or empty
	reader *Reader
	mu     sync.Mutex // held for a whole Send
	buf    []byte     // reused for each message that is sent
	packer *packer    // of a bridge
}

// Read returns the next message. From a host, its error is a *LinkError or else ErrForeign.
func (c *Conn) Read() (Message, error) {
	for {
		m, err := c.reader.Read()
		if c.host != "" {
			m, err = c.fromHost(m, err)
		}
		if _, skipped := m.(*Alive); !skipped {
			return m, err
		}
	}
}

// Send writes a message. It may be called concurrently.
func (c *Conn) Send(m Message) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.buf = Append(c.buf[:0], m)
	if c.packer != nil {
		c.buf = c.packer.pack(c.buf)
	}
	_, err := c.conn.Write(c.buf)
	return err
}

// Close ends the connection.
func (c *Conn) Close() error { return c.conn.Close() }

// Dial connects and sends hello, after filling in the protocol and the PID. If no
// server runs and start is set, it starts one. On a Host, the command decides that.
func (c *Client) Dial(ctx context.Context, hello Hello, start bool) (*Conn, error) {
	if c.Host != "" {
		return c.dialHost(ctx, hello)
	}
	path, err := c.path()
	if err != nil {
		return nil, err
	}
	if err := checkLength(path); err != nil {
		return nil, err
	}
	hello.Protocol = Protocol
	hello.PID = os.Getpid()
	// A server that ends or crashes just now drops its connections unread. A program
	// that drops them every time is something else.
	const maxDrops = 20
	for drops := 0; ; drops++ {
		conn, err := connect(ctx, path)
		if errors.Is(err, ErrNoServer) && start {
			conn, err = c.startKeeper(ctx, path)
		}
		if err == nil {
			var greeted *Conn
			greeted, err = handshake(ctx, conn, path, hello)
			if err == nil {
				return greeted, nil
			}
			conn.Close()
		}
		dropped := errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE)
		// Another client may be starting a server too, or the new one may have ended already.
		lostRace := start && (errors.Is(err, ErrInUse) || errors.Is(err, ErrNoServer))
		retry := (dropped || lostRace) && drops < maxDrops
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, ErrForeign), dropped && drops >= maxDrops:
			return nil, foreignError{path}
		case errors.Is(err, os.ErrDeadlineExceeded):
			return nil, fmt.Errorf("no answer on %s; if that is a belay server, "+
				"`belay restart-server` replaces it and keeps its jobs, or its clients have used up `ulimit -n`", path)
		case !retry:
			return nil, err
		}
		time.Sleep(time.Duration(drops) * time.Millisecond)
	}
}

func (c *Client) path() (string, error) {
	if c.Path == "" {
		return DefaultPath()
	}
	return c.Path, nil
}

// noServerError is ErrNoServer in tmux's words. It is also the system's error that showed it.
type noServerError struct {
	path  string
	cause error
}

func (e noServerError) Error() string   { return "no server running on " + e.path }
func (e noServerError) Unwrap() []error { return []error{ErrNoServer, e.cause} }

// foreignError is ErrForeign with the path and the way out.
type foreignError struct{ path string }

func (e foreignError) Error() string {
	return e.path + " is the socket of another program, such as tmux; choose another with -L or -S"
}
func (foreignError) Unwrap() error { return ErrForeign }

// connect is Connect that waits while the backlog is full.
func connect(ctx context.Context, path string) (*os.File, error) {
	const retryTime = 5 * time.Millisecond
	deadline := time.Now().Add(handshakeTime)
	for {
		conn, err := Connect(path)
		var errno syscall.Errno
		errors.As(err, &errno)
		switch {
		case err == nil:
			return conn, nil
		case errno == syscall.ENOENT, errno == syscall.ECONNREFUSED, errno == syscall.ENOTSOCK:
			return nil, noServerError{path, errno}
		case errno != syscall.EAGAIN: // which is a full backlog
			return nil, fmt.Errorf("error connecting to %s (%s)", path, strerror(err))
		case ctx.Err() != nil || time.Now().After(deadline):
			return nil, os.ErrDeadlineExceeded
		}
		time.Sleep(retryTime)
	}
}

// strerror words a system error as strerror(3) does.
func strerror(err error) string {
	var errno syscall.Errno
	if !errors.As(err, &errno) {
		return err.Error()
	}
	return strings.ToUpper(errno.Error()[:1]) + errno.Error()[1:]
}

// handshake checks who listens, sends hello, and reads the Welcome or the refusal. On an error, the
// caller closes conn.
func handshake(ctx context.Context, conn *os.File, path string, hello Hello) (*Conn, error) {
	uid, err := PeerUID(conn)
	if err != nil {
		return nil, fmt.Errorf("can't tell who listens on %s: %w", path, err)
	}
	c := &Conn{Trusted: uid == os.Getuid() || uid == 0, conn: conn, reader: NewReader(conn)}
	if !c.Trusted {
		if info, err := os.Stat(path); err != nil || ownerUID(info) != uid {
			return nil, fmt.Errorf("access not allowed: user %d listens on %s but does not own it", uid, path)
		}
		hello.Env = slices.DeleteFunc(slices.Clone(hello.Env), func(v Text) bool { return !strings.HasPrefix(string(v), "TERM=") })
	}
	greeting := Append([]byte(Magic), &hello)
	if len(greeting) > MaxMessage {
		return nil, fmt.Errorf("command too long: the limit is %d MiB", MaxMessage>>20)
	}
	_ = conn.SetDeadline(time.Now().Add(handshakeTime))
	stop := context.AfterFunc(ctx, func() { conn.Close() })
	defer stop()
	// A refusal may be there to read even if the write fails.
	_, writeErr := conn.Write(greeting)
	m, err := c.Read()
	if err != nil {
		return nil, cmp.Or(writeErr, err)
	}
	switch m := m.(type) {
	case *Welcome:
		c.Welcome = *m
		return c, conn.SetDeadline(time.Time{})
	case *Exit:
		return nil, errors.New(m.Reason)
	}
	return nil, ErrForeign
}

// startKeeper makes the socket, connects to it, and hands it to a new keeper. Connections
// wait in the socket's backlog until the server is ready, so nothing polls.
func (c *Client) startKeeper(ctx context.Context, path string) (*os.File, error) {
	program, err := exec.LookPath(cmp.Or(c.Program, "belay"))
	if err != nil {
		return nil, fmt.Errorf("can't start a server: %w", err)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	listener, err := Listen(path)
	if err != nil {
		return nil, err
	}
	defer listener.Close()

	conn, err := connect(ctx, path)
	if err != nil {
		return nil, err
	}
	keeper := &exec.Cmd{
		Path:       program,
		Args:       append([]string{"belay", "--keeper", absolute}, c.ServerFlags...),
		Env:        c.Env,
		ExtraFiles: []*os.File{listener},
		// The child of a fork leads no process group, so its setsid cannot fail as the caller's might.
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}

	if err := keeper.Start(); err != nil {
		conn.Close()
		if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
			err = pathErr.Err
		}
		return nil, fmt.Errorf("can't start a server with %s: %w", program, err)
	}
	go func() { _ = keeper.Wait() }()
	return conn, nil
}
