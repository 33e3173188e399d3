package process

import "golang.org/x/sys/unix"

// Describe returns false for a process that has ended.
func Describe(pid int) (info Info, ok bool) {
	found, err := unix.SysctlKinfoProc("kern.proc.pid", pid)
	if err != nil {
		return info, false
	}
	return Info{Parent: int(found.Eproc.Ppid), UID: int(found.Eproc.Ucred.Uid), Name: unix.ByteSliceToString(found.Proc.P_comm[:])}, true
}
