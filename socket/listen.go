package socket

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// ErrInUse says that a program is listening on a socket.
var ErrInUse = errors.New("socket is in use")

// Listen makes a socket that only its owner can open. It replaces a stale socket,
// but never a live one or another kind of file. Closing the listener leaves the file.
func Listen(path string) (*os.File, error) {
	if err := checkLength(path); err != nil {
		return nil, err
	}
	unlock, err := lockFile(path + ".lock")
	if err != nil {
		return nil, fmt.Errorf("can't create %s: %w", path, errors.Unwrap(err))
	}
	defer unlock()
	if info, err := os.Lstat(path); err == nil {
		conn, err := Connect(path)
		switch {
		case err == nil:
			conn.Close()
			return nil, ErrInUse
		case info.Mode().Type() != fs.ModeSocket:
			return nil, fmt.Errorf("%s exists and is not a socket; move it or choose another path", path)
		case errors.Is(err, syscall.EAGAIN):
			return nil, ErrInUse
		case !errors.Is(err, syscall.ECONNREFUSED):
			return nil, err
		}
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	return bind(path)
}

// lockFile takes a lock file, and removes it again unless it holds something.
func lockFile(path string) (unlock func(), err error) {
	for {
		f, err := os.OpenFile(path, os.O_CREATE|os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0o600)
		if err != nil {
			return nil, err
		}
		held, err := f.Stat()
		if err == nil && ownerUID(held) != os.Getuid() {
			err = &fs.PathError{Op: "lock", Path: path, Err: fmt.Errorf("%s belongs to another user", path)}
		}
		if err == nil {
			err = os.NewSyscallError("flock", syscall.Flock(int(f.Fd()), syscall.LOCK_EX))
		}
		// The holder before may have removed the file while this one waited.
		named, statErr := os.Stat(path)
		if err == nil && statErr == nil && os.SameFile(held, named) {
			return func() {
				if held.Size() == 0 {
					os.Remove(path)
				}
				f.Close()
			}, nil
		}
		f.Close()
		if err != nil && !errors.Is(err, syscall.EINTR) {
			return nil, err
		}
	}
}
