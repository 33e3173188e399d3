package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/belay/belay/pty"
)

// saved returns every file of the state folder but the log, by name.
func (w *world) saved() map[string]string {
	files := map[string]string{}
	paths, _ := filepath.Glob(w.dir + "/state/belay/*/[se]*")
	for _, path := range paths {
		text, _ := os.ReadFile(path) // it may just have been replaced
		files[filepath.Base(path)] = string(text)
	}
	return files
}

func (w *world) awaitSave(text string) {
	eventually(w.t, func() error {
		for name, content := range w.saved() {
			if strings.HasSuffix(name, ".json") && strings.HasPrefix(name, "sessions") && strings.Contains(content, text) {
				return nil
			}
		}
		return fmt.Errorf("%s is not saved in %.2000v", text, w.saved())
	})
}

// end sends signals to keeper and server, and waits for both to be gone.
func (w *world) end(signals ...syscall.Signal) {
	keeper := number(w.show("#{keeper_pid}"))
	server := w.serverPID()
	for _, sig := range signals {
		_ = syscall.Kill(keeper, sig)
		_ = syscall.Kill(server, sig)
	}
	eventually(w.t, func() error { return unless(!alive(keeper) && !alive(server), "it runs on") })
}

func (w *world) powerCut() { w.end(syscall.SIGSTOP, syscall.SIGKILL) }

func (w *world) awaitNoServer() {
	eventually(w.t, func() error {
		_, stderr, _ := w.try("has-session")
		return unless(strings.Contains(stderr, "no server"), "the server runs on")
	})
}

func TestAStatusBelongsToOneRun(t *testing.T) {
	w := newWorld(t)
	ends := func(target string, want int) {
		t.Helper()
		if _, stderr, status := w.try("wait-pane", "-t", target, "--exit"); status != want {
			t.Errorf("%s: %d, not %d: %s", target, status, want, stderr)
		}
	}
	for name, status := range map[string]int{"good": 0, "bad": 3} {
		w.run("new-session", "-d", "-s", name, fmt.Sprint("exit ", status))
		w.awaitNoServer()
	}
	w.run("new-session", "-d", "-s", "goodness", "exec cat")
	ends("good", 0)
	ends("bad", 3)
	w.crash()
	ends("bad", 3)

	// The next run of a name voids the last one's status at once.
	w.run("new-session", "-d", "-s", "good", "exec cat")
	w.powerCut()
	for _, target := range []string{"good", "good:0", "%0", ""} {
		ends(target, 125)
	}
	ends("bad", 3)
	w.run("new-session", "-d", "-s", "other", "exec cat")
	ends("good", 125)

	// So does a session that takes the name.
	w.run("new-session", "-d", "-s", "heir", "exec cat", ";", "rename-session", "-t", "heir", "bad")
	w.powerCut()
	ends("bad", 125)
	w.run("new-session", "-d", "-s", "other", "exec cat")

	// A name that a session has given up has no status.
	w.run("new-session", "-d", "-s", "early", "exec cat", ";", "new-window", "-t", "early:1", "true", ";", "wait-pane", "-t", "early:1", "--exit")
	w.run("rename-session", "-t", "early", "late")
	ends("early", 125)
	ends("late:1", 0)
	w.run("move-window", "-s", "late:0", "-t", "other:7")
	ends("late", 125)
	w.run("kill-server")
	w.run("new-session", "-d", "-s", "other", "exec cat")

	// Nor does one pane's status stand for a session that was cut short.
	w.run("split-window", "-t", "other:", "true", ";", "wait-pane", "-t", "%1", "--exit", ";", "kill-server")
	ends("other", 125)
	ends("%1", 0)
}

func TestEverySaveStaysOnOffer(t *testing.T) {
	w := newWorld(t)
	const runs = 23
	for i := range runs {
		w.run("new-session", "-A", "-d", "-s", "main", fmt.Sprint("exec sleep ", 1000+i), ";", "kill-server")
	}
	// The same thing twice is one offer.
	for range 2 {
		w.run("new-session", "-d", "-s", "twice", "-n", "name", ";", "exec", "true", ";", "kill-server")
	}
	list := w.run("restore", "--list")
	if strings.Count(list, "\n") != runs || !regexp.MustCompile(`^main: .*1022\n(?s:.*)\nmain~23: .*1000\ntwice: `).MatchString(list) {
		t.Fatalf("on offer:\n%s", list)
	}
	w.run("new-session", "-d", "-s", "main")
	if out := w.run("restore", "main~23"); out != "restored main~23 as main-2" {
		t.Errorf("got %s", out)
	}
	w.run("restore", "--discard", "main", ";", "restore", "--discard", "twice")
	if list := w.run("restore", "--list"); list != "" {
		t.Errorf("still on offer:\n%s", list)
	}
	// A command that was typed and not run is saved again.
	w.run("kill-server")
	if list := w.run("restore", "--list", "main-2"); !strings.HasSuffix(list, "sleep 1000") {
		t.Errorf("on offer:\n%s", list)
	}
}

func TestACommandThatWasNeverSeenAliveIsSaved(t *testing.T) {
	w := newWorld(t)
	w.run("start-server", ";", "set", "-g", "remain-on-exit", "on", ";", "new-session", "-d", "-s", "brief", "exit 3")
	eventually(t, func() error { return unless(w.show("#{pane_dead}") == "1", "the pane lives") })
	w.run("kill-server")
	if list := w.run("restore", "--list"); !strings.HasSuffix(list, "exit 3") {
		t.Errorf("on offer:\n%s", list)
	}
}

func TestASavedGroupDoesNotJoinAnotherOfItsName(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", "-s", "a", "-n", "old", ";", "new-session", "-d", "-s", "b", "-t", "a", ";", "kill-server")
	w.run("new-session", "-d", "-s", "a", "-n", "new", ";", "new-session", "-d", "-s", "c", "-t", "a", ";", "restore", "a")
	w.run("restore", "b")
	if got := w.run("list-windows", "-a", "-F", "#S #{session_group} #W"); got != "a a new\na-2 a-2 old\nb a-2 old\nc a new" {
		t.Errorf("got\n%s", got)
	}
}

func TestAShutdownThatReachesTheJobsFirst(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", "-s", "shell", ";", "exec", "true", ";", "send-keys", "sleep 302", "Enter")
	w.run("new-session", "-d", "-s", "closed", ";", "new-session", "-d", "-s", "server", "trap 'exit 0' TERM; sleep 303 & wait")
	w.awaitSave("sleep 302")
	w.run("kill-session", "-t", "closed")
	for leader := range strings.FieldsSeq(w.run("list-panes", "-a", "-F", "#{pane_pid}")) {
		members, _ := pty.Processes(number(leader))
		for _, p := range members {
			_ = syscall.Kill(p.PID, syscall.SIGTERM)
		}
	}
	eventually(t, func() error {
		return unless(w.run("list-panes", "-a", "-F", "#S #{pane_current_command}") == "shell sh", "the jobs run on")
	})
	w.end(syscall.SIGTERM)
	if list := w.run("restore", "--list"); !regexp.MustCompile(`^server: .*sleep 303 & wait\nshell: .*sleep 302$`).MatchString(list) {
		t.Errorf("on offer:\n%s", list)
	}
}

func TestRestoreDoesNotRepeatWhatSucceededJustBeforeAShutdown(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.useShell("bash", "0")
	w.write("deploy", "until [ -e go ]; do sleep 0.05; done; echo once >>ran")
	w.run("new-session", "-d", "-s", "shell")
	w.awaitPrompt(false, -1) // a line that is typed ahead may be saved only as its job's arguments
	w.typeLine("sh deploy")
	w.run("new-session", "-d", "-s", "direct", "sh ./deploy")
	w.awaitSave("sh deploy")
	w.awaitSave("sh ./deploy")
	w.write("go", "")
	eventually(t, func() error {
		return unless(w.run("list-panes", "-a", "-F", "#S #{pane_current_command}") == "shell bash", "the jobs run on")
	})
	w.run("wait-pane", "-t", "shell:", "--idle", "100ms")
	w.end(syscall.SIGTERM)
	if _, stderr, status := w.try("restore", "--run"); status != 0 || strings.Count(stderr, "not run: it had ended with status 0") != 2 {
		t.Errorf("restore gave %d, %s", status, stderr)
	}
}

func TestRestoreBringsBackTheTypedLineAndTheEnvironment(t *testing.T) {
	need(t, "bash", "perl")
	w := newWorld(t)
	w.useShell("bash", "0")
	w.write("app/dev-server.pl", `$0 = "npm run dev"; $| = 1; print "up $ENV{A}$ENV{B}\n"; sleep 1000`)
	w.run("new-session", "-d", "-s", "typed", "-e", "A=a", "true; exec cat", ";", "new-window", "-k", "-t", ":0", "-e", "B=b")
	w.awaitPrompt(false, -1)
	w.run("send-keys", "cd app && perl ~/app/dev-", "Tab", "| cat", "Enter")
	w.awaitSave(`dev-server.pl | cat`)
	// A line with a leading space is not kept, and then the title has to do.
	w.run("new-session", "-d", "-s", "untyped", ";", "exec", "true", ";", "send-keys", " X=secret perl app/dev-server.pl", "Enter")
	w.run("wait-pane", "-t", "untyped:", "--text", `\bup\b`, ";", "wait-pane", "-t", "untyped:", "--idle", "600ms")
	w.crash()
	w.run("kill-server")
	if list := w.run("restore", "--list"); !regexp.MustCompile(`^typed: .*: cd app && perl ~/app/dev-server.pl \| cat\nuntyped: .*: npm run dev$`).MatchString(list) {
		t.Fatalf("on offer:\n%s", list)
	}
	w.run("restore", "--run", "typed", ";", "wait-pane", "-t", "typed:", "--text", `\bup ab$`, "--timeout", patience.String())
}

func TestALineTypedWhileThePromptIsBeingMadeIsSavedWhole(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.plainShell("bash", `PROMPT_COMMAND='[ ! -e slow ] || (touch making; until [ -e go ]; do sleep 0.02; done)'`)
	w.execGives("touch slow", "", 0)
	eventually(t, func() error { return missing(w.dir + "/making") })
	w.typeLine("sleep 1000 | cat")
	w.write("go", "")
	w.awaitSave("sleep 1000 | cat")
}

func TestWhatIsSavedOfTheLinesThatWereTyped(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ typed, saved string }{
		"backslash":    {"A=1 \\\n  sleep 1000", "A=1   sleep 1000"},
		"pipe":         {"sleep 1000 |\ncat", "sleep 1000 | cat"},
		"loop":         {"for i in 1 2; do\nsleep 1000\ndone", `for i in 1 2; do\nsleep 1000\ndone`},
		"given up":     {"true\necho dropped \\\n\x03\nA=1 sleep 1000", "A=1 sleep 1000"},
		"answer":       {"read -p '? ' x\ntouch ran &&\nA=1 sleep 1000", "A=1 sleep 1000"},
		"typed ahead":  {"read -e x\rtouch ran &&\rA=1 sleep 1000", ""},
		"leader ended": {"echo | sleep 1000", "echo | sleep 1000"},
		"wrapper":      {"A=1 ./wrapper", "A=1 ./wrapper"},
		"history":      {"echo 1000\nsleep !$", ""},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, "bash")
			w := newWorld(t)
			w.plainShell("bash", "")
			w.write("wrapper", "#!/bin/sh\nexec sleep 1000\n")
			row := -1
			for line := range strings.SplitSeq(c.typed, "\n") {
				row = w.awaitPrompt(strings.HasPrefix(line, "touch"), row)
				if line == "\x03" {
					w.run("send-keys", "C-c")
				} else {
					w.typeLine(line)
				}
			}
			want := `"Command":["sleep","1000"]`
			if c.saved == "" {
				w.awaitSave(want + `,"Env"`)
			} else {
				w.awaitSave(want + `,"Line":"` + c.saved + `"`)
			}
		})
	}
}

func TestALongLineIsSavedAgainAfterARestore(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"bash", "dash"} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			w := newWorld(t)
			w.useShell(name, "0")
			line := "A=" + strings.Repeat("0", 1200) + " sleep 1000; echo done"
			w.run("new-session", "-d", ";", "exec", "true")
			w.typeLine(line)
			w.awaitSave(line)
			w.run("kill-server")
			w.run("restore", ";", "send-keys", "Enter")
			eventually(t, func() error { return unless(w.show("#{pane_current_command}") == "sleep", "it has not started") })
			w.run("wait-pane", "--idle", "600ms", ";", "kill-server")
			if list := w.run("restore", "--list"); !strings.Contains(list, line) {
				t.Errorf("on offer: %.100s", list)
			}
		})
	}
}

func TestRestoreRunsNothingInAnotherFolder(t *testing.T) {
	w := newWorld(t)
	w.write("project/file", "")
	w.run("new-session", "-d", "-c", "project", "pwd >>~/ran; echo started; exec cat", ";", "wait-pane", "--text", "started", ";", "kill-server")
	if err := os.Rename(w.dir+"/project", w.dir+"/unmounted"); err != nil {
		t.Fatal(err)
	}
	w.fails("typed but not run", "restore", "--run")
	w.run("send-keys", "Enter")
	w.execGives("cat ~/ran", regexp.QuoteMeta(w.dir)+"/project\n", 0)
}

func TestSaveHistoryKeepsNoMoreThanThePanesDo(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", "-s", "kept", ";", "set", "-g", "save-history", "on", ";", "exec", "seq 9000")
	w.run("new-session", "-d", "-s", "killed", ";", "exec", "echo SECRET$((1))", ";", "new-session", "-d", "-s", "cleared", ";", "exec", "echo SECRET$((2)); seq 100")
	w.awaitSave("SECRET1")
	w.awaitSave("SECRET2")
	w.run("kill-session", "-t", "killed", ";", "clear-history", "-t", "cleared:")
	eventually(t, func() error {
		return unless(!regexp.MustCompile(`SECRET\d`).MatchString(fmt.Sprint(w.saved())), "the text is still on the disk")
	})

	// One more line writes one more piece.
	before := w.saved()
	w.run("exec", "-t", "kept:", "echo tick$((1))")
	w.awaitSave("tick1")
	written := 0
	for name, text := range w.saved() {
		if text != before[name] {
			written += len(text)
		}
	}
	if written > 12000 {
		t.Errorf("a line took %d bytes", written)
	}
	w.run("kill-server")
	w.run("restore", "kept")
	if lines := strings.Fields(w.run("capture-pane", "-p", "-S", "-", "-t", "kept:")); !strings.Contains(strings.Join(lines, " "), " 1 2 3 ") || len(lines) < 9000 {
		t.Errorf("%d words are back", len(lines))
	}
	w.run("set", "-g", "save-history", "off", ";", "set", "-u", "-t", "kept:", "save-history", ";", "restore", "--discard", ";", "kill-server")
	if strings.Contains(fmt.Sprint(w.saved()), "text.json") {
		t.Errorf("text is left in %.500v", w.saved())
	}
}
