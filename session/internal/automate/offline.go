package automate

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/belay/belay/session/internal/automate/restore"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/joblog"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/term/status"
)

// offline is a command that the client runs by itself, from the files of kept jobs.
type offline struct {
	flags          *engine.Invocation
	folder         joblog.Folder
	records        []*joblog.Record
	damage         []error
	stdout, stderr io.Writer
}

// RunOffline returns how to run a command while there is no server, or nil if it needs one.
func RunOffline(sock serverfiles.Socket, flags *engine.Invocation) func(stdout, stderr io.Writer) error {
	o := &offline{flags: flags, folder: joblog.Folder{Socket: sock}}
	var run func() error
	switch {
	case flags.Name == "list-jobs" && !flags.Has("f"):
		run = o.listJobs
	case flags.Name == "logs":
		run = o.printLogs
	case flags.Name == "delete-job":
		run = o.deleteJob
	case flags.Name == "wait-pane" && flags.Has("state"):
		run = o.printState
	default:
		return nil
	}
	return func(stdout, stderr io.Writer) error {
		o.stdout = stdout
		o.stderr = stderr
		o.records, o.damage = o.folder.Records()
		for _, r := range o.records {
			if r.Running() {
				o.folder.EndUnseen(r)
			}
		}
		return run()
	}
}

// find returns the last job that -t names, or with no -t, the last of all.
func (o *offline) find() (*joblog.Record, error) {
	target := o.flags.Value("t")
	asGiven, _ := mux.CleanSessionName(target) // as -s has it
	id, isPane := paneID(target)
	for _, r := range slices.Backward(o.records) {
		ofLastServer := r.Server.Equal(o.records[len(o.records)-1].Server)
		if target == "" || isAmong(r.Name, target, exactName(target), asGiven) || isPane && r.Pane == id && ofLastServer {
			return r, nil
		}
	}
	if target == "" {
		return nil, errors.Join(append(o.damage, errors.New("can't find a job; `belay job COMMAND` starts one"))...)
	}
	return nil, errors.Join(append([]error{errNoJob(exactName(target), o.records)}, o.damage...)...)
}

func (o *offline) listJobs() error {
	for _, err := range o.damage {
		fmt.Fprintln(o.stderr, err)
	}
	var jobs []mux.Job
	for _, r := range o.records {
		jobs = append(jobs, mux.RecordedJob(r))
	}
	mux.SortJobs(jobs)
	_, err := io.WriteString(o.stdout, formatJobs(jobs, o.flags.Has("json")))
	return err
}

func (o *offline) printLogs() error {
	request, err := readLogRequest(o.flags)
	if err != nil {
		return err
	}
	r, err := o.find()
	if err != nil {
		return err
	}
	if request.resume != nil && request.resume.job != r.ID {
		return errNoJob(r.Name, nil)
	}
	return openKeptLog(o.folder, *r, request).copyTo(o.stdout, o.stderr, r.Size)
}

func (o *offline) deleteJob() error {
	if o.flags.Has("a") == (o.flags.Value("t") != "") {
		return errWhichJob
	}
	if !o.flags.Has("a") {
		r, err := o.find()
		if err != nil {
			return err
		}
		o.records = []*joblog.Record{r}
	}
	var failures []error
	for _, r := range o.records {
		failures = append(failures, o.folder.Remove(r.ID))
	}
	return errors.Join(failures...)
}

func (o *offline) printState() error {
	wanted, err := parseStates(o.flags.Value("state"))
	if err != nil {
		return err
	}
	r, err := o.find()
	if err != nil {
		return o.printClosedState(wanted, err)
	}
	return o.printLastState(mux.RecordedJob(r), wanted)
}

// printClosedState goes by the statuses of panes that were no kept jobs. notFound is its error for none.
func (o *offline) printClosedState(wanted []status.State, notFound error) error {
	closed := FindClosed(restore.ReadExits(o.folder.Socket).Panes, o.flags.Value("t"))
	if closed == nil {
		return notFound
	}
	return o.printLastState(closed.AsJob(), wanted)
}

func (o *offline) printLastState(job mux.Job, wanted []status.State) error {
	if err := checkLastState(job, wanted); err != nil {
		return err
	}
	_, err := fmt.Fprintln(o.stdout, job.Kind)
	return err
}
