package keeper

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// An upgrade has three steps. The server pauses while the new binary reads the state, in a dry
// run. Then the server ends. Then the keeper becomes the new binary, and starts a server.

const (
	// handoverVersion is that of a handover, and of a request on the control socket.
	handoverVersion = 1
	// handoverEnv is the variable that has the handover's descriptor.
	handoverEnv = "BELAY_HANDOVER"
	// checkPassed is all that a dry run prints if it succeeds.
	checkPassed = "state is readable\n"
	// dryRunTime is how long a dry run may take before it is killed.
	dryRunTime = 2 * answerTime
	// maxDryRuns is how often it is tried beside a server that did not pause.
	maxDryRuns = 3
	// complyTime is how long a server may take to do as it is asked, before it is taken to hang.
	complyTime = 300 * time.Millisecond
)

// answerRequester tells who asked for an upgrade how it went. It does nothing while the exec is still to come.
func (k *keeper) answerRequester(err error) {
	if k.requester != nil && k.upgradeTo == "" {
		sendAnswer(k.requester, err)
		k.requester = nil
	}
}

// upgrade asks the server to hold still for the dry run. Stopped by a signal, it would stay so
// if the keeper were killed meanwhile.
func (k *keeper) upgrade(requester *os.File, program string) {
	if k.requester != nil || k.whenPaused != nil || k.quitting || k.stopping {
		sendAnswer(requester, errors.New("the server is already restarting or ending"))
		return
	}
	var timer *time.Timer
	k.whenPaused = func(still bool) {
		timer.Stop()
		k.whenPaused = nil
		k.tryUpgrade(requester, program, still)
	}
	k.tell(message{Op: opPause})
	timer = time.AfterFunc(complyTime, func() {
		k.tasks <- func() { k.paused(k.server == nil) }
	})
}

// paused goes on with an upgrade, if one waits. still says that no server can change the state.
func (k *keeper) paused(still bool) {
	if k.whenPaused != nil {
		k.whenPaused(still)
	}
}

// tryUpgrade does the dry run. If that passes, it ends the server, and serverLost goes on from there.
func (k *keeper) tryUpgrade(requester *os.File, program string, still bool) {
	if k.quitting || k.stopping {
		k.tell(message{Op: opResume})
		sendAnswer(requester, errors.New("the server is ending"))
		return
	}
	err := k.dryRun(program)
	// A server that did not pause may have changed a file under the reader.
	for tries := 1; err != nil && !still && tries < maxDryRuns; tries++ {
		err = k.dryRun(program)
	}
	if err != nil {
		k.tell(message{Op: opResume})
		sendAnswer(requester, fmt.Errorf("%s can't take over, so the old server goes on: %w", program, err))
		return
	}
	k.requester = requester
	k.upgradeTo = program
	if k.server == nil {
		k.execUpgrade()
		return
	}
	// Asking lets the server end between two commands. Killing it is as safe.
	k.tell(message{Op: opStepDown})
	k.tell(message{Op: opResume})
	k.killServerAfter(complyTime)
}

// dryRun has the new binary read the state.
func (k *keeper) dryRun(program string) error {
	env, undo, err := k.prepareHandover()
	if err != nil {
		return err
	}
	defer undo()
	var out bytes.Buffer
	cmd := &exec.Cmd{Path: program, Args: k.args(CheckFlag), Env: env, Stdout: &out, Stderr: &out, WaitDelay: time.Second}
	if err := cmd.Start(); err != nil {
		return err
	}
	killTimer := time.AfterFunc(dryRunTime, func() { _ = cmd.Process.Kill() })
	defer killTimer.Stop()
	err = cmd.Wait()
	firstLine, _, _ := strings.Cut(out.String(), "\n")
	if out.String() != checkPassed {
		return errors.Join(errors.New(strings.TrimPrefix(firstLine, "belay: ")), err)
	}
	return err
}

func (k *keeper) args(role string) []string {
	return append([]string{"belay", role, string(k.socket)}, k.flags...)
}

// execUpgrade replaces this process in place, since only a parent can wait for the
// panes' processes. If it returns, the old binary goes on.
func (k *keeper) execUpgrade() {
	program := k.upgradeTo
	k.upgradeTo = ""
	env, undo, err := k.prepareHandover()
	if err == nil {
		err = syscall.Exec(program, k.args(UpgradedFlag), env)
		undo()
	}
	k.answerRequester(fmt.Errorf("can't run %s, so the old server goes on: %w", program, err))
	k.startServer()
}
