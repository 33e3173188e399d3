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

	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/socket"
)

// Each run of a server has a file of its own, so a new one never overwrites what is still to
// be restored. A copy stands beside it, in case it is damaged.
//
// A file of version 1 has no Env or Pieces, and has a pane's text in Text.
const (
	version      = 2
	filePrefix   = "sessions-"
	backupSuffix = ".prev"
	maxFile      = 1 << 30 // the most bytes that are read of any saved file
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
	Env       []Variable  `json:",omitempty"`
	Current   int         // a window's index
	Windows   []Window
}

// Variable is an entry of an environment.
type Variable struct {
	Name, Value     socket.Text
	Removed, Hidden bool `json:",omitempty"`
}

// Window is a saved window.
type Window struct {
	ID, Index     int
	Name          socket.Text
	Automatic     bool // its name follows its command
	Width, Height int
	Layout        string
	// Cells has, for each cell of Layout, which of Panes it is for. Without it they are in order.
	Cells  []int `json:",omitempty"`
	Zoomed bool  `json:",omitempty"`
	Active int   // counts its panes from zero
	Panes  []Pane
}

// Float is what a floating pane has beyond its place.
type Float struct {
	Lines                                  string `json:",omitempty"` // its own pane-border-lines
	OverZoom, Modal, AllKeys, CloseOnClick bool   `json:",omitempty"`
}

// Pane is a saved pane.
type Pane struct {
	Dir     socket.Text
	Float   *Float        `json:",omitempty"`
	Shell   []socket.Text `json:",omitempty"` // what it was started with, if that is a shell other than the default
	Command []socket.Text `json:",omitempty"` // in the foreground; none at a prompt
	Line    socket.Text   `json:",omitempty"` // the line that started Command, if it is known
	// Done says that Command ended with status 0 just before the server: by itself, or as its answer to a shutdown.
	Done   bool       `json:",omitempty"`
	Env    []Variable `json:",omitempty"` // over the session's
	Pieces []string   `json:",omitempty"` // with save-history: the names of its text's pieces
	Text   string     `json:",omitempty"` // lines with SGR sequences

	// These are not stored, so a pane that was read from a file has neither.
	id     int     // of the live pane
	pieces []piece // the text that Pieces names
}

// filePath names the file of the run that started then. The names sort by time.
func filePath(sock serverfiles.Socket, started time.Time) string {
	return filepath.Join(sock.StateDir(), filePrefix+started.UTC().Format("20060102T150405.000000000")+".json")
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
		if s.Name == "" || len(s.Windows) == 0 || slices.ContainsFunc(s.Windows, Window.incomplete) {
			return File{}, errors.New("a session is incomplete")
		}
	}
	return f, nil
}

func (w Window) incomplete() bool { return len(w.Panes) == 0 || w.Index < 0 }

func readFile(path string) (File, error) {
	data, err := serverfiles.ReadFile(path, maxFile)
	if err != nil {
		return File{}, err
	}
	return Parse(data)
}

// savedFiles returns the paths of the saved files, newest first.
func savedFiles(sock serverfiles.Socket) (all []string) {
	entries, _ := os.ReadDir(sock.StateDir()) // no folder is no files
	for _, e := range slices.Backward(entries) {
		if strings.HasPrefix(e.Name(), filePrefix) && strings.HasSuffix(e.Name(), ".json") && !strings.HasSuffix(e.Name(), textSuffix) {
			all = append(all, filepath.Join(sock.StateDir(), e.Name()))
		}
	}
	return all
}

// write replaces a file, or removes it if it has no sessions. Nothing of what it held before
// stays on the disk. The shapes are saved even if their text cannot be.
func (f File) write() error {
	stale, textErr := f.writePieces()
	f.Version = version
	data, _ := json.Marshal(f) // it is plain data
	for _, path := range []string{f.path + backupSuffix, f.path} {
		var err error
		if len(f.Sessions) == 0 {
			err = os.Remove(path)
		} else {
			err = serverfiles.WriteFile(path, append(data, '\n'), serverfiles.Now)
		}
		if err != nil && (len(f.Sessions) > 0 || !errors.Is(err, fs.ErrNotExist)) {
			return err
		}
	}
	for path := range stale {
		os.Remove(path)
	}
	return textErr
}
