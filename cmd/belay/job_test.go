package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/belay/belay/socket"
)

// prints checks what a command prints.
func (w *world) prints(want string, args ...string) {
	if got := w.run(args...); got != want {
		w.t.Fatalf("belay %q printed %.300q, want %.300q", args, got, want)
	}
}

// reaches waits for a pane or a job to be in a state.
func (w *world) reaches(target, state string) {
	w.prints(state, "wait-pane", "-t", target, "--state", state, "--timeout", patience.String())
}

// job returns what list-jobs says of one, or the zero Job.
func (w *world) job(name string) socket.Job {
	jobs, err := w.client().Jobs(context.Background())
	if err != nil {
		w.t.Fatalf("%v", err)
	}
	if i := slices.IndexFunc(jobs, func(j socket.Job) bool { return j.Name == name }); i >= 0 {
		return jobs[i]
	}
	return socket.Job{}
}

// stored returns the files of the state folder whose names end so, and their size.
func (w *world) stored(suffix string) (paths []string, size int64) {
	_ = filepath.WalkDir(w.dir+"/state", func(path string, entry fs.DirEntry, _ error) error {
		if info, err := os.Stat(path); err == nil && !entry.IsDir() && strings.HasSuffix(path, suffix) {
			paths = append(paths, path)
			size += info.Size()
		}
		return nil
	})
	return paths, size
}

func numbers(from, to int) string {
	var text strings.Builder
	for n := from; n <= to; n++ {
		fmt.Fprintln(&text, n)
	}
	return strings.TrimSuffix(text.String(), "\n")
}

func TestAJobsOutputAndStatusOutlastItsServer(t *testing.T) {
	w := newWorld(t)
	w.prints("build", "job", "-s", "build", `seq 5000; printf '1%%\r\033[31m100%%\033[m\n'; printf end; exit 3`)
	w.reaches("build", "error")
	check := func() {
		w.prints(numbers(1, 5000)+"\n100%\nend", "logs", "-t", "build")
		w.prints("5000\n\x1b[31m100%\x1b[0m\nend", "logs", "-t", "build", "-n", "3", "-e", "-f")
		w.prints("", "logs", "-t", "build", "-n", "0")
		w.reaches("build", "error")
		w.fails("has ended, in the state error", "wait-pane", "-t", "build", "--state", "done")
		w.fails("did you mean build?", "logs", "-t", "biuld")
		if job := w.job("build"); job.State != socket.StateError || *job.Status != 3 || !job.Kept || !strings.HasPrefix(job.Command, "seq 5000") {
			t.Fatalf("got %+v", job)
		}
	}
	w.awaitNoServer()
	check()
	w.run("new-session", "-d", "-s", "builder")
	check()
	w.fails("build ended with status 3; `belay logs -t build`", "attach", "-t", "=build")
	paths, _ := w.stored("")
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode() != 0o600 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
	}

	w.run("job", "-s", "build", "echo again; exec cat")
	w.fails("duplicate session", "job", "-s", "build", "true")
	w.fails("has not ended", "delete-job", "-t", "build")
	w.run("wait-pane", "-t", "build:", "--text", "again")
	w.run("kill-session", "-t", "=build")
	w.prints("again", "logs", "-t", "build")
	w.reaches("build", "error")
	w.run("delete-job", "-t", "build")
	if paths, _ := w.stored(".out"); len(paths) > 0 || w.job("build").Name != "" {
		t.Errorf("it is still there: %v", paths)
	}
}

func TestAJobKeepsItsNameInASessionThatGoesOn(t *testing.T) {
	w := newWorld(t)
	w.run("job", "-s", "build", `read go; seq 3; for i in 1 2; do printf '%030d\n\033[2A\033[J' 0; done; exit 2`)
	w.run("new-window", "-d", "-t", "build:", ";", "resize-window", "-t", "%0", "-x", "20", ";", "send-keys", "-t", "%0", "Enter")
	w.reaches("%0", "error")
	w.reaches("build", "error")
	w.prints("\n1\n2\n3", "logs", "-t", "build")
	w.run("kill-session", "-t", "build", ";", "new-session", "-d", "-s", "build", "echo later; exec cat")
	w.run("wait-pane", "--text", "later")
	w.reaches("build", "working")
	w.prints("later", "logs", "-t", "build")
}

func TestAJobRunsAsItWasGiven(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d")
	w.prints("printf", "job", "printf", `[%s]`, "a b", ";", "$HOME", "-t", "#{pid}", "x;", "")
	w.prints("[a b][;][$HOME][-t][#{pid}][x;][]", "logs", "-f", "-t", "printf")
	w.prints("printf-2", "job", "cd /; printf x")

	w.env = append(w.env, "MINE=only in the caller")
	dir := filepath.Dir(w.write("#{pid}/file", ""))
	w.prints("#S", "job", "-s", "#S", "-c", "#{pid}", "-e", "GIVEN=a=b", `echo "$PWD $MINE $GIVEN"`)
	w.prints(dir+" only in the caller a=b", "logs", "-f", "-t", "#S")
	w.fails("no such file", "job", "-c", "missing", "touch ran")
	w.fails("-e takes", "job", "-e", "NAME", "true")
	w.prints("a_b", "job", "-s", "a.b", "echo dotted; exec cat")
	w.run("wait-pane", "-t", "a_b:", "--text", "dotted")
	w.prints("dotted", "logs", "-t", "a.b")
	w.run("rename-session", "-t", "a_b", "renamed", ";", "kill-session", "-t", "renamed")
	w.prints("dotted", "logs", "-t", "renamed")
	w.fails("needs a command", "job", "")
	w.fails("-n takes a number", "logs", "-t", "printf", "-n", "-1")
	w.fails("--state takes", "wait-pane", "-t", "printf", "--state", "done,finished")
	w.run("kill-server")
	if found, _, _ := w.program("grep", "-rl", "MINE=", "state"); found != "" {
		t.Errorf("the caller's environment is in %s", found)
	}
	w.run("delete-job", "-a")
	w.prints("[]", "jobs", "--json")
}

func TestAJobThatARebootEndsIsLost(t *testing.T) {
	t.Parallel()
	for name, reboot := range map[string]func(w *world, job int){
		"power cut": func(w *world, _ int) { w.powerCut() },
		"shutdown":  func(w *world, _ int) { w.end(syscall.SIGTERM) },
		"the job first": func(w *world, job int) {
			w.run("new-session", "-d")
			_ = syscall.Kill(job, syscall.SIGTERM)
			w.reaches("long", "error")
			w.end(syscall.SIGTERM)
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.run("job", "-s", "long", "echo so far; exec sleep 1000")
			w.run("wait-pane", "--text", "so far")
			w.prints("so far", "logs", "-t", "long")
			reboot(w, number(w.show("#{pane_pid}")))
			for range 2 {
				if job := w.job("long"); job.State != socket.StateLost || job.Status != nil {
					t.Errorf("got %+v", job)
				}
				w.prints("so far", "logs", "-t", "long", "-f")
				w.run("new-session", "-d", "-A", "-s", "long")
			}
		})
	}
}

func TestLogsFollowThroughCrashes(t *testing.T) {
	t.Parallel()
	for _, start := range [][]string{{"job", "-s", "count"}, {"new-session", "-d", "-s", "count"}} {
		t.Run(start[0], func(t *testing.T) {
			w := newWorld(t)
			w.run("new-session", "-d", ";", "set", "-g", "history-limit", "10000000", ";", "set", "-g", "remain-on-exit", "on")
			w.run(append(start, `n=0; until [ -e stop ]; do seq $((n+1)) $((n+3000)); n=$((n+3000)); sleep 0.005; done; echo "end $n"`)...)
			followed, printed := io.Pipe()
			go func() {
				printed.CloseWithError(w.client().Logs(t.Context(), "count", printed, socket.LogOptions{Follow: true}))
			}()
			first := make([]byte, 1)
			_, _ = followed.Read(first) // a failure shows in the rest
			var rest []byte
			var err error
			var reader sync.WaitGroup
			reader.Go(func() { rest, err = io.ReadAll(followed) })
			random := rand.New(rand.NewPCG(1, 0))
			for range max(number(os.Getenv("BELAY_TEST_KILLS")), 15) {
				time.Sleep(time.Duration(random.IntN(60_000)) * time.Microsecond) // the random moment
				w.crash()
			}
			w.write("stop", "")
			reader.Wait()
			text, _, _ := strings.Cut(string(first)+string(rest), "\nPane is dead")
			_, last, _ := strings.Cut(text, "end ")
			want := numbers(1, number(last)) + "\nend " + strings.TrimSpace(last)
			if err != nil || strings.TrimSpace(text) != want {
				t.Fatalf("%v; %d bytes were followed, of %d", err, len(text), len(want))
			}
			if start[0] == "job" {
				w.prints(want, "logs", "-t", "count")
			}
		})
	}
}

func TestLogsOfOtherPanes(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", "-s", "live", "-x", "20", `seq 100; printf '\033[1m%030d\033[m\nwait' 7; read go; printf '\rwent on\n'`)
	w.run("new-session", "-d", "-s", "stays")
	w.run("wait-pane", "-t", "live", "--text", "^wait")
	long := fmt.Sprintf("%030d", 7)
	w.prints(numbers(1, 100)+"\n"+long+"\nwait", "logs", "-t", "live")
	w.prints("\x1b[1m"+long+"\x1b[0m\nwait", "logs", "-t", "live", "-n", "2", "-e")
	follower := w.terminal(80, 24, w.argv([]string{"logs", "-t", "live", "-n", "1", "-f"})...)
	w.sees(follower, long)
	w.run("send-keys", "-t", "live", "Enter")
	w.sees(follower, long+"\nwait\nwent on")
	eventually(t, func() error {
		status, ended := follower.Status()
		return unless(ended && status == 0, "logs -f has not ended well")
	})

	w.prints(numbers(1, 100)+"\n"+long+"\nwait\nwent on", "logs", "-t", "live")
	w.fails("live ended with status 0; `belay logs -t live`", "attach", "-t", "live")
	w.run("new-session", "-d", "-s", "failed", "seq 5000; exit 2")
	w.reaches("failed", "error")
	if stdout, stderr, _ := w.try("logs", "-t", "failed"); stdout != numbers(3001, 5000)+"\n" || !strings.Contains(stderr, "only the last") {
		t.Errorf("got %d bytes, and %q", len(stdout), stderr)
	}
	if job := w.job("failed"); job.State != socket.StateError || job.Kept {
		t.Errorf("got %+v", job)
	}
	w.run("delete-job", "-t", "failed")
	w.fails("not kept", "logs", "-t", "failed")
	w.run("kill-server")
	if found, _, _ := w.program("grep", "-rlE", "4999|"+long, "state"); found != "" {
		t.Errorf("a pane's text is in %s", found)
	}
}

func TestLogsStayWithinTheirLimits(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", ";", "set", "-g", "job-log-kb", "64", ";", "set", "-g", "job-log-total-kb", "150")
	for _, name := range []string{"a", "b", "c", "d"} {
		w.run("job", "-s", name, "seq 50000")
		w.reaches(name, "done")
		stdout, stderr, _ := w.try("logs", "-t", name)
		first, _, _ := strings.Cut(stdout, "\n")
		if stdout != numbers(number(first), 50000)+"\n" || len(stdout) < 40<<10 || len(stdout) > 64<<10 || !strings.Contains(stderr, "were dropped") {
			t.Fatalf("%s has %d bytes from %q on, and says %q", name, len(stdout), first, stderr)
		}
	}
	if _, size := w.stored(".out"); size > 150<<10 {
		t.Errorf("%d bytes are kept", size)
	}
	if stdout, stderr, status := w.try("logs", "-t", "a"); stdout != "" || !strings.Contains(stderr, "were dropped") || status != 0 || w.job("a").State != socket.StateDone {
		t.Errorf("the oldest gave %d bytes, and %q", len(stdout), stderr)
	}
	if stdout, stderr, _ := w.try("logs", "-t", "d", "-n", "2"); stdout+stderr != "49999\n50000\n" {
		t.Errorf("its end is %q, %q", stdout, stderr)
	}
	// A config that is on its way to higher limits drops nothing.
	_, before := w.stored(".out")
	w.run("set", "-g", "job-log-kb", "1", ";", "set", "-g", "job-log-kb", "1000")
	w.run("logs", "-t", "d")
	if _, after := w.stored(".out"); after != before {
		t.Errorf("%d of %d bytes are left", after, before)
	}
}

func TestAFullDiskStopsNoJob(t *testing.T) {
	need(t, "root", "unshare")
	if out, err := exec.Command("unshare", "-m", "true").CombinedOutput(); err != nil {
		t.Skipf("no mount namespace is to be had: %s", out)
	}
	w := newWorld(t)
	// The late job has many pages to give up, since a save of the sessions may take one as it comes free.
	script := `mkdir state; mount -t tmpfs -o size=512k,mode=700 none state
belay new -d \; set -g job-log-kb 1024 \; set -g exit-empty off
belay job -s long 'seq 300000; exit 4'; belay wait-pane -t long --exit; echo $?; belay logs -t long -n 1
belay delete-job -t long
belay job -s late 'seq 20000; echo early; read go; seq 100000; exit 5'; belay wait-pane -t late: --text early; belay logs -t late -n 1
cat /dev/zero >state/filler
belay send-keys -t late: Enter; belay wait-pane -t late --exit; echo $?
cat /dev/zero >>state/filler
belay job -s never 'echo unkept; exit 6'; belay wait-pane -t never --exit; echo $?
belay kill-server; belay wait-pane -t late --state error; belay logs -t late | tail -n 1`
	stdout, stderr, _ := w.program("unshare", "-m", "sh", "-c", script)
	if stdout != "long\n4\n300000\nlate\nearly\nearly\n5\nnever\n6\nerror\n100000\n" {
		t.Errorf("got %q, and %s", stdout, stderr)
	}
	for _, text := range []string{"warning: can't keep the output and status of jobs", "or a full disk"} {
		if !strings.Contains(stderr, text) {
			t.Errorf("no %q in %s", text, stderr)
		}
	}
}

func TestALimitOnFilesLosesNoOutputOfAJob(t *testing.T) {
	w := limitedWorld(t, "fsize=1500000")
	w.run("job", "seq 500000")
	w.prints(numbers(1, 500000), "logs", "-f", "-t", "seq")
}

func TestJobsOfVersion1Open(t *testing.T) {
	w := newWorld(t)
	w.run("job", "true")
	w.reaches("true", "done")
	w.awaitNoServer()
	records, _ := w.stored("job.json")
	jobs := filepath.Dir(filepath.Dir(records[0]))
	if err := errors.Join(os.RemoveAll(jobs), os.CopyFS(jobs, os.DirFS("../../session/internal/survive/joblog/testdata/v1"))); err != nil {
		t.Fatal(err)
	}
	w.write(strings.TrimPrefix(jobs, w.dir)+"/later/job.json", `{"Version": 2}`)
	stdout, stderr, _ := w.try("jobs", "--json")
	const want = `[{"name":"build","pane_id":"%3","state":"error","status":2,"command":"make all","message":"2 tests failed","progress":null,` +
		`"started":1797724800,"duration_ms":90000,"program":"make","since":1797724890,"kept":true}]` + "\n"
	if stdout != want || !strings.Contains(stderr, "newer belay") {
		t.Errorf("got %s%s", stdout, stderr)
	}
	if stdout, stderr, _ := w.try("logs", "-t", "build"); stdout != "cc 100%\nmake: failed\n" || !strings.Contains(stderr, "1000 bytes of earlier output") {
		t.Errorf("got %q, %q", stdout, stderr)
	}
}
