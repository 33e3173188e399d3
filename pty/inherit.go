package pty

import (
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// standardStreams is how many descriptors input, output and errors take, from 0.
const standardStreams = 3

// CleanInheritance keeps what this process inherited from reaching its children:
// ignored signals, as under nohup or a script's &, and descriptors above 2.
//
// It does so by catching and discarding SIGHUP, SIGINT and the job control signals,
// since a caught signal becomes a default one at exec. That suits a daemon.
//
// It returns those descriptors, for the caller to close the ones that are not meant for it.
func CleanInheritance() (inherited []int) {
	unread := make(chan os.Signal, 1)
	signal.Notify(unread, syscall.SIGHUP, syscall.SIGINT, syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU, syscall.SIGCONT)
	resetReservedSignals()
	for _, fd := range descriptors() {
		// Go opens its own with the flag set.
		flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0)
		if err == nil && fd >= standardStreams && flags&unix.FD_CLOEXEC == 0 {
			syscall.CloseOnExec(fd)
			inherited = append(inherited, fd)
		}
	}
	return inherited
}

// descriptors returns the numbers that may be open.
func descriptors() (fds []int) {
	entries, _ := os.ReadDir(descriptorFolder)
	for _, e := range entries {
		if fd, err := strconv.Atoi(e.Name()); err == nil {
			fds = append(fds, fd)
		}
	}
	// Where nothing lists them all, try the numbers that shells use.
	if len(entries) <= standardStreams {
		const usualLimit = 1024
		for fd := standardStreams; fd < usualLimit; fd++ {
			fds = append(fds, fd)
		}
	}
	return fds
}
