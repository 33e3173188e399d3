// Package serverfiles names the files that belong to one server.
package serverfiles

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"os"
	"path/filepath"

	"github.com/belay/belay/session/internal/sys/account"
)

// Socket is the absolute path of a server's socket, from which the others follow.
type Socket string

// RunDir is a private folder beside the socket, for what lasts as long as the server.
func (s Socket) RunDir() string {
	dir, name := filepath.Split(string(s))
	return filepath.Join(dir, "."+name+".d")
}

// The folders in RunDir.
const (
	ShimFolder    = "bin" // has a tmux that is belay
	ScriptsFolder = "scripts"
)

// RunPath returns a path inside RunDir.
func (s Socket) RunPath(name string) string { return filepath.Join(s.RunDir(), name) }

// Symlink makes a link inside RunDir, or changes it in one step.
func (s Socket) Symlink(target, name string) error {
	if err := CheckDir(s.RunDir()); err != nil {
		return err
	}
	link := s.RunPath(name)
	if old, err := os.Readlink(link); err == nil && old == target {
		return nil
	}
	os.Remove(link + ".new")
	if err := os.Symlink(target, link+".new"); err != nil {
		return err
	}
	return os.Rename(link+".new", link)
}

// StateDir is the folder for what outlasts the server. A hash in its name tells apart sockets
// of one name in different folders.
func (s Socket) StateDir() string {
	h := fnv.New64a()
	h.Write([]byte(s))
	name := fmt.Sprintf("%.40s-%016x", filepath.Base(string(s)), h.Sum64())
	return filepath.Join(XDG("XDG_STATE_HOME", ".local/state"), "belay", name)
}

// Log is the file that crashes are reported in.
func (s Socket) Log() string { return filepath.Join(s.StateDir(), "log") }

// Home returns the user's home folder.
func Home() string {
	if home := os.Getenv("HOME"); home != "" {
		return home
	}
	return cmp.Or(account.Current().Home, "/")
}

// XDG returns the base directory that a variable names, or its default under Home.
func XDG(variable, byDefault string) string {
	if dir := os.Getenv(variable); filepath.IsAbs(dir) {
		return dir
	}
	return filepath.Join(Home(), byDefault)
}
