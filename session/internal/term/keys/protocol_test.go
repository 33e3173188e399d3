package keys

import (
	"strings"
	"testing"

	"github.com/belay/belay/session/internal/term/vt"
)

// spelling is one key in each protocol, as xterm's list of control sequences and kitty's
// description of its protocol give them. ^ is ESC, ~~ is nothing at all, and = is the entry before.
type spelling struct {
	binding               string
	legacy, other         string // without modifyOtherKeys, and at its level 2
	disambiguated, fully  string // with kitty's flags 5 and 29
	legacyLoses, notOther bool   // legacy does not tell it from another key; xterm has no such key
}

var spellings = []spelling{
	{binding: "a", legacy: "a", other: "=", disambiguated: "=", fully: "^[97;;97u"},
	{binding: "A", legacy: "A", other: "=", disambiguated: "=", fully: "^[97:65;2;65u"},
	{binding: "é", legacy: "é", other: "=", disambiguated: "=", fully: "^[233;;233u"},
	{binding: "Space", legacy: " ", other: "=", disambiguated: "=", fully: "^[32;;32u"},
	{binding: "Enter", legacy: "\r", other: "=", disambiguated: "=", fully: "^[13u"},
	{binding: "Tab", legacy: "\t", other: "=", disambiguated: "=", fully: "^[9u"},
	{binding: "BSpace", legacy: "\x7f", other: "=", disambiguated: "=", fully: "^[127u"},
	{binding: "Escape", legacy: "^", other: "=", disambiguated: "^[27u", fully: "="},
	{binding: "M-Escape", legacy: "^^", other: "^[27;3;27~", disambiguated: "^[27;3u", fully: "="},
	{binding: "M-Enter", legacy: "^\r", other: "^[27;3;13~", disambiguated: "^[13;3u", fully: "="},
	{binding: "M-BSpace", legacy: "^\x7f", other: "^[27;3;127~", disambiguated: "^[127;3u", fully: "="},
	{binding: "M-Space", legacy: "^ ", other: "^[27;3;32~", disambiguated: "^[32;3u", fully: "="},
	{binding: "BTab", legacy: "^[Z", other: "=", disambiguated: "^[9;2u", fully: "="},
	{binding: "C-a", legacy: "\x01", other: "^[27;5;97~", disambiguated: "^[97;5u", fully: "="},
	{binding: "C-h", legacy: "\b", other: "^[27;5;104~", disambiguated: "^[104;5u", fully: "="},
	{binding: "C-j", legacy: "\n", other: "^[27;5;106~", disambiguated: "^[106;5u", fully: "="},
	{binding: "C-Space", legacy: "\x00", other: "^[27;5;32~", disambiguated: "^[32;5u", fully: "="},
	{binding: `C-\`, legacy: "\x1c", other: "^[27;5;92~", disambiguated: "^[92;5u", fully: "="},
	{binding: "C-]", legacy: "\x1d", other: "^[27;5;93~", disambiguated: "^[93;5u", fully: "="},
	{binding: "M-a", legacy: "^a", other: "^[27;3;97~", disambiguated: "^[97;3u", fully: "="},
	{binding: "M-A", legacy: "^A", other: "^[27;4;65~", disambiguated: "^[97:65;4u", fully: "="},
	{binding: "M-é", legacy: "^é", other: "^[27;3;233~", disambiguated: "^[233;3u", fully: "="},
	{binding: "C-M-a", legacy: "^\x01", other: "^[27;7;97~", disambiguated: "^[97;7u", fully: "="},
	{binding: "C-S-a", legacy: "\x01", other: "^[27;6;65~", disambiguated: "^[97:65;6u", fully: "=", legacyLoses: true},
	{binding: "C--", legacy: "\x1f", other: "^[27;5;45~", disambiguated: "^[45;5u", fully: "=", legacyLoses: true},
	{binding: "C-/", legacy: "\x1f", other: "^[27;5;47~", disambiguated: "^[47;5u", fully: "=", legacyLoses: true},
	{binding: "C-6", legacy: "\x1e", other: "^[27;5;54~", disambiguated: "^[54;5u", fully: "=", legacyLoses: true},
	{binding: "C-1", legacy: "1", other: "^[27;5;49~", disambiguated: "^[49;5u", fully: "=", legacyLoses: true},
	{binding: "S-Enter", legacy: "\r", other: "^[27;2;13~", disambiguated: "^[13;2u", fully: "=", legacyLoses: true},
	{binding: "C-Enter", legacy: "\r", other: "^[27;5;13~", disambiguated: "^[13;5u", fully: "=", legacyLoses: true},
	{binding: "C-Tab", legacy: "\t", other: "^[27;5;9~", disambiguated: "^[9;5u", fully: "=", legacyLoses: true},
	{binding: "C-BSpace", legacy: "\b", other: "^[27;5;127~", disambiguated: "^[127;5u", fully: "=", legacyLoses: true},
	{binding: "Up", legacy: "^[A", other: "=", disambiguated: "=", fully: "="},
	{binding: "S-Left", legacy: "^[1;2D", other: "=", disambiguated: "=", fully: "="},
	{binding: "M-Up", legacy: "^[1;3A", other: "=", disambiguated: "=", fully: "="},
	{binding: "C-M-S-Right", legacy: "^[1;8C", other: "=", disambiguated: "=", fully: "="},
	{binding: "Home", legacy: "^[1~", other: "=", disambiguated: "^[H", fully: "="},
	{binding: "C-End", legacy: "^[1;5F", other: "=", disambiguated: "=", fully: "="},
	{binding: "IC", legacy: "^[2~", other: "=", disambiguated: "=", fully: "="},
	{binding: "S-DC", legacy: "^[3;2~", other: "=", disambiguated: "=", fully: "="},
	{binding: "C-PPage", legacy: "^[5;5~", other: "=", disambiguated: "=", fully: "="},
	{binding: "F1", legacy: "^OP", other: "=", disambiguated: "^[P", fully: "="},
	{binding: "F3", legacy: "^OR", other: "=", disambiguated: "^[13~", fully: "="},
	{binding: "C-F3", legacy: "^[1;5R", other: "=", disambiguated: "^[13;5~", fully: "="},
	{binding: "S-F4", legacy: "^[1;2S", other: "=", disambiguated: "=", fully: "="},
	{binding: "F5", legacy: "^[15~", other: "=", disambiguated: "=", fully: "="},
	{binding: "M-F12", legacy: "^[24;3~", other: "=", disambiguated: "=", fully: "="},
	{binding: "KPEnter", legacy: "\r", other: "=", disambiguated: "^[57414u", fully: "=", notOther: true},
	{binding: "Unknown", legacy: "^[25~", other: "=", disambiguated: "^[57376u", fully: "=", notOther: true},     // F13
	{binding: "Unknown", legacy: "^[D", other: "=", disambiguated: "^[57417u", fully: "=", notOther: true},       // the keypad's Left
	{binding: "s", legacy: "~~", other: "~~", disambiguated: "^[115;9u", fully: "=", notOther: true},             // with Super
	{binding: "s", legacy: "~~", other: "~~", disambiguated: "^[115;17u", fully: "=", notOther: true},            // with Hyper
	{binding: "M-s", legacy: "^s", other: "^[27;3;115~", disambiguated: "^[115;33u", fully: "=", notOther: true}, // with Meta
}

func bytesOf(text string) string { return strings.NewReplacer("^", "\x1b", "~~", "").Replace(text) }

func read(sent string, from Sender) Stroke {
	if sent[0] == Escape {
		return Decode([]byte(sent), from).Stroke
	}
	s, _ := NextCharacter([]byte(sent))
	return s
}

var usingKitty = Sender{KnowsKitty: true, UsesKitty: true}

func TestEveryKeyCrossesBetweenProtocols(t *testing.T) {
	inside := []Encoding{{Backspace: 0x7f}, {Backspace: 0x7f, OtherKeys: 2}, {Backspace: 0x7f, Kitty: 5}, {Backspace: 0x7f, Kitty: 29}}
	outside := []Sender{{}, {}, usingKitty, usingKitty}
	for _, key := range spellings {
		forms := []string{key.legacy, key.other, key.disambiguated, key.fully}
		for i, form := range forms {
			if form == "=" {
				forms[i] = forms[i-1]
			} else {
				forms[i] = bytesOf(form)
			}
		}
		for from, sent := range forms {
			if from == 0 && key.legacyLoses || from < 2 && key.notOther {
				continue
			}
			s := read(sent, outside[from])
			if got := s.Binding().String(); got != key.binding {
				t.Errorf("%q is bound as %s, want %s", sent, got, key.binding)
			}
			for to, want := range forms {
				if got := string(Append(nil, s, inside[to])); got != want {
					t.Errorf("%s: %q for %+v is %q, want %q", key.binding, sent, inside[to], got, want)
				}
			}
		}
	}
}

func TestKeysThatDependOnTheTerminal(t *testing.T) {
	legacy := Encoding{Backspace: 0x7f}
	for _, c := range []struct {
		why, sent string
		from      Sender
		as        Encoding
		want      string
	}{
		{"an input method", "^[0;;26085:26412u", usingKitty, legacy, "日本"},
		{"an input method", "^[0;;26085u", usingKitty, Encoding{Kitty: 1}, "日"},
		{"an input method", "^[0;;26085u", usingKitty, Encoding{Kitty: 8}, "日"},
		{"an input method", "^[0;;26085u", usingKitty, Encoding{Kitty: 31}, "^[0;;26085u"},
		{"text is no control", "^[0;;27:97u", usingKitty, legacy, "a"},
		{"a dead key before e", "^[101;;233u", usingKitty, legacy, "é"},
		{"iTerm2's Option", "^[1;9A", Sender{KnowsKitty: true}, legacy, "^[1;3A"},
		{"iTerm2's Option", "^[1;10D", Sender{}, Encoding{Kitty: 1}, "^[1;4D"},
		{"xterm's Meta", "^[27;9;115~", Sender{}, legacy, "^s"},
		{"Super", "^[1;9A", usingKitty, Encoding{Kitty: 1}, "^[1;9A"},
		{"Super, unasked", "^[115;9u", Sender{KnowsKitty: true}, legacy, "~~"},
		{"Alt as ESC", "^^[A", Sender{}, legacy, "^[1;3A"},
		{"Caps Lock", "^[97;65u", usingKitty, legacy, "A"},
		{"Caps Lock", "^[97;67u", usingKitty, legacy, "^A"},
		{"Caps Lock", "^[97;69u", usingKitty, legacy, "\x01"},
		{"Caps Lock itself", "^[57358;65u", usingKitty, Encoding{Kitty: 1}, "~~"},
		{"Num Lock", "^[1;129A", usingKitty, legacy, "^[A"},
		{"Num Lock", "^[57400;129u", usingKitty, Encoding{Modes: vt.AppKeypad}, "1"},
		{"the keypad", "^Oq", Sender{}, Encoding{Modes: vt.AppKeypad}, "^Oq"},
		{"the keypad", "^[57413;5u", usingKitty, Encoding{Modes: vt.AppKeypad}, "^O5k"},
		{"the keypad's middle", "^[E", Sender{}, legacy, "^[E"},
		{"Shift and a digit", "^[49:33;2u", usingKitty, legacy, "!"},
		{"Alt, Shift and a digit", "^[49:33;4u", usingKitty, legacy, "^!"},
		{"a Cyrillic layout", "^[1089::99;5u", usingKitty, legacy, "\x03"},
		{"a repeat", "^[97;5:2u", usingKitty, Encoding{Kitty: 3}, "^[97;5:2u"},
		{"a repeat", "^[1;1:2A", usingKitty, legacy, "^[A"},
		{"a release", "^[97;1:3u", usingKitty, Encoding{Kitty: 3}, "^[97;1:3u"},
		{"a release", "^[3;1:3~", usingKitty, legacy, "~~"},
		{"a release", "^[1;1:3E", usingKitty, legacy, "~~"},
		{"Shift alone", "^[57441;2u", usingKitty, legacy, "~~"},
		{"Shift alone", "^[57441;2u", usingKitty, Encoding{Kitty: 8}, "^[57441;2u"},
		{"rxvt", "^[a", Sender{}, legacy, "^[1;2A"},
		{"rxvt", "^Oc", Sender{}, legacy, "^[1;5C"},
		{"rxvt", "^[3$", Sender{}, legacy, "^[3;2~"},
		{"rxvt", "^[7~", Sender{}, legacy, "^[1~"},
		{"Konsole", "^O5P", Sender{}, legacy, "^[1;5P"},
		{"xterm's other form", "^[65;6u", Sender{}, Encoding{OtherKeys: 2, CSIu: true}, "^[65;6u"},
	} {
		if got := string(Append(nil, read(bytesOf(c.sent), c.from), c.as)); got != bytesOf(c.want) {
			t.Errorf("%s: %q for %+v is %q, want %q", c.why, c.sent, c.as, got, c.want)
		}
	}
	if got := read(bytesOf("^[0;;34u"), usingKitty).Binding().String(); got != `"` {
		t.Errorf("a dead key's quote is bound as %s", got)
	}
}
