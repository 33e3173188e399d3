package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/belay/belay/pty"
)

const (
	belay  = "belay"
	tmux   = "tmux"
	screen = "screen"
	mosh   = "mosh"
	bare   = "bare pty"

	cols, rows = 200, 50
)

// subject is a multiplexer with a socket and a home of its own.
type subject struct {
	name, dir string
	argv, env []string
	terminals []*terminal
	cleanUp   []func()
	asJob     bool // belay opens a job, whose output it logs
}

func (b *bench) with(name string, measure func(*subject) []figure) []figure {
	dir := must(os.MkdirTemp(b.dir, ""))
	s := &subject{name: name, dir: dir, env: []string{
		"HOME=" + dir, "SCREENDIR=" + dir, "PATH=" + os.Getenv("PATH"), "SHELL=/bin/sh", "TERM=xterm-256color", "COLORTERM=truecolor", "LANG=C.UTF-8",
	}}
	// tmux gets belay's length of history, and RGB. belay runs with its defaults.
	check(os.WriteFile(dir+"/tmux", []byte("set -g history-limit 50000; set -as terminal-features *:RGB\n"), 0o600))
	s.argv = map[string][]string{
		belay: {b.belay, "-S", dir + "/s", "-f", os.DevNull}, tmux: {tmux, "-S", dir + "/s", "-f", dir + "/tmux"}, screen: {screen, "-U", "-c", os.DevNull, "-h", "50000", "-S", "bench"},
	}[name]
	defer s.stop()
	return measure(s)
}

func (s *subject) command(args ...string) *exec.Cmd {
	cmd := exec.Command(s.argv[0], slices.Concat(s.argv[1:], args)...)
	cmd.Env = s.env
	cmd.Dir = s.dir
	return cmd
}

func (s *subject) run(args ...string) string {
	cmd := s.command(args...)
	cmd.Stderr = os.Stderr
	return string(must(cmd.Output()))
}

// discard runs a command whose output nobody looks at.
func (s *subject) discard(args ...string) { check(s.command(args...).Run()) }

func (s *subject) stop() {
	if s.name == screen {
		_ = s.command("-X", "quit").Run()
	} else if pids := s.servers(); len(pids) > 0 {
		_ = s.command("kill-server").Run()
		for start := time.Now(); pty.Args(pids[len(pids)-1]) != nil && time.Since(start) < 5*time.Second; {
			time.Sleep(time.Millisecond)
		}
	}
	for _, t := range s.terminals {
		t.close()
	}
	s.terminals = nil
	for _, end := range s.cleanUp {
		end()
	}
	s.cleanUp = nil
}

// open runs a shell command in a new session, on a terminal.
func (s *subject) open(script string) *terminal {
	switch {
	case s.name == bare || s.name == screen:
		return s.attach("sh", "-c", script)
	case s.asJob:
		s.run("new-job", script)
		return s.attach("attach-session")
	default:
		return s.attach("new-session", script)
	}
}

func (s *subject) attach(args ...string) *terminal {
	t := startTerminal(slices.Concat(s.argv, args), s.env)
	t.answers = s.name != bare
	s.terminals = append(s.terminals, t)
	return t
}

// servers returns the server, and for belay, its keeper after it.
func (s *subject) servers() (pids processes) {
	if s.name != belay && s.name != tmux {
		return nil
	}
	out, _ := s.command("display-message", "-p", "#{pid} #{keeper_pid}").Output() // none may be running
	for field := range strings.FieldsSeq(string(out)) {
		pids = append(pids, must(strconv.Atoi(field)))
	}
	return pids
}

// processes is all of a multiplexer's own, clients included.
type processes []int

func (s *subject) processes() processes {
	pids := s.servers()
	for _, t := range s.terminals {
		pids = append(pids, t.PID)
	}
	return pids
}

// sum adds up the number that follows a label in some files of each process.
func (all processes) sum(files, label string) (total int) {
	for _, pid := range all {
		for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/%s", pid, files))) {
			text, _ := os.ReadFile(path) // a thread may have ended
			_, rest, _ := strings.Cut(string(text), label)
			var n int
			_, _ = fmt.Sscan(rest, &n)
			total += n
		}
	}
	return total
}

func (all processes) cpu() time.Duration { return time.Duration(all.sum("task/*/schedstat", "")) }

func (all processes) wakeUps() int { return all.sum("task/*/status", "\nvoluntary_ctxt_switches:") }

// memory is the proportional set size, with anonymous files counted whole, mapped or not.
func (all processes) memory() int {
	total := (all.sum("smaps_rollup", "\nPss:") - all.sum("smaps_rollup", "\nPss_Shmem:")) << 10
	seen := map[uint64]bool{}
	for _, pid := range all {
		for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))) {
			var stat syscall.Stat_t
			if target, _ := os.Readlink(path); strings.HasPrefix(target, "/memfd:") && syscall.Stat(path, &stat) == nil && !seen[stat.Ino] {
				total += int(stat.Blocks) * 512
				seen[stat.Ino] = true
			}
		}
	}
	return total
}
