package keys

import (
	"bytes"
	"testing"

	"github.com/belay/belay/session/internal/term/vt"
)

func TestEncodingForAPane(t *testing.T) {
	legacy := Encoding{Backspace: 0x7f}
	other := Encoding{OtherKeys: 2}
	kitty := Encoding{Kitty: 1}
	for _, c := range []struct {
		from string
		as   Encoding
		want string
	}{
		{"\x1b[13;2u", legacy, "\r"}, {"\x1b[13;2u", kitty, "\x1b[13;2u"}, {"\x1b[13;5u", other, "\x1b[27;5;13~"},
		{"\x1b[27;5;105~", legacy, "\t"}, {"\x1b[27;5;105~", kitty, "\x1b[105;5u"}, {"\x1b[27u", legacy, "\x1b"},
		{"\x1b[A", Encoding{Modes: vt.AppCursor}, "\x1bOA"}, {"\x1bOA", legacy, "\x1b[A"}, {"\x1b[1;5C", legacy, "\x1b[1;5C"}, {"\x1bx", kitty, "\x1b[120;3u"},
	} {
		if got := string(Append(nil, Decode([]byte(c.from), Sender{}).Stroke, c.as)); got != c.want {
			t.Errorf("%q for %+v is %q, want %q", c.from, c.as, got, c.want)
		}
	}
}

func FuzzKeyPath(f *testing.F) {
	for _, seed := range []string{"\x1b[97:65;2:1;65u", "\x1b[<35;9;9M", "\x1b[27;6;9~", "\x1bOP", "\x1b\x1b[A", "C-M-F5", "é\x00\xff", "\x1b]52;c;eA==\a"} {
		f.Add([]byte(seed), uint8(1))
	}
	f.Fuzz(func(t *testing.T, input []byte, flags uint8) {
		if len(input) > 0 && input[0] == 0x1b {
			in := Decode(input, Sender{KnowsKitty: flags&1 != 0, UsesKitty: flags&2 != 0})
			Append(nil, in.Stroke, Encoding{Kitty: int(flags & 31), OtherKeys: int(flags >> 5 % 3)})
			AppendMouse(nil, in.Mouse, vt.MouseMoves)
			input = []byte(in.Stroke.Binding().String())
		}
		if k, ok := Parse(string(input)); ok {
			if again, _ := Parse(k.String()); again != k {
				t.Errorf("%q is written %q, which reads as %q", input, k, again)
			}
		}
		// Text reaches a program that asked for nothing byte for byte.
		text := bytes.ReplaceAll(input, []byte{0x1b}, nil)
		var typed []byte
		for rest := text; len(rest) > 0; {
			s, size := NextCharacter(rest)
			typed = Append(typed, s, Encoding{Backspace: 0x7f})
			rest = rest[size:]
		}
		if !bytes.Equal(typed, text) {
			t.Errorf("%q arrives as %q", text, typed)
		}
	})
}
