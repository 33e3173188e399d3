package serverfiles

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// ReadFile returns a private file of at most so many bytes.
func ReadFile(path string, most int64) ([]byte, error) {
	f, err := OpenPrivate(path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() || info.Size() > most {
		return nil, fmt.Errorf("it is not a file of at most %d MiB", most>>20)
	}
	return io.ReadAll(f)
}

// Durability says when a file has to be on the disk.
type Durability bool

// The durabilities.
const (
	Now        Durability = true  // it is synced before it takes the old one's place
	Eventually Durability = false // that is left to the kernel
)

// WriteFile replaces a file in a private folder, whole or not at all.
func WriteFile(path string, data []byte, when Durability) error {
	f, err := os.CreateTemp(filepath.Dir(path), ".new-*")
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	if err == nil && when == Now {
		err = f.Sync()
	}
	closeErr := f.Close()
	if err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		os.Remove(f.Name())
	}
	return err
}
