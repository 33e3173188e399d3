package nonblock

import (
	"syscall"
	"unsafe"
)

// Read is read(2). Unlike syscall.Read, it does not wake the runtime's monitor thread, which
// would add a fifth to the time of an echo.
func Read(fd uintptr, p []byte) (int, error) { return call(syscall.SYS_READ, fd, p) }

// Write is write(2), likewise.
func Write(fd uintptr, p []byte) (int, error) { return call(syscall.SYS_WRITE, fd, p) }

func call(number, fd uintptr, p []byte) (int, error) {
	for {
		n, _, errno := syscall.RawSyscall(number, fd, uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)))
		switch errno {
		case 0:
			return int(n), nil
		case syscall.EINTR: // try again
		default:
			return 0, errno
		}
	}
}
