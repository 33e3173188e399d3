// Package testterm plays the user's terminal for tests and benchmarks: a real pty, read
// by an emulator that shares no code with belay's.
package testterm

import (
	"io"
	"strings"
	"sync"
	"syscall"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"

	"github.com/belay/belay/pty"
)

// Terminal is a program on a terminal.
type Terminal struct {
	*pty.Terminal
	mu      sync.Mutex
	screen  *vt.Emulator
	raw     []byte
	reading sync.Mutex  // held while the terminal is stalled
	input   chan string // keys and answers, in order
	exited  chan struct{}
	drained chan struct{}
	status  syscall.WaitStatus
}

// Start runs a program on a new terminal, which answers its queries.
func Start(c pty.Command) (*Terminal, error) {
	p, err := pty.Start(c)
	if err != nil {
		return nil, err
	}
	t := &Terminal{Terminal: p, screen: vt.NewEmulator(c.Size.Cols, c.Size.Rows), exited: make(chan struct{}), drained: make(chan struct{})}
	t.screen.SetScrollbackSize(1)
	// A frame that was drawn before a resize may set margins past the screen, on which the
	// emulator would panic.
	t.screen.RegisterCsiHandler('r', func(params ansi.Params) bool {
		bottom, _, _ := params.Param(1, 0)
		return bottom > t.screen.Height()
	})
	t.input = make(chan string, 1024)
	go func() {
		for answer := make([]byte, 256); ; {
			n, err := t.screen.Read(answer)
			if err != nil {
				return
			}
			t.Type(string(answer[:n]))
		}
	}()
	go t.write()
	go t.read()
	go func() {
		defer close(t.exited)
		for {
			if _, err := syscall.Wait4(p.PID, &t.status, 0, nil); err != syscall.EINTR {
				return
			}
		}
	}()
	return t, nil
}

func (t *Terminal) read() {
	defer close(t.drained)
	const keptRaw = 4 << 20
	for buf := make([]byte, 32<<10); ; {
		n, err := t.Master.Read(buf)
		t.reading.Lock()
		t.mu.Lock()
		t.raw = append(t.raw[max(len(t.raw)-keptRaw, 0):], buf[:n]...)
		_, _ = t.screen.Write(buf[:n])
		t.mu.Unlock()
		t.reading.Unlock()
		if err != nil {
			return
		}
	}
}

// Type sends bytes as the keyboard would, in one piece.
func (t *Terminal) Type(text string) {
	select {
	case t.input <- text:
	case <-t.drained:
	}
}

func (t *Terminal) write() {
	for {
		select {
		case text := <-t.input:
			_, _ = t.Master.WriteString(text) // a program that has gone shows in what the test waits for
		case <-t.drained:
			return
		}
	}
}

// Stall has the terminal stop reading, until the result is called.
func (t *Terminal) Stall() (resume func()) {
	t.reading.Lock()
	return sync.OnceFunc(t.reading.Unlock)
}

// SetSize resizes the terminal.
func (t *Terminal) SetSize(cols, rows int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.screen.Resize(cols, rows)
	return t.Resize(pty.Size{Cols: cols, Rows: rows})
}

// Screen returns the rows, without trailing spaces.
func (t *Terminal) Screen() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return Text(t.screen)
}

// Text returns an emulator's rows, without trailing spaces.
func Text(screen *vt.Emulator) string {
	var b strings.Builder
	for y := range screen.Height() {
		row := ""
		for x := range screen.Width() {
			if c := screen.CellAt(x, y); c != nil {
				row += c.Content
			}
		}
		b.WriteString(strings.TrimRight(row, " ") + "\n")
	}
	return b.String()
}

// Look calls look with the emulator.
func (t *Terminal) Look(look func(*vt.Emulator)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	look(t.screen)
}

// Cursor returns where the cursor is.
func (t *Terminal) Cursor() (at uv.Position) {
	t.Look(func(e *vt.Emulator) { at = e.CursorPosition() })
	return at
}

// Raw returns the latest bytes that the program wrote.
func (t *Terminal) Raw() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return string(t.raw)
}

// Status returns how the program ended, if it has.
func (t *Terminal) Status() (status syscall.WaitStatus, ended bool) {
	select {
	case <-t.exited:
		return t.status, true
	default:
		return 0, false
	}
}

// Close ends the program and the terminal.
func (t *Terminal) Close() {
	if _, ended := t.Status(); !ended {
		_ = syscall.Kill(t.PID, syscall.SIGKILL)
	}
	t.Master.Close()
	<-t.exited
	<-t.drained
	if pipe, ok := t.screen.InputPipe().(io.Closer); ok {
		pipe.Close()
	}
}
