package main

import (
	"context"
	"os"
	"path"
	"strings"
	"time"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
)

// versionLine is what -V prints.
func (o *options) versionLine() string {
	if o.asTmux || o.takenForTmux() {
		return "tmux " + session.TmuxVersion
	}
	return "belay " + session.Version()
}

// takenForTmux reports whether a plugin has looked up the program of what it takes for a
// server of tmux. It runs that by its full path, from the server or through $TMUX_PROGRAM.
func (o *options) takenForTmux() bool {
	server := socket.EnvPath(os.Getenv("TMUX"))
	byProcess, _ := path.Match("/proc/*/exe", o.program) // the pattern is sound
	inPane := os.Getenv("BELAY_PANE") != ""
	lookedUp := byProcess || path.IsAbs(o.program) && (!inPane || o.program == os.Getenv("TMUX_PROGRAM"))
	if !lookedUp || server == "" || !session.Owns(server) {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	client := socket.Client{Path: server}
	compat, _ := client.Run(ctx, "show-options", "-sv", "tmux-compat") // with no answer it is not on
	return strings.TrimSpace(compat) == "on"
}
