package ui

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/xo/terminfo"
	"golang.org/x/sys/unix"

	"github.com/belay/belay/socket"
)

// Describe returns the name, TERM and size of the terminal on standard input, or nil if
// that is none. Features are added as the user gave them.
func Describe(features ...string) *socket.Terminal {
	t := &socket.Terminal{Term: os.Getenv("TERM"), Features: features}
	isTerminal := measure(t)
	if !isTerminal {
		return nil
	}
	t.TTY = ttyName()
	return t
}

// measure sets t's size, and reports whether standard input is a terminal. 80x24 stands in for a size of 0.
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

// ttyName returns the path of the terminal on standard input, or "". Without /proc it searches /dev.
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

// addIf gives t those of the features that it lacks, if when is true.
func addIf(t *socket.Terminal, when bool, features ...string) {
	for _, f := range features {
		if when && !slices.Contains(t.Features, f) {
			t.Features = append(t.Features, f)
		}
	}
}

// Inspect adds what the environment and terminfo say of a terminal. More is learned
// by asking it, once attached.
func Inspect(t *socket.Terminal) {
	inspected := slices.Contains(t.Features, "basic") || slices.Contains(t.Features, "acs") && t.Colors > 0
	if inspected {
		return
	}
	locale := strings.ToUpper(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG"), "UTF-8"))
	addIf(t, strings.Contains(locale, "UTF-8") || strings.Contains(locale, "UTF8") || os.Getenv("BELAY") != "", "UTF-8")
	basic := hasPrefix(t.Term, "linux", "vt1", "vt2", "vt3", "vt4", "vt5", "ansi", "cons", "sun", "dumb")
	screen := hasPrefix(t.Term, "screen")
	addIf(t, basic, "basic")
	addIf(t, !basic, "mouse", "focus", "title")
	// A terminal passes over these if it does not know them. GNU screen does not.
	addIf(t, !basic && !screen, "bpaste", "clipboard", "cstyle", "ccolour", "extkeys", "strikethrough", "hyperlinks", "osc7")
	addIf(t, !basic && slices.Contains([]string{"truecolor", "24bit"}, os.Getenv("COLORTERM")), "RGB")

	entry, err := terminfo.Load(t.Term)
	t.Colors = 256
	if err != nil {
		addIf(t, true, "acs")
		return
	}
	t.Colors = min(max(entry.Num(terminfo.MaxColors), 0), 256)
	flags := entry.ExtBoolCapsShort()
	sequences := entry.ExtStringCapsShort()
	addIf(t, t.Colors == 256, "256")
	addIf(t, entry.Has(terminfo.BackColorErase), "bce")
	addIf(t, len(entry.Strings[terminfo.AcsChars]) > 0, "acs")
	addIf(t, flags["RGB"] || flags["Tc"] || sequences["setrgbf"] != nil, "RGB")
	addIf(t, sequences["Smulx"] != nil, "usstyle")
	addIf(t, sequences["Smol"] != nil, "overline")
	addIf(t, sequences["Sync"] != nil, "sync")
}
