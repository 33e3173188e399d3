package socket

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os/exec"
	"strings"
	"time"
)

// Session describes a session.
type Session struct {
	ID       string `json:"session_id"`
	Name     string `json:"session_name"`
	Windows  int    `json:"session_windows"`
	Attached int    `json:"session_attached"` // how many clients it has
}

// Pane describes a pane.
type Pane struct {
	ID      string `json:"pane_id"`
	Session string `json:"session_name"`
	Window  string `json:"window_id"`
	PID     int    `json:"pane_pid"`
	Command string `json:"pane_current_command"`
	Dir     string `json:"pane_current_path"`
	Width   int    `json:"pane_width"`
	Height  int    `json:"pane_height"`
	Active  bool   `json:"pane_active"`
	Dead    bool   `json:"pane_dead"`
}

// list runs a listing command and decodes its rows. Without a server or a session, there are none.
func list[T any](ctx context.Context, c *Client, args ...string) (items []T, err error) {
	out, err := c.Run(ctx, append(args, "--json")...)
	if err == nil {
		err = json.Unmarshal([]byte(out), &items)
	}
	var failure *Error
	noSessions := errors.As(err, &failure) && failure.Message == noCurrentTarget
	if noSessions || errors.Is(err, ErrNoServer) {
		return nil, nil
	}
	return items, err
}

// Sessions lists the sessions. With no server, there are none.
func (c *Client) Sessions(ctx context.Context) ([]Session, error) {
	return list[Session](ctx, c, "list-sessions")
}

// Panes lists the panes of a session, or for "", of all.
func (c *Client) Panes(ctx context.Context, session string) ([]Pane, error) {
	if session == "" {
		return list[Pane](ctx, c, "list-panes", "-a")
	}
	return list[Pane](ctx, c, "list-panes", "-s", "-t", strings.TrimSuffix(session, ":")+":")
}

// NewSession starts a detached session, and a server if none runs, and returns its pane's
// id. With no command it runs a shell; one word is a line for the shell, and several are
// a program and its arguments.
func (c *Client) NewSession(ctx context.Context, name string, command ...string) (pane string, err error) {
	args := []string{"new-session", "-d", "-P", "-F", "#{pane_id}"}
	if name != "" {
		// The name is a format, in which #{a:35} gives a # whatever follows it.
		args = append(args, "-s", strings.ReplaceAll(name, "#", "#{a:35}"))
	}
	args = append(args, "--")
	out, err := c.Run(ctx, append(args, command...)...)
	return strings.TrimSpace(out), err
}

// SendKeys types keys into a pane. Each is a name, such as "Enter" or "C-c", or else text.
func (c *Client) SendKeys(ctx context.Context, target string, keys ...string) error {
	_, err := c.Run(ctx, append([]string{"send-keys", "-t", target, "--"}, keys...)...)
	return err
}

// SendText types text into a pane, even if it is the name of a key. It adds no Enter.
func (c *Client) SendText(ctx context.Context, target, text string) error {
	_, err := c.Run(ctx, "send-keys", "-l", "-t", target, "--", text)
	return err
}

// Capture returns the text on a pane's screen, with wrapped lines joined, and without
// blanks at its end.
func (c *Client) Capture(ctx context.Context, target string) (string, error) {
	out, err := c.Run(ctx, "capture-pane", "-p", "-J", "-t", target)
	return strings.TrimRight(out, " \n"), err
}

// Ask types a line into any program, and returns what that prints until a regular
// expression matches, without the echo. A match in the last, unfinished line is the
// program's prompt, and is left out.
func (c *Client) Ask(ctx context.Context, target, line, until string) (string, error) {
	return c.Run(ctx, "ask-pane", "-t", target, "--until", until, "--", line)
}

// WaitText returns the first line that matches a regular expression, of those on a pane's
// screen or printed later.
func (c *Client) WaitText(ctx context.Context, target, expr string) (string, error) {
	out, err := c.Run(ctx, "wait-pane", "-t", target, "--text", expr)
	return strings.TrimSuffix(out, "\n"), err
}

// WaitIdle returns once a pane has printed nothing for a time.
func (c *Client) WaitIdle(ctx context.Context, target string, quiet time.Duration) error {
	_, err := c.Run(ctx, "wait-pane", "-t", target, "--idle", quiet.String())
	return err
}

// WaitExit returns the status of a pane's process, or 128 plus its signal. The pane may
// have closed already. If its server has ended too, the Client's Program reads the record.
func (c *Client) WaitExit(ctx context.Context, target string) (int, error) {
	args := []string{"wait-pane", "-t", target, "--exit"}
	_, err := c.Run(ctx, args...)
	if errors.Is(err, ErrNoServer) {
		err = c.runWithoutServer(ctx, args, Streams{}, err)
	}
	if status, ok := bareStatus(err); ok {
		return status, nil
	}
	return 0, err
}

// runWithoutServer has the belay command run one of those that need no server. It returns
// noServer if there is no such program, or it says the same.
func (c *Client) runWithoutServer(ctx context.Context, args []string, streams Streams, noServer error) error {
	if c.Host != "" { // its bridge has tried that
		return noServer
	}
	path, err := c.path()
	if err != nil {
		return err
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, cmp.Or(c.Program, "belay"), append([]string{"-S", path}, args...)...)
	cmd.Env = c.Env
	cmd.Stdout = streams.Out
	cmd.Stderr = &stderr
	err = cmd.Run()
	message := strings.TrimSpace(stderr.String())
	switch {
	case err == nil && streams.Err != nil:
		_, err = io.WriteString(streams.Err, stderr.String())
		return err
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case cmd.ProcessState == nil || !cmd.ProcessState.Exited() || strings.HasPrefix(message, ErrNoServer.Error()):
		return noServer
	}
	return &Error{cmd.ProcessState.ExitCode(), message}
}
