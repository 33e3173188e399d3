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
	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/descriptor"
	"github.com/belay/belay/socket"
)

// listener is the listening socket, and the files beside it.
type listener struct {
	file  *os.File
	locks []*os.File // the socket's folder and the private one
	watch *os.File   // see watchPaths
	retry mux.Timer  // runs listenAgain
}

func (l *listener) close() {
	for _, f := range append(l.locks, l.file, l.watch) {
		f.Close()
	}
	l.file = nil
	l.locks = nil
	l.watch = nil
}

// listen accepts connections on the socket that the keeper holds, and watches for its removal.
func (s *server) listen() error {
	listener, err := descriptor.Listen(s.model.Keeper.Files[keeper.ListenerFile], func(conn *os.File) {
		s.arriving.Add(1)
		go s.handshake(conn)
	})
	if err != nil {
		return fmt.Errorf("no socket to listen on: %w", err)
	}
	s.listener.close()
	s.listener.file = listener

	err = s.fillRunDir()
	s.model.SetTrouble(mux.FolderUnusable, err)
	if err != nil {
		s.model.After(&s.listener.retry, mux.RetryTime, s.listenAgain)
	}
	// A shared lock on a folder keeps systemd-tmpfiles out of it. /tmp itself is not ours to lock.
	for _, dir := range []string{filepath.Dir(string(s.model.Socket)), s.model.Socket.RunDir()} {
		if info, err := os.Stat(dir); err == nil && info.Mode()&os.ModeSticky == 0 {
			if f, err := os.Open(dir); err == nil {
				_ = syscall.Flock(int(f.Fd()), syscall.LOCK_SH|syscall.LOCK_NB) // it is only a courtesy
				s.listener.locks = append(s.listener.locks, f)
			}
		}
	}
	const removalTime = 300 * time.Millisecond // lets whoever is removing a whole tree finish
	s.listener.watch = watchPaths(func() {
		s.Post(func() { s.model.After(&s.listener.retry, removalTime, s.listenAgain) })
	}, string(s.model.Socket), s.model.Socket.RunPath("bin/tmux"))
	if _, err := os.Lstat(string(s.model.Socket)); err != nil {
		s.model.After(&s.listener.retry, time.Second, s.listenAgain)
	}
	return nil
}

// fillRunDir makes the server's private folder, with the keeper's control socket and the links
// to agents and to this binary.
func (s *server) fillRunDir() error {
	if err := s.model.Socket.MakeRunDir(serverfiles.ShimFolder); err != nil {
		return err
	}
	program, err := self.Path()
	s.model.LinkAgents()
	_, missing := os.Lstat(s.model.Socket.RunPath(keeper.ControlName))
	if missing != nil || s.model.Keeper.Files[keeper.ControlFile] == nil {
		err = errors.Join(err, s.model.Keeper.ListenForControl())
	}
	return errors.Join(err, s.model.Socket.Symlink(program, "bin/tmux"))
}

// listenAgain makes the socket and its folder again if they were removed. A socket that
// another server has made in its place is left alone.
func (s *server) listenAgain() {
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
		err = s.listen()
	}
	if err != nil {
		s.model.Logf("can't make the socket again: %v", err)
	}
}
