package mux

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/survive/joblog"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/term/status"
)

// Job is a row of the list of jobs: what a pane runs or has just run, or a kept job.
type Job struct {
	State
	Target string // its name, by which -t finds it
	PaneID string // empty if that would now mean another pane

	// Any of these may be nil.
	Pane   *Pane
	Record *joblog.Record
	Closed *ClosedPane
}

// Outcome says how the job is doing, in a few words.
func (j Job) Outcome() string {
	switch {
	case j.Kind == status.Blocked:
		return "is waiting"
	case j.Kind == status.Done:
		return "is done"
	case j.Kind == status.Lost:
		return "was lost"
	case j.Kind == status.Error && j.ExitStatus > 0:
		return "failed with status " + strconv.Itoa(j.ExitStatus)
	case j.Kind == status.Error:
		return "failed"
	}
	return "is " + string(j.Kind)
}

// Label returns the job's state, with its progress or a status that is not 0.
func (j Job) Label() string {
	switch {
	case j.ExitStatus > 0:
		return fmt.Sprintf("%s %d", j.Kind, j.ExitStatus)
	case j.Progress != status.None:
		return fmt.Sprintf("%s %d%%", j.Kind, j.Progress)
	}
	return string(j.Kind)
}

// SameAs reports whether two rows of one pane tell a script the same.
func (j Job) SameAs(other Job) bool {
	j.Unseen = other.Unseen
	j.Untold = other.Untold
	return j.State == other.State
}

// Title returns the job's name, and its program's if that says more.
func (j Job) Title() string {
	if j.Record != nil || j.Name == "" || j.Name == j.Target {
		return j.Target
	}
	return j.Name + " in " + j.Target
}

// Headline says what has become of the job, in a line.
func (j Job) Headline() string {
	if j.Message == "" {
		return j.Title() + " " + j.Outcome()
	}
	return j.Title() + " " + j.Outcome() + ": " + j.Message
}

// LogsAdvice says where the job's output is.
func (j Job) LogsAdvice() string { return "`belay logs -t " + shellWord(j.Target) + "` has its output" }

// Age returns a length of time in its two largest units.
func Age(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d < time.Minute:
		return fmt.Sprintf("%ds", d/time.Second)
	case d < time.Hour:
		return fmt.Sprintf("%dm%02ds", d/time.Minute, d%time.Minute/time.Second)
	case d < day:
		return fmt.Sprintf("%dh%02dm", d/time.Hour, d%time.Hour/time.Minute)
	}
	return fmt.Sprintf("%dd%02dh", d/day, d%day/time.Hour)
}

// RecordedJob returns a kept job as its record has it.
func RecordedJob(r *joblog.Record) Job {
	s := State{
		Name: CommandName(shell.MainProgram(r.Command)), Message: r.Message, Command: r.Command, Progress: status.None,
		Started: r.Started, Since: r.Ended, Untold: r.Untold,
	}
	s.Kind, s.ExitStatus = Outcome((*keeper.Exit)(r.Exit))
	if r.Killed {
		s.Kind = status.Error
	}
	return Job{State: s, Target: r.Name, PaneID: "%" + strconv.Itoa(r.Pane), Record: r}
}

// AsJob returns the pane's row.
func (p *Pane) AsJob() Job {
	job := Job{State: p.State, Target: p.placeName(p.Target().Link), PaneID: p.Ref(), Pane: p, Record: p.JobRecord()}
	if r := job.Record; r != nil {
		job.Target = r.Name
		job.Command = r.Command
		job.Started = r.Started
		job.Untold = job.Untold || r.Untold
	}
	return job
}

// placeName returns the shortest target that names the pane by its place. The link is nil once it has none.
func (p *Pane) placeName(l *Link) string {
	switch {
	case l == nil:
		return p.Ref()
	case len(p.Window.Panes) > 1:
		return fmt.Sprintf("%s:%d.%d", l.Session.Name, l.Index, p.Index())
	case len(l.Session.Links) > 1:
		return fmt.Sprintf("%s:%d", l.Session.Name, l.Index)
	}
	return l.Session.Name
}

// AsJob returns the row of a pane that has closed. Its Kind is empty if that was under another server.
func (c *ClosedPane) AsJob() Job {
	job := Job{State: c.last, Target: cmp.Or(c.place, c.Session), PaneID: "%" + strconv.Itoa(c.ID), Closed: c}
	if job.Kind == "" && c.Exit != nil {
		job.Kind, job.ExitStatus = Outcome(c.Exit)
	}
	return job
}

// ListJobs returns what runs in the panes' foregrounds, the results that have not been seen, and the kept jobs.
func (m *Model) ListJobs() []Job { return m.allJobs(m.Kept.Records, false) }

// RecentJobs is ListJobs with only so many of the newest kept jobs that have ended. It counts the others.
func (m *Model) RecentJobs(most int) (jobs []Job, older int) {
	older = max(len(m.Kept.Records)-most, 0)
	jobs = m.allJobs(m.Kept.Records[older:], false)
	for _, r := range m.Kept.Records[:older] {
		if r.Running() {
			older--
		}
	}
	return jobs, older
}

// allJobs has the closed panes whose output is kept too: those that failed, or with allClosed, all.
func (m *Model) allJobs(records []*joblog.Record, allClosed bool) (jobs []Job) {
	live := map[*joblog.Record]bool{}
	for _, p := range m.Panes {
		inUse := p.State.Kind.Busy() || !p.Dead() && !p.lastSeenJob().AtPrompt() && p.State.Command != ""
		if r := p.JobRecord(); inUse || p.State.Unseen || r != nil {
			jobs = append(jobs, p.AsJob())
			live[r] = true
		}
	}
	for _, r := range records {
		if !live[r] {
			jobs = append(jobs, m.KeptJob(r))
		}
	}
	for _, c := range m.Closed {
		if c.listed && (allClosed || c.last.Kind == status.Error) {
			jobs = append(jobs, c.AsJob())
		}
	}
	SortJobs(jobs)
	return jobs
}

// KeptJob returns a kept job's row.
func (m *Model) KeptJob(r *joblog.Record) Job {
	if p := m.PaneOf(r); p != nil {
		return p.AsJob()
	}
	job := RecordedJob(r)
	if !r.Server.Equal(m.Started) {
		job.PaneID = ""
	}
	return job
}

// SortJobs puts the most urgent first, and of those the newest.
func SortJobs(jobs []Job) {
	slices.SortFunc(jobs, func(a, b Job) int {
		return cmp.Or(status.Compare(a.Kind, b.Kind), b.Started.Compare(a.Started), cmp.Compare(a.Target, b.Target))
	})
}
