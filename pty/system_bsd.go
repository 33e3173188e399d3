//go:build darwin || freebsd

package pty

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	getTermios       = unix.TIOCGETA
	setTermios       = unix.TIOCSETA
	countInput       = 0x4004667f // FIONREAD
	descriptorFolder = "/dev/fd"
)

// unblockSignals empties the signal mask of this thread, to which the goroutine must be locked.
func unblockSignals() (restore func()) {
	const setMask = 3       // SIG_SETMASK
	var none, old [4]uint32 // room for a sigset_t
	_, _, _ = unix.RawSyscall(threadMaskCall, setMask, uintptr(unsafe.Pointer(&none)), uintptr(unsafe.Pointer(&old)))
	return func() { _, _, _ = unix.RawSyscall(threadMaskCall, setMask, uintptr(unsafe.Pointer(&old)), 0) }
}

// resetReservedSignals is needed only on Linux.
func resetReservedSignals() {}

// stateName turns the SIDL to SZOMB of <sys/proc.h> into ps's letters.
func stateName(state byte) string {
	if state < 1 || state > 5 {
		return "D"
	}
	return "IRSTZ"[state-1 : state]
}
