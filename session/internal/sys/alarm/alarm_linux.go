package alarm

import (
	"os"
	"time"

	"golang.org/x/sys/unix"

	"github.com/belay/belay/session/internal/sys/portable"
)

type kernelTimer struct {
	fd   int
	file *os.File
}

func newKernelTimer(ring func()) *kernelTimer {
	if portable.Forced {
		return nil
	}
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return nil
	}
	t := &kernelTimer{fd, os.NewFile(uintptr(fd), "timer")}
	go func() {
		var expirations [8]byte
		for {
			if _, err := t.file.Read(expirations[:]); err != nil {
				return
			}
			ring()
		}
	}()
	return t
}

// set takes 0 for never.
func (t *kernelTimer) set(wait time.Duration) {
	_ = unix.TimerfdSettime(t.fd, 0, &unix.ItimerSpec{Value: unix.NsecToTimespec(int64(wait))}, nil) // the arguments are valid
}

func (t *kernelTimer) close() { t.file.Close() }
