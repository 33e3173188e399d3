package pty

import (
	"bytes"
	"encoding/binary"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	inputIsUTF8    = unix.IUTF8
	threadMaskCall = 329 // __pthread_sigmask
	procInfoCall   = 336 // proc_info
)

func allProcesses() ([]Process, error) {
	infos, err := unix.SysctlKinfoProcSlice("kern.proc.all")
	var all []Process
	for _, info := range infos {
		pid := int(info.Proc.P_pid)
		if sid, err := unix.Getsid(pid); err == nil {
			all = append(all, Process{
				PID: pid, PGID: int(info.Eproc.Pgid), SID: sid,
				State: stateOf(pid, byte(info.Proc.P_stat)), Name: unix.ByteSliceToString(info.Proc.P_comm[:]),
			})
		}
	}
	return all, err
}

// stateOf asks for a process's running threads, since XNU says SRUN of all that are not stopped or dead.
func stateOf(pid int, state byte) string {
	if name := stateName(state); name != "R" {
		return name
	}
	// struct proc_taskinfo: six 64-bit counts, and twelve of 32 bits, of which this is the eleventh.
	const taskInfo, running = 4, 6*8 + 10*4
	var buf [6*8 + 12*4]byte
	known := procInfo(pid, taskInfo, buf[:])
	if known && binary.NativeEndian.Uint32(buf[running:]) > 0 {
		return "R"
	}
	return "S" // which is likelier, for another user's
}

// procInfo fills buf as proc_pidinfo does, and reports whether it could.
func procInfo(pid, flavor int, buf []byte) bool {
	const pidInfo = 2 // PROC_INFO_CALL_PIDINFO
	_, _, errno := unix.Syscall6(procInfoCall, pidInfo, uintptr(pid), uintptr(flavor), 0,
		uintptr(unsafe.Pointer(&buf[0])), uintptr(len(buf)))
	return errno == 0
}

// nameOfOther returns the name of a live process of another user's, whose arguments are hidden.
func nameOfOther(pid int) []string {
	info, err := unix.SysctlKinfoProc("kern.proc.pid", pid)
	if err != nil || stateName(byte(info.Proc.P_stat)) == "Z" || int(info.Eproc.Ucred.Uid) == unix.Geteuid() {
		return nil
	}
	return []string{unix.ByteSliceToString(info.Proc.P_comm[:])}
}

func processArgs(pid int) []string {
	// The count, the program's path, padding, the arguments, the environment.
	const countSize = 4
	raw, err := unix.SysctlRaw("kern.procargs2", pid)
	if err != nil || len(raw) < countSize {
		return nameOfOther(pid)
	}
	_, rest, _ := bytes.Cut(raw[countSize:], []byte{0})
	args := splitArgs(bytes.TrimLeft(rest, "\x00"))
	return args[:min(len(args), int(binary.NativeEndian.Uint32(raw)))]
}

func processDir(pid int) string {
	// struct proc_vnodepathinfo: the working and the root directory, each a
	// vnode_info and a path.
	const vnodePathInfo, infoSize, pathSize = 9, 152, 1024
	var buf [2 * (infoSize + pathSize)]byte
	known := procInfo(pid, vnodePathInfo, buf[:])
	if !known {
		return ""
	}
	return unix.ByteSliceToString(buf[infoSize : infoSize+pathSize])
}
