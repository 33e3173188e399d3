package pty

import (
	"encoding/binary"

	"golang.org/x/sys/unix"
)

const (
	inputIsUTF8    = 0x4000 // since FreeBSD 14; earlier kernels mask it off
	threadMaskCall = unix.SYS_SIGPROCMASK
)

func allProcesses() ([]Process, error) {
	// Offsets in struct kinfo_proc on 64-bit systems.
	const (
		size     = 1088 // of the whole, which its first field repeats
		pid      = 72
		pgid     = 80
		sid      = 88
		state    = 388
		name     = 447
		nameSize = 20
	)
	raw, err := unix.SysctlRaw("kern.proc.proc", 0)
	number := func(at int) int { return int(int32(binary.NativeEndian.Uint32(raw[at:]))) }
	var all []Process
	for ; len(raw) >= size && number(0) == size; raw = raw[size:] {
		all = append(all, Process{
			PID: number(pid), PGID: number(pgid), SID: number(sid),
			State: stateName(raw[state]), Name: unix.ByteSliceToString(raw[name : name+nameSize]),
		})
	}
	return all, err
}

func processArgs(pid int) []string {
	raw, _ := unix.SysctlRaw("kern.proc.args", pid)
	return splitArgs(raw)
}

func processDir(pid int) string {
	const path = 368 // in struct kinfo_file
	raw, _ := unix.SysctlRaw("kern.proc.cwd", pid)
	return unix.ByteSliceToString(raw[min(path, len(raw)):])
}
