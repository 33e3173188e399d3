package socket

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"
)

// State is how a pane or a job is doing.
type State string

// The states.
const (
	StateIdle    State = "idle"
	StateWorking State = "working"
	StateBlocked State = "blocked" // it waits for the user
	StateDone    State = "done"
	StateError   State = "error"
	StateLost    State = "lost" // it ended with its server, as at a reboot, and has no status
)

// Job describes what a pane runs, or a kept job.
type Job struct {
	Name     string `json:"name"`    // a target that finds it
	PaneID   string `json:"pane_id"` // empty if that was under an earlier server
	State    State  `json:"state"`
	Status   *int   `json:"status"` // nil until it has ended with a known one
	Command  string `json:"command"`
	Program  string `json:"program"`
	Message  string `json:"message"`
	Progress *int   `json:"progress"` // from 0 to 100, or nil
	Kept     bool   `json:"kept"`     // its output and status are on the disk

	Started  time.Time     `json:"-"`
	Since    time.Time     `json:"-"` // when it got its State
	Duration time.Duration `json:"-"`
}

// listedJob is a Job as list-jobs prints it.
type listedJob struct {
	Job
	StartedAt    int64 `json:"started"`
	SinceAt      int64 `json:"since"`
	Milliseconds int64 `json:"duration_ms"`
}

func (l listedJob) job() Job {
	l.Started = time.Unix(l.StartedAt, 0)
	l.Since = time.Unix(l.SinceAt, 0)
	l.Duration = time.Duration(l.Milliseconds) * time.Millisecond
	return l.Job
}

// NewJob starts a job whose output and status are kept, and a server if none runs, and returns
// its name. With an empty name it gets one after its program. The command is as for [Client.NewSession].
func (c *Client) NewJob(ctx context.Context, name string, command ...string) (string, error) {
	args := []string{"new-job"}
	if name != "" {
		args = append(args, "-s", name)
	}
	args = append(args, "--")
	out, err := c.Run(ctx, append(args, command...)...)
	return strings.TrimSuffix(out, "\n"), err
}

// runKept runs a command about kept jobs. With no server, the Client's Program reads their files.
func (c *Client) runKept(ctx context.Context, streams Streams, args ...string) error {
	err := c.run(ctx, args, follower{streams: streams})
	if errors.Is(err, ErrNoServer) {
		return c.runWithoutServer(ctx, args, streams, err)
	}
	return err
}

// Jobs lists what runs in the panes and the kept jobs, the most urgent first. It needs no server.
func (c *Client) Jobs(ctx context.Context) (jobs []Job, err error) {
	var out bytes.Buffer
	var listed []listedJob
	if err := c.runKept(ctx, Streams{Out: &out}, "list-jobs", "--json"); err != nil {
		return nil, err
	}
	err = json.Unmarshal(out.Bytes(), &listed)
	for _, l := range listed {
		jobs = append(jobs, l.job())
	}
	return jobs, err
}

// LogOptions says what [Client.Logs] writes. The zero value is all the lines so far, as plain text.
type LogOptions struct {
	Follow  bool // go on until the job ends, through a crash of the server too
	Colours bool // as SGR sequences
	Lines   int  // if above zero, start so many before the end
	// Notes, if not nil, is told in a line of each part of the output that was dropped.
	Notes io.Writer
}

// Logs writes the output of a job or a pane as lines of text. For a kept job it needs no server.
func (c *Client) Logs(ctx context.Context, target string, out io.Writer, options LogOptions) error {
	args := []string{"logs", "-t", target}
	if options.Follow {
		args = append(args, "-f")
	}
	if options.Colours {
		args = append(args, "-e")
	}
	if options.Lines > 0 {
		args = append(args, "-n", strconv.Itoa(options.Lines))
	}
	return c.runKept(ctx, Streams{Out: out, Err: options.Notes}, args...)
}

// DeleteJob deletes the output and status of a job that has ended.
func (c *Client) DeleteJob(ctx context.Context, name string) error {
	return c.runKept(ctx, Streams{}, "delete-job", "-t", name)
}

// WaitState returns once a pane or a job is in one of some states. It fails if that ends in another.
func (c *Client) WaitState(ctx context.Context, target string, states ...State) (State, error) {
	var out strings.Builder
	err := c.runKept(ctx, Streams{Out: &out}, "wait-pane", "-t", target, "--state", strings.Join(Convert[string](states), ","))
	return State(strings.TrimSpace(out.String())), err
}

// States yields how every pane and kept job stands, and then each change. After a crash of the server
// it starts with all of them again. It ends with an error: the context's, or that the server has exited.
func (c *Client) States(ctx context.Context) iter.Seq2[Job, error] {
	return func(yield func(Job, error) bool) {
		running, stop := context.WithCancel(ctx)
		defer stop()
		lines, printed := io.Pipe()
		defer lines.Close()
		go func() {
			printed.CloseWithError(c.run(running, []string{"list-jobs", "-f", "--json"}, follower{streams: Streams{Out: printed}}))
		}()
		for decoder := json.NewDecoder(lines); ; {
			var listed listedJob
			if err := decoder.Decode(&listed); err != nil {
				yield(Job{}, err)
				return
			}
			if !yield(listed.job(), nil) {
				return
			}
		}
	}
}
