package vt

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/term/cell"
)

func numbered(from, to int) string {
	var b strings.Builder
	for i := from; i < to; i++ {
		fmt.Fprintf(&b, "line %d\r\n", i)
	}
	return b.String()
}

func TestHistoryKeepsTheNewestLines(t *testing.T) {
	term := newTerminal(20, 3)
	term.Config.HistoryLines = 5000
	term.write(numbered(0, 12_000))
	want := strings.ReplaceAll(numbered(12_000-5002, 12_000), "\r", "") + "\n"
	if got := term.capture(Everything, Capture{}); got != want || term.HistoryRows() != 5000 {
		t.Errorf("%d rows, starting with %.20q", term.HistoryRows(), got)
	}
}

func TestEndlessLineIsCapped(t *testing.T) {
	term := newTerminal(80, 24)
	term.Config.HistoryBytes = 200_000
	noise := rand.New(rand.NewPCG(1, 2))
	chunk := make([]byte, 4096)
	for range 1000 {
		for i := range chunk {
			chunk[i] = 'a' + byte(noise.IntN(26))
		}
		term.Write(chunk)
	}
	if n := term.HistoryBytes(); n > 200_000 || n < 100_000 {
		t.Errorf("history takes %d bytes", n)
	}
	if got := term.capture(Everything, Capture{Join: true}); strings.Count(got, "\n") != 1 || !strings.HasSuffix(got, string(chunk)+"\n") {
		t.Error("the line does not read as one")
	}
}

func TestRowsAreCountedAsTheyAreWrapped(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pieces := []string{"a", "bcd", "日", "本語", "e\u0301", "👩‍🔬", "\x1b[31m", "\x1b[4;58;5;9m", "\x1b]8;;http://x\a", "\x1b[m", "\x1b[2C", "\x1b[44m\x1b[K", "\t", "\t"}
	term := newTerminal(30, 1)
	for range 500 {
		for range random.IntN(40) {
			term.Write([]byte(pieces[random.IntN(len(pieces))]))
		}
		term.Write([]byte("\r\n"))
	}
	p := term.history.openPage()
	for i := range p.lines {
		for cols := 1; cols < 12; cols++ {
			if got, want := p.rows(i, cols), len(wrapLine(nil, p.cells(nil, i, term.table), cols)); got != want {
				t.Fatalf("%q in %d columns: counted %d rows of %d", p.lineText(i), cols, got, want)
			}
		}
	}
	if len(p.lines) < 50 {
		t.Errorf("only %d lines were tried", len(p.lines))
	}
}

func TestSnapshotOutlivesHistory(t *testing.T) {
	store := new(MemoryStore)
	term := New(20, 3, testConfig(), store).write(numbered(0, 9000))
	s := term.Snapshot(Everything)
	term.write("<3J")
	if got := s.Line(17).Text(); got != "line 17" {
		t.Errorf("got %q", got)
	}
	s.Release()
	if len(store.blocks) != 0 {
		t.Errorf("%d blocks were never dropped", len(store.blocks))
	}
}

func TestWhatFeedsHistory(t *testing.T) {
	for in, want := range map[string]int{
		"<1;2ra\nb\nc":          1,
		"<2;3r<2Ha\nb\nc":       0,
		"<?1049ha\n\n\n\n\n":    0,
		"a<H<M":                 0,
		"<?69h<1;3sa\n\n\n\n\n": 0,
	} {
		if got := newTerminal(10, 3).write(in).HistoryRows(); got != want {
			t.Errorf("%q: %d rows, want %d", in, got, want)
		}
	}
}

func TestLinksAndStylesSurviveHistory(t *testing.T) {
	const line = "\x1b[1m\x1b[38;2;1;2;3m\x1b]8;;http://a\x1b\\世e\u0301\x1b]8;;\x1b\\x"
	term := newTerminal(10, 2).write(line + "<m\r\n" + numbered(0, 9000))
	if got := term.capture(Everything, Capture{Styles: true}); !strings.HasPrefix(got, line+"\n") {
		t.Errorf("got %.80q", got)
	}
}

func TestTabsSurviveHistoryUntilTheyAreWrittenOver(t *testing.T) {
	term := newTerminal(30, 2).write("a\tb\t\tc\r\nd\te<4GX\r\n" + numbered(0, 9000))
	snapshot := term.Snapshot(Everything)
	for y, want := range [][]int{{0, 7, 0, 7, 8}, {0, 0, 0, 0, 0}} {
		for i, x := range []int{0, 1, 8, 9, 16} {
			if got := cell.TabWidth(snapshot.Line(y).Cells, x); got != want[i] {
				t.Errorf("the tab at %d,%d has %d columns, want %d", x, y, got, want[i])
			}
		}
	}
}

func TestATabAtTheEndOfALineIsNoText(t *testing.T) {
	term := newTerminal(40, 2).write("日本語\t\t\t\r\nb\r\nc\r\n")
	if got := cell.TabWidth(term.Snapshot(Everything).Line(0).Cells, 16); got != 8 {
		t.Errorf("the last tab has %d columns", got)
	}
	term.Resize(10, 2)
	for _, how := range []Capture{{}, {Join: true}, {Join: true, Styles: true}} {
		if got := term.capture(Everything, how); got != "日本語\nb\nc\n\n" {
			t.Errorf("%+v gives %q", how, got)
		}
	}
}

func TestResize(t *testing.T) {
	for _, c := range []struct {
		name, in   string
		sizes      [][2]int
		screen, at string
	}{
		{"the cursor goes home when its text leaves", "abcdefgh<3G", [][2]int{{4, 3}}, "efgh", "0,0"},
		{"cursor follows", "abcdefgh<7G", [][2]int{{4, 3}}, "efgh", "2,0"},
		{"cursor after the text", "abcdefgh", [][2]int{{4, 3}, {10, 3}}, "abcdefgh", "8,0"},
		{"widen", "abcdefghijkl", [][2]int{{20, 3}}, "abcdefghijkl", "12,0"},
		{"wide characters", "a世界", [][2]int{{4, 3}}, "界", "2,0"},
		{"one column and back", "a世界", [][2]int{{1, 1}, {10, 3}}, "a世界", "5,0"},
		{"shorter drops blank rows", "a", [][2]int{{10, 1}}, "a", "1,0"},
		{"taller shows history", "1\r\n2\r\n3\r\n4", [][2]int{{10, 5}}, "1|2|3|4", "1,3"},
		{"taller after clear", "1\r\n2\r\n3\r\n4<H<2J", [][2]int{{10, 5}}, "", "0,0"},
		{"text under the cursor", "aaaa\r\nbbbb\r\ncccc<H", [][2]int{{2, 3}, {10, 3}}, "aaaa|bbbb|cccc", "0,0"},
		{"under the alternate screen", "abcdefgh<?1049hx", [][2]int{{4, 3}, {10, 3}}, "", "9,0"},
	} {
		t.Run(c.name, func(t *testing.T) {
			term := newTerminal(10, 3).write(c.in)
			for _, size := range c.sizes {
				term.Resize(size[0], size[1])
			}
			if term.OnAlt {
				c.screen = "abcdefgh"
				c.at = "8,0"
				term.write("<?1049l")
			}
			if got, at := term.shown(), fmt.Sprintf("%d,%d", term.Cur.X, term.Cur.Y); got != c.screen || at != c.at {
				t.Errorf("got %q at %s, want %q at %s", got, at, c.screen, c.at)
			}
		})
	}
}

func samples() map[string][]byte {
	noise := rand.New(rand.NewPCG(3, 4))
	words := strings.Fields("func return error server pane window history the of a 0x1f 1024 := { } if for range")
	word := func() string { return words[noise.IntN(len(words))] }
	lines := map[string]func() string{
		"text": func() string {
			return "\t" + word() + " " + word() + word() + " " + word() + " " + word() + word() + "\r\n"
		},
		"log": func() string {
			return fmt.Sprintf("\x1b[2m%d\x1b[0m \x1b[32mINFO\x1b[0m %s %s \x1b[36m%s\x1b[0m=%d\r\n", noise.Int(), word(), word(), word(), noise.Int())
		},
		"wide": func() string {
			return strings.Repeat("日本語のテキスト "+string(rune(0x4e00+noise.IntN(9000)))+"👍🏽", 4) + "\r\n"
		},
		"mixed": func() string {
			return "слово 한국 cafe\u0301 ─┐ 😀 " + word() + string(rune(0x4e00+noise.IntN(9000))) + "\r\n"[:2*noise.IntN(2)]
		},
		"rgb": func() string {
			return fmt.Sprintf("\x1b[38;2;%d;%d;%dm#", noise.IntN(256), noise.IntN(256), noise.IntN(256))
		},
		"cursor": func() string { return fmt.Sprintf("\x1b[%d;%dH%s", 1+noise.IntN(50), 1+noise.IntN(190), word()) },
	}
	all := map[string][]byte{}
	for name, line := range lines {
		var b bytes.Buffer
		for b.Len() < 1<<20 {
			b.WriteString(line())
		}
		all[name] = b.Bytes()
	}
	return all
}

func TestSteadyOutputAllocatesNothingPerLine(t *testing.T) {
	for name, data := range samples() {
		term := newTerminal(200, 50)
		term.Write(data)
		allocations := testing.AllocsPerRun(3, func() { term.Write(data) })
		// Sealing a block allocates its summary, and here the store's copy.
		if limit := float64(len(data) / 4000); allocations > limit {
			t.Errorf("%s: %.0f allocations for %d lines", name, allocations, bytes.Count(data, []byte("\n")))
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for name, data := range samples() {
		b.Run(name, func(b *testing.B) {
			term := newTerminal(200, 50)
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				for rest := data; len(rest) > 0; rest = rest[min(len(rest), 4096):] {
					term.Write(rest[:min(len(rest), 4096)])
				}
			}
		})
	}
}

func BenchmarkCapture(b *testing.B) {
	term := newTerminal(200, 50)
	data := samples()["log"]
	for range 4 {
		term.Write(data)
	}
	for b.Loop() {
		term.capture(Everything, Capture{})
	}
}
