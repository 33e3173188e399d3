package mux

import (
	"os"
	"sync"

	"github.com/belay/belay/session/internal/model/pipe"
	"github.com/belay/belay/session/internal/sys/job"
)

func (p *Pane) pipePlumbing() pipe.Plumbing {
	return pipe.Plumbing{Keeper: p.m.Keeper, Terminal: p.Terminal, Pane: p.ID}
}

// StartPipe connects the pane's output to a command's input, or its output to the
// pane's input, or both.
func (p *Pane) StartPipe(command string, s *Session, ways pipe.Ways) error {
	err := p.pipePlumbing().Open(ways, job.Spec{Command: command}, func(spec job.Spec) error {
		spec.Started = func(pid int) { p.PipePID = pid }
		return p.m.StartJob(spec, s, true, func(job.Result) { p.readerLeft(&ways) })
	})
	if err != nil {
		return err
	}
	p.Pipe = &ways
	p.Touch()
	return p.connectPipe()
}

// readerLeft closes a pipe, unless it has been replaced or may still bring input.
func (p *Pane) readerLeft(which *pipe.Ways) {
	if p.Pipe == which && !which.In {
		p.ClosePipe()
	}
}

// connectPipe starts the flow through the files that the keeper holds for Pipe.
func (p *Pane) connectPipe() error {
	which := p.Pipe
	if input := p.pipePlumbing().Input(); input != nil {
		go p.typeFrom(input, which)
	}
	err := p.pipePlumbing().Connect(func() {
		p.m.Post(func() { p.readerLeft(which) })
	})
	if err != nil {
		p.ClosePipe()
	}
	return err
}

// typeFrom types what pipe-pane's command writes, no faster than the pane reads. It has a goroutine of its own.
func (p *Pane) typeFrom(f *os.File, which *pipe.Ways) {
	const chunkSize, maxQueued = 32 << 10, 1 << 20
	buf := make([]byte, chunkSize)
	for {
		n, err := f.Read(buf)
		var typed sync.WaitGroup
		typed.Add(1)
		p.m.Post(func() {
			_ = p.Write(buf[:n]) // the wait below keeps its queue short
			p.Terminal.WhenInputBelow(maxQueued, typed.Done)
			if err != nil && p.Pipe == which {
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
	p.Pipe = nil
	p.Touch()
	if err := p.pipePlumbing().Close(); err != nil {
		p.m.Logf("the end of the output of %s has not reached pipe-pane's command: %v", p.Ref(), err)
	}
}
