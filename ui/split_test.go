package ui

import (
	"slices"
	"testing"

	"github.com/belay/belay/socket"
)

// pieces returns what a splitter makes of some reads, with runs of one stream joined.
func pieces(due outlook, reads ...string) (all []string) {
	s := splitter{outlook: func() outlook { return due }, emit: func(stream socket.Stream, data []byte) {
		if n := len(all) - 1; n >= 0 && stream != socket.Sequence && all[n][0] == byte(stream) {
			all[n] += string(data)
		} else {
			all = append(all, string(rune(stream))+string(data))
		}
	}}
	for _, read := range reads {
		if read == "lost" {
			due = noAnswer
		} else if read == "pause" {
			s.expire()
		} else {
			s.feed([]byte(read))
		}
	}
	return all
}

func TestSplit(t *testing.T) {
	for _, c := range []struct{ reads, want []string }{
		{[]string{"a\x1b[1;5", "Cb"}, []string{"ka", "s\x1b[1;5C", "kb"}},
		{[]string{"\x1b", "pause", "x"}, []string{"s\x1b", "kx"}},
		{[]string{"\x1b\x1b", "pause", "x"}, []string{"s\x1b\x1b", "kx"}},
		{[]string{"\x1b", "pause", "[", "q"}, []string{"s\x1b", "k[q"}},
		{[]string{"\x1b", "pause", "\x1b", "pause", "\x1b[A"}, []string{"s\x1b", "s\x1b", "s\x1b[A"}},
		{[]string{"\x1b]11;rgb:", "pause", "ls\r"}, []string{"kls\r"}},
		{[]string{"\x1b[?6", "pause", "pause", "ls"}, []string{"kls"}},
		{[]string{"\x1b", "\x1b[?62c"}, []string{"s\x1b", "s\x1b[?62c"}},
		{[]string{"\x1b", "pause", "[<0;12;5M"}, []string{"s\x1b", "s\x1b[<0;12;5M"}},
		{[]string{pasteStart + "\x02\x1b[A\xff\x1b[20", "1~z"}, []string{"s" + pasteStart, "p\x02\x1b[A\xff", "s" + pasteEnd, "kz"}},
	} {
		if got := pieces(noAnswer, c.reads...); !slices.Equal(got, c.want) {
			t.Errorf("%q gives %q, want %q", c.reads, got, c.want)
		}
	}
}

func TestKeysStayKeysWhileAnAnswerIsDue(t *testing.T) {
	for _, c := range []struct{ reads, want []string }{
		{[]string{"\x1b", "pause", "j"}, []string{"s\x1b", "kj"}},
		{[]string{"\x1b", "pause", "pause"}, []string{"s\x1b"}},
		{[]string{"\x1b", "pause", "\x1b[?62c"}, []string{"s\x1b", "s\x1b[?62c"}},
		{[]string{"\x1b", "pause", "P", "\x1b[?62c"}, []string{"s\x1b", "kP", "s\x1b[?62c"}},
		{[]string{"\x1b", "pause", "[", "lost", "pause"}, []string{"s\x1b", "k["}},
		{[]string{"\x1b]", "pause", "x"}, []string{"s\x1b]", "kx"}},
		{[]string{"\x1bj"}, []string{"s\x1bj"}},
	} {
		if got := pieces(answerNow, c.reads...); !slices.Equal(got, c.want) {
			t.Errorf("%q gives %q, want %q", c.reads, got, c.want)
		}
	}
}

func TestNoAnswerIsTypedHoweverItIsSplit(t *testing.T) {
	for _, answer := range []string{
		"\x1b[?62;22c", "\x1b[?0u", "\x1b[?2026;2$y", "\x1b[>1;10;0c", "\x1b]11;rgb:ffff/ffff/ffff\x1b\\", "\x1b]4;1;rgb:0/0/0\a",
		"\x1bP>|kitty(1)\x1b\\", "\x1bP1+r524742\x1b\\", "\x1b_Gi=7;OK\x1b\\", "\x1b[6;32;16t",
	} {
		for i := 1; i < len(answer); i++ {
			for j := i; j < len(answer); j++ {
				reads := []string{answer[:i], "pause", answer[i:j], "pause", answer[j:], "x"}
				if i == j {
					reads = slices.Delete(reads, 2, 4)
				}
				if got := pieces(answerNow, reads...); !slices.Equal(got, []string{"s" + answer, "kx"}) {
					t.Errorf("%q gives %q", reads, got)
				}
			}
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add("a世\x1b[1;5C\x1b]11;rgb:0/0/0\x1b\\\x1b\x1bOP"+pasteStart+"x\x1b[A"+pasteEnd, uint8(7))
	f.Fuzz(func(t *testing.T, input string, at uint8) {
		var kept []byte
		term := newTerminal(socket.Terminal{}, func(socket.Message) {})
		s := splitter{outlook: term.outlook, emit: func(stream socket.Stream, data []byte) {
			kept = append(kept, data...)
			if stream == socket.Sequence {
				term.takeAnswer(data)
			}
		}}
		cut := min(int(at), len(input))
		s.feed([]byte(input[:cut]))
		s.feed([]byte(input[cut:]))
		if string(kept)+string(s.pending) != input {
			t.Errorf("passed on %q and holds %q", kept, s.pending)
		}
		s.expire()
	})
}
