package ui

import (
	"cmp"
	"fmt"
	"image/color"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/xo/terminfo"
	"golang.org/x/sys/unix"

	"github.com/belay/belay/socket"
)

// Describe returns the name, TERM and size of the terminal on standard input, or nil if
// that is none. Features are added as the user gave them.
func Describe(features ...string) *socket.Terminal {
	t := &socket.Terminal{Term: os.Getenv("TERM"), Features: features}
	if !measure(t) {
		return nil
	}
	t.TTY = ttyName()
	return t
}

func measure(t *socket.Terminal) bool {
	size, err := unix.IoctlGetWinsize(0, unix.TIOCGWINSZ)
	if err == nil {
		t.Cols = cmp.Or(int(size.Col), 80)
		t.Rows = cmp.Or(int(size.Row), 24)
		t.Width = int(size.Xpixel)
		t.Height = int(size.Ypixel)
	}
	return err == nil
}

func ttyName() string {
	if name, err := os.Readlink("/proc/self/fd/0"); err == nil {
		return name
	}
	own, _ := os.Stdin.Stat()
	for _, dir := range []string{"/dev/pts/", "/dev/"} {
		entries, _ := os.ReadDir(dir)
		for _, e := range entries {
			if info, err := e.Info(); err == nil && os.SameFile(info, own) {
				return dir + e.Name()
			}
		}
	}
	return ""
}

func hasPrefix(s string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s, prefix) })
}

func add(t *socket.Terminal, when bool, features ...string) {
	for _, f := range features {
		if when && !slices.Contains(t.Features, f) {
			t.Features = append(t.Features, f)
		}
	}
}

// Inspect adds what the environment and terminfo say of a terminal. More is learned
// by asking it, once attached.
func Inspect(t *socket.Terminal) {
	if slices.Contains(t.Features, "basic") || slices.Contains(t.Features, "acs") && t.Colors > 0 {
		return // it has been
	}
	locale := strings.ToUpper(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG"), "UTF-8"))
	add(t, strings.Contains(locale, "UTF-8") || strings.Contains(locale, "UTF8") || os.Getenv("BELAY") != "", "UTF-8")
	basic := hasPrefix(t.Term, "linux", "vt1", "vt2", "vt3", "vt4", "vt5", "ansi", "cons", "sun", "dumb")
	screen := hasPrefix(t.Term, "screen")
	add(t, basic, "basic")
	add(t, !basic, "mouse", "focus", "title")
	// A terminal passes over these if it does not know them. GNU screen does not.
	add(t, !basic && !screen, "clipboard", "cstyle", "ccolour", "extkeys", "strikethrough", "hyperlinks", "osc7")
	add(t, !basic && slices.Contains([]string{"truecolor", "24bit"}, os.Getenv("COLORTERM")), "RGB")

	entry, err := terminfo.Load(t.Term)
	t.Colors = 256
	if err != nil {
		add(t, true, "acs")
		return
	}
	t.Colors = min(max(entry.Num(terminfo.MaxColors), 0), 256)
	flags := entry.ExtBoolCapsShort()
	sequences := entry.ExtStringCapsShort()
	add(t, t.Colors == 256, "256")
	add(t, entry.Has(terminfo.BackColorErase), "bce")
	add(t, len(entry.Strings[terminfo.AcsChars]) > 0, "acs")
	add(t, flags["RGB"] || flags["Tc"] || sequences["setrgbf"] != nil, "RGB")
	add(t, sequences["Smulx"] != nil, "usstyle")
	add(t, sequences["Smol"] != nil, "overline")
	add(t, sequences["Sync"] != nil, "sync")
}

const (
	// askDevice is answered by every terminal, and in order, so it ends each batch of questions.
	askDevice   = "\x1b[c"
	askColors   = "\x1b]10;?\x1b\\\x1b]11;?\x1b\\\x1b]12;?\x1b\\"
	basicColors = 16
)

func colorQuestions() string {
	questions := askColors
	for i := range basicColors {
		questions += "\x1b]4;" + strconv.Itoa(i) + ";?\x1b\\"
	}
	return questions
}

// questions returns what to ask a terminal about itself.
func questions(t *socket.Terminal) string {
	switch {
	case slices.Contains(t.Features, "basic"):
		return ""
	case hasPrefix(t.Term, "screen"):
		return "\x1b[>q"
	}
	return "\x1b[>q\x1b[?u\x1b[?2031h" + colorQuestions()
}

// furtherQuestions returns those that Terminal.app would print as text, given the answers to the
// first. Over ssh it is known only by saying no more than that it is a VT100.
func furtherQuestions(t *socket.Terminal, device string) string {
	mayBeApples := device == "\x1b[?1;2c" && t.Program == "" && !slices.Contains(t.Features, "kitty")
	if mayBeApples || os.Getenv("TERM_PROGRAM") == "Apple_Terminal" && t.Program == "" || slices.Contains(t.Features, "basic") || hasPrefix(t.Term, "screen") {
		return ""
	}
	return "\x1b[?2026$p\x1bP+q524742\x1b\\"
}

func hex(c color.Color) string {
	if c == nil {
		return ""
	}
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// learn takes in a terminal's answer, and reports whether the event was one.
func learn(t *socket.Terminal, event uv.Event) bool {
	switch e := event.(type) {
	case uv.TerminalVersionEvent:
		// Whatever can say its name is recent enough for RGB.
		t.Program = e.Name
		add(t, true, "RGB", "extkeys", "clipboard", "cstyle", "ccolour", "strikethrough")
		add(t, !hasPrefix(e.Name, "XTerm"), "usstyle", "overline")
	case uv.ModeReportEvent:
		add(t, e.Mode == ansi.ModeSynchronizedOutput && (e.Value == ansi.ModeSet || e.Value == ansi.ModeReset), "sync")
	case uv.KeyboardEnhancementsEvent:
		add(t, true, "kitty")
	case uv.CapabilityEvent:
		add(t, hasPrefix(e.Content, "RGB"), "RGB")
	case uv.ForegroundColorEvent:
		t.Fg = hex(e.Color)
	case uv.BackgroundColorEvent:
		t.Bg = hex(e.Color)
	case uv.CursorColorEvent:
		t.Cursor = hex(e.Color)
	case uv.UnknownOscEvent:
		fields := strings.Split(strings.TrimRight(string(e), "\a\x1b\\"), ";")
		if len(fields) != 3 || fields[0] != "\x1b]4" {
			break
		}
		if i, err := strconv.ParseUint(fields[1], 10, 4); err == nil {
			t.Palette = append(t.Palette, make([]string, basicColors-len(t.Palette))...)
			t.Palette[i] = hex(ansi.XParseColor(fields[2]))
		}
	default:
		return false
	}
	return true
}

// Probe asks the terminal on standard input about itself, and adds its answers to t.
func Probe(t *socket.Terminal) {
	term := newTerminal(*t, func(socket.Message) {})
	if term.take() != nil {
		return
	}
	var settings atomic.Pointer[socket.Attached]
	settings.Store(new(socket.Attached))
	stop := func() {}
	if r, err := startReader(term, &settings, func(read func()) { go read() }, func() {}); err == nil {
		stop = r.stop
	}
	term.awaitAnswers() // they may lead to further questions
	term.giveBack(stop)
	*t = *term.description()
}
