package restore

import (
	"maps"
	"slices"
	"time"

	"github.com/belay/belay/session/internal/lang/pattern"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/socket"
)

// savedText is a pane's text, for as long as it has not changed.
type savedText struct {
	version mux.TextVersion
	pieces  []piece
}

// shapeOf describes a session. A command that ended by itself no longer ago than lately
// counts as still running.
func (s *Saver) shapeOf(session *mux.Session, lately time.Duration) Session {
	shape := Session{
		ID: session.ID, Name: socket.Text(session.Name), Dir: socket.Text(session.Dir), Group: socket.Text(session.Group),
		Current: session.Current.Index,
	}
	// What update-environment brings is of the login that has ended by the time of a restore.
	shape.Env = slices.DeleteFunc(variablesOf(session.Env), func(v Variable) bool {
		return slices.ContainsFunc(session.Options.Items(option.UpdateEnvironment), func(item option.Item) bool {
			return pattern.Glob(item.Text, string(v.Name), false)
		})
	})
	if len(shape.Env) == 0 {
		shape.Env = nil
	}
	for _, l := range session.Links {
		w := l.Window
		window := Window{
			ID: w.ID, Index: l.Index, Name: socket.Text(w.Name), Automatic: w.Options.On(option.AutomaticRename),
			Width: w.Width, Height: w.Height, Layout: w.LayoutText(), Cells: w.CellOrder(), Zoomed: w.ZoomedPane() == w.Active, Active: slices.Index(w.Panes, w.Active),
		}
		for _, p := range w.Panes {
			pane := paneOf(p, lately)
			if session.Options.On(option.SaveHistory) {
				pane.setText(s.textOf(p))
			}
			window.Panes = append(window.Panes, pane)
		}
		shape.Windows = append(shape.Windows, window)
	}
	return shape
}

func (p *Pane) setText(pieces []piece) {
	p.pieces = pieces
	p.Pieces = nil
	for _, piece := range pieces {
		p.Pieces = append(p.Pieces, piece.name)
	}
}

// textOf returns a pane's text, and reads it anew only if it has changed.
func (s *Saver) textOf(p *mux.Pane) []piece {
	text, known := s.texts[p.ID]
	if version := p.TextVersion(); !known || text.version != version {
		text = savedText{version, piecesOf(p)}
		s.texts[p.ID] = text
	}
	return text.pieces
}

func variablesOf(env mux.Environment) (all []Variable) {
	for _, name := range slices.Sorted(maps.Keys(env)) {
		v := env[name]
		all = append(all, Variable{Name: socket.Text(name), Value: socket.Text(v.Value), Removed: v.Removed, Hidden: v.Hidden})
	}
	return all
}

// Environment undoes variablesOf.
func Environment(saved []Variable) mux.Environment {
	env := mux.Environment{}
	for _, v := range saved {
		env[string(v.Name)] = mux.Variable{Value: string(v.Value), Removed: v.Removed, Hidden: v.Hidden}
	}
	return env
}

// paneOf describes a pane, without its text. It adds the line that started the job, if that is known.
func paneOf(p *mux.Pane, lately time.Duration) Pane {
	job := p.LastJob(lately)
	pane := Pane{id: p.ID, Dir: socket.Text(job.Dir), Env: variablesOf(p.Env)}
	if traits := p.Float; p.Floats() {
		lines, _ := p.Options.Own(option.PaneBorderLines.Def())
		pane.Float = &Float{Lines: lines.Text, OverZoom: traits.OverZoom, Modal: traits.Modal, AllKeys: traits.AllKeys, CloseOnClick: traits.CloseOnClick}
	}
	if job.Dir == "" {
		pane.Dir = socket.Text(p.Dir)
	}
	if p.Hooked && len(p.Args) > 0 {
		pane.Shell = socket.Convert[socket.Text](p.Args)
	}
	if job.AtPrompt() && p.StillWaiting() {
		pane.Command = socket.Convert[socket.Text](p.Waiting.Args)
		pane.Line = socket.Text(p.WaitingLine)
		pane.Dir = socket.Text(p.Waiting.Dir)
	}
	if job.AtPrompt() {
		return pane
	}
	pane.Command = socket.Convert[socket.Text](job.Args)
	pane.Done = p.JobSucceeded()
	switch {
	case p.Typed.Job == job.PID && p.Typed.Line != "":
		pane.Line = socket.Text(p.Typed.Line)
		pane.Dir = socket.Text(p.Typed.Dir)
	case job.PID != p.PID || p.Hooked: // the job is not what the pane was started with
	case len(p.Args) == 1:
		pane.Line = socket.Text(p.Args[0])
		pane.Dir = socket.Text(p.Dir)
	case len(p.Args) > 1:
		pane.Command = socket.Convert[socket.Text](p.Args)
		pane.Dir = socket.Text(p.Dir)
	}
	return pane
}
