package ui

import (
	"errors"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/socket"
)

// reader takes the terminal's input to the server. Keys do not pass through the
// bubbletea model: the server orders them, and hands back those for a dialog.
type reader struct {
	term     *terminal
	settings *atomic.Pointer[socket.Attached]
	wake     *os.File      // a pipe; closing it ends read
	done     chan struct{} // closed once read has returned
}

// startReader calls lost if the terminal's input ends.
func startReader(t *terminal, settings *atomic.Pointer[socket.Attached], run func(func()), lost func()) (*reader, error) {
	woken, wake, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	r := &reader{term: t, settings: settings, wake: wake, done: make(chan struct{})}
	run(func() {
		defer woken.Close()
		ended := r.read(int(woken.Fd()))
		close(r.done)
		if ended {
			lost()
		}
	})
	return r, nil
}

// stop returns once nothing more will be read.
func (r *reader) stop() {
	r.wake.Close()
	select {
	case <-r.done:
	case <-time.After(answerTime): // it is stuck writing to a server that is stuck
	}
}

// emit passes a piece of input to the server, unless it answers a question of the client's own.
func (r *reader) emit(stream socket.Stream, data []byte) {
	switch stream {
	case socket.Paste:
		data = r.term.withoutAnswers(data)
	case socket.Keys:
		r.term.noteKey()
	default:
		usedUp := r.term.takeAnswer(data)
		switch {
		case usedUp:
			return
		case string(data) == pasteStart || string(data) == pasteEnd:
			r.term.setPasting(string(data) == pasteStart)
		case !isAnswer(data):
			r.term.noteKey()
		}
	}
	if r.term.owned.Load() {
		r.term.send(&socket.Data{Stream: stream, Bytes: data})
	}
}

// read waits in select(2). Making standard input non-blocking instead would do the same
// to the user's shell, should this process be killed.
func (r *reader) read(woken int) (ended bool) {
	split := splitter{emit: r.emit, outlook: r.term.outlook}
	buf := make([]byte, 16<<10)
	for {
		settings := r.settings.Load()
		split.userKeys = settings.UserKeys
		var limit *unix.Timeval
		if wait := split.wait(time.Duration(settings.EscapeTime) * time.Millisecond); wait >= 0 {
			limit = new(unix.NsecToTimeval(int64(wait)))
		}
		var ready unix.FdSet
		ready.Set(0)
		ready.Set(woken)
		n, err := unix.Select(woken+1, &ready, nil, nil, limit)
		switch {
		case err == nil && ready.IsSet(woken):
			return false
		case err == nil && n == 0:
			split.expire()
			continue
		case err == nil:
			n, err = unix.Read(0, buf)
		}
		if errors.Is(err, unix.EINTR) || errors.Is(err, unix.EAGAIN) {
			continue
		}
		if n <= 0 {
			return true
		}
		split.feed(buf[:n])
	}
}
