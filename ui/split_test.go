package ui

import (
	"slices"
	"testing"

	"github.com/belay/belay/socket"
)

// pieces returns what a splitter makes of some reads, with runs of one stream joined.
func pieces(reads ...string) (all []string) {
	s := splitter{emit: func(stream socket.Stream, data []byte) {
		if n := len(all) - 1; n >= 0 && stream != socket.Sequence && all[n][0] == byte(stream) {
			all[n] += string(data)
		} else {
			all = append(all, string(rune(stream))+string(data))
		}
	}}
	for _, read := range reads {
		if read == "pause" {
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
		{[]string{"\x1b", "\x1b[?62c"}, []string{"s\x1b", "s\x1b[?62c"}},
		{[]string{"\x1b", "pause", "[<0;12;5M"}, []string{"s\x1b", "s\x1b[<0;12;5M"}},
		{[]string{pasteStart + "\x02\x1b[A\xff\x1b[20", "1~z"}, []string{"s" + pasteStart, "p\x02\x1b[A\xff", "s" + pasteEnd, "kz"}},
	} {
		if got := pieces(c.reads...); !slices.Equal(got, c.want) {
			t.Errorf("%q gives %q, want %q", c.reads, got, c.want)
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add("a世\x1b[1;5C\x1b]11;rgb:0/0/0\x1b\\\x1b\x1bOP"+pasteStart+"x\x1b[A"+pasteEnd, uint8(7))
	f.Fuzz(func(t *testing.T, input string, at uint8) {
		var kept []byte
		term := newTerminal(socket.Terminal{}, func(socket.Message) {})
		s := splitter{emit: func(stream socket.Stream, data []byte) {
			if kept = append(kept, data...); stream == socket.Sequence {
				term.heard(data)
			}
		}}
		cut := min(int(at), len(input))
		s.feed([]byte(input[:cut]))
		if s.feed([]byte(input[cut:])); string(kept)+string(s.pending) != input {
			t.Errorf("passed on %q and holds %q", kept, s.pending)
		}
		s.expire()
	})
}
