package mux

import (
	"errors"
	"os"
	"strconv"
	"sync"

	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/spool"
	"github.com/belay/belay/session/internal/sys/job"
)

// PipeData says which ways a pane is piped. The keeper holds the pipes, so the command
// at their other end outlives the server.
type PipeData struct{ In, Out bool }

// The files of a pane's pipe.
const (
	pipeIn   = "in"
	pipeOut  = "out"
	spoolIn  = "spool-in"
	spoolOut = "spool-out"
)

func (p *Pane) pipeFile(which string) string { return "pipe/" + strconv.Itoa(p.ID) + "/" + which }

func (p *Pane) pipeFiles() []string {
	return []string{p.pipeFile(pipeIn), p.pipeFile(pipeOut), p.pipeFile(spoolIn), p.pipeFile(spoolOut)}
}

// StartPipe connects the pane's output to a command's input, or its output to the
// pane's input, or both.
func (p *Pane) StartPipe(command string, s *Session, ways PipeData) error {
	if err := keeper.Headroom(p.m.Keeper.Files[keeper.ListenerFile]); err != nil {
		return err
	}
	pipe := &ways
	if err := p.startPipeJob(command, s, pipe); err != nil {
		for _, name := range p.pipeFiles() {
			p.m.Keeper.Drop(name)
		}
		return err
	}
	p.Pipe = pipe
	p.Touch()
	return p.connectPipe()
}

func (p *Pane) startPipeJob(command string, s *Session, pipe *PipeData) error {
	link := p.m.Keeper
	spec := job.Spec{Command: command}
	if pipe.Out {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		defer r.Close()
		spec.Stdin = r
		link.Hold(p.pipeFile(pipeOut), w)
	}
	if pipe.In {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		defer w.Close()
		spec.Stdout = w
		link.Hold(p.pipeFile(pipeIn), r)
	}
	return p.m.StartJob(spec, s, true, func(job.Result) { p.readerLeft(pipe) })
}

// readerLeft closes a pipe, unless it has been replaced or may still bring input.
func (p *Pane) readerLeft(pipe *PipeData) {
	if p.Pipe == pipe && !pipe.In {
		p.ClosePipe()
	}
}

// connectPipe starts the flow, in a new server too.
func (p *Pane) connectPipe() error {
	link := p.m.Keeper
	pipe := p.Pipe
	if f := link.Files[p.pipeFile(pipeIn)]; f != nil {
		go p.typeFrom(f, pipe)
	}
	files := spool.Files{In: link.Files[p.pipeFile(spoolIn)], Out: link.Files[p.pipeFile(spoolOut)], Reader: link.Files[p.pipeFile(pipeOut)]}
	if files.Reader == nil {
		p.Terminal.SkipUnpiped()
		return nil
	}
	if files.In == nil || files.Out == nil {
		var err error
		if files, err = spool.Make(files.Reader); err != nil {
			p.ClosePipe()
			return errors.Join(errors.New("can't pipe the pane"), err)
		}
		link.Hold(p.pipeFile(spoolIn), files.In)
		link.Hold(p.pipeFile(spoolOut), files.Out)
	}
	p.Terminal.StartPipe(files, func() {
		p.m.Post(func() { p.readerLeft(pipe) })
	})
	return nil
}

func (p *Pane) typeFrom(f *os.File, pipe *PipeData) {
	buf := make([]byte, 32<<10)
	for {
		n, err := f.Read(buf)
		var typed sync.WaitGroup
		typed.Add(1)
		p.m.Post(func() {
			_ = p.Write(buf[:n]) // the wait below keeps its queue short
			p.Terminal.WhenInputBelow(1<<20, typed.Done)
			if err != nil && p.Pipe == pipe {
				p.ClosePipe()
			}
		})
		typed.Wait()
		if err != nil {
			return
		}
	}
}

// ClosePipe ends pipe-pane, and the pane goes on at once. The command still gets what is on its way.
func (p *Pane) ClosePipe() {
	if p.Pipe == nil {
		return
	}
	link := p.m.Keeper
	p.Pipe = nil
	p.Touch()
	link.Drop(p.pipeFile(pipeIn))
	s := p.Terminal.StopPipe()
	if s == nil {
		link.Drop(p.pipeFile(pipeOut))
		return
	}
	for _, which := range []string{pipeOut, spoolIn, spoolOut} {
		link.Reclaim(p.pipeFile(which))
	}
	if err := s.Close(); err != nil {
		p.m.Logf("the end of the output of %s has not reached pipe-pane's command: %v", p.Ref(), err)
	}
}
