package keeper

import (
	"os"
	"strconv"
	"syscall"
)

// Exit is how a process ended.
type Exit struct {
	Status, Signal int  // Signal is zero unless one killed it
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

// hold takes f over, and closes any file that had the name.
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
