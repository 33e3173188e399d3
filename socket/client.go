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

	// Host, if not empty, is the machine that the server is on, as ssh takes it. Each call runs ssh, or
	// the shell command in $BELAY_SSH. Path, ServerFlags and Dir are then of that machine, and Env is
	// only ssh's. The host gets no file of this one, and runs nothing here.
	Host string
	// Batch keeps ssh from asking anything, and gives it 30 seconds to connect. Otherwise it asks on the
	// terminal Asking, or if that is nil, on this process's.
	Batch  bool
	Asking *os.File
	// Messages, if not nil, gets what ssh says while it is slow to connect, and news of a broken link.
	Messages io.Writer
}

func (c *Client) environ() []string {
	if c.Env == nil {
		return os.Environ()
	}
	return c.Env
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
	dir, err := c.workDir()
	if err != nil {
		return err
	}
	hello := Hello{Dir: Text(dir), Env: Convert[Text](c.environ()), Args: Convert[Text](args), Literal: true}
	start := len(args) > 0 && startsServer(args[0])
	conn, err := c.Dial(ctx, hello, start)
	if err != nil {
		return err
	}
	var stderr strings.Builder
	if f.streams.Err == nil {
		f.streams.Err = &stderr
	} else {
		f.streams.Err = io.MultiWriter(f.streams.Err, &stderr)
	}
	_, last, err := c.follow(ctx, conn, hello, f)
	if exit, ok := last.(*Exit); ok && exit.Status != 0 {
		return &Error{exit.Status, strings.TrimSpace(stderr.String() + exit.Reason)}
	}
	return err
}

// startsServer reports whether a command starts a server if none runs.
func startsServer(command string) bool {
	names := []string{"new", "start", "start-server", "up", "restore", "job", "new-job"}
	return slices.Contains(names, command) || strings.HasPrefix(command, "new-s") // new-session, however it is cut short
}

func (c *Client) workDir() (string, error) {
	if c.Host != "" {
		return c.Dir, nil
	}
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
