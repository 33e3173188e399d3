package shell

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/echo"
)

// Quiet is what is known of a foreground job that has stopped writing.
type Quiet struct {
	Line    string // what stands before the cursor
	Modes   process.Modes
	Reading bool // a process is blocked in a read of the terminal
	Polling bool // one may be waiting for that among other things
	// FullScreen says that the alternate screen is in use, or the keypad mode that pagers and editors ask for.
	FullScreen bool
	Editor     bool     // bracketed paste is on
	Programs   []string // of the job's processes
	// Shell says that the job is an interactive shell, and ShellPrompt that the kernel knows it to be at its prompt.
	Shell, ShellPrompt bool
	InCommand          bool   // a mark says that a shell is running a command
	Builtin            bool   // and that shell has the terminal itself
	Notice             string // the job's last notification, unless another program seems to have started since
}

// Question returns what the job waits for the user to answer, or "". In doubt it is "", since a
// false alarm is worse than none.
func (q Quiet) Question() string {
	line := strings.TrimSpace(q.Line)
	hidden := q.Modes.Canonical && !q.Modes.Echo
	switch {
	case q.ShellPrompt || !q.Reading && !q.Polling:
		return ""
	case hidden && q.Reading && !mentionsSecret(line):
		return strings.TrimSuffix("password prompt: "+line, ": ")
	case hidden && q.Reading:
		return line
	case q.atOtherPrompt():
		return ""
	case q.Notice != "" && (!q.Shell || q.InCommand && !q.AtRest()) && (q.Reading || !q.Modes.Canonical):
		return q.Notice // it has called the user, and now waits for keys
	case q.FullScreen || echo.EndsInSign(line) || !strings.ContainsFunc(line, unicode.IsLetter) && line != "#?":
		return ""
	case q.Shell && !q.InCommand && !q.Modes.Canonical: // that is its editor, whatever the prompt
		return ""
	case q.Reading && !q.lineEditor(), q.readsAsQuestion(line):
		return line
	}
	return ""
}

// AtRest reports whether the job is a shell at its prompt.
func (q Quiet) AtRest() bool {
	return q.ShellPrompt || q.Shell && (q.Reading || q.Polling) && echo.EndsInSign(q.Line)
}

// atOtherPrompt reports whether the job is a pager, a picker or a REPL.
func (q Quiet) atOtherPrompt() bool {
	browses := func(name string) bool { return slices.Contains([]string{"more", "less", "most", "pager", "fzf"}, name) }
	numbered := strings.HasPrefix(q.Line, "In [")
	return numbered || Evidence{Line: q.Line}.otherProgram() || slices.ContainsFunc(q.Programs, browses)
}

// lineEditor reports whether the modes are those of readline or its like.
func (q Quiet) lineEditor() bool {
	return !q.Modes.Canonical && (q.Editor || q.Modes.KeepsReturn || q.Modes.KeepsInterrupt)
}

// readsAsQuestion is for when the kernel leaves it open, as it does behind ssh or sudo.
func (q Quiet) readsAsQuestion(line string) bool {
	ownModes := !q.Modes.Canonical || !q.Modes.Echo
	asksSecret := mentionsSecret(line) && strings.HasSuffix(line, ":")
	// A shell's editor asks for bracketed paste. A gateway, unlike readline, passes Ctrl-C on.
	mayBeShell := (q.Shell || q.Editor && q.Modes.KeepsInterrupt) && !q.Builtin
	readline := q.Modes.KeepsReturn && !q.Modes.KeepsInterrupt
	switch {
	case yesOrNo().MatchString(line), ownModes && asksSecret:
		return true
	case mayBeShell && q.Modes.KeepsReturn:
		return false
	}
	return ownModes && strings.HasSuffix(line, "?") || readline && strings.HasSuffix(line, ":")
}

var yesOrNo = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)([\[(]y(es)?/no?\b.*[\])][?:]?|\? \(y\))$`)
})

func mentionsSecret(line string) bool {
	line = strings.ToLower(line)
	return strings.Contains(line, "password") || strings.Contains(line, "passphrase")
}
