package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// plainShell gives a world's panes a shell with one start-up file, and opens one.
func (w *world) plainShell(name, rc string) {
	s := setUp{shell: name, rc: rc}
	s.start(w, "on", 80)
}

func (w *world) typeLine(line string) { w.run("send-keys", line, "Enter") }

func TestExecDoesNotDependOnThePrompt(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ shell, rc, typed string }{
		"bash-no-sign":     {"bash", "PS1='ready: '", "true"},
		"bash-theme-later": {"bash", "", `f() { PS1='x '; }; PROMPT_COMMAND+=(f)`},
		"bash-hooks-wiped": {"bash", "", `unset PROMPT_COMMAND; PS0=; PS1='x '`},
		"bash-no-editor":   {"bash", "set +o emacs", "true"},
		"bash-redirected":  {"bash", "", "exec 3>&1 >/dev/null"},
		"zsh-no-sign":      {"zsh", "PS1='what now? '", "true"},
		"zsh-hooks-wiped":  {"zsh", "", "precmd_functions=(); PS1='x '"},
		"zsh-starts-in-vi": {"zsh", "bindkey -v; zle-line-init() { zle -K vicmd }; zle -N zle-line-init", "itrue"},
		"fish-new-prompt":  {"fish", "", "function fish_prompt; echo -n 'x '; end"},
		"dash-new-prompt":  {"dash", "PS1='$ '", "PS1='ready: '"},
		"dash-no-prompt":   {"dash", "PS1='$ '", "PS1="},
		"mksh-no-prompt":   {"mksh", "PS1='$ '", "PS1="},
		"ksh-no-prompt":    {"ksh", "PS1='$ '", "PS1="},
		"ash-no-prompt":    {"busybox", "", "PS1="},
		"dash-noisy-job":   {"dash", "PS1='$ '", "while sleep 0.01 && printf '\\r'; do :; done &"},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, c.shell)
			w := newWorld(t)
			s := setUp{shell: c.shell, rc: c.rc}
			s.install(w)
			w.run("new-session", "-d")
			w.execGives("echo one", "one\n", 0)
			w.typeLine(c.typed)
			w.execGives("sh -c 'exit 2'", "", 2)
			w.execGives("sh -c 'exit 3'", "", 3)
		})
	}
}

// unfinishedKeys are what leaves bash at something other than an empty prompt, and what then shows.
var unfinishedKeys = map[string]struct{ keys, shown string }{
	"half":  {"echo half", "echo half"},
	"quote": {"echo 'open\r", "open>"},
	"read":  {"read -ep na''me'> ' x\r", "name>"},
}

// execLeavesAlone checks that exec types nothing into a session until Ctrl-C has been typed there.
func (w *world) execLeavesAlone(session string) {
	before := w.run("capture-pane", "-p", "-t", session)
	_, stderr, status := w.try("exec", "-t", session, "--timeout", "500ms", "true")
	if after := w.run("capture-pane", "-p", "-t", session); status != 124 || after != before {
		w.t.Fatalf("exec gave %d, %q, and left:\n%s", status, stderr, after)
	}
	w.run("send-keys", "-t", session, "C-c")
	w.execWith([]string{"-t", session}, "echo free", "free\n", 0)
}

func TestExecKnowsWhatWasTypedUnderTheLastServer(t *testing.T) {
	t.Parallel()
	for name, c := range unfinishedKeys {
		t.Run(name, func(t *testing.T) {
			need(t, "bash")
			w := newWorld(t)
			w.plainShell("bash", "")
			w.execGives("true", "", 0)
			w.awaitPrompt(false, 0)
			w.run("send-keys", c.keys)
			w.shows(c.shown, 1)
			w.crash()
			w.execLeavesAlone("0:")
		})
	}
}

func TestExecTypesIntoNothingButAPrompt(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"bash", "bash-off", "zsh", "zsh-off", "dash", "mksh"} {
		t.Run(name, func(t *testing.T) {
			shell, unhooked := strings.CutSuffix(name, "-off")
			need(t, shell)
			w := newWorld(t)
			hooks := "on"
			if unhooked {
				hooks = "off"
			}
			setUp{shell: shell, rc: "PS1='$ '"}.start(w, hooks, 80)
			w.typeLine(`ask() { printf 'Name: '; read name; }`)
			for _, c := range []struct{ keys, shows, why, finish string }{
				{"ask\r", "Name:$", "its shell", "me\r"},
				{"echo 'open\r", ">$", "rest of a command", "shut'\r"},
				{"echo half", "", "half-typed", "\r"},
				{"sh -c 'echo job; exec head -n 1'\r", "job$", "running head", "line\r"},
			} {
				w.run("send-keys", c.keys)
				if c.shows != "" {
					w.run("wait-pane", "--text", c.shows, "--timeout", patience.String())
				}
				eventually(t, func() error {
					_, stderr, status := w.try("exec", "--no-wait", "echo stolen")
					if status == 0 {
						t.Fatalf("exec ran after %q:\n%s", c.keys, w.run("capture-pane", "-p"))
					}
					return unless(strings.Contains(stderr, c.why), c.keys+" gave "+stderr+w.run("capture-pane", "-p"))
				})
				w.run("send-keys", c.finish)
			}
			w.execGives("echo $name", "me\n", 0)
			if screen := w.run("capture-pane", "-p"); strings.Contains(screen, "stolen") {
				t.Errorf("the screen:\n%s", screen)
			}
			// The prompt that follows an exec is no reason to fail.
			w.execWith([]string{"--no-wait"}, "echo free", "free\n", 0)
		})
	}
}

func TestExecLeavesKeysThatWereTypedAheadOfThePrompt(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"dash", "bash", "mksh"} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			w := newWorld(t)
			w.plainShell(name, "")
			w.execGives("PS1='$ '; mkfifo gate", "", 0)
			typeAhead := func(command, keys, shown string) {
				w.typeLine("echo waiting; cat gate; " + command + "; echo over")
				// exec may return before the prompt shows, which then comes before this word.
				w.run("wait-pane", "--text", "waiting$", "--timeout", patience.String())
				w.run("send-keys", keys)
				w.shows(shown, 1)
				w.write("gate", "\n")
				w.run("wait-pane", "--text", "^over", "--timeout", patience.String())
			}
			typeAhead(":", "echo half", "echo half")
			eventually(t, func() error {
				_, stderr, _ := w.try("exec", "--no-wait", "touch stolen")
				return unless(strings.Contains(stderr, "half-typed"), "exec gave "+stderr+w.run("capture-pane", "-p"))
			})
			w.typeLine(" >kept")
			w.execGives("cat kept; test -e stolen", "half\n", 1)

			// Keys that a program has read are in nobody's way.
			w.execGives(`printf '\033[H\033[2J'`, "", 0)
			typeAhead("stty -icanon; head -c 3 >/dev/null; stty icanon", "qqq", "qqq")
			w.execGives("echo free", "free\n", 0)
			w.shows("$ echo free", 1)
			if screen := w.run("capture-pane", "-p"); strings.Contains(screen, "^R") {
				t.Errorf("the screen:\n%s", screen)
			}

			// Nor are they if the prompt follows their echo in its row.
			w.typeLine("stty -icanon; cat gate; head -c 1 >/dev/null; stty icanon")
			eventually(t, func() error { return unless(w.show("#{pane_current_command}") == "cat", "cat is not running") })
			w.run("send-keys", "z")
			w.write("gate", "")
			w.execGives("echo again", "again\n", 0)
		})
	}
}

func TestExecDoesNotRunWhatAProgramLeftUnread(t *testing.T) {
	need(t, "dash", "less")
	w := newWorld(t)
	w.plainShell("dash", "")
	w.write("text", "content\n")
	w.typeLine("less text")
	eventually(t, func() error { return unless(w.show("#{alternate_on}") == "1", "less has not started") })
	w.run("send-keys", "qtouch made")
	w.execGives("test -e made", "", 1)
}

func TestExecLeavesWhatAProgramLeftAtThePrompt(t *testing.T) {
	need(t, "busybox", "less")
	w := newWorld(t)
	w.plainShell("busybox", "")
	w.execGives("PS1='$ '; echo content >text", "", 0)
	w.awaitPrompt(false, -1)
	w.typeLine("/usr/bin/less text")
	eventually(t, func() error { return unless(w.show("#{alternate_on}") == "1", "less has not started") })
	w.run("send-keys", "qecho rest")
	w.shows("$ echo rest", 1)
	w.refused("half-typed", "--no-wait", "true")
}

func TestExecLeavesUnreadKeysThatEndLikeAPrompt(t *testing.T) {
	need(t, "bash", "less")
	w := newWorld(t)
	w.plainShell("bash", "PS1='$ '")
	w.write("text", "content\n")
	w.awaitPrompt(false, -1)
	w.typeLine("less text")
	eventually(t, func() error { return unless(w.show("#{alternate_on}") == "1", "less has not started") })
	w.run("send-keys", "qtouch made # ")
	w.shows("$ touch made #", 1)
	w.refused("half-typed", "--no-wait", "true")
}

func TestExecLeavesKeysThatDashsPromptFollows(t *testing.T) {
	need(t, "dash")
	w := newWorld(t)
	w.plainShell("dash", "")
	w.execGives("PS1='$ '; mkfifo gate", "", 0)
	w.typeLine("cat gate")
	eventually(t, func() error { return unless(w.show("#{pane_current_command}") == "cat", "cat is not running") })
	w.run("send-keys", "touch made")
	w.shows("touch made", 1)
	w.write("gate", "")
	w.shows("touch made$", 1)
	w.refused("half-typed", "--no-wait", "true")
}

func TestExecWaitsForASubshellThatMakesThePrompt(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.plainShell("bash", "PS1='$ '; PROMPT_COMMAND='(sleep 0.3; :)'")
	w.execGives("true", "", 0)
	w.execWith([]string{"--no-wait"}, "echo free", "free\n", 0)
}

func TestThePromptOfASecondShellIsNoJob(t *testing.T) {
	t.Parallel()
	for shell, slowHook := range map[string]string{"bash": "PROMPT_COMMAND='sleep 0.1'", "zsh": "precmd() { sleep 0.1 }", "tcsh": "alias precmd sleep 0.1"} {
		t.Run(shell, func(t *testing.T) {
			need(t, "bash", shell)
			w := newWorld(t)
			w.write(".zshrc", "")
			w.plainShell("bash", "")
			w.typeLine(shell)
			eventually(t, func() error {
				parent, _, _ := w.try("exec", "--timeout", patience.String(), "sh -c 'echo $PPID'")
				return unless(number(parent) > 0 && number(parent) != number(w.show("#{pane_pid}")), "the second shell has not started")
			})
			w.execGives(slowHook, "", 0)
			for range 3 {
				w.execWith([]string{"--no-wait"}, "echo free", "free\n", 0)
			}
		})
	}
}

func TestBusyboxKeepsNoLineOfExecs(t *testing.T) {
	t.Parallel()
	for name, first := range map[string]string{"plain": "true", "no flow control": "stty -ixon", "with a job": "/bin/sleep 1000 &", "vi": "set -o vi; stty -ixon"} {
		t.Run(name, func(t *testing.T) {
			need(t, "busybox")
			w := newWorld(t)
			w.plainShell("busybox", "")
			w.typeLine(first)
			w.execGives("sh -c 'exit 3'", "", 3)
			w.execGives("echo $?", "3\n", 0)
			w.execGives("echo $?", "0\n", 0)
			w.execGives("history", `\s*0 `+regexp.QuoteMeta(first)+`\n(\s*\d+\s+\n){1,2}`, 0)
			if screen := w.run("capture-pane", "-p", "-S", "-"); strings.Contains(screen, "belay_") || strings.Contains(screen, "> ") {
				t.Errorf("the screen:\n%s", screen)
			}
		})
	}
}

func TestExecWaitsForAReadThatGoesOnPastEnter(t *testing.T) {
	t.Parallel()
	for shell, read := range map[string]string{"ksh": "read -n 4 v", "mksh": "read -N 4 v"} {
		t.Run(shell, func(t *testing.T) {
			need(t, shell)
			w := newWorld(t)
			w.plainShell(shell, "")
			w.execGives("PS1='$ '", "", 0)
			w.typeLine("printf 'a%s' sk; " + read)
			w.shows("ask", 1)
			w.awaitPrompt(false, -1)
			w.typeLine("q")
			w.shows("askq", 1)
			w.refused("its shell", "--no-wait", "true")
			w.run("send-keys", "yz")
			w.execGives("echo ${#v}", "4\n", 0)
		})
	}
}

func TestExecLeavesALineWithControlKeysInDash(t *testing.T) {
	need(t, "dash")
	w := newWorld(t)
	w.plainShell("dash", "")
	for key, shown := range map[string]string{"Left": "^[[D", "C-a": "^A", "C-l": "^L"} {
		w.execGives("true", "", 0)
		w.awaitPrompt(true, -1)
		w.run("send-keys", "echo draft", key)
		w.shows("draft"+shown, 1)
		w.refused("half-typed", "--no-wait", "true")
		w.run("send-keys", "C-u")
	}
}

func TestExecKeepsKshsHistoryInOrder(t *testing.T) {
	need(t, "ksh")
	w := newWorld(t)
	w.plainShell("ksh", "")
	w.typeLine("echo before")
	w.execGives("echo one", "one\n", 0)
	w.execGives("echo two\necho three", "two\nthree\n", 0)
	w.typeLine("echo after")
	w.execGives("hist -l 1", `(?s:.*)\d\s+echo before\n\d\s+echo one\n\d\s+echo two[^\d]+echo three\s+\d\s+echo after\n.*\s*`, 0)
}

func TestExecLeavesALineThatTheShellFilledIn(t *testing.T) {
	need(t, "zsh")
	w := newWorld(t)
	w.plainShell("zsh", "PS1='%~ %% '")
	w.execGives("cd /usr; print -z 'touch ~/glued'", "", 0)
	w.shows("touch ~/glued", 2)
	w.refused("half-typed", "--no-wait", "true")
	w.run("send-keys", "C-u")
	w.execGives("test -e ~/glued", "", 1)
}

func TestExecWaitsForAReadThatLooksLikeThePrompt(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.plainShell("bash", "PS1='$ '")
	w.typeLine(`read -p '$ ' answer`)
	w.awaitPrompt(true, 0)
	w.refused("its shell", "--no-wait", "true")
	w.typeLine("mine")
	w.execGives("echo $answer", "mine\n", 0)
}

func TestHidingTheLineChangesNothingElse(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"ksh", "busybox"} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			w := newWorld(t)
			w.plainShell(name, "")
			w.execGives("PS1='$ '; alias false=true", "", 0)
			w.typeLine("echo once >>ran; f() { return; }; printf abc")
			w.execGives("f", "", 0)
			w.shows("abc$ f", 1)
			w.execGives("cat ran", "once\n", 0)
			w.typeLine("sh -c 'echo $$ >pid; exit 3' &")
			eventually(t, func() error {
				pid, _ := os.ReadFile(w.dir + "/pid")
				return unless(number(string(pid)) > 0 && !alive(number(string(pid))), "the job has not ended")
			})
			w.execGives("jobs", ".*", 0)
			w.shows("Done(3)", 1)
			if name == "ksh" {
				w.execGives("/bin/sleep 1000 &", ".*", 0)
				w.execGives("jobs", ".*sleep 1000.*", 0)
			}
		})
	}
}

func TestExecInZshsViCommandModeWithARightPrompt(t *testing.T) {
	need(t, "zsh")
	w := newWorld(t)
	w.plainShell("zsh", "bindkey -v; PS1='z%# '; RPROMPT=RIGHT")
	w.run("send-keys", "true", "Enter", "Escape", ";", "wait-pane", "--idle", "600ms")
	w.execGives("echo one", "one\n", 0)
}

func TestTrapsStayOutOfTheOutput(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.plainShell("bash", "trap 'echo returned' RETURN; set -T; set -o vi")
	w.run("send-keys", "C-l")
	w.execGives("echo one", "one\n", 0)
	w.execGives("set +T; trap - RETURN; trap 'echo debug' DEBUG", ".*", 0)
	w.execGives("echo two", "two\n", 0)
}

func TestCtrlZStopsTheCommand(t *testing.T) {
	eachShell(t, "0", func(_ *testing.T, w *world, _ string) {
		w.run("new-session", "-d")
		go w.try("wait-pane", "--text", "^started", ";", "send-keys", "C-z")
		if _, stderr, status := w.try("exec", "--timeout", patience.String(), "sh -c 'echo started; exec cat'"); status == 124 || status == 125 {
			w.t.Fatalf("%d, %s", status, stderr)
		}
		w.execGives("jobs", ".*started.*", 0)
	})
}

func TestUnreadAnswersStayOutOfTheLine(t *testing.T) {
	t.Parallel()
	for name, rc := range map[string]string{"bash": "", "bash vi": "set -o vi", "zsh": "", "zsh vi": "bindkey -v", "fish": "", "dash": "PS1='$ '", "mksh": ""} {
		t.Run(name, func(t *testing.T) {
			shell := strings.Fields(name)[0]
			need(t, shell)
			w := newWorld(t)
			w.plainShell(shell, rc)
			for _, query := range []string{`\033[6n`, `\033[c`, `\033]11;?\007`} {
				for _, pause := range []string{"", "; sleep 0.05"} {
					w.execGives("printf '"+query+"'"+pause, ".*", 0)
					w.execGives("echo next", "next\n", 0)
				}
			}
		})
	}
}

func TestNotRunIsNotStillRunning(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d")
	w.execGives("true", "", 0)
	check := func(want execJSON, message string, args ...string) {
		stdout, stderr, status := w.try(append([]string{"exec", "--json"}, args...)...)
		var got execJSON
		if err := json.Unmarshal([]byte(stdout), &got); err != nil || got != want || status != want.Status || !strings.Contains(stderr, message) {
			t.Errorf("%q gave %d, %s, %s", args, status, stdout, stderr)
		}
	}
	check(execJSON{"so far\nSure? ", 124, "running"}, "still running", "--timeout", "2s", `printf 'so far\nSure? '; head -n 1`)
	check(execJSON{"", 124, "not-run"}, "was not run", "--timeout", "50ms", "touch ran")
	check(execJSON{"", 125, "not-run"}, "is busy: it is running head", "--no-wait", "touch ran")
	w.typeLine("yes")
	check(execJSON{"", 1, ""}, "", "test -e ran")
}

type execJSON struct {
	Output string
	Status int
	State  string
}

func TestDeletedHookFilesCostNothing(t *testing.T) {
	eachShell(t, "0", func(_ *testing.T, w *world, _ string) {
		w.run("new-session", "-d")
		w.execGives("true", "", 0)
		scripts, _ := filepath.Glob(filepath.Dir(w.socket) + "/.s.d/scripts/*")
		for _, path := range scripts {
			os.Remove(path)
		}
		w.run("new-window", ";", "wait-pane", "--text", "❯", "--timeout", patience.String())
		w.execGives("echo fine", "fine\n", 0)
	})
}

func TestSystemZshenvKeepsItsZDOTDIR(t *testing.T) {
	need(t, "root", "zsh", "unshare", "/etc/zsh/zshenv")
	if out, err := exec.Command("unshare", "-m", "true").CombinedOutput(); err != nil {
		t.Skipf("no mount namespace is to be had: %s", out)
	}
	t.Parallel()
	for _, line := range []string{`export ZDOTDIR=${ZDOTDIR:-$HOME/z}`, `ZDOTDIR=~/z`} {
		w := anotherWorld(t)
		w.useShell("zsh", "0")
		w.write("zshenv", line+"\n")
		w.write("z/.zshrc", "LOADED=yes\n")
		if _, stderr, status := w.program("unshare", "-m", "sh", "-c", "mount --bind zshenv /etc/zsh/zshenv && belay new -d"); status != 0 {
			t.Fatal(stderr)
		}
		w.execGives("echo $LOADED; env | grep -c '^BELAY_[NZ]'", "yes\n0\n", 1)
	}
}
