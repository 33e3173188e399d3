// Package restore saves the shape of each session, so that it can be built again after
// the server and the keeper have both gone.
package restore

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/place"
	"github.com/belay/belay/socket"
)

// Each run of a server has a file of its own, so a new one never overwrites what is
// still to be restored. The version before the latest is kept beside it.
const (
	version   = 1
	prefix    = "sessions-"
	backup    = ".prev"
	keptFiles = 20
	maxFile   = 1 << 30
)

// File is what one run of a server saved.
type File struct {
	Version  int
	Saved    time.Time
	Sessions []Session
	path     string
}

// Session is a saved session.
type Session struct {
	ID        int
	Name, Dir socket.Text
	Group     socket.Text `json:",omitempty"`
	Lost      bool        `json:",omitempty"` // it ended while that server ran on
	Current   int         // a window's index
	Windows   []Window
}

// Window is a saved window.
type Window struct {
	ID, Index     int
	Name          socket.Text
	Automatic     bool // its name follows its command
	Width, Height int
	Layout        string
	Zoomed        bool `json:",omitempty"`
	Active        int  // counts its panes from zero
	Panes         []Pane
}

// Pane is a saved pane.
type Pane struct {
	Dir     socket.Text
	Shell   []socket.Text `json:",omitempty"` // what it was started with, if that is a shell other than the default
	Command []socket.Text `json:",omitempty"` // in the foreground; none at a prompt
	Line    socket.Text   `json:",omitempty"` // what the pane was started with, if that is Command
	Text    string        `json:",omitempty"` // with save-history: lines with SGR sequences
}

func filePath(sock place.Socket, started time.Time) string {
	return filepath.Join(sock.StateDir(), prefix+started.UTC().Format("20060102T150405.000000000")+".json")
}

// Parse reads a saved file.
func Parse(data []byte) (File, error) {
	var f File
	if err := json.Unmarshal(data, &f); err != nil {
		return File{}, err
	}
	if f.Version < 1 || f.Version > version {
		return File{}, fmt.Errorf("it has version %d, and this belay reads up to %d", f.Version, version)
	}
	for _, s := range f.Sessions {
		if s.Name == "" || len(s.Windows) == 0 || slices.ContainsFunc(s.Windows, func(w Window) bool { return len(w.Panes) == 0 || w.Index < 0 }) {
			return File{}, errors.New("a session is incomplete")
		}
	}
	return f, nil
}

func readFile(path string) (File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return File{}, err
	}
	if !info.Mode().IsRegular() || info.Size() > maxFile {
		return File{}, errors.New("it is not a file of at most 1 GiB")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return File{}, err
	}
	return Parse(data)
}

// paths returns the saved files, newest first.
func paths(sock place.Socket) (all []string) {
	entries, _ := os.ReadDir(sock.StateDir()) // no folder is no files
	for _, e := range slices.Backward(entries) {
		if strings.HasPrefix(e.Name(), prefix) && strings.HasSuffix(e.Name(), ".json") {
			all = append(all, filepath.Join(sock.StateDir(), e.Name()))
		}
	}
	return all
}

// Offer is a session that can be restored.
type Offer struct {
	Session
	Saved time.Time
	path  string
}

// offers returns the newest save of each name. Of the file live, only lost sessions
// count. A damaged file is reported, and its backup stands in.
func offers(sock place.Socket, live string) (all []Offer, damage []error) {
	for _, path := range paths(sock) {
		f, err := readFile(path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			damage = append(damage, fmt.Errorf("%s is damaged: %w", path, err))
			f, _ = readFile(path + backup)
		}
		for _, s := range slices.Backward(f.Sessions) {
			if (path != live || s.Lost) && !slices.ContainsFunc(all, func(o Offer) bool { return o.Name == s.Name }) {
				all = append(all, Offer{s, f.Saved, path})
			}
		}
	}
	slices.SortFunc(all, func(a, b Offer) int { return strings.Compare(string(a.Name), string(b.Name)) })
	return all, damage
}

// write replaces a file, or removes it if it has no sessions.
func (f File) write() error {
	if len(f.Sessions) == 0 {
		os.Remove(f.path + backup)
		if err := os.Remove(f.path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	f.Version = version
	data, err := json.Marshal(f)
	if err != nil {
		return err
	}
	if os.Link(f.path, f.path+".old") == nil {
		defer os.Remove(f.path + ".old")
		defer func() {
			if err == nil {
				_ = os.Rename(f.path+".old", f.path+backup) // the new file is there either way
			}
		}()
	}
	err = place.WriteFile(f.path, append(data, '\n'))
	return err
}

// forget removes a name from every file but live.
func forget(sock place.Socket, live string, name socket.Text) (err error) {
	for _, path := range paths(sock) {
		f, unreadable := readFile(path)
		if unreadable != nil {
			f, _ = readFile(path + backup)
		}
		if before := len(f.Sessions); path != live {
			if f.path, f.Sessions = path, slices.DeleteFunc(f.Sessions, func(s Session) bool { return s.Name == name }); len(f.Sessions) < before {
				err = errors.Join(err, f.write())
			}
		}
	}
	return err
}

func prune(sock place.Socket) {
	for i, path := range paths(sock) {
		if i >= keptFiles {
			os.Remove(path)
			os.Remove(path + backup)
		}
	}
}
