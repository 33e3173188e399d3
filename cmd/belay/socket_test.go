package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/belay/belay/socket"
)

func TestFiftyClientsAtOnceGetOneServer(t *testing.T) {
	w := newWorld(t)
	pids := make([]string, 50)
	var all sync.WaitGroup
	for i := range pids {
		all.Go(func() {
			stdout, stderr, _ := w.try("new-session", "-d", "-P", "-F", "#{pid}", "cat")
			pids[i] = stdout + stderr
		})
	}
	all.Wait()
	if distinct := slices.Compact(pids); len(distinct) != 1 || strings.Count(w.run("list-sessions"), "windows") != 50 {
		t.Errorf("the servers were %q", distinct)
	}
}

func TestAPollingClientDoesNotEndANewServer(t *testing.T) {
	w := newWorld(t)
	ctx, stop := context.WithCancel(t.Context())
	var poller sync.WaitGroup
	defer poller.Wait()
	defer stop()
	poller.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(200 * time.Microsecond) {
			_, _ = w.client().Run(ctx, "has-session")
		}
	})
	for range share(20) {
		w.run("new-session", "-d", "cat")
		w.run("kill-session")
	}
}

func TestGarbageAndSilenceHarmNoOtherConnection(t *testing.T) {
	w := newWorld(t)
	term := w.attach(80, 24, "new-session", "cat")
	server := w.show("#{pid}")
	attach := socket.Append([]byte(socket.Magic), &socket.Hello{Protocol: socket.Protocol, Args: []socket.Text{"attach"}, Terminal: &socket.Terminal{Cols: -1, Rows: 1 << 30}})
	for _, text := range []string{
		"", "GET / HTTP/1.1\r\n\r\n", socket.Magic, socket.Magic + "\xff\xff\xff\xff\x01", socket.Magic + "\x00\x00\x00\x02\x01{]",
		string(socket.Append(socket.Append(attach, &socket.DialogView{ID: 7}), &socket.FileEnd{})) + "junk after a good start",
	} {
		conn, err := net.Dial("unix", w.socket)
		if err == nil {
			defer conn.Close()
			_, err = io.WriteString(conn, text)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	term.Type("still here")
	w.sees(term, "still here")
	if w.show("#{pid}") != server {
		t.Error("the server was replaced")
	}
}

func TestAnotherProtocolSaysWhatToRun(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d")
	conn, err := net.Dial("unix", w.socket)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_, _ = conn.Write(socket.Append([]byte(socket.Magic), &socket.Hello{Protocol: socket.Protocol + 1}))
	if m, err := socket.NewReader(conn).Read(); !strings.Contains(fmt.Sprint(m), "belay restart-server") {
		t.Errorf("the answer is %v, %v", m, err)
	}
}

func TestOtherUsersAreRefusedUntilNamed(t *testing.T) {
	need(t, "root")
	w := newWorld(t)
	w.run("new-session", "-d", "-s", "private")
	guest, err := user.Lookup("nobody")
	if err = errors.Join(err, os.Chmod(filepath.Dir(w.socket), 0o755), os.Chmod(w.socket, 0o666)); err != nil {
		t.Fatal(err)
	}
	expect := func(want string, args ...string) {
		t.Helper()
		cmd := exec.Command(binDir+"/belay", append([]string{"-S", w.socket}, args...)...)
		cmd.Dir = "/"
		cmd.Env = []string{"HOME=/nonexistent"}
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(number(guest.Uid)), Gid: uint32(number(guest.Gid))}}
		if out, _ := cmd.CombinedOutput(); !strings.HasPrefix(string(out), want) {
			t.Errorf("%q printed %q, want %q", args, out, want)
		}
	}
	expect("access not allowed", "ls")
	w.run("server-access", "-a", "-r", "nobody")
	expect("private:", "ls")
	expect("client is read-only", "kill-server")
	w.run("server-access", "-d", "nobody")
	expect("access not allowed", "ls")
}

func TestAStalledClientHoldsUpNothing(t *testing.T) {
	w := newWorld(t)
	stalled := w.attach(200, 50, "new-session", "read go; seq 300000; echo finished; exec cat")
	stopped := w.attach(200, 50, "attach")
	lively := w.attach(200, 50, "attach")
	resume := stalled.Stall()
	defer resume()
	_ = syscall.Kill(stopped.PID, syscall.SIGSTOP)
	lively.Type("\r")
	w.sees(lively, "finished")
	for line := range strings.Lines(w.run("list-clients", "-F", "#{client_pid} #{client_written}")) {
		if pid, written, _ := strings.Cut(line, " "); number(pid) != lively.PID && number(written) > 256<<10 {
			t.Errorf("%s bytes were queued for a client that takes none", written)
		}
	}
	resume()
	_ = syscall.Kill(stopped.PID, syscall.SIGCONT)
	w.sees(stalled, "finished")
	w.sees(stopped, "finished")
}

func TestALargePasteArrivesWholeAndBlocksNothing(t *testing.T) {
	w := newWorld(t)
	paste := strings.Repeat("0123456789 \x02d é\xff\x1b[A\r", 500_000)
	term := w.attach(80, 24, "new-session", fmt.Sprintf(`stty raw -echo; echo ready; "$BIN" wait-for go; head -c %d >pasted; echo taken; exec cat`, len(paste)))
	w.sees(term, "ready")
	term.Type("\x1b[200~" + paste + "\x1b[201~\x02:rename-session behind\r")
	w.sees(term, "behind")
	w.run("wait-for", "-S", "go")
	w.sees(term, "taken")
	if got, _ := os.ReadFile(w.dir + "/pasted"); string(got) != paste {
		t.Errorf("%d bytes arrived, which are not the %d that were pasted", len(got), len(paste))
	}
}

func TestGoClient(t *testing.T) {
	w := newWorld(t)
	c := w.client()
	ctx := t.Context()
	check := func(got, want string, err error) {
		t.Helper()
		if err != nil || got != want {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	}
	pane, err := c.NewSession(ctx, "a #{pid}; b")
	check(pane, "%0", err)
	sessions, err := c.Sessions(ctx)
	check(fmt.Sprint(sessions), "[{$0 a #{pid}; b 1 0}]", err)
	panes, err := c.Panes(ctx, "")
	check(fmt.Sprint(len(panes), panes[0].Width, panes[0].Active), "1 80 true", err)
	events, err := c.Watch(ctx, "$0")
	if err != nil {
		t.Fatal(err)
	}
	defer events.Close()
	result, err := c.Exec(ctx, pane, "echo $((6*7)); false")
	check(fmt.Sprint(result.Output, result.Status), "42\n1", err)
	for output := ""; !strings.Contains(output, "42\r\n"); {
		e, err := events.Next()
		check("", "", err)
		output += string(e.Output)
	}
	line, err := c.WaitText(ctx, pane, `^4\d`)
	check(line, "42", errors.Join(err, c.WaitIdle(ctx, pane, time.Millisecond)))
	short, cancel := context.WithTimeout(ctx, 20*time.Millisecond)
	defer cancel()
	if _, err := c.WaitExit(short, pane); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a wait past its deadline gave %v", err)
	}
	pane, _ = c.NewSession(ctx, "", "exit 5")
	status, err := c.WaitExit(ctx, pane)
	check(fmt.Sprint(status), "5", err)
}

func TestGoClientErrors(t *testing.T) {
	w := newWorld(t)
	c := w.client()
	ctx := t.Context()
	pane, err := c.NewSession(ctx, "a")
	if err != nil {
		t.Fatal(err)
	}
	_, duplicate := c.NewSession(ctx, "a")
	_, notFound := c.Exec(ctx, "nope", "true")
	_, taken := c.Run(ctx, "new-window", "-t", "a:0")
	if err := c.SendKeys(ctx, pane, "cat", "Enter"); err != nil {
		t.Fatal(err)
	}
	_, busy := c.ExecWith(ctx, pane, "true", socket.ExecOptions{NoWait: true})
	all := []error{socket.ErrDuplicate, socket.ErrNotFound, socket.ErrNotRun}
	for err, want := range map[error]error{duplicate: all[0], taken: all[0], notFound: all[1], busy: all[2]} {
		for _, target := range all {
			if errors.Is(err, target) != errors.Is(want, target) {
				t.Errorf("%v: is it %v? %v", err, target, errors.Is(err, target))
			}
		}
	}

	// The zero Streams take output, and give no input.
	hello := socket.Hello{Args: []socket.Text{"ls", ";", "load-buffer", "-", ";", "has", "-t", "nope"}}
	conn, err := c.Dial(ctx, hello, false)
	if err != nil {
		t.Fatal(err)
	}
	if _, last, err := c.Follow(ctx, conn, hello, socket.Streams{}); err != nil || last.(*socket.Exit).Status != 1 {
		t.Errorf("got %v, %v", last, err)
	}

	foreign, err := net.Listen("unix", w.socket+"-other")
	if err != nil {
		t.Fatal(err)
	}
	defer foreign.Close()
	go func() {
		if conn, err := foreign.Accept(); err == nil {
			_, _ = conn.Write([]byte("220 ready\r\n")) // the client's error tells if that failed
			t.Cleanup(func() { conn.Close() })
		}
	}()
	c.Path += "-other"
	if _, err := c.Run(ctx, "ls"); !errors.Is(err, socket.ErrForeign) {
		t.Errorf("another program's socket gave %v", err)
	}
}

// cancelOn is a writer that ends a context once it has been given a text.
type cancelOn struct {
	text    string
	cancel  context.CancelFunc
	written strings.Builder
}

func (c *cancelOn) Write(p []byte) (int, error) {
	c.written.Write(p)
	if strings.Contains(c.written.String(), c.text) {
		c.cancel()
	}
	return len(p), nil
}

func TestGoClientTalksToPanes(t *testing.T) {
	w := newWorld(t)
	c := w.client()
	ctx := t.Context()
	c.Dir = w.dir + "/missing"
	if _, err := c.NewSession(ctx, "a"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing folder gave %v", err)
	}
	c.Dir = "/usr"
	pane, _ := c.NewSession(ctx, "a")
	if r, err := c.Exec(ctx, pane, `pwd; printf 'caf\351'; (exit 125)`); r.Output != "/usr\ncaf\xe9" || r.Status != 125 || r.Duration <= 0 || err != nil {
		t.Errorf("got %+v, %v", r, err)
	}
	if r, err := c.ExecWith(ctx, pane, "tr a b", socket.ExecOptions{Plain: true, Input: strings.NewReader("a\r\n")}); r.Output != "b\r\n" || err != nil {
		t.Errorf("plain: got %+v, %v", r, err)
	}

	// Output streams while the command runs.
	streaming, cancel := context.WithCancel(ctx)
	out := &cancelOn{text: "first\n", cancel: cancel}
	if _, err := c.ExecWith(streaming, pane, "echo first; read a", socket.ExecOptions{Output: out}); !errors.Is(err, context.Canceled) {
		t.Errorf("streaming gave %v", err)
	}
	if err := errors.Join(c.SendText(ctx, pane, "Enter"), c.SendKeys(ctx, pane, "Enter")); err != nil {
		t.Fatal(err)
	}

	// The end of a context keeps a question that has no newline.
	short, stop := context.WithTimeout(ctx, 3*time.Second)
	defer stop()
	if r, err := c.Exec(short, pane, `printf '%s\nSure? ' "$a"; read b; echo "so $b"; echo end`); r.Output != "Enter\nSure? " || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %+v, %v", r, err)
	}
	if answer, err := c.Ask(ctx, pane, "yes", "^end"); answer != "so yes\nend\n" || err != nil {
		t.Errorf("got %q, %v", answer, err)
	}
	if screen, err := c.Capture(ctx, pane); !strings.Contains(screen, "Sure? yes\nso yes\n") || err != nil {
		t.Errorf("got %q, %v", screen, err)
	}

	// A status outlasts the server.
	if r, err := c.Exec(ctx, pane, "exit 3"); r.Status != 3 || err != nil {
		t.Errorf("got %+v, %v", r, err)
	}
	eventually(t, func() error {
		_, err := c.Run(ctx, "has")
		return unless(errors.Is(err, socket.ErrNoServer), "the server runs on")
	})
	if status, err := c.WaitExit(ctx, pane); status != 3 || err != nil {
		t.Errorf("got %d, %v", status, err)
	}
	if _, err := c.WaitExit(ctx, "%9"); !errors.Is(err, socket.ErrNoServer) {
		t.Errorf("an unknown pane gave %v", err)
	}
}
