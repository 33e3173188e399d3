// Package joblog keeps the output and the status of what `belay job` runs.
//
// Each job has a folder under "jobs" in the state folder. It holds job.json, and the output as
// the program wrote it, in pieces that are named for their offset in it, such as 0.out. Output
// that no piece has was dropped.
package joblog

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/belay/belay/session/internal/survive/record"
	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// Version is that of the format.
const Version = 1

const (
	recordFile    = "job.json"
	maxRecordSize = 1 << 20
	// endRoom is the spaces after the record of a running job, so that a full disk has room for its end.
	endRoom = 4 << 10
)

// Record is job.json. A field may be added; any other change needs a new Version and a migration.
type Record struct {
	Version            int
	ID                 string // the name of its folder
	Name, Command, Dir string
	Server             time.Time // when the server started whose pane it had
	Pane               int
	Started            time.Time
	Widths             []Width // of its terminal, in order

	// These are set at its end.
	Ended   time.Time    `json:",omitzero"`
	Exit    *record.Exit `json:",omitempty"` // nil if it is not known
	Killed  bool         `json:",omitempty"` // a user closed its pane
	Message string       `json:",omitempty"`
	Size    int64        `json:",omitempty"` // of all its output, kept or not
	Untold  bool         `json:",omitempty"` // no client has been told of its end
}

// Width is how many columns a job's terminal had, from an offset in its output on.
type Width struct {
	From    int64
	Columns int
}

// NewID returns an ID that no other job has.
func NewID(started time.Time, pane int) string {
	return started.UTC().Format("20060102-150405.000000") + "-" + strconv.Itoa(pane)
}

// Running reports whether no end is recorded.
func (r *Record) Running() bool { return r.Ended.IsZero() }

// Folder is where a server's jobs are kept.
type Folder struct{ Socket serverfiles.Socket }

func (f Folder) path(names ...string) string {
	return filepath.Join(f.Socket.StateDir(), "jobs", filepath.Join(names...))
}

// check fails unless a job's folder, and those above it, exist and are private.
func (f Folder) check(id string) error {
	if !filepath.IsLocal(id) || filepath.Base(id) != id {
		return fmt.Errorf("%q is not the id of a job", id)
	}
	return cmp.Or(f.Socket.CheckStateDir(), serverfiles.CheckDir(f.path(), f.path(id)))
}

func (f Folder) make(id string) error {
	if err := f.Socket.MakeStateDir(); err != nil {
		return err
	}
	return serverfiles.MakeDir(f.path(), f.path(id))
}

// Records returns those that can be read, oldest first, and what is wrong with the others.
func (f Folder) Records() (records []*Record, damage []error) {
	entries, err := os.ReadDir(f.path())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		damage = append(damage, err)
	}
	for _, entry := range entries {
		r, err := f.read(entry.Name())
		if err == nil {
			records = append(records, r)
		} else if !errors.Is(err, fs.ErrNotExist) { // else it is being made or deleted
			damage = append(damage, fmt.Errorf("can't read the job in %s: %w", f.path(entry.Name()), err))
		}
	}
	slices.SortFunc(records, func(a, b *Record) int { return a.Started.Compare(b.Started) })
	return records, damage
}

func (f Folder) read(id string) (*Record, error) {
	if err := f.check(id); err != nil {
		return nil, err
	}
	data, err := serverfiles.ReadFile(f.path(id, recordFile), maxRecordSize)
	if err != nil {
		return nil, err
	}
	var r Record
	err = json.Unmarshal(data, &r)
	switch {
	case r.Version > Version:
		return nil, errors.New("it was written by a newer belay")
	case err != nil || r.Version < 1 || r.ID != id:
		return nil, errors.New("its record is damaged; remove the folder")
	}
	return &r, nil
}

// write replaces a record in one step. If the disk has no room for that, it writes over the old one.
func (f Folder) write(r Record, when serverfiles.Durability) error {
	r.Version = Version
	data, _ := json.Marshal(r) // it is plain data
	if r.Running() {
		data = append(data, bytes.Repeat([]byte{' '}, endRoom)...)
	}
	if err := f.make(r.ID); err != nil {
		return err
	}
	path := f.path(r.ID, recordFile)
	err := serverfiles.WriteFile(path, append(data, '\n'), when)
	if err != nil && overwrite(path, data) == nil {
		return nil
	}
	return err
}

// overwrite fails unless the file is at least as long as data.
func overwrite(path string, data []byte) error {
	file, err := serverfiles.OpenPrivate(path, os.O_WRONLY)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.Size() < int64(len(data)) {
		return cmp.Or(err, io.ErrShortWrite)
	}
	_, err = file.Write(append(data, bytes.Repeat([]byte{' '}, int(info.Size())-len(data))...))
	return cmp.Or(err, file.Sync())
}

// Remove deletes a job's record and output. Only its Archive may, while a server runs.
func (f Folder) Remove(id string) error {
	err := f.check(id)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return os.RemoveAll(f.path(id))
}

// EndUnseen completes the record of a job that nobody saw end. Its last output stands for that.
func (f Folder) EndUnseen(r *Record) {
	r.Ended = r.Started
	r.Untold = true
	if pieces := f.pieces(r.ID); len(pieces) > 0 {
		last := pieces[len(pieces)-1]
		r.Size = last.end
		r.Ended = last.written
	}
	if r.Ended.Before(r.Started) { // a file's times are coarse
		r.Ended = r.Started
	}
}
