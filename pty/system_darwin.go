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
	procInfoCall   = 336
)

func allProcesses() ([]Process, error) {
	infos, err := unix.SysctlKinfoProcSlice("kern.proc.all")
	var all []Process
	for _, info := range infos {
		pid := int(info.Proc.P_pid)
		if sid, err := unix.Getsid(pid); err == nil {
			all = append(all, Process{
				PID: pid, PGID: int(info.Eproc.Pgid), SID: sid,
				State: stateName(byte(info.Proc.P_stat)), Name: unix.ByteSliceToString(info.Proc.P_comm[:]),
			})
		}
	}
	return all, err
}

func processArgs(pid int) []string {
	// The count, the program's path, padding, the arguments, the environment.
	raw, err := unix.SysctlRaw("kern.procargs2", pid)
	if err != nil || len(raw) < 4 {
		return nil
	}
	_, rest, _ := bytes.Cut(raw[4:], []byte{0})
	args := splitArgs(bytes.TrimLeft(rest, "\x00"))
	return args[:min(len(args), int(binary.NativeEndian.Uint32(raw)))]
}

func processDir(pid int) string {
	// struct proc_vnodepathinfo: the working and the root directory, each a
	// vnode_info and a path.
	const pidInfo, vnodePathInfo, infoSize, pathSize = 2, 9, 152, 1024
	var buf [2 * (infoSize + pathSize)]byte
	_, _, errno := unix.Syscall6(procInfoCall, pidInfo, uintptr(pid), vnodePathInfo, 0, uintptr(unsafe.Pointer(&buf)), uintptr(len(buf)))
	if errno != 0 {
		return ""
	}
	return unix.ByteSliceToString(buf[infoSize : infoSize+pathSize])
}
