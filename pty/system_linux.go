package pty

import (
	"os"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	getTermios       = unix.TCGETS
	setTermios       = unix.TCSETS
	countInput       = unix.TIOCINQ
	inputIsUTF8      = unix.IUTF8
	descriptorFolder = "/proc/self/fd"
)

// unblockSignals empties the signal mask of this thread, to which the goroutine must be locked.
func unblockSignals() (restore func()) {
	var none, old unix.Sigset_t
	_ = unix.PthreadSigmask(unix.SIG_SETMASK, &none, &old) // fails only for a bad first argument
	return func() { _ = unix.PthreadSigmask(unix.SIG_SETMASK, &old, nil) }
}

// resetReservedSignals covers the signals that C libraries keep for themselves. Go
// cannot catch them, and glibc's posix_spawn leaves them ignored.
func resetReservedSignals() {
	const firstReserved, lastReserved = 32, 34
	const ignore = 1  // SIG_IGN
	const setSize = 8 // the bytes in the kernel's set of signals
	for sig := uintptr(firstReserved); sig <= lastReserved; sig++ {
		var action, byDefault [4]uint64 // struct sigaction, which starts with the handler
		_, _, errno := unix.RawSyscall6(unix.SYS_RT_SIGACTION, sig, 0, uintptr(unsafe.Pointer(&action)), setSize, 0, 0)
		if errno == 0 && action[0] == ignore {
			_, _, _ = unix.RawSyscall6(unix.SYS_RT_SIGACTION, sig, uintptr(unsafe.Pointer(&byDefault)), 0, setSize, 0, 0)
		}
	}
}

func allProcesses() ([]Process, error) {
	entries, err := os.ReadDir("/proc")
	var all []Process
	for _, e := range entries {
		pid, err := strconv.Atoi(e.Name())
		if err != nil {
			continue
		}
		// "pid (name) state ppid pgrp session ...", where the name may hold anything.
		raw, _ := os.ReadFile("/proc/" + e.Name() + "/stat") // it may have ended meanwhile
		stat := string(raw)
		open := strings.IndexByte(stat, '(')
		end := strings.LastIndexByte(stat, ')')
		fields := strings.Fields(stat[end+1:])
		if open < 0 || end < open || len(fields) < 4 {
			continue
		}
		pgid, _ := strconv.Atoi(fields[2])
		sid, _ := strconv.Atoi(fields[3])
		all = append(all, Process{PID: pid, PGID: pgid, SID: sid, State: fields[0], Name: stat[open+1 : end]})
	}
	return all, err
}

func processArgs(pid int) []string {
	raw, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/cmdline")
	return splitArgs(raw)
}

func processDir(pid int) string {
	dir, _ := os.Readlink("/proc/" + strconv.Itoa(pid) + "/cwd")
	return dir
}
