package mux

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/model/option"
	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// UsableShell reports whether a path can be the default-shell.
func UsableShell(path string) bool {
	name := filepath.Base(path)
	return filepath.IsAbs(path) && executable(path) && name != "tmux" && name != "belay"
}

func executable(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Mode()&0o111 != 0
}

// UsableDir returns dir if a process can start there, or else the home folder or /.
func UsableDir(dir string) string {
	for _, dir := range [...]string{dir, serverfiles.Home()} {
		if _, err := os.Stat(dir + "/."); dir != "" && err == nil {
			return dir
		}
	}
	return "/"
}

// Command turns what a user asked for into a process, and completes env for it.
func Command(args []string, userShell, dir string, env Environment) pty.Command {
	c := pty.Command{Path: userShell, Dir: UsableDir(dir)}
	env.Set("SHELL", userShell)
	env.Set("PWD", c.Dir)
	name := filepath.Base(userShell)
	switch len(args) {
	case 0:
		c.Args = []string{"-" + name} // the dash makes it a login shell
	case 1:
		c.Args = []string{name, "-c", args[0]}
	default:
		// sh looks the program up in the pane's PATH, and says so there if it is missing.
		c.Path = "/bin/sh"
		c.Args = append([]string{"sh", "-c", `exec "$0" "$@"`}, args...)
		for folder := range strings.SplitSeq(env.Get("PATH"), ":") {
			path := filepath.Join(folder, args[0])
			if filepath.IsAbs(folder) && !strings.Contains(args[0], "/") && executable(path) {
				c.Path = path
				c.Args = args
				break
			}
		}
	}
	c.Env = env.List()
	return c
}

// Shell returns the session's default-shell, or /bin/sh if that is of no use.
func (s *Session) Shell() string {
	if path := s.Options.Text(option.DefaultShell); UsableShell(path) {
		return path
	}
	return "/bin/sh"
}
