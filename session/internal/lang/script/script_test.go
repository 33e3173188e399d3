package script

import (
	"strings"
	"testing"
)

type testEnv map[string]string

func (e testEnv) Variable(name string) string       { return e[name] }
func (e testEnv) Assign(name, value string, _ bool) { e[name] = value }
func (testEnv) Home(user string) (string, bool)     { return "/home/" + user, true }
func (testEnv) Pause() bool                         { return true }
func (testEnv) Condition(format string) bool        { return format == "1" }

func outline(s Script) string {
	var lines []string
	for _, line := range s {
		var commands []string
		for _, c := range line {
			var words []string
			for _, w := range c.Words {
				if w.IsBlock {
					w.Text = "{" + outline(w.Block) + "}"
				}
				words = append(words, w.Text)
			}
			commands = append(commands, strings.Join(words, "|"))
		}
		lines = append(lines, strings.Join(commands, " THEN "))
	}
	return strings.Join(lines, " LINE ")
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		`a 'b c' "d\te" f\ g # no`:               "a|b c|d\te|f g",
		"a; b\nc":                                "a THEN b LINE c",
		"a \\\n b":                               "a|b",
		"a { b c; d }":                           "a|{b|c THEN d}",
		"X=1\na $X ${X}y '$X' ~u/z":              "a|1|1y|$X|/home/u/z",
		"%if 0\na\n%elif 1\nb\n%else\nc\n%endif": "b",
		`a "\u00e9\101" "#x"`:                    "a|éA|#x",
	} {
		if s, faults := Parse(text, testEnv{}); outline(s) != want || len(faults) > 0 {
			t.Errorf("%q is %q, %v; want %q", text, outline(s), faults, want)
		}
	}
}

func TestABadLineCostsOnlyItself(t *testing.T) {
	s, faults := Parse("a\n}\nb\n", testEnv{})
	if outline(s) != "a LINE b" || len(faults) != 1 || faults[0].Line != 2 {
		t.Errorf("got %q, %v", outline(s), faults)
	}
}

func TestNestingHasALimit(t *testing.T) {
	if _, faults := Parse(strings.Repeat("a { ", 1<<20), testEnv{}); len(faults) == 0 {
		t.Error("a million braces were accepted")
	}
}

func TestDecode(t *testing.T) {
	for _, data := range []string{"a é\n", "\xef\xbb\xbfa é\r\n", "\xff\xfea\x00 \x00\xe9\x00\n\x00", "\xfe\xff\x00a\x00 \x00\xe9", "# caf\xe9\na é"} {
		if s, _ := Parse(Decode([]byte(data)), testEnv{}); outline(s) != "a|é" {
			t.Errorf("%q reads as %q", data, outline(s))
		}
	}
}
