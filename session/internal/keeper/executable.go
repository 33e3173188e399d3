package keeper

import (
	"os"
	"syscall"

	"github.com/belay/belay/session/internal/place"
)

// executable is this process's binary, which a package upgrade may have replaced.
type executable struct {
	path string
	info os.FileInfo
}

func findSelf() executable {
	path, _ := os.Executable()
	info, _ := os.Stat(runningBinary(path))
	return executable{path, info}
}

// start runs the same binary in a role, in a process session of its own.
func (e executable) start(role string, sock place.Socket, flags []string, stderr, link *os.File) (pid int, err error) {
	path := e.path
	if info, err := os.Stat(path); err != nil || !os.SameFile(info, e.info) {
		path = runningBinary(path)
	}
	return syscall.ForkExec(path, append([]string{"belay", role, string(sock)}, flags...), &syscall.ProcAttr{
		Env:   os.Environ(),
		Files: []uintptr{0, 1, stderr.Fd(), link.Fd()},
		Sys:   &syscall.SysProcAttr{Setsid: true},
	})
}
