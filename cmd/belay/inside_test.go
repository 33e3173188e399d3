package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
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
	for start := time.Now(); missing(side.dir+"/done") != nil && time.Since(start) < patience/6; {
		time.Sleep(2 * time.Millisecond)
	}
	if missing(side.dir+"/done") != nil {
		return "UNFINISHED " + side.socket[:10]
	}
	out, _ := os.ReadFile(side.dir + "/result")
	return string(out)
}

// Each script runs from one of the callers, and with BELAY_TEST_CALLERS=all from every one.
func TestSameAsTmuxFromInside(t *testing.T) {
	t.Parallel()
	need(t, "tmux")
	scripts := tmuxScripts(t)
	for i, script := range scripts[:share(len(scripts))] {
		for n, c := range callers {
			if n != i%len(callers) && os.Getenv("BELAY_TEST_CALLERS") != "all" || strings.HasSuffix(script, "# outside") {
				continue
			}
			t.Run(fmt.Sprint(c.name, "/", i), func(t *testing.T) {
				newTwins(t).compareRuns(script, func(side *world) string { return c.output(side, script) })
			})
		}
	}
}
