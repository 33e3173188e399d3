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

func (k *keeper) killServer() { _ = syscall.Kill(k.serverPID, syscall.SIGKILL) }

func (k *keeper) startServer() {
	k.stopRefusing()
	k.restart = nil
	k.started = time.Now()
	k.ready = false
	if err := k.spawnServer(); err != nil {
		k.log.printf("can't start the server: %v", err)
		k.serverLost()
	}
}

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
	if link.sendInventory(k.Inventory, message{PID: os.Getpid(), Crashes: k.crashes}) != nil {
		k.killServer()
	}
	return nil
}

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
	if time.Since(k.started) > 2*time.Second {
		k.crashes = 0
	}
	k.crashes++
	if !k.ready && k.crashes >= 5 && !k.holdsState() {
		k.log.printf("the server does not start, and there are no jobs to keep")
		k.quit()
		return
	}
	delay := backoff(k.crashes, k.ready)
	k.log.printf("server %d ended unexpectedly; starting another in %v", k.serverPID, delay)
	if delay > time.Second {
		k.refuse(fmt.Sprintf("the server keeps crashing; its jobs are kept, and it is tried again in %v. See %s; `belay restart-server` tries now", delay, k.socket.Log()))
	}
	var timer *time.Timer
	timer = time.AfterFunc(delay, func() {
		k.tasks <- func() {
			if k.restart == timer && !k.quitting {
				k.startServer()
			}
		}
	})
	k.restart = timer
}

func (k *keeper) holdsState() bool {
	for name := range k.Files {
		if strings.HasPrefix(name, "pane/") {
			return true
		}
	}
	return len(k.Processes) > 0
}

// backoff is the pause before the next server. One that did come up is always back
// within a second; only one that cannot is given up on for longer.
func backoff(crashes int, cameUp bool) time.Duration {
	limit := 30 * time.Second
	if cameUp {
		limit = 400 * time.Millisecond
	}
	if crashes <= 3 {
		return 0
	}
	return min(5*time.Millisecond<<min(crashes-3, 16), limit)
}

// refuse answers clients with a reason while there is no server.
func (k *keeper) refuse(reason string) {
	k.refusing, _ = descriptor.Listen(k.Files[ListenerFile], func(conn *os.File) { // without it, clients time out
		sendRefusal(conn, reason)
	})
}

func sendRefusal(conn *os.File, reason string) {
	_, _ = conn.Write(socket.Append([]byte(socket.Magic), &socket.Exit{Status: 1, Reason: reason}))
	conn.Close()
}

func (k *keeper) stopRefusing() {
	if k.refusing != nil {
		k.refusing.Close()
		k.refusing = nil
	}
}
