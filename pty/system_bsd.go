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

func unblockSignals() (restore func()) {
	const setMask = 3
	var none, old [4]uint32
	_, _, _ = unix.RawSyscall(threadMaskCall, setMask, uintptr(unsafe.Pointer(&none)), uintptr(unsafe.Pointer(&old)))
	return func() { _, _, _ = unix.RawSyscall(threadMaskCall, setMask, uintptr(unsafe.Pointer(&old)), 0) }
}

func resetReservedSignals() {}

// stateName turns the SIDL to SZOMB of <sys/proc.h> into ps's letters.
func stateName(state byte) string {
	if state < 1 || state > 5 {
		return "D"
	}
	return "IRSTZ"[state-1 : state]
}
