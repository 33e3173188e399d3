package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestExecPlain(t *testing.T) {
	t.Parallel()
	data := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for _, shell := range []string{"bash", "zsh", "fish", "dash", "tcsh"} {
		t.Run(shell, func(t *testing.T) {
			need(t, shell)
			w := newWorld(t)
			w.plainShell(shell, "")
			if out := w.pipeTo(string(data), "exec", "--plain", "cat"); out != string(data) {
				t.Errorf("%d bytes came back, and differ", len(out))
			}
			plain := []string{"--plain"}
			w.execWith(plain, `sh -c 'test -t 0 || test -t 1 || test -t 2 || echo none >&2; exit 3'`, "none\n", 3)
			w.execWith(plain, "cd /usr; printf 'seen\\r\\tby all'", "seen\r\tby all", 0)
			w.execGives("pwd", "/usr\n", 0)
			w.shows("by all", 2)
			// Input that is not read holds nothing up.
			w.pipeTo(string(data), "exec", "--plain", "true")

			// The command outlives its caller, and the server.
			if _, _, status := w.try("exec", "--plain", "--timeout", "1s", `sh -c 'until test -e ~/go; do sleep 0.02; done; echo late""r'`); status != 124 {
				t.Fatalf("a timeout gave %d", status)
			}
			w.run("restart-server")
			w.write("go", "")
			w.run("wait-pane", "--text", "^later", "--timeout", patience.String())
			w.execGives("echo free", "free\n", 0)
		})
	}
}

// relayPID returns the process that carries the output of the world's one `exec --plain`.
func (w *world) relayPID() int {
	all, _, _ := w.program("ps", "-eo", "pid,args")
	lines := strings.Split(all, "\n")
	i := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "--relay "+filepath.Dir(w.socket)+"/") })
	if i < 0 {
		w.t.Fatalf("there is no relay among:\n%s", all)
	}
	return number(strings.Fields(lines[i])[0])
}

// The shell waits for its relay, unless an error has it drop its script. Then the prompt comes
// first, and the pane must still be of use.
func TestExecPlainWithASlowRelay(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		shell, ending, output, rows string
		status                      int
	}{
		"dash":       {"dash", "", "early\nlate\n", "\nlate\n$", 0},
		"tcsh":       {"tcsh", "", "early\nlate\n", "\nlate\n$", 0},
		"tcsh-error": {"tcsh", "; echo $missing", "early\nlate\nmissing: Undefined variable.\n", "\n$ late\n", 1},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, c.shell, "ps")
			w := newWorld(t)
			w.plainShell(c.shell, "")
			w.typeLine(map[string]string{"dash": "PS1='$ '", "tcsh": "set prompt='$ '"}[c.shell])
			w.execGives("mkfifo gate", "", 0)
			result := make(chan execJSON, 1)
			go func() {
				output, _, status := w.try("exec", "--plain", `echo ea""rly; cat gate; echo la""te; touch over`+c.ending)
				result <- execJSON{Output: output, Status: status}
			}()
			w.shows("early", 1)
			relay := w.relayPID()
			_ = syscall.Kill(relay, syscall.SIGSTOP)
			defer func() { _ = syscall.Kill(relay, syscall.SIGCONT) }()
			w.write("gate", "")
			eventually(t, func() error {
				if screen := w.run("capture-pane", "-p"); c.status != 0 && !strings.HasSuffix(strings.TrimSpace(screen), "\n$") {
					return fmt.Errorf("no prompt on:\n%s", screen)
				}
				_, err := os.Stat(w.dir + "/over")
				return err
			})
			w.run("wait-pane", "--idle", "400ms") // which is enough for exec to take a prompt for the end
			_ = syscall.Kill(relay, syscall.SIGCONT)
			if got := <-result; got.Output != c.output || got.Status != c.status {
				t.Errorf("it gave %+v", got)
			}
			w.execGives("echo free", "free\n", 0)
			if screen := w.run("capture-pane", "-p"); !strings.Contains(screen, c.rows) {
				t.Errorf("the screen:\n%s", screen)
			}
		})
	}
}

func TestExecPlainInTheOldCsh(t *testing.T) {
	need(t, "bsd-csh")
	w := newWorld(t)
	program, _ := exec.LookPath("bsd-csh")
	if err := os.Symlink(program, w.dir+"/csh"); err != nil {
		t.Fatal(err)
	}
	w.run("new-session", "-d", w.dir+"/csh", "-f")
	w.execWith([]string{"--plain"}, "echo one; sh -c 'echo two >&2; exit 3'", "one\ntwo\n", 3)
}
