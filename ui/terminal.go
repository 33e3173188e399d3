package ui

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
	"golang.org/x/term"

	"github.com/belay/belay/socket"
)

// answerTime is how long a terminal that does answer may take, before a frame counts as
// taken anyway.
const answerTime = 2 * time.Second

// terminal is the user's terminal, while belay has it.
type terminal struct {
	out  *os.File
	send func(socket.Message)

	writing sync.Mutex
	owned   atomic.Bool
	saved   *term.State
	// What frames have changed that no mode's reset puts back.
	shaped, tinted atomic.Bool

	mu        sync.Mutex
	about     socket.Terminal
	learned   bool   // about has changed since it was sent
	asked     int    // device queries that have no answer yet
	answer    []byte // what this terminal answers them with; nil if it never has
	frameOwed bool
	patience  *time.Timer
	answered  chan struct{}
	pasting   bool
}

func newTerminal(about socket.Terminal, send func(socket.Message)) *terminal {
	// As in tmux, the terminal is the one on standard input, wherever output goes.
	t := &terminal{out: os.Stdin, about: about, send: send, answered: make(chan struct{}, 1)}
	if term.IsTerminal(1) {
		t.out = os.Stdout
	}
	return t
}

func (t *terminal) description() *socket.Terminal {
	t.mu.Lock()
	defer t.mu.Unlock()
	measure(&t.about)
	about := t.about
	about.Features, about.Palette = slices.Clone(about.Features), slices.Clone(about.Palette)
	return &about
}

func (t *terminal) has(feature string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Contains(t.about.Features, feature)
}

// write sends bytes to the terminal, unless it has been given back.
func (t *terminal) write(p []byte) {
	t.writing.Lock()
	defer t.writing.Unlock()
	if t.owned.Load() {
		_, _ = t.out.Write(p) // a lost terminal shows as the end of its input
	}
}

// ask writes questions, followed by the one that every terminal answers.
func (t *terminal) ask(questions []byte) {
	t.mu.Lock()
	t.asked++
	t.mu.Unlock()
	t.write(append(questions, askDevice...))
}

// take puts the terminal in raw mode, on its alternate screen.
func (t *terminal) take() (err error) {
	if t.saved, err = term.MakeRaw(0); err != nil {
		return fmt.Errorf("open terminal failed: %w", err)
	}
	t.owned.Store(true)
	start := "\x1b[?2004h\x1b[?7h\x1b[?25l"
	if !t.has("basic") {
		start = "\x1b[?1049h\x1b[22;0t" + start
	}
	t.ask([]byte(start + questions(t.description())))
	return nil
}

// modeResets undoes every mode that a frame can set. Its first byte cancels a sequence
// that a dead server left unfinished.
func (t *terminal) modeResets() string {
	resets := "\x18\x1b[m\x1b[r\x1b(B\x1b[?7h\x1b[?1l\x1b>"
	if !t.has("basic") {
		resets += "\x1b[?2026l\x1b[?1003l\x1b[?1002l\x1b[?1000l\x1b[?1006l\x1b[?1004l"
	}
	for _, reset := range []struct {
		needed bool
		text   string
	}{
		{t.has("extkeys"), "\x1b[>4m"}, {t.has("kitty"), "\x1b[=0;1u"}, {t.has("hyperlinks"), "\x1b]8;;\x1b\\"},
		{t.shaped.Swap(false), "\x1b[0 q"}, {t.tinted.Swap(false), "\x1b]112\a"},
	} {
		if reset.needed {
			resets += reset.text
		}
	}
	return resets
}

// startAfresh prepares the terminal for a server that knows nothing of it.
func (t *terminal) startAfresh() { t.write([]byte(t.modeResets() + "\x1b[?25l")) }

// giveBack leaves the terminal as it was found. stopReading is called once no answer
// is on its way, which would otherwise reach the user's shell.
func (t *terminal) giveBack(stopReading func()) {
	if !t.owned.Swap(false) {
		return
	}
	end := t.modeResets()[1:] + "\x1b[?2004l\x1b[?25h\x1b[H\x1b[J"
	if !t.has("basic") {
		end += "\x1b[?2031l\x1b[23;0t\x1b[?1049l"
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

func (t *terminal) awaitAnswers() {
	t.mu.Lock()
	wait := answerTime / 2
	if t.answer == nil {
		wait = 150 * time.Millisecond
	}
	t.mu.Unlock()
	for limit := time.After(wait); t.expecting(true); {
		select {
		case <-t.answered:
		case <-limit:
			return
		}
	}
}

// expecting reports whether an answer is due; with evenIfMute, also from a terminal that has never given one.
func (t *terminal) expecting(evenIfMute bool) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.asked > 0 && (t.answer != nil || evenIfMute)
}

// show writes a frame. A LastFrame is answered once the terminal has read it: a pty
// or ssh would take seconds' worth of frames before a write blocked.
func (t *terminal) show(frame *socket.Data) {
	if bytes.Contains(frame.Bytes, []byte("\x1b]12;")) {
		t.tinted.Store(true)
	}
	if i := bytes.LastIndex(frame.Bytes, []byte(" q")); i > 2 && frame.Bytes[i-2] == '[' {
		t.shaped.Store(true)
	}
	if frame.Stream == socket.Frame {
		t.write(frame.Bytes)
		return
	}
	t.mu.Lock()
	confirm := t.answer != nil && !t.pasting && t.owned.Load()
	if t.frameOwed = confirm; confirm {
		t.patience = time.AfterFunc(answerTime, func() { t.settle(0) })
	}
	t.mu.Unlock()
	if confirm {
		t.ask(frame.Bytes)
	} else {
		t.write(frame.Bytes)
		t.send(&socket.Taken{})
	}
}

// settle lowers the count of open queries to at most n, and passes on what follows from that.
func (t *terminal) settle(n int) {
	t.mu.Lock()
	t.asked = max(min(t.asked, n), 0)
	taken, learned := t.frameOwed && t.asked == 0, t.learned
	if t.learned = false; taken {
		t.frameOwed = false
		t.patience.Stop()
	}
	t.mu.Unlock()
	select {
	case t.answered <- struct{}{}:
	default:
	}
	if learned && t.owned.Load() {
		t.send(t.description())
	}
	if taken {
		t.send(&socket.Taken{})
	}
}

// heard takes a sequence that may be an answer, and reports whether it was.
func (t *terminal) heard(seq []byte) bool {
	if !isAnswer(seq) {
		return false
	}
	var decoder uv.EventDecoder
	_, event := decoder.Decode(seq)
	t.mu.Lock()
	known, asked := learn(&t.about, event), t.asked
	t.learned = t.learned || known
	t.mu.Unlock()
	switch event.(type) {
	case uv.PrimaryDeviceAttributesEvent:
		t.mu.Lock()
		t.answer = bytes.Clone(seq)
		t.mu.Unlock()
		t.settle(asked - 1)
	case uv.DarkColorSchemeEvent, uv.LightColorSchemeEvent:
		go t.ask([]byte(colorQuestions()))
	case uv.ClipboardEvent:
		return false
	}
	return true
}

// withoutAnswers removes from part of a paste the answers that fell into it.
func (t *terminal) withoutAnswers(paste []byte) []byte {
	for t.expecting(false) {
		before, after, found := bytes.Cut(paste, t.deviceAnswer())
		if !found {
			break
		}
		t.heard(t.deviceAnswer())
		paste = slices.Concat(before, after)
	}
	return paste
}

func (t *terminal) deviceAnswer() []byte {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.answer
}

func (t *terminal) setPasting(on bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.pasting = on
}
