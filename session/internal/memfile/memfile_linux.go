// Package memfile makes files that have no name, and live as long as some process
// holds them.
package memfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// Create returns an empty file. The label only shows in listings of descriptors.
func Create(label string) (*os.File, error) {
	fd, err := unix.MemfdCreate("belay-"+label, unix.MFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("memfd_create", err)
	}
	return os.NewFile(uintptr(fd), label), nil
}

// Discard gives back the memory under a range that is no longer needed, if the system
// can. The range reads as it was or as zeros.
func Discard(f *os.File, offset, size int) {
	_ = unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, int64(offset), int64(size))
}
