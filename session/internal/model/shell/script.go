package shell

import (
	"errors"
	"os"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/survive/serverfiles"
)

// Run is a command line for a pane's own shell. Typed as it is, it would be cut at 4 kB,
// completed at each tab and expanded at each !. So what is typed has the shell read a script.
// That shows the line as if it had been typed, marks where its output starts and ends, runs
// it with the $? of the command before, and leaves its status for the next.
type Run struct {
	Line  string
	Shown string // the line as it is to look
	Nonce string // the pane's
	ID    string // in this run's marks, and the name of its files
	// LoadHooks has the script load the hooks too, if its shell has any.
	LoadHooks bool
	// AfterInterrupt says that $? is only that of a Ctrl-C of belay's, so the line starts with 0.
	AfterInterrupt bool
	// InAshHistory says that busybox's editor has read the typed line.
	InAshHistory bool
	// Pipes, if not nil, take the place of the terminal.
	Pipes *Pipes
}

// Pipes are FIFOs. The script writes Trailer after the command's output, and then waits
// for Ack to be opened, so that the next prompt comes after all of that.
type Pipes struct{ In, Out, Ack, Trailer string }

// mark returns a format for printf, which takes the shell's PID after any %s in the head.
func (r Run) mark(head MarkKind) string {
	return `\033]133;` + string(head) + ";belay=" + r.Nonce + ":%s;run=" + r.ID + `\007`
}

// Bounds returns how the marks before and after the command's output start.
func (r Run) Bounds() (start, end []byte) {
	return []byte("\x1b]133;" + string(CommandStarts) + ";belay=" + r.Nonce), []byte("\x1b]133;" + string(ScriptEnds) + ";")
}

// Stage writes a Run's script, and returns the line to type. remove deletes the script.
func (k Kind) Stage(sock serverfiles.Socket, r Run) (line string, remove func(), err error) {
	path := sock.RunPath(r.ID)
	remove = func() {
		os.Remove(path)
		os.Remove(path + ".line")
		os.Remove(path + ".piped")
	}
	if err := sock.MakeRunDir(); err != nil {
		return "", remove, err
	}
	var hooks, script string
	if r.LoadHooks {
		hooks = k.install(sock)
	}
	// The leading space keeps a line out of the history of some shells, and a backslash keeps
	// an alias out of a word. What follows the script runs even if the user's line returns.
	switch k {
	case Fish:
		line = " source " + k.Quote(path) + "; __belay_end"
		script = r.fishScript(hooks, line)
	case Csh:
		line = " set __belay_status=$status; source " + k.Quote(path)
		script = r.cshScript(path+".line", path+".piped")
		err = os.WriteFile(path+".line", []byte(r.Line+"\n"), 0o600)
		if r.Pipes != nil {
			err = errors.Join(err, os.WriteFile(path+".piped", []byte(r.cshPiped(path+".line")), 0o600))
		}
	default:
		line = ` \. ` + k.Quote(path) + "; __belay_end && :"
		script = r.posixStart(line, hooks) + r.posixCommand() + lines(r.posixEnd())
	}
	return line, remove, errors.Join(err, os.WriteFile(path, []byte(script), 0o600))
}

func lines(each ...string) string { return strings.Join(each, "\n") + "\n" }

// posixStart is for bash and zsh too. It does not ask what belay took the shell for: sh may
// be any of them.
func (r Run) posixStart(typed, hooks string) string {
	before := `${__belay_asked-$?}`
	if r.AfterInterrupt {
		before = "0"
	}
	script := lines(
		`__belay_before=`+before+` __belay_ended=`,
		`\unset __belay_asked`,
		usualStatus("__belay_before"),
		`case ${BASH_VERSION-}${ZSH_VERSION-} in`,
		`'') __belay_with=command ;;`, // with which an error ends only the eval
		`*) __belay_with=builtin ;;`,
		`esac`,
		r.posixForget(typed),
		`__belay_return() { return "$1"; }`,
		`__belay_end() {`,
		`	\set -- "$?"`,
		`	case ${__belay_ended-} in '') __belay_status=$1; `+r.posixEnd()+` ;; esac`,
		`	\set -- "$__belay_status"`,
		`	\unset __belay_before __belay_status __belay_with __belay_ended`,
		`	return "$1"`,
		`}`,
	)
	if hooks != "" {
		script += lines(`\builtin source ` + Posix.Quote(hooks) + " " + r.Nonce)
	}
	script += lines(`__belay_shown=` + Posix.Quote(r.Shown))
	return script + lines(posixPrint(r.mark(LineShown)+`%s\n`+r.mark(CommandStarts), `"$$" "$__belay_shown" "$$"`))
}

// posixForget takes the typed line out of the history, if that is where it went.
func (r Run) posixForget(typed string) string {
	if r.InAshHistory { // some builds of busybox append each line to their file at once
		return lines(`\command grep -qs ` + r.ID + ` "${HISTFILE-}" && \command sed -i '/` + r.ID + `/d' "$HISTFILE" || :`)
	}
	// ksh93 cancels the present line when hist's editor fails, but leaves its text in the file.
	// Blanks of the same length disturb no other shell that has that open.
	// It takes the names of jobs from the present line, so the command has to stand in for it.
	// `print -s` would do that too, but it garbles the numbers of the history.
	typed = strings.TrimSpace(typed)
	standIn := ":"
	if r.Shown != "" {
		standIn = `\command \read -rs -d '' __belay_last <<<` + Posix.Quote(r.Shown) + ` || :`
	}
	ksh := lines(
		`case $(\command \hist -ln -0 2>/dev/null) in *`+r.ID+`*)`,
		`	\command \hist -e /dev/null/editor 2>/dev/null || :`,
		`	__belay_last=$(LC_ALL=C \command -p grep -aboF -e `+Posix.Quote(typed)+` -- "${HISTFILE:-${HOME-}/.sh_history}" 2>/dev/null) &&`,
		`		(\command printf '%`+strconv.Itoa(len(typed))+`s' '' 1<>"${HISTFILE:-$HOME/.sh_history}" >#((${__belay_last%%:*}))) 2>/dev/null || :`,
		`	`+standIn,
		`	\unset __belay_last ;;`,
		`esac`,
	)
	return lines(
		`case ${BASH_VERSION-} in ?*)`,
		`	__belay_last=$(HISTTIMEFORMAT= \builtin history 1)`,
		`	case $__belay_last in *`+r.ID+`*) \builtin history -d ${__belay_last%%[!0-9 ]*} ;; esac`,
		`	\unset __belay_last ;;`,
		`esac`,
		`case ${YASH_VERSION-} in ?*)`,
		`	case $(\history 1) in *`+r.ID+`*) \history -d -1 ;; esac ;;`,
		`esac`,
		`case ${KSH_VERSION-} in Version*) \command eval `+Posix.Quote(ksh)+` ;; esac`,
	)
}

// posixPrint is no function, whose return a trap could report in the middle of the output. A
// shell whose output goes to a file must still be heard.
func posixPrint(format, args string) string {
	command := `"$__belay_with" \printf '` + format + `' ` + args
	return `if "$__belay_with" \test -t 1 || "$__belay_with" \test -p /dev/stdout; then ` + command + `; else ` + command + ` >/dev/tty; fi`
}

// usualStatus corrects a variable where ksh93 has added 256 to the number of a signal, or yash 384.
func usualStatus(name string) string {
	return `case $((` + name + ` / 128))${KSH_VERSION-} in 2Version*|3) ` + name + `=$((` + name + ` % 128 + 128)) ;; esac`
}

// posixEnd prints the last mark.
func (r Run) posixEnd() string {
	return usualStatus("__belay_status") + "; " +
		posixPrint(r.mark(ScriptEnds+";%s"), `"$((__belay_status % 256))" "$$"`) + `; __belay_ended=1`
}

func (r Run) posixCommand() string {
	command := lines(
		`\unset __belay_shown`,
		// && keeps a status that is only being passed on from an ERR trap, and from set -e.
		`case $__belay_before in 0) ;; *) (\exit "$__belay_before") && : ;; esac`,
		`"$__belay_with" \eval `+Posix.Quote(r.Line),
		`__belay_status=$?`,
	)
	if r.Pipes != nil {
		command = lines(
			`{ `+command+`"$__belay_with" \printf %s `+r.Pipes.Trailer,
			`} <`+Posix.Quote(r.Pipes.In)+` >`+Posix.Quote(r.Pipes.Out)+` 2>&1`,
			`"$__belay_with" : <`+Posix.Quote(r.Pipes.Ack),
		)
	}
	return command
}

func (r Run) fishScript(hooks, typed string) string {
	script := lines(
		`set -l __belay_status $status`,
		`function __belay_return; return $argv; end`,
		`function __belay_end`,
		`    set -l code $status`,
		`    builtin printf '`+r.mark(ScriptEnds+";%s")+`' $code $fish_pid`,
		`    return $code`,
		`end`,
		// Under eval, a job would share fish's process group, and Ctrl-Z would not stop it.
		`if builtin status is-interactive-job-control`,
		`    builtin status job-control full`,
		`    function __belay_restore --on-event fish_postexec`,
		`        builtin status job-control interactive; builtin functions -e __belay_restore`,
		`    end`,
		`end`,
		// fish keeps a line with a leading space under Up, until the next one.
		`builtin history delete --exact --case-sensitive -- `+Fish.Quote(typed),
	)
	if hooks != "" {
		script += lines(`builtin source ` + Fish.Quote(hooks) + " " + r.Nonce)
	}
	script += lines(`builtin printf '` + r.mark(LineShown) + `%s\n` + r.mark(CommandStarts) + `' $fish_pid ` + Fish.Quote(r.Shown) + ` $fish_pid`)
	// set, a job in the background and a comment all leave the status as it was.
	before := "0"
	if strings.Contains(r.Line, "$status") || strings.HasPrefix(r.Line, "and ") || strings.HasPrefix(r.Line, "or ") {
		before = "$__belay_status"
	}
	command := lines(`__belay_return `+before, `eval `+Fish.Quote(r.Line))
	if r.Pipes == nil {
		return script + command
	}
	return script + lines(
		`begin; `+command+`set __belay_status $status; builtin printf %s `+r.Pipes.Trailer,
		`end <`+Fish.Quote(r.Pipes.In)+` >`+Fish.Quote(r.Pipes.Out)+` 2>&1`,
		`builtin true <`+Fish.Quote(r.Pipes.Ack),
		`__belay_return $__belay_status`,
	)
}

// cshScript reads the user's line from a file, since csh cannot quote all that it may hold.
// pipedFile holds cshPiped.
func (r Run) cshScript(lineFile, pipedFile string) string {
	scratch := Csh.Quote(lineFile + ".history")
	command := cshSource(lineFile, "")
	if r.Pipes != nil {
		redirection := " < " + Csh.Quote(r.Pipes.In) + " >& " + Csh.Quote(r.Pipes.Out)
		command = lines(`if ($?tcsh) then`) + cshSource(pipedFile, redirection) + lines(
			// Any other csh redirects only a subshell.
			`else`,
			`	(source `+Csh.Quote(lineFile)+`)`+redirection,
			`	set __belay_status = $status`,
			`endif`,
			// No Ack comes unless the trailer was written.
			`if ($?__belay_trailer) then`,
			`	unset __belay_trailer`,
			`	: < `+Csh.Quote(r.Pipes.Ack),
			`endif`,
		)
	}
	return lines(
		// tcsh can drop a line of its history only by reading the others again.
		`if ($?tcsh) then`,
		`	history -hT | /usr/bin/env sed '$d' | /usr/bin/env sed '$d' >! `+scratch,
		`	history -c`,
		`	source -h `+scratch,
		`	/bin/rm -f `+scratch,
		`endif`,
		`/usr/bin/printf '`+r.mark(LineShown)+`%s\n`+r.mark(CommandStarts)+`' $$ `+Csh.Quote(r.Shown)+` $$`,
	) + command + lines(
		`/usr/bin/printf '`+r.mark(ScriptEnds+";%s")+`' $__belay_status $$`,
		`(exit $__belay_status)`,
	)
}

// cshPiped runs the user's line, and then writes the trailer. It is a file because csh cannot
// redirect a group of commands without a subshell.
func (r Run) cshPiped(lineFile string) string {
	return cshSource(lineFile, "") + lines(`/usr/bin/printf %s `+r.Pipes.Trailer, `set __belay_trailer`, `(exit $__belay_status)`)
}

// cshSource runs a file, which sees the status so far and gives the next.
func cshSource(path, redirection string) string {
	return lines(`(exit $__belay_status)`, "source "+Csh.Quote(path)+redirection, `set __belay_status = $status`)
}

// StatusLine returns a line that does nothing but end with the status of the one before.
func (k Kind) StatusLine() string {
	switch k {
	case Fish:
		return "__belay_return $status"
	case Csh:
		return "(exit $__belay_status)"
	}
	return `__belay_return "$?"`
}

// ZshSkipsHistory is a word that zsh expands at Tab, without a line having been entered. That
// defines a hook which keeps the next line, and only that, out of the history.
const ZshSkipsHistory = `${${functions[__belay_skip]::=fc -p;unfunction __belay_skip}:+}${${zshaddhistory_functions[1,0]::=__belay_skip}:+_}`
