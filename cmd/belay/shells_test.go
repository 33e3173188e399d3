package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/belay/belay/pty"
)

// setUp is a shell with its user's files.
type setUp struct {
	name, shell string
	rc          string   // the file for an interactive shell
	env         []string // the server's
	command     []string // the pane's, if it is no login shell
	needs       []string
	// volatile matches the lines of its state that differ from one run to the next.
	volatile string
	// unmarked says that belay leaves the shell without hooks, or the files remove them.
	unmarked bool
}

const (
	zshPlugins = "/usr/share/zsh-autosuggestions/zsh-autosuggestions.zsh /usr/share/zsh-syntax-highlighting/zsh-syntax-highlighting.zsh"
	powerlevel = "/usr/share/powerlevel9k/powerlevel9k.zsh-theme"
	// calmLiquidprompt turns off what shows the machine's load.
	calmLiquidprompt = "LP_ENABLE_LOAD=0 LP_ENABLE_TEMP=0 LP_ENABLE_BATT=0 LP_ENABLE_RUNTIME=0 LP_ENABLE_DETACHED_SESSIONS=0\n. /usr/share/liquidprompt/liquidprompt"
)

var setUps = []setUp{
	{name: "bash", shell: "bash"},
	{name: "bash-vi", shell: "bash", rc: "set -o vi"},
	{name: "bash-not-login", shell: "bash", command: []string{"bash"}, rc: "shopt -s histappend"},
	{name: "bash-under-sh", shell: "dash", command: []string{"bash -l"}},
	{name: "bash-pipestatus", shell: "bash", rc: `status() { PS1="[$? ${PIPESTATUS[*]} $_]$ "; }; PROMPT_COMMAND=status`},
	{name: "bash-traps", shell: "bash", rc: `trap 'echo failed' ERR; trap 'echo "$BASH_COMMAND" >>~/log' DEBUG; trap 'echo returned >>~/log' RETURN`},
	{name: "bash-functrace", shell: "bash", rc: "trap 'echo failed' RETURN; set -T"},
	{name: "bash-appends", shell: "bash", rc: `PROMPT_COMMAND="${PROMPT_COMMAND:+$PROMPT_COMMAND; }history -a"; PS0+='>'; HISTCONTROL=ignoredups`},
	{name: "bash-default-only", shell: "bash", rc: `[ -z "$PROMPT_COMMAND" ] && PROMPT_COMMAND='echo mine'`},
	{name: "bash-exports", shell: "bash", rc: `export PROMPT_COMMAND="history -a; $PROMPT_COMMAND"`, unmarked: true},
	{name: "bash-array", shell: "bash", rc: `PROMPT_COMMAND=('echo a' 'echo b')`},
	{name: "bash-audit", shell: "bash", rc: `declare -rx PROMPT_COMMAND='history -a'; readonly HISTIGNORE= HISTFILE PS0`, unmarked: true},
	{name: "bash-strict", shell: "bash", rc: "set -Cu; alias printf=false local=false"},
	{name: "bash-literal", shell: "bash", rc: "set -a; shopt -u promptvars", unmarked: true},
	{name: "bash-readonly", shell: "bash", rc: "readonly PROMPT_COMMAND", unmarked: true},
	{name: "bash-functions", shell: "bash", env: []string{"BASH_FUNC_my-fn%%=() { :; }", "BASH_FUNC_a::b%%=() { :; }", "ENV=/none"}},
	{name: "bash-posix", shell: "bash", env: []string{"POSIXLY_CORRECT=1"}, unmarked: true},
	{name: "bash-becomes-zsh", shell: "bash", rc: "exec zsh", needs: []string{"zsh"}, unmarked: true},
	{name: "bash-liquidprompt", shell: "bash", rc: calmLiquidprompt, needs: []string{"/usr/share/liquidprompt/liquidprompt"}, volatile: "_LP_RUNTIME|lp_terminal_device"},
	{name: "bash-powerline", shell: "bash", rc: "POWERLINE_COMMAND=powerline-render\n. /usr/share/powerline/bindings/bash/powerline.sh", needs: []string{"powerline-render"}},
	{name: "bash-direnv", shell: "bash", rc: `eval "$(direnv hook bash)"`, needs: []string{"direnv"}},

	{name: "zsh", shell: "zsh"},
	{name: "zsh-vi", shell: "zsh", rc: "bindkey -v; setopt share_history ksh_arrays no_unset warn_create_global; PS1='%? %# '"},
	{name: "zsh-zdotdir", shell: "zsh", env: []string{"ZDOTDIR=~/dots"}},
	{name: "zsh-hooks", shell: "zsh", rc: `mine() { PS1="$? $pipestatus> "; precmd_functions=(${precmd_functions:#mine} mine) }; precmd_functions+=(mine); TRAPZERR() { echo failed }`},
	{name: "zsh-replaces", shell: "zsh", rc: "precmd_functions=(true) preexec_functions=()", unmarked: true},
	{name: "zsh-transient", shell: "zsh", rc: `precmd() { PS1=$'top\n> ' }; zle-line-finish() { PS1='T '; zle reset-prompt }; zle -N zle-line-finish`},
	{name: "zsh-adam1", shell: "zsh", rc: "autoload -Uz promptinit; promptinit; prompt adam1"},
	{name: "zsh-plugins", shell: "zsh", rc: "for f in " + zshPlugins + "; source $f", needs: strings.Fields(zshPlugins), volatile: "orig-s0|_ZSH_AUTOSUGGEST_|_ZSH_HIGHLIGHT_|_zsh_highlight_"},
	{name: "zsh-powerlevel9k", shell: "zsh", rc: "POWERLEVEL9K_RIGHT_PROMPT_ELEMENTS=(status history); source " + powerlevel, needs: []string{powerlevel}, volatile: "_P9K_"},
	{name: "zsh-liquidprompt", shell: "zsh", rc: calmLiquidprompt, needs: []string{"/usr/share/liquidprompt/liquidprompt"}, volatile: "_LP_RUNTIME|lp_terminal_device"},
	{name: "zsh-direnv", shell: "zsh", rc: `eval "$(direnv hook zsh)"`, needs: []string{"direnv"}},

	{name: "fish", shell: "fish"},
	{name: "fish-vi", shell: "fish", rc: "fish_vi_key_bindings; function fish_right_prompt; echo $pipestatus; end", env: []string{"XDG_DATA_DIRS=/opt/share"}},
	{name: "fish-under-sh", shell: "dash", command: []string{"fish"}, needs: []string{"fish"}},

	{name: "dash", shell: "dash", rc: "PS1='$? $ '", unmarked: true},
	{name: "busybox-as-sh", shell: "busybox", unmarked: true},
	{name: "ksh", shell: "ksh", unmarked: true},
	{name: "mksh", shell: "mksh", unmarked: true},
	{name: "tcsh", shell: "tcsh", unmarked: true},
}

// family returns the shell that ends up at the prompt.
func (s setUp) family() string {
	switch {
	case s.rc == "exec zsh":
		return "zsh"
	case len(s.command) > 0:
		return strings.Fields(s.command[0])[0]
	}
	return s.shell
}

// install gives a world the shell and its files. Each file logs that it was read.
func (s setUp) install(w *world) {
	path, _ := exec.LookPath(s.shell)
	if s.shell == "busybox" {
		link := filepath.Join(w.dir, ".bin/sh")
		if err := os.Symlink(path, link); err != nil {
			w.t.Fatalf("%v", err)
		}
		path = link
	}
	w.env = append(w.env, "SHELL="+path)
	for _, variable := range s.env {
		w.env = append(w.env, strings.Replace(variable, "~", w.dir, 1))
	}
	rcOf := map[string]string{"bash": ".bashrc", "zsh": ".zshrc", "fish": ".config/fish/config.fish", "dash": ".shrc"}
	files := map[string]string{
		".bash_profile": ". ~/.bashrc", ".zshrc": "HISTFILE=~/.zsh_history SAVEHIST=100", "dots/.zshrc": "",
		".config/fish/config.fish": "set fish_greeting",
	}
	owner := s.family()
	if s.rc == "exec zsh" {
		owner = "bash"
	}
	files[rcOf[owner]] += "\n" + s.rc
	for name := range strings.FieldsSeq(".bash_profile .bash_login .profile .bashrc .bash_logout .shrc .zshenv .zprofile .zshrc .zlogin .zlogout " +
		"dots/.zshenv dots/.zshrc .config/fish/config.fish .tcshrc .login") {
		w.write(name, "echo "+name+" >>~/log\n"+files[name]+"\n")
	}
	w.write(".local/share/fish/generated_completions/none", "") // or fish starts a job to make them
	w.write("uniquefile", "")
}

// start opens the shell in a pane of the given width, and waits for its prompt.
func (s setUp) start(w *world, hooks string, width int) {
	s.install(w)
	w.run(append([]string{"start-server", ";", "set", "-g", "shell-hooks", hooks, ";", "new-session", "-d", "-x", fmt.Sprint(width), "-y", "60"}, s.command...)...)
	w.awaitPrompt(s.family() == "dash", -1)
}

// awaitPrompt waits for something to stand before the cursor, below a row, and for a line
// editor if the shell has one. It returns the row.
func (w *world) awaitPrompt(canonical bool, below int) (row int) {
	eventually(w.t, func() error {
		var column int
		var tty string
		_, _ = fmt.Sscanf(w.show("#{cursor_place} #{pane_tty}"), "%d,%d %s", &row, &column, &tty) // zeros are no prompt
		slave, err := os.OpenFile(tty, os.O_RDONLY|syscall.O_NOCTTY, 0)
		if err != nil {
			return err
		}
		defer slave.Close()
		if is, _ := (&pty.Terminal{Master: slave}).Canonical(); is != canonical || row <= below || column == 0 {
			return fmt.Errorf("no prompt below row %d:\n%s", below, w.run("capture-pane", "-p"))
		}
		return nil
	})
	return row
}

// dumps are scripts that print a shell's state.
var dumps = map[string]string{
	"bash": `set -o; shopt; bind -pvsX; bind -m vi-insert -p; alias; history; declare -F; declare -p | grep -Ev '^declare -[^ ]* (PROMPT_COMMAND|PS0)\b'
echo "$0 $- $# ${PS0-}" | sed 's/\\e]133;C.*\\a//'; declare -p PROMPT_COMMAND 2>/dev/null | grep -o '^declare -[^ ]*[rx]'
for element in "${PROMPT_COMMAND[@]}"; do echo "$element"; done`,
	"zsh": `setopt; bindkey -LM emacs; bindkey -LM viins; bindkey -lL; zle -lL; zstyle -L; alias; zmodload; trap; fc -ln 1; print -l ${(ko)functions[@]}
typeset -p | grep -Ev '(precmd|preexec|zshaddhistory)_functions'; print -l $0 ${precmd_functions[@]-} ${preexec_functions[@]-} | grep .`,
	"fish": `bind; set -S; functions -an; functions --handlers | grep -Ev '^(Event fish_pr|$)'; functions fish_prompt; history; status is-login; echo $status`,
	"tcsh": "set; alias; bindkey",
}

var volatileState = `__belay|BELAY|RANDOM|SECONDS|EPOCH|PPID|BASHPID|SOCK|TTY|\btty\b|LINENO=|^_=|\b_=|(fish|last)_pid|(CMD_DURATION|status_generation)\b|sysparams|epochtime|^\d+\.\d+$`

// state uses the shell as a person would, ends it, and returns all that could be seen of it.
func (s setUp) state(w *world, hooks string) (state []string, marked bool) {
	w.write("dump", dumps[s.family()]+"\nenv | sort\n")
	s.start(w, hooks, 200)
	w.run("pipe-pane", "cat >~/raw", ";", "set", "remain-on-exit", "on", ";", "set", "remain-on-exit-format", "")
	source := "source"
	traps := "true"
	if !slices.Contains([]string{"fish", "tcsh"}, s.family()) {
		source = "."
		traps = "trap >traps"
	}
	canonical := s.family() == "dash"
	row := w.awaitPrompt(canonical, -1)
	for _, keys := range [][]string{{"false | true"}, {"false"}, {""}, {"echo uniq", "Tab"}, {traps}, {source + " ./dump >state.txt"}} {
		w.run(slices.Concat([]string{"send-keys"}, keys, []string{"Enter"})...)
		row = w.awaitPrompt(canonical, row)
	}
	w.run("send-keys", "exit 0", "Enter", ";", "wait-pane", "--exit", "--timeout", patience.String())
	text := strings.TrimRight(w.run("capture-pane", "-p", "-J"), " \n")
	for _, name := range []string{"state.txt", "traps", "log", ".bash_history", ".zsh_history", ".sh_history", ".local/share/fish/fish_history"} {
		content, _ := os.ReadFile(filepath.Join(w.dir, name)) // each shell has some
		text += "\n== " + name + "\n" + string(content)
	}
	text = strings.NewReplacer(w.dir, "~", filepath.Dir(w.socket), "RUN").Replace(text)
	text = regexp.MustCompile(`\b\d{10}\b`).ReplaceAllString(text, "TIME")
	skip := regexp.MustCompile(strings.TrimSuffix(volatileState+"|"+s.volatile, "|"))
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, " \n")
		if !skip.MatchString(line) || strings.HasPrefix(line, "BELAY_N") || strings.HasPrefix(line, "BELAY_Z") {
			state = append(state, line)
		}
	}
	raw, _ := os.ReadFile(filepath.Join(w.dir, "raw"))
	return state, strings.Contains(string(raw), "\x1b]133;D;1;belay=")
}

func eachSetUp(t *testing.T, test func(t *testing.T, w *world, s setUp)) {
	t.Parallel()
	for i, s := range setUps {
		if testing.Short() && i%6 != 0 {
			continue
		}
		t.Run(s.name, func(t *testing.T) {
			need(t, append(s.needs, s.shell)...)
			test(t, newWorld(t), s)
		})
	}
}

// A shell with hooks is the one that the user would get without them, but for belay's own
// names and marks.
func TestHooksChangeNothing(t *testing.T) {
	eachSetUp(t, func(t *testing.T, w *world, s setUp) {
		with, marked := s.state(w, "on")
		without, markedAnyway := s.state(anotherWorld(t), "off")
		if marked == s.unmarked || markedAnyway {
			t.Errorf("its prompts are marked: %v with hooks, %v without", marked, markedAnyway)
		}
		if !slices.Contains(with, "TERM_PROGRAM=belay") {
			t.Fatalf("the shell did not print its state:\n%s", strings.Join(with, "\n"))
		}
		if !slices.Equal(with, without) {
			difference, _, _ := w.program("diff", "-a", w.write("without", strings.Join(without, "\n")), w.write("with", strings.Join(with, "\n")))
			t.Errorf("the hooks make a difference:\n%.3000s", difference)
		}
	})
}

// exec and waits work under any prompt, with hooks or without, and leave nothing behind.
func TestExecInEverySetUp(t *testing.T) {
	eachSetUp(t, func(t *testing.T, first *world, s setUp) {
		worlds := map[string]*world{"on": first}
		if !s.unmarked {
			worlds["off"] = anotherWorld(t)
		}
		for hooks, w := range worlds {
			t.Log("shell-hooks", hooks)
			s.start(w, hooks, 100)
			w.execGives("echo one", "one\n", 0)
			w.awaitPrompt(s.family() == "dash", 1)
			w.run("send-keys", "sleep 0.05; echo by hand", "Enter")
			if line := w.run("wait-pane", "--text", "hand", "--timeout", patience.String()); strings.Contains(line, "echo") {
				t.Errorf("the wait matched %q", line)
			}
			w.execGives("sh -c 'echo two; exit 3'", "two\n(failed\n)*", 3)
			w.execGives("true", "", 0)
			if screen := w.run("capture-pane", "-p", "-J", "-S", "-"); strings.Contains(screen, ".s.d/") || !strings.Contains(screen, "sh -c 'echo two") {
				t.Errorf("the screen:\n%s", screen)
			}
			if s.family() == "dash" {
				continue // it has no history
			}
			w.awaitPrompt(false, -1)
			w.run("send-keys", "Up")
			if s.family() == "ksh" {
				w.run("send-keys", "Up", "Up") // it has the two commands themselves
			}
			eventually(t, func() error {
				screen := w.run("capture-pane", "-p")
				return unless(strings.Count(screen, "echo by hand") == 2 && !strings.Contains(screen, ".s.d/"), "after Up:\n"+screen)
			})
			w.run("send-keys", "C-u", "exit 0", "Enter", ";", "wait-pane", "--exit", "--timeout", patience.String())
			if found, _, _ := w.program("grep", "-rla", "_belay", ".bash_history", ".zsh_history", ".history", ".sh_history", ".ash_history", ".local/share/fish"); found != "" {
				t.Errorf("exec's line is in %s", found)
			}
		}
	})
}
