package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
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
func TestRandomKills(t *testing.T) {
	w := newWorld(t)
	// Each job prints numbered lines in bursts until a file appears, and notes any signal.
	w.write("count", `trap 'touch signalled' HUP INT TERM; n=0
until [ -e stop ]; do seq $((n+1)) $((n+$1)); n=$((n+$1)); sleep 0.005; done; echo "end $n"; exec cat`)
	w.write("conf", "set -g history-limit 100000000; set -g history-bytes 2000000000; set -g on-detach hangup")
	term := w.attach(80, 24, "-f", "conf", "new-session", "sh count 1000", ";", "split-window", "sh count 3", ";", "new-window", "-d", "sh count 100")
	jobs := w.run("list-panes", "-a", "-F", "#{pane_pid}")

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
	for range max(number(os.Getenv("BELAY_TEST_KILLS")), 20) {
		server := w.serverPID()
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
		if t.Logf("%s printed %d lines", pane, len(lines)-2); number(lines[len(lines)-1]) != len(lines)-2 {
			t.Errorf("%s has %d lines of %s", pane, len(lines)-2, lines[len(lines)-1])
		}
	}
	applied := map[string]int{}
	for _, word := range strings.SplitAfter(w.run("show-options", "-gv", "@log"), ">") {
		if applied[word]++; applied[word] > 1 {
			t.Errorf("the command for %s ran twice", word)
		}
	}
	if i := slices.IndexFunc(acknowledged, func(word string) bool { return applied[word] == 0 }); i >= 0 || len(acknowledged) == 0 {
		t.Errorf("of %d acknowledged changes, number %d is lost", len(acknowledged), i)
	}
	if _, err := os.Stat(w.dir + "/signalled"); err == nil || w.run("list-panes", "-a", "-F", "#{pane_pid}") != jobs {
		t.Error("a job was signalled or replaced")
	}
	t.Logf("%d changes were acknowledged", len(acknowledged))
	w.sees(term, "end")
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

func TestASaveThatFailsStopsNoSession(t *testing.T) {
	w := newWorld(t)
	w.write("state", "a file, where the folder would go")
	w.run("new-session", "-d")
	eventually(t, func() error {
		return unless(strings.Contains(w.run("show-messages"), "can't save"), "nothing is said of the save")
	})
	w.execGives("echo fine", "fine\n", 0)
}
