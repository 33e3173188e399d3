//go:build darwin || freebsd

// Package memfile makes files that have no name, and live as long as some process
// holds them.
package memfile

import "os"

// Create returns an empty file, unlinked before anything is written to it.
func Create(label string) (*os.File, error) {
	f, err := os.CreateTemp("", "belay-"+label)
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Discard does nothing here: the file is on disk, where unused ranges take no memory.
func Discard(*os.File, int, int) {}
