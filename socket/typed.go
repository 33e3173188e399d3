package socket

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"
)

// A target, in these calls, is what -t takes: a name, an id such as "%3", or "" for the
// current one. To limit a call's time, give its context a deadline.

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

func list[T any](ctx context.Context, c *Client, args ...string) (items []T, err error) {
	out, err := c.Run(ctx, append(args, "--json")...)
	if err == nil {
		err = json.Unmarshal([]byte(out), &items)
	}
	if failure := new(Error); errors.Is(err, ErrNoServer) || errors.As(err, &failure) && failure.Message == "no current target" {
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
		args = append(args, "-s", strings.ReplaceAll(name, "#", "#{a:35}"))
	}
	out, err := c.Run(ctx, append(append(args, "--"), command...)...)
	return strings.TrimSpace(out), err
}

// Result is what came of a command line in a pane's shell.
type Result struct {
	Output   string
	Status   int
	Duration time.Duration
}

// Exec runs a command line in a pane's own shell, once that is at its prompt. A status
// other than zero is no error; more than 64 MiB of output is. If ctx ends first, the command runs on.
func (c *Client) Exec(ctx context.Context, target, line string) (Result, error) {
	out, err := c.Run(ctx, "exec", "--json", "-t", target, "--", line)
	var r struct {
		Output string `json:"output"`
		Status int    `json:"status"`
		Millis int64  `json:"duration_ms"`
	}
	if failure := new(Error); err != nil && (!errors.As(err, &failure) || failure.Message != "") {
		return Result{}, err
	}
	if err := json.Unmarshal([]byte(out), &r); err != nil {
		return Result{}, fmt.Errorf("read the result of exec: %w", err)
	}
	return Result{r.Output, r.Status, time.Duration(r.Millis) * time.Millisecond}, nil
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
// have closed already, as long as its server still runs.
func (c *Client) WaitExit(ctx context.Context, target string) (int, error) {
	_, err := c.Run(ctx, "wait-pane", "-t", target, "--exit")
	if failure := new(Error); errors.As(err, &failure) && failure.Message == "" {
		return failure.Status, nil
	}
	return 0, err
}
