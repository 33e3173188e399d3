package restore

import (
	"log"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/mux"
	"github.com/belay/belay/session/internal/option"
	"github.com/belay/belay/session/internal/shell"
	"github.com/belay/belay/session/internal/vt"
	"github.com/belay/belay/socket"
)

const (
	// delay gathers the changes that come together into one save.
	delay = time.Second
	// grace is how long a session keeps its saved shape after losing a pane. A shutdown
	// takes the panes one by one, and the whole is what is wanted back.
	grace = 30 * time.Second
	// maxLost bounds the sessions that are offered after they ended under this server.
	maxLost = 50
	// savedRows is how much of a pane's text save-history keeps.
	savedRows = 10_000
)

// Saver keeps a model's file up to date. It is used on the model's goroutine.
type Saver struct {
	m      *mux.Model
	path   string
	timer  mux.Timer
	thaw   mux.Timer
	shapes map[int]Session // as last saved, by id
	frozen map[int]bool
	lost   []Session

	// The disk is written by one goroutine at a time, in order.
	previous chan struct{}
	written  []Session
	failing  bool
}

// NewSaver returns a saver for a model. After a crash it carries on with the same file.
func NewSaver(m *mux.Model, recovered bool) *Saver {
	s := &Saver{m: m, path: filePath(m.Socket, m.Started), shapes: map[int]Session{}, frozen: map[int]bool{}}
	if recovered {
		f, _ := readFile(s.path) // it will be written anew
		s.written = f.Sessions
		s.lost = slices.DeleteFunc(slices.Clone(f.Sessions), func(saved Session) bool { return !saved.Lost })
	}
	m.Losing, m.SessionClosed = s.losing, s.closed
	return s
}

// Check starts the wait for a save, if the model has changed.
func (s *Saver) Check() {
	if s.m.Reshaped && !s.timer.Running() {
		s.m.After(&s.timer, delay, s.save)
	}
}

func (s *Saver) losing(session *mux.Session) {
	if s.frozen[session.ID] {
		return
	}
	// The last save still knows the commands that were running, unless it is out of date.
	if now, saved := shapeOf(session), s.shapes[session.ID]; !sameLayout(now, saved) {
		s.shapes[session.ID] = now
	}
	s.frozen[session.ID] = true
	s.m.After(&s.thaw, grace, func() {
		clear(s.frozen)
		s.m.Reshaped = true
	})
}

func sameLayout(a, b Session) bool {
	return a.Name == b.Name && slices.EqualFunc(a.Windows, b.Windows, func(a, b Window) bool { return a.Index == b.Index && a.Layout == b.Layout })
}

func (s *Saver) closed(session *mux.Session, byUser bool) {
	if shape, ok := s.shapes[session.ID]; ok && !byUser {
		shape.Lost = true
		s.lost = append(s.lost[max(len(s.lost)+1-maxLost, 0):], shape)
	}
	delete(s.shapes, session.ID)
}

func shapeOf(session *mux.Session) Session {
	shape := Session{ID: session.ID, Name: socket.Text(session.Name), Dir: socket.Text(session.Dir), Group: socket.Text(session.Group), Current: session.Current.Index}
	for _, l := range session.Links {
		w := l.Window
		window := Window{
			ID: w.ID, Index: l.Index, Name: socket.Text(w.Name), Automatic: w.Options.On(option.AutomaticRename),
			Width: w.Width, Height: w.Height, Layout: w.Layout.String(), Zoomed: w.Zoomed, Active: slices.Index(w.Panes, w.Active),
		}
		for _, p := range w.Panes {
			window.Panes = append(window.Panes, paneOf(p, session))
		}
		shape.Windows = append(shape.Windows, window)
	}
	return shape
}

func paneOf(p *mux.Pane, session *mux.Session) Pane {
	foreground := p.LastForeground()
	pane := Pane{Dir: socket.Text(foreground.Dir)}
	if foreground.Dir == "" {
		pane.Dir = socket.Text(p.Dir)
	}
	if p.Hooked && len(p.Args) > 0 {
		pane.Shell = socket.Convert[socket.Text](p.Args)
	}
	if len(foreground.Args) > 0 && !shell.Interactive(foreground.Args) {
		pane.Command = socket.Convert[socket.Text](foreground.Args)
		if len(p.Args) == 1 && foreground.PID == p.PID && !p.Hooked {
			pane.Line = socket.Text(p.Args[0])
		}
	}
	if session.Options.On(option.SaveHistory) {
		pane.Text = p.SavedText(func() string {
			text := p.Terminal.Snapshot(vt.Everything)
			defer text.Release()
			end := text.Len()
			for end > 0 && text.Line(end-1).Text() == "" {
				end--
			}
			return string(text.AppendRows(nil, max(end-savedRows, 0), end, vt.Capture{Join: true, Styles: true}))
		})
	}
	return pane
}

func (s *Saver) save() {
	for _, session := range s.m.Sessions {
		if !s.frozen[session.ID] {
			s.shapes[session.ID] = shapeOf(session)
		}
	}
	s.m.Reshaped = false
	sessions := slices.Clone(s.lost)
	for _, id := range slices.Sorted(maps.Keys(s.shapes)) {
		sessions = append(sessions, s.shapes[id])
	}
	s.onDisk(func() { s.write(sessions) })
}

// onDisk runs work off the model's goroutine, after all earlier work.
func (s *Saver) onDisk(work func()) {
	previous, done := s.previous, make(chan struct{})
	s.previous = done
	go func() {
		defer close(done)
		if previous != nil {
			<-previous
		}
		work()
	}()
}

func (s *Saver) write(sessions []Session) {
	if len(sessions)+len(s.written) == 0 || reflect.DeepEqual(sessions, s.written) {
		return
	}
	err := File{Saved: time.Now(), Sessions: sessions, path: s.path}.write()
	if err == nil {
		if s.written == nil {
			prune(s.m.Socket)
		}
		s.written = sessions
	} else if !s.failing {
		log.Printf("can't save the sessions: %v", err)
		s.m.Post(func() { s.m.Logf("can't save the sessions: %v", err) })
	}
	s.failing = err != nil
}

// Flush saves now, and waits for that for a while.
func (s *Saver) Flush() {
	s.save()
	select {
	case <-s.previous:
	case <-time.After(5 * time.Second):
	}
}

// Offers calls found, on the model's goroutine, with what can be restored.
func (s *Saver) Offers(found func(all []Offer, damage []error)) {
	if len(s.lost) > 0 {
		s.save()
	}
	s.onDisk(func() {
		all, damage := offers(s.m.Socket, s.path)
		s.m.Post(func() { found(all, damage) })
	})
}

// Restored stops offering a session, once this server's own file has it.
func (s *Saver) Restored(name socket.Text) {
	s.lost = slices.DeleteFunc(s.lost, func(lost Session) bool { return lost.Name == name })
	s.save()
	s.onDisk(func() {
		if s.failing {
			return
		}
		if err := forget(s.m.Socket, s.path, name); err != nil {
			log.Printf("can't update an old save: %v", err)
		}
	})
}
