// Package relay stands in for the terminal of a command that `exec --plain` runs. It is a
// process of its own, so that the command runs on, and shows in its pane, if the server
// crashes or the caller leaves.
package relay

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/job"
	"github.com/belay/belay/session/internal/sys/limit"
)

// Flag is the first argument of the belay binary in this role. The second is what the names
// of the FIFOs start with. Its standard input is the command's, its standard output gets the
// command's, and its standard error is the pane's terminal.
const Flag = "--relay"

// pipesAt names the FIFOs, and the trailer that the shell writes after the command's output.
func pipesAt(base string) shell.Pipes {
	return shell.Pipes{In: base + ".in", Out: base + ".out", Ack: base + ".ack", Trailer: "@belay.end." + filepath.Base(base)}
}

func removePipes(pipes shell.Pipes) {
	for _, path := range []string{pipes.In, pipes.Out, pipes.Ack} {
		os.Remove(path)
	}
}

// Relay is the server's end.
type Relay struct {
	Pipes  shell.Pipes
	Input  *os.File // to the command
	Output *os.File // from it; it ends with the command
	cmd    *exec.Cmd
}

// Start makes the FIFOs, and starts a relay between them and a terminal.
func Start(sock serverfiles.Socket, id, tty string) (*Relay, error) {
	r := &Relay{Pipes: pipesAt(sock.RunPath(id))}
	if err := r.start(sock, id, tty); err != nil {
		r.Close()
		removePipes(r.Pipes)
		return nil, err
	}
	go job.Reap(r.cmd)
	return r, nil
}

func (r *Relay) start(sock serverfiles.Socket, id, tty string) error {
	program, err := self.Program(sock)
	err = errors.Join(err, sock.MakeRunDir(), limit.CheckProcesses(limit.ForJob))
	if err != nil {
		return err
	}
	for _, path := range []string{r.Pipes.In, r.Pipes.Out, r.Pipes.Ack} {
		if err := syscall.Mkfifo(path, 0o600); err != nil {
			return &os.PathError{Op: "mkfifo", Path: path, Err: err}
		}
	}
	terminal, err := os.OpenFile(tty, os.O_WRONLY|syscall.O_NOCTTY, 0)
	if err != nil {
		return err
	}
	defer terminal.Close()
	var stdin, stdout *os.File
	if stdin, r.Input, err = os.Pipe(); err != nil {
		return err
	}
	defer stdin.Close()
	if r.Output, stdout, err = os.Pipe(); err != nil {
		return err
	}
	defer stdout.Close()
	r.cmd = &exec.Cmd{
		Path: program, Args: []string{"belay", Flag, sock.RunPath(id)}, Dir: "/",
		Stdin: stdin, Stdout: stdout, Stderr: terminal, SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	return r.cmd.Start()
}

// Close ends the command's input, and leaves its output to the pane alone.
func (r *Relay) Close() {
	r.Input.Close()
	r.Output.Close()
}

// Abandon ends the relay of a command that will not run.
func (r *Relay) Abandon() {
	r.Close()
	removePipes(r.Pipes)
	_ = r.cmd.Process.Kill() // it may have ended
}

// Run is the relay's process.
func Run(base string) error {
	signal.Ignore(syscall.SIGPIPE)
	pipes := pipesAt(base)
	defer removePipes(pipes)
	// Opening a FIFO waits for its other end, and the shell opens them in this order.
	in, err := openFIFO(pipes.In, syscall.O_WRONLY)
	if err != nil {
		return err
	}
	go func() {
		_, _ = io.Copy(in, os.Stdin) // a command need not read it all
		in.Close()
	}()
	out, err := openFIFO(pipes.Out, syscall.O_RDONLY)
	if err != nil {
		return err
	}
	pane := &screen{to: os.Stderr}
	rest, found := copyUntil(out, []byte(pipes.Trailer), func(data []byte) {
		_, _ = pane.Write(data)      // the pane may have closed
		_, _ = os.Stdout.Write(data) // and the caller may have left
	})
	os.Stdout.Close()
	if found {
		// The shell waits for this, so that its prompt comes after the output.
		if ack, err := openFIFO(pipes.Ack, syscall.O_WRONLY); err == nil {
			ack.Close()
		}
	}
	removePipes(pipes)
	// What the command left in the background goes on writing to the pane.
	_, _ = io.Copy(pane, io.MultiReader(bytes.NewReader(rest), out))
	return nil
}

// openFIFO keeps a FIFO out of Go's poller, which macOS does not tell of its end.
func openFIFO(path string, mode int) (*os.File, error) {
	for {
		fd, err := syscall.Open(path, mode|syscall.O_CLOEXEC, 0)
		if err == nil {
			return os.NewFile(uintptr(fd), path), nil
		}
		if !errors.Is(err, syscall.EINTR) {
			return nil, &os.PathError{Op: "open", Path: path, Err: err}
		}
	}
}

// copyUntil passes on all before a trailer, and returns what it has read after that.
func copyUntil(from io.Reader, trailer []byte, pass func([]byte)) (rest []byte, found bool) {
	const readSize = 64 << 10
	var held []byte // what may be the start of the trailer
	buf := make([]byte, readSize)
	for {
		n, err := from.Read(buf)
		held = append(held, buf[:n]...)
		if before, after, found := bytes.Cut(held, trailer); found || err != nil {
			pass(before)
			return after, found
		}
		settled := len(held) - Overlap(held, trailer)
		pass(held[:settled])
		held = append(held[:0], held[settled:]...)
	}
}

// Overlap returns how many bytes at the end of data may be the start of a trailer.
func Overlap(data, trailer []byte) int {
	for n := min(len(data), len(trailer)-1); n > 0; n-- {
		if bytes.HasSuffix(data, trailer[:n]) {
			return n
		}
	}
	return 0
}
