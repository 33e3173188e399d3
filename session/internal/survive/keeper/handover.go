package keeper

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/sys/memfile"
)

// handover is the stored form of an Inventory, as JSON, with descriptors by number. The next
// release reads it, so fields may only be added.
type handover struct {
	Version   int
	Files     map[string]int       // by name
	Processes map[int]*record.Exit // by PID; nil for one that runs
	Requester int                  // the connection to answer once the new server is up
}

// maxHandover is the most bytes that are read of a handover.
const maxHandover = 1 << 30

// prepareHandover lets every held file survive an exec, and returns an environment
// that leads to their list. undo makes them close-on-exec again.
func (k *keeper) prepareHandover() (env []string, undo func(), err error) {
	list, err := memfile.Create("handover")
	if err != nil {
		return nil, nil, err
	}
	var exposed []int
	expose := func(f *os.File) (number int) {
		_ = pty.WithDescriptor(f, func(fd int) error {
			number = fd
			exposed = append(exposed, fd)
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
	h := handover{Version: handoverVersion, Files: map[string]int{}, Processes: map[int]*record.Exit{}}
	for pid, exit := range k.Processes {
		h.Processes[pid] = (*record.Exit)(exit)
	}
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
	listFD := expose(list)
	return append(os.Environ(), handoverEnv+"="+strconv.Itoa(listFD)), undo, nil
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

// readHandover takes up the files that the environment leads to. requester is a descriptor.
func readHandover() (inv Inventory, requester int, err error) {
	fd, err := strconv.Atoi(os.Getenv(handoverEnv))
	if err != nil {
		return inv, 0, errors.New("not started by belay")
	}
	os.Unsetenv(handoverEnv)
	list := os.NewFile(uintptr(fd), "handover")
	defer list.Close()
	h, err := parseHandover(io.NewSectionReader(list, 0, maxHandover))
	inv = newInventory()
	for name, fd := range h.Files {
		inv.Files[name] = os.NewFile(uintptr(fd), name)
	}
	for pid, exit := range h.Processes {
		inv.Processes[pid] = (*Exit)(exit)
	}
	return inv, h.Requester, err
}

// takeHandover is the new binary's side of execUpgrade.
func (k *keeper) takeHandover() error {
	inv, requester, err := readHandover()
	if err != nil {
		return err
	}
	k.Inventory = inv
	k.requester = os.NewFile(uintptr(requester), "requester")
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
