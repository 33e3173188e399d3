package keeper

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/descriptor"
	"github.com/belay/belay/session/internal/place"
	"github.com/belay/belay/socket"
)

// ControlName is the keeper's own socket, in the server's private folder.
const ControlName = "keeper"

// The request, its answer and the handover pass between different releases, so they
// are versioned JSON.
const (
	handoverVersion = 1
	handoverEnv     = "BELAY_HANDOVER"
	checkPassed     = "state is readable\n"
)

type request struct {
	Version int
	Program socket.Text
}

type answer struct{ Error string }

// inRunDir runs do where the control socket is. Its full path may be too long for a
// socket address.
func inRunDir(sock place.Socket, do func() error) error {
	if err := socket.PrivateDir(sock.RunDir()); err != nil && os.Getuid() != 0 {
		return err
	}
	back, err := os.Open(".")
	if err != nil {
		return err
	}
	defer back.Close()
	if err := os.Chdir(sock.RunDir()); err != nil {
		return err
	}
	return errors.Join(do(), back.Chdir())
}

// ListenForControl makes the socket on which the keeper takes requests, so that they
// work even when the server hangs. It changes the working directory for a moment.
func (l *Link) ListenForControl() error {
	return inRunDir(l.socket, func() error {
		os.Remove(ControlName)
		f, err := socket.Listen(ControlName)
		if err == nil {
			l.Hold(ControlFile, f)
		}
		return err
	})
}

// Restart asks the keeper of a socket to move itself and the server to program.
func Restart(sock place.Socket, program string) error {
	var conn *os.File
	_, err := os.Stat(sock.Run(ControlName))
	if err == nil {
		err = inRunDir(sock, func() (err error) {
			conn, err = socket.Connect(ControlName)
			return err
		})
	}
	if errors.Is(err, syscall.ENOENT) || errors.Is(err, syscall.ECONNREFUSED) {
		return fmt.Errorf("%w on %s", socket.ErrNoServer, sock)
	} else if err != nil {
		return err
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(6 * patience))
	var a answer
	if err = json.NewEncoder(conn).Encode(request{handoverVersion, socket.Text(program)}); err == nil {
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

func (k *keeper) listenForControl() {
	k.control.Close()
	k.control, _ = descriptor.Listen(k.Files[ControlFile], func(conn *os.File) { go k.readRequest(conn) }) // there may be none yet
}

func (k *keeper) readRequest(conn *os.File) {
	_ = conn.SetReadDeadline(time.Now().Add(patience))
	var r request
	if uid, err := socket.PeerUID(conn); err != nil || uid != os.Getuid() && uid != 0 || json.NewDecoder(io.LimitReader(conn, 64<<10)).Decode(&r) != nil {
		conn.Close()
		return
	}
	k.tasks <- func() { k.upgrade(conn, string(r.Program)) }
}

func sendAnswer(to *os.File, err error) {
	var a answer
	if err != nil {
		a.Error = err.Error()
	}
	_ = json.NewEncoder(to).Encode(a) // it may have stopped waiting
	to.Close()
}

func (k *keeper) answerRequester(err error) {
	if k.requester != nil && k.upgradeTo == "" {
		sendAnswer(k.requester, err)
		k.requester = nil
	}
}

func (k *keeper) upgrade(requester *os.File, program string) {
	if k.requester != nil || k.quitting {
		sendAnswer(requester, errors.New("the server is already restarting or ending"))
		return
	}
	if err := k.dryRun(program); err != nil {
		sendAnswer(requester, fmt.Errorf("%s can't take over, so the old server goes on: %w", program, err))
		return
	}
	k.requester, k.upgradeTo = requester, program
	server := k.server
	if server == nil {
		k.execUpgrade()
		return
	}
	// Asking lets the server end between two commands. Killing it is as safe.
	k.tell(message{Op: opStepDown})
	time.AfterFunc(300*time.Millisecond, func() {
		k.tasks <- func() {
			if k.server == server {
				k.killServer()
			}
		}
	})
}

// dryRun has the new binary read the state, while the server is held still.
func (k *keeper) dryRun(program string) error {
	env, undo, err := k.prepareHandover()
	if err != nil {
		return err
	}
	defer undo()
	if k.server != nil {
		_ = syscall.Kill(k.serverPID, syscall.SIGSTOP)
		defer func() { _ = syscall.Kill(k.serverPID, syscall.SIGCONT) }()
	}
	var out bytes.Buffer
	cmd := &exec.Cmd{Path: program, Args: k.args(CheckFlag), Env: env, Stdout: &out, Stderr: &out, WaitDelay: time.Second}
	if err := cmd.Start(); err != nil {
		return err
	}
	defer time.AfterFunc(2*patience, func() { _ = cmd.Process.Kill() }).Stop()
	err = cmd.Wait()
	if said, _, _ := strings.Cut(out.String(), "\n"); out.String() != checkPassed {
		return errors.Join(errors.New(strings.TrimPrefix(said, "belay: ")), err)
	}
	return err
}

func (k *keeper) args(role string) []string {
	return append([]string{"belay", role, string(k.socket)}, k.flags...)
}

// execUpgrade replaces this process in place, since only a parent can wait for the
// panes' processes. If it returns, the old binary goes on.
func (k *keeper) execUpgrade() {
	program := k.upgradeTo
	k.upgradeTo = ""
	env, undo, err := k.prepareHandover()
	if err == nil {
		err = syscall.Exec(program, k.args(UpgradedFlag), env)
		undo()
	}
	k.answerRequester(fmt.Errorf("can't run %s, so the old server goes on: %w", program, err))
	k.startServer()
}
