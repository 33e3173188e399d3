// Package memfile makes files that have no name, and live as long as some process
// holds them.
package memfile

import (
	"os"
	"sync/atomic"
)

// onDisk says that the system has no files in memory: it is macOS, FreeBSD or WSL1.
var onDisk atomic.Bool

// Create returns an empty file. The label only shows in listings of descriptors.
func Create(label string) (*os.File, error) {
	f, supported, err := createInMemory(label)
	if supported {
		return f, err
	}
	onDisk.Store(true)
	if f, err = os.CreateTemp("", "belay-"+label); err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Reserve gives a new file a size, so that it can be mapped. On a disk it takes the room now:
// a write to a mapping of a full one would be a SIGBUS.
func Reserve(f *os.File, size int) error {
	if !onDisk.Load() {
		return f.Truncate(int64(size))
	}
	_, err := f.WriteAt(make([]byte, size), 0)
	return err
}

// Discard gives back the memory under a range that is no longer needed, if the system
// can. The range reads as it was or as zeros.
func Discard(f *os.File, offset, size int) {
	if !onDisk.Load() {
		punchHole(f, offset, size)
	}
}
