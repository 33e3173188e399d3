package keeper

import (
	"os"
	"syscall"

	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// launch runs this very binary in a role, in a process session of its own. link becomes its inheritedFD.
func launch(role string, sock serverfiles.Socket, flags []string, stderr, link *os.File) (pid int, err error) {
	program, err := self.Program(sock)
	if err != nil {
		return 0, err
	}
	return syscall.ForkExec(program, append([]string{"belay", role, string(sock)}, flags...), &syscall.ProcAttr{
		Env:   os.Environ(),
		Files: []uintptr{0, 1, stderr.Fd(), link.Fd()},
		Sys:   &syscall.SysProcAttr{Setsid: true},
	})
}
