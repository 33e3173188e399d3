package socket

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"strconv"
	"strings"
)

// Event is a notification of control mode.
type Event struct {
	// Name is the notification's, without its %: "output", "window-add", "layout-change".
	Name string
	// Args is the rest of its line. For "output" it is only the pane's id.
	Args string
	// Output is what the pane printed, escape sequences and all.
	Output []byte
}

// Events is a stream of a session's events and output. It has no gaps: a reader that
// falls behind holds the panes back, and after ten seconds gets an error.
type Events struct {
	conn    *Conn
	stop    func() bool
	ctx     context.Context //nolint:containedctx // the stream lasts as long as it does
	pending []byte
}

// Watch starts a stream of a session's events; all that happens after it returns is in
// it. Like any control client, it counts as attached, though with no size.
func (c *Client) Watch(ctx context.Context, session string) (*Events, error) {
	args := []Text{"attach-session", "-E", "-f", "ignore-size", "-t", Text(session)}
	conn, err := c.Dial(ctx, Hello{Args: args, Literal: true, Control: 1}, false)
	if err != nil {
		return nil, err
	}
	e := &Events{conn: conn, ctx: ctx, stop: context.AfterFunc(ctx, func() { conn.Close() })}
	for message := ""; ; {
		line, err := e.line()
		switch {
		case err == nil && strings.HasPrefix(line, "%end "):
			return e, nil
		case err == nil && strings.HasPrefix(line, "%error "):
			err = &Error{1, message}
		}
		message = line
		if err != nil {
			e.Close()
			return nil, err
		}
	}
}

func (e *Events) line() (string, error) {
	for !bytes.Contains(e.pending, []byte("\n")) {
		switch m, _ := e.conn.Read(); m := m.(type) {
		case nil:
			return "", cmp.Or(e.ctx.Err(), ErrServerLost)
		case *Exit:
			if m.Status != 0 {
				return "", &Error{m.Status, m.Reason}
			}
			return "", io.EOF
		case *Data:
			e.pending = append(e.pending, m.Bytes...)
		}
	}
	line, rest, _ := bytes.Cut(e.pending, []byte("\n"))
	e.pending = rest
	return string(line), nil
}

// Next waits for the next event. It returns io.EOF once the session has ended.
func (e *Events) Next() (Event, error) {
	line, err := e.line()
	if err != nil {
		return Event{}, err
	}
	var event Event
	event.Name, event.Args, _ = strings.Cut(strings.TrimPrefix(line, "%"), " ")
	if event.Name != "output" {
		return event, nil
	}
	event.Args, line, _ = strings.Cut(event.Args, " ")
	for i := 0; i < len(line); i++ {
		b := line[i]
		if b == '\\' && i+3 < len(line) {
			n, _ := strconv.ParseUint(line[i+1:i+4], 8, 8)
			b = byte(n)
			i += 3
		}
		event.Output = append(event.Output, b)
	}
	return event, nil
}

// Close ends the stream.
func (e *Events) Close() error {
	e.stop()
	return e.conn.Close()
}
