package session

import (
	"github.com/belay/belay/session/internal/command/manual"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/keeper"
)

// The server is what the keeper's link, the model and the commands call back. Each asks for
// only its own few methods.

// Ended implements keeper.Owner.
func (s *server) Ended(pid int, exit keeper.Exit) { s.model.Ended(pid, exit) }

// Freeze implements keeper.Owner.
func (s *server) Freeze() (thaw func()) { return s.model.Freeze() }

// StepDown implements keeper.Owner.
func (s *server) StepDown() { s.stepDown = true }

// Stop implements keeper.Owner.
func (s *server) Stop() { s.quitting = true }

// SessionStarting implements mux.Host.
func (s *server) SessionStarting(session *mux.Session) { s.saves.Starting(session) }

// SessionLosing implements mux.Host.
func (s *server) SessionLosing(session *mux.Session, killed bool) { s.saves.Losing(session, killed) }

// SessionClosed implements mux.Host.
func (s *server) SessionClosed(session *mux.Session, byUser bool) { s.saves.Closed(session, byUser) }

// Quit implements command.Host.
func (s *server) Quit() { s.quitting = true }

// FindConfig implements command.Host.
func (s *server) FindConfig() []string {
	files, _ := configFiles(s.flags)
	return files
}

// Help implements command.Host.
func (*server) Help(topic string) (string, error) { return manual.Help(topic) }
