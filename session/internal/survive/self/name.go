package self

import (
	"os"
	"strings"
	"unsafe"
)

// Rename has ps list this process by another name, as far as that fits in the place of the old
// one, and by a short one where it lists no arguments. FreeBSD's kernel keeps a copy of the
// arguments, so there it has no effect.
func Rename(name, short string) {
	// ps reads the very bytes that the string refers to.
	old := unsafe.Slice(unsafe.StringData(os.Args[0]), len(os.Args[0]))
	copy(old, name+strings.Repeat(" ", len(old)))
	if comm, err := os.OpenFile("/proc/self/comm", os.O_WRONLY, 0); err == nil {
		_, _ = comm.WriteString(short) // it is only a name
		comm.Close()
	}
}
