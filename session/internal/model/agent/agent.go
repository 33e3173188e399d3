// Package agent keeps the links by which processes reach an ssh agent. A forwarded one has a new
// socket at each login, so a session's processes are given a link, which follows its latest client.
package agent

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

const (
	// Variable is the one that names an agent's socket.
	Variable = "SSH_AUTH_SOCK"
	// SharedLink is the one link that the first release gave to all panes. It is kept up only in
	// a server that took over from that.
	SharedLink = "agent"
)

// LinkOf returns the name of a session's link.
func LinkOf(sessionID int) string { return "agent-" + strconv.Itoa(sessionID) }

// Resolve returns the socket that a value of Variable leads to, or "". A link never points at
// another: a profile may point that at ours, and close a loop.
func Resolve(path string) string {
	target, err := filepath.EvalSymlinks(path)
	if err != nil || !filepath.IsAbs(target) {
		return ""
	}
	return target
}

// Links are those in one server's folder.
type Links struct{ Server serverfiles.Socket }

// Point makes or changes a link, and reports whether it could. An empty target is no agent.
func (l Links) Point(name, target string) bool {
	return target != "" && l.Server.Symlink(target, name) == nil
}

// Mend is Point for a link that is missing.
func (l Links) Mend(name, target string) {
	if _, err := os.Lstat(l.Server.RunPath(name)); err != nil {
		l.Point(name, target)
	}
}

// Remove deletes a link.
func (l Links) Remove(name string) { os.Remove(l.Server.RunPath(name)) }

// StandIn points a link at target, and returns its path to be given to a process in place of
// own. It returns "" where own has to stay: a link of the user's is stable already.
func (l Links) StandIn(name, target, own string) string {
	const maxSocketPath = 103 // what a socket's address holds on macOS and the BSDs
	info, err := os.Lstat(own)
	if err == nil && info.Mode()&fs.ModeSymlink != 0 && filepath.Dir(own) != l.Server.RunDir() {
		return ""
	}
	path := l.Server.RunPath(name)
	if len(path) > maxSocketPath {
		return ""
	}
	made := l.Point(name, target)
	if !made {
		return ""
	}
	return path
}
