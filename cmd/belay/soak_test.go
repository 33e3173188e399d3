package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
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
	job, r := w.show("#{pane_pid}"), rand.New(rand.NewPCG(uint64(duration), 0))
	junk := make([]byte, 200_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(junk)
	w.write("junk", string(junk))
	var halfway [2]int
	for _, kills := range []bool{true, false} {
		for start, more := time.Now(), true; more; more = time.Since(start) < duration/2 {
			w.soak(r, kills)
		}
		if kills {
			w.soak(r, false)
			halfway = w.resources()
		}
	}
	eventually(t, func() error {
		now := w.resources()
		return unless(now[0] <= halfway[0] && now[1] <= 2*halfway[1], fmt.Sprint("descriptors and kB grew from ", halfway, " to ", now))
	})
	if t.Log("descriptors and kB:", halfway, w.resources()); w.run("display-message", "-p", "-t", "job:", "#{pane_pid}") != job || !alive(number(job)) {
		t.Error("the job is lost")
	}
	// Go prints every goroutine at SIGQUIT.
	server := w.serverPID()
	w.requireNoCrash()
	w.allowCrashes = true
	_ = syscall.Kill(server, syscall.SIGQUIT)
	eventually(t, func() error { return unless(w.serverPID() != server, "the server lives") })
	if n := strings.Count(w.log(), "\ncreated by github.com"); n > 10 {
		t.Errorf("%d goroutines of belay's are left:\n%s", n, w.log())
	}
}

// resources returns the server's descriptors and resident kB, where /proc tells.
func (w *world) resources() [2]int {
	dir := fmt.Sprint("/proc/", w.serverPID())
	open, _ := os.ReadDir(dir + "/fd")
	status, _ := os.ReadFile(dir + "/status")
	_, rest, _ := strings.Cut(string(status), "VmRSS:")
	kB, _, _ := strings.Cut(rest, "kB")
	return [2]int{len(open), number(kB)}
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
	w.run("set", "-g", "default-command", "exec cat >/dev/null")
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
