package record

import (
	"errors"
	"io"

	"github.com/belay/belay/session/internal/survive/statelog"
)

// State is the sum of a log's changes.
type State struct {
	Server   *Server
	Global   *Globals
	Sessions map[int]Session
	Windows  map[int]Window
	Panes    map[int]Pane
	Closed   map[int]ClosedPane
	Buffers  map[string]Buffer
	Tables   map[string]KeyTable
}

// Read adds up a log.
func Read(f io.ReaderAt) (*State, error) {
	s := &State{
		Sessions: map[int]Session{}, Windows: map[int]Window{}, Panes: map[int]Pane{},
		Closed: map[int]ClosedPane{}, Buffers: map[string]Buffer{}, Tables: map[string]KeyTable{},
	}
	err := statelog.Read(f, Version, s.add)
	if err == nil && (s.Server == nil || s.Global == nil) {
		err = errors.New("the state is damaged: it has no first record")
	}
	return s, err
}

func (s *State) add(c *Change) {
	if c.Server != nil {
		s.Server = c.Server
	}
	if c.Global != nil {
		s.Global = c.Global
	}
	apply(s.Sessions, c.GoneSessions, c.Sessions, func(r Session) int { return r.Data.ID })
	apply(s.Windows, c.GoneWindows, c.Windows, func(r Window) int { return r.Data.ID })
	apply(s.Panes, c.GonePanes, c.Panes, func(r Pane) int { return r.Data.ID })
	apply(s.Closed, nil, c.Closed, func(r ClosedPane) int { return r.ID })
	apply(s.Buffers, c.GoneBuffers, c.Buffers, func(r Buffer) string { return r.Name })
	apply(s.Tables, nil, c.Tables, func(r KeyTable) string { return r.Name })
}

// apply removes what is gone, and then puts in what has changed.
func apply[K comparable, V any](all map[K]V, gone []K, changed []V, key func(V) K) {
	for _, k := range gone {
		delete(all, k)
	}
	for _, v := range changed {
		all[key(v)] = v
	}
}
