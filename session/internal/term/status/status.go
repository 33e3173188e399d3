// Package status is what a program tells its terminal of how it is doing: reports by OSC 7501, a
// progress bar, notifications, and the marks around a shell's commands.
package status

import (
	"slices"
	"strconv"
	"strings"
)

// State is how a program is doing.
type State string

// The states. Lost is that of a job whose end nobody saw, so no program reports it.
const (
	Idle    State = "idle"
	Working State = "working"
	Blocked State = "blocked"
	Done    State = "done"
	Error   State = "error"
	Lost    State = "lost"
)

// States returns them all, the most urgent first.
func States() []State { return []State{Blocked, Error, Lost, Working, Done, Idle} }

// Compare orders states with the most urgent first.
func Compare(a, b State) int { return slices.Index(States(), a) - slices.Index(States(), b) }

// Busy reports whether the work has not ended.
func (s State) Busy() bool { return s == Working || s == Blocked }

// Ended reports whether it has.
func (s State) Ended() bool { return s == Done || s == Error || s == Lost }

// Sign returns the character that stands for the state, so that colour need not.
func (s State) Sign() string {
	switch s {
	case Blocked:
		return "?"
	case Error, Lost:
		return "✗"
	case Done:
		return "✓"
	case Working:
		return "•"
	case Idle:
	}
	return " "
}

// None stands for a progress or an exit status that is not known.
const None = -1

// Board is all that has been told and still holds.
type Board struct {
	Reports []Report // the least recently changed first
	Bar     Bar
	Notice  string // the last notification
	// NoticeModes is how the terminal was set up then. Another program would set it up anew.
	NoticeModes uint8
	Draft       Draft
	Command     Command
}

// Command is what the marks of OSC 133 say.
type Command struct {
	AtPrompt bool // the last mark was a prompt's, and no line has been entered since
	Running  bool
	Count    int // how many have started
	// Ended says that the last has, with ExitStatus, and that nothing has been typed since.
	Ended      bool
	ExitStatus int
	Scripted   bool // exec ran it, and so has told its caller
}

// Mark takes the body of an OSC 133. E is belay's own, for the end of exec's script.
func (b *Board) Mark(body string) {
	kind, rest, _ := strings.Cut(body, ";")
	command := &b.Command
	switch kind {
	case "A":
		b.EndProgram()
		command.AtPrompt = true
		command.Running = false
	case "C":
		b.Dismiss()
		command.AtPrompt = false
		command.Running = true
		command.Count++
	case "D", "E":
		if command.Running { // a shell marks an empty line's end too
			number, _, _ := strings.Cut(rest, ";")
			command.end(number)
			command.Scripted = kind == "E"
		}
	}
}

func (c *Command) end(number string) {
	c.Running = false
	c.Ended = true
	c.ExitStatus = None
	if n, err := strconv.ParseUint(number, 10, 16); err == nil {
		c.ExitStatus = int(n)
	}
}

// EndUnmarked stands for the marks after a command of a shell that makes none.
func (b *Board) EndUnmarked() {
	b.EndProgram()
	b.Command.end("")
	b.Command.Scripted = false
}

// EndProgram drops what held only while the program ran. Its results stay.
func (b *Board) EndProgram() {
	b.Reports = slices.DeleteFunc(b.Reports, func(r Report) bool { return !r.State.Ended() })
	b.Bar.Current = false
	b.Draft = Draft{}
}

// Dismiss drops the results, which a user who types has seen.
func (b *Board) Dismiss() {
	b.Reports = slices.DeleteFunc(b.Reports, func(r Report) bool { return r.State.Ended() })
	b.Notice = ""
	b.Command.Ended = false
}
