package socket

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// The pauses between dials of a host, and how long one may go unanswered. Each doubles up to its longest.
const (
	firstPause, longestPause = 250 * time.Millisecond, 15 * time.Second
	firstDial, longestDial   = 20 * time.Second, 2 * time.Minute
)

// redialer connects again for a command that only waits.
type redialer struct {
	client    *Client
	started   time.Time // the command
	connected time.Time // the last connection
	pause     time.Duration
}

// dial tries a host until that answers, or the command's timeout has passed, if it has one.
func (r *redialer) dial(ctx context.Context, hello Hello, timeout time.Duration, broken error) (*Conn, error) {
	const lastChance = 3 * time.Second // a break may be noticed only after the timeout
	c := r.client
	if c.Host == "" {
		hello.Waited = int(time.Since(r.started).Milliseconds())
		return c.Dial(ctx, hello, false)
	}
	trying := ctx
	if timeout > 0 {
		var cancel context.CancelFunc
		trying, cancel = context.WithTimeout(ctx, max(timeout-time.Since(r.started), lastChance))
		defer cancel()
	}
	if time.Since(r.connected) > aliveEvery {
		r.pause = 0
	}
	for limit := firstDial; ; limit = min(2*limit, longestDial) {
		select {
		case <-trying.Done():
			return nil, errors.Join(ctx.Err(), broken)
		case <-time.After(r.pause):
		}
		r.pause = min(max(2*r.pause, firstPause), longestPause)
		hello.Waited = max(int(time.Since(r.started).Milliseconds()), 1)
		dialing, cancel := context.WithTimeout(trying, limit)
		conn, err := c.Dial(dialing, hello, false)
		cancel()
		if !errors.As(err, new(*LinkError)) && !errors.Is(err, context.DeadlineExceeded) {
			r.connected = time.Now()
			return conn, err
		}
		if limit == firstDial && c.Messages != nil && trying.Err() == nil {
			fmt.Fprintf(c.Messages, "belay: %v; trying again\n", broken)
		}
	}
}
