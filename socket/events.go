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
	stop    func() bool     // keeps the context's end from closing conn
	ctx     context.Context //nolint:containedctx // the stream lasts as long as it does
	pending []byte          // read, but not yet returned as a line
}

// Watch starts a stream of a session's events; all that happens after it returns is in
// it. Like any control client, it counts as attached, though with no size.
func (c *Client) Watch(ctx context.Context, session string) (*Events, error) {
	args := []Text{"attach-session", "-E", "-f", "ignore-size", "-t", Text(session)}
	conn, err := c.Dial(ctx, Hello{Args: args, Literal: true, Control: 1}, false)
	if err != nil {
		return nil, err
	}
	stop := context.AfterFunc(ctx, func() { conn.Close() })
	e := &Events{conn: conn, ctx: ctx, stop: stop}
	// The answer to attach-session ends in %end, or in %error after a line that says why.
	previous := ""
	for {
		line, err := e.readLine()
		switch {
		case err == nil && strings.HasPrefix(line, "%end "):
			return e, nil
		case err == nil && strings.HasPrefix(line, "%error "):
			err = &Error{Status: 1, Message: previous}
		}
		previous = line
		if err != nil {
			e.Close()
			return nil, err
		}
	}
}

func (e *Events) readLine() (string, error) {
	for !bytes.Contains(e.pending, []byte("\n")) {
		m, _ := e.conn.Read() // nil on any error
		switch m := m.(type) {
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
	line, err := e.readLine()
	if err != nil {
		return Event{}, err
	}
	var event Event
	event.Name, event.Args, _ = strings.Cut(strings.TrimPrefix(line, "%"), " ")
	if event.Name != "output" {
		return event, nil
	}
	event.Args, line, _ = strings.Cut(event.Args, " ")
	event.Output = unescapeOutput(line)
	return event, nil
}

// unescapeOutput reads control mode's escapes: a backslash and three octal digits for a byte.
func unescapeOutput(text string) (output []byte) {
	const digits = 3
	for i := 0; i < len(text); i++ {
		b := text[i]
		if b == '\\' && i+digits < len(text) {
			n, _ := strconv.ParseUint(text[i+1:i+1+digits], 8, 8)
			b = byte(n)
			i += digits
		}
		output = append(output, b)
	}
	return output
}

// Close ends the stream.
func (e *Events) Close() error {
	e.stop()
	return e.conn.Close()
}
