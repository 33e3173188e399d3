package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

// caller is a place inside the server from which a tool may run tmux.
type caller struct {
	name     string
	attached bool
	start    string // a shell line that has the file "body" run there
	keys     string // to type afterwards
}

const (
	fromPane = `t neww -d -t :9 -n caller 'until [ -e go ]; do sleep 0.01; done; sh body; exec cat'; touch go`
	fromHook = `t set-hook -g after-show-environment 'set-hook -gu after-show-environment; run -b "sh ~/body"'; t showenv`
	fromJob  = `t run -b 'sh ~/body'`
)

var callers = []caller{
	{name: "pane", start: fromPane},
	{name: "pane-attached", start: fromPane, attached: true},
	{name: "hook", start: fromHook},
	{name: "hook-attached", start: fromHook, attached: true},
	{name: "run-shell", start: fromJob},
	{name: "run-shell-attached", start: fromJob, attached: true},
	{name: "binding", start: `t bind -n C-g 'unbind -n C-g; run -b "sh ~/body"'`, keys: "\x07", attached: true},
	{name: "popup", start: `t bind -n C-g 'unbind -n C-g; popup "sh ~/body"'`, keys: "\x07", attached: true},
}

// output runs a script there.
func (c caller) output(side *world, script string) string {
	// The script may well close the pane that it runs in.
	side.write("body", "trap '' HUP TERM; cd; exec >result\n"+prelude+script+"\necho \"status $?\"; touch done")
	side.program("sh", "-c", firstSession)
	typeKeys := func(string) {}
	if c.attached {
		term := side.terminal(80, 25, side.dir+"/.bin/t", "attach")
		typeKeys = term.Type
		side.sees(term, "main")
	}
	side.program("sh", "-c", c.start)
	typeKeys(c.keys)
	eventually(side.t, func() error { return missing(side.dir + "/done") })
	out, _ := os.ReadFile(side.dir + "/result")
	return string(out)
}

// Every other script runs from one of the callers, and those marked "everywhere" from each. With
// BELAY_TEST_CALLERS=all, all do.
func TestSameAsTmuxFromInside(t *testing.T) {
	t.Parallel()
	need(t, "tmux")
	scripts := tmuxScripts(t)
	for i, script := range scripts[:share(len(scripts))] {
		note := script[strings.LastIndexByte(script, '#')+1:]
		for n, c := range callers {
			chosen := i%(2*len(callers)) == 2*n || note == " everywhere" || os.Getenv("BELAY_TEST_CALLERS") == "all"
			if !chosen || note == " outside" || note == " detached" && c.attached {
				continue
			}
			t.Run(fmt.Sprint(c.name, "/", i), func(t *testing.T) {
				newTwins(t).compareRuns(script, func(side *world) string { return c.output(side, script) })
			})
		}
	}
}

func TestTmuxInAPaneReachesBelayAfterAProfileResetsThePath(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"bash", "zsh", "fish", "dash"} {
		t.Run(name, func(t *testing.T) {
			need(t, name, "tmux")
			w := newWorld(t)
			w.useShell(name, "0")
			w.write(".tmux.conf", "set -g @x reached")
			// A shell without hooks finds only the system's tmux. The others find none.
			path := w.dir + "/few"
			if name == "dash" {
				path = "/usr/bin:/bin"
			}
			// Without no-output, the control client would print what it has itself printed, over and over.
			w.write("few/child", "#!/bin/sh\ntmux show -gv @x; tmux display -p \"[$1] $SHELL\"; echo 'display -p control' | tmux -C attach -f no-output")
			for _, file := range []string{".bash_profile", ".zshrc", ".shrc"} {
				w.write(file, "PS1='$ '; PATH="+path)
			}
			w.write(".config/fish/config.fish", "set -gx PATH "+path)
			w.run("new-session", "-d")
			w.typeLine("~/few/child 'a  b'")
			w.shows("%exit", 1)
			if screen := w.run("capture-pane", "-p"); !regexp.MustCompile(`(?s)reached\n\[a  b\] /\S+/` + name + `\n.*\ncontrol\n`).MatchString(screen) {
				t.Errorf("the screen:\n%s", screen)
			}
		})
	}
}
