package shell

import (
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/echo"
)

const (
	// EchoTime is how long after a key the screen is trusted to show what came of it.
	EchoTime = 40 * time.Millisecond
	// SettleTime is how long a shell that has left no mark must be silent to count as waiting.
	SettleTime = 150 * time.Millisecond
	// doubtTime is the same where the terminal's modes speak against it.
	doubtTime = time.Second
)

// Verdict is whether a line may be typed.
type Verdict struct {
	Ready bool
	// Busy says why not. If it is empty too, the shell is on its way, and it is too soon to say.
	Busy string
}

var (
	ready     = Verdict{Ready: true}
	unsettled = Verdict{}
	reading   = Verdict{Busy: "its shell is asking for input"}
	noPrompt  = Verdict{Busy: "its shell is not at a prompt"}
)

// Evidence is what is known of a shell that has the terminal.
//
// A mark is proof, and no theme can wipe it, since it is not part of the prompt. Without one
// there are the terminal's modes, the kernel, and the last line that was typed. The prompt's
// text only decides what those leave open: is this the shell, or a question of its `read`?
type Evidence struct {
	Kind    Kind
	Relayed bool   // the modes and the kernel tell only of a gateway
	Program string // the name of the shell's binary, if known
	Wait    process.Wait
	Modes   process.Modes
	Editor  bool // bracketed paste is on
	// HadEditor says that it has been on at some time.
	HadEditor bool

	Marked  bool // its mark says that a command has ended, and no line has been entered since
	Hooked  bool // it has marked a prompt before
	Running bool // and the start of a command since

	Line        string        // what stands before the cursor
	Opening     string        // the prompt at which the present command was begun
	Last        string        // the last line that was entered
	AskedBefore bool          // one shortly before it has the shell read, so it may have been part of an answer
	Answered    bool          // a query was answered, and that may show after the prompt
	KeysLeft    bool          // so may keys that a full-screen program did not read
	Unused      bool          // no line has been entered under this server
	Quiet       time.Duration // since the last output
}

// Judge weighs the evidence.
func (e Evidence) Judge() Verdict {
	verdict := e.weigh()
	// zsh asks for bracketed paste only after its prompt. A line that is not pasted is open to key bindings.
	if verdict.Ready && e.Kind == Zsh && !e.Editor && !e.Modes.Canonical {
		if e.HadEditor || e.Unused {
			return e.readyAfter(doubtTime)
		}
		return e.readyAfter(SettleTime)
	}
	return verdict
}

// weigh tries the surest evidence first: the kernel, then a mark, then the modes and the text.
func (e Evidence) weigh() Verdict {
	// dash has no line editor. It reads a command in one piece, and for `read` a byte at a time.
	kernelKnows := e.Program == "dash" && e.Wait != process.Unknown
	switch {
	case e.prefilled():
		return Verdict{Busy: "it has a half-typed line"}
	case kernelKnows && e.Wait == process.Key:
		return reading
	case !e.Marked && e.continues():
		return Verdict{Busy: "its shell is waiting for the rest of a command"}
	case kernelKnows && e.Wait == process.Line:
		return ready
	case kernelKnows && e.Marked:
		return unsettled
	case kernelKnows:
		return e.notYet()
	case e.Marked:
		return e.judgeMarked()
	case e.Unused && e.Running && e.Kind != Fish && strings.ContainsRune(">:?", echo.Sign(e.Line)): // the line was entered under the last server
		return reading
	case e.Hooked && e.Running && (Asks(e.Last) || e.Modes.Canonical):
		return noPrompt
	case Asks(e.Last) && (!e.sameSign() || e.Modes.Canonical && e.expectsEditor()), e.Kind == Fish && e.Line == "read> ":
		return reading
	case e.AskedBefore && !e.Modes.Canonical && !e.Editor && e.Line != "" && e.Line != e.Opening && !e.endsLikePrompt():
		return reading
	case e.Relayed:
		return e.judgeRelayed()
	case e.Modes.Canonical:
		return e.judgeCanonical()
	}
	return e.judgeRaw()
}

func (e Evidence) readyAfter(quiet time.Duration) Verdict { return Verdict{Ready: e.Quiet >= quiet} }

// notYet is for a shell that shows no prompt. A new one is still reading its files.
func (e Evidence) notYet() Verdict {
	if e.Unused {
		return unsettled
	}
	return noPrompt
}

// judgeMarked only waits for the prompt to be drawn, so that the line's echo follows it.
func (e Evidence) judgeMarked() Verdict {
	editing := e.Editor || !e.Relayed && !e.Modes.Canonical
	switch {
	case editing && e.Line != "":
		return ready
	case editing, e.Relayed && e.endsLikePrompt():
		return e.readyAfter(EchoTime)
	case e.endsLikePrompt() && !e.expectsEditor():
		return ready
	case e.endsLikePrompt(), e.Line != "" && !e.expectsEditor():
		return e.readyAfter(SettleTime)
	}
	return e.readyAfter(doubtTime)
}

// judgeRelayed has only the screen to go by.
func (e Evidence) judgeRelayed() Verdict {
	switch {
	case e.otherProgram():
		return Verdict{Busy: "it is at the prompt of something other than a shell"}
	case e.Editor && e.Line != "" && !e.looksLikeQuestion():
		return e.readyAfter(EchoTime)
	case e.endsLikePrompt():
		return e.readyAfter(SettleTime)
	}
	return e.notYet()
}

// judgeCanonical is for a terminal that the kernel edits, as it is for dash, for `read`, and
// while any shell runs a builtin.
func (e Evidence) judgeCanonical() Verdict {
	switch {
	case e.expectsEditor() && e.endsLikePrompt() && (e.Unused || e.sameSign() || e.Opening == ""):
		return e.readyAfter(doubtTime) // its editor may be turned off
	case e.expectsEditor():
	case e.endsLikePrompt():
		return e.readyAfter(SettleTime)
	case strings.HasSuffix(e.Line, " ") && !e.looksLikeQuestion():
		return e.readyAfter(doubtTime)
	}
	return e.notYet()
}

// judgeRaw tells a line editor from a `read` that takes single keys.
func (e Evidence) judgeRaw() Verdict {
	editing := e.Editor || e.Modes.KeepsReturn || e.Kind != Bash && e.Kind != Zsh
	asBefore := e.Editor && (e.Unused || e.Line == e.Opening)
	switch {
	case e.Hooked && e.Running && !e.sameSign() && !asBefore && !mayDropHooks(e.Last):
		return reading
	case e.Line == "" && e.Kind == Posix && e.Modes.KeepsInterrupt: // the prompt is empty
		return e.readyAfter(SettleTime)
	case !editing && !e.sameSign(), e.looksLikeQuestion() && !asBefore, e.Line == "" && !e.Editor:
		return e.notYet()
	}
	return e.readyAfter(EchoTime)
}

// expectsEditor reports whether this shell would make the terminal raw at its prompt.
func (e Evidence) expectsEditor() bool {
	return !e.Relayed && (e.Kind != Posix || e.Program != "" && e.Program != "dash")
}

func (e Evidence) endsLikePrompt() bool { return EndsLikePrompt(e.Line) }

// EndsLikePrompt reports whether a line ends as prompts do, and not as a percentage.
func EndsLikePrompt(line string) bool {
	number, percent := strings.CutSuffix(line, "%")
	return echo.EndsInSign(line) && (!percent || strings.TrimRight(number, "0123456789") == number)
}

// sameSign reports whether the line ends in the same $, % or the like as the last prompt.
func (e Evidence) sameSign() bool {
	return e.endsLikePrompt() && echo.Sign(e.Line) == echo.Sign(e.Opening)
}

// prefilled reports whether the shell has itself put text after its prompt, as zsh does after
// push-line, and bash with histverify.
func (e Evidence) prefilled() bool {
	if e.Answered && !e.KeysLeft || e.Modes.Canonical || !echo.EndsInSign(e.Opening) {
		return false
	}
	if rest, same := strings.CutPrefix(e.Line, e.Opening); same {
		return strings.TrimSpace(rest) != "" && (e.KeysLeft || !e.endsLikePrompt())
	}
	return strings.Contains(e.Line, string(echo.Sign(e.Opening))+" ") && !strings.HasSuffix(e.Line, " ") && !e.endsLikePrompt()
}

// otherProgram reports whether the prompt is like that of Python, a debugger or a database.
func (e Evidence) otherProgram() bool {
	prompt := strings.TrimSpace(e.Line)
	ends := func(suffix string) bool { return strings.HasSuffix(prompt, suffix) }
	name, arrow := strings.CutSuffix(prompt, ">")
	debugger := strings.HasPrefix(prompt, "(") && strings.Index(prompt, ")") == len(prompt)-1
	return debugger || ends(">>>") || ends("=>") || ends("=#") || arrow && slices.Contains([]string{"sqlite", "mysql", "ftp", "sftp"}, name)
}

func (e Evidence) looksLikeQuestion() bool {
	sign := echo.Sign(e.Line)
	return sign == ':' || sign == '?' || strings.Contains(strings.ToLower(e.Line), "y/n")
}

// continues reports whether the shell shows its prompt for more of a command.
func (e Evidence) continues() bool {
	if e.Unused && !e.Hooked || e.Line == e.Opening || strings.Contains(e.Last, "PS1") {
		return false
	}
	if e.Hooked && !e.Running && !mayDropHooks(e.Last) && echo.Sign(e.Line) != echo.Sign(e.Opening) {
		return true
	}
	// zsh names what is open, as in "for dquote> ".
	open := []string{"for", "foreach", "while", "until", "if", "then", "else", "elif", "case", "select", "function", "quote", "dquote",
		"bquote", "heredoc", "heredocd", "pipe", "cmdand", "cmdor", "cmdsubst", "subsh", "cursh", "array", "math", "cond", "braceparam"}
	names, arrow := strings.CutSuffix(e.Line, "> ")
	return arrow && !slices.ContainsFunc(strings.Fields(names), func(name string) bool { return !slices.Contains(open, name) })
}

// Identity returns the parts of a prompt that say whose it is: user@host, and its sign.
func Identity(prompt string) string {
	parts := strings.FieldsFunc(prompt, func(r rune) bool { return strings.ContainsRune(" :[]()<>$#%", r) })
	parts = slices.DeleteFunc(parts, func(part string) bool { return !strings.Contains(part, "@") })
	return strings.Join(parts[max(len(parts)-1, 0):], "") + string(echo.Sign(prompt))
}
