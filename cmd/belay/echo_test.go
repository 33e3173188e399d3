package main

import (
	"fmt"
	"strings"
	"testing"
)

// reader is a program that shows the lines it is typed.
type reader struct {
	command, prompt string
	// line prints "ready", later than its echo shows. %s is any text.
	line string
}

const shellLine = "sleep 0.2; echo %s >/dev/null; echo ready"

var readers = map[string]reader{
	"bash":    {"bash --norc", "[$#]$", shellLine},
	"zsh":     {"zsh -f", "[%#]$", shellLine},
	"fish":    {"fish -N", "[>#]$", shellLine},
	"dash":    {"dash", `\$$`, shellLine},
	"busybox": {"busybox sh", `\$$`, shellLine},
	"ksh":     {"ksh", `\$$`, shellLine},
	"mksh":    {"mksh", `\$$`, shellLine},
	"tcsh":    {"tcsh -f", "[>#]$", shellLine},
	"python3": {"python3 -q", "^>>>$", `import time; time.sleep(0.2); x = "%s"; print("ready")`},
}

func TestWaitsNeverMatchAnEcho(t *testing.T) {
	t.Parallel()
	for name, r := range readers {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			w := newWorld(t)
			w.write(".local/share/fish/generated_completions/none", "") // or fish starts a job to make them
			w.run("start-server", ";", "set", "-g", "shell-hooks", "off", ";", "new-session", "-d", "-s", "other")
			wait := []string{"wait-pane", "--text", "ready", "--timeout", patience.String()}
			check := func(how, got string) {
				// dash shows its prompt between a line that was typed ahead and the output.
				if strings.TrimPrefix(got, "$ ") != "ready" {
					t.Errorf("%s, the wait matched %q:\n%s", how, got, w.run("capture-pane", "-p"))
				}
				w.run("kill-session")
			}
			for _, length := range []int{1, 130} {
				line := fmt.Sprintf(r.line, strings.Repeat("ready-", length)[:length])
				open := []string{"new-session", "-d", "-x", "50", r.command, ";"}
				atPrompt := func() {
					w.run(append(open, "wait-pane", "--text", r.prompt, "--timeout", patience.String())...)
				}

				check("typed ahead", w.run(append(append(open, "send-keys", line, "Enter", ";"), wait...)...))

				atPrompt()
				check("with --new", w.run(append(append([]string{"send-keys", line, "Enter", ";"}, wait...), "--new")...))

				atPrompt()
				w.run("send-keys", line)
				w.shows(`ready`, 1)
				if _, _, status := w.try("wait-pane", "--text", "ready", "--timeout", "20ms"); status != 124 {
					t.Errorf("a half-typed line gave %d:\n%s", status, w.run("capture-pane", "-p"))
				}
				w.run("send-keys", "Enter")
				check("already on the screen", w.run(wait...))

				if name != "dash" {
					atPrompt()
					w.run(append([]string{"send-keys", line, "Enter", ";"}, wait...)...)
					w.awaitPrompt(false, 1)
					check("from the history", w.run(append(append([]string{"send-keys", "Up", "Enter", ";"}, wait...), "--new")...))
				}
			}
		})
	}
}

// shows waits for the pane's screen to have a text so many times, or more.
func (w *world) shows(text string, times int) {
	eventually(w.t, func() error {
		screen := w.run("capture-pane", "-p")
		return unless(strings.Count(strings.ReplaceAll(screen, "\n", ""), text) >= times, "no "+text+" in:\n"+screen)
	})
}

func TestWaitsPassOverKeysThatTheKernelAndThenAnEditorShow(t *testing.T) {
	need(t, "bash")
	w := newWorld(t)
	w.run("new-session", "-d", "until [ -e go ]; do sleep 0.02; done; exec bash --norc", ";", "send-keys", "echo ready >/dev/null")
	w.shows("ready", 1)
	w.write("go", "")
	w.shows("ready", 2)
	if got, _, status := w.try("wait-pane", "--text", "ready", "--timeout", "20ms"); status != 124 {
		t.Errorf("the half-typed line matched: %s", got)
	}
	if got := w.run("send-keys", "; echo ready", "Enter", ";", "wait-pane", "--text", "ready", "--timeout", patience.String()); got != "ready" {
		t.Errorf("the wait matched %q", got)
	}
}

// zsh draws its prompt over the last row of the kernel's echo, and leaves the rows above.
func TestWaitsPassOverWhatZshLeavesOfTheKernelsEcho(t *testing.T) {
	need(t, "zsh")
	w := newWorld(t)
	w.write(".zshrc", `PS1='zsh> '
		await() { until [[ -e $1 ]]; do sleep 0.02; done }
		precmd() { print -n starting; await prompt }
		zle-line-init() { zle -R; await keys }
		zle -N zle-line-init`)
	w.run("start-server", ";", "set", "-g", "shell-hooks", "off", ";", "new-session", "-d", "-x", "50", "zsh")
	noMatch := func(when string) {
		if got, _, status := w.try("wait-pane", "--text", "ready", "--timeout", "20ms"); status != 124 {
			t.Errorf("%s, the half-typed line matched: %s", when, got)
		}
	}
	w.shows("starting", 1)
	w.run("send-keys", fmt.Sprintf(shellLine, strings.Repeat("ready-", 20)))
	w.shows("null", 1)
	noMatch("before the prompt")
	w.write("prompt", "")
	w.shows("zsh>", 1)
	noMatch("at the prompt")
	w.write("keys", "")
	w.shows("zsh> sleep", 1)
	noMatch("in the editor")
	if got := w.run("send-keys", "Enter", ";", "wait-pane", "--text", "ready", "--timeout", patience.String()); got != "ready" {
		t.Errorf("the wait matched %q", got)
	}
}

// ksh93 shows its first prompt a moment before its editor starts. This draws that moment out.
func TestWaitsPassOverALineEnteredBeforeKshsEditorStarts(t *testing.T) {
	need(t, "ksh")
	w := newWorld(t)
	w.run("new-session", "-d", "printf '$ '; until [ -e go ]; do sleep 0.02; done; exec ksh", ";", "wait-pane", "--text", `\$`)
	w.typeLine(fmt.Sprintf(shellLine, "x"))
	w.shows("ready", 1)
	w.write("go", "")
	if got := w.run("wait-pane", "--text", "ready", "--timeout", patience.String()); got != "ready" {
		t.Errorf("the wait matched %q", got)
	}
}

func TestWaitsMatchOutputThatRepeatsTheInput(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", "-s", "other")
	for command, want := range map[string]string{
		"cat":             "hello there",
		"stty -echo; cat": "hello there",
		"sed 's/^/> /'":   "> hello there",
		`while printf 'name: '; read a; do echo "got $a"; done`:       "got hello there",
		`stty raw -echo; head -c 3 >/dev/null; printf 'hello there!'`: "hello there!",
	} {
		w.run("new-session", "-d", strings.Replace(command, "; ", "; echo; ", 1)+"; exec cat >/dev/null")
		w.run("wait-pane", "--idle", "100ms")
		if got := w.run("send-keys", "hello there", "Enter", ";", "wait-pane", "--text", "hello", "--timeout", patience.String()); got != want {
			t.Errorf("%s: the wait matched %q", command, got)
		}
	}
}

func TestWaitsMatchOutputThatEndsAsALineTypedAhead(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"bash", "dash", "ksh", "busybox"} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			w := newWorld(t)
			w.run("new-session", "-d", readers[name].command, ";", "wait-pane", "--text", readers[name].prompt)
			w.run("send-keys", "echo first; sleep 0.3; echo running pwd", "Enter", ";", "wait-pane", "--text", "^first")
			w.run("send-keys", "pwd", "Enter", ";", "wait-pane", "--text", "^running pwd", "--timeout", patience.String())
			w.run("send-keys", "cat <<EOF", "Enter", "hello there", "Enter", "EOF", "Enter", ";", "wait-pane", "--text", "hello there", "--timeout", patience.String())
		})
	}
}

func TestAskKeepsAnAnswerWithoutANewline(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"bash", "zsh", "fish"} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			w := newWorld(t)
			w.plainShell(name, map[string]string{"bash": "PS1='here> '", "zsh": "PS1='here> '", "fish": "function fish_prompt; printf 'here> '; end"}[name])
			w.shows("here>", 1)
			if got := w.run("ask-pane", "--until", "> $", "--timeout", patience.String(), `printf 'a\nb'`); got != "a\nb" {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestAskMissesNoReply(t *testing.T) {
	t.Parallel()
	for name, ask := range map[string]struct{ command, until, line string }{
		"python3": {"python3 -q", "^>>> ", "print(%d + 1); print('and more')"},
		"bash":    {"PS1='ready% ' bash --norc", "ready% ", "echo $((%d + 1)); echo and more"},
		"zsh":     {"PS1='ready> ' zsh -f", "^ready> ", "echo $((%d + 1)); echo and more"},
		"sh":      {`while read n; do echo $((n + 1)); echo and more; done`, "^and more$", "%d"},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			w := newWorld(t)
			w.run("new-session", "-d", ask.command) // the first line is typed before it has started
			for i := range 20 {
				got := w.run("ask-pane", "--until", ask.until, "--timeout", patience.String(), fmt.Sprintf(ask.line, i))
				if want := fmt.Sprintf("%d\nand more", i+1); got != want {
					t.Fatalf("got %q, want %q. The screen:\n%s", got, want, w.run("capture-pane", "-p"))
				}
			}
		})
	}
}
