// Package session is belay's server, and the keeper that starts it. Both are the belay
// binary, run with a first argument that Background recognises.
package session

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/automate/relay"
	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/session/internal/sys/nonblock"
)

// TmuxVersion is the release of tmux whose interface belay has.
const TmuxVersion = mux.TmuxVersion

// version is set by the linker in a packaged build.
var version string

// Version returns this build's version.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "0.1.0-dev"
}

// Background runs the keeper, the server or a helper of theirs, if that is what the arguments after the
// program's name ask for, and returns the status to exit with.
func Background(args []string) (status int, ok bool) {
	if len(args) == 1 && args[0] == "-c" {
		resumeRedirected()
	}
	if len(args) < 2 {
		return 0, false
	}
	var err error
	role := args[0]
	sock := serverfiles.Socket(args[1])
	flags := args[2:]
	switch role {
	case keeper.KeeperFlag, keeper.AdoptFlag, keeper.UpgradedFlag:
		prepareProcess()
		debug.SetGCPercent(25) // it holds a few hundred kB, and would gather 4 MB of garbage
		time.AfterFunc(startTime, self.Shed)
		err = keeper.Run(role, sock, flags)
	case keeper.ServerFlag:
		prepareProcess()
		nonblock.Prepare()
		err = serve(sock, flags)
	case relay.Flag:
		err = relay.Run(args[1])
	case keeper.CheckFlag:
		limit.TuneCollector()
		err = keeper.DryRun(func(held keeper.Inventory) error { return mux.CheckState(held.Files) })
	default:
		return 0, false
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "belay:", err)
		return 1, true
	}
	return 0, true
}

// prepareProcess sets up the runtime for the keeper or the server.
func prepareProcess() {
	runtime.GOMAXPROCS(1) // package nonblock says why
	self.Remember()
	limit.TuneCollector()
	_ = limit.ReserveThreads() // with jobs to keep, it is better to try without
}

// startTime is when a process counts as having started.
const startTime = time.Second

// PrepareToAttach is for a client that is about to. Under a low `ulimit -u` it takes the threads that it will need
// now, or fails, so that Go does not end it with the terminal raw. Later it gives back the memory of its start.
func PrepareToAttach() error {
	time.AfterFunc(startTime, self.Shed)
	return limit.ReserveThreads()
}

// Restart moves the keeper and the server of a socket, given by its absolute path, to
// another belay binary. Every job runs on. If it fails, the old server does too.
func Restart(socket, program string) error {
	return keeper.Restart(serverfiles.Socket(socket), program)
}

// Stop is kill-server for a server that hangs or keeps crashing: it goes through the keeper.
func Stop(socket string) error { return keeper.Stop(serverfiles.Socket(socket)) }

// Owns reports whether a path is the socket of a belay server, as opposed to one of tmux.
func Owns(socket string) bool {
	_, err := os.Lstat(serverfiles.Socket(socket).RunDir())
	return err == nil
}

// CheckSurvival returns what would keep a new server on a socket from starting, from
// surviving a crash, or from saving and restoring its sessions.
func CheckSurvival(socket string) (problems []error) {
	sock := serverfiles.Socket(socket)
	for _, err := range []error{keeper.CheckStart(sock), terminal.CheckFiles(), sock.ProbeStateDir()} {
		if err != nil {
			problems = append(problems, err)
		}
	}
	if len(problems) > 0 {
		return problems
	}
	return restore.Damage(sock)
}
