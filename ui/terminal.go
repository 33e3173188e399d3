package ui

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/belay/belay/socket"
)

// answerTime is how long a terminal that does answer may take, before a frame counts as
// taken anyway.
const answerTime = 2 * time.Second

const hideCursor = "\x1b[?25l"

// terminal is the user's terminal, while belay has it.
type terminal struct {
	out  *os.File
	send func(socket.Message) // to the server

	writing sync.Mutex  // held for each write to out, and taken before mu
	owned   atomic.Bool // between take and giveBack
	saved   *term.State // the tty's settings before take
	// What frames have changed that no mode's reset puts back.
	cursorShaped, cursorColored, sentImages atomic.Bool

	asking   atomic.Int32  // batches of questions that are about to be written
	answered chan struct{} // signalled at each answer to a device query

	mu      sync.Mutex // guards the rest
	about   socket.Terminal
	learned bool   // about has changed since it was sent
	answer  []byte // what this terminal answers a device query with; nil if it never has
	pace    pace
	// unconfirmed counts the bytes since the last LastFrame, and frameEnd is the last few.
	unconfirmed int
	frameEnd    []byte
	framesOwed  int         // how many have had no Taken; only a bridge sends one before the last has
	timer       *time.Timer // runs proceed or giveUp; never nil
	pasting     bool        // frames then get no query, whose answer would land in the paste
}

func newTerminal(about socket.Terminal, send func(socket.Message)) *terminal {
	// As in tmux, the terminal is the one on standard input, wherever output goes.
	t := &terminal{out: os.Stdin, about: about, send: send, answered: make(chan struct{}, 1), timer: time.NewTimer(0)}
	if term.IsTerminal(1) {
		t.out = os.Stdout
	}
	return t
}

// description returns a copy of what is known of the terminal, with its size measured anew.
func (t *terminal) description() *socket.Terminal {
	t.mu.Lock()
	defer t.mu.Unlock()
	measure(&t.about)
	about := t.about
	about.Features = slices.Clone(about.Features)
	about.Palette = slices.Clone(about.Palette)
	return &about
}

func (t *terminal) has(feature string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Contains(t.about.Features, feature)
}

// take puts the terminal in raw mode, on its alternate screen.
func (t *terminal) take() (err error) {
	if t.saved, err = term.MakeRaw(0); err != nil {
		return fmt.Errorf("open terminal failed: %w", err)
	}
	t.owned.Store(true)
	start := "\x1b[?2004h\x1b[?7h" + hideCursor // bracketed paste, wrapping
	if !t.has("basic") {
		start = "\x1b[?1049h\x1b[22;0t" + start // alternate screen, save the title
	}
	t.ask(start + questions(t.description()))
	return nil
}

// modeResets undoes every mode that a frame can set. Its first byte cancels a sequence
// that a dead server left unfinished.
func (t *terminal) modeResets() string {
	// The style, scroll region, character set, wrapping, cursor keys and keypad.
	resets := "\x18\x1b[m\x1b[r\x1b(B\x1b[?7h\x1b[?1l\x1b>"
	if !t.has("basic") {
		// Synchronized output, the mouse modes and focus events.
		resets += "\x1b[?2026l\x1b[?1003l\x1b[?1002l\x1b[?1000l\x1b[?1006l\x1b[?1004l"
	}
	shaped := t.cursorShaped.Swap(false)
	colored := t.cursorColored.Swap(false)
	images := t.sentImages.Swap(false)
	for _, reset := range []struct {
		needed bool
		text   string
	}{
		{t.has("extkeys"), "\x1b[>4m"},
		{t.has("kitty"), "\x1b[=0;1u"},
		{t.has("hyperlinks"), "\x1b]8;;\x1b\\"},
		{shaped, "\x1b[0 q"},
		{colored, "\x1b]112\a"},
		// The end of a picture of kitty's that was cut off, and then the deletion of all.
		{images, "\x1b_Gq=2,m=0;\x1b\\\x1b_Ga=d,d=A,q=2\x1b\\\x1b[2J"},
	} {
		if reset.needed {
			resets += reset.text
		}
	}
	return resets
}

// startAfresh prepares the terminal for a server that knows nothing of it.
func (t *terminal) startAfresh() {
	resets := t.modeResets() + hideCursor
	t.inOrder(func() []byte { return []byte(resets) })
}

// giveBack leaves the terminal as it was found. stopReading is called once no answer
// is on its way, which would otherwise reach the user's shell.
func (t *terminal) giveBack(stopReading func()) {
	wasOwned := t.owned.Swap(false)
	if !wasOwned {
		return
	}
	// Without the byte that cancels. Then bracketed paste off, the cursor shown and the screen cleared.
	end := t.modeResets()[1:] + "\x1b[?2004l\x1b[?25h\x1b[H\x1b[J"
	if !t.has("basic") {
		end += "\x1b[?2031l\x1b[23;0t\x1b[?1049l" // no colour scheme reports, the saved title, the main screen
	}
	written := make(chan struct{})
	go func() {
		defer close(written)
		t.writing.Lock()
		defer t.writing.Unlock()
		_, _ = t.out.WriteString(end)
	}()
	// A terminal that has stopped reading must not keep the client from ending.
	select {
	case <-written:
	case <-time.After(answerTime):
	}
	t.awaitAnswers()
	stopReading()
	_ = term.Restore(0, t.saved) // it fails only if the terminal is gone
}
