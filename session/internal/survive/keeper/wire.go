// Package keeper is the process that makes jobs outlive the server, and the server's
// link to it. The keeper is the parent of every pane's process and holds a copy of
// each pty master, the listening socket and the state files. The kernel hangs up a
// terminal only when its last master closes, so a dead server hangs up nothing.
package keeper

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/gob"
	"github.com/belay/belay/session/internal/sys/descriptor"
)

// op is the kind of a message.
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
	opPause                  // to the server: change nothing until opResume; and back once it does not
	opResume                 // to the server
	opStop                   // to the server: do as for kill-server
)

// message is what passes over a wire. Its Op says which fields count.
type message struct {
	Op      op
	Name    string // of a held file; for opSpawned, of the terminal
	PID     int    // for opBegin, the sender's own
	Exit    *Exit
	Command *pty.Command
	Error   string
	Crashes int      // for opBegin: of the servers just before
	HasFile bool     // send sets it
	file    *os.File // travels beside the gob; nil if the receiver had no room for it
}

// answerTime is how long either side waits for the other to take or answer a message.
const answerTime = 10 * time.Second

// wire carries gobs, and descriptors beside them.
type wire struct {
	conn     *os.File
	in       *bufio.Reader // of the wire itself
	enc      gob.Encoder[message]
	dec      gob.Decoder[message]
	received []*os.File // nil where one did not fit under the descriptor limit
}

// newWire takes over f.
func newWire(f *os.File) (*wire, error) {
	defer f.Close()
	conn, err := descriptor.Watched(f)
	if err != nil {
		return nil, fmt.Errorf("not started by belay: %w", err)
	}
	w := &wire{conn: conn}
	w.in = bufio.NewReader(w)
	return w, nil
}

// newPair returns a wire, and its other end for a child.
func newPair() (*wire, *os.File, error) {
	near, far, err := descriptor.Pair()
	if err != nil {
		return nil, nil, err
	}
	w, err := newWire(near)
	if err != nil {
		far.Close()
	}
	return w, far, err
}

// Read is for in. It queues the files that come, for receive to match with their messages.
func (w *wire) Read(p []byte) (int, error) {
	n, files, err := descriptor.Receive(w.conn, p)
	w.received = append(w.received, files...)
	return n, err
}

func (w *wire) send(m message) error {
	_ = w.conn.SetWriteDeadline(time.Now().Add(answerTime))
	defer func() { _ = w.conn.SetWriteDeadline(time.Time{}) }() // or it would wake an idle process
	m.HasFile = m.file != nil
	// A file that is closed must not use up the descriptions of the types.
	write := func(rights ...int) error {
		data, err := w.enc.Append(nil, &m)
		if err != nil {
			return err
		}
		return descriptor.Send(w.conn, data, rights...)
	}
	if m.file == nil {
		return write()
	}
	return pty.WithDescriptor(m.file, func(fd int) error { return write(fd) })
}

func (w *wire) receive() (m message, err error) {
	err = w.dec.Read(w.in, &m)
	if err == nil && m.HasFile && len(w.received) > 0 {
		m.file = w.received[0]
		w.received = w.received[1:]
	}
	return m, err
}

// sendInventory sends each file that is still open and each process, and then begin as an opBegin.
func (w *wire) sendInventory(inv Inventory, begin message) error {
	for name, f := range inv.Files {
		err := w.send(message{Op: opHold, Name: name, file: f})
		if err != nil && !errors.Is(err, os.ErrClosed) {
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

// receiveInventory is the other end of sendInventory.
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
