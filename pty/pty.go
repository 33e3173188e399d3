// Package pty runs a process in a process session of its own, on a new
// pseudo-terminal that is the session's controlling terminal, by the rules of
// setsid(2) and credentials(7).
package pty

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"syscall"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// Size is a terminal's size in cells and, where known, in pixels.
type Size struct{ Cols, Rows, Width, Height int }

// Command describes a process to start.
type Command struct {
	Path  string   // the program; it is not looked up in PATH
	Args  []string // including the program's name
	Env   []string
	Dir   string
	Size  Size
	Erase byte // the terminal's erase character; zero leaves the system's default
}

// Terminal is the master side of a pseudo-terminal. The kernel hangs the terminal
// up when the last copy of Master, in any process, is closed.
type Terminal struct {
	// Master is non-blocking, so Close interrupts Read. Calling its Fd method would
	// undo that; use SyscallConn.
	Master *os.File
	Name   string // the path of the slave side
	PID    int    // the session's leader: also its SID and its process group
}

// Start runs c as the leader of a new process session, in the foreground of a new
// terminal, with no signal blocked and the terminal as descriptors 0 to 2. The
// caller must wait for the process. See also CleanInheritance.
func Start(c Command) (*Terminal, error) {
	master, slave, err := Open()
	if err != nil {
		return nil, err
	}
	defer slave.Close()
	t := &Terminal{Master: master, Name: slave.Name()}
	if err := t.start(c, slave.Fd()); err != nil {
		master.Close()
		return nil, err
	}
	return t, nil
}

// Open returns the two sides of a new terminal. The master has deadlines, and closing it ends a read.
func Open() (master, slave *os.File, err error) {
	blocking, slave, err := pty.Open()
	if err != nil {
		return nil, nil, fmt.Errorf("open a terminal: %w", err)
	}
	defer blocking.Close()
	// A File learns whether it may use the poller only when it is made.
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err == nil {
		err = unix.SetNonblock(fd, true)
		master = os.NewFile(uintptr(fd), "pty master")
	}
	if err != nil {
		master.Close()
		slave.Close()
		return nil, nil, fmt.Errorf("open a terminal: %w", err)
	}
	return master, slave, nil
}

// start sets the terminal's modes and size, and runs the command on its slave side.
func (t *Terminal) start(c Command, slave uintptr) error {
	modes, err := unix.IoctlGetTermios(int(slave), getTermios)
	if err == nil {
		modes.Iflag |= inputIsUTF8
		if c.Erase != 0 {
			modes.Cc[unix.VERASE] = c.Erase
		}
		err = unix.IoctlSetTermios(int(slave), setTermios, modes)
	}
	if err == nil {
		err = t.Resize(c.Size)
	}
	if err != nil {
		return fmt.Errorf("set up %s: %w", t.Name, err)
	}

	// The child takes the signal mask of the thread that forks it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	restoreSignals := unblockSignals()
	defer restoreSignals()
	t.PID, err = syscall.ForkExec(c.Path, c.Args, &syscall.ProcAttr{
		Dir:   c.Dir,
		Env:   c.Env,
		Files: []uintptr{slave, slave, slave},
		Sys:   &syscall.SysProcAttr{Setsid: true, Setctty: true},
	})
	if err != nil {
		return fmt.Errorf("run %s: %w", c.Path, err)
	}
	return nil
}

// WithDescriptor lends a file's descriptor without making it blocking, as File.Fd would.
func WithDescriptor(f syscall.Conn, use func(fd int) error) error {
	raw, err := f.SyscallConn()
	if err != nil {
		return err
	}
	closedErr := raw.Control(func(fd uintptr) { err = use(int(fd)) })
	if closedErr != nil {
		return closedErr
	}
	return err
}

// Resize sets the size. If it differs, the foreground job gets SIGWINCH.
func (t *Terminal) Resize(s Size) error {
	size := unix.Winsize{
		Col: uint16(s.Cols), Row: uint16(s.Rows),
		Xpixel: uint16(min(s.Width, math.MaxUint16)), Ypixel: uint16(min(s.Height, math.MaxUint16)),
	}
	return WithDescriptor(t.Master, func(fd int) error { return unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &size) })
}

// Foreground returns the process group of the foreground job.
func (t *Terminal) Foreground() (pgid int, err error) {
	err = WithDescriptor(t.Master, func(fd int) error {
		pgid, err = unix.IoctlGetInt(fd, unix.TIOCGPGRP)
		return err
	})
	if err == nil && pgid <= 1 {
		// To kill(2), these numbers would mean the caller's group, or everyone.
		return 0, syscall.ESRCH
	}
	return pgid, err
}

// Signal sends sig to every process of the foreground job.
func (t *Terminal) Signal(sig syscall.Signal) error {
	pgid, err := t.Foreground()
	if err != nil {
		return err
	}
	return syscall.Kill(-pgid, sig)
}

// Unread returns how many bytes of input wait for the program. In canonical mode, a
// line counts only once it has ended.
func (t *Terminal) Unread() (int, error) {
	slave, err := unix.Open(t.Name, unix.O_RDONLY|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return 0, err
	}
	defer unix.Close(slave)
	return unix.IoctlGetInt(slave, countInput)
}

// Canonical reports whether the terminal hands over input by lines, as it does
// unless a line editor or a full-screen program is reading.
func (t *Terminal) Canonical() (on bool, err error) {
	err = WithDescriptor(t.Master, func(fd int) error {
		modes, err := unix.IoctlGetTermios(fd, getTermios)
		on = err == nil && modes.Lflag&unix.ICANON != 0
		return err
	})
	return on, err
}
