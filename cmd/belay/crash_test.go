package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
)

// TestRandomKills kills the server 20 times, or BELAY_TEST_KILLS.
func TestRandomKills(t *testing.T) { killAtRandom(t, newWorld(t), 1000) }

func TestRandomKillsUnderLimits(t *testing.T) {
	t.Parallel()
	for _, limit := range []string{"fsize=4000000", "as=1073741824", "nofile=80", "nproc=90"} {
		t.Run(limit, func(t *testing.T) { killAtRandom(t, limitedWorld(t, limit), 100) })
	}
}

// killAtRandom has a job that prints so many lines at a time, and two that print fewer.
func killAtRandom(t *testing.T, w *world, burst int) {
	// Each job prints numbered lines in bursts until a file appears, and notes any signal.
	w.write("count", `trap 'touch signalled' HUP INT TERM; n=0
until [ -e stop ]; do seq $((n+1)) $((n+$1)); n=$((n+$1)); sleep 0.005; done; echo "end $n"; exec cat`)
	w.write("slow", `while dd bs=16384 count=1 2>/dev/null >piece && test -s piece; do cat piece >>slowly; test -e stop || sleep 0.1; done`)
	w.write("conf", "set -g history-limit 100000000; set -g history-bytes 2000000000; set -g on-detach hangup")
	term := w.attach(80, 24, "-f", "conf", "new-session", fmt.Sprint("sh count ", burst), ";", "split-window", "sh count 3", ";", "pipe-pane", "cat >quick",
		";", "new-window", "sh count 100", ";", "pipe-pane", "sh slow", ";", "select-window", "-t", "0")
	jobs := w.run("list-panes", "-s", "-t", "0:", "-F", "#{pane_pid}")

	var acknowledged []string
	var stop atomic.Bool
	var commands sync.WaitGroup
	commands.Go(func() {
		for i := 0; !stop.Load(); i++ {
			word := fmt.Sprintf("<%d>", i)
			if _, err := w.client().Run(t.Context(), "set-option", "-ga", "@log", word); err == nil {
				acknowledged = append(acknowledged, word)
			} else if !errors.Is(err, socket.ErrServerLost) {
				t.Errorf("a command failed: %v", err)
			}
			time.Sleep(5 * time.Millisecond) // its pace
		}
	})
	r := rand.New(rand.NewPCG(1, 0))
	kills := max(number(os.Getenv("BELAY_TEST_KILLS")), 20)
	for i := range kills {
		server := w.serverPID()
		w.run("new-session", "-d", "-s", fmt.Sprint("short", i, "-"), fmt.Sprintf("sleep 0.0%d; exit %d", r.IntN(6), i%100))
		time.Sleep(time.Duration(r.IntN(60_000)) * time.Microsecond) // the random moment
		_ = syscall.Kill(server, syscall.SIGKILL)
		eventually(t, func() error { return unless(!alive(server), "the server lives") })
	}
	stop.Store(true)
	commands.Wait()
	w.write("stop", "")

	for _, pane := range []string{"%0", "%1", "%2"} {
		w.run("wait-pane", "-t", pane, "--text", "^end", "--timeout", patience.String())
		lines := strings.Fields(w.run("capture-pane", "-p", "-J", "-S", "-", "-t", pane))
		for i, line := range lines[:len(lines)-2] {
			if number(line) != i+1 {
				t.Fatalf("line %d of %s is %q", i+1, pane, line)
			}
		}
		t.Logf("%s printed %d lines", pane, len(lines)-2)
		if number(lines[len(lines)-1]) != len(lines)-2 {
			t.Errorf("%s has %d lines of %s", pane, len(lines)-2, lines[len(lines)-1])
		}
	}
	for i := max(kills-500, 0); i < kills; i++ {
		if _, stderr, status := w.try("wait-pane", "-t", fmt.Sprint("short", i, "-"), "--exit"); status != i%100 {
			t.Errorf("job %d ended with %d: %s", i, status, stderr)
		}
	}
	for _, name := range []string{"quick", "slowly"} {
		w.checkPiped(name)
	}
	applied := map[string]int{}
	for _, word := range strings.SplitAfter(w.run("show-options", "-gv", "@log"), ">") {
		applied[word]++
		if applied[word] > 1 {
			t.Errorf("the command for %s ran twice", word)
		}
	}
	if i := slices.IndexFunc(acknowledged, func(word string) bool { return applied[word] == 0 }); i >= 0 || len(acknowledged) == 0 {
		t.Errorf("of %d acknowledged changes, number %d is lost", len(acknowledged), i)
	}
	if _, err := os.Stat(w.dir + "/signalled"); err == nil || w.run("list-panes", "-s", "-t", "0:", "-F", "#{pane_pid}") != jobs {
		t.Error("a job was signalled or replaced")
	}
	t.Logf("%d changes were acknowledged", len(acknowledged))
	w.run("select-window", "-t", "0:0")
	w.sees(term, "end")
}

// checkPiped waits for a file to have the numbers from 1 on, and then "end". Where the system
// has no splice, a kill may repeat some.
func (w *world) checkPiped(name string) {
	var text []byte
	eventually(w.t, func() error {
		text, _ = os.ReadFile(filepath.Join(w.dir, name))
		return unless(strings.Contains(string(text), "end"), name+" has no end")
	})
	next := 1
	for line := range strings.FieldsSeq(string(text[:strings.Index(string(text), "end")])) {
		if number(line) == next {
			next++
		} else if exactPipes {
			w.t.Fatalf("line %d of %s is %q", next, name, line)
		}
	}
	if !strings.Contains(string(text), fmt.Sprint("end ", next-1, "\r")) {
		w.t.Fatalf("%s lacks line %d", name, next)
	}
}

func unless(ok bool, problem string) error {
	if ok {
		return nil
	}
	return errors.New(problem)
}

// serverPID asks again if it meets a server that is dying.
func (w *world) serverPID() (pid int) {
	eventually(w.t, func() error {
		out, err := w.client().Run(context.Background(), "display-message", "-p", "#{pid}")
		pid = number(out)
		return err
	})
	return pid
}

func TestUpgradeToABinaryThatCannotStart(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d")
	before := w.show("#{pid} #{pane_pid}")
	for program, want := range map[string]string{w.write("broken", "#!/bin/sh\necho cannot read version 9; exit 1\n"): "cannot read version 9", "/nonexistent": "no such file"} {
		if err := session.Restart(w.socket, program); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "old server goes on") {
			t.Errorf("%s: %v", program, err)
		}
	}
	if w.show("#{pid} #{pane_pid}") != before {
		t.Error("the old server did not go on")
	}
}

func TestASaveThatFailsIsToldAndTriedAgain(t *testing.T) {
	w := newWorld(t)
	w.write("state", "a file, where the folder would go")
	term := w.attach(120, 24, "new-session", "-s", "work")
	w.sees(term, "can't save the sessions")
	w.execGives("echo fine", "fine\n", 0)
	if _, stderr, status := w.try("list-sessions"); status != 0 || !strings.Contains(stderr, "warning: can't save") {
		t.Errorf("ls gave %d, %s", status, stderr)
	}
	if stdout, _, _ := w.try("doctor"); !strings.Contains(stdout, "FIX   survival  can't save") {
		t.Errorf("doctor said:\n%s", stdout)
	}
	os.Remove(w.dir + "/state")
	w.awaitSave(`"work"`)
	eventually(t, func() error { return unless(w.show("#{server_trouble}") == "", "the trouble stays") })
}

func TestAKeeperKilledInItsDryRunLeavesTheServerRunning(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d")
	keeper := number(w.show("#{keeper_pid}"))
	before := w.show("#{pid} #{pane_pid}")
	program := w.write("slow", fmt.Sprintf("#!/bin/sh\nkill -9 %d\n", keeper))
	if err := session.Restart(w.socket, program); err == nil {
		t.Error("a killed keeper answered")
	}
	if w.show("#{pid} #{pane_pid}") != before {
		t.Error("the old server did not go on")
	}
}

func TestKillServerEndsOneThatHangs(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d")
	server := w.serverPID()
	job := number(w.show("#{pane_pid}"))
	// It is stopped again each time that it is continued.
	var done atomic.Bool
	defer done.Store(true)
	_ = syscall.Kill(server, syscall.SIGSTOP)
	go func() {
		for !done.Load() && syscall.Kill(server, syscall.SIGSTOP) == nil {
			time.Sleep(20 * time.Microsecond)
		}
	}()
	w.run("kill-server")
	eventually(t, func() error { return unless(!alive(server) && !alive(job), "it runs on") })
}

func TestKillServerEndsOneThatHangsAfterTakingItUp(t *testing.T) {
	w := newWorld(t)
	w.run("new-session", "-d", ";", "set", "-s", "command-alias[99]", "kill-server=wait-for never")
	server := w.serverPID()
	w.run("kill-server")
	eventually(t, func() error { return unless(!alive(server), "it runs on") })
}

// Keeper and server stay one binary, whatever a package upgrade puts at their path.
func TestACrashAfterTheBinaryWasReplaced(t *testing.T) {
	w := newWorld(t)
	program := w.dir + "/installed/belay"
	if err := errors.Join(os.Mkdir(filepath.Dir(program), 0o755), copyProgram(program)); err != nil {
		t.Fatal(err)
	}
	w.program(program, "-S", w.socket, "new-session", "-d")
	job := w.show("#{pane_pid}")
	if err := os.Rename(w.write("other", "#!/bin/sh\nexit 1\n"), program); err != nil {
		t.Fatal(err)
	}
	for _, role := range []string{"#{pid}", "#{keeper_pid}", "#{pid}"} {
		pid := w.show(role)
		_ = syscall.Kill(number(pid), syscall.SIGKILL)
		eventually(t, func() error {
			now, _, status := w.try("display-message", "-p", role)
			return unless(status == 0 && number(now) != number(pid), "it has not been replaced")
		})
	}
	if w.show("#{pane_pid}") != job {
		t.Error("the job is gone")
	}
	w.execWith([]string{"--plain"}, "echo fine", "fine\n", 0)
}
