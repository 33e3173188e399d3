package vt

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/belay/belay/session/internal/term/cell"
)

func TestMain(m *testing.M) {
	// Seeded, unless the command line says otherwise.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "1000")
	os.Exit(m.Run())
}

var (
	texts   = []string{"a", "hello ", "wrapping text", " ", "世", "界x", "e\u0301", "👍🏽", "❤\ufe0f", "🇩🇪", "\r\n", "\r\n"}
	styles  = []string{"<m", "<1;31m", "<44m", "<4:3;58;5;1m", "<38;2;1;2;3m", "<7m", "\x1b]8;;http://a\x1b\\", "\x1b]8;;\a"}
	oddball = []string{
		"\n", "\r", "\t", "\b", "\x1b7", "\x1b8", "\x1bM", "\x1b6", "\x1b9", "\x1b#8", "\x1b(0", "\x1b(B", "\x1bV", "\x1bW", "\xff", "\xe4\xb8",
		"\u0301", "\ufe0f", "\u200d", "\x00", "\x1b", "<", "\x1b]2;t", "\a", "<4h", "<4l", "<!p", "\x1bc", "\x1b]133;A\a", "<6n",
	}
	finals = strings.Fields(`@ A B C D E F G H I J K L M P S T X Z a b d e g r s u '} '~ $v $x $z ${ $r $t "q`)
)

func output() *rapid.Generator[string] {
	csi := rapid.Custom(func(t *rapid.T) string {
		numbers := rapid.SliceOfN(rapid.IntRange(0, 9), 0, 7).Draw(t, "params")
		return "<" + strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ";") + rapid.SampledFrom(finals).Draw(t, "final")
	})
	mode := rapid.Custom(func(t *rapid.T) string {
		return "<?" + rapid.SampledFrom(strings.Fields("6 7 45 47 69 69 1045 1047 1049")).Draw(t, "mode") + rapid.SampledFrom([]string{"h", "l"}).Draw(t, "set")
	})
	return joined(rapid.OneOf(rapid.SampledFrom(texts), rapid.SampledFrom(texts), rapid.SampledFrom(styles), rapid.SampledFrom(oddball), csi, mode))
}

func joined(piece *rapid.Generator[string]) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(piece, 5, 60), func(pieces []string) string {
		return strings.ReplaceAll(strings.Join(pieces, ""), "<", "\x1b[")
	})
}

func size(t *rapid.T) (cols, rows int) {
	return rapid.IntRange(1, 12).Draw(t, "cols"), rapid.IntRange(1, 6).Draw(t, "rows")
}

func (t *Terminal) describe() string {
	return fmt.Sprintf("%q %d,%d %v %x %q", t.capture(Everything, Capture{Styles: true}), t.Cur.X, t.Cur.Y, t.Cur.Pending, t.Modes, t.Title)
}

func TestAnySplitGivesTheSameScreen(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cols, rows := size(t)
		whole := newTerminal(cols, rows)
		split := newTerminal(cols, rows)
		data := []byte(output().Draw(t, "output"))
		whole.Write(data)
		for len(data) > 0 {
			n := rapid.IntRange(1, min(len(data), 5)).Draw(t, "n")
			split.Write(data[:n])
			data = data[n:]
		}
		if a, b := whole.describe(), split.describe(); a != b || string(whole.replies) != string(split.replies) {
			t.Fatalf("whole: %s\nsplit: %s", a, b)
		}
	})
}

// Long writes take the quick paths, and single bytes none of them.
func TestTheQuickPathsGiveTheSameScreen(t *testing.T) {
	pieces := append(strings.Fields("слово 한국 ─┐ 😀 é o\u0302 \u0301 \u200d \ufe0f \U0010ffff \u0085 \xc0\x80 \xe0\x80\x80 \xed\xa0\x80 \xf4\x90\x80\x80 \xf0\x8f\xbf\xbf 👩\u200d💻 ~!~!~!~! \x7f \x1f \x80 \xff \x1b(0 \x1b(B "+
		"<38;2;0;17;255m <48;2;255;255;255m <38;2;;;m <38;2;1;2;3;48;2;40;50;60m <48;2;1;2;256m <38;2;0001;2;3m <38;2;1;2;3;1m <38;2;1:2;3m <38;2;1;2;3H"), texts...)
	rapid.Check(t, func(t *rapid.T) {
		whole, split := newTerminal(40, 3), newTerminal(40, 3)
		data := []byte(strings.Repeat(joined(rapid.SampledFrom(pieces)).Draw(t, "output"), 3))
		whole.Write(data)
		for i := range data {
			split.Write(data[i : i+1])
		}
		if a, b := whole.describe(), split.describe(); a != b || whole.LastRune != split.LastRune {
			t.Fatalf("whole: %s\nsplit: %s", a, b)
		}
	})
}

func TestHistoryGivesBackWhatTheScreenHad(t *testing.T) {
	pieces := slices.Concat(texts, styles, []string{"\t", "<3C", "<2D", "<X", "😀", "\U0010ffff", "\u07ff\u0800", strings.Repeat("я한", 50), strings.Repeat("─", 130)})
	pieces = slices.DeleteFunc(pieces, func(p string) bool { return p == "<44m" }) // a background fills the rows that scroll in
	rapid.Check(t, func(t *rapid.T) {
		scrolled, tall := newTerminal(300, 2), newTerminal(300, 70)
		data := []byte(joined(rapid.SampledFrom(pieces)).Draw(t, "output") + "\x1b[m\x1b]8;;\a\r\n.\r\n")
		scrolled.Write(data)
		tall.Write(data)
		got := strings.TrimRight(scrolled.capture(Everything, Capture{Styles: true}), "\n")
		want := strings.TrimRight(tall.capture(Everything, Capture{Styles: true}), "\n")
		if got != want {
			t.Fatalf("history: %q\n screen: %q", got, want)
		}
	})
}

func TestInvariantsSurviveWritesAndResizes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		term := newTerminal(size(t))
		for range 4 {
			term.Write([]byte(output().Draw(t, "output")))
			if err := term.Check(); err != nil {
				t.Fatal(err)
			}
			term.Resize(size(t))
			if rapid.Bool().Draw(t, "trim") {
				term.TrimBelowCursor()
			}
			if err := term.Check(); err != nil {
				t.Fatal(err)
			}
			if got, want := strings.Count(term.capture(Everything, Capture{}), "\n"), term.HistoryRows()+term.Rows; got != want {
				t.Fatalf("captured %d rows of %d", got, want)
			}
		}
	})
}

func TestResizingLosesNoText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		term := newTerminal(rapid.IntRange(2, 12).Draw(t, "cols"), 4)
		term.Write([]byte(joined(rapid.SampledFrom(texts)).Draw(t, "text") + "$"))
		text := func() string { return strings.TrimRight(term.capture(Everything, Capture{Join: true}), "\n") }
		want := text()
		for range 4 {
			term.Resize(size(t))
			if got := text(); got != want {
				t.Fatalf("got  %q\nwant %q", got, want)
			}
		}
		term.write("!")
		if text() != want+"!" {
			t.Fatalf("the cursor moved: %q", text())
		}
	})
}

func TestStyledCaptureReplays(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		term := newTerminal(12, 5)
		term.Write([]byte(joined(rapid.SampledFrom(append(append([]string{"<K"}, texts...), styles...))).Draw(t, "output")))
		want := term.capture(ScreenOnly, Capture{Styles: true})
		again := newTerminal(12, 5).write(strings.ReplaceAll(strings.TrimSuffix(want, "\n"), "\n", "\r\n"))
		for y := range 5 {
			a, b := term.Line(y), again.Line(y)
			for x := range 12 {
				ca, cb := a.At(x), b.At(x)
				if a.Table.Text([]cell.Cell{ca}) != b.Table.Text([]cell.Cell{cb}) || ca.Style().Bg() != cb.Style().Bg() ||
					!ca.Char().IsBlank() && ca.Style().WithLink(0) != cb.Style().WithLink(0) {
					t.Fatalf("cell %d,%d differs after %q", x, y, want)
				}
			}
		}
	})
}

func TestCheckpointAnywhere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		term := newTerminal(size(t))
		if rapid.IntRange(0, 30).Draw(t, "long") == 7 {
			term.write(numbered(0, 2100))
		}
		data := []byte(output().Draw(t, "output"))
		cut := rapid.IntRange(0, len(data)).Draw(t, "cut")
		term.Write(data[:cut])
		saved, err := term.AppendCheckpoint(nil)
		if err != nil {
			t.Fatal(err)
		}
		again, _, err := Restore(saved, term.history.store)
		if err != nil {
			t.Fatal(err)
		}
		if a, b := term.describe(), again.describe(); a != b {
			t.Fatalf("was: %s\nnow: %s", a[max(len(a)-300, 0):], b[max(len(b)-300, 0):])
		}
		term.history.store, again.history.store = keepAll{term.history.store}, keepAll{term.history.store}
		term.Write(data[cut:])
		again.Write(data[cut:])
		if a, b := term.capture(Everything, Capture{}), again.capture(Everything, Capture{}); a != b {
			t.Fatalf("was: %q\nnow: %q", a[max(len(a)-200, 0):], b[max(len(b)-200, 0):])
		}
	})
}

type keepAll struct{ Store }

func (keepAll) Drop(Ref) {}

func FuzzWrite(f *testing.F) {
	for i := range 20 {
		f.Add([]byte(output().Example(i)), uint8(i), uint8(7*i))
	}
	f.Fuzz(func(t *testing.T, data []byte, a, b uint8) {
		term := newTerminal(int(a%16)+1, int(a/16)+1)
		term.Config.HistoryLines = 100
		term.Config.HistoryBytes = 4096
		term.Config.ScrollOnClear = b&1 == 0
		term.Write(data[:len(data)/2])
		term.Resize(int(b%16)+1, int(b/16)+1)
		term.Write(data[len(data)/2:])
		if err := term.Check(); err != nil {
			t.Fatal(err)
		}
		term.describe()
	})
}

func FuzzRestore(f *testing.F) {
	for i := range 5 {
		saved, _ := newTerminal(6, 3).write(output().Example(i)).AppendCheckpoint(nil)
		f.Add(saved)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if term, _, err := Restore(data, new(MemoryStore)); err == nil {
			term.write("text\r\n<2b<L").Resize(9, 2)
			term.describe()
			if err := term.Check(); err != nil {
				t.Fatal(err)
			}
		}
	})
}
