package shell

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// Start describes a pane's first process.
type Start struct {
	UserShell string
	// Args is nothing for a login shell, a line for the user's shell, or a program and its arguments.
	Args   []string
	Lookup func(name string) (value string, set bool) // in its environment
	// PathFirst, if set, is a folder that the hooks put first on PATH again after the user's files.
	PathFirst string
}

// Hooks is what makes a Start load the hooks.
type Hooks struct {
	Env   []string // NAME=value
	Args  []string // in place of the Start's
	Flags []string // to add to those of a login shell
}

// startup is a command that is only a shell with simple flags.
type startup struct {
	kind                   Kind
	program                string
	login, noRC, noProfile bool
}

// parse reports false for a command that is more than a program and flags that belay knows.
func (s Start) parse() (parsed startup, ok bool) {
	args := s.Args
	switch len(args) {
	case 0:
		return startup{kind: KindOf(s.UserShell), program: s.UserShell, login: true}, true
	case 1:
		args = strings.Fields(strings.TrimPrefix(args[0], "exec "))
	}
	if len(args) == 0 || strings.Trim(args[0], plainCharacters) != "" || strings.Contains(args[0], "=") {
		return parsed, false
	}
	parsed = startup{kind: KindOf(args[0]), program: args[0]}
	for _, arg := range args[1:] {
		switch {
		case slices.Contains([]string{"-l", "--login", "-il", "-li"}, arg):
			parsed.login = true
		case arg == "--norc":
			parsed.noRC = true
		case arg == "--noprofile":
			parsed.noProfile = true
		case arg != "-i":
			return parsed, false
		}
	}
	return parsed, true
}

// IsShell reports whether the command is nothing but a shell that belay knows.
func (s Start) IsShell() bool {
	parsed, ok := s.parse()
	return ok && parsed.kind != ""
}

func (s Start) getenv(name string) string {
	value, _ := s.Lookup(name)
	return value
}

// Hooks returns none unless the shell can have them and be otherwise as it would have been.
// The shell always reads the user's files by itself, whatever becomes of belay's.
func (s Start) Hooks(sock serverfiles.Socket, nonce string) Hooks {
	none := Hooks{Args: s.Args}
	parsed, ok := s.parse()
	if !ok || parsed.kind == Bash && !s.bashAllows(parsed) || parsed.kind == Zsh && !s.zshAllows(parsed) {
		return none
	}
	hooks := parsed.kind.install(sock)
	switch {
	case hooks == "":
		return none
	case parsed.kind == Bash:
		return s.bashHooks(hooks, nonce)
	case parsed.kind == Zsh:
		return s.zshHooks(hooks, nonce)
	}
	return s.fishHooks(hooks, nonce)
}

// bashTests are the builtins that bring the hooks into bash.
var bashTests = []string{"[", "test"}

// bashHooks exports functions named as bashTests. The first test in the system's start-up
// file calls one, which removes both and loads the hooks.
//
// A login bash has no gentler way in. POSIX mode, in which it reads $ENV, changes its key
// bindings and the functions that it imports. An inherited PROMPT_COMMAND stays exported
// whatever the user's files assign to it, and reaches a shell that they exec.
func (s Start) bashHooks(file, nonce string) Hooks {
	hooks := Hooks{Args: s.Args}
	file = Bash.Quote(file)
	load := `if [[ -r ` + file + ` ]]; then builtin . ` + file + ` ` + nonce + ` ` + Bash.Quote(s.PathFirst) + `; fi`
	for _, name := range bashTests {
		hooks.Env = append(hooks.Env, "BASH_FUNC_"+name+`%%=() { builtin unset -f '[' test; `+load+`; builtin `+name+` "$@"; }`)
	}
	if outer := KindOf(s.UserShell); len(s.Args) == 1 && outer == Posix {
		// dash would not pass on variables with such names.
		line := "exec /usr/bin/env " + outer.Quote(hooks.Env[0]) + " " + outer.Quote(hooks.Env[1]) + " " + strings.TrimPrefix(s.Args[0], "exec ")
		return Hooks{Args: []string{line}}
	}
	return hooks
}

// bashAllows reports whether bash will import the functions of bashHooks, and call one at once.
func (s Start) bashAllows(parsed startup) bool {
	// In POSIX mode it would import neither function.
	for _, name := range []string{"POSIXLY_CORRECT", "POSIX_PEDANTIC", "SHELLOPTS", "BASH_FUNC_[%%", "BASH_FUNC_test%%"} {
		if _, set := s.Lookup(name); set {
			return false
		}
	}
	if s.resolve(parsed.program) == ancientBash || parsed.login && parsed.noProfile || !parsed.login && parsed.noRC {
		return false
	}
	// Until a test is run, the functions would reach the shell's children.
	first := []string{"/etc/bash.bashrc", s.getenv("HOME") + "/.bashrc"}
	if parsed.login {
		first = []string{"/etc/profile"}
	}
	return anyLine(first, func(words []string) bool {
		return len(words) > 1 && (slices.Contains(bashTests, words[0]) || words[0] == "if" && slices.Contains(bashTests, words[1]))
	})
}

// resolve returns the path that a program's name stands for.
func (s Start) resolve(program string) string {
	if strings.Contains(program, "/") {
		return program
	}
	for folder := range strings.SplitSeq(s.getenv("PATH"), ":") {
		if _, err := os.Stat(filepath.Join(folder, program)); err == nil {
			return filepath.Join(folder, program)
		}
	}
	return program
}

// zshHooks points ZDOTDIR at a .zshenv of belay's, which puts it back.
func (s Start) zshHooks(file, nonce string) Hooks {
	hooks := Hooks{Args: s.Args, Env: []string{"ZDOTDIR=" + filepath.Dir(file), "BELAY_NONCE=" + nonce, "BELAY_PATH=" + s.PathFirst}}
	if own, set := s.Lookup("ZDOTDIR"); set {
		hooks.Env = append(hooks.Env, "BELAY_ZDOTDIR="+own)
	}
	return hooks
}

// zshAllows reports whether nothing will notice that ZDOTDIR was changed for a moment.
func (s Start) zshAllows(parsed startup) bool {
	if len(s.Args) == 1 && KindOf(s.UserShell) == Zsh {
		return false // the zsh that runs the command line would use the variables up
	}
	// The system's zshenv comes first, and must not see the wrong ZDOTDIR.
	prefix := filepath.Dir(filepath.Dir(s.resolve(parsed.program)))
	system := []string{"/etc/zshenv", "/etc/zsh/zshenv", prefix + "/etc/zshenv"}
	if anyLine(system, func(words []string) bool { return slices.ContainsFunc(words, mayUseZDOTDIR) }) {
		return false
	}
	// zsh offers a user who has no start-up file to make one, unless that is root.
	dir, set := s.Lookup("ZDOTDIR")
	if !set {
		dir = s.getenv("HOME")
	}
	return os.Geteuid() == 0 || slices.ContainsFunc([]string{".zshrc", ".zshenv", ".zprofile", ".zlogin"}, func(name string) bool {
		_, err := os.Stat(filepath.Join(dir, name))
		return err == nil
	})
}

func mayUseZDOTDIR(word string) bool {
	runsMore := slices.Contains([]string{".", "source", "eval", "exec", "emulate"}, word)
	return runsMore || strings.Contains(word, "ZDOTDIR") || strings.Contains(strings.ToLower(word), "rcs")
}

// fishHooks uses the command that fish runs after the user's files.
func (s Start) fishHooks(file, nonce string) Hooks {
	file = Fish.Quote(file)
	command := "if builtin test -r " + file + "; builtin source " + file + " " + nonce + " " + Fish.Quote(s.PathFirst) + "; end"
	switch len(s.Args) {
	case 0:
		return Hooks{Flags: []string{"-C", command}}
	case 1:
		return Hooks{Args: []string{strings.TrimSpace(s.Args[0]) + " -C " + KindOf(s.UserShell).Quote(command)}}
	}
	return Hooks{Args: slices.Concat(s.Args, []string{"-C", command})}
}

// anyLine reports whether the words of a line pass a test, in any of some shell scripts.
func anyLine(paths []string, test func(words []string) bool) bool {
	const maxScript = 1 << 20
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxScript {
			continue
		}
		text, _ := os.ReadFile(path) // nor could the shell read it
		for line := range strings.Lines(string(text)) {
			line = strings.TrimSpace(line)
			if line != "" && line[0] != '#' && test(strings.Fields(line)) {
				return true
			}
		}
	}
	return false
}
