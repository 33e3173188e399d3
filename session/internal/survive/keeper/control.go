package keeper

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/descriptor"
	"github.com/belay/belay/socket"
)

// ControlName is the keeper's own socket, in the server's private folder. Requests on it
// work even when the server hangs, or keeps crashing.
const ControlName = "keeper"

const (
	// requestTime is how long the keeper may take over a request, which may mean several dry runs.
	requestTime = 9 * answerTime
	// reconnectPause is the time between two tries to reach a control socket that is missing.
	reconnectPause = 50 * time.Millisecond
	// stopTime is how long a server may take to save and end, before it is killed.
	stopTime = time.Second
	// maxRequest is the most bytes of a request.
	maxRequest = 64 << 10
)

// request and its answer pass between different releases, so they are versioned JSON.
type request struct {
	Version int
	Program socket.Text // to move to
	Quit    bool        `json:",omitempty"` // instead
}

// answer has an empty Error for success.
type answer struct{ Error string }

// withControlAddress calls do with an address of the control socket. Its full path may be too long
// for one, and the working directory then changes for a moment.
func withControlAddress(sock serverfiles.Socket, do func(address string) error) error {
	path := sock.RunPath(ControlName)
	if len(path) < len(syscall.RawSockaddrUnix{}.Path) {
		return do(path)
	}
	// There is no way back to a folder that the user cannot enter, and no use for one.
	if back, err := os.Getwd(); err == nil {
		defer func() { _ = os.Chdir(back) }()
	}
	if err := os.Chdir(sock.RunDir()); err != nil {
		return err
	}
	return do(ControlName)
}

// ListenForControl makes the control socket.
func (l *Link) ListenForControl() error {
	if err := l.socket.MakeRunDir(); err != nil {
		return err
	}
	return withControlAddress(l.socket, func(address string) error {
		os.Remove(address)
		f, err := socket.Listen(address)
		if err == nil {
			l.Hold(ControlFile, f)
		}
		return err
	})
}

// Restart asks the keeper of a socket to move itself and the server to program.
func Restart(sock serverfiles.Socket, program string) error {
	return sendRequest(sock, request{Version: handoverVersion, Program: socket.Text(program)})
}

// Stop asks the keeper of a socket to end the server and every job.
func Stop(sock serverfiles.Socket) error {
	return sendRequest(sock, request{Version: handoverVersion, Quit: true})
}

// sendRequest has the keeper of a socket carry out a request, and waits for its answer.
func sendRequest(sock serverfiles.Socket, r request) error {
	conn, err := connectToKeeper(sock)
	// A server makes its folder again within seconds of its removal.
	deadline := time.Now().Add(answerTime)
	for errors.Is(err, syscall.ENOENT) && serverListens(sock) {
		if time.Now().After(deadline) {
			return fmt.Errorf("the keeper can't be reached: %s is gone", sock.RunPath(ControlName))
		}
		time.Sleep(reconnectPause)
		conn, err = connectToKeeper(sock)
	}
	if errors.Is(err, syscall.ENOENT) || errors.Is(err, syscall.ECONNREFUSED) {
		return fmt.Errorf("%w on %s", socket.ErrNoServer, sock)
	} else if err != nil {
		return err
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(requestTime))
	var a answer
	err = json.NewEncoder(conn).Encode(r)
	if err == nil {
		err = json.NewDecoder(conn).Decode(&a)
	}
	if err != nil {
		return fmt.Errorf("the keeper did not answer: %w", err)
	}
	if a.Error != "" {
		return errors.New(a.Error)
	}
	return nil
}

func serverListens(sock serverfiles.Socket) bool {
	conn, err := socket.Connect(string(sock))
	if err == nil {
		conn.Close()
	}
	return err == nil
}

// connectToKeeper lets root reach another user's keeper, if the server's socket is that user's too.
func connectToKeeper(sock serverfiles.Socket) (conn *os.File, err error) {
	refusal := serverfiles.CheckDir(sock.RunDir())
	if refusal != nil && (os.Getuid() != 0 || !errors.Is(refusal, serverfiles.ErrNotPrivate)) {
		return nil, refusal
	}
	err = withControlAddress(sock, func(address string) (err error) {
		conn, err = socket.Connect(address)
		return err
	})
	if refusal == nil {
		return conn, err
	}
	if err != nil {
		return nil, refusal
	}
	if !peerOwns(conn, string(sock)) {
		conn.Close()
		return nil, refusal
	}
	return conn, nil
}

// peerOwns reports whether a file belongs to the user at the other end of conn.
func peerOwns(conn *os.File, path string) bool {
	uid, err := socket.PeerUID(conn)
	if err != nil {
		return false
	}
	var stat syscall.Stat_t
	err = syscall.Lstat(path, &stat)
	return err == nil && int(stat.Uid) == uid
}

// listenForControl takes requests on the control socket that is held now, in place of any earlier one.
func (k *keeper) listenForControl() {
	k.controlListener.Close()
	accept := func(conn *os.File) { go k.readRequest(conn) }
	k.controlListener, _ = descriptor.Listen(k.Files[ControlFile], accept) // there may be none yet
}

// readRequest queues the request of this user or of root. It runs on a goroutine of its own.
func (k *keeper) readRequest(conn *os.File) {
	_ = conn.SetReadDeadline(time.Now().Add(answerTime))
	uid, err := socket.PeerUID(conn)
	if err != nil || uid != os.Getuid() && uid != 0 {
		conn.Close()
		return
	}
	var r request
	if err := json.NewDecoder(io.LimitReader(conn, maxRequest)).Decode(&r); err != nil {
		conn.Close()
		return
	}
	if r.Quit {
		k.tasks <- func() { k.stop(conn) }
	} else {
		k.tasks <- func() { k.upgrade(conn, string(r.Program)) }
	}
}

// sendAnswer answers a request, and closes its connection.
func sendAnswer(to *os.File, err error) {
	var a answer
	if err != nil {
		a.Error = err.Error()
	}
	_ = json.NewEncoder(to).Encode(a) // it may have stopped waiting
	to.Close()
}

// stop gives the server a moment to save and end by itself. requester is answered once the
// jobs are hung up.
func (k *keeper) stop(requester *os.File) {
	k.stoppers = append(k.stoppers, requester)
	k.stopping = true
	if k.server == nil || k.quitting {
		k.quit()
		return
	}
	_ = syscall.Kill(k.serverPID, syscall.SIGCONT)
	k.tell(message{Op: opStop})
	k.killServerAfter(stopTime)
}

// killServerAfter kills the present server, if it has not ended by then.
func (k *keeper) killServerAfter(d time.Duration) {
	server := k.server
	time.AfterFunc(d, func() {
		k.tasks <- func() {
			if k.server == server && server != nil {
				k.killServer()
			}
		}
	})
}
