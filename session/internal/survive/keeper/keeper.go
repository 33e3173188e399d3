package keeper

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/descriptor"
	"github.com/belay/belay/session/internal/sys/limit"
)

// The first argument tells the binary which process to be, and what it starts from:
// descriptor 3, or for a handover, the one that the environment names.
const (
	KeeperFlag   = "--keeper"          // the listening socket
	AdoptFlag    = "--keeper-adopt"    // a link to a server whose keeper was killed
	UpgradedFlag = "--keeper-upgraded" // a handover from the keeper that this process was
	ServerFlag   = "--server"          // a link to the keeper
	CheckFlag    = "--server-dry-run"  // a handover, to be read and left as it is
	inheritedFD  = 3
)

const (
	// lastReapTime is how long a keeper that has quit waits for its children to end.
	lastReapTime = 200 * time.Millisecond
	// turnAwayTime is how long a keeper that cannot start waits for a client to tell.
	turnAwayTime = time.Second
)

// keeper is the state of the keeper process. Its fields belong to the goroutine of Run, and
// other goroutines reach them by sending a function to tasks.
type keeper struct {
	Inventory
	socket serverfiles.Socket
	flags  []string // for the server
	log    *logFile
	tasks  chan func()

	server       *wire       // nil between servers
	serverPID    int         // of the present server, or else the last
	started      time.Time   // when that one was started
	ready        bool        // it has loaded the state
	crashes      int         // in a row, each soon after its start
	restartTimer *time.Timer // until the next server is started

	refusalListener *os.File // answers clients while a crashing server is left to rest
	controlListener *os.File

	requester *os.File // who asked for the upgrade that is under way
	upgradeTo string   // the program to become once the server has ended
	// whenPaused goes on with an upgrade, once the server holds still or has had time to.
	whenPaused func(still bool)

	stopping bool       // no further server is to be started
	stoppers []*os.File // who asked for that
	quitting bool       // everything has been let go of, and Run ends with the server
}

// Run is the keeper process. It returns when the server has quit.
func Run(role string, sock serverfiles.Socket, flags []string) error {
	k := &keeper{Inventory: newInventory(), socket: sock, flags: flags, log: &logFile{socket: sock}, tasks: make(chan func(), 16)}
	signals := make(chan os.Signal, 8)
	signal.Notify(signals, syscall.SIGCHLD, syscall.SIGTERM, syscall.SIGUSR1)
	for _, fd := range pty.CleanInheritance() {
		// A pipe of the script that started belay would keep its reader waiting.
		if role == KeeperFlag && fd != inheritedFD {
			syscall.Close(fd)
		}
	}
	_ = os.Chdir("/") // so as not to keep a disk mounted
	if err := k.begin(role); err != nil {
		k.log.printf("keeper: %v", err)
		return err
	}
	for name, f := range k.Files {
		k.Files[name] = descriptor.Unwatched(f)
	}
	k.reap()
	for !k.quitting || k.server != nil {
		select {
		case task := <-k.tasks:
			task()
		case sig := <-signals:
			k.signal(sig)
		}
	}
	// Reap the server, and the leaders that the hangup ends at once.
	deadline := time.After(lastReapTime)
	for {
		othersRemain := k.reap()
		if !othersRemain {
			return nil
		}
		select {
		case <-signals:
		case <-deadline:
			return nil
		}
	}
}

// begin takes up what the process has inherited in its role.
func (k *keeper) begin(role string) error {
	if role == UpgradedFlag {
		return k.takeHandover()
	}
	inherited := os.NewFile(inheritedFD, "inherited")
	if role == KeeperFlag {
		return k.startFirstServer(inherited)
	}
	return k.adoptServer(inherited)
}

// startFirstServer begins with nothing but the listening socket.
func (k *keeper) startFirstServer(listener *os.File) error {
	kind, err := syscall.GetsockoptInt(inheritedFD, syscall.SOL_SOCKET, syscall.SO_TYPE)
	if err != nil || kind != syscall.SOCK_STREAM {
		return errors.New("not started by belay")
	}
	k.Files[ListenerFile] = listener
	if err := CheckStart(k.socket); err != nil {
		k.turnAway(err)
		return err
	}
	k.startServer()
	return nil
}

// adoptServer takes the inventory from a running server whose keeper was killed.
func (k *keeper) adoptServer(inherited *os.File) error {
	link, err := newWire(inherited)
	if err != nil {
		return err
	}
	inv, begin, err := link.receiveInventory()
	if err != nil {
		return fmt.Errorf("take over from the server: %w", err)
	}
	k.log.printf("the keeper was killed; %d takes over", os.Getpid())
	k.Inventory = inv
	k.ready = true
	k.watchOrphans()
	k.listenForControl()
	k.serve(link, begin.PID)
	return nil
}

// CheckStart fails if a server could not keep its promises on a socket.
func CheckStart(sock serverfiles.Socket) error {
	return cmp.Or(sock.CheckRunDir(), limit.CheckMemory())
}

// turnAway tells the client that started the keeper why it ends.
func (k *keeper) turnAway(reason error) {
	told := make(chan bool, 1)
	_, _ = descriptor.Listen(k.Files[ListenerFile], func(conn *os.File) { // without it, the client times out
		sendRefusal(conn, reason.Error())
		told <- true
	})
	select {
	case <-told:
	case <-time.After(turnAwayTime):
	}
}

// signal reaps at SIGCHLD, and passes the others on to the server. After SIGTERM, no server is started.
func (k *keeper) signal(sig os.Signal) {
	switch {
	case sig == syscall.SIGCHLD:
		k.reap()
	case k.server != nil:
		k.stopping = k.stopping || sig == syscall.SIGTERM
		number, _ := sig.(syscall.Signal)
		_ = syscall.Kill(k.serverPID, number)
	case sig == syscall.SIGTERM:
		k.quit()
	}
}

// tell sends a message to the server. One that takes none is replaced.
func (k *keeper) tell(m message) {
	if k.server == nil {
		return
	}
	err := k.server.send(m)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		k.log.printf("the server has stopped reading")
		k.killServer()
	}
}

// serve takes a server's requests until its end of the link closes, which tells of
// its death whether or not it is this process's child.
func (k *keeper) serve(link *wire, pid int) {
	k.server = link
	k.serverPID = pid
	go func() {
		for {
			m, err := link.receive()
			if err != nil {
				link.conn.Close()
				k.tasks <- k.serverLost
				return
			}
			k.tasks <- func() { k.handle(m) }
		}
	}()
}

// handle carries out a message from the server.
func (k *keeper) handle(m message) {
	switch m.Op {
	case opHold:
		if m.file == nil {
			k.log.printf("too many open files to hold %s", m.Name)
			return
		}
		k.hold(m.Name, descriptor.Unwatched(m.file))
		if m.Name == ControlFile {
			k.listenForControl()
		}
	case opDrop:
		k.drop(m.Name)
	case opForget:
		k.drop(MasterFile(m.PID))
		delete(k.Processes, m.PID)
	case opSpawn:
		k.spawn(*m.Command)
	case opReady:
		k.ready = true
		k.answerRequester(nil)
	case opPause:
		k.paused(true)
	case opQuit:
		k.quit()
		k.tell(m)
	default:
	}
}

// quit lets go of every file, which hangs up the panes. It may be called again.
func (k *keeper) quit() {
	// The folder goes first: once the socket is closed, it may be a new server's.
	if !k.quitting && serverfiles.CheckDir(k.socket.RunDir()) == nil {
		os.RemoveAll(k.socket.RunDir())
	}
	k.quitting = true
	k.stopRefusing()
	if k.controlListener != nil {
		k.controlListener.Close()
	}
	for name := range k.Files {
		k.drop(name)
	}
	for _, requester := range k.stoppers {
		sendAnswer(requester, nil)
	}
	k.stoppers = nil
}
