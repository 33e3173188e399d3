package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/xo/terminfo"

	"github.com/belay/belay/session"
	"github.com/belay/belay/socket"
	"github.com/belay/belay/ui"
)

// checkup gathers what belay doctor finds.
type checkup struct {
	client   *socket.Client
	running  bool // a server has answered
	problems int
}

func (*checkup) fine(topic, text string) { fmt.Printf("ok    %-9s %s\n", topic, text) }

func (*checkup) note(topic, text, remedy string) {
	fmt.Printf("note  %-9s %s\n%15s %s\n", topic, text, "->", remedy)
}

func (c *checkup) problem(topic, text, remedy string) {
	c.problems++
	fmt.Printf("FIX   %-9s %s\n%15s %s\n", topic, text, "->", remedy)
}

// ask returns what a command prints, or "" if there is no server.
func (c *checkup) ask(args ...string) string {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	if !c.running {
		return ""
	}
	out, _ := c.client.Run(ctx, args...) // the server was checked first
	return strings.TrimSpace(out)
}

// doctor exits with 1 if something needs mending.
func doctor(client *socket.Client) int {
	c := &checkup{client: client}
	c.socket()
	c.server()
	c.survival()
	c.terminal()
	c.config()
	c.tmux()
	c.logout()
	return min(c.problems, 1)
}

func (c *checkup) socket() {
	dir := filepath.Dir(c.client.Path)
	switch info, err := os.Stat(dir); {
	case err != nil:
		c.problem("socket", err.Error(), "make the folder, or choose another socket with -S")
	case info.Mode().Perm()&0o022 != 0 && info.Mode()&os.ModeSticky == 0:
		c.problem("socket", "other users can replace what is in "+dir, "chmod go-w "+dir)
	default:
		c.fine("socket", c.client.Path)
	}
}

func (c *checkup) server() {
	hello := socket.Hello{Version: session.Version(), Args: []socket.Text{"start-server"}}
	conn, err := c.client.Dial(context.Background(), hello, false)
	switch {
	case errors.Is(err, socket.ErrNoServer):
		c.fine("version", "belay "+session.Version()+"; no server is running")
		return
	case err != nil:
		c.problem("version", err.Error(), "belay restart-server replaces a server and keeps its jobs")
		return
	}
	conn.Close()
	c.running = true
	if conn.Welcome.Version != session.Version() {
		c.problem("version", fmt.Sprintf("this is belay %s, and the server is %s", session.Version(), conn.Welcome.Version),
			"belay restart-server moves it to this one, and keeps every job")
	} else {
		c.fine("version", "client and server are belay "+session.Version())
	}
}

// survival asks a running server, whose limits may be other than this process's.
func (c *checkup) survival() {
	var problems []string
	for line := range strings.Lines(c.ask("display-message", "-p", "#{server_trouble}")) {
		problems = append(problems, strings.TrimSpace(line))
	}
	if len(problems) == 0 {
		for _, err := range session.CheckSurvival(c.client.Path) {
			problems = append(problems, err.Error())
		}
	}
	for _, text := range problems {
		c.problem("survival", text, "mend that, or see `ulimit -a` and `df`; a running server tries again by itself")
	}
	if len(problems) == 0 {
		c.fine("survival", "jobs and screens outlive a crash, and sessions can be saved")
	}
}

func (c *checkup) terminal() {
	t := ui.Describe()
	if t == nil {
		t = &socket.Terminal{Term: os.Getenv("TERM")}
	}
	ui.Inspect(t)
	if t.TTY != "" {
		ui.Probe(t)
	}
	inner := c.ask("show-options", "-sv", "default-terminal")
	if inner == "" {
		inner = "tmux-256color"
	}
	for _, term := range []string{t.Term, inner} {
		if term == "" { // there is no terminal, as over -H
			continue
		}
		if _, err := terminfo.Load(term); err == nil {
			c.fine("terminfo", "has "+term)
		} else {
			c.note("terminfo", fmt.Sprintf("has no entry for %q, so belay falls back on a common one", term),
				"install the ncurses-term package, or your terminal's own entry")
		}
	}
	if slices.Contains(t.Features, "UTF-8") {
		c.fine("locale", "UTF-8")
	} else {
		c.problem("locale", "not UTF-8, so other characters show as _", "export LANG=C.UTF-8 and unset LC_ALL, or run belay -u")
	}
	if t.TTY == "" {
		c.note("terminal", "standard input is not a terminal", "run belay doctor in the terminal that you attach from")
		return
	}
	c.fine("terminal", strings.TrimSpace(t.Program+" "+strings.Join(t.Features, ",")))
	if !slices.Contains(t.Features, "RGB") {
		c.note("terminal", "shows no sign of RGB colour, so colours are reduced",
			"if it has them: set -as terminal-features '"+t.Term+":RGB'")
	}
}

func (c *checkup) config() {
	files, problems, idle := session.CheckConfig(c.client.ServerFlags)
	for _, text := range problems {
		c.problem("config", text, "mend or remove that line; the others apply")
	}
	for _, text := range idle {
		c.note("config", text, "the line can stay, or go")
	}
	if len(files) == 0 {
		c.fine("config", "none; belay reads ~/.config/belay/belay.conf, ~/.belay.conf, or else tmux's")
	} else if len(problems) == 0 {
		c.fine("config", strings.Join(files, ", "))
	}
}

// tmux asks a login shell, since a profile may reset the PATH that a pane starts with.
func (c *checkup) tmux() {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	shell := exec.CommandContext(ctx, "/bin/sh", "-lc", "command -v tmux")
	if own := os.Getenv("SHELL"); filepath.IsAbs(own) && filepath.Base(own) != "belay" {
		shell.Path = own
	}
	shell.Env = os.Environ()
	shell.WaitDelay = time.Second
	compat := c.ask("show-options", "-sv", "tmux-compat") == "on"
	if compat {
		shell.Env = append(shell.Env, "PATH="+session.ShimDir(c.client.Path)+":"+os.Getenv("PATH"))
	}
	out, _ := shell.Output()                                            // none found is no output
	lastLine := out[bytes.LastIndexByte(bytes.TrimSpace(out), '\n')+1:] // a profile may print others
	path := strings.TrimSpace(string(lastLine))
	own, _ := os.Stat(c.client.Program)
	remedy := "only if you have scripts or plugins for tmux: ln -s " + c.client.Program + " ~/.local/bin/tmux, in a folder early on PATH"
	hasHooks := slices.Contains([]string{"bash", "zsh", "fish"}, filepath.Base(shell.Path))
	hooked := hasHooks && c.ask("show-options", "-gv", "shell-hooks") == "on"
	if found, err := os.Stat(path); compat && (hooked || err == nil) {
		c.fine("tmux", "in a pane, tmux reaches belay")
	} else if err != nil {
		c.note("tmux", "a pane finds no tmux command", remedy)
	} else if !os.SameFile(found, own) {
		c.note("tmux", "in a pane, tmux is "+path+", which is not this belay", remedy)
	} else {
		c.fine("tmux", "in a pane, tmux is belay")
	}
}

// logout looks for what the system does to jobs when the user logs out.
func (c *checkup) logout() {
	if _, err := os.Stat("/System/Library/LaunchAgents"); err == nil {
		c.note("logout", "on macOS, jobs of a server that was started in a login lose user lookup and DNS once that ends",
			"start the server from the launch agent in docs/survival.md")
		return
	}
	files, _ := filepath.Glob("/etc/systemd/logind.conf.d/*.conf")
	kills := false
	for _, path := range append([]string{"/etc/systemd/logind.conf"}, files...) {
		text, _ := os.ReadFile(path) // most systems have none
		for line := range strings.Lines(string(text)) {
			if value, ok := strings.CutPrefix(strings.ReplaceAll(strings.TrimSpace(line), " ", ""), "KillUserProcesses="); ok {
				kills = slices.Contains([]string{"yes", "true", "on", "1"}, value)
			}
		}
	}
	if kills {
		c.problem("logout", "systemd ends your processes at logout, belay's jobs too",
			"loginctl enable-linger, then start belay with: systemd-run --user --scope belay")
	} else {
		c.fine("logout", "logind.conf does not set KillUserProcesses")
	}
}
