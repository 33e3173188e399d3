package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"

	"github.com/belay/belay/cmd/internal/testterm"
)

// slowLink is a round trip at which keys are drawn ahead, and marked.
const slowLink = 100 * time.Millisecond

// drawsAhead checks what keys show while nothing comes from the host. In a text, | is the cursor.
func (m *machines) drawsAhead(term *testterm.Terminal, steps ...[2]string) {
	m.host.SetDown(true)
	m.host.Freeze()
	for _, step := range steps {
		term.Type(step[0])
		eventually(m.t, func() error {
			at := term.Cursor()
			row := []rune(strings.Split(term.Screen(), "\n")[at.Y] + strings.Repeat(" ", at.X))
			got := string(row[:at.X]) + "|" + string(row[at.X:])
			return unless(strings.Contains(got, step[1]), fmt.Sprintf("after %q the row is %q, want %q", step[0], got, step[1]))
		})
	}
}

func TestKeysShowAheadOfTheHost(t *testing.T) {
	t.Parallel()
	for name, program := range map[string]struct{ command, prompt, start string }{
		"bash":    {"PS1='$ ' bash --norc", "$", ""},
		"zsh":     {"PS1='$ ' zsh -f", "$", ""},
		"dash":    {"PS1='$ ' dash", "$", ""},
		"cat":     {"cat", "help", ""},
		"python3": {"python3 -q", ">>>", ""},
		"vim":     {"vim -u NONE -N -n", "~", "i"},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			m := newMachines(t)
			m.far.run("new-session", "-d", "echo; "+program.command, ";", "split-window", "-hbd", "cat")
			m.host.Shape(slowLink, 0)
			term := m.attach(80, 24, "attach")
			m.sees(term, program.prompt)
			m.far.run("send-keys", program.start, "w")
			m.sees(term, "w")
			term.Type("q")
			m.sees(term, "wq")
			m.settles(term)
			m.drawsAhead(term, [2]string{"abé", "wqabé|"}, [2]string{"\x7f", "wqab|"}, [2]string{"\x1b[D", "wqa|b"},
				[2]string{"x", "wqax|b"}, [2]string{"\x1b[C", "wqaxb|"})
			term.Look(func(e *vt.Emulator) {
				at := e.CursorPosition()
				if e.CellAt(at.X-1, at.Y).Style.Underline == 0 || e.CellAt(at.X-4, at.Y).Style.Underline != 0 {
					t.Error("it is not just the guesses that are underlined")
				}
			})
		})
	}
}

// settles waits until the client has heard all that the host has to say so far.
func (m *machines) settles(term *testterm.Terminal) {
	mark := fmt.Sprint("m", rand.Uint32())
	m.far.run("set", "status-right", mark)
	m.sees(term, mark)
}

func TestAPasswordIsNeverShown(t *testing.T) {
	t.Parallel()
	for name, ask := range map[string]string{
		"read -s":   `bash -c 'read -rsp "Key? " x; echo got ${#x}'`,
		"raw":       `sh -c 'stty raw -echo; printf "Key? "; head -c 5 >/dev/null; stty sane; echo got 4'`,
		"stars":     `bash -c 'stty -echo; printf "Key? "; while read -rn1 c && [ "$c" ]; do printf "*"; done; stty echo; echo got 4'`,
		"inner ssh": `bash -c 'read -rsp "Key? " x; echo got ${#x}'`,
	} {
		t.Run(name, func(t *testing.T) {
			need(t, "bash")
			m := newMachines(t)
			m.far.write("ask", ask)
			m.far.run("new-session", "-d", ";", "set", "predict-echo", "on")
			if name == "inner ssh" {
				m.far.typeLine(m.far.sshCommand("dash"))
				m.far.nestedGives("cd ..", "", 0)
			}
			m.host.Shape(slowLink, 0)
			term := m.attach(80, 24, "attach")
			for _, waitsForPrompt := range []bool{true, false} {
				m.far.run("send-keys", "clear; echo go$((1))", "Enter")
				m.sees(term, "go1")
				for _, key := range "sh ask" {
					term.Type(string(key))
					m.settles(term)
				}
				term.Type("\r")
				if waitsForPrompt {
					m.sees(term, "Key?")
				} else { // the prompt is still on its way
					m.far.shows("Key?", 1)
				}
				for _, key := range "QZQZ" {
					term.Type(string(key))
					m.settles(term)
				}
				term.Type("\r")
				m.sees(term, "got 4")
			}
			if strings.ContainsAny(term.Raw(), "QZ") {
				t.Errorf("it was shown:\n%q", term.Raw())
			}
		})
	}
}

func TestNoKeyIsDrawnOnceTheEchoIsOffThoughNothingWasPrinted(t *testing.T) {
	m := newMachines(t)
	m.far.run("new-session", "-d", "exec cat", ";", "set", "predict-echo", "on")
	m.host.Shape(slowLink, 0)
	term := m.attach(80, 24, "attach")
	for _, key := range "wqw" {
		m.settles(term)
		term.Type(string(key))
	}
	m.sees(term, "wqw")
	m.settles(term)
	m.far.program("sh", "-c", `stty -echo <"$0"`, m.far.show("#{pane_tty}"))
	time.Sleep(2 * time.Second) // the server is to notice by itself, so nothing may ask it
	term.Type("QZ")
	m.settles(term)
	if strings.ContainsAny(term.Raw(), "QZ") {
		t.Errorf("it was shown:\n%q", term.Raw())
	}
}

func TestSudosPasswordInASecondSSHIsNeverShown(t *testing.T) {
	m := newMachines(t)
	need(t, "sudo", "setpriv")
	m.far.write("ask", "exec setpriv --reuid nobody sudo -k -p 'Key? ' true")
	m.far.run("new-session", "-d", ";", "set", "predict-echo", "on")
	m.far.typeLine(m.far.sshCommand("dash"))
	m.far.nestedGives("cd ..", "", 0)
	m.host.Shape(slowLink, 0)
	term := m.attach(80, 24, "attach")
	for _, key := range "sh ask\rQZQZ" {
		term.Type(string(key))
		if key == '\r' {
			m.far.shows("Key?", 1)
		} else {
			m.settles(term)
		}
	}
	term.Type("\x03") // so that no password is tried
	m.sees(term, "password is required")
	if strings.ContainsAny(term.Raw(), "QZ") {
		t.Errorf("it was shown:\n%q", term.Raw())
	}
}

// Keys that are typed ahead are echoed, but prove nothing of those after them.
func TestAPasswordAfterKeysTypedAheadIsNeverShown(t *testing.T) {
	t.Parallel()
	for _, inner := range []string{"", "dash", "bash", "tmux"} {
		t.Run(cmp.Or(inner, "direct"), func(t *testing.T) {
			need(t, "bash")
			m := newMachines(t)
			m.far.write("ask", "echo busy; until [ -e go ]; do sleep 0.02; done; stty -echo; echo yes >hidden; read x; stty echo; echo got $x | tr QZ 12")
			m.far.run("new-session", "-d", ";", "set", "predict-echo", "on")
			switch inner {
			case "tmux":
				need(t, "/usr/bin/tmux")
				m.far.typeLine("TMUX= /usr/bin/tmux -S inner -f /dev/null new 'echo in$((1)); exec dash' \\; set destroy-unattached on")
				m.far.shows("in1", 1)
			case "dash", "bash":
				m.far.typeLine(m.far.sshCommand(inner))
				m.far.nestedGives("cd ..", "", 0)
			}
			m.host.Shape(slowLink, 0)
			term := m.attach(300, 24, "attach") // bash's prompt has a long path
			term.Type("sh ask\r")
			m.sees(term, "busy")
			for _, key := range "ls" {
				term.Type(string(key))
				m.settles(term)
			}
			m.far.write("go", "")
			m.far.holds("hidden", "yes\n")
			term.Type("QZ")
			term.Type("\r")
			m.sees(term, "got ls12")
			if strings.ContainsAny(term.Raw(), "QZ") {
				t.Errorf("it was shown:\n%q", term.Raw())
			}

			// At that shell's prompt, keys are drawn ahead.
			for _, key := range "xwq" {
				m.settles(term)
				term.Type(string(key))
			}
			m.sees(term, "xwq")
			m.settles(term)
			m.drawsAhead(term, [2]string{"ab", "xwqab|"})
		})
	}
}

func TestAQuietLinkLeavesTheServersScreen(t *testing.T) {
	t.Parallel()
	keys := []string{"a", "b", "c", "d", "e", " ", " ", "語", "é", "\x7f", "\x7f", "\x1b[D", "\x1b[D", "\x1b[C", "\x01", "\x05", "\x15", "\r"}
	for seed, command := range []string{"bash --norc", "zsh -f", "vim -u NONE -N -n -c startinsert", "cat"} {
		t.Run(command, func(t *testing.T) {
			need(t, strings.Fields(command)[0])
			m := newMachines(t)
			m.far.run("new-session", "-d", command, ";", "set", "predict-echo", "on", ";", "set", "status-right", "", ";",
				"set", "pane-border-status", "off", ";", "split-window", "-hdb", "-l", "8", "while sleep 0.1; do echo $((i+=1)); [ -e stop ] && read go; done")
			beside := m.far.attach(40, 8, "attach")
			term := m.attach(40, 8, "attach")
			r := rand.New(rand.NewPCG(uint64(seed), 1))
			for round := range max(share(6), 2) {
				m.host.Shape(time.Duration(r.IntN(60))*time.Millisecond, 0)
				for range 60 {
					term.Type(keys[r.IntN(len(keys))])
					time.Sleep(time.Duration(r.IntN(20)) * time.Millisecond)
					if r.IntN(150) == 0 {
						m.host.Cut()
					}
				}
				if round == 1 {
					m.far.write("stop", "")
				}
				eventually(t, func() error {
					got, want := styledScreen(term), styledScreen(beside)
					return unless(got == want, fmt.Sprintf("round %d has\n%s\nwant\n%s", round, got, want))
				})
			}
		})
	}
}

func styledScreen(term *testterm.Terminal) (text string) {
	term.Look(func(e *vt.Emulator) { text = fmt.Sprint(e.Render(), "\ncursor ", e.CursorPosition()) })
	return text
}
