package self

import (
	"os"
	"unsafe"
)

// PoseAsTmux has ps list this process as a server of tmux, or again as belay. FreeBSD's kernel
// keeps a copy of the arguments, so there it has no effect.
func PoseAsTmux(pose bool) {
	// ps reads the very bytes that the string refers to. Both names take five.
	name := "belay"
	short := "belay"
	if pose {
		name = "tmux "
		short = "tmux: server"
	}
	if len(os.Args[0]) == len(name) {
		copy(unsafe.Slice(unsafe.StringData(os.Args[0]), len(name)), name)
	}
	if comm, err := os.OpenFile("/proc/self/comm", os.O_WRONLY, 0); err == nil {
		_, _ = comm.WriteString(short) // it is only a name
		comm.Close()
	}
}
