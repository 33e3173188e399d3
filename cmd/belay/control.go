package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"

	"golang.org/x/term"

	"github.com/belay/belay/socket"
)

// controlInput is a control client's standard input, by lines. After %exit, a client
// with the flag wait-exit reads on to an empty line.
type controlInput struct {
	lines   chan []byte
	rest    []byte
	leaving atomic.Bool
	empty   chan struct{}
}

func newControlInput(raw bool) *controlInput {
	in := &controlInput{lines: make(chan []byte, 16), empty: make(chan struct{})}
	go func() {
		defer close(in.empty)
		defer close(in.lines)
		for source, last := bufio.NewReader(os.Stdin), byte('\n'); ; {
			buf := make([]byte, 4096)
			n, err := source.Read(buf)
			buf = buf[:n]
			if raw {
				buf = bytes.ReplaceAll(buf, []byte("\r"), []byte("\n")) // as the terminal would have
			}
			if err != nil || in.leaving.Load() && bytes.Contains(append([]byte{last}, buf...), []byte("\n\n")) {
				return
			}
			last = buf[len(buf)-1]
			if !in.leaving.Load() {
				in.lines <- buf
			}
		}
	}()
	return in
}

func (in *controlInput) Read(p []byte) (int, error) {
	if len(in.rest) == 0 {
		in.rest = <-in.lines
		if in.rest == nil {
			return 0, io.EOF
		}
	}
	n := copy(p, in.rest)
	in.rest = in.rest[n:]
	return n, nil
}

func (in *controlInput) awaitEmptyLine() {
	in.leaving.Store(true)
	<-in.empty
}

// lineWriter ends lines as a terminal in raw mode needs them.
type lineWriter struct {
	io.Writer
	raw bool
}

func (w lineWriter) Write(p []byte) (int, error) {
	out := p
	if w.raw {
		out = bytes.ReplaceAll(p, []byte("\n"), []byte("\r\n"))
	}
	_, err := w.Writer.Write(out)
	return len(p), err
}

func (o *options) controlMode(client *socket.Client, conn *socket.Conn, hello socket.Hello) int {
	if o.control > 1 {
		if saved, err := term.MakeRaw(0); err == nil {
			defer func() { _ = term.Restore(0, saved) }()
		}
		fmt.Print("\x1bP1000p")
		defer fmt.Print("\x1b\\")
	}
	in := newControlInput(o.control > 1)
	out := lineWriter{os.Stdout, o.control > 1 && term.IsTerminal(1)}
	_, last, err := client.Follow(context.Background(), conn, hello, socket.Streams{In: in, Out: out, Err: os.Stderr})
	exit, ok := last.(*socket.Exit)
	if !ok {
		exit = &socket.Exit{Status: 1, Reason: err.Error()}
	}
	// tmux gives a control client a reason only for the unusual.
	if exit.Reason == "exited" || strings.HasPrefix(exit.Reason, "detached") {
		exit.Reason = ""
	}
	fmt.Fprintln(out, strings.TrimSpace("%exit "+exit.Reason))
	if exit.WaitForInput {
		in.awaitEmptyLine()
	}
	return exit.Status
}
