// Package descriptor does with a File what package os does not offer: it copies it into or
// out of Go's poller, and uses it as a unix socket. Package net has the second part, but
// would link the C library wherever a C compiler is installed.
package descriptor

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/pty"
)

// Dup copies a descriptor, close-on-exec.
func Dup(fd int) (int, error) { return unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0) }

// watch takes a descriptor over. A File is in the poller if it is non-blocking when it is made.
func watch(fd int, name string) (*os.File, error) {
	if err := unix.SetNonblock(fd, true); err != nil {
		unix.Close(fd)
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}

// Watched returns a copy of f that has deadlines, and whose Close ends a wait.
func Watched(f *os.File) (copied *os.File, err error) {
	err = pty.WithDescriptor(f, func(fd int) error {
		fd, err = Dup(fd)
		if err == nil {
			copied, err = watch(fd, f.Name())
		}
		return err
	})
	return copied, err
}

// Unwatched takes f out of the poller, which would wake this process at each read that
// another one is meant for. The result is made on standard input, which must be the null
// device, and then given f's descriptor. f is closed, unless that fails and it is itself the result.
func Unwatched(f *os.File) *os.File {
	fd, err := Dup(0)
	if err != nil {
		return f
	}
	unwatched := os.NewFile(uintptr(fd), f.Name())
	err = pty.WithDescriptor(f, func(from int) error { return unix.Dup2(from, fd) })
	syscall.CloseOnExec(fd)
	if err != nil {
		unwatched.Close()
		return f
	}
	f.Close()
	return unwatched
}
