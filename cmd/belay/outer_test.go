package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/belay/belay/pty"
)

const askDevice = "\x1b[c"

// bareTerminal keeps all that it is sent, and answers only as it is told to.
type bareTerminal struct {
	*pty.Terminal
	paused sync.Mutex // held while it reads nothing

	mu      sync.Mutex
	raw     []byte
	answers map[string]string
	owed    []string // answers that are kept back
	mute    bool
}

func (w *world) bareTerminal(t *testing.T, answers map[string]string, args ...string) *bareTerminal {
	argv := w.argv(args)
	p, err := pty.Start(pty.Command{Path: argv[0], Args: argv, Env: w.env, Dir: w.dir, Size: pty.Size{Cols: 80, Rows: 24}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = syscall.Kill(p.PID, syscall.SIGKILL)
		_, _ = syscall.Wait4(p.PID, nil, 0, nil)
		p.Master.Close()
	})
	term := &bareTerminal{Terminal: p, answers: map[string]string{askDevice: "\x1b[?62;22c"}}
	queries := regexp.QuoteMeta(askDevice)
	for query, answer := range answers {
		term.answers[query] = answer
		queries += "|" + regexp.QuoteMeta(query)
	}
	go term.read(regexp.MustCompile(queries))
	return term
}

func (b *bareTerminal) read(queries *regexp.Regexp) {
	const longestQuery = 64
	buf := make([]byte, 64<<10)
	seen := 0
	for {
		n, err := b.Master.Read(buf)
		if err != nil {
			return
		}
		b.paused.Lock()
		b.mu.Lock()
		b.paused.Unlock()
		b.raw = append(b.raw, buf[:n]...)
		from := seen
		for _, at := range queries.FindAllIndex(b.raw[from:], -1) {
			b.owed = append(b.owed, b.answers[string(b.raw[from+at[0]:from+at[1]])])
			seen = from + at[1]
		}
		seen = max(seen, len(b.raw)-longestQuery)
		b.mu.Unlock()
		b.answer()
	}
}

func (b *bareTerminal) answer() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.mute {
		_, _ = b.Master.WriteString(strings.Join(b.owed, "")) // a client that has gone shows in the test
		b.owed = nil
	}
}

func (b *bareTerminal) setMute(mute bool) {
	b.mu.Lock()
	b.mute = mute
	b.mu.Unlock()
	b.answer()
}

func (b *bareTerminal) sent() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return string(b.raw)
}

func (w *world) wasSent(term *bareTerminal, expr string) {
	re := regexp.MustCompile("(?s)" + expr)
	eventually(w.t, func() error {
		raw := term.sent()
		return unless(re.MatchString(raw), fmt.Sprintf("no %s in %q", expr, raw[max(len(raw)-1500, 0):]))
	})
}

func (w *world) holds(name, want string) {
	eventually(w.t, func() error {
		got, _ := os.ReadFile(w.dir + "/" + name)
		return unless(string(got) == want, fmt.Sprintf("%s has %q, want %q", name, got, want))
	})
}

// asking returns a pane's command that prints some text once the file "go" is there, and saves its input.
func (w *world) asking(name, text string) string {
	w.write(name+".out", text)
	return fmt.Sprintf("stty raw -echo; until [ -e go ]; do sleep 0.01; done; cat %s.out; exec cat >%s", name, name)
}

func wrapped(data string) string {
	return "\x1bPtmux;" + strings.ReplaceAll(data, "\x1b", "\x1b\x1b") + "\x1b\\"
}

func (w *world) passingSession(t *testing.T, answers map[string]string, command string) *bareTerminal {
	w.run("new-session", "-d", command, ";", "set", "-g", "allow-passthrough", "on")
	term := w.bareTerminal(t, answers, "attach")
	w.wasSent(term, "help")
	return term
}

func TestPassthroughKeepsItsPlaceAndItsCursor(t *testing.T) {
	w := newWorld(t)
	text := "before" + wrapped("\x1b_one\x1b\\") + "\x1b[5;9Hbetween" + wrapped("\x1b]1337;in ") + wrapped("pieces\a") + "\x1b[2J\x1b[9Hafter"
	term := w.passingSession(t, nil, w.asking("pane", text))
	w.write("go", "")
	w.wasSent(term, `before.*\x1b\[1;7H\x1b_one\x1b\\.*between.*\x1b\[5;16H\x1b\]1337;in pieces\a.*after`)
	if raw := term.sent(); strings.Index(raw, "between") < strings.Index(raw, "_one") || strings.Index(raw, "after") < strings.Index(raw, "pieces") {
		t.Errorf("output overtook it: %q", raw)
	}
}

func TestEachPaneGetsTheAnswersToItsOwnPassthrough(t *testing.T) {
	w := newWorld(t)
	answers := map[string]string{"\x1b[16t": "\x1b[6;20;10t", "\x1b[6n": "\x1b[1;5R"}
	for _, id := range "12" {
		answers["\x1b_Gi="+string(id)+"\x1b\\"] = "\x1b_Gi=" + string(id) + ";OK\x1b\\"
	}
	term := w.passingSession(t, answers, w.asking("first", wrapped("\x1b_Gi=1\x1b\\"+askDevice)))
	w.run("split-window", w.asking("second", wrapped("\x1b_Gi=2\x1b\\\x1b[16t\x1b[6n")))
	term.setMute(true)
	w.write("go", "")
	w.wasSent(term, `Gi=1.*Gi=2|Gi=2.*Gi=1`)
	term.setMute(false)
	w.holds("first", "\x1b_Gi=1;OK\x1b\\\x1b[?62;22c")
	w.holds("second", "\x1b_Gi=2;OK\x1b\\\x1b[6;20;10t\x1b[1;5R")
}

func TestPassthroughWaitsForASlowTerminalAndSaysWhatItDrops(t *testing.T) {
	const pieces = 3000
	w := newWorld(t)
	picture := strings.Repeat(wrapped("\x1b_Gm=1;"+strings.Repeat("A", 4096)+"\x1b\\"), pieces)
	term := w.passingSession(t, nil, w.asking("pane", picture+"done"))
	term.paused.Lock()
	w.write("go", "")
	w.run("wait-pane", "--idle", "500ms")
	term.paused.Unlock()
	eventually(t, func() error { return unless(strings.Contains(term.sent(), "done"), "it has not ended") })
	if got := strings.Count(term.sent(), "\x1b_Gm=1"); got != pieces {
		t.Errorf("%d of %d pieces arrived", got, pieces)
	}

	term.paused.Lock()
	defer term.paused.Unlock()
	w.run("respawn-pane", "-k", "cat pane.out; exec cat", ";", "wait-pane", "--text", "done", "--timeout", patience.String())
	if log := w.run("show-messages"); !strings.Contains(log, "passthrough was dropped: the terminal stopped reading") {
		t.Errorf("the messages:\n%s", log)
	}
}

func TestTheBackgroundIsTheTerminalsOrNone(t *testing.T) {
	const ask, white, position = "\x1b]11;?\x1b\\", "\x1b]11;rgb:ffff/ffff/ffff\x1b\\", "\x1b[1;1R"
	w := newWorld(t)
	w.write("go", "")
	w.run("new-session", "-d", "-s", "detached", w.asking("detached", ask+"\x1b[6n"))
	w.holds("detached", position)

	w.bareTerminal(t, map[string]string{ask: white}, "new-session", w.asking("first", ask+"\x1b[6n"), ";", "new-window", "-d", w.asking("hidden", ask))
	w.holds("first", white+position)
	w.holds("hidden", white)
}

func TestTerminalAppIsAskedNothingThatItPrints(t *testing.T) {
	for device, asked := range map[string]bool{"\x1b[?1;2c": false, "\x1b[?62;22c": true} {
		w := anotherWorld(t)
		term := w.bareTerminal(t, map[string]string{askDevice: device}, "new-session", "cat")
		w.wasSent(term, "help")
		// This key follows the answers, so whatever they lead to has been sent by its echo.
		_, _ = term.Master.WriteString("typed")
		w.wasSent(term, "typed|t.*y.*p.*e.*d\x1b")
		if asked {
			w.wasSent(term, `\$p.*P\+q`)
		} else if raw := term.sent(); strings.Contains(raw, "$p") || strings.Contains(raw, "P+q") {
			t.Errorf("it was sent %q", raw)
		}
	}
}

func TestSelectionsAndWrappedLinesReachTheTerminal(t *testing.T) {
	w := newWorld(t)
	url := "http://x.test/" + strings.Repeat("abcdefghij", 20)
	term := w.passingSession(t, nil, w.asking("pane", "\x1b]52;p;aGk=\a"+url))
	w.write("go", "")
	w.wasSent(term, `\x1b\]52;p;aGk=\a`)
	w.wasSent(term, url)
}

func TestAClientsLinksNeverRunOut(t *testing.T) {
	const rounds, each = 30, 1500
	w := newWorld(t)
	term := w.passingSession(t, nil, `stty -echo; while read round; do cat "$round"; done`)
	for round := range rounds {
		text := "\x1b[H"
		for i := range each {
			text += fmt.Sprintf("\x1b]8;;%d-%d\ax", round, i)
		}
		w.write(fmt.Sprint(round), text)
		w.typeLine(fmt.Sprint(round))
		last := fmt.Sprintf("8;;%d-%d\x1b", round, each-1)
		eventually(t, func() error { return unless(strings.Contains(term.sent(), last), "no link "+last) })
	}
}

func TestResizingLeavesOnePromptAndAllOutput(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ shell, rc string }{
		"zsh":        {"zsh", `setopt promptsubst; PROMPT=$'TOP${(l:COLUMNS-4::-:)}\n$COLUMNS> '`},
		"zsh-right":  {"zsh", `setopt promptsubst; PROMPT=$'TOP${(l:COLUMNS-4::-:)}\n$COLUMNS> '; RPROMPT=right`},
		"zsh-static": {"zsh", `setopt promptsubst; PROMPT=$'TOP${(l:55::-:)}\n$COLUMNS> '`},
		"zsh-single": {"zsh", `setopt promptsubst; PROMPT=$'TOP${(l:COLUMNS-12::-:)} $COLUMNS> '`},
		"fish":       {"fish", `function fish_prompt; echo TOP(string repeat -n (math $COLUMNS - 4) -); echo -n "$COLUMNS> "; end`},
		"fish-right": {"fish", `function fish_prompt; echo -n "TOP $COLUMNS> "; end; function fish_right_prompt; echo right; end`},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, c.shell)
			w := newWorld(t)
			w.plainShell(c.shell, c.rc)
			resize := func(when string, prompts int, widths ...string) {
				for _, cols := range widths {
					w.run("wait-pane", "--idle", "100ms", ";", "resize-window", "-x", cols)
					w.shows(cols+">", 1)
					text := w.run("capture-pane", "-p", "-J", "-S", "-")
					if strings.Count(text, "TOP") != prompts || prompts > 1 && !strings.Contains(text, "output") || strings.Count(text, "right") > prompts {
						t.Fatalf("%s, at %s columns:\n%s", when, cols, text)
					}
				}
			}
			resize("at the first prompt", 1, "64", "81")
			w.typeLine("printf o''utput")
			w.shows("81>", 2)
			resize("after output with no newline", 2, "70", "50", "40", "77", "90")
			w.run("send-keys", "C-l")
			resize("after Ctrl-L", 3, "45", "85")
		})
	}
}
