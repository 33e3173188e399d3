package ui

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/socket"
)

// giveUpKey ends a client whose link is down. It is Ctrl-], as in telnet.
const giveUpKey = 0x1d

// The pauses between dials, and how long one may go unanswered. Each doubles up to its longest.
const (
	firstPause, longestPause = 250 * time.Millisecond, 15 * time.Second
	firstDial, longestDial   = 10 * time.Second, time.Minute
	// staleDial is how old a dial must be for a key to start another in its place.
	staleDial = 5 * time.Second
)

// outage is the time in which a link is down.
type outage struct {
	m      *model
	broken *socket.LinkError
	// Each holds a signal while there is one.
	typed, gaveUp chan struct{}

	mu sync.Mutex
	// asking is the terminal on which ssh has asked something, or nil. Keys go there.
	asking *os.File
	// keysLeft says that some were still on that terminal, unread, when ssh had connected.
	keysLeft atomic.Bool
}

func newOutage(m *model, broken *socket.LinkError) *outage {
	return &outage{m: m, broken: broken, typed: make(chan struct{}, 1), gaveUp: make(chan struct{}, 1)}
}

func signalOnce(signals chan struct{}) {
	select {
	case signals <- struct{}{}:
	default:
	}
}

// take is shown input, and reports whether that is not for the server.
func (o *outage) take(input *socket.Data) (usedUp bool) {
	const ctrlC = 0x03
	asking := o.questioner()
	isKey := func(key byte) bool { return input.Stream == socket.Keys && bytes.IndexByte(input.Bytes, key) >= 0 }
	switch {
	case isKey(giveUpKey), asking != nil && isKey(ctrlC):
		signalOnce(o.gaveUp)
	case input.Stream == socket.Sequence && isAnswer(input.Bytes): // whoever asked has stopped waiting
	case asking == nil && !o.keysLeft.Load():
		signalOnce(o.typed)
		return false
	case asking != nil && input.Stream != socket.Sequence:
		_, _ = asking.Write(input.Bytes) // if ssh has gone, the next one asks again
	}
	return true
}

func (o *outage) questioner() *os.File {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.asking
}

// dial tries until it has a connection, the user gives up, or the host is found to be of no use.
func (o *outage) dial(ctx context.Context, hello func() socket.Hello) (*socket.Conn, error) {
	reason := o.broken.Reason
	pause := firstPause
	for limit := firstDial; ; limit = min(2*limit, longestDial) {
		conn, err := o.dialOnce(ctx, hello(), limit, reason)
		var failure *socket.LinkError
		switch {
		case errors.Is(err, errDialAgain):
			continue
		case !errors.As(err, &failure):
			return conn, err
		}
		reason = failure.Reason
		o.say(reason)
		typed, err := o.wait(ctx, pause)
		if err != nil {
			return nil, err
		}
		pause = min(2*pause, longestPause)
		if typed { // the user is there, and waiting
			pause = firstPause
		}
	}
}

var errDialAgain = errors.New("the dial has had no answer")

func (o *outage) errGaveUp() error { return errors.New("gave up on " + o.broken.Host) }

// wait ends early at a key, or after a sleep.
func (o *outage) wait(ctx context.Context, pause time.Duration) (typed bool, err error) {
	const shortest = 100 * time.Millisecond // between two dials, however fast the user types
	time.Sleep(shortest)
	for began := time.Now(); time.Since(began) < pause-shortest && !socket.Slept(began); {
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-o.gaveUp:
			return false, o.errGaveUp()
		case <-o.typed:
			return true, nil
		case <-time.After(min(pause-shortest, time.Second)):
		}
	}
	return false, nil
}

// dialOnce gives ssh a terminal of its own, which the user sees only if ssh asks something there.
// So the screen stays for as long as it does not.
func (o *outage) dialOnce(ctx context.Context, hello socket.Hello, limit time.Duration, reason string) (*socket.Conn, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, &socket.LinkError{Host: o.broken.Host, Reason: err.Error()}
	}
	shown := make(chan struct{})
	go func() {
		defer close(shown)
		o.showQuestions(master)
	}()
	defer func() {
		slave.Close()
		master.Close()
		<-shown
	}()
	client := *o.m.client
	client.Asking = slave
	client.Messages = slave
	dialing, stop := context.WithCancelCause(ctx)
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		stop(o.watchDial(dialing, limit, reason))
	}()
	conn, err := client.Dial(dialing, hello, false)
	if err != nil && dialing.Err() != nil {
		err = context.Cause(dialing)
	}
	o.keysLeft.Store(err == nil && hasInput(slave))
	stop(nil)
	<-watched
	return conn, err
}

// hasInput counts an unfinished line too.
func hasInput(terminal *os.File) bool {
	fd := int(terminal.Fd())
	_, _ = term.MakeRaw(fd) // or else whole lines show
	ready, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
	return ready > 0
}

// watchDial returns why a dial should end. It also says that the link is down, unless that is mended at once.
func (o *outage) watchDial(ctx context.Context, limit time.Duration, reason string) error {
	const step = 250 * time.Millisecond
	began := time.Now()
	steps := time.NewTicker(step)
	defer steps.Stop()
	for {
		typed := false
		select {
		case <-ctx.Done():
			return nil
		case <-o.gaveUp:
			return o.errGaveUp()
		case <-o.typed:
			typed = true
		case <-steps.C:
			o.say(reason)
		}
		waited := time.Since(began)
		if o.questioner() == nil && (waited > limit || typed && waited > staleDial || socket.Slept(began)) {
			return errDialAgain
		}
	}
}

// say draws the line that tells of the outage, on the last row.
func (o *outage) say(reason string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.asking != nil {
		return
	}
	size := o.m.term.description()
	lastLine := reason[strings.LastIndexByte(reason, '\n')+1:]
	text := fmt.Sprintf(" Link lost; reconnecting. C-] gives up. %s: %s", o.broken.Host, lastLine)
	text = fit(ansi.Truncate(text, size.Cols-1, ""), size.Cols)
	o.m.term.write(fmt.Appendf(nil, "\x1b[%dH\x1b[0;7m\x1b[?7l%s\x1b[?7h\x1b[m%s", size.Rows, text, hideCursor))
}

// showQuestions copies what ssh writes on its terminal to the user's, until that is closed.
func (o *outage) showQuestions(master *os.File) {
	buf := make([]byte, 4096)
	for {
		n, err := master.Read(buf)
		o.mu.Lock()
		if n > 0 && o.asking == nil {
			o.asking = master
			o.m.term.write(fmt.Appendf(nil, "\x1b[m\x1b[H\x1b[2J\x1b[?25hReconnecting to %s; C-] gives up.\r\n", o.broken.Host))
		}
		o.m.term.write(buf[:n])
		if err != nil {
			o.asking = nil
		}
		o.mu.Unlock()
		if err != nil {
			return
		}
	}
}
