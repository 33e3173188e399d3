// Package self finds the binary that this process runs. Keeper, server and relay must be
// the same one, even after a package upgrade has put another at its path.
package self

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/portable"
)

const procLink = "/proc/self/exe"

// Path returns where the binary was installed, with links followed. On macOS, os.Executable
// would name the link that it was run by.
func Path() (string, error) {
	path, err := os.Executable()
	if resolved, missing := filepath.EvalSymlinks(path); err == nil && missing == nil {
		return resolved, nil
	}
	return path, err
}

// binary is the program of this process, as it was found at the start.
type binary struct {
	path string
	info os.FileInfo // nil if it could not be found
	// file keeps it readable, where the system has no link to it.
	file *os.File
}

var running = sync.OnceValue(func() (b binary) {
	b.path, _ = Path() // without one, no file is found there
	info, err := os.Stat(procLink)
	if err == nil && !portable.Forced {
		b.info = info
		return b
	}
	b.file, err = os.Open(b.path)
	if err == nil {
		b.info, _ = b.file.Stat()
	}
	return b
})

// Remember notes which binary is running. Call it at the start.
func Remember() { running() }

// Program returns a path that runs this very binary. It may be a copy in the server's folder.
func Program(sock serverfiles.Socket) (string, error) {
	b := running()
	info, err := os.Stat(b.path)
	switch {
	case err == nil && (b.info == nil || os.SameFile(info, b.info)):
		return b.path, nil
	case b.info == nil:
		return "", err
	case b.file == nil:
		return procLink, nil
	}
	if err := sock.MakeRunDir(); err != nil {
		return "", err
	}
	copied, err := os.CreateTemp(sock.RunDir(), ".new-*")
	if err != nil {
		return "", err
	}
	defer os.Remove(copied.Name())
	_, err = io.Copy(copied, io.NewSectionReader(b.file, 0, b.info.Size()))
	err = errors.Join(err, copied.Chmod(0o700), copied.Close())
	if err != nil {
		return "", err
	}
	return sock.RunPath("belay"), os.Rename(copied.Name(), sock.RunPath("belay"))
}
