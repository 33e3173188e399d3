package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
)

// users counts the user ids that tests have taken. They need no account.
var users atomic.Int32

// buildShipped builds belay as users get it. The test binary may link the C library, which
// takes threads and address space of its own.
var buildShipped = sync.OnceValue(func() error {
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", binDir+"/shipped/belay", ".").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	return nil
})

// limitedWorld is one whose belay runs as a user of its own, under limits as prlimit takes them.
func limitedWorld(t *testing.T, limits ...string) *world {
	need(t, "root", "setpriv", "prlimit")
	if testing.Short() {
		t.Skip("the race detector needs more than such limits leave")
	}
	w := newWorld(t)
	if err := buildShipped(); err != nil {
		t.Fatal(err)
	}
	w.binary = binDir + "/shipped/belay"
	uid := 61000 + os.Getpid()%40*100 + int(users.Add(1))
	err := errors.Join(os.Chmod(filepath.Dir(w.dir), 0o755), os.Chown(w.dir, uid, uid), os.Chown(filepath.Dir(w.socket), uid, uid))
	if err != nil {
		t.Fatal(err)
	}
	w.launcher = []string{"setpriv", fmt.Sprint("--reuid=", uid), fmt.Sprint("--regid=", uid), "--clear-groups", "prlimit"}
	for _, limit := range limits {
		w.launcher = append(w.launcher, "--"+limit)
	}
	return w
}

// fails checks that a command does, and says why.
func (w *world) fails(why string, args ...string) {
	if _, stderr, status := w.try(args...); status == 0 || !strings.Contains(stderr, why) || strings.Contains(stderr, "goroutine") {
		w.t.Fatalf("belay %.200q gave %d, %.500q; want %q", args, status, stderr, why)
	}
}

// crash kills the server, and waits for the next.
func (w *world) crash() {
	server := w.serverPID()
	_ = syscall.Kill(server, syscall.SIGKILL)
	eventually(w.t, func() error { return unless(!alive(server), "the server lives") })
	w.serverPID()
}

// setLimit changes a soft limit of the running server's.
func (w *world) setLimit(limit string) {
	if _, stderr, status := w.program(append(w.launcher[:4:4], "prlimit", "--pid", fmt.Sprint(w.serverPID()), "--"+limit+":")...); status != 0 {
		w.t.Fatalf("%s", stderr)
	}
}

func TestWhatAServerAcceptedTheNextRecovers(t *testing.T) {
	t.Parallel()
	for _, limit := range []string{"fsize=10000000", "as=1073741824"} {
		t.Run(limit, func(t *testing.T) {
			w := limitedWorld(t, limit)
			w.run("new-session", "-d")
			file := w.write("data", strings.Repeat("x", 2<<20))
			buffers := 0
			for ; buffers < 50; buffers++ {
				if _, _, status := w.try("load-buffer", file); status != 0 {
					break
				}
			}
			w.fails("ulimit", "load-buffer", file)
			w.fails("ulimit", "set", "-gF", "@big", strings.Repeat("#{p9999:x}", 300))
			w.run("new-session", "-d", "-s", "later")
			jobs := w.run("list-panes", "-a", "-F", "#{pane_pid}")
			w.crash()
			w.run("restart-server")
			if got := strings.Count(w.run("list-buffers", "-F", "x"), "x"); got != buffers || got < 3 || w.run("list-panes", "-a", "-F", "#{pane_pid}") != jobs {
				t.Errorf("%d of %d buffers are left, and %s", got, buffers, w.run("list-sessions"))
			}
			w.run("delete-buffer", ";", "load-buffer", file)
		})
	}
}

func TestAKeeperThatTakesOverAtTheLimitOfDescriptorsStillAnswers(t *testing.T) {
	w := limitedWorld(t, "nofile=128")
	w.run("new-session", "-d", "exec cat")
	w.fails("ulimit -n", strings.Fields(strings.Repeat("new-window -d cat ; ", 64))...)
	jobs := w.run("list-panes", "-a", "-F", "#{pane_pid}")
	keeper := w.show("#{keeper_pid}")
	_ = syscall.Kill(number(keeper), syscall.SIGKILL)
	eventually(t, func() error { return unless(w.show("#{keeper_pid}") != keeper, "no new keeper") })
	w.run("restart-server")
	w.crash()
	if now := w.run("list-panes", "-a", "-F", "#{pane_pid}"); now != jobs {
		t.Fatalf("the jobs were\n%s\nand are\n%s", jobs, now)
	}
	// Their ends are still seen.
	for pid := range strings.SplitSeq(jobs, "\n") {
		_ = syscall.Kill(number(pid), syscall.SIGKILL)
	}
	w.awaitNoServer()
}

func TestTooLittleMemoryIsRefusedAtTheStart(t *testing.T) {
	limit := "data=120000000"
	if strconv.IntSize == 32 {
		limit = "data=70000000" // Go starts with less there
	}
	w := limitedWorld(t, limit)
	w.fails("too little memory", "new-session", "-d")
}

func TestAChangeThatCannotBeRecordedFailsAndEndsNoJob(t *testing.T) {
	w := limitedWorld(t)
	w.run("new-session", "-d", "-s", "old")
	w.setLimit("fsize=3000")
	w.fails("can't be recorded", "rename-session", "new")
	w.fails("can't be recorded", "new-session", "-d", "-s", "unknown", "echo hello; exec cat")
	if stdout, _, _ := w.program(w.argv([]string{"-C", "set", "-g", "@a", "b"})...); !strings.Contains(stdout, "%error") {
		t.Errorf("a control client was told %s", stdout)
	}
	if stdout, _, _ := w.try("doctor"); !strings.Contains(stdout, "FIX   survival  can't record") {
		t.Errorf("doctor said:\n%s", stdout)
	}
	job := w.run("display-message", "-p", "-t", "unknown:", "#{pane_pid}")
	w.crash()
	if got := w.run("list-panes", "-a", "-F", "#S #{==:#{pane_pid},"+job+"}"); got != "old 0\nrecovered 1" {
		t.Fatalf("got %s", got)
	}
	w.run("send-keys", "-t", "recovered:", "alive", "Enter", ";", "wait-pane", "-t", "recovered:", "--text", "alive", "--timeout", patience.String())
}

func TestSurvivalIsTriedAgain(t *testing.T) {
	w := limitedWorld(t)
	w.run("new-session", "-d", "-s", "first")
	w.setLimit("fsize=100000")
	w.run("new-session", "-d", "-s", "second", "seq 30000; exec cat", ";", "wait-pane", "--text", "^30000")
	if trouble := w.show("#{server_trouble}"); !strings.Contains(trouble, "screen of a pane") {
		t.Errorf("the trouble is %q", trouble)
	}
	before := w.run("capture-pane", "-p", "-S", "-", "-t", "second:")
	w.setLimit("fsize=unlimited")
	eventually(t, func() error { return unless(w.show("#{server_trouble}") == "", "the trouble stays") })
	w.crash()
	if after := w.run("capture-pane", "-p", "-S", "-", "-t", "second:"); after != before {
		t.Errorf("%d of %d bytes are back", len(after), len(before))
	}
}

func TestALimitOnFilesGivesASmallerHistory(t *testing.T) {
	w := limitedWorld(t, "fsize=1500000")
	w.run("start-server", ";", "set", "-g", "history-limit", "1000000", ";", "new-session", "-d", "head -c 6000000 /dev/urandom | base64; echo the end; exec cat")
	w.run("wait-pane", "--text", "the end", "--timeout", patience.String())
	w.crash()
	if size := number(w.show("#{history_size}")); size < 1000 || !strings.Contains(w.run("capture-pane", "-p"), "the end") || strings.Contains(w.log(), "can't save") {
		t.Errorf("%d rows are left. The log: %s", size, w.log())
	}
}

func TestALimitOnProcessesGivesRefusals(t *testing.T) {
	w := limitedWorld(t, "nproc=80")
	w.run("new-session", "-d")
	server := w.serverPID()
	w.write("wait", "exec cat fifo")
	if _, stderr, status := w.program("mkfifo", "-m", "666", "fifo"); status != 0 {
		t.Fatal(stderr)
	}
	w.try("source-file", w.write("jobs", strings.Repeat("run-shell -b 'exec sh wait'\n", 100)))
	// Threads come and go, and may leave a place free. A job then takes it.
	for _, command := range []string{"run-shell", "new-window"} {
		eventually(t, func() error {
			_, stderr, status := w.try(command, "true")
			if status == 0 {
				w.try("run-shell", "-b", "exec sh wait")
			}
			return unless(status != 0 && strings.Contains(stderr, "ulimit -u"), command+" was not refused: "+stderr)
		})
	}
	attached := w.attach(80, 24, "attach")
	attached.Type("\x02d")
	w.sees(attached, "detached")
	if w.serverPID() != server {
		t.Error("the server crashed")
	}

	// A client with less room refuses before it has touched its terminal.
	for spare := 1; ; spare++ {
		w.launcher[len(w.launcher)-1] = fmt.Sprint("--nproc=", 80-spare)
		client := w.attach(80, 24, "attach")
		if _, ended := client.Status(); ended {
			w.sees(client, "ulimit -u")
			if canonical, _ := client.Canonical(); !canonical {
				t.Error("the terminal is left raw")
			}
			break
		}
		client.Type("\x02d")
		w.sees(client, "detached")
	}
	w.launcher[len(w.launcher)-1] = "--nproc=80"
	w.run("restart-server")
	w.run("kill-server")
	if fifo, err := os.OpenFile(w.dir+"/fifo", os.O_RDWR, 0); err == nil { // which ends the jobs
		fifo.Close()
	}
}

func TestJobsCannotTakeTheLastProcesses(t *testing.T) {
	need(t, "perl")
	w := limitedWorld(t, "nproc=70")
	w.run("new-session", "-d", `exec perl -e '$| = 1; while (defined($pid = fork)) { $pid or sleep 1000 } print "full\n"; sleep 1000'`)
	w.run("wait-pane", "--text", "full")
	w.crash()
	w.run("restart-server")
	w.run("kill-server")
}

func TestAWindowThatMemoryWouldNotHoldIsRefused(t *testing.T) {
	w := limitedWorld(t, "as=1073741824")
	w.fails("ulimit -v", "new-session", "-d", "-x", "5000", "-y", "5000")
	w.run("new-session", "-d", "-x", "600", "-y", "600", `head -c 400000 /dev/zero | tr '\0' x; echo full; exec cat`)
	w.fails("ulimit -v", "resize-window", "-x", "5000", "-y", "5000")
	w.run("wait-pane", "--text", "full")
	w.run("set", "-g", "default-size", "600x600")
	for range 100 {
		if _, _, status := w.try("new-window", "-d", `head -c 400000 /dev/zero | tr '\0' x; exec cat`); status != 0 {
			break
		}
	}
	w.fails("ulimit -v", "new-window")
	w.crash()
	w.run("restart-server")
	if size := w.show("#{window_width}x#{window_height}"); size != "600x600" || strings.Contains(w.log(), "out of memory") {
		t.Errorf("the window is %s. The log: %s", size, w.log())
	}
}

func TestRestartAfterTheFolderWasCleanedAway(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d")
	before := w.serverPID()
	if err := os.RemoveAll(filepath.Join(filepath.Dir(w.socket), "."+filepath.Base(w.socket)+".d")); err != nil {
		t.Fatal(err)
	}
	w.run("restart-server")
	if w.serverPID() == before {
		t.Error("it is the same server")
	}
}

func TestRestartFromAFolderThatCannotBeEntered(t *testing.T) {
	w := limitedWorld(t)
	w.run("new-session", "-d")
	if err := os.Mkdir(w.dir+"/shut", 0o700); err != nil {
		t.Fatal(err)
	}
	if _, stderr, status := w.program(append([]string{"env", "-C", "shut"}, w.argv([]string{"restart-server"})...)...); status != 0 {
		t.Error(stderr)
	}
}

func TestNoAllowedInputHoldsUpTheServer(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", ";", "copy-mode")
	// Each key runs a binding, so this would take minutes. It ends with its client.
	slow := w.terminal(80, 24, w.argv([]string{"set", "@begun", "1", ";", "send-keys", "-N", "16777216", "Left"})...)
	eventually(t, func() error { return unless(w.show("#{@begun}") == "1", "it has not begun") })
	if _, ended := slow.Status(); ended {
		t.Errorf("the server answered only after the keys: %s", slow.Screen())
	}
}

func TestCostlyOutputDoesNotHoldUpAPanesEnd(t *testing.T) {
	w := newWorld(t)
	w.write("costly", strings.Repeat("\x1b#8", 30_000)) // minutes of work
	w.run("job", "-s", "big", "read go; cat costly >/dev/tty & sleep 1")
	w.run("resize-window", "-x", "3000", "-y", "3000", ";", "send-keys", "Enter")
	w.reaches("big", "done")
}

func TestAWaitGivesUpOnAPatternThatWouldTakeMinutes(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", `while read size; do head -c "$size" /dev/zero | tr '\0' a; echo b; done`)
	slow := "(" + strings.Repeat("a?", 40) + "){1000}c"
	w.fails("takes too long", "ask-pane", "--until", slow, "200000")
	w.shows("ab", 1) // the line has ended
	w.fails("takes too long", "wait-pane", "--since", "0,0", "--text", slow)
	if line := w.run("wait-pane", "--since", "0,0", "--text", "^a+b$", "--timeout", patience.String()); len(line) != 200001 {
		t.Errorf("a simple pattern found %d bytes", len(line))
	}
}

func TestAWaitSeesTheWholeOfALineThatBeganInHistory(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", `stty -echo; echo before; head -c 5000 /dev/zero | tr '\0' a; printf x; read go; echo b; exec cat`)
	w.shows("ax", 1)
	line := w.run("run-shell", "-bC", "-d", "0.01", "send-keys Enter", ";", "wait-pane", "--since", "0,0", "--text", "xb$", "--timeout", patience.String())
	if want := strings.Repeat("a", 5000) + "xb"; line != want {
		t.Errorf("the line has %d bytes, want %d", len(line), len(want))
	}
}

func TestALongMoveInCopyModeGivesWayToTheNextCommand(t *testing.T) {
	w := newWorld(t)
	w.run("set", "-g", "history-limit", "200000", ";", "new-session", "-d", "seq -f '%g and some more text' 100000; echo end; exec cat")
	w.run("wait-pane", "--text", "^end", ";", "copy-mode")
	// The search wraps round, so it would go on for hours.
	slow := w.terminal(80, 24, w.argv([]string{"set", "@begun", "1", ";", "send-keys", "-X", "-N", "8000000", "search-backward", "^[12] and"})...)
	eventually(t, func() error { return unless(w.show("#{@begun}") == "1", "it has not begun") })
	w.run("send-keys", "-X", "goto-line", "7")
	eventually(t, func() error {
		_, ended := slow.Status()
		return unless(ended, "it goes on")
	})
	if at := w.show("#{scroll_position}"); at != "7" {
		t.Errorf("the view is at %s", at)
	}
}

func TestAWaitFindsTheFirstMatchInALongHistory(t *testing.T) {
	w := newWorld(t)
	w.run("set", "-g", "history-limit", "20000", ";", "new-session", "-d", "-x", "6", "seq -f 'line-%g' 5000; exec cat", ";", "wait-pane", "--text", "line-5000")
	for since, want := range map[string]string{"0,0": "line-500", "1200,0": "line-1000", "8500,0": "line-4500", "9500,0": "line-5000"} {
		if got := w.run("wait-pane", "--since", since, "--text", "^line-[0-9]*[05]00$", "--timeout", patience.String()); got != want {
			t.Errorf("since %s: got %q, want %q", since, got, want)
		}
	}
}

func TestAnotherUsersFilesAreRefused(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(path string) error{
		"belongs to another user":       func(path string) error { return os.Lchown(path, 61999, 61999) },
		"can be written by other users": func(path string) error { return os.Chmod(path, 0o777) },
		"is a link": func(path string) error {
			return errors.Join(os.Rename(path, path+".real"), os.Symlink(path+".real", path))
		},
	} {
		t.Run(name, func(t *testing.T) {
			need(t, "root")
			w := newWorld(t)
			must := func(err error) {
				if err != nil {
					t.Fatal(err)
				}
			}
			run := filepath.Dir(w.socket) + "/.s.d"
			for _, dir := range []string{run, run + "/bin"} {
				must(os.MkdirAll(dir, 0o700))
				must(spoil(dir))
				w.fails(dir+" "+name, "new-session", "-d")
				if _, err := w.client().NewSession(t.Context(), "a"); err == nil || !strings.Contains(err.Error(), name) {
					t.Errorf("the Go client was told %v", err)
				}
				must(os.RemoveAll(run))
				w.awaitNoServer()
			}

			// Nor is a saved command taken from such a file or folder.
			w.run("new-session", "-d", "-s", "saved", "exec cat", ";", "kill-server")
			files, _ := filepath.Glob(w.dir + "/state/belay/*/sessions-*.json")
			for _, path := range []string{files[0], filepath.Dir(files[0])} {
				must(spoil(path))
				w.fails(path+" "+name, "restore", "--run")
				if report, _, _ := w.try("doctor"); !strings.Contains(report, path+" "+name) {
					t.Errorf("doctor says:\n%s", report)
				}
			}
		})
	}
}

func TestAFolderThatIsTakenOverIsLeftAlone(t *testing.T) {
	need(t, "root", "bash")
	w := newWorld(t)
	w.useShell("bash", "0")
	w.run("new-session", "-d")
	run := filepath.Dir(w.socket) + "/.s.d"
	if err := os.Chown(run, 61999, 61999); err != nil {
		t.Fatal(err)
	}
	if out := w.run("run-shell", `echo "$PATH" >path`, ";", "new-window", "env >env; exec cat"); out != "" {
		t.Error(out)
	}
	if path, _ := os.ReadFile(w.dir + "/path"); len(path) == 0 || strings.Contains(string(path), run) {
		t.Errorf("PATH is %s", path)
	}
	w.fails("belongs to another user", "exec", "-t", ":0", "true")
	w.run("kill-server")
	if _, err := os.Stat(run); err != nil {
		t.Error("the other user's folder was removed")
	}
}
