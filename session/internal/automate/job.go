package automate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/lang/script"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/survive/joblog"
	"github.com/belay/belay/session/internal/term/status"
)

func jobCommands() []*engine.Command {
	return []*engine.Command{
		{
			Name: "new-job", Alias: "job", Example: "-s build make -j8",
			Summary: "Start a command in a session of its own, and print its name. Its output and status are kept.",
			Flags: []engine.Flag{
				{Name: "c", Arg: "start-directory", Help: "The folder to start in."},
				engine.EnvFlag,
				{Name: "s", Arg: "name", Help: "The name of the job and its session. An ended job of that name is deleted."},
			},
			Args:   engine.Arity{Min: 1, Max: -1, Usage: "command [argument...]"},
			Traits: engine.BelayOnly | engine.StartsServer | engine.WarnsOfTroubles | engine.TakesRest, Run: newJob,
		},
		{
			Name: "list-jobs", Alias: "jobs", Summary: "List what runs in every pane and the kept jobs, the most urgent first.", Example: "--json",
			Flags: []engine.Flag{
				{Name: "f", Help: "Print the state of every pane and job, and then each change, a line each."},
				engine.JSONFlag,
			},
			Traits: engine.BelayOnly | engine.ReadOnly, Run: listJobs,
		},
		{
			Name: "logs", Summary: "Print the output of a job or a pane as lines of text.", Example: "-t build -f",
			Flags: []engine.Flag{
				{Name: "e", Help: "Keep its colours."},
				{Name: "f", Help: "Go on printing until it ends."},
				{Name: "n", Arg: "lines", Help: "Start so many lines before the end."},
				{Name: "t", Arg: "target-job", Help: "The job or pane, instead of the current one."},
				{Name: "resume", Arg: "place", Help: "Where to go on; the client gives this itself after a crash."},
			},
			Traits: engine.BelayOnly, Run: printLogs,
		},
		{
			Name: "delete-job", Summary: "Delete the output and status of a job that has ended.", Example: "-t build",
			Flags: []engine.Flag{
				{Name: "a", Help: "Delete all that have ended."},
				{Name: "t", Arg: "target-job", Help: "The job."},
			},
			Traits: engine.BelayOnly, Run: deleteJob,
		},
	}
}

// newJob is the new-job command. Its name and its folder are text, not formats.
func newJob(c *engine.Call) error {
	m := c.Model
	if strings.TrimSpace(c.Arg(0)) == "" {
		return errors.New("a job needs a command")
	}
	for _, given := range c.Values("e") {
		if strings.Index(given, "=") < 1 {
			return fmt.Errorf("-e takes NAME=value, not %q", given)
		}
	}
	dir := c.Absolute(c.Value("c"))
	missing, err := engine.Aside(c.Task, func() error {
		_, err := os.Stat(dir + "/.")
		return errors.Unwrap(err)
	})
	if err != nil {
		return err
	}
	if missing != nil { // a pane would start in the home folder instead
		return fmt.Errorf("can't start the job in %s: %w", script.Visible(dir), missing)
	}
	name, err := jobName(c)
	if err != nil {
		return err
	}
	s := m.DraftSession(name, "", dir)
	spawn := mux.Spawn{Args: c.Texts(), Dir: dir, JobName: name}
	if c.ViaClient() {
		spawn.Inherited = c.Origin.Env
		s.TakeEnvironmentFrom(c.Origin)
	}
	maps.Copy(s.Env, mux.ParseEnvironment(c.Values("e")))
	if s.Options.On(option.DestroyUnattached) {
		s.Options.SetText(option.DestroyUnattached, "off")
	}
	width, height := s.NewWindowSize(nil)
	if err := s.Open(spawn, "", width, height); err != nil {
		return fmt.Errorf("can't start the job: %w", err)
	}
	c.Print(name)
	return awaitArchive(c.Task) // so that a failure to keep it is told
}

// awaitArchive returns once the disk has been given all that is asked of it so far.
func awaitArchive(t *engine.Task) error {
	return t.Await(t.Model.Kept.Archive.Then)
}

// jobName returns the name that -s gives, or else a free one after the program.
func jobName(c *engine.Call) (string, error) {
	m := c.Model
	if c.Has("s") {
		name, err := mux.CleanSessionName(c.Value("s"))
		if earlier := m.Kept.Named(name); err == nil && (m.SessionNamed(name) != nil || earlier != nil && earlier.Running()) {
			err = fmt.Errorf("duplicate session: %s", name)
		}
		return name, err
	}
	program := c.Arg(0)
	if len(c.Words) == 1 {
		program = shell.MainProgram(program)
	}
	const longest = 32
	base := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, filepath.Base(program))
	base = strings.TrimLeft(base, "_-0123456789")
	if base == "" || len(base) > longest {
		base = "job"
	}
	name := base
	for n := 2; m.SessionNamed(name) != nil || m.Kept.Named(name) != nil; n++ {
		name = base + "-" + strconv.Itoa(n)
	}
	return name, nil
}

// findJob returns what a target names: a kept job, a pane that has closed, or a live one.
func findJob(c *engine.Call) (mux.Job, error) {
	m := c.Model
	target := c.Value("t")
	name := exactName(target)
	var closed *mux.ClosedPane
	if m.SessionNamed(name) == nil {
		closed = FindClosed(m.Closed, target)
	}
	if r := cmp.Or(m.Kept.Named(target), m.Kept.Named(name)); r != nil && !nameReused(m, r, closed) {
		return m.KeptJob(r), nil
	}
	asGiven, _ := mux.CleanSessionName(target) // as -s has it; no job has the name ""
	to, _, err := c.FindTarget("t", engine.PaneTarget)
	switch {
	case closed != nil && (err != nil || target != "" && namesClosed(c, to, closed)):
		if r := m.Kept.OfPane(closed.ID); r != nil {
			return m.KeptJob(r), nil
		}
		return closed.AsJob(), nil
	case err == nil:
		return to.Pane.AsJob(), nil
	case target == "" && len(m.Kept.Records) > 0:
		return m.KeptJob(m.Kept.Records[len(m.Kept.Records)-1]), nil
	case m.Kept.Named(asGiven) != nil:
		return m.KeptJob(m.Kept.Named(asGiven)), nil
	case target == "" || strings.ContainsAny(name, ":.%@$"):
		return mux.Job{}, err
	}
	return mux.Job{}, errNoJob(name, m.Kept.Records)
}

// nameReused reports whether a session that was made after a job's end has had its name. closed
// is the last pane that closed in a session of that name, or nil.
func nameReused(m *mux.Model, r *joblog.Record, closed *mux.ClosedPane) bool {
	if r.Running() {
		return false
	}
	if s := m.SessionNamed(r.Name); s != nil {
		return s.Created.After(r.Ended)
	}
	return closed != nil && closed.SessionCreated().After(r.Ended)
}

// leadToOutput says, for attach, where the output of what has ended is, or returns "".
func leadToOutput(c *engine.Call) string {
	m := c.Model
	if c.Origin.Terminal == nil && m.Global.Server.On(option.TmuxCompat) {
		return "" // a script gets tmux's words alone
	}
	job, err := findJob(c)
	switch {
	case err != nil || job.Kind == "" || job.Pane != nil || job.Closed != nil && job.Closed.Forgotten():
		return ""
	case c.Value("t") == "" && !job.Untold:
		return ""
	case job.Kind == status.Lost:
		return job.Target + " was lost; " + job.LogsAdvice() + ", and `belay restore` may bring it back"
	case job.ExitStatus == status.None:
		return job.Target + " was killed; " + job.LogsAdvice()
	}
	return fmt.Sprintf("%s ended with status %d; %s", job.Target, job.ExitStatus, job.LogsAdvice())
}

// exactName returns a target without what says that it is exactly a session's name.
func exactName(target string) string { return strings.TrimSuffix(strings.TrimPrefix(target, "="), ":") }

func paneID(target string) (id int, ok bool) {
	digits, isPane := strings.CutPrefix(target, "%")
	id, err := strconv.Atoi(digits)
	return id, isPane && err == nil
}

func errNoJob(name string, records []*joblog.Record) error {
	var names []string
	for _, r := range records {
		names = append(names, r.Name)
	}
	return engine.Suggest(fmt.Errorf("can't find job or pane: %s", script.Visible(name)), name, names)
}

var errWhichJob = errors.New("delete-job takes one of -t and -a")

// deleteJob is the delete-job command.
func deleteJob(c *engine.Call) error {
	m := c.Model
	if c.Has("a") == (c.Value("t") != "") {
		return errWhichJob
	}
	records := slices.DeleteFunc(slices.Clone(m.Kept.Records), (*joblog.Record).Running)
	closed := m.Closed
	if !c.Has("a") {
		name := exactName(c.Value("t"))
		job, err := findJob(c)
		if r := m.Kept.Named(name); r != nil && job.Pane != nil { // a later session has its name
			job = m.KeptJob(r)
		}
		switch {
		case err != nil:
			return err
		case job.Record != nil && !job.Record.Running():
			records = []*joblog.Record{job.Record}
			closed = slices.DeleteFunc(slices.Clone(closed), func(p *mux.ClosedPane) bool { return m.Kept.OfPane(p.ID) != job.Record })
		case job.Closed != nil && !job.Closed.Forgotten():
			records = nil
			closed = []*mux.ClosedPane{job.Closed}
		case job.Closed != nil:
			return errNoJob(name, m.Kept.Records)
		default:
			return fmt.Errorf("%s has not ended; `belay kill-pane -t %s` ends it", job.Target, job.PaneID)
		}
	}
	for _, p := range closed {
		p.Forget()
	}
	m.Changed = true
	failures := make([]error, len(records))
	for i, r := range records {
		m.Kept.Delete(r, func(err error) { failures[i] = err })
	}
	if err := awaitArchive(c.Task); err != nil {
		return err
	}
	return errors.Join(failures...)
}
