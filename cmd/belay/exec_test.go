package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

var shells = []string{"bash", "zsh", "fish", "dash"}

// useShell gives a world's panes a shell whose prompt is fancy, after an rc file that
// takes so many seconds.
func (w *world) useShell(name, delay string) {
	path, _ := exec.LookPath(name)
	w.env = append(w.env, "SHELL="+path)
	w.write(".bash_profile", "sleep "+delay+"\n"+`PROMPT_COMMAND='PS1="\[\e[32m\]\w\[\e[m\]\n❯ "'`+"\n")
	w.write(".zshrc", "sleep "+delay+"\n"+`precmd() { PROMPT=$'%F{green}%~%f\n❯ '; RPROMPT='%?' }`+"\n")
	w.write(".config/fish/config.fish", "sleep "+delay+"\nfunction fish_prompt; echo $PWD; echo -n '❯ '; end\nfunction fish_right_prompt; echo $status; end\n")
	w.write(".local/share/fish/generated_completions/none", "") // or fish starts a job to make them
	w.write(".shrc", "sleep "+delay+"\nPS1='❯ '\n")
}

func eachShell(t *testing.T, delay string, test func(t *testing.T, w *world, shell string)) {
	t.Parallel()
	for _, shell := range shells {
		t.Run(shell, func(t *testing.T) {
			need(t, shell)
			w := newWorld(t)
			w.useShell(shell, delay)
			test(t, w, shell)
		})
	}
}

func (w *world) execGives(line, output string, status int) { w.execWith(nil, line, output, status) }

func (w *world) execWith(flags []string, line, output string, status int) {
	stdout, stderr, got := w.try(slices.Concat([]string{"exec", "--timeout", patience.String()}, flags, []string{line})...)
	if !regexp.MustCompile(`\A(?s:`+output+`)\z`).MatchString(stdout) || got != status && (status >= 0 || got == 0 || got == 124 || got == 125) {
		w.t.Fatalf("%.60q gave %d, %.300q, %q; want %d, %.60q. The screen:\n%s", line, got, stdout, stderr, status, output, w.run("capture-pane", "-p"))
	}
}

const anyFailure = -1

// pipeTo runs a command that has to succeed with some standard input, and returns its output.
func (w *world) pipeTo(input string, args ...string) string {
	file := w.write("input", input)
	stdout, stderr, status := w.program(append([]string{"sh", "-c", `belay "$@" <"$0"`, file}, args...)...)
	if status != 0 {
		w.t.Fatalf("belay %q: status %d: %s\n%s", args, status, stderr, w.run("capture-pane", "-p"))
	}
	return stdout
}

func TestExec(t *testing.T) {
	eachShell(t, "0.3", func(t *testing.T, w *world, shell string) {
		w.run("start-server", ";", "set", "-g", "history-limit", "10", ";", "new-session", "-d", "-x", "40", "-y", "10")
		long := strings.Repeat("0123456789", 2000)
		w.execGives("cd /usr; export A='it'\\''s \"x\" !y'", "", 0)
		w.execGives(`echo "$A"; pwd # a comment`, "it's \"x\" !y\n/usr\n", 0)
		w.execGives("echo one\n\techo two\nsh -c 'exit 3'", "one\ntwo\n", 3)
		w.execGives(`printf '\033[31mred\033[m\tno newline'`, "red\tno newline", 0)
		w.execGives("echo "+long+" | wc -c | tr -d ' '", "20001\n", 0)
		w.execGives("seq 300 | tr -d '\\n'; echo", `12345\d{781}299300\n`, 0)
		w.execGives("sleep 0.01 &", ".*", 0)
		w.execGives("wait", ".*", 0)
		w.execGives("echo (;", ".+", anyFailure)
		w.execGives("echo 'open", ".+", anyFailure)
		if out := w.run("exec", "seq 20000"); strings.Count(out, "\n") != 19999 || !strings.HasPrefix(out, "1\n2\n") {
			t.Errorf("seq gave %d lines", strings.Count(out, "\n")+1)
		}

		// Ctrl-C gives a result, and so does a timeout, which leaves the command running.
		go w.try("wait-pane", "--text", "^started", ";", "send-keys", "C-c")
		w.execGives("sh -c 'echo started; exec cat'", "started\n.*", 130)
		if _, _, status := w.try("exec", "--timeout", "1s", "head -n 1 >~/taken"); status != 124 {
			t.Fatalf("a timeout gave %d", status)
		}

		// Calls queue behind it, and type nothing into it.
		results := make([]string, 4)
		var all sync.WaitGroup
		for i := range results {
			all.Go(func() { results[i], _, _ = w.try("exec", "--timeout", patience.String(), fmt.Sprint("echo ", i)) })
		}
		w.run("wait-pane", "--idle", "100ms", ";", "send-keys", "by hand", "Enter")
		all.Wait()
		if strings.Join(results, "") != "0\n1\n2\n3\n" {
			t.Errorf("concurrent calls gave %q", results)
		}
		w.execGives("cat ~/taken", "by hand\n", 0)

		// Nor into the shell's own read.
		w.run("send-keys", "read B", "Enter")
		if _, _, status := w.try("exec", "--timeout", "500ms", "echo stolen"); status != 124 {
			t.Fatalf("during read: %d\n%s", status, w.run("capture-pane", "-p"))
		}
		w.run("send-keys", "answer", "Enter")
		w.execGives("echo $B", "answer\n", 0)

		// A shell that was started inside the pane, or in the first one's place, works too.
		w.run("send-keys", "exec "+shell, "Enter")
		w.execGives("echo again", "again\n", 0)
		w.execGives("exec "+shell, "", 0)
		w.execGives(`echo once more\;`, "once more;\n", 0)
		if shell != "dash" {
			w.run("send-keys", "C-l")
		}
		w.execGives("echo a; return 3", "a\n", 3)
		if shell != "fish" {
			w.execGives("alias .=false eval=false command=false", "", 0)
			w.execGives("echo unaliased", "unaliased\n", 0)
		}
		if out := w.run("exec", "--json", "echo hi"); !regexp.MustCompile(`^\{"output":"hi\\n","status":0,"duration_ms":\d+\}$`).MatchString(out) {
			t.Errorf("--json gave %s", out)
		}
		w.run("set", "-s", "exit-empty", "off")
		if shell == "fish" {
			w.execGives("exit 4", "", 4) // in a sourced file, it ends only the file
		} else {
			w.execGives("exit 4", ".*", 4)
		}
	})
}

func TestExecRefusesAPaneWithoutAShell(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", "exec cat")
	if _, stderr, status := w.try("exec", "true"); status != 125 || !strings.Contains(stderr, "no shell that belay knows") {
		t.Errorf("got %d, %s", status, stderr)
	}
}

// The four shells run at once, which keeps the cores busy.
func TestExecStraightAfterNewSession(t *testing.T) {
	eachShell(t, "0", func(_ *testing.T, w *world, shell string) {
		w.run("set", "-s", "exit-empty", "off", ";", "new-session", "-d", ";", "kill-session")
		for round := range share(50) {
			w.run([]string{"new-session", "-d", shell}[:2+round%2]...)
			w.execGives(fmt.Sprintf("echo round %d; sh -c 'exit %d'", round, round%5), fmt.Sprintf("round %d\n", round), round%5)
			w.run("kill-session")
		}
	})
}
