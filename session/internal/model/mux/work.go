package mux

import (
	"cmp"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/term/echo"
	"github.com/belay/belay/session/internal/term/status"
)

// lastSeenJob returns the foreground job, without asking the kernel.
func (p *Pane) lastSeenJob() Foreground {
	if p.foreground.Args == nil {
		return p.launched
	}
	return p.foreground
}

// nameWork gives a state its Program and Command, and a Name if it has none. fresh says that those
// of the last state no longer hold.
func (p *Pane) nameWork(s *State, fresh bool) {
	job := p.lastSeenJob()
	if fresh || s.Program == "" {
		s.Command = p.startingLine()
		s.Program = CommandName(shell.MainProgram(s.Command))
	}
	if fresh || s.Kind.Ended() && p.State.Kind.Busy() {
		p.linesSeen = p.Terminal.Input().Entered
	}
	switch {
	case s.Kind == status.Idle && job.AtPrompt():
		s.Program = p.shellName()
		s.Command = ""
	case s.Kind.Ended() || job.AtPrompt():
		s.Program = cmp.Or(s.Program, p.shellName())
	case job.PID != p.namedJob || fresh:
		p.namedJob = job.PID
		s.Program, s.Command = p.describeJob(job, s.Program, s.Command)
	}
	s.Name = cmp.Or(s.Name, s.Program)
}

// describeJob corrects, by a foreground job, what was made of the line that has started it.
func (p *Pane) describeJob(job Foreground, guessedProgram, guessedLine string) (program, line string) {
	program = status.Clean(CommandName(job.Args[0]))
	if shell.KindOf(program) != "" { // it runs a script or a line
		program = cmp.Or(guessedProgram, program)
	}
	switch {
	case !p.Hooked:
		return program, guessedLine
	case p.Typed.Job == job.PID && p.Typed.Line != "":
		return program, status.Clean(p.Typed.Line)
	case shell.Names(guessedLine, job.Args[:min(len(job.Args), 2)]):
		return program, guessedLine
	}
	return program, commandLine(job.Args)
}

func (p *Pane) shellName() string {
	if job := p.lastSeenJob(); job.AtPrompt() && len(job.Args) > 0 {
		return status.Clean(CommandName(job.Args[0]))
	}
	return status.Clean(p.startName())
}

// startingLine returns the line that has started what runs, or "" in doubt. Of several that were
// typed ahead, a later one may be a password.
func (p *Pane) startingLine() string {
	if !p.Hooked {
		return commandLine(p.Args)
	}
	in := p.Terminal.Input()
	unseen := min(max(in.Entered-p.linesSeen, 0), len(in.Entries))
	lines := slices.DeleteFunc(in.Entries[len(in.Entries)-unseen:], func(e echo.Entry) bool { return e.Text == "" && !e.Edited })
	if len(lines) != 1 {
		return ""
	}
	if private := strings.HasPrefix(lines[0].Text, " "); private || lines[0].Edited {
		return ""
	}
	return status.Clean(lines[0].Text)
}

// commandLine returns a command as a user would type it, to be shown. One word is a line already.
func commandLine(args []string) string {
	if len(args) == 1 {
		return status.Clean(args[0])
	}
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = shellWord(arg)
	}
	return status.Clean(strings.Join(words, " "))
}

// shellWord quotes a text only if a shell would not take it as it is.
func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@%"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return shell.Posix.Quote(text)
}
