package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"syscall"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
)

const (
	// maxSharedInput is the most standard input that several hosts are each given.
	maxSharedInput = 64 << 20
	// maxHostLine is the length at which a host's line is passed on though it has not ended.
	maxHostLine = 1 << 20
	// maxHostJSON is the most bytes of one host's JSON value.
	maxHostJSON = 128 << 20
)

// runOnEach runs the command on several hosts at once, and returns the highest status.
func (o *options) runOnEach(hosts []string) (int, error) {
	intent := session.IntentOf(o.args)
	if o.control > 0 || intent.Attaches && !o.version {
		return 1, errors.New("belay: a command that attaches takes one host")
	}
	input := func() io.Reader { return withheldInput{} }
	if intent.ReadsInput {
		all, err := io.ReadAll(io.LimitReader(os.Stdin, maxSharedInput+1))
		if err != nil || len(all) > maxSharedInput {
			return 1, errors.Join(err, fmt.Errorf("belay: several hosts take at most %d MiB of input", maxSharedInput>>20))
		}
		input = func() io.Reader { return bytes.NewReader(all) }
	}
	// No ssh has this terminal, so none would hear of a Ctrl-C.
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	out := &sharedOutput{json: intent.PrintsJSON}
	statuses := make([]int, len(hosts))
	var all sync.WaitGroup
	for i, host := range hosts {
		all.Go(func() { statuses[i] = o.runOnOne(ctx, host, input(), out) })
	}
	all.Wait()
	out.endArray()
	if ctx.Err() != nil {
		const interrupted = 128 + int(syscall.SIGINT)
		return interrupted, nil
	}
	return slices.Max(statuses), out.failure
}

func (o *options) runOnOne(ctx context.Context, host string, input io.Reader, out *sharedOutput) int {
	stderr := &hostLines{prefix: host + ": ", to: os.Stderr, shared: out}
	defer stderr.Close()
	var stdout io.WriteCloser = &hostLines{prefix: host + ": ", to: os.Stdout, shared: out}
	if out.json {
		stdout = newHostJSON(host, out)
	}
	defer stdout.Close()
	client := o.hostClient(host)
	client.Batch = true
	client.Messages = stderr
	hello := o.hello()
	hello.Terminal = nil
	conn, err := o.dialHost(ctx, client, hello, func(*socket.MissingError) bool { return false })
	var last socket.Message
	if err == nil {
		_, last, err = client.Follow(ctx, conn, hello, socket.Streams{In: input, Out: stdout, Err: stderr})
		err = explainBreak(err)
	}
	exit, ended := last.(*socket.Exit)
	switch {
	case ctx.Err() != nil:
		return 1
	case !ended:
		fmt.Fprintln(stderr, cmp.Or(err, errors.New("it has tried to attach")))
		return linkFailureStatus
	case exit.Reason != "":
		fmt.Fprintln(stderr, exit.Reason)
	}
	return exit.Status
}

// sharedOutput keeps the hosts' lines apart.
type sharedOutput struct {
	json bool

	mu      sync.Mutex
	failure error // the first reason for which output was lost
	inArray bool  // a [ has been printed
	items   int   // and so many after it
}

func (s *sharedOutput) print(to io.Writer, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.write(to, text)
}

func (s *sharedOutput) write(to io.Writer, text string) {
	_, err := io.WriteString(to, text)
	s.failure = cmp.Or(s.failure, err)
}

func (s *sharedOutput) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failure = cmp.Or(s.failure, err)
}

// addToArray prints objects as part of the one array that all hosts' lists make.
func (s *sharedOutput) addToArray(objects []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.inArray {
		s.inArray = true
		s.write(os.Stdout, "[")
	}
	for _, object := range objects {
		if s.items > 0 {
			s.write(os.Stdout, ",\n")
		}
		s.items++
		s.write(os.Stdout, object)
	}
}

func (s *sharedOutput) endArray() {
	if s.inArray {
		s.write(os.Stdout, "]\n")
	}
}

// hostLines puts a host's name before each line. It is safe for concurrent use.
type hostLines struct {
	prefix string
	to     io.Writer
	shared *sharedOutput

	mu      sync.Mutex
	pending []byte
}

func (h *hostLines) Write(p []byte) (int, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.pending = append(h.pending, p...)
	if len(h.pending) > maxHostLine && bytes.IndexByte(h.pending, '\n') < 0 {
		h.pending = append(h.pending, '\n')
	}
	end := bytes.LastIndexByte(h.pending, '\n') + 1
	var text strings.Builder
	for line := range bytes.Lines(h.pending[:end]) {
		text.WriteString(h.prefix)
		text.Write(line)
	}
	h.pending = h.pending[end:]
	h.shared.print(h.to, text.String())
	return len(p), nil
}

// Close ends the last line.
func (h *hostLines) Close() (err error) {
	h.mu.Lock()
	unfinished := len(h.pending) > 0
	h.mu.Unlock()
	if unfinished {
		_, err = h.Write([]byte("\n"))
	}
	return err
}

// hostJSON gives each object that a host prints a first member "host".
type hostJSON struct {
	*io.PipeWriter
	done chan struct{}
}

func newHostJSON(host string, out *sharedOutput) hostJSON {
	printed, writer := io.Pipe()
	h := hostJSON{writer, make(chan struct{})}
	go func() {
		defer close(h.done)
		if err := copyJSON(host, printed, out); err != nil {
			out.fail(fmt.Errorf("%s: its output is not JSON: %w", host, err))
			_, _ = io.Copy(io.Discard, printed) // so that the command can end
		}
	}()
	return h
}

func (h hostJSON) Close() error {
	err := h.PipeWriter.Close()
	<-h.done
	return err
}

func copyJSON(host string, printed io.Reader, out *sharedOutput) error {
	limited := &io.LimitedReader{R: printed}
	decoder := json.NewDecoder(limited)
	for {
		limited.N = maxHostJSON
		var value json.RawMessage
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		items := []json.RawMessage{value}
		isList := value[0] == '['
		if isList {
			items = nil
			_ = json.Unmarshal(value, &items) // it has been read as one
		}
		objects, err := withHost(host, items)
		switch {
		case err != nil:
			return err
		case isList:
			out.addToArray(objects)
		default:
			out.print(os.Stdout, objects[0]+"\n")
		}
	}
}

// withHost keeps the order of each object's members. A host cannot name itself otherwise.
func withHost(host string, items []json.RawMessage) (objects []string, err error) {
	name, _ := json.Marshal(host) // it is a string
	for _, item := range items {
		var own struct{ Host json.RawMessage }
		var compact bytes.Buffer
		if item[0] != '{' || json.Unmarshal(item, &own) != nil || own.Host != nil || json.Compact(&compact, item) != nil {
			return nil, errors.New("it is no object of belay's")
		}
		members := compact.String()[1:]
		if members != "}" {
			members = "," + members
		}
		objects = append(objects, `{"host":`+string(name)+members)
	}
	return objects, nil
}
