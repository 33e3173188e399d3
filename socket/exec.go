package socket

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
)

// Result is what came of a command line in a pane's shell.
type Result struct {
	Output   string // as it was printed, UTF-8 or not
	Status   int
	Duration time.Duration
}

// ExecOptions are exec's flags and streams.
type ExecOptions struct {
	// Output, if not nil, gets the output as it comes, without a limit. The Result then has none.
	Output io.Writer
	// Plain gives the command no terminal, but Input, which may be nil.
	Plain bool
	Input io.Reader
	// Nested runs the line in the shell in the foreground, even behind ssh, su or a container.
	Nested bool
	// NoWait fails with ErrNotRun if the pane is busy.
	NoWait bool
}

// Exec runs a command line in a pane's own shell, once that is at its prompt. A status
// other than zero is no error; more than 64 MiB of output is.
//
// If ctx ends first, the Result has the output so far, and the command runs on. Its Duration
// is zero if the command had not been seen to start.
func (c *Client) Exec(ctx context.Context, target, line string) (Result, error) {
	return c.ExecWith(ctx, target, line, ExecOptions{})
}

// ExecWith is Exec with options.
func (c *Client) ExecWith(ctx context.Context, target, line string, options ExecOptions) (Result, error) {
	if options.Input != nil && !options.Plain {
		return Result{}, errors.New("a command reads its pane's terminal, not Input, unless Plain is set")
	}
	var gathered limitedOutput
	out := &execOutput{to: options.Output}
	if options.Output == nil {
		out.to = &gathered
	}
	f := follower{streams: Streams{In: options.Input, Out: out}, onRunning: out.noteRunning}
	err := c.run(ctx, append(options.args(), "-t", target, "--", line), f)
	if err != nil && errors.Is(err, ctx.Err()) && out.unfinished != "" {
		_, _ = io.WriteString(out.to, out.unfinished) // the context's error says more
	}
	result := Result{Output: gathered.text.String()}
	if !out.started.IsZero() {
		result.Duration = time.Since(out.started)
	}
	if status, ok := bareStatus(err); ok {
		result.Status = status
		return result, nil
	}
	return result, err
}

// execOutput passes output on, and remembers the line that has not ended.
type execOutput struct {
	to         io.Writer
	started    time.Time // when the first Running came; zero until then
	unfinished string
}

func (o *execOutput) noteRunning(r *Running) {
	o.unfinished = string(r.Unfinished)
	if o.started.IsZero() {
		o.started = time.Now()
	}
}

func (o *execOutput) Write(p []byte) (int, error) {
	o.unfinished = ""
	return o.to.Write(p)
}

func (o ExecOptions) args() []string {
	args := []string{"exec"}
	if o.Plain {
		args = append(args, "--plain")
	}
	if o.Nested {
		args = append(args, "--nested")
	}
	if o.NoWait {
		args = append(args, "--no-wait")
	}
	return args
}

// limitedOutput gathers the Output of a Result. A write past its limit fails, which ends the call.
type limitedOutput struct{ text strings.Builder }

func (o *limitedOutput) Write(p []byte) (int, error) {
	const limit = 64 << 20
	const failure = 125 // the status of a failure of exec itself, not of the line that it runs
	if o.text.Len()+len(p) > limit {
		return 0, &Error{failure, fmt.Sprintf("the output is past the limit of %d MiB; the command runs on", limit>>20)}
	}
	return o.text.Write(p)
}
