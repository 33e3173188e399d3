//go:build darwin || freebsd

package nonblock

import (
	"errors"
	"syscall"
)

// Read is read(2).
func Read(fd uintptr, p []byte) (int, error) { return call(syscall.Read, fd, p) }

// Write is write(2).
func Write(fd uintptr, p []byte) (int, error) { return call(syscall.Write, fd, p) }

func call(do func(int, []byte) (int, error), fd uintptr, p []byte) (int, error) {
	for {
		if n, err := do(int(fd), p); !errors.Is(err, syscall.EINTR) {
			return max(n, 0), err
		}
	}
}
