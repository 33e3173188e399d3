package keeper

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/session/internal/sys/descriptor"
	"github.com/belay/belay/socket"
)

const (
	// steadyTime is how long a server must have run for its crash to start a new count.
	steadyTime = 2 * time.Second
	// maxFailedStarts is after how many crashes in a row a keeper with nothing to keep gives up.
	maxFailedStarts = 5
)

// PaneFilePrefix starts the names under which the server has a pane's files held.
const PaneFilePrefix = "pane/"

func (k *keeper) killServer() { _ = syscall.Kill(k.serverPID, syscall.SIGKILL) }

// startServer starts a server. A failure counts as a crash.
func (k *keeper) startServer() {
	k.stopRefusing()
	k.restartTimer = nil
	k.started = time.Now()
	k.ready = false
	if err := k.spawnServer(); err != nil {
		k.log.printf("can't start the server: %v", err)
		k.serverLost()
	}
}

// spawnServer launches the process, with its standard error going to the log, and sends it the inventory.
func (k *keeper) spawnServer() error {
	link, far, err := newPair()
	if err != nil {
		return err
	}
	defer far.Close()
	output, stderr, err := os.Pipe()
	if err != nil {
		link.conn.Close()
		return err
	}
	defer stderr.Close()
	go func() {
		defer output.Close()
		_, _ = io.Copy(k.log, output)
	}()
	pid, err := launch(ServerFlag, k.socket, k.flags, stderr, far)
	if err != nil {
		link.conn.Close()
		return err
	}
	k.serve(link, pid)
	if err := link.sendInventory(k.Inventory, message{PID: os.Getpid(), Crashes: k.crashes}); err != nil {
		k.killServer()
	}
	return nil
}

// serverLost decides what follows a server's end: the keeper's own, an upgrade, or another server.
func (k *keeper) serverLost() {
	k.server = nil
	if k.quitting {
		return
	}
	if k.stopping {
		k.quit()
		return
	}
	if k.upgradeTo != "" {
		k.execUpgrade()
		return
	}
	k.answerRequester(errors.New("the new server ended at once; see " + k.socket.Log()))
	if time.Since(k.started) > steadyTime {
		k.crashes = 0
	}
	k.crashes++
	if !k.ready && k.crashes >= maxFailedStarts && !k.holdsState() {
		k.log.printf("the server does not start, and there are no jobs to keep")
		k.quit()
		return
	}
	delay := backoff(k.crashes, k.ready)
	k.log.printf("server %d ended unexpectedly; starting another in %v", k.serverPID, delay)
	if delay > time.Second {
		k.refuse(fmt.Sprintf(
			"the server keeps crashing; its jobs are kept, and it is tried again in %v. See %s; `belay restart-server` tries now",
			delay, k.socket.Log()))
	}
	k.startServerAfter(delay)
}

// startServerAfter starts a server later, unless one has been started by then.
func (k *keeper) startServerAfter(delay time.Duration) {
	var timer *time.Timer
	timer = time.AfterFunc(delay, func() {
		k.tasks <- func() {
			if k.restartTimer == timer && !k.quitting {
				k.startServer()
			}
		}
	})
	k.restartTimer = timer
}

// holdsState reports whether there is a pane or a process that quitting would lose.
func (k *keeper) holdsState() bool {
	for name := range k.Files {
		if strings.HasPrefix(name, PaneFilePrefix) {
			return true
		}
	}
	return len(k.Processes) > 0
}

// backoff is the pause before the next server. One that did come up is always back
// within a second; only one that cannot is given up on for longer.
func backoff(crashes int, cameUp bool) time.Duration {
	const (
		freeCrashes  = 3                    // these cost no pause
		basePause    = 5 * time.Millisecond // doubles with each further one
		maxDoublings = 16
	)
	limit := 30 * time.Second
	if cameUp {
		limit = 400 * time.Millisecond
	}
	if crashes <= freeCrashes {
		return 0
	}
	return min(basePause<<min(crashes-freeCrashes, maxDoublings), limit)
}

// refuse answers clients with a reason while there is no server.
func (k *keeper) refuse(reason string) {
	k.refusalListener, _ = descriptor.Listen(k.Files[ListenerFile], func(conn *os.File) { // without it, clients time out
		sendRefusal(conn, reason)
	})
}

func sendRefusal(conn *os.File, reason string) {
	_, _ = conn.Write(socket.Append([]byte(socket.Magic), &socket.Exit{Status: 1, Reason: reason}))
	conn.Close()
}

func (k *keeper) stopRefusing() {
	if k.refusalListener != nil {
		k.refusalListener.Close()
		k.refusalListener = nil
	}
}
