package main

import (
	"bytes"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/belay/belay/cmd/internal/testlink"
)

const (
	roundTrip = 200 * time.Millisecond
	megabit   = 125_000 // in bytes
	shell     = "PS1='" + readyMark + "$ ' exec bash --norc"
)

// remote sets belay -H beside tmux under ssh -t, and mosh.
func (b *bench) remote() {
	all := []string{belay, tmux, mosh}
	b.compare(all, func(s *subject) []figure { return s.distantTyping("at a prompt", shell, "") })
	b.compare(all, func(s *subject) []figure {
		return s.distantTyping("in vim", `exec vim -u NONE -N -n -c 'call setline(1, "`+readyMark+`")'`, "o")
	})
	path := b.dir + "/flood"
	workloads()[1].write(path, floodSize, math.MaxInt)
	b.compare(all, func(s *subject) []figure {
		t, host := s.openDistant(shell)
		host.Shape(roundTrip, megabit)
		t.send("while cat " + path + "; do :; done\r")
		t.pause(3*time.Second + time.Duration(time.Now().UnixNano())%time.Second)
		return []figure{millis("Ctrl-C in a flood at 1 Mbit/s", timed(func() {
			t.send("\x03")
			t.await(readyMark)
		}))}
	})
	b.compare(all, func(s *subject) []figure {
		t, host := s.openDistant(fmt.Sprintf("printf %s; read go; cat %s; printf %s; exec cat", readyMark, path, endMark))
		before := host.Received.Load()
		t.send("\r")
		t.await(endMark)
		return []figure{megabytes("sent for 16 MiB of log", int(host.Received.Load()-before))}
	})
	b.compare([]string{belay}, func(s *subject) []figure {
		t, host := s.openDistant("printf " + readyMark + "; exec cat")
		whole := timed(func() {
			host.Cut()
			t.send(endMark)
			t.await(endMark)
		})
		connected := must(os.Stat(s.dir + "/connected")).ModTime()
		return []figure{millis("from a cut to an echo", whole), millis("of that, after ssh has connected", time.Since(connected))}
	})
}

// distantTyping types lines of 24 letters, 8 a second, each of them one that the screen has not had.
func (s *subject) distantTyping(where, script, start string) []figure {
	const keys, lineLength, keyTime, atOnce = 120, 24, 125 * time.Millisecond, 10 * time.Millisecond
	t, _ := s.openDistant(script)
	t.send(start)
	t.pause(time.Second)
	waiting := map[string]time.Time{}
	var times []time.Duration
	watch := func(d time.Duration) {
		for deadline := time.Now().Add(d); time.Now().Before(deadline); {
			_, _ = t.read("", deadline)
			for key, typed := range waiting {
				if bytes.Contains(t.latest, []byte(key)) {
					times = append(times, time.Since(typed))
					delete(waiting, key)
				}
			}
		}
	}
	for i := range keys {
		key := string(rune(0x100 + i))
		waiting[key] = time.Now()
		t.send(key)
		watch(keyTime)
		if i%lineLength == lineLength-1 {
			t.send("\r")
			watch(time.Second)
		}
	}
	if len(waiting) > 0 {
		panic(s.name + " has not shown every key")
	}
	quick := slices.DeleteFunc(slices.Clone(times), func(d time.Duration) bool { return d > atOnce })
	return []figure{millis("median key, "+where, quantile(times, 0.5)), {"keys shown within 10 ms, " + where, "%", 100 * float64(len(quick)) / keys}}
}

// openDistant is open, across a link. It returns once the script has printed readyMark.
func (s *subject) openDistant(script string) (*terminal, *testlink.Host) {
	check(os.MkdirAll(s.dir+"/.local/bin", 0o700))
	check(os.WriteFile(s.dir+"/login", []byte("#!/bin/sh\n: >connected; exec sh \"$@\"\n"), 0o700))
	host := must(testlink.Start(s.dir, s.dir+"/login", s.env))
	s.cleanUp = append(s.cleanUp, host.Close)
	host.Shape(roundTrip, 0)
	check(os.WriteFile(s.dir+"/script", []byte(script), 0o600))
	open := []string{"new-session", "sh", s.dir + "/script"}
	env := slices.Clip(s.env)
	var argv []string
	switch s.name {
	case belay:
		check(os.Symlink(s.argv[0], s.dir+"/.local/bin/belay"))
		env = append(env, "BELAY_SSH=ssh -F "+host.Config)
		argv = slices.Concat(s.argv, []string{"-H", "far"}, open)
	case tmux:
		argv = slices.Concat([]string{"ssh", "-F", host.Config, "-t", "far"}, s.argv, open)
	case mosh:
		port, key := s.startMosh(&host.Link)
		env = append(env, "MOSH_KEY="+key)
		argv = []string{"mosh-client", "127.0.0.1", port}
	}
	t := startTerminal(argv, env)
	t.answers = true
	s.terminals = append(s.terminals, t)
	t.await(readyMark)
	t.pause(time.Second)
	return t, host
}

// startMosh returns the port that leads to its server over a link.
func (s *subject) startMosh(link *testlink.Link) (port, key string) {
	server := exec.Command("mosh-server", "new", "-i", "127.0.0.1", "-c", "256", "--", "sh", s.dir+"/script")
	server.Env = s.env
	said := regexp.MustCompile(`(?s)MOSH CONNECT (\d+) (\S+).*pid = (\d+)`).FindStringSubmatch(string(must(server.CombinedOutput())))
	s.cleanUp = append(s.cleanUp, func() { _ = syscall.Kill(must(strconv.Atoi(said[3])), syscall.SIGKILL) })
	near := &answering{PacketConn: must(net.ListenPacket("udp", "127.0.0.1:0"))}
	link.Join(near, must(net.Dial("udp", "127.0.0.1:"+said[1])))
	_, port, _ = net.SplitHostPort(near.LocalAddr().String())
	return port, said[2]
}

// answering writes to whoever has last sent it a packet.
type answering struct {
	net.PacketConn
	peer atomic.Pointer[net.Addr]
}

func (a *answering) Read(p []byte) (int, error) {
	n, peer, err := a.ReadFrom(p)
	a.peer.Store(&peer)
	return n, err
}

func (a *answering) Write(p []byte) (int, error) { return a.WriteTo(p, *a.peer.Load()) }
