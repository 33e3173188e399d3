package keeper

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/sys/descriptor"
	"github.com/belay/belay/session/internal/sys/limit"
)

// reap collects the children that have ended, and reports whether others remain.
func (k *keeper) reap() bool {
	for {
		var status syscall.WaitStatus
		pid, err := syscall.Wait4(-1, &status, syscall.WNOHANG, nil)
		if pid <= 0 && !errors.Is(err, syscall.EINTR) {
			return err == nil
		}
		k.ended(pid, ExitOf(status))
	}
}

// ended notes the end of a pane's process, once, and tells the server. It passes over any other PID.
func (k *keeper) ended(pid int, exit Exit) {
	if known, ok := k.Processes[pid]; ok && known == nil {
		k.Processes[pid] = &exit
		k.tell(message{Op: opProcess, PID: pid, Exit: &exit})
	}
}

// watchOrphans watches the processes that this keeper cannot wait for.
// A watch takes a descriptor, so those that would bring the keeper past half its limit are polled.
func (k *keeper) watchOrphans() {
	room := limit.MaxDescriptors()/2 - len(k.Files)
	for pid, exit := range k.Processes {
		if exit != nil {
			continue
		}
		var status syscall.WaitStatus
		got, err := syscall.Wait4(pid, &status, syscall.WNOHANG, nil)
		if got == pid {
			k.ended(pid, ExitOf(status))
		} else if errors.Is(err, syscall.ECHILD) {
			await := pollForEnd
			if room > 0 {
				room--
				await = awaitOrphan
			}
			go func() {
				await(pid)
				k.tasks <- func() { k.ended(pid, Exit{Unknown: true}) }
			}()
		}
	}
}

// pollForEnd is awaitOrphan where the kernel will not tell.
func pollForEnd(pid int) {
	for !errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) {
		time.Sleep(time.Second)
	}
}

// spawn starts a pane's process, and answers the server with its master or an error.
func (k *keeper) spawn(c pty.Command) {
	err := cmp.Or(Headroom(k.Files[ListenerFile]), limit.CheckProcesses(limit.ForJob))
	var t *pty.Terminal
	if err == nil {
		limit.WithFewerProcesses(limit.ForRescue, func() { t, err = pty.Start(c) })
	}
	if err != nil {
		k.tell(message{Op: opSpawned, Error: err.Error()})
		return
	}
	k.Processes[t.PID] = nil
	k.tell(message{Op: opSpawned, PID: t.PID, Name: t.Name, file: t.Master})
	k.hold(MasterFile(t.PID), descriptor.Unwatched(t.Master))
	// So many starts leave a megabyte of garbage, which an idle keeper would never collect.
	const startsPerRelease = 32
	if len(k.Processes)%startsPerRelease == 0 {
		time.AfterFunc(time.Second, func() {
			debug.FreeOSMemory()
			self.Shed()
		})
	}
}

// Headroom fails if the process is so near its limit of descriptors that a new pane
// would leave none for clients, or for starting a server. Any open file serves as probe.
func Headroom(probe *os.File) error {
	const reserve = 16
	return pty.WithDescriptor(probe, func(fd int) error {
		for range reserve {
			copied, err := descriptor.Dup(fd)
			if err != nil {
				return fmt.Errorf("%w; raise `ulimit -n` or close some panes", err)
			}
			defer syscall.Close(copied)
		}
		return nil
	})
}
