package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/belay/belay/cmd/internal/testterm"
	"github.com/belay/belay/pty"
	"github.com/belay/belay/socket"
)

// binDir holds belay, which is this test binary, so that the race detector sees all three processes.
var binDir string

// patience is how long a condition may take. Only a failing test waits that long.
const patience = 30 * time.Second

func TestMain(m *testing.M) {
	if name := filepath.Base(os.Args[0]); name == "belay" || name == "tmux" {
		main()
	}
	os.Exit(func() int {
		var err error
		if binDir, err = os.MkdirTemp("", "belay-bin"); err == nil {
			defer os.RemoveAll(binDir)
			err = errors.Join(os.Chmod(binDir, 0o755), copyProgram(filepath.Join(binDir, "belay")))
		}
		if err != nil {
			fmt.Println(err)
			return 1
		}
		return m.Run()
	}())
}

func copyProgram(to string) error {
	self, _ := os.Executable()
	data, err := os.ReadFile(self)
	// A fork while the file is open for writing would make it busy.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return errors.Join(err, os.WriteFile(to, data, 0o755))
}

// failer is a test, or a script in one.
type failer interface {
	Fatalf(format string, args ...any)
}

// need skips a test that lacks a program, unless CI says that none may skip.
func need(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if err := missing(program); err != nil && os.Getenv("BELAY_TEST_ALL") != "" {
			t.Fatal(err)
		} else if err != nil {
			t.Skip(err)
		}
	}
}

func missing(program string) error {
	switch program {
	case "root":
		if os.Getuid() != 0 {
			return errors.New("needs root, to be another user")
		}
		return nil
	case "tmux":
		if out, _ := exec.Command("tmux", "-V").Output(); string(out) != "tmux 3.3a\n" {
			return errors.New("needs tmux 3.3a")
		}
	}
	if filepath.IsAbs(program) {
		_, err := os.Stat(program)
		return err
	}
	_, err := exec.LookPath(program)
	return err
}

// share is how much of a long test runs: a tenth with -short, as under the race detector.
func share(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}

// eventually waits for check to return nil.
func eventually(t failer, check func() error) {
	err := check()
	for start, pause := time.Now(), time.Millisecond; err != nil && time.Since(start) < patience; pause = min(2*pause, 50*time.Millisecond) {
		time.Sleep(pause)
		err = check()
	}
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// world is a private socket, home and state folder.
type world struct {
	t           failer
	dir, socket string
	env         []string
	binary      string
	// launcher comes before each belay command, to give it limits or another user.
	launcher     []string
	terms        []*testterm.Terminal
	allowCrashes bool
}

func makeWorld(t failer, dir string) *world {
	// A socket's path has to be short, which a test's own folder is not.
	run, err := os.MkdirTemp("", "b")
	if err != nil {
		t.Fatalf("%v", err)
	}
	w := &world{t: t, dir: dir, binary: binDir + "/belay", socket: filepath.Join(run, "s")}
	w.env = []string{
		"HOME=" + dir, "XDG_STATE_HOME=" + dir + "/state", "BELAY_TMPDIR=" + run, "TMUX_TMPDIR=" + run, "SOCK=" + w.socket, "BIN=" + binDir + "/belay",
		"PATH=" + dir + "/.bin:" + os.Getenv("PATH"), "SHELL=/bin/sh", "ENV=" + dir + "/.shrc", "TERM=xterm-256color", "LANG=C.UTF-8",
		"GORACE=atexit_sleep_ms=0 log_path=" + run + "/race",
	}
	w.write(".shrc", "PS1='$ '\n")
	w.write(".bin/belay", "#!/bin/sh\nexec \"$BIN\" -S \"$SOCK\" \"$@\"\n")
	return w
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	return anotherWorld(t)
}

// anotherWorld is for a test that has one already.
func anotherWorld(t *testing.T) *world {
	dir, _ := filepath.EvalSymlinks(t.TempDir())
	w := makeWorld(t, dir)
	t.Cleanup(w.close)
	return w
}

func (w *world) write(name, text string) string {
	path := filepath.Join(w.dir, name)
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o755)); err != nil {
		w.t.Fatalf("%v", err)
	}
	return path
}

// close stops every server in the world, and fails if one of them had.
func (w *world) close() {
	run := filepath.Dir(w.socket)
	defer os.RemoveAll(run)
	for _, term := range w.terms {
		term.Close()
	}
	named, _ := filepath.Glob(run + "/belay-*/[^.]*")
	for _, path := range append(named, w.socket) {
		// This works with no session too, where list-panes would fail and skip the rest.
		out, _, _ := w.program(binDir+"/belay", "-S", path, "display-message", "-p", "#{keeper_pid} #{S:#{W:#{P:#{pane_pid} }}}", ";", "kill-server")
		for pid := range strings.FieldsSeq(out) {
			// Shells write to the home folder as they go.
			for start := time.Now(); alive(number(pid)) && time.Since(start) < 2*time.Second; {
				time.Sleep(2 * time.Millisecond)
			}
		}
	}
	w.requireNoCrash()
}

// log returns the servers' logs, and the race detector's reports.
func (w *world) log() (all string) {
	reports, _ := filepath.Glob(filepath.Dir(w.socket) + "/race*")
	logs, _ := filepath.Glob(w.dir + "/state/belay/*/log")
	for _, path := range append(reports, logs...) {
		text, _ := os.ReadFile(path)
		all += string(text)
	}
	return all
}

func (w *world) requireNoCrash() {
	if text := w.log(); strings.Contains(text, "DATA RACE") || strings.Contains(text, "goroutine ") && !w.allowCrashes {
		w.t.Fatalf("%s", text)
	}
}

func number(text string) int {
	n, _ := strconv.Atoi(strings.TrimSpace(text))
	return n
}

func alive(pid int) bool { return pid > 0 && pty.Args(pid) != nil }

// program runs anything in the world.
func (w *world) program(argv ...string) (stdout, stderr string, status int) {
	ctx, cancel := context.WithTimeout(context.Background(), 4*patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	var out, errs strings.Builder
	cmd.Dir = w.dir
	cmd.Env = w.env
	cmd.Stdout = &out
	cmd.Stderr = &errs
	err := cmd.Run()
	if cmd.ProcessState == nil {
		return "", err.Error(), -1
	}
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

func (w *world) try(args ...string) (stdout, stderr string, status int) {
	return w.program(w.argv(args)...)
}

func (w *world) argv(args []string) []string {
	return slices.Concat(w.launcher, []string{w.binary, "-S", w.socket}, args)
}

// run runs a command that has to succeed, and returns its output without the last newline.
func (w *world) run(args ...string) string {
	stdout, stderr, status := w.try(args...)
	if status != 0 {
		screen, _, _ := w.try("capture-pane", "-p")
		w.t.Fatalf("belay %q: status %d: %s%s", args, status, stderr, strings.TrimRight(screen, "\n"))
	}
	return strings.TrimSuffix(stdout, "\n")
}

func (w *world) show(format string) string { return w.run("display-message", "-p", format) }

func (w *world) client() *socket.Client {
	return &socket.Client{Path: w.socket, Program: binDir + "/belay", Env: w.env}
}

// terminal runs a program on a new terminal.
func (w *world) terminal(cols, rows int, argv ...string) *testterm.Terminal {
	path, err := exec.LookPath(argv[0])
	var term *testterm.Terminal
	if err == nil {
		term, err = testterm.Start(pty.Command{Path: path, Args: argv, Env: w.env, Dir: w.dir, Size: pty.Size{Cols: cols, Rows: rows}})
	}
	if err != nil {
		w.t.Fatalf("%v", err)
	}
	w.terms = append(w.terms, term)
	return term
}

// attach runs belay on a new terminal, and returns once that has been drawn on.
func (w *world) attach(cols, rows int, args ...string) *testterm.Terminal {
	term := w.terminal(cols, rows, w.argv(args)...)
	eventually(w.t, func() error {
		if _, ended := term.Status(); !ended && !strings.Contains(term.Raw(), "\x1b[2J") {
			return fmt.Errorf("nothing was drawn:\n%q", term.Raw())
		}
		return nil
	})
	return term
}

func (w *world) sees(term *testterm.Terminal, text string) {
	eventually(w.t, func() error {
		if screen := term.Screen(); !strings.Contains(screen, text) {
			return fmt.Errorf("no %q on the screen:\n%s", text, screen)
		}
		return nil
	})
}
