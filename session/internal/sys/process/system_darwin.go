package process

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// Describe returns false for a process that has ended.
func Describe(pid int) (info Info, ok bool) {
	found, err := unix.SysctlKinfoProc("kern.proc.pid", pid)
	if err != nil {
		return info, false
	}
	return Info{Parent: int(found.Eproc.Ppid), UID: int(found.Eproc.Ucred.Uid), Name: unix.ByteSliceToString(found.Proc.P_comm[:])}, true
}

// slaveName goes by the minor number, which both sides of a pty share.
func slaveName(master int) string {
	var stat unix.Stat_t
	if unix.Fstat(master, &stat) != nil {
		return ""
	}
	return fmt.Sprintf("/dev/ttys%03d", unix.Minor(uint64(stat.Rdev)))
}
