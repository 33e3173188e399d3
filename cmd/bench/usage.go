package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// usage times what people do, beyond one pane and one command.
func (b *bench) usage() {
	if _, err := exec.LookPath("vim"); err == nil {
		b.compare([]string{belay, tmux, bare}, (*subject).scrollInEditor)
	}
	log := b.dir + "/flood"
	workloads()[1].write(log, floodSize/4, math.MaxInt)
	b.compare([]string{belay, tmux}, func(s *subject) []figure { return s.floodFourPanes(log) })
	b.compare([]string{belay, tmux}, (*subject).loadTheme)
}

// scrollInEditor has vim go down a coloured source file, and draw each step.
func (s *subject) scrollInEditor() []figure {
	const steps = 2000
	check(os.WriteFile(s.dir+"/text.go", []byte(strings.Join(sourceLines()[:steps+100], "\n")), 0o600))
	script := fmt.Sprintf("syntax on\nset number\nfor i in range(%d)\nexe \"normal! \\<C-e>\"\nredraw\nendfor\nquit\n", steps)
	check(os.WriteFile(s.dir+"/scroll.vim", []byte(script), 0o600))
	return s.timeScript("vim scrolls 2,000 lines", fmt.Sprintf("vim -N -n -u NONE -i NONE -S %s/scroll.vim %[1]s/text.go", s.dir))
}

func (s *subject) floodFourPanes(path string) []figure {
	flood := func(mark string) string {
		return fmt.Sprintf("stty -echo; printf %s; read go; cat %s; %s wait-for -S %s; exec cat", readyMark, path, strings.Join(s.argv, " "), mark)
	}
	t := s.open(flood("a"))
	t.await(readyMark)
	for _, mark := range []string{"b", "c", "d"} {
		s.run("split-window", flood(mark), ";", "select-layout", "tiled")
	}
	s.run("set-option", "-w", "synchronize-panes", "on")
	t.pause(200 * time.Millisecond)
	own := s.processes()
	cpu := own.cpu()
	waiting := s.command(strings.Fields("wait-for a ; wait-for b ; wait-for c ; wait-for d ; display-message " + endMark)...)
	check(waiting.Start())
	took := timed(func() {
		t.send("\r")
		t.await(endMark)
	})
	check(waiting.Wait())
	return []figure{millis("four panes, 4 MiB each: time", took), millis("four panes, 4 MiB each: CPU", own.cpu()-cpu)}
}

// loadTheme runs a script that asks for options and sets them, a process for each, as plugins do.
func (s *subject) loadTheme() []figure {
	t := s.quiet()
	program := strings.Join(s.argv[:3], " ")
	var script string
	for i := range 100 {
		script += fmt.Sprintf("v=$(%s show-options -gqv @theme_%d)\n%[1]s set-option -g status-left \"#[fg=colour%[2]d]$v\"\n", program, i)
	}
	check(os.WriteFile(s.dir+"/theme", []byte(script), 0o600))
	loading := s.command("run-shell", "sh "+s.dir+"/theme", ";", "display-message", endMark)
	took := timed(func() {
		check(loading.Start())
		t.await(endMark)
	})
	check(loading.Wait())
	return []figure{millis("a theme of 200 commands", took)}
}

// recovery kills a server with many panes, and waits until its attached client works again.
func (b *bench) recovery() {
	b.once().compare([]string{belay}, func(s *subject) []figure {
		t := s.quiet()
		s.addPanes(1999)
		t.pause(settleTime)
		check(syscall.Kill(s.servers()[0], syscall.SIGKILL))
		took := timed(func() {
			t.await(readyMark)
			t.send(endMark)
			t.await(endMark)
		})
		t.pause(settleTime)
		return []figure{millis("a crash with 2,000 panes: time", took), millis("a crash with 2,000 panes: CPU", s.servers()[:1].cpu())}
	})
}
