package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/belay/belay/cmd/internal/testterm"
)

// wild makes command lines from the usage of every command: well formed, but with flags
// and values that nobody would combine.
type wild struct {
	*rand.Rand
	usages [][]string // a name, and then its flags and arguments as list-commands has them
	names  map[string][]string
	dir    string
}

// Neither these commands nor these flags may run: they would end the server, let another
// user in, or signal the test.
var (
	spared      = []string{"kill-server", "server-access"}
	sparedFlags = map[string]string{"detach-client": "P", "attach-session": "x", "new-session": "X"}
)

func newWild(w *world, seed uint64) *wild {
	g := &wild{Rand: rand.New(rand.NewPCG(seed, 1)), names: map[string][]string{}, dir: w.dir}
	for line := range strings.Lines(w.run("list-commands", "-F", "#{command_list_name} #{command_list_usage}")) {
		usage := regexp.MustCompile(`\[-[^\]]*\]+|[^\s\[\].]+`).FindAllString(line, -1)
		if !slices.Contains(spared, usage[0]) {
			g.usages = append(g.usages, usage)
		}
	}
	for kind, page := range map[string]string{"option": "options.md", "variable": "formats.md"} {
		text, _ := os.ReadFile("../../docs/" + page)
		for _, row := range regexp.MustCompile("(?m)^\\| `([a-z_-]+)`").FindAllStringSubmatch(string(text), -1) {
			if !strings.HasPrefix(row[1], "exit-") && row[1] != "history-file" {
				g.names[kind] = append(g.names[kind], row[1])
			}
		}
	}
	return g
}

func (g *wild) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *wild) value(kind string) string {
	from := func(choices string) string { return oneOf(g.Rand, choices) }
	switch {
	case strings.HasSuffix(kind, "-client"):
		return from("nobody|")
	case strings.HasPrefix(kind, "target-") || strings.HasPrefix(kind, "src-") || strings.HasPrefix(kind, "dst-"):
		return from("a|b|a:|b:|a:1|b:0|:0|:1|:2|:+|:$|:.1|:.+|.0|!|~|=|{top}|none|")
	case kind == "option" || kind == "hook":
		return g.pick(g.names["option"]...)
	case kind == "format" || kind == "filter" || kind == "message":
		return fmt.Sprintf(from("#{%s}|#{S:#{W:#{P:#{%s}}}}|#{E:%s}"), g.pick(g.names["variable"]...))
	case kind == "command" || kind == "template" || kind == "value" && g.IntN(8) == 0:
		return strings.Join(g.line(), " ")
	case kind == "shell-command":
		return from("true|cat|seq 200|")
	case kind == "signal":
		return from("INT|HUP|WINCH")
	case kind == "key":
		return from("a|Enter|C-b|q|MouseDown1Pane|select-word|begin-selection|copy-pipe|search-again|history-top|copy-output|other-end")
	case kind == "path" || kind == "file":
		return g.dir + from("/a|/b")
	case strings.HasSuffix(kind, "name"):
		return from("a|b|c|世界")
	case kind == "duration" || kind == "delay":
		return from("0|1")
	}
	return from("0|1|2|3|40|50%|-|-1|on|off|top|tiled|latest|fg=red|x|")
}

func (g *wild) line() []string {
	usage := g.usages[g.IntN(len(g.usages))]
	line := []string{usage[0]}
	for _, part := range usage[1:] {
		flag, kind, takesValue := strings.Cut(strings.Trim(part, "[]"), " ")
		switch {
		case part[0] != '[':
			if g.IntN(6) > 0 {
				line = append(line, g.value(part))
			}
		case takesValue || flag[1] == '-':
			if g.IntN(5) == 0 || strings.ContainsAny(flag, "st") && g.IntN(3) == 0 {
				line = append(line, []string{flag, g.value(kind)}[:len(strings.Fields(part))]...)
			}
		default:
			for _, letter := range flag[1:] {
				if g.IntN(len(flag)+1) == 0 && !strings.ContainsRune(sparedFlags[usage[0]], letter) {
					line = append(line, "-"+string(letter))
				}
			}
		}
	}
	return line
}

// TestNoCommandCrashesTheServer runs such lines from scripts, at a client's prompt and
// while attaching, starting with no session. BELAY_TEST_SEEDS gives it more seeds.
func TestNoCommandCrashesTheServer(t *testing.T) {
	t.Parallel()
	for seed := range uint64(max(number(os.Getenv("BELAY_TEST_SEEDS")), 2)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := newWorld(t)
			w.run("start-server", ";", "set", "-s", "exit-empty", "off", ";", "set", "-g", "lock-command", "true")
			g := newWild(w, seed)
			server := w.serverPID()
			var term *testterm.Terminal
			for step := range max(share(600), 150) {
				line := g.line()
				switch n := g.IntN(30); {
				case step > 100 && (n == 0 || term == nil):
					if term != nil {
						term.Close()
					}
					term = w.terminal(1+g.IntN(100), 1+g.IntN(40), append([]string{binDir + "/belay", "-S", w.socket, "new-session", "-As", g.pick("a", "b"), ";"}, line...)...)
				case step > 100 && n < 8:
					term.Type("\x03\x02:'" + strings.Join(line, "' '") + "'\r" + g.pick("", "\r", "y", "1", "j\r", "\x1b[<0;2;2M\x1b[<32;5;3M\x1b[<0;5;3m"))
				case step > 100 && n < 11: // so that there is something to act on
					line = strings.Fields(g.pick("splitw", "splitw -h", "neww", "new -d -s b", "new -d -t a", "copy-mode", "selectp -m", "setb text", "linkw -s b: -t a:"))
					fallthrough
				default:
					// Some wait for ever, and are meant to.
					ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
					_, _ = w.client().Run(ctx, line...)
					cancel()
				}
				ctx, cancel := context.WithTimeout(t.Context(), patience)
				_, err := w.client().Run(ctx, "start-server")
				cancel()
				if errors.Is(err, context.DeadlineExceeded) || !alive(server) {
					t.Fatalf("the server hangs or has ended by step %d, %q: %v\n%s", step, line, err, w.log())
				}
			}
		})
	}
}
