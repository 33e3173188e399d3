package automate

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/survive/keeper"
)

// FindClosed returns the pane that closed last of those that a target would have named, or nil.
// A session's name means only the last session that had it.
func FindClosed(closed []*mux.ClosedPane, target string) *mux.ClosedPane {
	session, rest, _ := strings.Cut(strings.TrimPrefix(target, "="), ":")
	window, pane, _ := strings.Cut(rest, ".")
	for _, p := range slices.Backward(closed) {
		ref := "%" + strconv.Itoa(p.ID)
		if session == p.Session {
			session = p.SessionID
		}
		if isAmong(target, "", ref, p.WindowID) {
			return p
		}
		inWindow := session == p.SessionID && isAmong(window, "", p.Window, p.WindowID, strconv.Itoa(p.WindowIndex))
		if inWindow && isAmong(pane, "", ref, strconv.Itoa(p.Index)) {
			return p
		}
	}
	return nil
}

func isAmong(word string, names ...string) bool { return slices.Contains(names, word) }

// FindEarlier is FindClosed for the panes of earlier servers, whose ids have other meanings now.
func FindEarlier(earlier []*mux.ClosedPane, target string) *mux.ClosedPane {
	session, _, _ := strings.Cut(strings.TrimPrefix(target, "="), ":")
	named := slices.DeleteFunc(slices.Clone(earlier), func(p *mux.ClosedPane) bool { return p.Session != session })
	found := FindClosed(named, target)
	if found == nil {
		return nil
	}
	ended := *found
	ended.PID = 0 // there is no process to wait for
	return &ended
}

// findEnded returns the closed pane that a target names, under this server or an earlier one.
func (a *Automation) findEnded(m *mux.Model, target string) *mux.ClosedPane {
	name, _, _ := strings.Cut(strings.TrimPrefix(target, "="), ":")
	live := m.SessionNamed(name)
	closed := FindClosed(m.Closed, target)
	switch {
	case live != nil && (closed == nil || closed.SessionID != live.Ref()):
		return nil
	case closed == nil && !slices.ContainsFunc(m.Closed, func(p *mux.ClosedPane) bool { return p.Session == name }):
		return FindEarlier(a.saves.EarlierExits(), target)
	}
	return closed
}

// ExitStatus returns what wait-pane --exit makes of a process's end.
func ExitStatus(exit *keeper.Exit) (int, error) {
	if exit == nil || exit.Unknown {
		return engine.StatusFailure, errors.New("the pane has closed, and its exit status is unknown")
	}
	return exit.Code(), nil
}

// exitOf returns how a pane's process ended, or nil if it has not.
func exitOf(m *mux.Model, p *mux.Pane) *keeper.Exit {
	if closed := FindClosed(m.Closed, p.Ref()); p.Exit == nil && closed != nil {
		return closed.Exit
	}
	return p.Exit
}
