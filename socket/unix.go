package socket

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"

	"github.com/belay/belay/pty"
)

// Sockets are files here. Package net would link the C library, for its resolver, wherever
// a C compiler is installed.

// newSocket makes a socket that Go's poller watches, once set has connected or bound it.
func newSocket(path string, set func(fd int, address syscall.Sockaddr) error) (*os.File, error) {
	// No child may be forked before the descriptor is close-on-exec.
	syscall.ForkLock.RLock()
	fd, err := syscall.Socket(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err == nil {
		syscall.CloseOnExec(fd)
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, os.NewSyscallError("socket", err)
	}
	err = syscall.SetNonblock(fd, true)
	if err == nil {
		err = set(fd, &syscall.SockaddrUnix{Name: path})
	}
	if err != nil {
		syscall.Close(fd)
		return nil, &os.PathError{Op: "socket", Path: path, Err: err}
	}
	return os.NewFile(uintptr(fd), path), nil
}

// Connect returns a bare connection to a socket; Client.Dial also greets the server. It
// does not wait: a full backlog is EAGAIN.
func Connect(path string) (*os.File, error) { return connectOn(path, refusesWhenFull) }

// connectOn tells a full backlog from a stale socket, on a system that refuses both: the
// keeper of a live server has a socket of its own.
func connectOn(path string, ambiguous bool) (*os.File, error) {
	conn, err := newSocket(path, syscall.Connect)
	if !ambiguous || !errors.Is(err, syscall.ECONNREFUSED) {
		return conn, err
	}
	dir, name := filepath.Split(path)
	keeper, keeperErr := newSocket(dir+"."+name+".d/keeper", syscall.Connect)
	if keeperErr != nil {
		return nil, err
	}
	keeper.Close()
	return nil, &os.PathError{Op: "socket", Path: path, Err: syscall.EAGAIN}
}

// bind returns a listening socket that only its owner can open.
func bind(path string) (*os.File, error) {
	const backlog = 4096 // the kernel lowers it to its own limit
	return newSocket(path, func(fd int, address syscall.Sockaddr) error {
		if err := syscall.Bind(fd, address); err != nil {
			return err
		}
		// Nobody can connect before it listens.
		if err := os.Chmod(path, 0o600); err != nil {
			return err
		}
		return syscall.Listen(fd, backlog)
	})
}

// PeerUID returns the user at the other end of a connection, as the kernel tells it.
func PeerUID(conn syscall.Conn) (uid int, err error) {
	uid = -1
	err = pty.WithDescriptor(conn, func(fd int) (err error) {
		uid, err = peerUID(fd)
		return err
	})
	return uid, err
}
