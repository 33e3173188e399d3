package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/belay/belay/cmd/internal/testlink"
	"github.com/belay/belay/cmd/internal/testterm"
	"github.com/belay/belay/socket"
)

// machines is two worlds and the link between them. Its own commands run in the near one, with -H.
type machines struct {
	*world
	far  *world
	host *testlink.Host
}

func newMachines(t *testing.T) *machines { return newMachinesWith(t, "sh") }

// newMachinesWith takes the far login shell.
func newMachinesWith(t *testing.T, shell string) *machines {
	need(t, "root", "ssh", testlink.SSHD, shell)
	near, far := newWorld(t), anotherWorld(t)
	installed := far.write(".local/bin/belay", "")
	err := errors.Join(os.Remove(installed), os.Symlink(far.binary, installed))
	if err != nil {
		t.Fatal(err)
	}
	host, err := testlink.Start(t.TempDir(), shell, far.env)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(host.Close)
	near.write(".bin/ssh", `#!/bin/sh`+"\n"+`PATH=${PATH#*:}; exec ssh -F `+host.Config+` "$@"`)
	m := &machines{world: new(*near), far: far, host: host}
	m.socket = far.socket
	m.binary = near.write("belay-there", `#!/bin/sh`+"\n"+`exec "$BIN" -H far "$@"`)
	t.Cleanup(func() {
		for _, term := range m.terms {
			term.Close()
		}
	})
	return m
}

// script runs a shell line in the near world. There, $FAR is the far socket.
func (m *machines) script(line string) (stdout, stderr string, status int) {
	return m.program("env", "FAR="+m.far.socket, "sh", "-c", line)
}

func (w *world) exits(term *testterm.Terminal, want int) {
	eventually(w.t, func() error {
		status, ended := term.Status()
		return unless(ended && status.ExitStatus() == want, fmt.Sprintf("ended: %v, with %d, want %d:\n%s", ended, status.ExitStatus(), want, term.Screen()))
	})
}

func TestCommandsRunOnTheHost(t *testing.T) {
	t.Parallel()
	for _, shell := range []string{"sh", "bash", "zsh", "fish", "tcsh"} {
		t.Run(shell, func(t *testing.T) {
			m := newMachinesWith(t, shell)
			for _, profile := range []string{".bashrc", ".zshenv", ".config/fish/config.fish", ".tcshrc"} {
				m.far.write(profile, "echo Welcome to BELAY\nsh -c 'echo a warning >&2'\n")
			}
			m.far.write("conf", "set -g @from far\n")
			const text = "it's `touch ran` $(touch ran) \"!x\" \\ -oProxyCommand=x\n\xff*"
			stdout, stderr, status := m.try("-f", "conf", "new-session", "-d", ";", "set", "-g", "@text", text, ";", "show", "-gv", "@from")
			if stdout != "far\n" || stderr != "" || status != 0 {
				t.Errorf("got %q, %q, %d", stdout, stderr, status)
			}
			m.far.prints(text, "show", "-gv", "@text")
			m.execGives("pwd; test -e ran || (exit 7)", m.far.dir+"\n", 7)
		})
	}
}

func TestFilesAreTheHostsAndStreamsAreLocal(t *testing.T) {
	m := newMachines(t)
	m.write("file", "near")
	m.far.write("file", "far")
	m.env = append(m.env, "SECRET=near")
	m.run("new-session", "-d", ";", "load-buffer", "file", ";", "save-buffer", "copy")
	m.far.holds("copy", "far")
	if all := m.far.run("show-environment", "-g"); strings.Contains(all, "SECRET") || strings.Contains(all, m.dir) {
		t.Errorf("the host has got:\n%s", all)
	}
	large := strings.Repeat("\x00\xff0123456789\r\n", 200_000)
	m.write("large", large)
	if out, stderr, _ := m.script(`./belay-there -S $FAR load-buffer - \; save-buffer - <large`); out != large {
		t.Errorf("got %d bytes, and %q", len(out), stderr)
	}
	if out, _, _ := m.script(`printf 'a\nb\n' | while read x; do ./belay-there -S $FAR display -p $x; done`); out != "a\nb\n" {
		t.Errorf("a command has taken input that it has no use for: %q", out)
	}
	if out, _, _ := m.script(`echo abc | ./belay-there -S $FAR exec --plain 'tr a-z A-Z'`); out != "ABC\n" {
		t.Errorf("--plain gave %q", out)
	}
	out, _, _ := m.script(`echo 'display -p "in #{session_name}"' | ./belay-there -S $FAR -C attach`)
	if !strings.Contains(out, "\nin 0\n%end") || !strings.HasSuffix(out, "%exit\n") {
		t.Errorf("control mode gave:\n%s", out)
	}
	m.fails("give - for standard", "save-buffer", "/dev/stdout")
	m.fails("give - for standard", "load-buffer", "/dev/stdin")
	m.fails("gets standard input only", "if-shell", "-F", "1", "load-buffer -")
	m.fails("can't find session: none", "has-session", "-t", "none")
	m.run("new-job", "-s", "kept", "echo output; exit 4")
	m.run("logs", "-f", "-t", "kept")
	m.run("kill-server")
	m.fails("no server", "list-sessions")
	m.prints("output", "logs", "-t", "kept")
	m.prints(m.far.run("-V"), "-V")
}

func TestFailuresOfSSHAreToldApart(t *testing.T) {
	m := newMachines(t)
	m.host.SetDown(true)
	if _, stderr, status := m.try("list-sessions"); status != 255 || !strings.HasPrefix(stderr, "belay: can't reach far: ") {
		t.Errorf("got %d, %q", status, stderr)
	}
	const refusal = "exit status 1, after printing: No login."
	if _, stderr, _ := m.program("env", "BELAY_SSH=echo Welcome; echo No login.; false", m.binary, "-H", "far", "list-sessions"); !strings.Contains(stderr, refusal) {
		t.Errorf("got %q", stderr)
	}
	for _, host := range []string{"-oProxyCommand=touch ran", "a;touch ran", "$(touch ran)", "me@-x", "a b", "a,,b"} {
		m.fails("is not a host", "-H", host, "list-sessions")
	}
}

func TestBelaySSHReplacesSSH(t *testing.T) {
	w := newWorld(t)
	w.write(".local/bin/belay", "#!/bin/sh\nexec \"$BIN\" \"$@\"\n")
	w.write("enter", "#!/bin/sh\necho \"$# $1 $2\" >args; exec sh -c \"$3\"\n")
	w.env = append(w.env, "BELAY_SSH=./enter 'a flag'")
	w.prints("0", "-H", "box", "new-session", "-dPF", "#S")
	w.holds("args", "3 a flag box\n")
}

func TestBelaySSHAttachesOrMakes(t *testing.T) {
	m := newMachines(t)
	const name = "a #S b;"
	for range 2 {
		term := m.terminal(80, 24, m.far.binary, "-S", m.far.socket, "ssh", "far", name)
		m.far.becomesOnceStarted("#{session_attached} #{server_sessions} #{session_name}", "1 1 "+name)
		m.sees(term, "$")
		term.Type("\x02d")
		m.exits(term, 0)
		m.sees(term, "[detached")
	}
}

func (w *world) becomesOnceStarted(format, want string) {
	eventually(w.t, func() error {
		got, stderr, _ := w.try("display-message", "-p", format)
		return unless(got == want+"\n", fmt.Sprintf("%s is %q, want %q. %s", format, got, want, stderr))
	})
}

func TestAHostWithoutBelay(t *testing.T) {
	m := newMachines(t)
	installed := m.far.dir + "/.local/bin/belay"
	if err := errors.Join(os.RemoveAll(m.far.dir+"/.local"), os.Remove(m.far.dir+"/.bin/belay")); err != nil {
		t.Fatal(err)
	}
	if _, stderr, _ := m.far.program("sh", "-c", "command -v belay /usr/local/bin/belay >&2"); stderr != "" {
		t.Skip("this machine has " + stderr)
	}
	m.fails("far has no belay; --install copies", "new-session", "-d")
	m.far.write(".bin/belay", "#!/bin/sh\n[ \"$1\" = -V ] && echo belay 0.1\n")
	term := m.terminal(120, 24, m.argv([]string{"new-session"})...)
	m.sees(term, "far has belay 0.1, which is too old")
	term.Type("\r")
	m.exits(term, 255)
	uname := m.far.write(".bin/uname", "#!/bin/sh\necho Plan9 mips\n")
	m.fails("is Plan9 mips, where this binary does not run; install", "--install", "new-session", "-d")
	if _, err := os.Stat(installed); err == nil {
		t.Fatal("it was copied without a yes")
	}

	_ = os.Remove(uname)
	term = m.terminal(120, 24, m.argv([]string{"new-session"})...)
	m.sees(term, "[y/N]")
	term.Type("y\r")
	m.sees(term, "$")
	m.far.becomesOnceStarted("#{session_attached}", "1")
	_ = os.Remove(installed)
	m.prints("1", "--install", "display-message", "-p", "#{session_attached}")
}

func TestManyHosts(t *testing.T) {
	m := newMachines(t)
	m.far.run("new-session", "-d", "-s", "a", ";", "new-session", "-d", "-s", "b")
	var hosts, want []string
	for i := range share(100) {
		host := fmt.Sprintf("h%02d", i)
		hosts = append(hosts, host)
		want = append(want, host+": a", host+": b")
	}
	lines := strings.Split(m.run("-H", strings.Join(hosts, ","), "list-sessions", "-F", "#S"), "\n")
	slices.Sort(lines)
	if !slices.Equal(lines, want) {
		t.Errorf("got %q", lines)
	}

	var sessions []struct {
		Host string
		Name string `json:"session_name"`
	}
	out := m.run("-H", "x,y", "list-sessions", "--json")
	if err := json.Unmarshal([]byte(out), &sessions); err != nil || len(sessions) != 4 || sessions[0].Name != "a" || sessions[0].Host == sessions[3].Host {
		t.Errorf("%v in %s", err, out)
	}
	if _, stderr, status := m.try("-H", "x,y", "has-session", "-t", "c"); status != 1 || !strings.Contains(stderr, "y: can't find session: c\n") {
		t.Errorf("got %d, %q", status, stderr)
	}
	m.prints("x: c", "-H", "x,", "new", "-dPF#S", "-s", "c", ";", "new-window", "echo", "--json")
	if _, stderr, status := m.script(`./belay-there -S $FAR -H x,y ls >/dev/full`); status != 1 || !strings.Contains(stderr, "no space") {
		t.Errorf("on a full disk: %d, %q", status, stderr)
	}
	m.fails("takes one host", "-H", "x,y", "attach")

	term := m.terminal(80, 24, m.argv([]string{"-H", "dead,live", "list-sessions", "-F", "#S"})...)
	m.sees(term, "live: b")
	if _, ended := term.Status(); ended {
		t.Error("the answer has waited for the dead host")
	}
	term.Type("\x03")
	m.exits(term, 130)
}

func TestTheGoClientTakesAHost(t *testing.T) {
	m := newMachines(t)
	m.env = append(m.env, "BELAY_SSH=ssh -F "+m.host.Config)
	client := &socket.Client{Host: "far", Path: m.far.socket, Env: m.env, Dir: "/usr", Batch: true}
	ctx := context.Background()
	if _, err := client.Run(ctx, "list-sessions"); !errors.Is(err, socket.ErrNoServer) {
		t.Errorf("without a server: %v", err)
	}
	if out, err := client.Run(ctx, "new-session", "-dPF", "#{pane_start_path}#{session_path}"); err != nil || !strings.HasSuffix(out, "/usr\n") {
		t.Errorf("got %q, %v", out, err)
	}
	if _, err := client.Run(ctx, "has-session", "-t", "none"); !errors.Is(err, socket.ErrNotFound) {
		t.Errorf("got %v", err)
	}
	m.host.SetDown(true)
	if _, err := client.Run(ctx, "list-sessions"); !errors.As(err, new(*socket.LinkError)) {
		t.Errorf("without a link: %v", err)
	}
}

func TestCompletionKnowsTheHosts(t *testing.T) {
	w := newWorld(t)
	w.write(".ssh/config", "Host build  \"box\" *.lan !other\n  HostName b.example\nInclude more/*\n")
	w.write(".ssh/more/one", "host=backup\nInclude config\n")
	w.prints("backup\thost\nbox\thost\nbuild\thost", completeCommand, "ssh", "")
	w.prints("box\thost", completeCommand, "ssh", "--install", "bo")
	w.prints("a,me@box\thost", completeCommand, "-H", "a,me@bo")
}

// waitsCarryOn starts commands that wait, has something happen, and checks that each ends as it should.
func (m *machines) waitsCarryOn(disturb func()) {
	m.far.run("new-job", "-s", "count", "seq 3; read go; seq 4 6; read go; echo 7; exit 5")
	logs := m.terminal(80, 24, "sh", "-c", `"$@" >log`, "sh", m.binary, "-S", m.socket, "logs", "-f", "-t", "count")
	wait := m.terminal(80, 24, m.argv([]string{"wait-pane", "-t", "count", "--exit"})...)
	m.holds("log", "1\n2\n3\n")
	eventually(m.t, func() error { return unless(len(m.bridges()) == 2, "the commands have not started") })
	m.run("display-message", "-p", "") // by the end of this they have been taken up
	disturb()
	m.far.run("send-keys", "-t", "count", "Enter")
	m.holds("log", "1\n2\n3\n\n4\n5\n6\n")
	disturb()
	m.far.run("send-keys", "-t", "count", "Enter")
	m.exits(wait, 5)
	m.exits(logs, 0)
	m.holds("log", "1\n2\n3\n\n4\n5\n6\n\n7\n")
}

// bridges returns the processes that ssh has started on the far machine.
func (m *machines) bridges() []string {
	out, _, _ := m.program("pgrep", "-f", "^"+m.far.dir+"/.local/bin/belay --bridge 1")
	return strings.Fields(out)
}

func TestWaitsCarryOnThroughACut(t *testing.T) {
	m := newMachines(t)
	m.waitsCarryOn(m.host.Cut)
}

func TestWaitsCarryOnThroughACrashOnTheHost(t *testing.T) {
	m := newMachines(t)
	m.waitsCarryOn(m.far.crash)
}

func TestATimeoutHoldsWhileTheHostIsSilent(t *testing.T) {
	w := newWorld(t)
	w.hostSays(encode(&socket.Repeatable{Args: []socket.Text{"wait-pane"}, Timeout: 100}))
	w.env = append(w.env, "BELAY_SSH=sh -c 'cat said && rm said || cat 3>&1 >/dev/null'")
	if _, stderr, status := w.try("-H", "h", "wait-pane"); status != 255 || !strings.Contains(stderr, "lost the link") {
		t.Errorf("got %d, %q", status, stderr)
	}
}

func TestAnExecIsNeverRunTwice(t *testing.T) {
	m := newMachines(t)
	m.far.run("new-session", "-d")
	term := m.terminal(200, 24, m.argv([]string{"exec", "echo once >>runs; read go"})...)
	m.far.holds("runs", "once\n")
	m.host.Cut()
	m.exits(term, 255)
	m.sees(term, "the command may have run, and was not sent again")
	m.far.run("send-keys", "Enter")
	m.far.execGives("cat runs", "once\n", 0)
	eventually(t, func() error { return unless(len(m.bridges()) == 0, "a bridge stays") })
}

func TestABridgeServesTheReleasesServer(t *testing.T) {
	m := newMachines(t)
	if _, stderr, status := m.far.program(buildRelease(t), "-S", m.far.socket, "new-session", "-d"); status != 0 {
		t.Fatal(stderr)
	}
	m.execGives("echo $((6*7))", "42\n", 0)
	term := m.attach(80, 24, "attach")
	for i, disturb := range []func(){m.host.Cut, func() { m.run("restart-server") }, m.host.Cut} {
		term.Type(fmt.Sprintf("echo $((%d))th\r", i))
		m.sees(term, fmt.Sprintf("\n%dth", i))
		m.redrawn(term, disturb)
	}
	_ = syscall.Kill(term.PID, syscall.SIGTERM)
	m.far.becomes("", "#{session_attached}", "0")
}

// redrawn waits for the screen to be drawn anew after something.
func (w *world) redrawn(term *testterm.Terminal, cause func()) {
	const wipe = "\x1b[2J"
	before := strings.Count(term.Raw(), wipe)
	cause()
	eventually(w.t, func() error {
		return unless(strings.Count(term.Raw(), wipe) > before, "it was not drawn anew:\n"+term.Screen())
	})
}
