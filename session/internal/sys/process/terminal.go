package process

import (
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/pty"
)

// Modes are the settings of a terminal that tell who is reading it.
type Modes struct {
	Canonical bool // it hands over input by lines
	Echo      bool
	// KeepsReturn says that Enter is not turned into a newline. readline and the editors of
	// the Korn shells ask for that; a read of a single key does not.
	KeepsReturn bool
	// KeepsInterrupt says that Ctrl-C is a key, and no signal. The editors of mksh and busybox ask for that;
	// their read does not.
	KeepsInterrupt bool
	FlowControl    bool // Ctrl-S stops its output, and Ctrl-Q starts it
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
		modes.KeepsInterrupt = settings.Lflag&unix.ISIG == 0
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

// SlaveName returns the path of a pty's other side, or "" if the system does not say.
func SlaveName(master syscall.Conn) (name string) {
	_ = pty.WithDescriptor(master, func(fd int) error {
		name = slaveName(fd)
		return nil
	})
	return name
}
