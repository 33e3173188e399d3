package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// twins is belay, under the name tmux, and the real tmux, each with a world of its own.
type twins struct {
	*testing.T
	belay, tmux *world
}

// sameDefaults takes away the differences that are meant, and makes panes inert.
const sameDefaults = `set -g default-command 'exec cat'; set -g history-limit 2000; set -g mouse off; set -gw automatic-rename off
`

func newTwins(t *testing.T) twins {
	need(t, "tmux")
	w := twins{T: t, belay: newWorld(t), tmux: makeWorld(t, t.TempDir())}
	for _, side := range []*world{w.belay, w.tmux} {
		side.write(".tmux.conf", sameDefaults)
		side.env = append(side.env, "SHELL=/bin/sh", "ENV=")
	}
	if err := os.Symlink(binDir+"/belay", filepath.Join(w.belay.dir, "tmux")); err != nil {
		t.Fatal(err)
	}
	w.belay.write(".bin/t", "#!/bin/sh\nexec \"$HOME/tmux\" -S \"$SOCK\" \"$@\"\n")
	w.tmux.write(".bin/t", "#!/bin/sh\nexec tmux -S \"$SOCK\" \"$@\"\n")
	t.Cleanup(func() {
		w.tmux.program("sh", "-c", "t kill-server")
		for _, term := range w.tmux.terms {
			term.Close()
		}
		os.RemoveAll(filepath.Dir(w.tmux.socket))
	})
	return w
}

// incidental is what two servers cannot agree on.
var incidental = regexp.MustCompile(`\(created [^)]*\)|, \d+ bytes\]|(?m)^(did you mean|it takes one of).*\n|^%(begin|end|error) \d+ \d+|client-\d+|/dev/pts/\d+`)

// prelude gives a script its shorthands. shows waits for a pane to show some text, and
// keys lists bindings without the order and spacing, which tmux has changed.
const prelude = `exec 2>&1
panes() { t lsp -a -F '#S:#I.#P #D #{pane_width}x#{pane_height} #{pane_left},#{pane_top} #{pane_active}#{pane_last}#{pane_marked} #{window_zoomed_flag}'; }
wins() { t lsw -a -F '#S:#I #{window_id} #W #F #{window_layout} #{window_width}x#{window_height}'; }
keys() { t lsk "$@" | tr -s ' ' | sed 's/ -- / /' | sort; }
d() { t display -p "$@"; }
shows() { until t capturep -p | grep -q "$1"; do sleep 0.01; done; }
x() { for c; do t send -X $c; done; d '#{copy_cursor_x},#{copy_cursor_y} #{scroll_position}'; }
text() { t respawnp -k "printf '$1'; printf '\033]2;ready\007'; exec cat"; until [ "$(d '#T')" = ready ]; do sleep 0.01; done; }
control() {
	: >out
	after() { until grep -q "^$1" out; do sleep 0.01; done; }
	{ after %session-changed; n=0; while read -r line; do n=$((n+1)); echo "$line"; echo "display -p step$n"; after step$n; done; } | t -C attach -t main >out
	grep -v -e ^step -e '^%begin' -e '^%end' out
}
`

// firstSession is what every script starts with.
const firstSession = "t new -d -s main -n one -x 80 -y 24\n"

// compare runs a shell script on both. It has t for the command, and a session to start with.
func (w twins) compare(script string) {
	w.Helper()
	w.compareRuns(script, func(side *world) string {
		out, _, _ := side.program("sh", "-c", prelude+firstSession+script+"\necho \"status $?\"")
		return out
	})
}

// compareRuns holds what a script prints on one side against the other.
func (w twins) compareRuns(script string, output func(side *world) string) {
	w.Helper()
	run := func(side *world) string {
		out := strings.NewReplacer(side.socket, "SOCK", side.dir, "HOME").Replace(output(side))
		return incidental.ReplaceAllString(out, "")
	}
	if got, want := run(w.belay), run(w.tmux); got != want {
		gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
		first := 0
		for first < min(len(gotLines), len(wantLines)) && gotLines[first] == wantLines[first] {
			first++
		}
		around := func(lines []string) string {
			return strings.Join(lines[max(first-1, 0):min(first+4, len(lines))], "\n")
		}
		w.Errorf("%.300s\nbelay, from line %d:\n%s\ntmux:\n%s", script, first, around(gotLines), around(wantLines))
	}
}

// tmuxScripts returns the lines of a file of scripts.
func tmuxScripts(t *testing.T) []string {
	text, err := os.ReadFile("testdata/tmux-scripts.sh")
	scripts := slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool { return line == "" || line[0] == '#' })
	if err != nil || len(scripts) < 300 {
		t.Fatalf("%d scripts: %v", len(scripts), err)
	}
	return scripts
}

func TestSameAsTmux(t *testing.T) {
	t.Parallel()
	need(t, "tmux")
	scripts := tmuxScripts(t)
	for i, script := range scripts[:share(len(scripts))] {
		t.Run(fmt.Sprint(i), func(t *testing.T) { newTwins(t).compare(script) })
	}
}

// oneOf returns one of the choices, which | divides.
func oneOf(r *rand.Rand, choices string) string {
	all := strings.Split(choices, "|")
	return all[r.IntN(len(all))]
}

func randomCommand(r *rand.Rand) string {
	pick := func(choices string) string { return oneOf(r, choices) }
	pane := fmt.Sprintf(":.%d", r.IntN(4))
	window := fmt.Sprintf(":%d", r.IntN(3))
	switch r.IntN(16) {
	case 0, 1, 2, 3:
		return "splitw " + pick("-h|-v") + pick("|| -b| -d| -f| -bf") + pick("||| -l 5| -l 30%| -l 17") + pick("|| -t "+pane)
	case 4:
		return "killp -t " + pane + ` \; neww -d`
	case 5, 6:
		return fmt.Sprintf("resizep -t %s %s %d", pane, pick("-L|-R|-U|-D|-x|-y"), 1+r.IntN(30))
	case 7:
		return "selectl tiled" // the others give spare cells to other panes than 3.3a does
	case 8:
		return fmt.Sprintf("resizew -x %d -y %d", 30+r.IntN(120), 15+r.IntN(50))
	case 9:
		return "swapp " + pick("-U|-D|-d -U|-s "+pane+"|-d -s "+window+"|-s "+window)
	case 10:
		return "rotatew" + pick("| -D| -Z")
	case 11:
		return "selectp " + pick("-L|-R|-U|-D|-l|-t "+pane)
	case 12:
		return "joinp -s " + window + pick("| -h| -b| -d| -l 4")
	case 13:
		return "breakp" + pick("| -d| -a")
	case 14:
		return "resizep -Z"
	}
	return pick("neww|neww -a|last|next|prev|movew -r|swapw -t " + window + "|selectw -t " + window + "|movew -t " + window + "|linkw -d -s " + window)
}

func TestRandomLayoutsSameAsTmux(t *testing.T) {
	t.Parallel()
	need(t, "tmux")
	for seed := range uint64(max(number(os.Getenv("BELAY_TEST_SEEDS")), share(10))) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 0))
			script := "t rename spare; t new -d -s main\n"
			for range 40 {
				command := randomCommand(r)
				script += fmt.Sprintf("echo '%s'; t %s \\; lsw -t main -F '#I#F #{window_layout} #D'\n", command, command)
			}
			newTwins(t).compare(script)
		})
	}
}

// TestNothingOfTmuxIsMissing holds belay's tables against tmux's own listings.
func TestNothingOfTmuxIsMissing(t *testing.T) {
	w := newTwins(t)
	page, err := os.ReadFile("../../docs/tmux.md")
	if err != nil {
		t.Fatal(err)
	}
	names := func(side *world) map[string]bool {
		all := map[string]bool{}
		list := func(script string) []string {
			out, _, _ := side.program("sh", "-c", prelude+firstSession+script)
			return strings.Split(strings.TrimSpace(out), "\n")
		}
		for _, line := range list(`t lscm -F '#{command_list_name} #{command_list_alias} #{command_list_usage}'; t kill-server`) {
			fields := strings.SplitN(line, " ", 3)
			all[fields[0]] = true
			all[fields[1]] = true
			for _, flags := range regexp.MustCompile(`[\[|]-(\w+)`).FindAllStringSubmatch(line, -1) {
				for _, letter := range flags[1] {
					all[fields[0]+" -"+string(letter)] = true
				}
			}
		}
		side.socket += "2" // the first server may still be ending
		side.env = append(side.env, "SOCK="+side.socket)
		for _, line := range list(`t show -s; t show -gH; t show -gwH; t setb x; t new -d -t main; t copy-mode; t send -X begin-selection; t display -a`) {
			all[strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" =[", r) })[0]] = true
		}
		return all
	}
	own := names(w.belay)
	for name := range names(w.tmux) {
		if !own[name] && !strings.Contains(string(page), "`"+name+"`") {
			t.Errorf("tmux has %s, which belay lacks and docs/tmux.md does not name", name)
		}
	}
}
