package mux

import (
	"cmp"
	"strings"

	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/term/status"
)

// lastSeenJob returns the foreground job, without asking the kernel.
func (p *Pane) lastSeenJob() Foreground {
	if p.foreground.Args == nil {
		return p.launched
	}
	return p.foreground
}

// describeWork names the program and the command line that a state is about. fresh says that they
// are no longer those of State.
func (p *Pane) describeWork(fresh bool, kind status.State) (program, command string) {
	program, command = p.State.Program, p.State.Command
	job := p.lastSeenJob()
	if fresh || program == "" {
		command = p.startingLine()
		program = CommandName(shell.MainProgram(command))
	}
	switch {
	case kind == status.Idle && job.AtPrompt():
		return p.shellName(), ""
	case !kind.Busy() && kind != status.Idle || job.AtPrompt():
		return cmp.Or(program, p.shellName()), command
	case job.PID == p.describedJob && !fresh:
		return program, command
	}
	p.describedJob = job.PID
	if name := CommandName(job.Args[0]); shell.KindOf(name) == "" || program == "" {
		program = status.Clean(name)
	}
	switch {
	case !p.Hooked:
	case p.Typed.Job == job.PID && p.Typed.Line != "":
		command = status.Clean(p.Typed.Line)
	case !shell.Names(command, job.Args[:min(len(job.Args), 2)]):
		command = commandLine(job.Args)
	}
	return program, command
}

func (p *Pane) shellName() string {
	if job := p.lastSeenJob(); job.AtPrompt() && len(job.Args) > 0 {
		return status.Clean(CommandName(job.Args[0]))
	}
	return status.Clean(p.startName())
}

// startingLine returns the line that has most likely started what runs, or "".
func (p *Pane) startingLine() string {
	if !p.Hooked {
		return commandLine(p.Args)
	}
	entries := p.Terminal.Input().Entries
	if len(entries) == 0 {
		return ""
	}
	last := entries[len(entries)-1]
	if private := strings.HasPrefix(last.Text, " "); private || last.Edited {
		return ""
	}
	return status.Clean(last.Text)
}

// commandLine returns a command as a user would type it, to be shown. One word is a line already.
func commandLine(args []string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@%"
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = arg
		if len(args) > 1 && (arg == "" || strings.Trim(arg, plain) != "") {
			words[i] = shell.Posix.Quote(arg)
		}
	}
	return status.Clean(strings.Join(words, " "))
}
