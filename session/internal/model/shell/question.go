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
	Editor     bool // bracketed paste is on
	Program    string
	// Shell says that the job is an interactive shell, and ShellPrompt that the kernel knows it to be at its prompt.
	Shell, ShellPrompt bool
	InCommand          bool   // a mark says that a shell is running a command
	Notice             string // the job's last notification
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
	case q.Notice != "" && (!q.Shell || q.InCommand && !q.AtRest()) && (q.Reading || !q.Modes.Canonical):
		return q.Notice // it has called the user, and now waits for keys
	case q.FullScreen || q.atPrompt() || !strings.ContainsFunc(line, unicode.IsLetter):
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

// atPrompt reports whether the line is like the prompt of a shell, a REPL or a pager.
func (q Quiet) atPrompt() bool {
	return echo.EndsInSign(q.Line) || Evidence{Line: q.Line}.otherProgram() || slices.Contains([]string{"more", "less", "most"}, q.Program)
}

// lineEditor reports whether the modes are those of readline or its like.
func (q Quiet) lineEditor() bool {
	return !q.Modes.Canonical && (q.Editor || q.Modes.KeepsReturn || q.Modes.KeepsInterrupt)
}

// readsAsQuestion is for when the kernel leaves it open, as it does behind ssh or sudo.
func (q Quiet) readsAsQuestion(line string) bool {
	ownModes := !q.Modes.Canonical || !q.Modes.Echo
	asksSecret := mentionsSecret(line) && strings.HasSuffix(line, ":")
	return yesOrNo().MatchString(line) || ownModes && (strings.HasSuffix(line, "?") || asksSecret)
}

var yesOrNo = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)[\[(]y(es)?/no?\b.*[\])][?:]?$`)
})

func mentionsSecret(line string) bool {
	line = strings.ToLower(line)
	return strings.Contains(line, "password") || strings.Contains(line, "passphrase")
}
