package session

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/command"
	"github.com/belay/belay/session/internal/dialog"
	"github.com/belay/belay/session/internal/engine"
	"github.com/belay/belay/session/internal/model/mux"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/model/termdb"
	"github.com/belay/belay/session/internal/survive/self"
	"github.com/belay/belay/session/internal/survive/serverfiles"
	"github.com/belay/belay/session/internal/sys/account"
	"github.com/belay/belay/socket"
)

// CompatFlag tells a new server that belay was run under the name tmux. A server's other
// flags are pairs of "-f" and a config file.
const CompatFlag = "--tmux"

// configFiles returns the files that a new server reads, and whether they are tmux's.
func configFiles(flags []string) (files []string, tmux bool) {
	for i, flag := range flags {
		if i > 0 && flags[i-1] == "-f" {
			files = append(files, flag)
			tmux = tmux || strings.HasSuffix(flag, "tmux.conf")
		}
	}
	if len(files) > 0 {
		return files, tmux
	}
	existing := func(paths ...string) []string {
		return slices.DeleteFunc(slices.Compact(paths), func(path string) bool {
			_, err := os.Stat(path)
			return err != nil
		})
	}
	home := serverfiles.Home()
	xdg := serverfiles.XDG("XDG_CONFIG_HOME", ".config")
	if own := existing(xdg+"/belay/belay.conf", home+"/.belay.conf"); len(own) > 0 {
		return own[:1], false
	}
	files = existing("/etc/tmux.conf", home+"/.tmux.conf", xdg+"/tmux/tmux.conf", home+"/.config/tmux/tmux.conf")
	return files, len(files) > 0
}

// NameClient has ps list this process as tmux, if a server with these flags would read tmux's
// config. Plugins tell how many servers there are by counting the clients too.
func NameClient(flags []string) {
	if _, tmux := configFiles(flags); tmux && !slices.Contains(flags, CompatFlag) {
		self.Rename("tmux", "tmux: client")
	}
}

// setDefaults sets the options whose default comes from the environment.
func (s *server) setDefaults() {
	global := &s.model.Global
	global.Env = mux.ParseEnvironment(os.Environ())
	shell := os.Getenv("SHELL")
	if !mux.UsableShell(shell) {
		shell = account.Current().Shell
	}
	if mux.UsableShell(shell) {
		global.Session.SetText(option.DefaultShell, shell)
	}
	if editor := cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR")); editor != "" {
		global.Server.SetText(option.Editor, editor)
		if strings.Contains(filepath.Base(editor), "vi") {
			global.Session.SetText(option.StatusKeys, "vi")
			global.Window.SetText(option.ModeKeys, "vi")
		}
	}
	terms := []string{"tmux-256color", "screen-256color", "xterm-256color", "screen", "xterm", "vt100"}
	global.Server.SetText(option.DefaultTerminal, terms[max(slices.IndexFunc(terms, termdb.Knows), 0)])
	var tmux bool
	s.model.ConfigFiles, tmux = configFiles(s.flags)
	if tmux || slices.Contains(s.flags, CompatFlag) {
		global.Server.SetText(option.TmuxCompat, "on")
	}
}

// whenConfigured calls run once the config files have been run, on behalf of the first
// client. Clients that those files start themselves do not wait.
func (s *server) whenConfigured(c *mux.Client, run func()) {
	if s.model.Configured && (!s.model.Configuring || s.model.Inside(c)) {
		run()
		return
	}
	s.awaitingConfig = append(s.awaitingConfig, run)
	if s.model.Configured {
		return
	}
	s.model.Configured = true
	s.model.Configuring = true
	s.offerRestore = true
	s.model.Touch()
	command.Configure(s.engine, s.model.ConfigFiles, c, func() {
		s.engine.Start(engine.Context{}, dialog.LoadPromptHistory, func(*engine.Task) { s.finishConfiguring(c) })
	})
}

// finishConfiguring lets the clients that have waited go on. starter is the first of them.
func (s *server) finishConfiguring(starter *mux.Client) {
	if starter.Control > 0 && starter.Stream != nil {
		for _, text := range s.model.ConfigErrors {
			starter.Stream.ConfigError(strings.TrimPrefix(text, starter.Dir+"/"))
		}
	}
	if starter.Control == 0 && !slices.Contains(s.flags, CompatFlag) && len(s.model.ConfigErrors) > 0 {
		starter.Send(&socket.Data{Stream: socket.Stderr, Bytes: []byte(strings.Join(s.model.ConfigErrors, "\n") + "\n")})
	}
	waiting := s.awaitingConfig
	s.model.Configuring = false
	s.awaitingConfig = nil
	for _, run := range waiting {
		run()
	}
}
