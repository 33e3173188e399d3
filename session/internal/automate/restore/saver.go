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
	// delay gathers the changes that come together into one save.
	delay = time.Second
	// grace is how long a session keeps its saved shape after a pane of it was killed. A shutdown
	// takes the panes one by one, and the whole is what is wanted back.
	grace = 30 * time.Second
	// lead is how long before the server a shutdown may reach the jobs, which may answer it by
	// ending as if they were done.
	lead = 5 * time.Second
	// maxLost bounds the sessions that are offered after they ended under this server.
	maxLost = 1000
)

// Saver keeps a model's files up to date. It is used on the model's goroutine.
type Saver struct {
	m      *mux.Model
	path   string
	exits  *exitLog
	timer  mux.Timer
	thaw   mux.Timer
	shapes map[int]Session // as last saved, by id
	frozen map[int]bool
	lost   []Session
	// doubts are sessions as they were before a pane ended by itself, lately.
	doubts   map[int]doubt
	lastKill time.Time         // of a pane's process
	texts    map[int]savedText // by pane

	// The disk is written by one goroutine at a time, in order. These are that one's.
	previous chan struct{}
	written  []Session
	failure  error
}

type doubt struct {
	shape Session
	since time.Time
	// ending says that the pane is closing just now, and with it perhaps the session.
	ending bool
}

// NewSaver returns a saver for a model. After a crash it carries on with the same file.
func NewSaver(m *mux.Model, recovered bool) *Saver {
	s := &Saver{
		m: m, path: filePath(m.Socket, m.Started), exits: newExitLog(m),
		shapes: map[int]Session{}, frozen: map[int]bool{}, doubts: map[int]doubt{}, texts: map[int]savedText{},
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
		s.m.After(&s.timer, delay, s.save)
	}
}

// EarlierExits returns how the panes of earlier servers ended.
func (s *Saver) EarlierExits() []*mux.ClosedPane { return s.exits.earlier }

// Starting is for mux.Host's SessionStarting.
func (s *Saver) Starting(session *mux.Session) {
	if err := s.exits.starting(session); err != nil {
		s.m.SetTrouble(mux.SessionsUnsaved, err)
	}
}

// Losing is for mux.Host's SessionLosing.
func (s *Saver) Losing(session *mux.Session, killed bool) {
	id := session.ID
	if !killed {
		s.doubt(session)
		return
	}
	s.lastKill = time.Now()
	if s.frozen[id] {
		return
	}
	s.shapes[id] = s.shapeOf(session, lead)
	if d, ok := s.doubts[id]; ok && time.Since(d.since) < lead {
		s.shapes[id] = d.shape
	}
	s.frozen[id] = true
	s.m.After(&s.thaw, grace, func() {
		clear(s.frozen)
		s.m.Reshaped = true
	})
}

func (s *Saver) doubt(session *mux.Session) {
	maps.DeleteFunc(s.doubts, func(_ int, d doubt) bool { return time.Since(d.since) > lead })
	d, ok := s.doubts[session.ID]
	if !ok {
		d = doubt{shape: s.shapeOf(session, lead), since: time.Now()}
	}
	d.ending = true
	s.doubts[session.ID] = d
	s.m.Post(func() {
		if d, ok := s.doubts[session.ID]; ok {
			d.ending = false
			s.doubts[session.ID] = d
		}
	})
}

// Closed is for mux.Host's SessionClosed.
func (s *Saver) Closed(session *mux.Session, byUser bool) {
	id := session.ID
	// A shutdown that has killed one pane may have let the last end in its own way.
	if shape, ok := s.shapes[id]; ok && (!byUser || s.frozen[id] && s.doubts[id].ending) {
		shape.Lost = true
		s.lost = append(s.lost[max(len(s.lost)+1-maxLost, 0):], shape)
		delete(s.doubts, id)
	}
	if !s.doubts[id].ending {
		delete(s.doubts, id)
	}
	delete(s.shapes, id)
	delete(s.frozen, id)
}

func (s *Saver) save() { s.saveAsOf(0) }

// saveAsOf counts what has ended by itself within the last so long as still there.
func (s *Saver) saveAsOf(lately time.Duration) {
	for _, session := range s.m.Sessions {
		if s.frozen[session.ID] {
			s.shapes[session.ID] = s.withPresentText(s.shapes[session.ID])
		} else {
			s.shapes[session.ID] = s.shapeOf(session, lately)
		}
	}
	shapes := maps.Clone(s.shapes)
	for id, d := range s.doubts {
		if time.Since(d.since) < lately && !s.frozen[id] {
			shapes[id] = d.shape
		}
	}
	maps.DeleteFunc(s.texts, func(id int, _ savedText) bool { return s.m.Panes[id] == nil })
	s.m.Reshaped = false
	sessions := slices.Clone(s.lost)
	for _, id := range slices.Sorted(maps.Keys(shapes)) {
		sessions = append(sessions, shapes[id])
	}
	writeExits := s.exits.prepare()
	s.onDisk(func() {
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

func (s *Saver) report(err error) {
	s.m.SetTrouble(mux.SessionsUnsaved, err)
	if err != nil && !s.timer.Running() {
		s.m.After(&s.timer, mux.RetryTime, s.save)
	}
}

// onDisk runs work off the model's goroutine, after all earlier work.
func (s *Saver) onDisk(work func()) {
	previous := s.previous
	done := make(chan struct{})
	s.previous = done
	go func() {
		defer close(done)
		if previous != nil {
			<-previous
		}
		work()
	}()
}

func (s *Saver) write(sessions []Session) error {
	if len(sessions)+len(s.written) == 0 || s.failure == nil && reflect.DeepEqual(sessions, s.written) {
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
	if shutdown || time.Since(s.lastKill) < lead {
		s.saveAsOf(lead)
	} else {
		s.save()
	}
	select {
	case <-s.previous:
		return s.failure
	case <-time.After(5 * time.Second):
		return errors.New("the disk does not answer")
	}
}

// Offers calls found, on the model's goroutine, with what can be restored. Those that wanted
// accepts come with their text; it runs on another goroutine.
func (s *Saver) Offers(wanted func(Offer) bool, found func(all []Offer, damage []error)) {
	if len(s.lost) > 0 {
		s.save()
	}
	s.onDisk(func() {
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
	s.onDisk(func() {
		err := s.failure
		for i := 0; i < len(older) && (s.failure == nil || !restored); i++ {
			err = errors.Join(err, older[i].forget())
		}
		s.m.Post(func() { done(err) })
	})
}
