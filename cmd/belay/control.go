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
	lines   chan []byte   // as they were read, and so not always whole
	rest    []byte        // what Read has not returned of the last of those
	leaving atomic.Bool   // input is dropped, and an empty line ends it
	ended   chan struct{} // closed once nothing more is read
}

// newControlInput starts reading. raw says that the terminal is in raw mode.
func newControlInput(raw bool) *controlInput {
	in := &controlInput{lines: make(chan []byte, 16), ended: make(chan struct{})}
	go in.readStdin(raw)
	return in
}

func (in *controlInput) readStdin(raw bool) {
	defer close(in.ended)
	defer close(in.lines)
	source := bufio.NewReader(os.Stdin)
	last := byte('\n') // of the read before, since an empty line may span two
	for {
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
	<-in.ended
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

// controlMode joins standard input and output to the server until the client leaves. With -CC the
// terminal is raw, and all output is inside one DCS, by which a terminal knows control mode.
func (o *options) controlMode(client *socket.Client, conn *socket.Conn, hello socket.Hello) int {
	if o.control > 1 {
		saved, err := term.MakeRaw(0)
		if err == nil {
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
	if client.Host != "" && isLinkFailure(err) {
		exit.Status = linkFailureStatus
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
