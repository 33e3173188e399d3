package serverfiles

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// belay runs what it finds in its folders: hooks, a tmux, saved commands. So it uses none,
// and no file in one, that another user could have prepared.

// OpenPrivate opens a file or folder of belay's. It refuses a link, one that belongs to another
// user, and one that others can write. What it checks is the descriptor, not the name.
func OpenPrivate(path string, flags int) (*os.File, error) {
	f, err := os.OpenFile(path, flags|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0o600)
	if err != nil {
		// Only the message goes by the name.
		if info, missing := os.Lstat(path); missing == nil && checkPrivate(path, info) != nil {
			return nil, checkPrivate(path, info)
		}
		return nil, err
	}
	info, err := f.Stat()
	if err == nil {
		err = checkPrivate(path, info)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// ErrNotPrivate says that OpenPrivate has refused.
var ErrNotPrivate = errors.New("belay will not use it")

func checkPrivate(path string, info fs.FileInfo) error {
	stat, _ := info.Sys().(*syscall.Stat_t)
	switch {
	case info.Mode()&fs.ModeSymlink != 0:
		return fmt.Errorf("%s is a link, and %w; remove it", path, ErrNotPrivate)
	case stat == nil || int(stat.Uid) != os.Geteuid():
		return fmt.Errorf("%s belongs to another user, and %w; remove it", path, ErrNotPrivate)
	case info.Mode().Perm()&0o022 != 0:
		return fmt.Errorf("%s can be written by other users, and %w; check what it holds and `chmod go-w` it, or remove it",
			path, ErrNotPrivate)
	}
	return nil
}

// CheckDir fails unless each folder exists and is private.
func CheckDir(dirs ...string) error {
	for _, dir := range dirs {
		f, err := OpenPrivate(dir, os.O_RDONLY|syscall.O_DIRECTORY)
		if err != nil {
			return err
		}
		f.Close()
	}
	return nil
}

// MakeDir makes each folder if there is none, and fails unless it is private.
func MakeDir(dirs ...string) error {
	for _, dir := range dirs {
		if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
		if err := CheckDir(dir); err != nil {
			return err
		}
	}
	return nil
}

// MakeRunDir is MakeDir for RunDir, and for folders in it.
func (s Socket) MakeRunDir(inside ...string) error {
	dirs := []string{s.RunDir()}
	for _, name := range inside {
		dirs = append(dirs, s.RunPath(name))
	}
	return MakeDir(dirs...)
}

// CheckRunDir fails if RunDir, or a folder in it, is there and is not private.
func (s Socket) CheckRunDir() error {
	for _, dir := range []string{s.RunDir(), s.RunPath(ShimFolder), s.RunPath(ScriptsFolder)} {
		if err := CheckDir(dir); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// CheckStateDir is CheckDir for StateDir, and belay's folder above it.
func (s Socket) CheckStateDir() error { return CheckDir(filepath.Dir(s.StateDir()), s.StateDir()) }

// MakeStateDir is MakeDir for the same.
func (s Socket) MakeStateDir() error {
	ours := filepath.Dir(s.StateDir())
	if err := os.MkdirAll(filepath.Dir(ours), 0o700); err != nil {
		return err
	}
	return MakeDir(ours, s.StateDir())
}

// ProbeStateDir fails if files cannot be written in StateDir. It makes no folder.
func (s Socket) ProbeStateDir() error {
	err := s.CheckStateDir()
	dir := s.StateDir()
	if errors.Is(err, fs.ErrNotExist) {
		dir, err = nearestExisting(dir)
	}
	if err == nil {
		probe := filepath.Join(dir, ".belay-probe")
		err = WriteFile(probe, []byte("\n"), Eventually)
		os.Remove(probe)
	}
	if err != nil {
		return fmt.Errorf("can't save sessions: %w", err)
	}
	return nil
}

// nearestExisting returns dir, or the first folder above it that is there.
func nearestExisting(dir string) (string, error) {
	for {
		_, err := os.Stat(dir)
		if !errors.Is(err, fs.ErrNotExist) {
			return dir, err
		}
		dir = filepath.Dir(dir)
	}
}
