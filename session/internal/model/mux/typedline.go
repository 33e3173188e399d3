package mux

import (
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/echo"
)

// TypedLine is the command line that started a job.
type TypedLine struct {
	Job       int    // the PID of its leader
	Line, Dir string // empty if the line is not known
}

// StagedLine is a line that has the shell read another from a script.
type StagedLine struct{ Typed, Meant string }

// lineOf looks for the last command that a job's shell was typed. member is a live process of the job.
func (p *Pane) lineOf(job Foreground, member int) TypedLine {
	unknown := TypedLine{Job: job.PID}
	info, alive := process.Describe(member)
	unread, _ := p.PTY.Unread()
	in := p.Terminal.Input()
	entries := slices.DeleteFunc(in.Entries, func(e echo.Entry) bool { return e.Job == job.PID }) // those were for the job
	if !alive || unread > 0 || len(entries) == 0 {
		return unknown
	}
	last := entries[len(entries)-1]
	line, known := p.commandEndingIn(entries)
	private := strings.HasPrefix(line, " ") // that asks shells to keep no record
	if !known || private || last.Job != info.Parent || last.Dir == "" || shell.RecallsHistory(line) {
		return unknown
	}
	// Any other line may have been an answer to a `read`, or been typed ahead of another.
	isRunning := last.Opens && in.Prompt.Running
	names := append([]string{info.Name, process.Program(member)}, job.Args[:min(len(job.Args), 2)]...)
	if !isRunning && !shell.Names(line, names) {
		return unknown
	}
	return TypedLine{Job: job.PID, Line: line, Dir: last.Dir}
}

// commandEndingIn returns the last entry with the lines that it continues, if all of that is known.
// Lines are joined only back to one that opened a command: any other may be an answer, and no code at all.
func (p *Pane) commandEndingIn(entries []echo.Entry) (command string, known bool) {
	if last := entries[len(entries)-1]; last.Text == p.Staged.Typed {
		return p.Staged.Meant, !last.Edited
	}
	var lines []string
	for _, e := range entries {
		if e.Opens {
			lines = nil
		}
		lines = append(lines, e.Text)
	}
	command, count := shell.LastCommand(lines)
	own := entries[len(entries)-count:]
	edited := slices.ContainsFunc(own, func(e echo.Entry) bool { return e.Edited })
	return command, !edited && (count == 1 || own[0].Opens) && shell.IsWhole(command)
}
