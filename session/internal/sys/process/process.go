// Package process asks the kernel about processes that are not the server's children:
// who runs them, where, and how they use their terminal.
package process

import (
	"syscall"

	"github.com/belay/belay/pty"

	"golang.org/x/sys/unix"
)

// Info is what anyone may know of a process.
type Info struct {
	Parent int
	UID    int    // the effective one
	Name   string // which the kernel may have cut short
}

// Modes are the settings of a terminal that tell who is reading it.
type Modes struct {
	Canonical bool // it hands over input by lines
	Echo      bool
	// KeepsReturn says that Enter is not turned into a newline. readline and the editors of
	// the Korn shells ask for that; a read of a single key does not.
	KeepsReturn bool
	FlowControl bool // Ctrl-S stops its output, and Ctrl-Q starts it
}

// ModesOf returns the modes of a pty, given its master. One that is hung up has none.
func ModesOf(master syscall.Conn) (modes Modes) {
	const ctrlS, ctrlQ = 0x13, 0x11
	_ = pty.WithDescriptor(master, func(fd int) error {
		settings, err := unix.IoctlGetTermios(fd, getTermios)
		if err != nil {
			return err
		}
		modes.Canonical = settings.Lflag&unix.ICANON != 0
		modes.Echo = settings.Lflag&unix.ECHO != 0
		modes.KeepsReturn = settings.Iflag&unix.ICRNL == 0
		modes.FlowControl = settings.Iflag&unix.IXON != 0 && settings.Cc[unix.VSTOP] == ctrlS && settings.Cc[unix.VSTART] == ctrlQ
		return nil
	})
	return modes
}

// SetEcho turns a pty's echo on or off, unless it is hung up.
func SetEcho(master syscall.Conn, on bool) {
	_ = pty.WithDescriptor(master, func(fd int) error {
		settings, err := unix.IoctlGetTermios(fd, getTermios)
		if err != nil {
			return err
		}
		settings.Lflag &^= unix.ECHO
		if on {
			settings.Lflag |= unix.ECHO
		}
		return unix.IoctlSetTermios(fd, setTermios, settings)
	})
}

// Wait is what a process is waiting for.
type Wait uint8

// The waits.
const (
	Unknown Wait = iota // the system does not say
	Other               // it is running, or waits for something else
	Key                 // one byte of its standard input
	Line                // more than that
)

// SlaveName returns the path of a pty's other side, or "" if the system does not say.
func SlaveName(master syscall.Conn) (name string) {
	_ = pty.WithDescriptor(master, func(fd int) error {
		name = slaveName(fd)
		return nil
	})
	return name
}
