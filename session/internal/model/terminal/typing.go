package terminal

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/belay/belay/pty"
	"github.com/belay/belay/session/internal/model/shell"
	"github.com/belay/belay/session/internal/sys/limit"
	"github.com/belay/belay/session/internal/sys/process"
	"github.com/belay/belay/session/internal/term/echo"
	"github.com/belay/belay/session/internal/term/vt"
)

// typing is what has gone into a terminal since its program started.
type typing struct {
	echo.Tracker
	last time.Time // of a key
	// opening is the prompt of the first line that was entered since a mark said that a
	// command had ended.
	opening string
	// byHand says that keys have been typed since belay's own last line.
	byHand bool
	// answered says that a query was answered since belay last cleared the command line.
	answered bool
	// rawKeys says that keys have gone into a raw terminal since the last end of a line.
	rawKeys bool
	// forgotten says that a line was half typed when the last server ended.
	forgotten bool
	// closing says that an editor has stopped reading, and has yet to end its line, as zsh does.
	closing bool
	// erased says that the rest of the screen was erased since the last end of a line.
	erased bool
	// shellOnAlt says that a program has left its shell on the alternate screen.
	shellOnAlt bool
	// retractFrom is the prompt that belay's next line belongs to, if not the one it is typed at.
	retractFrom *promptPlace
}

// promptPlace is a prompt, and where it ends.
type promptPlace struct {
	text string
	end  vt.Position
}

// Input is what a terminal knows of its input, and of the line that awaits more.
type Input struct {
	Entries    []echo.Entry // the latest lines
	Entered    int          // how many there have been
	Interrupts int
	Last       time.Time // when the last key was typed
	Opening    string    // the prompt at which the present command was begun
	ByHand     bool      // keys have been typed since belay's own last line
	AwaitsEcho bool      // the last line has not shown yet
	HalfTyped  bool      // the screen shows keys that have not been entered
	// Doubtful says that keys or answers to queries may lie unseen in the command line.
	Doubtful   bool
	Answered   bool // it is for an answer
	Unfinished bool // it is for keys
	// RawKeys says that keys have gone into a raw terminal since the last end of a line.
	RawKeys bool

	Prompt      vt.Prompt
	Line        string // what stands before the cursor
	Modes       process.Modes
	Editor      bool // bracketed paste is on
	EditorAfter bool // it was turned on after the prompt was drawn, as only zsh does
	AskedHere   bool // the program has asked for the cursor's place where that still is
	OnAlt       bool
	LastOutput  time.Time
}

// Input returns a copy, as of now.
func (t *Terminal) Input() Input {
	t.mu.Lock()
	defer t.mu.Unlock()
	typed := &t.typing
	screen := t.screen
	modes := t.modes()
	line := t.cursorLine()
	return Input{
		Entries: slices.Clone(typed.Entries), Entered: typed.Entered, Interrupts: typed.Interrupts,
		Last: typed.last, Opening: typed.opening, ByHand: typed.byHand, AwaitsEcho: typed.AwaitsEcho(),
		HalfTyped: typed.forgotten || typed.HalfTyped(line), Doubtful: typed.answered || typed.Unfinished(),
		Answered: typed.answered, Unfinished: typed.Unfinished(), RawKeys: typed.rawKeys,
		Prompt: screen.Prompt, Line: line.Prompt(), Modes: modes, Editor: line.Editor, OnAlt: screen.OnAlt,
		EditorAfter: line.Editor && screen.Cur.X > 0 && screen.Prompt.Editor == screen.Position(),
		AskedHere:   screen.Prompt.Asked == screen.Position() && screen.Prompt.Asked != vt.Position{},
		LastOutput:  t.lastOutput,
	}
}

// editing reports whether a line editor has the terminal. Those turn bracketed paste on.
func (t *Terminal) editing() bool { return t.screen.Has(vt.BracketedPaste) || t.typing.closing }

func (t *Terminal) modes() process.Modes {
	if t.pty == nil {
		return process.Modes{}
	}
	return process.ModesOf(t.pty.Master)
}

func (t *Terminal) cursorLine() echo.Line {
	line := t.screen.CursorLine()
	return echo.Line{
		Text: line.Text, Cursor: line.Cursor, Full: line.Full, Long: line.Long,
		Editor: t.editing(), Closing: t.typing.closing, Erased: t.typing.erased,
	}
}

// Type sends keys of a user's or a script's.
func (t *Terminal) Type(keys []byte) error {
	t.mu.Lock()
	if t.input != nil && t.input.Len()+len(keys) <= limit.MaxPiece(MaxInput) {
		t.trackKeys(keys)
		t.typing.byHand = true
		t.typing.retractFrom = nil
		t.screen.Prompt.Text = ""
	}
	t.mu.Unlock()
	return t.Send(keys)
}

// TypeOwn sends keys of belay's own, to a shell that is known to be waiting for them. If
// they end a line, it counts as standsFor having been entered, and the keys after that as part of it.
func (t *Terminal) TypeOwn(keys, standsFor string) error {
	t.mu.Lock()
	typed := &t.typing
	entered := typed.Entered
	if t.input != nil {
		t.trackKeys([]byte(strings.SplitAfter(keys, "\r")[0]))
	}
	if typed.Entered > entered {
		last := &typed.Entries[len(typed.Entries)-1]
		last.Text = standsFor
		last.Edited = false
		start := promptPlace{text: last.Prompt, end: t.screen.Position()}
		if typed.retractFrom != nil {
			start = *typed.retractFrom
		}
		t.screen.ExpectRetraction(start.text, start.end)
		typed.retractFrom = nil
	}
	typed.byHand = false
	typed.answered = false
	t.mu.Unlock()
	return t.Send([]byte(keys))
}

// Reply sends the answer to a query that the real terminal was asked.
func (t *Terminal) Reply(answer []byte) {
	t.mu.Lock()
	t.typing.answered = true
	t.mu.Unlock()
	_ = t.Send(answer) // it does not read its input
}

// RetractFromHere says that what shows between here and belay's next line is to go with that line.
func (t *Terminal) RetractFromHere() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.typing.retractFrom = &promptPlace{text: t.cursorLine().Prompt(), end: t.screen.Position()}
}

// Reprint has the kernel echo the line that it is editing once more, on a row of its own.
func (t *Terminal) Reprint() error {
	const ctrlR = "\x12"
	t.ExpectEchoAgain()
	return t.Send([]byte(ctrlR))
}

// ExpectEchoAgain forgets that the line which is being typed has shown in earlier rows.
func (t *Terminal) ExpectEchoAgain() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.typing.ExpectEchoAgain()
}

// SetEcho turns the kernel's echo on or off.
func (t *Terminal) SetEcho(on bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.pty != nil {
		process.SetEcho(t.pty.Master, on)
	}
}

// MarkOpenPrompt labels the cursor's row, if a shell without hooks shows its prompt there.
func (t *Terminal) MarkOpenPrompt() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if entries := t.typing.Entries; len(entries) > 0 && !t.screen.OnAlt {
		prompt := t.cursorLine().Prompt()
		if echo.EndsInSign(prompt) && echo.Sign(prompt) == echo.Sign(entries[len(entries)-1].Prompt) {
			t.screen.MarkPrompt()
		}
	}
}

// Forget starts anew, for another program.
func (t *Terminal) Forget() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.typing = typing{}
	t.saveTyping()
}

// trackKeys follows keys as they are sent: how they will be echoed, and for whom each line is.
func (t *Terminal) trackKeys(keys []byte) {
	typed := &t.typing
	prompt := &t.screen.Prompt
	typed.last = time.Now()
	typed.shellOnAlt = t.screen.OnAlt && (prompt.Mark != "" || typed.shellOnAlt && typed.Unfinished())
	modes := t.modes()
	lineEnd := bytes.LastIndexAny(keys, "\r\n\x03")
	t.dismissResults()
	if lineEnd >= 0 {
		typed.rawKeys = false
		t.screen.Status.Command.AtPrompt = false
	}
	if lineEnd+1 < len(keys) && !modes.Canonical {
		typed.rawKeys = true
	}
	if t.fullScreen() {
		return
	}
	mode := echo.Raw
	if modes.Echo {
		mode = echo.Kernel
	} else if modes.Canonical {
		mode = echo.Hidden
	}
	entered := typed.Entered
	typed.Type(keys, mode, func() string { return t.cursorLine().Prompt() })
	if typed.Entered > entered {
		job := t.addressee()
		dir := pty.Dir(job)
		first := len(typed.Entries) - (typed.Entered - entered)
		atFirstPrompt := entered == 0 && t.editing() && !prompt.Running // which bash does not mark
		for i := max(first, 0); i < len(typed.Entries); i++ {
			typed.Entries[i].Opens = i == first && (prompt.Mark != "" || atFirstPrompt)
			typed.Entries[i].Job = job
			typed.Entries[i].Dir = dir
		}
		if prompt.Mark != "" || entered == 0 {
			typed.opening = typed.Entries[len(typed.Entries)-1].Prompt
		}
		prompt.Mark = ""
	}
	if bytes.IndexByte(keys, '\f') >= 0 {
		typed.answered = true // it redraws, but in bash's vi mode it is text
	}
	if bytes.ContainsAny(keys, "\r\n\x03\x15") {
		typed.forgotten = false
	}
	t.saveTyping()
}

// dismissResults drops what the program has said of its outcome, and lets the next server know when.
func (t *Terminal) dismissResults() {
	t.screen.Status.Dismiss()
	if s := t.store; s != nil && !t.closed {
		s.dismissed[s.active.Load()].Store(uint64(s.used) + 1)
	}
}

// addressee returns the process group that a line which is entered now is for. Once a command has
// ended that is its shell, though a child that makes the prompt may have the terminal.
func (t *Terminal) addressee() int {
	job, _ := t.pty.Foreground() // there is none once it is hung up
	marker := shell.ParseMarker(t.screen.Prompt.Mark).PID
	if marker == 0 || marker == job {
		return job
	}
	if process.MayBeChildOf(job, marker) {
		return marker
	}
	return job
}

// fullScreen reports whether a full-screen program is running. To that, keys are commands or
// content, and nothing is an echo.
func (t *Terminal) fullScreen() bool { return t.screen.OnAlt && !t.typing.shellOnAlt }

// saveTyping lets the next server know of a half-typed line, and of an entered one that has voided the last mark.
func (t *Terminal) saveTyping() {
	if t.store == nil || t.closed {
		return
	}
	t.store.halfTyped.Store(oneIf(t.typing.forgotten || t.typing.Unfinished()))
	t.store.unmarked.Store(oneIf(t.screen.Prompt.Mark == ""))
}

func oneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}
