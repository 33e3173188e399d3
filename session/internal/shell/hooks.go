// Package shell has belay's hooks for bash, zsh, fish and dash, which mark prompts
// with OSC 133, and the rules for telling from those marks what a shell is doing.
// Hooks arrive by the environment; none of the user's files is touched.
package shell

import (
	"bytes"
	"cmp"
	"embed"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/place"
)

//go:embed all:scripts
var scripts embed.FS

// Kind is a shell that belay has hooks for. The zero Kind is any other program.
type Kind string

// The kinds.
const (
	Bash Kind = "bash"
	Zsh  Kind = "zsh"
	Fish Kind = "fish"
	Dash Kind = "dash"
)

// KindOf returns the kind of a program, by its name or path.
func KindOf(program string) Kind {
	switch name := Kind(strings.TrimPrefix(filepath.Base(program), "-")); name {
	case Bash, Zsh, Fish, Dash:
		return name
	case "sh", "ash":
		return Dash // its hooks use only what POSIX has
	}
	return ""
}

// Install writes the scripts into the server's folder.
func Install(sock place.Socket) error {
	return fs.WalkDir(scripts, "scripts", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return cmp.Or(err, os.MkdirAll(sock.Run(name), 0o700))
		}
		text, _ := scripts.ReadFile(name) // it was just listed
		old, err := os.ReadFile(sock.Run(name))
		switch {
		case err != nil:
			return os.WriteFile(sock.Run(name), text, 0o600)
		case !bytes.Equal(old, text):
			return place.WriteFile(sock.Run(name), text) // a shell may be reading the old one
		}
		return nil
	})
}

// startup is an interactive shell's command line, as far as hooks care.
type startup struct {
	kind                   Kind
	login, noRC, noProfile bool
}

// parse recognises a pane's command that is only a shell with simple flags.
func parse(userShell string, args []string) (s startup, ok bool) {
	switch len(args) {
	case 0:
		return startup{kind: KindOf(userShell), login: true}, true
	case 1:
		args = strings.Fields(strings.TrimPrefix(args[0], "exec "))
	}
	if len(args) == 0 {
		return s, false
	}
	s.kind = KindOf(args[0])
	for _, arg := range args[1:] {
		switch {
		case slices.Contains([]string{"-l", "--login", "-il", "-li"}, arg):
			s.login = true
		case s.kind == Bash && arg == "--norc":
			s.noRC = true
		case s.kind == Bash && arg == "--noprofile":
			s.noProfile = true
		case arg != "-i":
			return s, false
		}
	}
	return s, true
}

// Hooks returns the variables that make a pane's command load the hooks, or none if it
// is no shell that can. Each script first puts the variables back as they were.
func Hooks(sock place.Socket, userShell string, args []string, nonce string, getenv func(string) string) []string {
	s, ok := parse(userShell, args)
	dir := sock.Run("scripts")
	// A shell that runs the command line first would use some of the variables up.
	wrapped := len(args) == 1 && (KindOf(userShell) == Zsh || KindOf(userShell) == Fish) && KindOf(userShell) == s.kind
	if _, err := os.Stat(dir); !ok || err != nil || wrapped || strings.ContainsAny(dir, "$`\\:") {
		return nil
	}
	replace := func(name, value string) []string {
		return []string{"BELAY_HOOKS=" + dir, "BELAY_NONCE=" + nonce, "BELAY_SAVED=" + getenv(name), name + "=" + value}
	}
	switch s.kind {
	case Bash:
		// Only in POSIX mode does a login bash read a file that the environment names.
		// macOS's own bash does not even then.
		if _, err := os.Stat("/System/Library"); getenv("POSIXLY_CORRECT") != "" || err == nil && userShell == "/bin/bash" {
			return nil
		}
		files := "rc"
		if s.login && !s.noProfile {
			files = "profile"
		} else if s.login || s.noRC {
			files = "none"
		}
		return append(replace("ENV", dir+"/start.bash"), "POSIXLY_CORRECT=1", "BELAY_FILES="+files)
	case Zsh:
		return replace("ZDOTDIR", dir)
	case Fish:
		return replace("XDG_DATA_DIRS", dir+":"+cmp.Or(getenv("XDG_DATA_DIRS"), "/usr/local/share:/usr/share"))
	case Dash:
		return replace("ENV", dir+"/start.sh")
	}
	return nil
}

// Quote returns text as one word for a shell.
func (k Kind) Quote(text string) string {
	switch {
	case text != "" && strings.Trim(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:,+@=") == "" && text[0] != '=':
		return text
	case k == Fish:
		return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text) + "'"
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Source returns a line to type that runs a file. Its leading space keeps it out of
// the history of a shell that is set up so.
func (k Kind) Source(path string) string {
	if k == Fish {
		return " source " + k.Quote(path)
	}
	return ` \. ` + k.Quote(path)
}

// LoadLine returns a line that loads the hooks into a shell that started without them.
func (k Kind) LoadLine(sock place.Socket, nonce string) string {
	file := sock.Run("scripts/hooks." + strings.Replace(string(k), "dash", "sh", 1))
	if k == Fish {
		return " set -g __belay_nonce " + nonce + ";" + k.Source(file)
	}
	return " __belay_nonce=" + nonce + ";" + k.Source(file)
}
