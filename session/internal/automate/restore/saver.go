package restore

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/serverfiles"
)

const (
	// saveDelay gathers the changes that come together into one save.
	saveDelay = time.Second
	// freezeTime is how long a session keeps its saved shape after a pane of it was killed. A shutdown
	// takes the panes one by one, and the whole is what is wanted back.
	freezeTime = 30 * time.Second
	// shutdownLead is how long before the server a shutdown may reach the jobs, which may answer it by
	// ending as if they were done.
	shutdownLead = 5 * time.Second
	// flushTime is how long a server that is ending waits for the disk.
	flushTime = 5 * time.Second
	// maxLost bounds the sessions that are offered after they ended under this server.
	maxLost = 1000
)

// Saver keeps a model's files up to date. It is used on the model's goroutine.
type Saver struct {
	m      *mux.Model
	path   string // of this run's file
	exits  *exitLog
	timer  mux.Timer       // until the next save
	thaw   mux.Timer       // until frozen is cleared
	shapes map[int]Session // as last saved, by id
	frozen map[int]bool    // the sessions that keep their shape, since a pane of theirs was killed
	lost   []Session       // those that ended under this server without a user's asking, oldest first
	// recent has sessions as they were before a pane ended by itself, lately.
	recent   map[int]recentShape
	lastKill time.Time         // of a pane's process
	texts    map[int]savedText // by pane

	lastWork chan struct{} // is closed when all the work that was queued for the disk is done

	// The disk is written by one goroutine at a time, in order. These are that one's.
	written []Session // as last given to be written
	failure error     // of the last save
}

// recentShape is a session as it was before a pane ended by itself. If a kill or a signal to the
// server follows within shutdownLead, that end was a shutdown's doing, and this is the shape to save.
type recentShape struct {
	shape Session
	since time.Time
	// ending says that the pane is closing just now, and with it perhaps the session.
	ending bool
}

// NewSaver returns a saver for a model. After a crash it carries on with the same file.
func NewSaver(m *mux.Model, recovered bool) *Saver {
	s := &Saver{
		m: m, path: filePath(m.Socket, m.Started), exits: newExitLog(m),
		shapes: map[int]Session{}, frozen: map[int]bool{}, recent: map[int]recentShape{}, texts: map[int]savedText{},
	}
	if recovered && m.Socket.CheckStateDir() == nil {
		f, _ := readFile(s.path) // it will be written anew
		s.written = f.Sessions
		s.lost = slices.DeleteFunc(slices.Clone(f.Sessions), func(saved Session) bool { return !saved.Lost })
	}
	m.Reshaped = m.Reshaped || recovered // the last server may have owed a save
	return s
}

// Check starts the wait for a save, if the model has changed.
func (s *Saver) Check() {
	if s.m.Reshaped && !s.timer.Running() {
		s.m.After(&s.timer, saveDelay, s.save)
	}
}

// EarlierExits returns how the panes of earlier servers ended.
func (s *Saver) EarlierExits() []*mux.ClosedPane { return s.exits.earlier }

// Starting is for mux.Host's SessionStarting. It voids the statuses of earlier sessions of that name.
func (s *Saver) Starting(session *mux.Session) {
	if err := s.exits.starting(session); err != nil {
		s.m.SetTrouble(mux.SessionsUnsaved, err)
	}
}

// Losing is for mux.Host's SessionLosing. A kill freezes the session's shape for freezeTime.
func (s *Saver) Losing(session *mux.Session, killed bool) {
	id := session.ID
	if !killed {
		s.noteOwnEnd(session)
		return
	}
	s.lastKill = time.Now()
	if s.frozen[id] {
		return
	}
	s.shapes[id] = s.shapeOf(session, shutdownLead)
	if before, ok := s.recent[id]; ok && time.Since(before.since) < shutdownLead {
		s.shapes[id] = before.shape
	}
	s.frozen[id] = true
	s.m.After(&s.thaw, freezeTime, func() {
		clear(s.frozen)
		s.m.Reshaped = true
	})
}

// noteOwnEnd remembers a session's shape as a pane of it ends by itself.
func (s *Saver) noteOwnEnd(session *mux.Session) {
	maps.DeleteFunc(s.recent, func(_ int, before recentShape) bool { return time.Since(before.since) > shutdownLead })
	before, ok := s.recent[session.ID]
	if !ok {
		before = recentShape{shape: s.shapeOf(session, shutdownLead), since: time.Now()}
	}
	before.ending = true
	s.recent[session.ID] = before
	s.m.Post(func() {
		if before, ok := s.recent[session.ID]; ok {
			before.ending = false
			s.recent[session.ID] = before
		}
	})
}

// Closed is for mux.Host's SessionClosed. A session that no user ended stays on offer.
func (s *Saver) Closed(session *mux.Session, byUser bool) {
	id := session.ID
	// A shutdown that has killed one pane may have let the last end in its own way.
	byShutdown := s.frozen[id] && s.recent[id].ending
	if shape, ok := s.shapes[id]; ok && (!byUser || byShutdown) {
		shape.Lost = true
		s.lost = append(s.lost[max(len(s.lost)+1-maxLost, 0):], shape)
		delete(s.recent, id)
	}
	if !s.recent[id].ending {
		delete(s.recent, id)
	}
	delete(s.shapes, id)
	delete(s.frozen, id)
}

func (s *Saver) save() { s.saveAsOf(0) }

// saveAsOf counts what ended by itself no longer ago than lately as still there.
func (s *Saver) saveAsOf(lately time.Duration) {
	for _, session := range s.m.Sessions {
		if s.frozen[session.ID] {
			s.shapes[session.ID] = s.withPresentText(s.shapes[session.ID])
		} else {
			s.shapes[session.ID] = s.shapeOf(session, lately)
		}
	}
	shapes := maps.Clone(s.shapes)
	for id, before := range s.recent {
		if time.Since(before.since) < lately && !s.frozen[id] {
			shapes[id] = before.shape
		}
	}
	maps.DeleteFunc(s.texts, func(id int, _ savedText) bool { return s.m.Panes[id] == nil })
	s.m.Reshaped = false
	sessions := slices.Clone(s.lost)
	for _, id := range slices.Sorted(maps.Keys(shapes)) {
		sessions = append(sessions, shapes[id])
	}
	writeExits := s.exits.prepare()
	s.queueDiskWork(func() {
		err := errors.Join(s.write(sessions), writeExits(serverfiles.Now))
		if err != nil || s.failure != nil {
			s.m.Post(func() { s.report(err) })
		}
		s.failure = err
	})
}

// withPresentText keeps text that has been cleared out of a frozen shape.
func (s *Saver) withPresentText(shape Session) Session {
	shape.Windows = slices.Clone(shape.Windows)
	for i := range shape.Windows {
		panes := slices.Clone(shape.Windows[i].Panes)
		for j := range panes {
			if p := s.m.Panes[panes[j].id]; p != nil && len(panes[j].Pieces) > 0 {
				panes[j].setText(s.textOf(p))
			}
		}
		shape.Windows[i].Panes = panes
	}
	return shape
}

// report shows or clears the trouble with saving, and after a failure has the save tried again.
func (s *Saver) report(err error) {
	s.m.SetTrouble(mux.SessionsUnsaved, err)
	if err != nil && !s.timer.Running() {
		s.m.After(&s.timer, mux.RetryTime, s.save)
	}
}

// queueDiskWork runs work off the model's goroutine, after all earlier work.
func (s *Saver) queueDiskWork(work func()) {
	previous := s.lastWork
	done := make(chan struct{})
	s.lastWork = done
	go func() {
		defer close(done)
		if previous != nil {
			<-previous
		}
		work()
	}()
}

// write replaces this run's file, unless it is up to date. It is work for queueDiskWork.
func (s *Saver) write(sessions []Session) error {
	if len(sessions)+len(s.written) == 0 {
		return nil
	}
	if s.failure == nil && reflect.DeepEqual(sessions, s.written) {
		return nil
	}
	if err := s.m.Socket.MakeStateDir(); err != nil {
		return err
	}
	s.written = sessions
	return File{Saved: time.Now(), Sessions: sessions, path: s.path}.write()
}

// Flush saves for the last time, and waits for that for a while. shutdown says that the
// server was not asked to end by a user, but by a signal. A killed pane suggests the same.
func (s *Saver) Flush(shutdown bool) error {
	if shutdown || time.Since(s.lastKill) < shutdownLead {
		s.saveAsOf(shutdownLead)
	} else {
		s.save()
	}
	select {
	case <-s.lastWork:
		return s.failure
	case <-time.After(flushTime):
		return errors.New("the disk does not answer")
	}
}

// Offers calls found, on the model's goroutine, with what can be restored. Those that wanted
// accepts come with their text; it runs on another goroutine.
func (s *Saver) Offers(wanted func(Offer) bool, found func(all []Offer, damage []error)) {
	if len(s.lost) > 0 {
		s.save()
	}
	s.queueDiskWork(func() {
		all, damage := offers(s.m.Socket, s.path)
		for _, o := range all {
			if !wanted(o) {
				continue
			}
			if err := o.LoadText(); err != nil {
				damage = append(damage, err)
			}
		}
		s.m.Post(func() { found(all, damage) })
	})
}

// Withdraw stops offering sessions. If they were restored, that waits until this server's own
// file has them. done is called on the model's goroutine.
func (s *Saver) Withdraw(withdrawn []Offer, restored bool, done func(error)) {
	var older []source
	for _, o := range withdrawn {
		for _, from := range o.sources {
			if from.path == s.path {
				s.lost = slices.DeleteFunc(s.lost, func(lost Session) bool { return lost.ID == from.id })
			} else {
				older = append(older, from)
			}
		}
	}
	s.save()
	s.queueDiskWork(func() {
		err := s.failure
		if s.failure == nil || !restored {
			for _, from := range older {
				err = errors.Join(err, from.forget())
			}
		}
		s.m.Post(func() { done(err) })
	})
}
