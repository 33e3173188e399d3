package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/belay/belay/cmd/internal/testterm"
)

// TestSoak does random things to a server: 150 of them, or as many as fit in
// BELAY_TEST_SOAK, a duration. It kills the server only in the first half, so that the
// second would show a leak.
func TestSoak(t *testing.T) {
	w := newWorld(t)
	duration, _ := time.ParseDuration(os.Getenv("BELAY_TEST_SOAK"))
	w.run("new-session", "-d", "-s", "job", "exec cat")
	job := w.show("#{pane_pid}")
	r := rand.New(rand.NewPCG(uint64(duration), 0))
	junk := make([]byte, 200_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(junk)
	w.write("junk", string(junk))
	rounds := func(d time.Duration, each func()) {
		for start, more := time.Now(), true; more; more = time.Since(start) < d {
			each()
		}
	}
	rounds(duration/2, func() { w.soak(r, true) })
	var periods []resources
	for range 2 + min(int(duration/time.Minute), 8) {
		rounds(duration/20, func() { w.soak(r, false) })
		// The server gives memory back within seconds of falling idle.
		least := w.resources()
		rounds(min(duration, 3*time.Second), func() {
			time.Sleep(100 * time.Millisecond)
			now := w.resources()
			least = resources{min(least.descriptors, now.descriptors), min(least.kB, now.kB)}
		})
		periods = append(periods, least)
	}
	t.Logf("%+v", periods)
	// The first periods fill the bounded lists of messages and closed panes.
	// The collector's timing moves the figure by up to 3 MB either way.
	before := periods[(len(periods)-1)/2]
	slack := 3 << 10
	if duration < 8*time.Minute {
		slack = before.kB
	}
	eventually(t, func() error {
		now := w.resources()
		now.kB = min(now.kB, periods[len(periods)-1].kB)
		return unless(now.descriptors <= before.descriptors && now.kB <= before.kB+slack, fmt.Sprintf("%+v grew to %+v", before, now))
	})
	if w.run("display-message", "-p", "-t", "job:", "#{pane_pid}") != job || !alive(number(job)) {
		t.Error("the job is lost")
	}
	// Go prints every goroutine at SIGQUIT.
	server := w.serverPID()
	w.requireNoCrash()
	w.allowCrashes = true
	_ = syscall.Kill(server, syscall.SIGQUIT)
	eventually(t, func() error { return unless(w.serverPID() != server, "the server lives") })
	n := strings.Count(w.log(), "\ncreated by ") - strings.Count(w.log(), "\ncreated by runtime")
	t.Log("goroutines:", n)
	if n > 10 {
		t.Errorf("%d goroutines of belay's are left:\n%s", n, w.log())
	}
}

type resources struct{ descriptors, kB int }

// resources returns what the server and the keeper hold, where /proc tells. The pages of the
// binary do not count, and those of the state files do.
func (w *world) resources() (held resources) {
	for i, pid := range strings.Fields(w.show("#{pid} #{keeper_pid}")) {
		open, _ := filepath.Glob("/proc/" + pid + "/fd/*")
		status, _ := os.ReadFile("/proc/" + pid + "/status")
		_, rest, _ := strings.Cut(string(status), "RssAnon:")
		kB, _, _ := strings.Cut(rest, "kB")
		held.kB += number(kB)
		held.descriptors += len(open)
		for _, path := range open {
			var stat syscall.Stat_t
			if name, _ := os.Readlink(path); i == 1 && strings.HasPrefix(name, "/memfd:") && syscall.Stat(path, &stat) == nil {
				held.kB += int(stat.Blocks / 2)
			}
		}
	}
	return held
}

// soak is one round, after which only the session "job" is left.
func (w *world) soak(r *rand.Rand, kills bool) {
	run := func(args ...string) {
		ctx, cancel := context.WithTimeout(context.Background(), patience)
		defer cancel()
		if _, err := w.client().Run(ctx, args...); errors.Is(err, context.DeadlineExceeded) {
			w.t.Fatalf("%q hangs", args)
		}
	}
	var terms []*testterm.Terminal
	typed := strings.Split("\x02w|\x02?|\x02[|\x02z|\x02q|\x02t|\x02>|\x02=|\x02C|\x02 |\x1b[27u|q|\x1b[A|\x1b[<0;9;3M\x1b[<32;2;2M\x1b[<0;2;2m|\x1b[<64;5;5M|\x12a|text", "|")
	w.run("set", "-g", "default-command", "exec cat >/dev/null", ";", "set", "-g", "status-left", "#S #(echo #D)")
	for range 75 {
		run("new-session", "-A", "-d", "-s", "soak")
		switch n := r.IntN(20); {
		case len(terms) == 0 || n == 0 && len(terms) < 3:
			terms = append(terms, w.attach(1+r.IntN(150), 1+r.IntN(50), "attach", "-t", "soak"))
		case n == 1:
			terms[0].Close()
			terms = terms[1:]
		case n == 2 && kills:
			_ = syscall.Kill(w.serverPID(), syscall.SIGKILL)
		case n < 5:
			_ = terms[0].SetSize(1+r.IntN(150), 1+r.IntN(50))
		case n < 8:
			run("respawn-pane", "-k", "-t", "soak:", "-c", w.dir, []string{"cat junk", "seq 100000"}[r.IntN(2)]+"; exec cat >/dev/null")
		case n < 13:
			terms[r.IntN(len(terms))].Type(typed[r.IntN(len(typed))] + typed[r.IntN(len(typed))])
		default:
			command, _, _ := strings.Cut(randomCommand(r), ` \;`)
			run("source-file", "-t", "soak:", w.write("command", "if -F '#{==:#S,soak}' { "+command+" }"))
		}
	}
	for _, term := range terms {
		term.Close()
	}
	eventually(w.t, func() error {
		run("kill-session", "-a", "-t", "job")
		out, _, _ := w.try("list-sessions", "-F", "#S #{session_attached}")
		return unless(out == "job 0\n", out)
	})
}
