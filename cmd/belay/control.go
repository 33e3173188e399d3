package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"sync/atomic"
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
