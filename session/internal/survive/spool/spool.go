// Package spool passes a stream to a slow reader through the kernel, so that what waits for
// that reader outlives the server. It is a pipe or a pair of sockets, which the keeper holds too.
package spool

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/sys/descriptor"
	"github.com/belay/belay/session/internal/sys/job"
	"github.com/belay/belay/session/internal/sys/nonblock"
)

// capacity has room for what makes a spool full, and then for all that a pty holds when its
// program ends.
const capacity = 256 << 10

// Files are a Spool's descriptors. Bytes go into In, wait in Out, and move on to Reader.
type Files struct{ In, Out, Reader *os.File }

// Make returns the Files for a non-blocking pipe to a reader.
func Make(reader *os.File) (Files, error) {
	if in, out, ok := splicePipe(reader); ok {
		return Files{in, out, reader}, nil
	}
	near, far, err := descriptor.Pair()
	if err != nil {
		return Files{}, err
	}
	defer near.Close()
	defer far.Close()
	in, err := descriptor.Watched(near)
	if err != nil {
		return Files{}, err
	}
	out, err := descriptor.Watched(far)
	if err != nil {
		in.Close()
		return Files{}, err
	}
	// Linux counts what waits at the sender, the BSDs at the receiver.
	_ = pty.WithDescriptor(in, func(fd int) error { return unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_SNDBUF, capacity) })
	_ = pty.WithDescriptor(out, func(fd int) error { return unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUF, capacity) })
	return Files{in, out, reader}, nil
}

// Spool is safe for concurrent use.
type Spool struct {
	files Files
	// drained is called, without the lock, when nothing waits any more. gone says that the
	// reader has left.
	drained func(gone bool)

	mu       sync.Mutex
	waiting  int    // bytes between In and Out
	slack    int    // how much may wait before it is Full; nothing in a socket
	overflow []byte // what the kernel had no room for, and a crash would lose
	watching bool   // a goroutine waits for the reader
	stopped  bool   // it is closed, or the reader has left
}

// Open takes up Files, with whatever an earlier server left in them. Nothing moves until Flush.
func Open(files Files, drained func(gone bool)) *Spool {
	s := &Spool{files: files, drained: drained}
	_ = pty.WithDescriptor(files.Out, func(fd int) (err error) {
		s.slack = slackOf(fd)
		s.waiting, err = unix.IoctlGetInt(fd, countInput)
		return err
	})
	return s
}

// Lock keeps anything from moving. Waiting, Full, Put and Flush need it.
func (s *Spool) Lock() { s.mu.Lock() }

// Unlock undoes Lock.
func (s *Spool) Unlock() { s.mu.Unlock() }

// Waiting returns how many bytes wait in the kernel.
func (s *Spool) Waiting() int { return s.waiting }

// Full reports whether the owner should send no more until it is drained.
func (s *Spool) Full() bool { return !s.stopped && (s.waiting > s.slack || len(s.overflow) > 0) }

// Put adds bytes.
func (s *Spool) Put(p []byte) {
	if s.stopped || len(p) == 0 {
		return
	}
	if len(s.overflow) == 0 {
		n := s.write(p)
		p = p[n:]
	}
	s.overflow = append(s.overflow, p...)
}

// write gives the kernel as much as it takes.
func (s *Spool) write(p []byte) (n int) {
	_ = pty.WithDescriptor(s.files.In, func(fd int) (err error) {
		n, err = nonblock.Write(uintptr(fd), p)
		return err
	})
	s.waiting += n
	return n
}

// Flush moves what the reader has room for, and has the rest follow.
func (s *Spool) Flush() {
	if s.watching || s.stopped || s.waiting == 0 {
		return
	}
	err := pty.WithDescriptor(s.files.Reader, s.moveTo)
	if s.waiting > 0 || err != nil {
		s.watching = true
		go s.watch()
	}
}

// moveTo moves bytes until none wait, or the reader takes no more. Overflow fills the room that this makes.
func (s *Spool) moveTo(reader int) error {
	return pty.WithDescriptor(s.files.Out, func(fd int) error {
		for s.waiting > 0 {
			isPipe := s.slack > 0
			n, err := move(fd, reader, s.waiting, isPipe)
			if err != nil || n == 0 {
				return err
			}
			s.waiting -= n
			if len(s.overflow) > 0 {
				written := s.write(s.overflow)
				s.overflow = s.overflow[written:]
			}
		}
		return nil
	})
}

// watch moves bytes whenever the reader has room, and then calls drained. It runs on a goroutine of its own.
func (s *Spool) watch() {
	raw, _ := s.files.Reader.SyscallConn() // it fails only for a nil File
	var err error
	closed := raw.Write(func(fd uintptr) bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		if !s.stopped {
			err = s.moveTo(int(fd))
		}
		s.watching = errors.Is(err, syscall.EAGAIN) && !s.stopped
		if err != nil && !s.watching {
			s.stopped = true
		}
		return !s.watching
	})
	if closed == nil {
		s.drained(err != nil)
	}
}

// Close closes the files. What still waits is left to a cat, which no end of the server ends.
func (s *Spool) Close() error {
	s.mu.Lock()
	rest := s.waiting > 0 && !s.stopped
	s.stopped = true
	s.mu.Unlock()
	f := s.files
	defer f.Reader.Close()
	f.In.Close()
	if !rest {
		return f.Out.Close()
	}
	for _, file := range []*os.File{f.Out, f.Reader} {
		_ = pty.WithDescriptor(file, func(fd int) error { return unix.SetNonblock(fd, false) })
	}
	cat := &exec.Cmd{
		Path: "/bin/sh", Args: []string{"sh", "-c", "command -p cat"}, Dir: "/",
		Stdin: f.Out, Stdout: f.Reader, SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	if len(s.overflow) > 0 {
		cat.Stdin = io.MultiReader(f.Out, bytes.NewReader(s.overflow))
	}
	if err := cat.Start(); err != nil {
		return errors.Join(err, f.Out.Close())
	}
	go func() {
		job.Reap(cat)
		f.Out.Close()
	}()
	return nil
}

// copyAndDrop moves bytes in two steps. A kill between them repeats some.
func copyAndDrop(from, to, most int) (int, error) {
	const step = 16 << 10
	buf := make([]byte, min(most, step))
	n, _, err := unix.Recvfrom(from, buf, unix.MSG_PEEK)
	if err != nil {
		return 0, err
	}
	if n, err = nonblock.Write(uintptr(to), buf[:n]); err != nil {
		return 0, err
	}
	return nonblock.Read(uintptr(from), buf[:n])
}
