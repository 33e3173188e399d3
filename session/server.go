package session

import (
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/dialog"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/variable"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/account"
	"github.com/belay/belay/socket"
)

// server is the loop that owns the model. Other goroutines reach it only by Post.
type server struct {
	model      *mux.Model
	engine     *engine.Engine
	saves      *restore.Saver
	flags      []string    // see CompatFlag
	departures []departure // of clients on other machines, oldest first
	conns      []*conn     // whose command has begun, until all is sent

	// arriving counts the connections whose command has not.
	arriving atomic.Int32
	mailbox  struct {
		sync.Mutex
		tasks []func()
	}
	wake chan struct{} // holds a signal while another turn is due

	listener       listener
	started        time.Time
	offerRestore   bool     // no client has attached since the config was read
	awaitingConfig []func() // clients that wait for the config
	// mayEnd is set once a client has come, or had time to: an empty server ends only then.
	mayEnd           bool
	firstClientTimer mux.Timer
	quitting         bool        // the server ends with this turn, and its jobs with it
	stepDown         bool        // it ends with this turn, and leaves them to the next server
	signalled        bool        // it is quitting for a SIGTERM, which may be a shutdown's
	tmuxCompat       atomic.Bool // tmux-compat is on
	releaser         memoryReleaser
}

// Post runs a function on the loop, without waiting.
func (s *server) Post(task func()) {
	s.mailbox.Lock()
	s.mailbox.tasks = append(s.mailbox.tasks, task)
	s.mailbox.Unlock()
	s.wakeLoop()
}

func (s *server) wakeLoop() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// serve is the server's process: it takes over from the keeper, and runs until it quits or steps down.
func serve(sock serverfiles.Socket, flags []string) error {
	log.SetPrefix(fmt.Sprintf("server %d: ", os.Getpid()))
	s := &server{flags: flags, started: time.Now(), wake: make(chan struct{}, 1)}
	s.catchSignals()
	link, err := keeper.Connect(s, sock, flags)
	if err != nil {
		return err
	}
	s.model = mux.New(mux.Setup{Host: s, Keeper: link, Socket: sock, Version: Version(), Expand: variable.ExpandFor})
	if err := s.begin(); err != nil {
		return err
	}
	link.Ready()
	s.loop()
	return nil
}

func (s *server) catchSignals() {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGUSR1)
	pty.CleanInheritance()
	go func() {
		for sig := range signals {
			if sig == syscall.SIGTERM {
				s.Post(func() {
					s.quitting = true
					s.signalled = true
				})
			} else {
				s.Post(s.listenAgain)
			}
		}
	}()
}

// begin sets up a new model, or takes over the last server's.
func (s *server) begin() error {
	account.Current() // so that it is never looked up once clients may be waiting
	state := s.model.Keeper.Files[mux.StateFile]
	if state == nil {
		s.setDefaults()
	} else if err := s.model.Load(state); err != nil {
		return err
	}
	s.saves = restore.NewSaver(s.model, state != nil)
	s.engine = engine.New(s.model, command.NewTable(s, s.saves))
	s.model.OpenKeptJobs()
	if err := s.model.Reconnect(); err != nil {
		return err
	}
	if s.model.Keeper.Crashes > 0 {
		s.model.Logf("the server was started again after it ended unexpectedly; see %s", s.model.Socket.Log())
	}
	const firstClientTime = 3 * time.Second
	s.model.After(&s.firstClientTimer, firstClientTime, func() { s.mayEnd = true })
	return s.listen()
}

// loop runs turns. A turn is all the tasks that have been posted, and then finishTurn.
func (s *server) loop() {
	var tasks []func()
	s.finishTurn()
	for !s.stepDown {
		if s.quitting || s.abandoned() {
			s.shutDown()
			return
		}
		<-s.wake
		s.mailbox.Lock()
		tasks, s.mailbox.tasks = s.mailbox.tasks, tasks[:0]
		s.mailbox.Unlock()
		for i, task := range tasks {
			task()
			tasks[i] = nil
			s.announce()
		}
		s.finishTurn()
	}
	s.model.Freeze() // for good, so that the process ends between two steps of every pane
}

// announce tells control clients, dialogs and hooks what has happened, and reports whether anything had.
func (s *server) announce() (told bool) {
	for {
		events := s.model.TakeEvents()
		if len(events) == 0 {
			return told
		}
		told = true
		for _, e := range events {
			for _, c := range s.conns {
				if c.control != nil {
					c.control.Notify(e)
				}
			}
			s.engine.Fire(e)
		}
	}
}

// finishTurn does what follows from the turn's tasks. Changes are recorded before any
// client hears of them.
func (s *server) finishTurn() {
	reshaped := false
	for more := true; more; {
		more = false
		for _, c := range s.conns {
			if c.display != nil {
				acted := c.display.input.Pump()
				more = more || acted
			}
		}
		s.model.Settle()
		told := s.announce()
		more = more || told
		reshaped = reshaped || s.model.Changed && s.model.Reshaped
	}
	changed := s.model.Changed
	s.model.Changed = false
	s.followCompat()
	for _, c := range s.conns {
		c.sync(changed, reshaped)
	}
	err := engine.UnrecordedError(s.model.Commit())
	for _, c := range s.conns {
		if c.client.Edited && err != nil {
			c.fail(err)
		}
		c.client.Edited = false
	}
	if s.quitting {
		return // kill-server answers once the jobs are hung up and the socket is closed
	}
	s.saves.Check()
	for _, c := range slices.Clone(s.conns) {
		c.finishTurn()
	}
	s.releaseMemorySoon()
}

// followCompat gives the process the name that tmux-compat calls for.
func (s *server) followCompat() {
	wanted := s.model.Global.Server.On(option.TmuxCompat)
	was := s.tmuxCompat.Swap(wanted)
	switch {
	case wanted && !was:
		self.Rename("tmux", "tmux: server")
	case was && !wanted:
		self.Rename("belay", "belay")
	}
}

// abandoned reports whether nothing is left to serve.
func (s *server) abandoned() bool {
	if !s.mayEnd || len(s.conns) > 0 || s.arriving.Load() > 0 || !s.engine.Idle() || s.model.Kept.Lingering() {
		return false
	}
	options := &s.model.Global.Server
	return options.On(option.ExitUnattached) || options.On(option.ExitEmpty) && len(s.model.Sessions) == 0
}

// shutDown saves what is kept, ends the jobs, and gives the clients a second to take their last messages.
func (s *server) shutDown() {
	if err := s.saves.Flush(s.signalled); err != nil {
		log.Printf("can't save the sessions: %v", err)
		for _, c := range s.conns {
			c.warn("the sessions and exit statuses could not be saved: " + err.Error())
		}
	}
	if err := s.model.Kept.Close(s.signalled); err != nil {
		log.Printf("can't record the end of the jobs: %v", err)
	}
	for _, p := range s.model.Panes {
		p.ClosePipe()
	}
	if err := dialog.SavePromptHistory(s.model); err != nil {
		log.Printf("can't write history-file: %v", err)
	}
	s.model.Jobs.StopAll()
	s.listener.close()
	s.model.Keeper.Quit()
	var sent sync.WaitGroup
	for _, c := range s.conns {
		if c.exit == nil {
			c.Exit(socket.Exit{Status: 1, Reason: "server exited"})
		}
		sent.Add(1)
		c.sendPending()
		c.out.WhenBelow(0, sent.Done)
	}
	time.AfterFunc(time.Second, func() { os.Exit(0) })
	sent.Wait()
}
