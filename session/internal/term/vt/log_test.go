package vt

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func logOf(l *Log, pieces ...string) (text string) {
	for _, piece := range pieces {
		text += string(l.Write([]byte(piece)))
	}
	return text + string(l.Rest())
}

func TestLog(t *testing.T) {
	long := strings.Repeat("x", 50_000)
	for _, c := range []struct{ name, in, want string }{
		{"lines", "a\r\n\r\nb\tc  \r\nlast", "a\n\nb\tc  \nlast\n"},
		{"a long line", long + "\r\n", long + "\n"},
		{"a bar", "10%\r 50% slow\r100%     \r\n", "100%\n"},
		{"a bar that is erased", "10%\r<Kdone\r\n", "done\n"},
		{"a spinner", "wait |\b/\b-\bok\r\n", "wait ok\n"},
		{"two bars", "top\r\na 1\r\nb 1\r\n<2A<2Ka 9\r\n<2Kb 9\r\nend\r\n", "top\na 9\nb 9\nend\n"},
		{"lines above a bar", "bar 1\r\n<A<Jone\r\nbar 2\r\n<F<Jtwo\r\n", "one\ntwo\n"},
		{"a bar at the bottom", "a\r\n\x1b7<24;0f[##..]\x1b8b\r\n", "a\nb\n"},
		{"an empty line after it", "a\r\n\x1b7<24;0f[##..]\x1b8\r\nb", "a\n\nb\n"},
		{"a cursor that never comes back", "a\r\n\x1b7<H<2Jfatal\r\n", "a\nfatal\n"},
		{"a bar that wraps", "1\r\n2\r\n" + strings.Repeat(long[:100]+"\r\n<2A<J", 3) + "end", "1\n2\nend\n"},
		{"erased row by row", "1\r\n" + strings.Repeat(long[:100]+"\r\n<A<2K<A<2K", 3) + "end", "1\nend\n"},
		{"a far move", "<9999Cx", strings.Repeat(" ", 80) + "x\n"},
		{"back to a saved place", "\x1b7a 1\r\nb 1\x1b8a 2\r\nb 2", "a 2\nb 2\n"},
		{"a cleared screen", "before<H<2J<3Jafter", "before\nafter\n"},
		{"the alternate screen", "a\r\n<?1049h<Hmenu\r\n<?1049lb\r\n", "a\nb\n"},
		{"wide characters", "日本\b\b語\r\né\r\n", "日語\né\n"},
		{"no sequence gets through", "\x1b]0;title ✳\a\x1b]52;c;aGk=\x1b\\a<6n\a\u009bb\xff\x1bkname\x1b\\", "ab\ufffd\n"},
		{"above the first line", "<999Aa\r\nb", "a\nb\n"},
	} {
		in := strings.ReplaceAll(c.in, "<", "\x1b[")
		if got := logOf(new(Log), in); got != c.want {
			t.Errorf("%s: got %.80q, want %.80q", c.name, got, c.want)
		}
		var bytes []string
		for i := range len(in) {
			bytes = append(bytes, in[i:i+1])
		}
		if got := logOf(new(Log), bytes...); got != c.want {
			t.Errorf("%s, a byte at a time: got %.80q", c.name, got)
		}
	}
}

func TestEachLineOfALogHasItsOwnStyles(t *testing.T) {
	got := logOf(&Log{Styles: true}, "\x1b[31mold\rred\r\nstill\x1b[m plain\r\n")
	if want := "\x1b[31mred\x1b[0m\n\x1b[31mstill\x1b[0m plain\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestALogGoesOnFromWhereItWasHeld(t *testing.T) {
	const output = "one\r\n10%\r100%\r\nthree ✓\r\n\x1b[1mfour\r\n"
	for cut := range len(output) {
		var first Log
		text := string(first.Write([]byte(output[:cut]))) + string(first.Finished())
		offset, _ := first.Held()
		text += logOf(new(Log), output[offset:])
		if text != "one\n100%\nthree ✓\nfour\n" {
			t.Errorf("cut at %d: got %q", cut, text)
		}
	}
}

func TestLinesAboveARedrawAreFinished(t *testing.T) {
	var l Log
	for _, c := range []struct{ output, want string }{
		{"one\r\nbar 1\r\n\x1b[Atwo  \r\nbar 2\r\n", "one\n"}, {"\x1b[Abar 3\r\n", "two\n"}, {"", "bar 3\n"},
	} {
		l.Write([]byte(c.output))
		if got := string(l.Finished()); got != c.want || l.Redrawing() != (c.output != "") {
			t.Errorf("after %q got %q, want %q", c.output, got, c.want)
		}
	}
}

func TestALogOfAnyOutputIsOnlyText(t *testing.T) {
	parts := strings.Split("a,日,\xe6,\n,\r,\b,\t,\x1b,\x1b7,\x1b8,\x1bM,\x1bc,\x1b],\a,\x18,<,3,<A,<300A,<B,<E,<H,<J,<1J,<K,<1K,<9P,<99999C,<G,<?1049h,<?1049l", ",")
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 0))
		var l Log
		var text []byte
		for range 200 {
			text = append(text, l.Write([]byte(strings.ReplaceAll(parts[random.IntN(len(parts))], "<", "\x1b[")))...)
			if random.IntN(10) == 0 {
				text = append(text, l.Finished()...)
			}
		}
		text = append(text, l.Rest()...)
		if strings.ContainsFunc(string(text), func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' }) || l.cells != 0 {
			t.Fatalf("seed %d: %d cells are left after %q", seed, l.cells, text)
		}
	}
}
