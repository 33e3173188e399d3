package engine

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/socket"
)

// fileError words an error as tmux does: the path, then strerror(3).
func fileError(path string, err error) error {
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return fmt.Errorf("%s%s: %s", strings.ToUpper(err.Error()[:1]), err.Error()[1:], path)
}

// ViaClient reports whether the client opens files, so that /dev/stdin and its kin are its own.
func (c *Call) ViaClient() bool {
	return c.fromShell()
}

// StreamFile passes a file, or standard input for "-", to take a piece at a time.
func (c *Call) StreamFile(path string, take func([]byte) error) error {
	var piece []byte
	var failure error
	var more func() // asks for the next piece; nil unless one is waiting to be taken
	var wake func()
	ended := false
	chunk := func(data []byte, next func()) {
		piece = data
		more = next
		wake()
	}
	end := func(err error) {
		ended = true
		if err != nil {
			failure = fileError(path, err)
		}
		wake()
	}
	stop := make(chan struct{})
	defer close(stop)
	switch {
	case c.ViaClient():
		c.Origin.Receive(chunk, func(problem string) { end(errorFrom(problem)) })
		defer c.Origin.Receive(nil, nil)
		c.Origin.Send(&socket.ReadFile{Path: socket.Text(path)})
	case path == "-":
		return errors.New("-: Bad file descriptor")
	default:
		go c.readLocal(path, stop, chunk, end)
	}
	for !ended {
		if err := c.Await(func(w func()) { wake = w }); err != nil {
			return err
		}
		if more != nil {
			next := more
			more = nil
			if len(piece) > 0 {
				failure = take(piece)
			}
			next()
			if failure != nil {
				break
			}
		}
	}
	return failure
}

// errorFrom reads the end of a transfer as the protocol has it, where "" is success.
func errorFrom(problem string) error {
	if problem == "" {
		return nil
	}
	return errors.New(problem)
}

// readLocal does on another goroutine what a client does for a ReadFile.
func (c *Call) readLocal(path string, stop <-chan struct{}, chunk func([]byte, func()), end func(error)) {
	f, err := os.Open(path)
	if err == nil {
		defer f.Close()
	}
	const pieceSize = 64 << 10
	buf := make([]byte, pieceSize) // used again for each piece, so a read waits until the last is taken
	for err == nil {
		var n int
		n, err = f.Read(buf)
		if n > 0 {
			taken := make(chan struct{})
			c.Model.Post(func() { chunk(buf[:n], func() { close(taken) }) })
			select {
			case <-taken:
			case <-stop:
				return
			}
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	c.Model.Post(func() { end(err) })
}

// ReadFile returns a file of at most so many bytes, or fewer where memory is limited.
func (c *Call) ReadFile(path string, most int) ([]byte, error) {
	most = limit.MaxPiece(most)
	var pieces [][]byte // growing one slice would take several times its size
	size := 0
	err := c.StreamFile(path, func(piece []byte) error {
		pieces = append(pieces, bytes.Clone(piece))
		size += len(piece)
		if size > most {
			return fmt.Errorf("%s: file is too large: the limit is %d MiB", path, most>>20)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return bytes.Join(pieces, nil), nil
}

// WriteFile writes a file, or standard output for "-".
func (c *Call) WriteFile(path, data string, appendTo bool) error {
	if path == "-" {
		c.Write(data)
		return nil
	}
	var failure error
	err := c.Await(func(wake func()) {
		if c.ViaClient() {
			c.Origin.Receive(nil, func(problem string) {
				failure = errorFrom(problem)
				wake()
			})
			c.Origin.Send(&socket.WriteFile{Path: socket.Text(path), Append: appendTo})
			c.send(socket.File, data)
			c.Origin.Send(&socket.FileEnd{})
			return
		}
		go func() {
			defer wake()
			failure = writeLocal(path, data, appendTo)
		}()
	})
	if err == nil && failure != nil {
		return fileError(path, failure)
	}
	return err
}

// writeLocal does in the server what a client does for a WriteFile. It may block.
func writeLocal(path, data string, appendTo bool) error {
	flags := os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	if appendTo {
		flags = os.O_WRONLY | os.O_CREATE | os.O_APPEND
	}
	f, err := os.OpenFile(path, flags, 0o666)
	if err != nil {
		return err
	}
	_, err = f.WriteString(data)
	return errors.Join(err, f.Close())
}

// MaxConfig is the most bytes in a config file.
const MaxConfig = 16 << 20
