package session

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/belay/belay/session/internal/automate"
	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/command/manual"
	"github.com/belay/belay/session/internal/dialog"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/limit"
)

// Plan is what to do with a command line when no server is running.
type Plan struct {
	Start bool // start one
	// Done says that the command has its result without a server.
	Done   bool
	Status int
	Err    error
	// Run, if not nil, does the command. It is there only with Done.
	Run func(stdout, stderr io.Writer) error
}

// WithoutServer returns the plan for a command line, given the socket's absolute path.
func WithoutServer(socket string, args []string) Plan {
	plan := planFor(serverfiles.Socket(socket), args)
	if !plan.Start {
		return plan
	}
	if err := cmp.Or(keeper.CheckStart(serverfiles.Socket(socket)), limit.CheckProcesses(limit.ForServer)); err != nil {
		return Plan{Done: true, Status: FailureStatus(args), Err: fmt.Errorf("can't start a server: %w", err)}
	}
	return plan
}

// planFor is WithoutServer, before the check that a server could start.
func planFor(sock serverfiles.Socket, args []string) Plan {
	if len(args) == 0 {
		return Plan{Start: true}
	}
	table := command.All()
	if table.TakesRest(args[0]) {
		return Plan{Start: true}
	}
	list, err := engine.Compiler{Table: table}.Words(script.Words(args...))
	if err != nil {
		// It may be sound with an alias from the config, if it starts a server at all.
		first, _ := table.Find(args[0])
		if first != nil && startsServer(first) && strings.HasPrefix(err.Error(), "unknown command") {
			return Plan{Start: true}
		}
		return Plan{Done: true, Status: FailureStatus(args), Err: err}
	}
	// The status of a pane that has ended is on disk.
	if len(list) == 1 && len(list[0]) == 1 && list[0][0].Name == "wait-pane" && list[0][0].Has("exit") {
		exits := restore.ReadExits(sock)
		target := list[0][0].Value("t")
		if closed := cmp.Or(automate.FindClosed(exits.Panes, target), automate.FindEarlier(exits.Earlier, target)); closed != nil {
			status, err := automate.ExitStatus(closed.Exit)
			return Plan{Done: true, Status: status, Err: err}
		}
	}
	if len(list) == 1 && len(list[0]) == 1 {
		if run := automate.RunOffline(sock, &list[0][0]); run != nil {
			return Plan{Done: true, Run: run}
		}
	}
	return Plan{Start: list.Any(startsServer)}
}

func startsServer(c *engine.Command) bool { return c.Traits&engine.StartsServer != 0 }

// FailureStatus returns what a command line exits with when belay itself fails: 125 for
// the commands that otherwise pass on a job's status, else 1.
func FailureStatus(args []string) int {
	if len(args) > 0 {
		if c, _ := command.All().Find(args[0]); c != nil && c.Traits&engine.OwnStatus != 0 {
			return engine.StatusFailure
		}
	}
	return 1
}

// Help returns the help of a command, or for "", the overview.
func Help(name string) (string, error) { return manual.Help(name) }

// Complete returns what the last word of a command line could be, each with a tab and
// a description after it. ask runs a command on the server, and returns its output.
func Complete(words []string, ask func(args ...string) string) (lines []string) {
	live := func(arg string) (found []dialog.Completion) {
		for line := range strings.Lines(ask("list-completions", arg)) {
			text, help, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
			found = append(found, dialog.Completion{Text: text, Help: help})
		}
		return found
	}
	for _, c := range dialog.Complete(command.All(), words, live) {
		lines = append(lines, c.Text+"\t"+c.Help)
	}
	return lines
}

// ShimDir returns the folder in which a socket's server has a tmux that is belay.
func ShimDir(socket string) string { return serverfiles.Socket(socket).RunPath(serverfiles.ShimFolder) }

// CheckConfig reads the config files that a server with these flags would, and runs
// nothing. It returns them, what is wrong in them, and what in them has no effect.
func CheckConfig(flags []string) (files, problems, idle []string) {
	files, _ = configFiles(flags)
	for _, path := range files {
		data, err := os.ReadFile(path)
		if err != nil {
			problems = append(problems, err.Error())
		}
		faults, notes := command.Lint(script.Decode(data))
		for _, f := range faults {
			problems = append(problems, fmt.Sprintf("%s:%d: %s", path, f.Line, strings.ReplaceAll(f.Message, "\n", "; ")))
		}
		for _, n := range notes {
			idle = append(idle, fmt.Sprintf("%s:%d: %s", path, n.Line, n.Message))
		}
	}
	return files, problems, idle
}
