package ui

import (
	"fmt"
	"image/color"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"github.com/belay/belay/socket"
)

const (
	// askDevice is answered by every terminal, and in order, so it ends each batch of questions.
	askDevice      = "\x1b[c"
	askDeviceLong  = "\x1b[0c"                                       // the same query, as a program may write it
	askColors      = "\x1b]10;?\x1b\\\x1b]11;?\x1b\\\x1b]12;?\x1b\\" // foreground, background and cursor
	askVersion     = "\x1b[>q"
	askKitty       = "\x1b[?u"             // whether it has kitty's keyboard protocol
	askSync        = "\x1b[?2026$p"        // whether it has synchronized output
	askRGB         = "\x1bP+q524742\x1b\\" // XTGETTCAP, with RGB in hex
	askCell        = "\x1b[16t"            // the size of one, in pixels
	askSixelColors = "\x1b[?1;1;0S"
	// askGraphics has the terminal try a picture of one pixel by kitty's protocol, under graphicsProbe as its id.
	askGraphics   = "\x1b_Gi=1644167167,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\"
	graphicsProbe = 1644167167
	// watchScheme has the terminal report each change between dark and light.
	watchScheme = "\x1b[?2031h"

	basicColors = 16 // of the palette, which are asked for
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
		return askVersion
	}
	return askVersion + askKitty + watchScheme + colorQuestions()
}

// furtherQuestions returns those that Terminal.app would print as text, given the answers to the
// first. Over ssh it is known only by saying no more than that it is a VT100.
func furtherQuestions(t *socket.Terminal, device string) string {
	mayBeApples := device == "\x1b[?1;2c" && t.Program == "" && !slices.Contains(t.Features, "kitty")
	saysApples := os.Getenv("TERM_PROGRAM") == "Apple_Terminal" && t.Program == ""
	if mayBeApples || saysApples || slices.Contains(t.Features, "basic") || hasPrefix(t.Term, "screen") {
		return ""
	}
	further := askSync + askRGB
	if t.Width == 0 {
		further += askCell
	}
	if slices.Contains(t.Features, "sixel") {
		further += askSixelColors
	}
	if !hasPrefix(t.Program, "tmux") && !hasPrefix(t.Term, "tmux") || hasPrefix(t.Program, "belay") { // tmux would take it for a title
		further += askGraphics
	}
	return further
}

func hexColor(c color.Color) string {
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
		addIf(t, true, "RGB", "extkeys", "clipboard", "cstyle", "ccolour", "strikethrough")
		addIf(t, !hasPrefix(e.Name, "XTerm"), "usstyle", "overline")
	case uv.ModeReportEvent:
		addIf(t, e.Mode == ansi.ModeSynchronizedOutput && (e.Value == ansi.ModeSet || e.Value == ansi.ModeReset), "sync")
	case uv.KeyboardEnhancementsEvent:
		addIf(t, true, "kitty")
	case uv.CapabilityEvent:
		addIf(t, hasPrefix(e.Content, "RGB"), "RGB")
	case uv.KittyGraphicsEvent:
		addIf(t, e.Options.ID == graphicsProbe && string(e.Payload) == "OK", "kittygraphics")
		return e.Options.ID == graphicsProbe
	case uv.CellSizeEvent:
		t.CellWidth, t.CellHeight = e.Width, e.Height
	case uv.UnknownCsiEvent:
		var colors int
		if _, err := fmt.Sscanf(string(e), "\x1b[?1;0;%dS", &colors); err == nil {
			t.SixelColors = colors
		}
		return strings.HasSuffix(string(e), "S")
	case uv.ForegroundColorEvent:
		t.Fg = hexColor(e.Color)
	case uv.BackgroundColorEvent:
		t.Bg = hexColor(e.Color)
	case uv.CursorColorEvent:
		t.Cursor = hexColor(e.Color)
	case uv.UnknownOscEvent: // a colour of the palette is OSC 4;index;colour
		fields := strings.Split(strings.TrimRight(string(e), "\a\x1b\\"), ";")
		if len(fields) != 3 || fields[0] != "\x1b]4" {
			break
		}
		if i, err := strconv.ParseUint(fields[1], 10, 4); err == nil {
			t.Palette = append(t.Palette, make([]string, basicColors-len(t.Palette))...)
			t.Palette[i] = hexColor(ansi.XParseColor(fields[2]))
		}
	default:
		return false
	}
	return true
}

// Probe asks the terminal on standard input about itself, and adds its answers to t.
func Probe(t *socket.Terminal) {
	term := newTerminal(*t, func(socket.Message) {})
	if err := term.take(); err != nil {
		return
	}
	var settings atomic.Pointer[socket.Attached]
	settings.Store(new(socket.Attached))
	stop := func() {}
	r, err := startReader(term, &settings, func(read func()) { go read() }, func() {})
	if err == nil {
		stop = r.stop
	}
	term.awaitAnswers() // they may lead to further questions
	term.giveBack(stop)
	*t = *term.description()
}
