package mux

import (
	"errors"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/joblog"
	"github.com/belay/belay/session/internal/survive/keeper"
	"github.com/belay/belay/session/internal/survive/record"
)

const (
	// maxKeptJobs is how many that have ended are kept. Past it, a new job deletes the one that ended first.
	maxKeptJobs = 1000
	// lingerTime is how long a server with nothing left waits, after a signal has ended a job, to learn
	// whether that was a shutdown.
	lingerTime = time.Second
	// shutdownLead is how long before the server a shutdown may reach a job.
	shutdownLead = 5 * time.Second
)

// KeptJobs are those that `belay job` has started, under this server or an earlier one.
type KeptJobs struct {
	Archive *joblog.Archive
	Records []*joblog.Record // oldest first
	Damage  []error          // why others could not be read

	m       *Model
	unsaved map[*joblog.Record]bool
	retry   Timer
	linger  Timer
}

// OpenKeptJobs reads the records, and ends those whose panes are gone. It comes between Load and Reconnect.
func (m *Model) OpenKeptJobs() {
	k := &m.Kept
	k.m = m
	k.unsaved = map[*joblog.Record]bool{}
	k.Archive = joblog.NewArchive(joblog.Folder{Socket: m.Socket}, func(err error) {
		m.Post(func() { m.SetTrouble(JobsUnsaved, err) })
	})
	k.Records, k.Damage = k.Archive.Records()
	for _, r := range k.Records {
		if r.Running() && m.PaneOf(r) == nil {
			k.Archive.EndUnseen(r)
			k.noteClosedPane(r)
			k.save(r)
		}
	}
}

// noteClosedPane completes the record of a job that was killed just before the last server crashed.
func (k *KeptJobs) noteClosedPane(r *joblog.Record) {
	for _, closed := range k.m.Closed {
		if r.Server.Equal(k.m.Started) && closed.ID == r.Pane {
			r.Exit = (*record.Exit)(closed.Exit)
			r.Killed = true
			r.Message = killedMessage
			r.Untold = false
		}
	}
}

// Named returns the record of a job, or nil.
func (k *KeptJobs) Named(name string) *joblog.Record {
	return k.find(func(r *joblog.Record) bool { return r.Name == name })
}

// WithID returns the record of a job, or nil.
func (k *KeptJobs) WithID(id string) *joblog.Record {
	return k.find(func(r *joblog.Record) bool { return r.ID == id })
}

// OfPane returns the record of the last job that one of this server's panes ran, or nil.
func (k *KeptJobs) OfPane(id int) *joblog.Record {
	return k.find(func(r *joblog.Record) bool { return r.Pane == id && r.Server.Equal(k.m.Started) })
}

func (k *KeptJobs) find(match func(*joblog.Record) bool) *joblog.Record {
	for _, r := range slices.Backward(k.Records) {
		if match(r) {
			return r
		}
	}
	return nil
}

// PaneOf returns a job's pane, or nil if that has closed.
func (m *Model) PaneOf(r *joblog.Record) *Pane {
	if p := m.Panes[r.Pane]; p != nil && p.JobName != "" && p.jobID() == r.ID {
		return p
	}
	return nil
}

func (p *Pane) jobID() string { return joblog.NewID(p.Started, p.ID) }

// JobRecord returns nil unless the pane is a kept job's.
func (p *Pane) JobRecord() *joblog.Record {
	if p.JobName == "" {
		return nil
	}
	return p.m.Kept.OfPane(p.ID)
}

// save writes a record, and tries again for as long as that fails.
func (k *KeptJobs) save(r *joblog.Record) {
	k.m.Changed = true
	k.unsaved[r] = true
	k.Archive.Save(*r, func(err error) {
		k.m.Post(func() { k.noteSaved(r, err) })
	})
}

func (k *KeptJobs) noteSaved(r *joblog.Record, err error) {
	delete(k.unsaved, r)
	if err == nil || !slices.Contains(k.Records, r) {
		return
	}
	k.unsaved[r] = true
	if !k.retry.Running() {
		k.m.After(&k.retry, RetryTime, k.saveAgain)
	}
}

func (k *KeptJobs) saveAgain() {
	for r := range k.unsaved {
		k.save(r)
	}
}

// Delete removes a job's record and output. done may be nil, and is called on any goroutine.
func (k *KeptJobs) Delete(r *joblog.Record, done func(error)) {
	k.m.Changed = true
	k.Records = without(slices.Clone(k.Records), r)
	delete(k.unsaved, r)
	k.Archive.Delete(r.ID, done)
}

func (k *KeptJobs) applyLimits() {
	options := &k.m.Global.Server
	k.Archive.SetLimits(joblog.Limits{
		Each: int64(options.Int(option.JobLogKB)) << 10, Total: int64(options.Int(option.JobLogTotalKB)) << 10,
	})
}

// startJobLog makes the record of the pane's process unless there is one, and sends its output
// there. It takes the place of an earlier job with its name.
func (p *Pane) startJobLog(fresh bool) {
	k := &p.m.Kept
	k.applyLimits()
	if k.WithID(p.jobID()) == nil {
		if earlier := k.Named(p.JobName); earlier != nil {
			k.Delete(earlier, nil)
		}
		r := &joblog.Record{
			ID: p.jobID(), Name: p.JobName, Command: commandLine(p.Args), Dir: p.Dir,
			Server: p.m.Started, Pane: p.ID, Started: p.Started, Widths: []joblog.Width{{Columns: p.Area.Width}},
		}
		k.trim()
		k.Records = append(k.Records, r)
		k.save(r)
	}
	p.Terminal.StartLog(k.Archive, p.jobID(), fresh)
}

// endJob hangs up the pane of a job that runs, and records its end. It does nothing to another pane.
func (p *Pane) endJob(complete func(*joblog.Record)) {
	k := &p.m.Kept
	r := p.JobRecord()
	if r == nil || !r.Running() {
		return
	}
	p.hangUp()
	r.Ended = time.Now()
	r.Size = p.Terminal.LogSize()
	complete(r)
	k.save(r)
}

// trim deletes the jobs that ended first, while there are too many.
func (k *KeptJobs) trim() {
	ended := slices.DeleteFunc(slices.Clone(k.Records), (*joblog.Record).Running)
	slices.SortFunc(ended, func(a, b *joblog.Record) int { return a.Ended.Compare(b.Ended) })
	for _, r := range ended[:max(len(ended)-maxKeptJobs, 0)] {
		k.Delete(r, nil)
	}
}

// renameJob has the job that a session is named for follow it to a name that no other job has.
func (s *Session) renameJob(name string) {
	k := &s.m.Kept
	for _, p := range s.Panes() {
		if r := p.JobRecord(); r != nil && r.Name == s.Name && k.Named(name) == nil {
			r.Name = name
			k.save(r)
			p.JobName = name
			p.Touch()
		}
	}
}

// noteWidth records a change of a job's width, by which its log tells how far the cursor goes up.
func (p *Pane) noteWidth() {
	const mostWidths = 100
	r := p.JobRecord()
	if r == nil || !r.Running() || len(r.Widths) > 0 && r.Widths[len(r.Widths)-1].Columns == p.Area.Width {
		return
	}
	now := joblog.Width{From: p.Terminal.LogSize(), Columns: p.Area.Width}
	// A copy, since a save or a reader may have the old one.
	earlier := slices.DeleteFunc(slices.Clone(r.Widths), func(w joblog.Width) bool { return w.From == now.From })
	r.Widths = slices.Concat(earlier[max(len(earlier)+1-mostWidths, 0):], []joblog.Width{now})
	p.m.Kept.save(r)
}

// recordExit puts a job's end on the disk, and only then calls proceed. Until that has closed the
// pane, a crash leaves the next server all that it needs to do the same.
func (p *Pane) recordExit(exit keeper.Exit, proceed func()) {
	m := p.m
	p.endJob(func(r *joblog.Record) {
		r.Exit = (*record.Exit)(&exit)
		r.Message = p.told().lastWord(exit)
		r.Untold = !m.anyoneDraws()
	})
	if byShutdownSignal(exit) {
		m.After(&m.Kept.linger, lingerTime, func() {})
	}
	m.Kept.Archive.Then(func() { m.Post(proceed) })
}

// noteLateExit gives the record of a job that was killed its status.
func (k *KeptJobs) noteLateExit(pane int, exit keeper.Exit) {
	if r := k.OfPane(pane); r != nil && r.Exit == nil {
		r.Exit = (*record.Exit)(&exit)
		k.save(r)
	}
}

// Lingering reports whether a server with no sessions should wait before it ends.
func (k *KeptJobs) Lingering() bool { return k.linger.Running() }

// Close records the jobs that end with the server as lost, and waits a while for the disk. shutdown
// says that no user asked for that, so a job that a signal has just ended was lost the same way.
func (k *KeptJobs) Close(shutdown bool) error {
	const diskPatience = 5 * time.Second
	lose := func(r *joblog.Record) {
		r.Exit = nil
		r.Message = "the server was stopped"
		r.Untold = shutdown
	}
	for _, r := range k.Records {
		signalled := r.Exit != nil && !r.Killed && byShutdownSignal(keeper.Exit(*r.Exit))
		if p := k.m.PaneOf(r); p != nil && r.Running() {
			p.endJob(lose)
		} else if shutdown && signalled && time.Since(r.Ended) < shutdownLead {
			lose(r)
			k.save(r)
		}
	}
	k.saveAgain()
	written := make(chan struct{})
	k.Archive.Then(func() { close(written) })
	select {
	case <-written:
		return nil
	case <-time.After(diskPatience):
		return errors.New("the disk does not answer")
	}
}
