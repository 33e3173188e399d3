package socket

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// DefaultPath returns the socket of the pane that this process runs in, or else the
// one named "default".
func DefaultPath() (string, error) {
	if path := EnvPath(os.Getenv("BELAY")); path != "" {
		return path, nil
	}
	return NamedPath("default")
}

// EnvPath returns the socket in a value of $BELAY, which is "path,pid,session".
func EnvPath(value string) string {
	for range 2 {
		i := strings.LastIndexByte(value, ',')
		if _, err := strconv.Atoi(value[i+1:]); i < 0 || err != nil {
			break
		}
		value = value[:i]
	}
	return value
}

// NamedPath returns the socket that "belay -L name" uses. It makes the user's socket
// folder if there is none, and refuses one that others could have tampered with.
func NamedPath(name string) (string, error) {
	base, err := filepath.Abs(cmp.Or(os.Getenv("BELAY_TMPDIR"), os.Getenv("TMUX_TMPDIR"), "/tmp"))
	if err != nil {
		return "", err
	}
	dir := filepath.Join(base, "belay-"+strconv.Itoa(os.Getuid()))
	if err := PrivateDir(dir); err != nil {
		return "", fmt.Errorf("%w or set BELAY_TMPDIR", err)
	}
	return filepath.Join(dir, name), nil
}

// PrivateDir makes a folder that only this user can enter, or checks that it is one.
func PrivateDir(dir string) error {
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w; check its parent folder", err)
	}
	info, err := statOpened(dir)
	switch {
	case err != nil:
		return err
	case !info.IsDir():
		return fmt.Errorf("%s is not a folder; remove it", dir)
	case ownerUID(info) != os.Getuid():
		return fmt.Errorf("%s belongs to another user; remove it", dir)
	case info.Mode().Perm()&0o077 != 0:
		return fmt.Errorf("%s is open to other users; chmod it to 700", dir)
	}
	return nil
}

// statOpened describes a folder through a descriptor. Anything that cannot be opened as one,
// a link too, it describes by name.
func statOpened(dir string) (fs.FileInfo, error) {
	f, err := os.OpenFile(dir, os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return os.Lstat(dir)
	}
	defer f.Close()
	return f.Stat()
}

// ownerUID returns -1 if the owner is not known.
func ownerUID(info fs.FileInfo) int {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return int(stat.Uid)
	}
	return -1
}

// checkLength refuses a path that, with its final zero byte, does not fit in a socket's address.
func checkLength(path string) error {
	if limit := len(syscall.RawSockaddrUnix{}.Path) - 1; len(path) > limit {
		return fmt.Errorf("socket path is too long (%d bytes, of at most %d): %s", len(path), limit, path)
	}
	return nil
}
