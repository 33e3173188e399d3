package keys

import (
	"unicode"
	"unicode/utf8"
)

// Action is what happened to a key, numbered as in the kitty protocol less one.
type Action uint8

// The actions.
const (
	Press Action = iota
	Repeat
	Release
)

// Stroke is a key as a terminal reported it. Code is the unshifted key where the
// terminal tells.
type Stroke struct {
	Key
	Action        Action
	Shifted, Base rune   // the key with Shift, and on a standard layout; zero if unknown
	Text          string // what it types
	// Raw is the bytes of a key that needs no translating for a program that asked for
	// no protocol: a character, with or without ESC before it, or an unknown sequence.
	Raw string
	// written is the key as a script has named it, if one has.
	written Key
}

// Binding returns the key that the stroke is looked up by.
func (s Stroke) Binding() Key {
	k := s.Key
	if k.Mod&Meta != 0 {
		k.Mod = k.Mod&^Meta | Alt
	}
	switch plain := k.Mod&Ctrl == 0; {
	case k.Code == noKey && utf8.RuneCountInString(s.Text) == 1: // such as " from a dead key
		return Character([]rune(s.Text)[0])
	case k.Code == Tab && k.Mod&Shift != 0:
		k.Code = BackTab
		k.Mod &^= Shift
	case k.Code > ' ' && k.Code < Any && k.Mod&Shift != 0 && (plain || !unicode.IsLetter(k.Code) && s.Shifted != 0):
		k.Code = s.shifted()
		k.Mod &^= Shift
	case k.Code > unicode.MaxASCII && k.Code < Any && !plain && s.Base != 0:
		k.Code = s.Base // C-b on a Cyrillic layout
	case k.Mod&CapsLock != 0 && plain && k.Code < Any:
		k.Code = unicode.ToUpper(k.Code)
	}
	return k.Canonical()
}

// IsKeyPress reports whether the stroke is a key for bindings and dialogs: not a release,
// and not a modifier on its own.
func (s Stroke) IsKeyPress() bool {
	const capsLock, numLock = 57358, 57360
	n := s.Code - kittyBase
	return s.Action != Release && n < kittyFirstModifier && (n < capsLock || n > numLock)
}

// shifted returns the key with Shift: as the terminal told, or else in upper case.
func (s Stroke) shifted() rune {
	if s.Shifted != 0 {
		return s.Shifted
	}
	return unicode.ToUpper(s.Code)
}

// Stroke returns a press of k.
func (k Key) Stroke() Stroke {
	s := Stroke{Key: k}
	if k.Code == BackTab {
		s.Key = Key{Tab, k.Mod | Shift}
	} else if k.Code < Any && unicode.IsUpper(k.Code) {
		s.Key = Key{unicode.ToLower(k.Code), k.Mod | Shift}
		s.Shifted = k.Code
	}
	if k.Code >= ' ' && k.Code < Any && k.Mod&^Shift == 0 {
		s.Text = string(k.Code)
		if k.Mod != 0 {
			s.Text = string(s.shifted())
		}
	}
	return s
}
