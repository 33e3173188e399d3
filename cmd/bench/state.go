package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"
)

// settleTime lets a server give back what a burst took.
const settleTime = 2500 * time.Millisecond

// fill opens a window that prints a file, and returns once the server has read it.
func (s *subject) fill(path string) {
	s.run("new-window", "cat "+path+"; printf '\\033]2;full\\007'; exec cat")
	for s.run("display-message", "-p", "#T") != "full\n" {
		s.terminals[0].pause(20 * time.Millisecond)
	}
}

func (s *subject) quiet() *terminal {
	t := s.open("printf " + readyMark + "; exec cat")
	t.await(readyMark)
	return t
}

func (s *subject) addPanes(n int) {
	for ; n > 0; n -= 50 {
		s.run(slices.Repeat([]string{"new-window", "-d", "printf '$ '; exec cat", ";"}, min(n, 50))...)
		s.terminals[0].pause(time.Millisecond)
	}
}

func (s *subject) settledMemory(name string) figure {
	own := s.processes() // asking is a command, after which a server is not quiet
	s.terminals[0].pause(settleTime)
	return megabytes(name, own.memory())
}

func (b *bench) memory() {
	log := b.logFile(49_000)
	b.once().compare([]string{belay, tmux}, func(s *subject) []figure {
		s.quiet()
		one := s.settledMemory("memory, 1 quiet pane")
		used := megabytes("the same, after one more command", s.processes().memory())
		s.addPanes(199)
		many := s.settledMemory("memory, 200 quiet panes")
		s.stop()
		s.quiet()
		for range 10 {
			s.fill(log)
		}
		return []figure{one, used, many, s.settledMemory("memory, 10 panes of 49,000 lines")}
	})
}

// once is for measures that are slow and hardly vary.
func (b *bench) once() *bench {
	one := *b
	one.rounds = 1
	return &one
}

// browse times what people do to a long history.
func (s *subject) browse(label, path string, lines int) []figure {
	t := s.quiet()
	s.run("set-option", "-g", "history-limit", strconv.Itoa(lines+1000))
	if s.name == belay {
		s.run("set-option", "-g", "history-bytes", "2000000000")
	}
	check(os.WriteFile(s.dir+"/first", []byte("the oldest line\n"), 0o600))
	s.fill(s.dir + "/first " + path)
	step := func(name string, args ...string) figure {
		t.pause(200 * time.Millisecond)
		return millis(label+name, timed(func() { s.run(args...) }))
	}
	figures := []figure{
		step("resize", "resize-window", "-x", "100"), step("enter copy mode", "copy-mode"),
		step("search to the oldest", "send-keys", "-X", "search-backward", "the oldest line"),
	}
	if s.run("display-message", "-p", "#{copy_cursor_word}") != "the\n" {
		panic("the search did not get there")
	}
	return figures
}

func (b *bench) history() {
	long := b.logFile(500_000)
	short := b.logFile(49_000)
	b.compare([]string{belay, tmux}, func(s *subject) []figure { return s.browse("500,000 lines: ", long, 500_000) })
	b.compare([]string{belay, tmux}, func(s *subject) []figure {
		s.quiet()
		s.fill(short)
		return []figure{typical("capture 49,000 lines", 5, func() { s.discard("capture-pane", "-p", "-S", "-") }, func() {})}
	})
}

func typical(name string, n int, work, undo func()) figure {
	times := make([]time.Duration, n)
	for i := range times {
		times[i] = timed(work)
		undo()
	}
	return millis(name, quantile(times, 0.5))
}

func (b *bench) commands() {
	b.compare([]string{belay, tmux}, func(s *subject) []figure {
		newSession := func() { s.discard("new-session", "-d") }
		rest := func() { time.Sleep(10 * time.Millisecond) }
		cold := typical("cold start", 7, newSession, s.stop)
		s.run("new-session", "-d", "-s", "shown", "printf "+readyMark+"; exec cat")
		return []figure{
			typical("one command", 30, func() { s.discard("display-message", "-p", "#S") }, func() {}),
			typical("a new session", 15, newSession, rest), cold,
			typical("attach", 7, func() { s.attach("attach-session", "-t", "shown").await(readyMark) }, func() {
				s.terminals[0].close()
				s.terminals = nil
				rest()
			}),
		}
	})
}

func (b *bench) idle() {
	b.once().compare([]string{belay, tmux}, func(s *subject) []figure {
		const period = time.Minute
		t := s.quiet()
		own := s.processes()
		t.pause(2 * settleTime)
		before := own.wakeUps()
		t.pause(period)
		return []figure{{"wake-ups when idle", "a second", float64(own.wakeUps()-before) / period.Seconds()}}
	})
}

// scale gives belay some work, and then ten times as much.
func (b *bench) scale() {
	for _, times := range []int{1, 10} {
		flood := b.dir + "/flood"
		log := b.logFile(times * 500_000)
		workloads()[1].write(flood, times*floodSize, math.MaxInt)
		for _, measure := range []func(*subject) []figure{
			func(s *subject) []figure { return s.flood(fmt.Sprint(16*times, " MiB"), flood)[:2] },
			func(s *subject) []figure {
				label := fmt.Sprint(200*times, " panes: ")
				s.quiet()
				figures := []figure{millis(label+"start", timed(func() { s.addPanes(200 * times) })), s.settledMemory(label + "memory")}
				s.run("kill-window", "-a")
				return append(figures, s.settledMemory(label+"after closing them"))
			},
			func(s *subject) []figure {
				label := fmt.Sprint(times*500_000, " lines: ")
				figures := append(s.browse(label, log, times*500_000), s.settledMemory(label+"memory"))
				s.run("clear-history")
				return append(figures, s.settledMemory(label+"after clear-history"))
			},
			func(s *subject) []figure { return s.crowd(2*times, b.logFile(150_000)) },
		} {
			b.once().compare([]string{belay}, measure)
		}
	}
}

// crowd has several clients watch one flood.
func (s *subject) crowd(clients int, path string) []figure {
	s.open(fmt.Sprintf("printf %s; read go; cat %s; printf %s; exec cat", readyMark, path, endMark)).await(readyMark)
	for range clients - 1 {
		s.attach("attach-session").await(readyMark)
	}
	return []figure{millis(fmt.Sprint(clients, " clients: a flood"), timed(func() {
		var all sync.WaitGroup
		s.terminals[0].send("\r")
		for _, t := range s.terminals {
			all.Go(func() { t.await(endMark) })
		}
		all.Wait()
	}))}
}
