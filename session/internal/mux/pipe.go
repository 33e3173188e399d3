package mux

import (
	"os"
	"strconv"
	"sync"

	"github.com/belay/belay/session/internal/job"
	"github.com/belay/belay/session/internal/outbox"
	"github.com/belay/belay/session/internal/terminal"
	"github.com/belay/belay/session/internal/vt"
)

// PipeData says which ways a pane is piped. The keeper holds the pipes, so the command
// at their other end outlives the server.
type PipeData struct{ In, Out bool }

type pipe struct {
	tap *terminal.Tap
	out *outbox.Outbox
}

func (p *Pane) pipeFile(way string) string { return "pipe/" + strconv.Itoa(p.ID) + "/" + way }

// StartPipe connects the pane's output to a command's input, or its output to the
// pane's input, or both.
func (p *Pane) StartPipe(command string, s *Session, ways PipeData) error {
	m := p.m
	spec := job.Spec{Command: command}
	ours := map[string]*os.File{}
	var err error
	open := func(wanted bool, use func(r, w *os.File)) {
		if wanted && err == nil {
			var r, w *os.File
			if r, w, err = os.Pipe(); err == nil {
				use(r, w)
			}
		}
	}
	var theirs []*os.File
	open(ways.Out, func(r, w *os.File) { spec.Stdin, ours["out"], theirs = r, w, append(theirs, r) })
	open(ways.In, func(r, w *os.File) { spec.Stdout, ours["in"], theirs = w, r, append(theirs, w) })
	started := &pipe{}
	if err == nil {
		err = m.StartJob(spec, s, true, func(job.Result) {
			if p.pipe == started && !ways.In {
				p.ClosePipe()
			}
		})
	}
	for _, f := range theirs {
		f.Close()
	}
	for way, f := range ours {
		if err != nil {
			f.Close()
		} else {
			m.Keeper.Hold(p.pipeFile(way), f)
		}
	}
	if err == nil {
		p.Pipe, p.pipe = &ways, started
		p.Touch()
		p.connectPipe(nil)
	}
	return err
}

// connectPipe starts the flow, with any output that an earlier server had not passed on.
func (p *Pane) connectPipe(backlog []byte) {
	files, own := p.m.Keeper.Files, p.pipe
	if f := files[p.pipeFile("out")]; f != nil {
		own.out = outbox.New(f)
		own.out.Send(backlog)
		// A slow command holds the pane back, a read at a time: more in the queue would be
		// more to lose in a crash.
		own.tap = &terminal.Tap{Output: func(data []byte, _ *vt.Terminal) {
			if own.out.Send(data); own.out.Len() > 0 {
				go own.out.WhenBelow(0, p.Terminal.HoldFromTap())
			}
		}}
		p.Terminal.AddTap(own.tap, nil)
	}
	if f := files[p.pipeFile("in")]; f != nil {
		go p.typeFrom(f, own)
	}
}

func (p *Pane) typeFrom(f *os.File, own *pipe) {
	buf := make([]byte, 32<<10)
	for {
		n, err := f.Read(buf)
		var typed sync.WaitGroup
		typed.Add(1)
		p.m.Post(func() {
			_ = p.Write(buf[:n]) // the wait below keeps its queue short
			if p.Terminal.WhenInputBelow(1<<20, typed.Done); err != nil && p.pipe == own {
				p.ClosePipe()
			}
		})
		if typed.Wait(); err != nil {
			return
		}
	}
}

// ClosePipe ends pipe-pane. The command still gets what is on its way.
func (p *Pane) ClosePipe() {
	own, link := p.pipe, p.m.Keeper
	if own == nil {
		return
	}
	p.Pipe, p.pipe = nil, nil
	p.Touch()
	p.Terminal.RemoveTap(own.tap)
	link.Drop(p.pipeFile("in"))
	if f := link.Reclaim(p.pipeFile("out")); f != nil {
		own.out.WhenBelow(0, func() { f.Close() })
	}
}
