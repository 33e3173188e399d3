package process

import (
	"encoding/binary"
	"strconv"

	"golang.org/x/sys/unix"
)

// Describe returns false for a process that has ended, or is hidden.
func Describe(pid int) (info Info, ok bool) {
	// Offsets in struct kinfo_proc on 64-bit systems.
	const size, parent, uid, name, nameSize = 1088, 76, 168, 447, 20
	raw, err := unix.SysctlRaw("kern.proc.pid", pid)
	if err != nil || len(raw) < size {
		return info, false
	}
	return Info{
		Parent: int(binary.NativeEndian.Uint32(raw[parent:])),
		UID:    int(binary.NativeEndian.Uint32(raw[uid:])),
		Name:   unix.ByteSliceToString(raw[name : name+nameSize]),
	}, true
}

func slaveName(master int) string {
	n, err := unix.IoctlGetInt(master, unix.TIOCGPTN)
	if err != nil {
		return ""
	}
	return "/dev/pts/" + strconv.Itoa(n)
}
