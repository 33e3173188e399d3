// Package pipe is pipe-pane's plumbing: the pipes between a pane's terminal and a command. The
// keeper holds them, so the command outlives the server.
package pipe

import (
	"errors"
	"os"
	"strconv"

	"github.com/belay/belay/session/internal/model/terminal"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/spool"
	"github.com/belay/belay/session/internal/sys/job"
)

// Ways says which ways a pane is piped: In from the command to the pane, Out from the pane to the command.
type Ways struct{ In, Out bool }

// Plumbing is that of one pane. It has no state of its own: all is in the keeper's files.
type Plumbing struct {
	Keeper   *keeper.Link
	Terminal *terminal.Terminal
	Pane     int // its id
}

// The files of a pane's pipe.
const (
	pipeIn   = "in"       // our end of the command's output
	pipeOut  = "out"      // our end of the command's input
	spoolIn  = "spool-in" // this and the next are those of spool.Files
	spoolOut = "spool-out"
)

func (p Plumbing) keeperName(which string) string {
	return "pipe/" + strconv.Itoa(p.Pane) + "/" + which
}

func (p Plumbing) file(which string) *os.File { return p.Keeper.Files[p.keeperName(which)] }

// Files returns the keeper's names for all that it may hold.
func (p Plumbing) Files() []string {
	return []string{p.keeperName(pipeIn), p.keeperName(pipeOut), p.keeperName(spoolIn), p.keeperName(spoolOut)}
}

// Open makes the pipes, and has start run the command at their other ends.
func (p Plumbing) Open(ways Ways, spec job.Spec, start func(job.Spec) error) (err error) {
	if err := keeper.Headroom(p.Keeper.Files[keeper.ListenerFile]); err != nil {
		return err
	}
	defer func() {
		if err != nil {
			p.drop(p.Files()...)
		}
	}()
	if ways.Out {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		defer r.Close()
		spec.Stdin = r
		p.Keeper.Hold(p.keeperName(pipeOut), w)
	}
	if ways.In {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		defer w.Close()
		spec.Stdout = w
		p.Keeper.Hold(p.keeperName(pipeIn), r)
	}
	return start(spec)
}

func (p Plumbing) drop(names ...string) {
	for _, name := range names {
		p.Keeper.Drop(name)
	}
}

// Input returns what the command writes, or nil if that is not for the pane.
func (p Plumbing) Input() *os.File { return p.file(pipeIn) }

// Connect starts the flow of output, in a new server too. Any goroutine may call readerLeft.
func (p Plumbing) Connect(readerLeft func()) error {
	files := spool.Files{In: p.file(spoolIn), Out: p.file(spoolOut), Reader: p.file(pipeOut)}
	if files.Reader == nil {
		p.Terminal.SkipUnpiped()
		return nil
	}
	if files.In == nil || files.Out == nil {
		var err error
		if files, err = spool.Make(files.Reader); err != nil {
			return errors.Join(errors.New("can't pipe the pane"), err)
		}
		p.Keeper.Hold(p.keeperName(spoolIn), files.In)
		p.Keeper.Hold(p.keeperName(spoolOut), files.Out)
	}
	p.Terminal.StartPipe(files, readerLeft)
	return nil
}

// Close lets the pane go on at once. It fails if the command will not get what was on its way.
func (p Plumbing) Close() error {
	p.drop(p.keeperName(pipeIn))
	s := p.Terminal.StopPipe()
	if s == nil {
		p.drop(p.keeperName(pipeOut))
		return nil
	}
	for _, which := range []string{pipeOut, spoolIn, spoolOut} {
		p.Keeper.Reclaim(p.keeperName(which))
	}
	return s.Close()
}
