package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/belay/belay/cmd/internal/testterm"
)

const linkLost = "Link lost"

// recording attaches to a pane that saves its input in the file "typed".
func (m *machines) recording() *testterm.Terminal {
	m.far.run("new-session", "-d", "stty raw -echo; echo ready; exec cat >typed")
	term := m.attach(80, 24, "attach")
	m.sees(term, "ready")
	return term
}

func (m *machines) takeDown(term *testterm.Terminal) {
	m.host.SetDown(true)
	m.host.Cut()
	m.sees(term, linkLost)
}

func (m *machines) bringUp(term *testterm.Terminal) {
	m.host.SetDown(false)
	m.losesSightOf(term, linkLost)
}

func TestCutsWhileTypingLoseAndDoubleNothing(t *testing.T) {
	t.Parallel()
	const ways = 4
	for seed := range uint64(ways) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := newMachines(t)
			term := m.recording()
			r := rand.New(rand.NewPCG(seed, 0))
			var want strings.Builder
			typeSome := func() {
				for range 1 + r.IntN(8) {
					text := []string{fmt.Sprint(want.Len(), " "), "é", "語", "\r", "\x1b[A"}[r.IntN(5)]
					want.WriteString(text)
					switch r.IntN(6) {
					case 0: // the break may come between the prefix and its key
						term.Type(text + "\x02")
						time.Sleep(2 * time.Millisecond)
						text = "\x02"
						want.WriteString(text)
					case 1:
						paste := strings.Repeat(fmt.Sprint(want.Len(), ";"), r.IntN(3000))
						want.WriteString(paste)
						text += "\x1b[200~" + paste + "\x1b[201~"
					}
					term.Type(text)
					time.Sleep(time.Duration(r.IntN(3000)) * time.Microsecond)
				}
			}
			for range share(200) / ways {
				m.host.Shape(time.Duration(r.IntN(6))*time.Millisecond, 0)
				typeSome()
				m.redrawn(term, func() {
					[]func(){m.host.Cut, m.host.CutNear}[r.IntN(2)]()
					typeSome()
				})
			}
			eventually(t, func() error {
				got, _ := os.ReadFile(m.far.dir + "/typed")
				return sameText(string(got), want.String())
			})
			m.far.prints("1", "display-message", "-p", "#{session_attached}")
		})
	}
}

// sameText words the first difference.
func sameText(got, want string) error {
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(at-20, 0)
	return unless(got == want, fmt.Sprintf("from byte %d it is %.60q, want %.60q", from, got[from:], want[from:]))
}

func TestASilentLinkIsNoticedAndMended(t *testing.T) {
	m := newMachines(t)
	term := m.recording()
	m.far.run("new-window", "-d", ";", "set", "-g", "window-size", "largest")
	m.host.SetDown(true)
	m.host.Freeze()
	term.Type("while frozen")
	m.sees(term, linkLost)
	m.sees(term, "ready")
	if err := term.SetSize(60, 20); err != nil {
		t.Fatal(err)
	}
	m.bringUp(term)
	m.far.holds("typed", "while frozen")
	m.far.becomes("", "#{session_attached} #{window_index} #{window_width}", "1 0 60")
}

func TestALostClientHoldsNoSize(t *testing.T) {
	m := newMachines(t)
	term := m.recording()
	m.far.run("set", "-g", "window-size", "smallest")
	m.far.attach(100, 30, "attach")
	m.takeDown(term)
	m.far.becomes("", "#{window_width}", "100")
	m.bringUp(term)
	m.far.becomes("", "#{window_width}", "80")
}

func TestAKeyGivesUp(t *testing.T) {
	m := newMachines(t)
	term := m.recording()
	m.takeDown(term)
	term.Type("\x1d")
	m.exits(term, 255)
	m.sees(term, "[gave up on far]")
	m.isRestored(term)
}

func (w *world) isRestored(term *testterm.Terminal) {
	eventually(w.t, func() error {
		raw := term.Raw()
		return unless(strings.LastIndex(raw, "\x1b[?1049l") > strings.LastIndex(raw, "\x1b[?1049h"), "the alternate screen stays")
	})
	if out, _, _ := w.program("sh", "-c", `stty -a <"$0"`, term.Name); strings.Contains(out, "-icanon") {
		w.t.Fatalf("the terminal is left raw")
	}
}

func TestKeysOfALongOutageAreNotSent(t *testing.T) {
	t.Parallel()
	for _, when := range []string{"before it is noticed", "after"} {
		t.Run(when, func(t *testing.T) {
			m := newMachines(t)
			m.far.write(".config/belay/belay.conf", "set -g reconnect-time 1\n")
			term := m.recording()
			term.Type("before ")
			m.far.holds("typed", "before ")
			if when == "after" {
				m.takeDown(term)
			} else {
				m.host.SetDown(true)
				m.host.Freeze()
			}
			term.Type("rm -rf\r")
			m.sees(term, linkLost)
			m.far.becomes("", "#{session_attached}", "0")
			m.bringUp(term)
			m.sees(term, "has not been sent")
			term.Type("after")
			m.far.holds("typed", "before after")
		})
	}
}

func TestKeysAreNotSentToWhatHasTakenTheirReadersPlace(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ before, during []string }{
		"popup":     {[]string{"run-shell", "-bC", "display-popup 'echo asking; cat'"}, []string{"display-popup", "-C"}},
		"copy mode": {[]string{"set", "copy-mode-position-format", "asking", ";", "copy-mode"}, []string{"copy-mode", "-q"}},
		"program":   {[]string{"send-keys", "echo ask''ing; read x; exec cat", "Enter"}, []string{"send-keys", "Enter"}},
		"password":  {[]string{"send-keys", "stty -echo; echo ask''ing; read x; stty echo", "Enter"}, []string{"send-keys", "Enter"}},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachines(t)
			m.far.run("new-session", "-d", "sh")
			term := m.attach(80, 24, "attach")
			m.settles(term)
			m.far.run(c.before...)
			m.sees(term, "asking")
			m.settles(term)
			m.takeDown(term)
			m.far.run(c.during...)
			term.Type("blind\r")
			time.Sleep(5 * time.Second) // a shorter break counts as a slow link
			m.bringUp(term)
			m.sees(term, "has not been sent")
			if screen := m.far.run("capture-pane", "-p"); strings.Contains(screen, "blind") {
				t.Errorf("the pane shows:\n%s", screen)
			}
		})
	}
}

func TestOnDetachWaitsOnlyForABreak(t *testing.T) {
	t.Parallel()
	for name, leave := range map[string]func(*machines, *testterm.Terminal){
		"detach":  func(_ *machines, term *testterm.Terminal) { term.Type("\x02d") },
		"hang-up": func(_ *machines, term *testterm.Terminal) { term.Master.Close() },
		"signal":  func(_ *machines, term *testterm.Terminal) { _ = syscall.Kill(term.PID, syscall.SIGTERM) },
		"long break": func(m *machines, term *testterm.Terminal) {
			m.far.run("set", "reconnect-time", "1")
			m.takeDown(term)
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachines(t)
			m.far.run("new-session", "-d", "trap 'echo hup >>signals' HUP; echo ready; while read x; do :; done", ";", "set", "on-detach", "signal")
			m.far.run("set-hook", "-g", "client-detached", "set -ga @detached x")
			term := m.attach(80, 24, "attach")
			m.sees(term, "ready")
			m.takeDown(term)
			m.far.crash()
			m.bringUp(term)
			m.takeDown(term)
			m.bringUp(term)
			term.Type("back\r")
			m.sees(term, "back")
			if _, err := os.Stat(m.far.dir + "/signals"); err == nil || m.far.show("#{@detached}") != "" {
				t.Fatal("a break was taken for a detach")
			}
			leave(m, term)
			m.far.holds("signals", "hup\n")
		})
	}
}

func TestACrashOrUpgradeOnTheHostIsInvisible(t *testing.T) {
	m := newMachines(t)
	term := m.recording()
	want := ""
	for _, disturb := range []func(){m.far.crash, func() { m.run("restart-server") }, m.host.Cut, m.far.crash, m.host.Cut} {
		m.redrawn(term, disturb)
		term.Type("key")
		want += "key"
		m.far.holds("typed", want)
		m.sees(term, "ready")
	}
	m.far.run("kill-server")
	m.sees(term, "[server exited]")
}

func TestADialogOutlivesABreak(t *testing.T) {
	m := newMachines(t)
	term := m.recording()
	term.Type("\x02:rename-window ")
	m.sees(term, "rename-window")
	for _, text := range []string{"one", "two", "three"} {
		m.redrawn(term, func() {
			term.Type(text)
			m.host.Cut()
		})
	}
	m.sees(term, "onetwothree")
	term.Type("\r")
	m.far.becomes("", "#W", "onetwothree")
	m.far.holds("typed", "")
}

func TestADialogNeedsNoAnswerFromADistantClient(t *testing.T) {
	m := newMachines(t)
	term := m.recording()
	m.host.Shape(time.Second, 0) // a round trip for each key would take far longer than the test waits
	name := strings.Repeat("name", 50)
	for _, keys := range []string{"\x02,", "\x15", name, "\r"} {
		term.Type(keys)
	}
	m.far.becomes("", "#W", name)
}

func TestADetachDuringABreakHolds(t *testing.T) {
	m := newMachines(t)
	term := m.recording()
	m.takeDown(term)
	m.far.run("detach-client", "-s", "0")
	m.host.SetDown(false)
	m.exits(term, 0)
	m.sees(term, "[detached")
}

func TestSSHGetsTheTerminalToAsk(t *testing.T) {
	m := newMachines(t)
	m.far.run("new-session", "-d", "stty raw -echo; echo ready; exec cat >typed")
	if _, stderr, status := m.program("ssh-keygen", "-q", "-p", "-a", "1", "-N", "sesame", "-f", m.host.Key); status != 0 {
		t.Fatal(stderr)
	}
	term := m.terminal(200, 24, m.argv([]string{"attach"})...)
	for range 2 {
		m.sees(term, "Enter passphrase")
		term.Type("sesame\r")
		m.sees(term, "ready")
		term.Type("x")
		m.host.Cut()
	}
	m.sees(term, "Enter passphrase")
	term.Type("sesame\r")
	m.far.holds("typed", "xx")

	// What follows the answer may be another try at it.
	m.sees(term, "ready")
	m.host.Shape(slowLink, 0)
	m.host.Cut()
	m.sees(term, "Enter passphrase")
	term.Type("sesame\r")
	eventually(t, func() error {
		term.Type("#")
		return unless(strings.Contains(term.Screen(), "has not been sent"), "the loss is not told:\n"+term.Screen())
	})
	term.Type(" rm\r")
	m.settles(term)
	term.Type("y")
	m.far.holds("typed", "xxy")
	if strings.Contains(term.Raw(), "sesame") {
		t.Error("the passphrase was shown")
	}
}
