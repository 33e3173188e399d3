package vt

import (
	"fmt"
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/term/cell"
)

func testConfig() Config {
	return Config{HistoryLines: 50_000, HistoryBytes: 64 << 20, CellWidth: 8, CellHeight: 16, Term: "tmux-256color", Version: "1.0"}
}

func newTerminal(cols, rows int) *Terminal { return New(cols, rows, testConfig(), new(MemoryStore)) }

// write takes < for CSI, to keep the tables readable.
func (t *Terminal) write(s string) *Terminal {
	t.Write([]byte(strings.NewReplacer("<<", "\x1b[<", "<", "\x1b[").Replace(s)))
	return t
}

func (t *Terminal) capture(extent Extent, how Capture) string {
	s := t.Snapshot(extent)
	defer s.Release()
	return string(s.AppendRows(nil, 0, s.Len(), how))
}

func (t *Terminal) shown() string {
	return strings.ReplaceAll(strings.TrimRight(t.capture(ScreenOnly, Capture{}), "\n"), "\n", "|")
}

func TestSequences(t *testing.T) {
	const (
		grid    = "abcde\r\nfghij\r\nklmno\r\npqrst"
		sides   = "<?69h<2;4s"
		box     = grid + sides + "<2;3r"
		guarded = "a\x1bVb\x1bWc"
		locked  = "a<1\"qb<0\"qc"
	)
	for _, c := range []struct{ name, in, screen, cursor string }{
		{"last column waits", "abcde", "abcde", "4,0"},
		{"wrap", "abcdef", "abcde|f", "1,1"},
		{"no wrap", "<?7labcdefg", "abcdg", "4,0"},
		{"CR ends the wait", "abcde\rx", "xbcde", "1,0"},
		{"BS from the wait", "abcde\bx", "abcxe", "4,0"},
		{"EL ends the wait", "abcde<Kx", "abcdx", "4,0"},
		{"SGR keeps the wait", "abcde<1mx", "abcde|x", "1,1"},
		{"tab stops at the edge", "\t\tx", "    x", "4,0"},
		{"HTS, CHT, CBT", "<2G\x1bH<4G\x1bH\r<2Ia<2Zb", " b a", "2,0"},
		{"TBC", "<2G\x1bH<g\r\tx", "    x", "4,0"},
		{"CUP zero is one", "<2;2H<0;0Hx", "x", "1,0"},
		{"CUP clamps", "<99;99H", "", "4,3"},
		{"HPR, VPR", "<2a<2e", "", "2,2"},
		{"CNL, CPL", "ab<2E<F", "ab", "0,1"},
		{"CUU stops at the margin", "<2;3r<3;1H<9A", "", "0,1"},
		{"CUD below the region", "<1;2r<3;1H<9B", "", "0,3"},
		{"CUF, CUB stop at the sides", sides + "<3G<9Cx<9Dy", " y x", "2,0"},
		{"origin", box + "<?6h<HX<9;9HY", "abcde|fXhij|klmYo|pqrst", "3,2"},
		{"CR to the left margin", sides + "<4G\r", "", "1,0"},
		{"CR left of the margin", sides + "<1G\r", "", "0,0"},
		{"wrap within the sides", sides + "<2G12345", " 123| 45", "3,1"},
		{"LF scrolls the box", box + "<3;3H\n", "abcde|flmnj|k   o|pqrst", "2,2"},
		{"LF beside the box", box + "<3;5H\n", "abcde|fghij|klmno|pqrst", "4,2"},
		{"RI scrolls the box", box + "<2;3H\x1bM", "abcde|f   j|kghio|pqrst", "2,1"},
		{"SU", grid + "<2S", "klmno|pqrst", "4,3"},
		{"SD", grid + "<3T", "|||abcde", "4,3"},
		{"IL", grid + "<2;3H<L", "abcde||fghij|klmno", "0,1"},
		{"DL", grid + "<2;3H<2M", "abcde|pqrst", "0,1"},
		{"IL outside the region", box + "<1;3H<L", "abcde|fghij|klmno|pqrst", "2,0"},
		{"ICH", "abcde<2G<2@", "a  bc", "1,0"},
		{"DCH", "abcde<2G<2P", "ade", "1,0"},
		{"DCH within the sides", "abcde" + sides + "<2G<P", "acd e", "1,0"},
		{"ECH ignores the sides", "abcde" + sides + "<3G<9X", "ab", "2,0"},
		{"IRM", "abcd\r<4hxy", "xyabc", "2,0"},
		{"LNM", "<20ha\nb", "a|b", "1,1"},
		{"REP", "a<6b", "aaaaa|aa", "2,1"},
		{"ED 0", grid + "<2;3H<J", "abcde|fg", "2,1"},
		{"ED 1", grid + "<2;3H<1J", "|   ij|klmno|pqrst", "2,1"},
		{"DECIC", box + "<2;3H<'}", "abcde|fg hj|kl mo|pqrst", "2,1"},
		{"DECDC", box + "<2;2H<'~", "abcde|fhi j|kmn o|pqrst", "1,1"},
		{"DECBI", "ab\r\x1b6", " ab", "0,0"},
		{"DECFI", "abcde\x1b9", "bcde", "4,0"},
		{"DECCRA overlaps", grid + "<1;1;2;2;1;2;2;1$v", "abcde|fabij|kfgno|pqrst", "4,3"},
		{"DECCRA clips", grid + "<1;1;2;2;1;4;5;1$v", "abcde|fghij|klmno|pqrsa", "4,3"},
		{"DECFRA", "<42;2;2;3;9$x", "| ****| ****", "0,0"},
		{"DECERA under origin", box + "<?6h<1;1;1;2$z", "abcde|f  ij|klmno|pqrst", "1,1"},
		{"DECSEL spares", locked + "<?2K", " b", "3,0"},
		{"DECSERA spares", locked + "<${", " b", "3,0"},
		{"EL ignores DECSCA", locked + "<2K", "", "3,0"},
		{"EL spares SPA", guarded + "<2K", " b", "3,0"},
		{"reverse wrap follows a wrap", "<?45habcdef\b\bX", "abcdX|f", "4,0"},
		{"reverse wrap stops at a line", "<?45ha\r\n\b", "a", "0,1"},
		{"extended reverse wrap", "<?1045h\b", "", "4,3"},
		{"DECSC keeps the wait", "abcde\x1b7<H\x1b8f", "abcde|f", "1,1"},
		{"DECRC unsaved", "<2;2H\x1b8", "", "0,0"},
		{"a saved cursor per screen", "<2;2H\x1b7<?47h<3;3H\x1b7<?47l\x1b8", "", "1,1"},
		{"47 keeps its text", "<?47hx<?47l<?47h", "x", "1,0"},
		{"1047 clears on leaving", "<?1047hx<?1047l<?47h", "", "1,0"},
		{"1049", "ab<?1049h<3;3Hx<?1049l", "ab", "2,0"},
		{"1048", "<2;2H<?1048h<H<?1048l", "", "1,1"},
		{"XTSAVE", "<?7s<?7l<?7rabcdef", "abcde|f", "1,1"},
		{"DECALN", "<2;3r\x1b#8", "EEEEE|EEEEE|EEEEE|EEEEE", "0,0"},
		{"DECSTR", box + "<?6h<4h<!p<Hx", "xbcde|fghij|klmno|pqrst", "1,0"},
		{"RIS", box + "\x1bc", "", "0,0"},
		{"DECCOLM needs mode 40", "a<?3hb<?40h<?3lc", "c", "1,0"},
		{"line drawing", "\x1b(0lqk\x1b(Bq", "┌─┐q", "4,0"},
		{"SO, SI, SS2", "\x1b)0\x1b*0\x0ex\x0fx\x1bNxx", "│x│x", "4,0"},
		{"wide wraps early", "abcd世", "abcd|世", "2,1"},
		{"overwriting half", "世界<2Gx", " x界", "2,0"},
		{"DCH of half", "世界\r<P", " 界", "0,0"},
		{"ICH pushes half out", "abc世\r<@", " abc", "0,0"},
		{"combining", "e\u0301x", "e\u0301x", "2,0"},
		{"combining in the last column", "abcde\u0301", "abcde\u0301", "4,0"},
		{"VS16 widens", "❤\ufe0fx", "❤\ufe0fx", "3,0"},
		{"VS16 wraps", "abcd❤\ufe0f", "abcd|❤\ufe0f", "2,1"},
		{"ZWJ family", "👨\u200d👩\u200d👧x", "👨\u200d👩\u200d👧x", "3,0"},
		{"skin tone", "👍🏽x", "👍🏽x", "3,0"},
		{"two flags", "🇩🇪🇫🇷", "🇩🇪🇫🇷", "4,0"},
		{"broken UTF-8", "a\xe2\x82b\xff", "a\ufffdb\ufffd", "4,0"},
		{"CAN ends a sequence", "<3\x18a", "a", "1,0"},
		{"a control inside CSI", "ab<\r2Cx", "abx", "3,0"},
		{"strings are skipped", "\x1b_a\x1b\\\x1b^b\x1b\\\x1bXc\x1b\\\x1bPd\x1b\\e", "e", "1,0"},
	} {
		t.Run(c.name, func(t *testing.T) {
			term := newTerminal(5, 4).write(c.in)
			if got, at := term.shown(), fmt.Sprintf("%d,%d", term.Cur.X, term.Cur.Y); got != c.screen || at != c.cursor {
				t.Errorf("got %q at %s, want %q at %s", got, at, c.screen, c.cursor)
			}
			if err := term.Check(); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestReplies(t *testing.T) {
	for in, want := range map[string]string{
		"<c<5n":                   "<?64;6;21;22;28c<0n",
		"<>c":                     "<>41;390;0c",
		"<3;4H<6n<?6n":            "<3;4R<?3;4;1R",
		"<2;4r<?6h<6n":            "<1;1R",
		"<?2004h<?2004$p<?1$p":    "<?2004;1$y<?1;2$y",
		"<?9999$p<4$p<1$p":        "<?9999;0$y<4;2$y<1;4$y",
		"<18t<14t<16t":            "<8;5;10t<4;80;80t<6;16;8t",
		"\x1b]2;rm -rf\a<21t<20t": "",
		"<>q":                     "\x1bP>|belay 1.0\x1b\\",
		"<2;3r\x1bP$qr\x1b\\":     "\x1bP1$r2;3r\x1b\\",
		"\x1bP$qtouch x\x1b\\":    "\x1bP0$r\x1b\\",
		"\x1bP+q436f;6c73\x1b\\":  "\x1bP1+r436f=323536\x1b\\\x1bP0+r\x1b\\",
		"\x1b]52;c;?\a":           "",
		"<>1u<>5u<?u<<u<?u":       "<?5u<?1u",
		"<=3u<=1;3u<?u":           "<?2u",
		"<>4;2m<?4m":              "<>4;2m",
		"\x1b]11;white\a<?996n":   "<?997;2n",
		"\x1b]4;1;#123456;1;?\a":  "\x1b]4;1;rgb:1212/3434/5656\a",
		"\x1b]11;?\a<?996n":       "",

		"\x1b]11;#000\a\x1b]10;rgb:f/0/8;?\x1b\\": "\x1b]11;rgb:0000/0000/0000\x1b\\",

		"\x1b]4;1;blue\a\x1b]104\a\x1b]4;1;?\a":    "",
		"\x1b]4;17;red\a\x1b]104\a\x1b]4;17;?\a":   "\x1b]4;17;rgb:0000/0000/5f5f\a",
		"<1;4:3;38;2;1;2;3;41m\x1bP$qm\x1b\\":      "\x1bP1$r0;1;4:3;38:2::1:2:3;41m\x1b\\",
		"<58:5:9;53;48:2::4:5:6;21m\x1bP$qm\x1b\\": "\x1bP1$r0;53;4:2;48:2::4:5:6;58:5:9m\x1b\\",
	} {
		got := strings.ReplaceAll(string(newTerminal(10, 5).write(in).TakeReplies()), "\x1b[", "<")
		if got != want {
			t.Errorf("%q: got %q, want %q", in, got, want)
		}
	}
}

func TestEvents(t *testing.T) {
	term := newTerminal(10, 5).write("\a\a\x1b]0;one\a<22t\x1b]2;two\a<23t\x1b]52;c;aGk=\a\x1bPtmux;\x1b\x1b]9;x\a\x1b\\\x1bkname\x1b\\")
	want := []Event{
		{Kind: Bell}, {Kind: TitleChanged}, {Kind: SetClipboard, Text: "hi", Selection: "c"}, {Kind: Passthrough, Text: "\x1b]9;x\a"}, {Kind: Rename, Text: "name"},
	}
	if got := term.TakeEvents(); fmt.Sprint(got) != fmt.Sprint(want) || term.Title != "one" {
		t.Errorf("got %v with title %q", got, term.Title)
	}
}

func TestAnswersWaitInOrderForColoursThatAreComing(t *testing.T) {
	for bg, want := range map[cell.Color]string{cell.RGB(1, 2, 3): "\x1b]11;rgb:0101/0202/0303\a\x1b[1;1R", cell.Default: "\x1b[1;1R"} {
		term := newTerminal(10, 5)
		term.Config.ColorsComing = true
		if got := string(term.write("<5n\x1b]11;?\a<6n").TakeReplies()); got != "\x1b[0n" {
			t.Errorf("at first: %q", got)
		}
		term.Configure(Config{Bg: bg})
		if got := string(term.TakeReplies()); got != want {
			t.Errorf("then: %q, want %q", got, want)
		}
	}
}

func TestAnUpdateShowsOnlyOnceItIsFinished(t *testing.T) {
	term := newTerminal(10, 5).write("<?2026hone<?2026l<?2026h<Htw")
	if got := term.Finished().Line(0).Text(); got != "one" {
		t.Errorf("in the middle of the second: %q", got)
	}
	if got := term.write("o<?2026l").Finished().Line(0).Text(); got != "two" {
		t.Errorf("after it: %q", got)
	}
}

func TestLinksNeverRunOut(t *testing.T) {
	term := newTerminal(200, 100)
	for i := range 3 * cell.MaxLinks {
		term.write(fmt.Sprintf("\x1b]8;;%x\ay", i))
		if line := term.Line(term.Cur.Y); line.At(line.Used()-1).Style().Link() == 0 {
			t.Fatalf("link %d was lost", i)
		}
	}
}

func TestEraseTakesTheBackground(t *testing.T) {
	line := newTerminal(4, 2).write("<1;44m<2J").Line(1)
	if got := line.At(3).Style(); got != (cell.Style{}).WithBg(cell.Basic(4)) {
		t.Errorf("erased cell has background %v and attributes %v", got.Bg(), got.Attr())
	}
}

func TestNoSequencePaintsAHugeScreen(t *testing.T) {
	for _, input := range []string{"\x1b#8", "<41m<2J", "<41m<9999S", "<41m<9999L", "<65$x", "<41m<$z", "<;;;;1$r", "<;;;;;2;2$v", "<'}", "<?69h<2;9999s<S"} {
		term := newTerminal(10_000, 10_000).write(input + "<m<Hok")
		cells := 0
		for _, row := range term.screen {
			cells += cap(row.Cells)
		}
		if cells > 10_000 || term.Line(0).Text() != "ok" {
			t.Errorf("%q left %d cells, and %q", input, cells, term.Line(0).Text())
		}
	}
}

func TestAHugeScreenHoldsALimitedArea(t *testing.T) {
	term := newTerminal(10_000, 10_000).write("<41m<1000L<1000L<m<9999Hlast")
	cells := 0
	for _, row := range term.screen {
		cells += len(row.Cells)
	}
	if cells > maxArea || cells < maxArea/2 || term.Line(9998).Text() != "last" {
		t.Errorf("%d cells are left, and %q", cells, term.Line(9998).Text())
	}
}

func TestHostileInputIsBounded(t *testing.T) {
	term := newTerminal(80, 24)
	term.write("a" + strings.Repeat("\u0301", 10_000))
	if n := len(term.Line(0).Text()); n > cell.MaxCluster {
		t.Errorf("a cell holds %d bytes", n)
	}
	term.write("\x1b]2;" + strings.Repeat("x", MaxString+10))
	if n := len(term.Parser.Data); n > MaxString {
		t.Errorf("a string holds %d bytes", n)
	}
	term.write("\a")
	if term.Title != "" {
		t.Error("a string past the limit was used")
	}
	for i := range 20_000 {
		term.write(fmt.Sprintf("\x1b]8;;http://x/%0200d\x1b\\y", i))
	}
	if n := term.table.Size(); n > 2<<20 {
		t.Errorf("the table holds %d bytes", n)
	}
	if line := term.Line(22); !strings.HasPrefix(line.Table.Target(line.At(0).Style().Link()), ";http://x/") {
		t.Error("links stopped working")
	}
}
