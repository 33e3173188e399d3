package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// released is the commit of the last release.
const released = "53c500e"

// buildRelease builds that from the repository's history.
func buildRelease(t *testing.T) string {
	if testing.Short() {
		t.Skip("it builds another binary")
	}
	need(t, "git", "go", "tar")
	if exec.Command("git", "cat-file", "-e", released).Run() != nil {
		t.Skip("needs the repository's history")
	}
	dir := t.TempDir()
	build := exec.Command("sh", "-ec", `git -C ../.. archive "$0" | tar -x -C "$1"; cd "$1"; go build -buildvcs=false -o belay ./cmd/belay`, released, dir)
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOARCH=") // it has no 32-bit build
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return dir + "/belay"
}

// What the released binary has stored, and the shells that it has hooked, work under this one.
func TestUpgradeFromTheRelease(t *testing.T) {
	need(t, shells...)
	w := newWorld(t)
	program := buildRelease(t)
	old := func(args ...string) {
		if _, stderr, status := w.program(append([]string{program, "-S", w.socket}, args...)...); status != 0 {
			t.Fatalf("the release's %q: %s", args, stderr)
		}
	}
	w.useShell("bash", "0")
	old("new-session", "-d", "-s", "saved", ";", "set", "save-history", "on", ";", "exec", "echo kept$((6*7))", ";", "new-session", "-d", "-s", "ended", "exit 3")
	w.try("wait-pane", "-t", "ended", "--exit")
	old("kill-server")

	w.env = append(w.env, "SSH_AUTH_SOCK="+w.write("first", "first agent\n"))
	old("new-session", "-d", "-s", "piped", "read go; seq 1000; read go; seq 1001 2000; echo end 2000; exec cat", ";", "pipe-pane", "cat >piped")
	old("send-keys", "Enter", ";", "wait-pane", "--text", "^1000")
	for _, shell := range shells {
		old("new-session", "-d", "-s", shell, shell, ";", "exec", "cd /usr")
	}
	for name, c := range unfinishedKeys {
		old("new-session", "-d", "-s", name, ";", "exec", "echo earlier")
		w.shows("❯", 2)
		old("send-keys", c.keys)
		w.shows(c.shown, 1)
	}
	term := w.terminal(80, 24, program, "-S", w.socket, "attach", "-t", "bash")
	w.sees(term, "cd /usr")
	w.run("restart-server")

	for name := range unfinishedKeys {
		if screen := w.run("capture-pane", "-p", "-t", name+":"); !strings.Contains(screen, "❯ echo earlier\nearlier\n") {
			t.Errorf("the release's exec has become:\n%s", screen)
		}
		w.execLeavesAlone(name + ":")
	}
	term.Type("echo old client$((1))\r")
	w.sees(term, "old client1")
	w.run("send-keys", "-t", "piped:", "Enter")
	w.checkPiped("piped")
	w.env[len(w.env)-1] = "SSH_AUTH_SOCK=" + w.write("second", "second agent\n")
	w.attach(80, 24, "attach", "-t", "piped")
	for _, shell := range shells {
		for range 2 {
			w.execWith([]string{"-t", shell + ":"}, "pwd; cat $SSH_AUTH_SOCK", "/usr\nsecond agent\n", 0)
		}
	}
	old("exec", "-t", "bash:", "true")
	w.run("send-keys", "-t", "bash:", "read -p 'Sure? ' x", "Enter")
	w.reaches("bash:", "blocked")
	w.reaches("piped:", "working")
	old("new-job", "echo", "from the old client")
	w.prints("from the old client", "logs", "-f", "-t", "echo")
	if _, _, status := w.try("wait-pane", "-t", "ended", "--exit"); status != 3 {
		t.Errorf("an earlier status is %d", status)
	}
	w.run("restore", "saved")
	if screen := w.run("capture-pane", "-p", "-t", "saved:"); !strings.Contains(screen, "kept42") {
		t.Errorf("the restored screen:\n%s", screen)
	}
}
