package keeper

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/memfile"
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

// handover is an Inventory with descriptors by number.
type handover struct {
	Version   int
	Files     map[string]int
	Processes map[int]*Exit
	Requester int // the connection to answer once the new server is up
}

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
		listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: ControlName})
		if err != nil {
			return err
		}
		listener.SetUnlinkOnClose(false)
		defer listener.Close()
		f, err := listener.File()
		if err == nil {
			l.Hold(ControlFile, f)
		}
		return err
	})
}

// Restart asks the keeper of a socket to move itself and the server to program.
func Restart(sock place.Socket, program string) error {
	var conn net.Conn
	_, err := os.Stat(sock.Run(ControlName))
	if err == nil {
		err = inRunDir(sock, func() (err error) {
			conn, err = net.Dial("unix", ControlName)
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
	if k.control != nil {
		k.control.Close()
	}
	listener, err := Listener(k.Files[ControlFile])
	if err != nil {
		return
	}
	k.control = listener
	go func() {
		for {
			conn, err := listener.AcceptUnix()
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil {
				time.Sleep(100 * time.Millisecond) // out of descriptors
				continue
			}
			go k.readRequest(conn)
		}
	}()
}

func (k *keeper) readRequest(conn *net.UnixConn) {
	defer conn.Close()
	_ = conn.SetReadDeadline(time.Now().Add(patience))
	var r request
	if uid, err := socket.PeerUID(conn); err != nil || uid != os.Getuid() && uid != 0 || json.NewDecoder(io.LimitReader(conn, 64<<10)).Decode(&r) != nil {
		return
	}
	if requester, err := conn.File(); err == nil {
		k.tasks <- func() { k.upgrade(requester, string(r.Program)) }
	}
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

// prepareHandover lets every held file survive an exec, and returns an environment
// that leads to their list.
func (k *keeper) prepareHandover() (env []string, undo func(), err error) {
	list, err := memfile.Create("handover")
	if err != nil {
		return nil, nil, err
	}
	var exposed []int
	expose := func(f *os.File) (number int) {
		_ = withFD(f, func(fd int) error {
			number, exposed = fd, append(exposed, fd)
			_, err := unix.FcntlInt(uintptr(fd), unix.F_SETFD, 0)
			return err
		})
		return number
	}
	undo = func() {
		for _, fd := range exposed {
			syscall.CloseOnExec(fd)
		}
		list.Close()
	}
	h := handover{Version: handoverVersion, Files: map[string]int{}, Processes: k.Processes}
	for name, f := range k.Files {
		h.Files[name] = expose(f)
	}
	if k.requester != nil {
		h.Requester = expose(k.requester)
	}
	if err := json.NewEncoder(list).Encode(h); err != nil {
		undo()
		return nil, nil, err
	}
	return append(os.Environ(), handoverEnv+"="+strconv.Itoa(expose(list))), undo, nil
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

func parseHandover(r io.Reader) (handover, error) {
	var h handover
	if err := json.NewDecoder(r).Decode(&h); err != nil {
		return h, fmt.Errorf("read the keeper's handover: %w", err)
	}
	if h.Version > handoverVersion {
		return h, fmt.Errorf("the keeper's handover has version %d, and this belay reads up to %d", h.Version, handoverVersion)
	}
	return h, nil
}

func readHandover() (inv Inventory, requester int, err error) {
	fd, err := strconv.Atoi(os.Getenv(handoverEnv))
	if err != nil {
		return inv, 0, errors.New("not started by belay")
	}
	os.Unsetenv(handoverEnv)
	list := os.NewFile(uintptr(fd), "handover")
	defer list.Close()
	h, err := parseHandover(io.NewSectionReader(list, 0, 1<<30))
	inv = newInventory()
	for name, fd := range h.Files {
		inv.Files[name] = os.NewFile(uintptr(fd), name)
	}
	for pid, exit := range h.Processes {
		inv.Processes[pid] = exit
	}
	return inv, h.Requester, err
}

func (k *keeper) takeHandover() error {
	inv, requester, err := readHandover()
	if err != nil {
		return err
	}
	k.Inventory, k.requester = inv, os.NewFile(uintptr(requester), "requester")
	k.watchOrphans()
	k.listenForControl()
	k.startServer()
	return nil
}

// DryRun is the new binary's side of an upgrade's first step: it reads the handover,
// and has check read the state in it.
func DryRun(check func(Inventory) error) error {
	inv, _, err := readHandover()
	if err == nil {
		err = check(inv)
	}
	if err == nil {
		_, err = os.Stdout.WriteString(checkPassed)
	}
	return err
}
