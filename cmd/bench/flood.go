package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
	xvt "github.com/charmbracelet/x/vt"

	"github.com/belay/belay/cmd/internal/testterm"
)

const floodSize = 16 << 20

func (b *bench) floods() {
	for _, w := range workloads() {
		if !b.only.MatchString("flood") && !b.only.MatchString(w.name) {
			continue
		}
		path := b.dir + "/flood"
		want := w.expected(w.write(path, floodSize, math.MaxInt))
		b.compare([]string{belay, tmux, bare, screen}, func(s *subject) []figure {
			figures := s.flood(w.name, path)
			if s.name == belay && !strings.HasSuffix(strings.TrimRight(s.run("capture-pane", "-p", "-S", "-"), "\n"), want) {
				panic(w.name + ": the screen or the history is wrong")
			}
			return figures
		})
	}
}

// loggedFlood sets a flood in a kept job beside the same in a session, and times reading it back.
func (b *bench) loggedFlood() {
	path := b.dir + "/flood"
	want := ansi.Strip(workloads()[1].write(path, floodSize, math.MaxInt))
	b.compare([]string{belay}, func(s *subject) []figure {
		figures := s.flood("in a session", path)[:2]
		s.stop()
		s.asJob = true
		figures = append(figures, s.flood("in a job", path)[:2]...)
		var text string
		figures = append(figures, millis("its logs", timed(func() { text = s.run("logs") })))
		if text != want+endMark+"\n" {
			panic("the job's log is wrong")
		}
		return append(figures, millis("its logs -n 10", timed(func() { s.discard("logs", "-n", "10") })))
	})
}

// expected returns how the pane's text must end: with the last lines, as many as history
// is sure to hold, or else with the screen that an independent emulator has.
func (w workload) expected(output string) string {
	if w.lines {
		lines := strings.SplitAfter(ansi.Strip(output), "\n")
		return strings.Join(lines[max(len(lines)-50_000, 0):], "") + endMark
	}
	other := xvt.NewEmulator(cols, rows-1)
	tail := output[len(output)-4_000_000:]
	must(other.WriteString(strings.ReplaceAll(w.piece(rand.New(rand.NewPCG(1, 0)), 0)+tail[strings.IndexAny(tail, "\x1b\n"):]+endMark, "\n", "\r\n")))
	return strings.TrimRight(testterm.Text(other), "\n")
}

func (s *subject) flood(name, path string) []figure { return s.timeScript(name, "cat "+path) }

// timeScript measures a shell command, until the terminal shows its end.
func (s *subject) timeScript(name, script string) []figure {
	t := s.open(fmt.Sprintf("stty -echo; printf %s; read go; printf '\\r\\033[K'; %s; printf '\\033[m%s'; exec cat", readyMark, script, endMark))
	t.await(readyMark)
	t.pause(100 * time.Millisecond)
	own := s.processes()
	cpu := own.cpu()
	received := t.received
	figures := []figure{millis(name+": time", timed(func() {
		t.send("\r")
		t.await(endMark)
	}))}
	if s.name == belay || s.name == tmux {
		figures = append(figures, millis(name+": CPU", own.cpu()-cpu), megabytes(name+": sent", t.received-received))
	}
	return figures
}

func (b *bench) logFile(lines int) string {
	path := fmt.Sprint(b.dir, "/log", lines)
	workloads()[1].write(path, math.MaxInt, lines)
	return path
}

func (b *bench) echoes() {
	flood := "while :; do cat " + b.logFile(49_000) + "; done"
	b.compare([]string{belay, tmux, screen}, func(s *subject) []figure {
		return []figure{millis("key to echo, quiet", quantile(s.echo("", 0, 100), 0.5))}
	})
	b.compare([]string{belay, tmux}, func(s *subject) []figure {
		times := s.echo(flood, 0, 200)
		return []figure{millis("beside a flood, median", quantile(times, 0.5)), millis("beside a flood, 99th percentile", quantile(times, 0.99))}
	})
	b.compare([]string{belay, tmux}, func(s *subject) []figure {
		return []figure{millis("the same at 1 Mbit/s, median", quantile(s.echo(flood, 125_000, 15), 0.5))}
	})
}

// echo times keys, at an uneven pace, each of them a letter that the screen has not had.
func (s *subject) echo(beside string, rate, keys int) (times []time.Duration) {
	t := s.open("printf " + readyMark + "; exec cat")
	t.await(readyMark)
	t.rate = rate
	if beside != "" {
		s.run("split-window", "-d", "-h", beside)
	}
	t.pause(200 * time.Millisecond)
	for i := range keys {
		key := string(rune(0x100 + i))
		times = append(times, timed(func() {
			t.send(key)
			t.await(key)
		}))
		t.pause(time.Duration(3+i*7%11) * time.Millisecond * time.Duration(1+min(rate, 4)))
	}
	return times
}
