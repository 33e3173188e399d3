package descriptor

import (
	"errors"
	"io"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Not every system can make a descriptor close-on-exec as it is made, so these functions
// hold ForkLock from the one to the other.

// Pair returns two connected sockets.
func Pair() (near, far *os.File, err error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	unix.CloseOnExec(fds[0])
	unix.CloseOnExec(fds[1])
	return os.NewFile(uintptr(fds[0]), "socket"), os.NewFile(uintptr(fds[1]), "socket"), nil
}

// whenReady calls try until it would not block. wait is a RawConn's Read or Write.
func whenReady(wait func(func(uintptr) bool) error, try func(fd int) error) (err error) {
	ended := wait(func(fd uintptr) bool {
		err = unix.EINTR
		for errors.Is(err, unix.EINTR) {
			err = try(int(fd))
		}
		return !errors.Is(err, unix.EAGAIN)
	})
	if ended != nil {
		return ended
	}
	return err
}

// acceptPause is the time between a failed accept and the next.
const acceptPause = 50 * time.Millisecond

// Listen passes each connection to a listening socket to take, on one goroutine, until the
// result is closed. The socket itself stays open.
func Listen(socket *os.File, take func(conn *os.File)) (*os.File, error) {
	listener, err := Watched(socket)
	if err != nil {
		return nil, err
	}
	raw, _ := listener.SyscallConn() // it fails only for a nil File
	accept := func(fd int) error {
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
		fd, _, err := unix.Accept(fd)
		if err != nil {
			return err
		}
		unix.CloseOnExec(fd)
		conn, err := watch(fd, "connection")
		if err == nil {
			take(conn)
		}
		return err
	}
	go func() {
		for {
			var errno syscall.Errno
			err := whenReady(raw.Read, accept)
			if errors.As(err, &errno) {
				time.Sleep(acceptPause) // out of descriptors; the client waits in the backlog
			} else if err != nil {
				return
			}
		}
	}()
	return listener, nil
}

// Send writes p to a watched socket, and passes descriptors with its first byte.
func Send(conn *os.File, p []byte, fds ...int) error {
	raw, err := conn.SyscallConn()
	n := 0
	if err == nil && len(fds) > 0 {
		err = whenReady(raw.Write, func(fd int) (err error) {
			n, err = unix.SendmsgN(fd, p, unix.UnixRights(fds...), nil, 0)
			return err
		})
	}
	if err == nil && n < len(p) {
		_, err = conn.Write(p[n:])
	}
	return err
}

// Receive reads a watched socket, and returns the files that came with the bytes. One that
// did not fit under the limit of descriptors is nil.
func Receive(conn *os.File, p []byte) (n int, files []*os.File, err error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0, nil, err
	}
	err = whenReady(raw.Read, func(fd int) error {
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
		var rights [64]byte // room for a few descriptors
		got, size, flags, _, err := unix.Recvmsg(fd, p, rights[:], 0)
		if err != nil {
			return err
		}
		n = got
		if flags&unix.MSG_CTRUNC != 0 {
			files = append(files, nil)
		}
		controls, _ := unix.ParseSocketControlMessage(rights[:size])
		for i := range controls {
			fds, _ := unix.ParseUnixRights(&controls[i])
			for _, fd := range fds {
				unix.CloseOnExec(fd)
				files = append(files, os.NewFile(uintptr(fd), "held file"))
			}
		}
		return nil
	})
	if err == nil && n == 0 {
		err = io.EOF
	}
	return n, files, err
}
