package keeper

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/job"
)

// Owner is the server, as its Link needs it.
type Owner interface {
	// Post runs a function on the goroutine that uses the Link, without waiting.
	Post(func())
	// Ended says that a pane's process has ended.
	Ended(pid int, exit Exit)
	// StepDown asks the server to end at once, for an upgrade.
	StepDown()
	// Stop asks it to end every session, and itself.
	Stop()
	// Freeze keeps the state files as they are until thaw is called.
	Freeze() (thaw func())
}

// Link is the server's side. It owns the server's copy of every held file, so that it
// can furnish a new keeper if this one is killed. One goroutine uses it.
type Link struct {
	Inventory
	PID     int // the keeper's
	Crashes int // of the servers just before this one

	owner   Owner
	socket  serverfiles.Socket
	flags   []string // for the servers that a new keeper starts
	wire    *wire
	answers chan message // closed with the wire
	quit    bool         // the keeper is meant to end, and is not replaced
}

// Connect takes the link that a server inherits, and the keeper's inventory.
func Connect(owner Owner, sock serverfiles.Socket, flags []string) (*Link, error) {
	w, err := newWire(os.NewFile(inheritedFD, "keeper link"))
	if err != nil {
		return nil, err
	}
	inv, begin, err := w.receiveInventory()
	if err != nil {
		return nil, fmt.Errorf("read the keeper's inventory: %w", err)
	}
	l := &Link{Inventory: inv, PID: begin.PID, Crashes: begin.Crashes, owner: owner, socket: sock, flags: flags}
	l.listen(w)
	return l, nil
}

// listen makes w the present wire, and reads it on a goroutine of its own. A pause is ended from
// there, since it blocks the owner's.
func (l *Link) listen(w *wire) {
	answers := make(chan message, 1)
	l.wire = w
	l.answers = answers
	go func() {
		resume := func() {}
		for {
			m, err := w.receive()
			switch {
			case err != nil:
				resume()
				close(answers)
				l.owner.Post(func() { l.replace(w) })
				return
			case m.Op == opProcess:
				l.owner.Post(func() { l.ended(m.PID, m.Exit) })
			case m.Op == opStepDown:
				l.owner.Post(l.owner.StepDown)
			case m.Op == opStop:
				l.owner.Post(l.owner.Stop)
			case m.Op == opPause:
				resumed := make(chan struct{})
				resume = sync.OnceFunc(func() { close(resumed) })
				l.owner.Post(func() { l.pause(resumed) })
			case m.Op == opResume:
				resume()
			default:
				answers <- m
			}
		}
	}()
}

// pause holds still for the dry run of an upgrade. It ends with the keeper too.
func (l *Link) pause(resumed <-chan struct{}) {
	select {
	case <-resumed:
		return // the keeper did not wait
	default:
	}
	thaw := l.owner.Freeze()
	defer thaw()
	l.tell(message{Op: opPause})
	<-resumed
}

func (l *Link) ended(pid int, exit *Exit) {
	if known, ok := l.Processes[pid]; ok && known == nil {
		l.Processes[pid] = exit
		l.owner.Ended(pid, *exit)
	}
}

// replace starts a new keeper in place of the one at the other end of dead.
func (l *Link) replace(dead *wire) {
	if l.wire != dead || l.quit {
		return
	}
	dead.conn.Close()
	w, err := l.launchKeeper()
	if err != nil {
		const retryTime = time.Second
		time.AfterFunc(retryTime, func() {
			l.owner.Post(func() { l.replace(dead) })
		})
		return
	}
	go job.ReapPID(l.PID)
	l.listen(w)
	_ = w.sendInventory(l.Inventory, message{PID: os.Getpid()}) // a failure closes the link
}

// launchKeeper starts a keeper that adopts this server, sets PID, and returns the wire to it.
func (l *Link) launchKeeper() (*wire, error) {
	w, far, err := newPair()
	if err != nil {
		return nil, err
	}
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err == nil {
		l.PID, err = launch(AdoptFlag, l.socket, l.flags, null, far)
		null.Close()
	}
	far.Close()
	if err != nil {
		w.conn.Close()
		return nil, err
	}
	return w, nil
}

// tell sends a message. If the keeper is gone, its successor gets the result.
func (l *Link) tell(m message) {
	err := l.wire.send(m)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		_ = syscall.Kill(l.PID, syscall.SIGKILL)
	}
}

// ask sends a message and waits for the answer. A keeper that gives none is replaced.
func (l *Link) ask(m message) (message, error) {
	l.tell(m)
	limit := time.NewTimer(answerTime)
	defer limit.Stop()
	select {
	case answer, ok := <-l.answers:
		if ok {
			return answer, nil
		}
	case <-limit.C:
		_ = syscall.Kill(l.PID, syscall.SIGKILL)
	}
	l.replace(l.wire)
	return message{}, errKeeperLost
}

var errKeeperLost = errors.New("the keeper did not answer, and was replaced; try again")

// Spawn has the keeper start a process.
func (l *Link) Spawn(c pty.Command) (*pty.Terminal, error) {
	if err := Headroom(l.Files[ListenerFile]); err != nil {
		return nil, err
	}
	// Whatever a dead keeper started was hung up with it, so asking again is safe.
	answer, err := l.ask(message{Op: opSpawn, Command: &c})
	if err != nil {
		answer, err = l.ask(message{Op: opSpawn, Command: &c})
	}
	switch {
	case err != nil:
		return nil, err
	case answer.Error != "":
		return nil, errors.New(answer.Error)
	case answer.file == nil:
		l.Forget(answer.PID)
		return nil, syscall.EMFILE
	}
	l.hold(MasterFile(answer.PID), answer.file)
	l.Processes[answer.PID] = nil
	return &pty.Terminal{Master: answer.file, Name: answer.Name, PID: answer.PID}, nil
}

// Hold gives the Link a file, and the keeper a copy, in place of any with that name.
func (l *Link) Hold(name string, f *os.File) {
	l.hold(name, f)
	l.tell(message{Op: opHold, Name: name, file: f})
}

// Drop closes a held file here and in the keeper.
func (l *Link) Drop(name string) {
	l.drop(name)
	l.tell(message{Op: opDrop, Name: name})
}

// Reclaim takes a held file back, for the caller to close. It is nil if there is none.
func (l *Link) Reclaim(name string) *os.File {
	f := l.Files[name]
	delete(l.Files, name)
	l.Drop(name)
	return f
}

// Forget closes a process's master here and in the keeper, which hangs it up.
func (l *Link) Forget(pid int) {
	l.drop(MasterFile(pid))
	delete(l.Processes, pid)
	l.tell(message{Op: opForget, PID: pid})
}

// Prune lets go of all that the server has no use for: what the one before it had
// made, or not yet dropped, when it died.
func (l *Link) Prune(files []string, pids map[int]bool) {
	keep := map[string]bool{}
	for _, name := range slices.Concat(files, []string{ListenerFile, ControlFile}) {
		keep[name] = true
	}
	for pid := range l.Processes {
		keep[MasterFile(pid)] = true
		if !pids[pid] {
			l.Forget(pid)
		}
	}
	for name := range l.Files {
		if !keep[name] {
			l.Drop(name)
		}
	}
}

// Ready tells the keeper that the server has come up.
func (l *Link) Ready() { l.tell(message{Op: opReady}) }

// Quit hangs up every pane and closes the socket. The keeper ends after the server.
func (l *Link) Quit() {
	if _, err := l.ask(message{Op: opQuit}); err != nil {
		_, _ = l.ask(message{Op: opQuit}) // its successor, then
	}
	l.quit = true
	for name := range l.Files {
		l.drop(name)
	}
}
