package pty

import (
	"os"
	"os/signal"
	"strconv"
	"syscall"
)

// CleanInheritance keeps what this process inherited from reaching its children:
// ignored signals, as under nohup or a script's &, and descriptors above 2.
//
// It does so by catching and discarding SIGHUP, SIGINT and the job control signals,
// since a caught signal becomes a default one at exec. That suits a daemon.
func CleanInheritance() {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP, syscall.SIGINT, syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU, syscall.SIGCONT)
	resetReservedSignals()
	CloseOnExec()
}

// CloseOnExec marks every descriptor above 2 close-on-exec.
func CloseOnExec() {
	entries, err := os.ReadDir(descriptorFolder)
	for _, e := range entries {
		if fd, err := strconv.Atoi(e.Name()); err == nil && fd > 2 {
			syscall.CloseOnExec(fd)
		}
	}
	// Where nothing lists them all, try the numbers that shells use.
	for fd := 3; fd < 1024 && (err != nil || len(entries) <= 3); fd++ {
		syscall.CloseOnExec(fd)
	}
}
