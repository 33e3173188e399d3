package main

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/belay/belay/cmd/internal/testterm"
	"github.com/belay/belay/socket"
)

// report returns a command that reports a state by OSC 7501.
func report(pairs, message string) string {
	return fmt.Sprintf(`printf '\033]7501;%s:msg=%s\033\\'`, pairs, base64.StdEncoding.EncodeToString([]byte(message)))
}

// becomes waits for a format to have a value for a target.
func (w *world) becomes(target, format, want string) {
	eventually(w.t, func() error {
		got := w.run("display-message", "-p", "-t", target, format)
		return unless(got == want, fmt.Sprintf("%s is %q, want %q:\n%s", format, got, want, w.run("capture-pane", "-p", "-t", target)))
	})
}

func (w *world) losesSightOf(term *testterm.Terminal, text string) {
	eventually(w.t, func() error { return unless(!strings.Contains(term.Screen(), text), text+" stays:\n"+term.Screen()) })
}

const paneState = "#{pane_program_state}|#{pane_program_name}|#{pane_program_message}|#{pane_program_progress}"

func TestAProgramReportsItsState(t *testing.T) {
	w := newWorld(t)
	steps := []struct{ command, want string }{
		{report("state=working:app=tool:progress=40", "#(touch ran) #[fg=red]"), "working|tool|#(touch ran) #[fg=red]|40"},
		{report("state=blocked:id=sub:kind=permission", "May I?"), "blocked|tool|May I?|"},
		{report("state=clear:id=sub", "") + ";" + report("state=done:app=tool", "\x1b[2J") + `; printf '\033]9;4;1;70\007'`, "working|tool|#(touch ran) #[fg=red]|40"},
		{report("state=clear", ""), "working|sh||70"},
		{`printf '\033]9;4;2\007\033]777;notify;Disk;full\007'`, "error|sh|Disk: full|70"},
		{`printf '\033]9;4;0\007\033]99;;Hello\033\\'`, "working|sh|Hello|"},
		{report("state=done:app=tool", "All well"), "done|tool|All well|"},
	}
	script := "mkfifo gate\n"
	for _, step := range steps {
		script += step.command + "; cat gate\n"
	}
	w.run("new-session", "-d", "-s", "s", "sh", w.write("steps", script))
	w.run("new-window", "-d", "-t", "s:")
	for _, step := range steps {
		w.becomes("s:0", paneState, step.want)
		since := w.show("#{pane_program_since} #{pane_pb_state} #{pane_pb_progress}")
		w.crash()
		w.prints(step.want, "display-message", "-p", paneState)
		w.prints(since, "display-message", "-p", "#{pane_program_since} #{pane_pb_state} #{pane_pb_progress}")
		state, _, _ := strings.Cut(step.want, "|")
		w.prints(state+" "+state, "display-message", "-p", "#{window_program_state} #{session_program_state}")
		if state != "done" {
			w.program("sh", "-c", ": >gate")
		}
	}
}

func TestTheProbeIsAnsweredBeforeDA1(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", w.asking("answers", "\x1b]7501;?\x1b\\\x1b[c"))
	w.write("go", "")
	w.holds("answers", "\x1b]7501;?\x1b\\\x1b[?64;4;6;21;22;28c")
}

func TestAShellsCommandsGiveItsState(t *testing.T) {
	eachShell(t, "0", func(_ *testing.T, w *world, shell string) {
		w.run("new-session", "-d", "-s", "s")
		w.execGives("mkfifo gate", "", 0)
		w.typeLine("cat gate | sh -c 'cat; exit 3'")
		w.becomes("s", "#{pane_program_state} #{pane_program_name}", "working cat")
		if job := w.job("s"); job.Command != "cat gate | sh -c 'cat; exit 3'" || job.Status != nil {
			w.t.Fatalf("got %+v", job)
		}
		w.crash()
		w.program("sh", "-c", ": >gate")
		want := "error 3 error"
		if !slices.Contains([]string{"bash", "zsh", "fish"}, shell) {
			want = "done  done" // it marks nothing
		}
		w.becomes("s", "#{pane_program_state} #{pane_program_status} #{pane_attention}", want)
		w.run("send-keys", " ")
		w.prints("idle", "display-message", "-p", "#{pane_program_state}")
		w.crash()
		w.prints("idle", "display-message", "-p", "#{pane_program_state}")
	})
}

func TestTheKernelTellsOfQuestions(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ needs, command, message string }{
		"read -s":      {"bash", `read -s -p 'Token: ' x`, "password prompt: Token:"},
		"no prompt":    {"bash", `read -s x`, "password prompt"},
		"getpass":      {"python3", `python3 -c 'import getpass; getpass.getpass()'`, "Password:"},
		"a line":       {"bash", `printf 'Which one: '; head -n 1`, "Which one:"},
		"a key":        {"bash", `read -n 1 -p 'Press a key' x`, "Press a key"},
		"a timed read": {"bash", `read -t 999 -p 'Go on? [Y/n] ' x`, "Go on? [Y/n]"},
		"a late read":  {"bash", `printf 'Name: '; sleep 0.6; read x`, "Name:"},
		"readline":     {"bash", `read -e -p 'Enter name: ' x`, "Enter name:"},
		"input":        {"python3", `python3 -c 'import readline; input("User: ")'`, "User:"},
		"a menu":       {"bash", `select x in a; do break; done`, "#?"},
		"a call":       {"bash", `printf '\033]9;Look here\007'; read x`, "Look here"},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, "bash", c.needs)
			w := newWorld(t)
			w.plainShell("bash", "")
			w.run("job", "-s", "job", "bash", "-c", c.command+"; exit 0")
			w.run("send-keys", "-t", "%0", c.command, "Enter")
			for _, target := range []string{"%0", "job"} {
				w.reaches(target, "blocked")
				w.becomes(target, "#{pane_program_message}", c.message)
				w.run("send-keys", "-t", target, "secret", "Enter")
				w.run("wait-pane", "-t", target, "--state", "done,error", "--timeout", patience.String())
			}
		})
	}
}

func TestALineThatWasTypedAheadIsNotTakenForTheCommand(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.plainShell("bash", "")
	w.execGives("mkfifo gate", "", 0)
	w.run("send-keys", "read -s word; read x <gate", "Enter", "secret", "Enter")
	w.reaches("%0", "working")
	if jobs := w.run("jobs", "--json"); strings.Contains(jobs, "secret") {
		t.Error(jobs)
	}
}

func TestCtrlZIsNotTheEndOfAJob(t *testing.T) {
	eachShell(t, "0", func(_ *testing.T, w *world, _ string) {
		w.run("new-session", "-d")
		w.execGives("true", "", 0)
		w.typeLine("sleep 1000")
		eventually(w.t, func() error { return unless(w.show("#W") == "sleep", "it has not been seen") })
		w.run("send-keys", "C-z")
		w.prints("blocked", "wait-pane", "--state", "blocked,done,error", "--timeout", patience.String())
	})
}

func TestAStoppedJobIsBlocked(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.plainShell("bash", "")
	w.typeLine(`sh -c 'kill -STOP $$'`)
	w.becomes("%0", "#{pane_program_state} #{pane_program_message}", "blocked stopped")
	w.typeLine("fg")
	w.reaches("%0", "done")

	w.run("job", "sleep", "1000")
	pid := number(w.run("display-message", "-p", "-t", "sleep", "#{pane_pid}"))
	for _, c := range []struct {
		signal syscall.Signal
		want   socket.State
	}{{syscall.SIGSTOP, socket.StateBlocked}, {syscall.SIGCONT, socket.StateWorking}} {
		_ = syscall.Kill(pid, c.signal)
		eventually(t, func() error { return unless(w.job("sleep").State == c.want, "it is not "+string(c.want)) })
	}
}

func TestWhatRestsIsNotBlocked(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ needs, command, shows string }{
		"vim":                  {"vim", "vim -u NONE text", "^line"},
		"less":                 {"less", "less text", "^line"},
		"less in line":         {"less", "less -X text", "^line"},
		"more":                 {"more", "more text", "More"},
		"a piped pager":        {"more", "cat text | more", "More"},
		"after a notification": {"vim", `printf '\033]9;built\007'; vim -u NONE text`, "^line"},
		"a relayed shell":      {"script", `script -qc "PS1='what? ' bash --norc" /dev/null`, "^what"},
		"python":               {"python3", "python3 -q", "^>>>"},
		"python, plain":        {"python3", "python3 -qi 2>&1 | cat", "^>>>"},
		"a debugger":           {"python3", "python3 -c 'breakpoint(); 1'", "Pdb"},
		"a second shell":       {"dash", "PS1='ready: ' ENV= dash", "^ready"},
		"a second bash":        {"bash", "PS1='ready: ' bash --norc", "^ready"},
		"cat":                  {"bash", "echo reading; cat", "^reading"},
		"a busy line":          {"bash", "printf 'Continue? [y/n] '; sleep 1000", "^Continue"},
		"echo off":             {"bash", "stty -echo; printf 'Password: '; sleep 1000", "^Password"},
		"a pipe's reader":      {"bash", "printf 'Fetching: '; sleep 1000 | cat", "^Fetching"},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, "bash", c.needs)
			w := newWorld(t)
			w.write("text", strings.Repeat("line\n", 200))
			w.plainShell("bash", "")
			w.typeLine(c.command)
			w.run("wait-pane", "--text", c.shows, "--timeout", patience.String(), ";", "wait-pane", "--idle", "300ms")
			// A wait starts with a look at the kernel.
			if _, stderr, status := w.try("wait-pane", "--state", "blocked", "--timeout", "50ms"); status != 124 {
				t.Errorf("%d, %s: %s", status, stderr, w.show(paneState))
			}
		})
	}
}

func TestWindowsAreMarkedUntilSeen(t *testing.T) {
	w := newWorld(t)
	term := w.attach(100, 24, "new-session", "-s", "main", "-n", "here")
	w.run("new-window", "-d", "-n", "good", report("state=done", "")+"; exec sleep 1000")
	w.run("new-window", "-d", "-n", "bad", report("state=error", "")+"; exec sleep 1000")
	w.run("new-window", "-d", "-n", "asks", "printf 'Sure? '; read x")
	w.sees(term, "1:good✓  2:bad✗  3:asks?")
	term.Type("\x02w")
	w.sees(term, "2: bad ✗")
	term.Type("q")
	w.run("job", "-s", "far", "printf 'Far? '; read x")
	w.sees(term, "far is waiting: Far?")
	w.sees(term, "1 waiting")
	for _, want := range []string{"far:0", "main:3", "main:2", "main:1", "main:3", "far:0", "main:3"} {
		term.Type("\x02a")
		eventually(t, func() error {
			got := w.run("list-clients", "-F", "#S:#I")
			return unless(got == want, "it went to "+got+", not "+want)
		})
	}
	w.prints("", "list-panes", "-a", "-F", "#{pane_attention}", "-f", "#{pane_attention}")
}

func TestTheUserIsCalled(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", "-s", "main", ";", "set", "-g", "attention-time", "1",
		";", "set-hook", "-g", "pane-attention", "run-shell 'echo #{q:session_name} #{pane_program_state} #{q:hook_message} >>calls'")
	w.run("job", "-s", "short", "exit 1")
	w.run("job", "-s", "asks", `printf '$(touch ran)? '; read x; exit 2`)
	calls := "asks blocked asks is waiting: $(touch ran)?\n"
	w.holds("calls", calls)
	w.run("job", "-s", "long", report("state=idle", "")+"; sleep 1.1")
	calls += "long done long is done\n"
	w.holds("calls", calls)

	term := w.attach(100, 24, "attach", "-t", "main")
	w.sees(term, "asks is waiting: $(touch ran)? (C-b a)\nshort failed with status 1 · long is done (C-b J)")
	w.run("send-keys", "-t", "asks", "Enter")
	calls += "asks error asks failed with status 2\n"
	w.holds("calls", calls)
	notified := func(text string) bool { return strings.Contains(term.Raw(), "\x1b]9;belay: "+text) }
	eventually(t, func() error { return unless(notified("asks failed with status 2\x1b\\"), "no notification came") })

	// Nothing calls from a pane in view, or with its option off. The last job shows that their turn is past.
	quietly := func(name string, options ...string) {
		w.run(append([]string{"set", "-g"}, options...)...)
		w.run("job", "-s", name, "printf 'Sure? '; read x")
		w.reaches(name, "blocked")
		w.run("set", "-gu", options[0])
	}
	w.run("send-keys", "-t", "main", "sh -c 'printf Here?; read x'", "Enter")
	w.reaches("main", "blocked")
	quietly("nothing", "attention-blocked", "off")
	quietly("nohook", "attention-hook", "off")
	quietly("nonote", "attention-notify", "off")
	quietly("last", "attention-time", "0")
	w.holds("calls", calls+"nonote blocked nonote is waiting: Sure?\nlast blocked last is waiting: Sure?\n")
	eventually(t, func() error { return unless(notified("last"), "no notification came") })
	if !notified("nohook") || notified("nonote") || notified("nothing") || notified("sh in main") {
		t.Errorf("the terminal got %q", term.Raw())
	}
}

func TestAStormOfReportsCallsSeldom(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", ";", "set-hook", "-g", "pane-attention", "set -ga @calls x")
	w.write("storm", strings.Repeat("\x1b]7501;state=blocked\a\x1b]7501;state=working\a\x1b]9;4;1;5\a\x1b]7501;state=blocked\a", 100_000))
	started := time.Now()
	w.run("job", "cat storm; echo over; exec sleep 1000")
	w.run("wait-pane", "-t", "cat", "--text", "over", "--timeout", patience.String())
	if calls := len(w.show("#{@calls}")); calls < 1 || calls > 1+int(time.Since(started)/(2*time.Second)) {
		t.Errorf("%d calls in %v", calls, time.Since(started))
	}
}

func TestTheOverviewAndTheBar(t *testing.T) {
	w := newWorld(t)
	term := w.attach(100, 24, "new-session", "-s", "main")
	w.run("job", "-s", "build", "seq 100; echo it broke; exit 2")
	w.reaches("build", "error")
	term.Type("\x02J")
	w.sees(term, "✗ build")
	w.sees(term, "│ it broke")
	w.run("job", "-s", "agent", "echo thinking; "+report("state=working:progress=40", "#[bold]step")+"; exec cat")
	w.sees(term, "working 40%")
	term.Type("\r")
	w.sees(term, "build failed with status 2")
	w.sees(term, "101/101")
	term.Type("q\x02Jxy")
	w.losesSightOf(term, "✗ build")
	w.sees(term, "│ thinking")
	term.Type("q")

	w.run("set", "-g", "job-bar", "on", ";", "set", "-g", "job-bar-width", "30")
	w.sees(term, "│ • agent")
	w.sees(term, "working 40% · #[bold]step")
	w.prints("70", "display-message", "-p", "-t", "main", "#{window_width}")
	term.Type("\x1b[<0;80;1M\x1b[<0;80;1m")
	eventually(t, func() error { return unless(w.run("list-clients", "-F", "#S") == "agent", "the click went nowhere") })
}

func TestGoClientFollowsStates(t *testing.T) {
	w := newWorld(t)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	client := w.client()
	client.Dir = w.dir
	name, err := client.NewJob(ctx, "", "sh", "-c", "until [ -e go ]; do sleep 0.01; done; printf 'Name: '; read x; exit 4")
	if name != "sh" || err != nil {
		t.Fatal(name, err)
	}
	var states []socket.State
	for job, err := range client.States(ctx) {
		if err != nil {
			t.Fatal(states, err)
		}
		states = slices.Compact(append(states, job.State))
		w.write("go", "")
		if job.State == socket.StateBlocked {
			w.run("send-keys", "me", "Enter")
		}
		if job.Status != nil {
			break
		}
	}
	if !slices.Equal(states, []socket.State{socket.StateWorking, socket.StateBlocked, socket.StateWorking, socket.StateError}) {
		t.Errorf("got %v", states)
	}
	w.awaitNoServer()
	var log strings.Builder
	state, err := client.WaitState(ctx, name, socket.StateDone, socket.StateError)
	if err = errors.Join(err, client.Logs(ctx, name, &log, socket.LogOptions{}), client.DeleteJob(ctx, name)); err != nil || state != socket.StateError || log.String() != "Name: me\n" {
		t.Errorf("got %v, %q, %v", state, log.String(), err)
	}
	if err := client.DeleteJob(ctx, name); !errors.Is(err, socket.ErrNotFound) {
		t.Errorf("a second time gave %v", err)
	}
}
