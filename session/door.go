package session

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/place"
	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/sys/descriptor"
	"github.com/belay/belay/socket"
)

// door is the listening socket, and the files beside it.
type door struct {
	listener *os.File
	locks    []*os.File
	watch    *os.File
	mending  mux.Timer
}

func (d *door) close() {
	for _, f := range append(d.locks, d.listener, d.watch) {
		f.Close()
	}
	d.listener = nil
	d.locks = nil
	d.watch = nil
}

func (s *server) openDoor() error {
	listener, err := descriptor.Listen(s.model.Keeper.Files[keeper.ListenerFile], func(conn *os.File) {
		s.arriving.Add(1)
		go s.meet(conn)
	})
	if err != nil {
		return fmt.Errorf("no socket to listen on: %w", err)
	}
	s.door.close()
	s.door.listener = listener

	err = s.furnish()
	s.model.SetTrouble(mux.FolderUnusable, err)
	if err != nil {
		s.model.After(&s.door.mending, mux.RetryTime, s.mendDoor)
	}
	// A shared lock on a folder keeps systemd-tmpfiles out of it. /tmp itself is not ours to lock.
	for _, dir := range []string{filepath.Dir(string(s.model.Socket)), s.model.Socket.RunDir()} {
		if info, err := os.Stat(dir); err == nil && info.Mode()&os.ModeSticky == 0 {
			if f, err := os.Open(dir); err == nil {
				_ = syscall.Flock(int(f.Fd()), syscall.LOCK_SH|syscall.LOCK_NB) // it is only a courtesy
				s.door.locks = append(s.door.locks, f)
			}
		}
	}
	// The pause lets whoever is removing a whole tree finish.
	s.door.watch = watchPaths(func() {
		s.Post(func() { s.model.After(&s.door.mending, 300*time.Millisecond, s.mendDoor) })
	}, string(s.model.Socket), s.model.Socket.Run("bin/tmux"))
	if _, err := os.Lstat(string(s.model.Socket)); err != nil {
		s.model.After(&s.door.mending, time.Second, s.mendDoor)
	}
	return nil
}

// furnish fills the server's private folder.
func (s *server) furnish() error {
	if err := s.model.Socket.MakeRunDir(place.ShimFolder); err != nil {
		return err
	}
	program, err := self.Path()
	s.model.LinkAgents()
	if _, missing := os.Lstat(s.model.Socket.Run(keeper.ControlName)); missing != nil || s.model.Keeper.Files[keeper.ControlFile] == nil {
		err = errors.Join(err, s.model.Keeper.ListenForControl())
	}
	return errors.Join(err, s.model.Socket.Symlink(program, "bin/tmux"))
}

// mendDoor makes the socket and its folder again if they were removed. A socket that
// another server has made in its place is left alone.
func (s *server) mendDoor() {
	path := string(s.model.Socket)
	_, err := os.Lstat(path)
	if err != nil {
		if _, err = os.Stat(filepath.Dir(path)); err != nil {
			err = socket.PrivateDir(filepath.Dir(path))
		}
		var f *os.File
		if err == nil {
			f, err = socket.Listen(path)
		}
		if err == nil {
			s.model.Keeper.Hold(keeper.ListenerFile, f)
		}
	}
	if err == nil {
		err = s.openDoor()
	}
	if err != nil {
		s.model.Logf("can't make the socket again: %v", err)
	}
}
