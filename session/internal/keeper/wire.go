// Package keeper is the process that makes jobs outlive the server, and the server's
// link to it. The keeper is the parent of every pane's process and holds a copy of
// each pty master, the listening socket and the state files. The kernel hangs up a
// terminal only when its last master closes, so a dead server hangs up nothing.
package keeper

import (
	"encoding/gob"
	"errors"
	"io"
	"net"
	"os"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/pty"
)

// Exit is how a process ended.
type Exit struct {
	Status, Signal int
	Unknown        bool // it was not this keeper's child
}

// Code returns the status as a shell reports it.
func (e Exit) Code() int {
	if e.Signal != 0 {
		return 128 + e.Signal
	}
	return e.Status
}

// ExitOf reads a wait status.
func ExitOf(status syscall.WaitStatus) Exit {
	if status.Signaled() {
		return Exit{Signal: int(status.Signal())}
	}
	return Exit{Status: status.ExitStatus()}
}

// Inventory is what a keeper holds, and what a server has a copy of.
type Inventory struct {
	Files map[string]*os.File
	// Processes are the panes' leaders, by PID, with their Exit once they have ended.
	Processes map[int]*Exit
}

// The names of the files that the keeper itself uses.
const (
	ListenerFile = "listener"
	ControlFile  = "control"
)

// MasterFile is the name of the pty master of the process with a PID.
func MasterFile(pid int) string { return "pty/" + strconv.Itoa(pid) }

func newInventory() Inventory { return Inventory{map[string]*os.File{}, map[int]*Exit{}} }

func (inv Inventory) hold(name string, f *os.File) {
	inv.drop(name)
	inv.Files[name] = f
}

func (inv Inventory) drop(name string) {
	if f := inv.Files[name]; f != nil {
		f.Close()
		delete(inv.Files, name)
	}
}

type op uint8

// Keeper and server are always the same binary, so these may change freely.
const (
	opHold     op = iota + 1 // either way: Name, with a file
	opProcess                // either way: PID, and Exit if it has ended
	opBegin                  // either way: the inventory is complete
	opDrop                   // to the keeper: Name
	opForget                 // to the keeper: PID, and its master
	opSpawn                  // to the keeper: Command
	opSpawned                // the answer: PID, Name and the master; or Error
	opReady                  // to the keeper: the state is loaded
	opQuit                   // to the keeper, and back once it has let go of everything
	opStepDown               // to the server: end now, and leave everything as it is
)

type message struct {
	Op      op
	Name    string
	PID     int
	Exit    *Exit
	Command *pty.Command
	Error   string
	Crashes int
	HasFile bool
	file    *os.File
}

// patience is how long either side waits for the other to take or answer a message.
const patience = 10 * time.Second

// wire carries gobs, and descriptors beside them.
type wire struct {
	conn     *net.UnixConn
	enc      *gob.Encoder
	dec      *gob.Decoder
	rights   []byte     // to go with the next write
	received []*os.File // nil where one did not fit under the descriptor limit
}

// newWire takes over f.
func newWire(f *os.File) (*wire, error) {
	defer f.Close()
	conn, err := net.FileConn(f)
	unixConn, ok := conn.(*net.UnixConn)
	if !ok {
		return nil, errors.Join(errors.New("not started by belay"), err)
	}
	w := &wire{conn: unixConn}
	w.enc, w.dec = gob.NewEncoder(w), gob.NewDecoder(w)
	return w, nil
}

// newPair returns a wire, and its other end for a child.
func newPair() (*wire, *os.File, error) {
	syscall.ForkLock.RLock()
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err == nil {
		unix.CloseOnExec(fds[0])
		unix.CloseOnExec(fds[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	far := os.NewFile(uintptr(fds[1]), "keeper link")
	w, err := newWire(os.NewFile(uintptr(fds[0]), "keeper link"))
	if err != nil {
		far.Close()
	}
	return w, far, err
}

func (w *wire) Write(p []byte) (int, error) {
	n, _, err := w.conn.WriteMsgUnix(p, w.rights, nil)
	if w.rights = nil; err == nil && n < len(p) {
		_, err = w.conn.Write(p[n:])
	}
	return len(p), err
}

func (w *wire) Read(p []byte) (int, error) {
	var oob [64]byte
	n, oobn, flags, _, err := w.conn.ReadMsgUnix(p, oob[:])
	if err != nil || n == 0 {
		return 0, io.EOF
	}
	if flags&unix.MSG_CTRUNC != 0 {
		w.received = append(w.received, nil)
	}
	controls, _ := unix.ParseSocketControlMessage(oob[:oobn])
	for i := range controls {
		fds, _ := unix.ParseUnixRights(&controls[i])
		for _, fd := range fds {
			w.received = append(w.received, os.NewFile(uintptr(fd), "held file"))
		}
	}
	return n, nil
}

// unwatched takes a file out of Go's poller, which would wake this process at each read
// that another one is meant for. A File is watched if its descriptor is non-blocking when
// it is made, so this one is made on standard input, which is the null device.
func unwatched(f *os.File) *os.File {
	fd, err := dup(0)
	if err != nil {
		return f
	}
	quiet := os.NewFile(uintptr(fd), f.Name())
	if withFD(f, func(from int) error { return unix.Dup2(from, fd) }) != nil {
		f, quiet = quiet, f
	}
	syscall.CloseOnExec(fd)
	f.Close()
	return quiet
}

// withFD lends f's descriptor without making it blocking, as File.Fd would.
func withFD(f *os.File, use func(fd int) error) error {
	raw, err := f.SyscallConn()
	if err != nil {
		return err
	}
	if closed := raw.Control(func(fd uintptr) { err = use(int(fd)) }); closed != nil {
		return closed
	}
	return err
}

func (w *wire) send(m message) error {
	_ = w.conn.SetWriteDeadline(time.Now().Add(patience))
	if m.file == nil {
		return w.enc.Encode(m)
	}
	return withFD(m.file, func(fd int) error {
		m.HasFile, w.rights = true, unix.UnixRights(fd)
		return w.enc.Encode(m)
	})
}

func (w *wire) receive() (m message, err error) {
	if err = w.dec.Decode(&m); err == nil && m.HasFile && len(w.received) > 0 {
		m.file, w.received = w.received[0], w.received[1:]
	}
	return m, err
}

func (w *wire) sendInventory(inv Inventory, begin message) error {
	for name, f := range inv.Files {
		if err := w.send(message{Op: opHold, Name: name, file: f}); err != nil && !errors.Is(err, os.ErrClosed) {
			return err
		}
	}
	for pid, exit := range inv.Processes {
		if err := w.send(message{Op: opProcess, PID: pid, Exit: exit}); err != nil {
			return err
		}
	}
	begin.Op = opBegin
	return w.send(begin)
}

func (w *wire) receiveInventory() (Inventory, message, error) {
	inv := newInventory()
	for {
		m, err := w.receive()
		switch {
		case err != nil || m.Op == opBegin:
			return inv, m, err
		case m.Op == opProcess:
			inv.Processes[m.PID] = m.Exit
		case m.file == nil:
			return inv, m, errors.New("too many open files to take over the panes")
		default:
			inv.Files[m.Name] = m.file
		}
	}
}
