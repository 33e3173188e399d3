package main

import (
	"bytes"
	"os/exec"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
)

// terminal only reads, answers queries, and looks for a mark.
type terminal struct {
	*pty.Terminal
	buf      []byte
	tail     []byte // of the last read, where a mark may have begun
	latest   []byte // that read, after the tail of the one before
	answers  bool   // to DA1, which a bare program does not ask
	received int
	rate     int // in bytes a second; zero for as fast as it can
	due      time.Time
}

func startTerminal(argv, env []string) *terminal {
	command := pty.Command{Path: must(exec.LookPath(argv[0])), Args: argv, Env: env, Dir: "/", Size: pty.Size{Cols: cols, Rows: rows}}
	return &terminal{Terminal: must(pty.Start(command)), buf: make([]byte, 64<<10)}
}

func (t *terminal) send(text string) { must(t.Master.WriteString(text)) }

// read takes in one read, and reports whether the mark ended in it.
func (t *terminal) read(mark string, deadline time.Time) (bool, error) {
	const overlap = 16
	room := t.buf[copy(t.buf, t.tail):]
	if t.rate > 0 {
		time.Sleep(time.Until(t.due))
		room = room[:t.rate/1000]
	}
	check(t.Master.SetReadDeadline(deadline))
	n, err := t.Master.Read(room)
	t.received += n
	if t.rate > 0 {
		// It makes up for a late wake-up, and for no more than that.
		t.due = time.Now().Add(max(time.Until(t.due), -2*time.Millisecond) + time.Duration(n)*time.Second/time.Duration(t.rate))
	}
	data := t.buf[:len(t.tail)+n]
	old := len(t.tail)
	// Searching for a rare last byte first keeps this cheap where ESC is everywhere.
	for at := old; t.answers; at++ {
		i := bytes.IndexByte(data[at:], 'c')
		at += i
		if i < 0 {
			break
		} else if bytes.HasSuffix(data[:at], []byte("\x1b[")) {
			t.send("\x1b[?62;22c")
		}
	}
	t.latest = data
	t.tail = data[max(len(data)-overlap, 0):]
	return mark != "" && bytes.Contains(data[max(old-len(mark)+1, 0):], []byte(mark)), err
}

func (t *terminal) await(mark string) {
	for deadline := time.Now().Add(2 * time.Minute); !must(t.read(mark, deadline)); {
		continue
	}
}

// pause goes on reading for a time.
func (t *terminal) pause(d time.Duration) {
	for deadline := time.Now().Add(d); time.Now().Before(deadline); {
		_, _ = t.read("", deadline)
	}
}

func (t *terminal) close() {
	t.Master.Close()
	_ = syscall.Kill(t.PID, syscall.SIGKILL)
	_, _ = syscall.Wait4(t.PID, nil, 0, nil)
}
