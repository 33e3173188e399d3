package keys

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Sender is what is known of the terminal that a sequence came from.
type Sender struct {
	KnowsKitty bool // it has the kitty protocol
	UsesKitty  bool // and numbers modifiers by it, having been asked to or by nature
}

// keyParams are the parameters of a key's sequence, each with its parts.
type keyParams [][]string

// paramsOf splits what lies between a sequence's first two bytes and its last.
func paramsOf(seq []byte) (all keyParams) {
	for field := range strings.SplitSeq(string(seq[2:len(seq)-1]), ";") {
		all = append(all, strings.Split(field, ":"))
	}
	return all
}

// number returns 0 for one that is missing, or is no character.
func (f keyParams) number(field, part int) rune {
	if field >= len(f) || part >= len(f[field]) {
		return 0
	}
	n, err := strconv.ParseUint(f[field][part], 10, 21)
	if err != nil || !utf8.ValidRune(rune(n)) {
		return 0
	}
	return rune(n)
}

// modifiers reads the second field. The bit that is Super to kitty is Meta to xterm and iTerm2,
// and to tmux, Meta and Alt are one.
func (f keyParams) modifiers(asKitty bool) Mod {
	mod := Mod(max(f.number(1, 0), 1) - 1)
	if mod&Super != 0 && !asKitty {
		return mod&^Super | Alt
	}
	return mod
}

// action reads the part after the modifiers.
func (f keyParams) action() Action {
	if n := f.number(1, 1); n == 2 || n == 3 {
		return Action(n - 1)
	}
	return Press
}

// The kitty protocol numbers the keys that type nothing in this range of private characters.
const kittyFirst, kittyLast = 57344, 63743

// otherKeysNumber starts the sequence that modifyOtherKeys sends.
const otherKeysNumber = 27

// numberedCode returns the key that a code point stands for in either protocol.
func numberedCode(n rune) rune {
	for i, number := range kittyKeypad {
		if rune(number) == n {
			return keypadBase + rune(i)
		}
	}
	switch {
	case n == del || n == '\b':
		return Backspace
	case n == 0 || n >= kittyFirst && n <= kittyLast:
		return kittyBase + n
	}
	return n
}

// decodeNumbered reads a key that is sent as its code point: CSI code;mods u, which is kitty's
// form and one of xterm's, or CSI 27;mods;code ~.
func decodeNumbered(seq []byte, from Sender) (s Stroke, ok bool) {
	if len(seq) < 4 || seq[1] != '[' || strings.Trim(string(seq[2:len(seq)-1]), "0123456789:;") != "" {
		return s, false
	}
	f := paramsOf(seq)
	switch final := seq[len(seq)-1]; {
	case final == 'u', final == '~' && kittyBase+f.number(0, 0) == keypadBegin:
		s.Key = Key{numberedCode(f.number(0, 0)), f.modifiers(from.KnowsKitty)}
		s.Shifted = f.number(0, 1)
		s.Base = f.number(0, 2)
		s.Text = f.text()
	case final == '~' && f.number(0, 0) == otherKeysNumber && len(f) == 3:
		s.Key = Key{numberedCode(f.number(2, 0)), f.modifiers(false)}
		if s.Code > ' ' && s.Code < Any && s.Mod&Shift != 0 && !unicode.IsLetter(s.Code) {
			s.Shifted = s.Code
		}
	default:
		return s, false
	}
	s.Action = f.action()
	switch {
	case s.Code < ' ' && s.Code != Tab && s.Code != Enter && s.Code != Escape:
		control := Character(s.Code)
		s.Key = Key{control.Code, control.Mod | s.Mod}
	case s.Code < Any && unicode.IsUpper(s.Code): // xterm reports the shifted key
		s.Shifted = s.Code
		s.Key = Key{unicode.ToLower(s.Code), s.Mod | Shift}
	}
	if s.Text == "" && s.Code >= ' ' && s.Code < Any && s.Mod&^(Shift|locks) == 0 {
		s.Text = string(s.typed())
	}
	return s, true
}

// text returns the third field, which is what the key types.
func (f keyParams) text() string {
	var text []rune
	for part := 0; len(f) > 2 && part < len(f[2]); part++ {
		if r := f.number(2, part); !unicode.IsControl(r) {
			text = append(text, r)
		}
	}
	return string(text)
}

// typed returns the character of a key that has one, as Shift and Caps Lock make it.
func (s Stroke) typed() rune {
	shift := s.Mod&Shift != 0
	caps := s.Mod&CapsLock != 0 && unicode.IsLetter(s.Code)
	switch {
	case shift && !caps && s.Code > ' ':
		return s.shifted()
	case caps && !shift:
		return unicode.ToUpper(s.Code)
	}
	return s.Code
}
