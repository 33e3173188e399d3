package keys

import (
	"fmt"
	"strconv"
	"strings"
)

// The kitty protocol's flags.
const (
	kittyDisambiguate = 1 << iota
	kittyActions
	kittyAlternates
	kittyAllKeys
	kittyText
)

// KittyEssentials are the flags with which a terminal tells every key apart.
const KittyEssentials = kittyDisambiguate | kittyAlternates

// The kitty protocol's numbers for the keypad, in the order of keypadChars, and the keys
// that its Left to Delete stand for.
var (
	kittyKeypad = [...]int{
		57410, 57411, 57412, 57406, 57407, 57408, 57413, 57403,
		57404, 57405, 57400, 57401, 57402, 57414, 57399, 57409,
	}
	kittyMoves = [...]rune{Left, Right, Up, Down, PageUp, PageDown, Home, End, Insert, Delete}
)

// More of the kitty protocol's numbers.
const (
	kittyKeypadLeft    = 57417 // the first of kittyMoves
	kittyFirstModifier = 57441 // left Shift; the other modifier keys follow
)

// appendKitty encodes a stroke for a program that has asked for the kitty protocol.
func appendKitty(b []byte, s Stroke, e Encoding) []byte {
	all := e.Kitty&kittyAllKeys != 0
	held := s.Mod &^ locks
	if e.Kitty&kittyActions == 0 {
		if s.Action == Release {
			return b
		}
		s.Action = Press
	}
	// Text, and the three keys that let a user type "reset", stay as they were.
	basic := held == 0 && (s.Code == Enter || s.Code == Tab || s.Code == Backspace)
	switch {
	case s.Code == noKey && (!all || e.Kitty&kittyText == 0):
		return appendLegacy(b, s, e)
	case all:
	case !s.IsKeyPress() && s.Action != Release, s.Code >= kittyBase+kittyFirstModifier, basic && s.Action == Release:
		return b
	case s.Text != "" && held&^Shift == 0 && s.Action != Release:
		return append(b, s.Text...)
	case basic, e.Kitty&kittyDisambiguate == 0 && s.Action == Press:
		return appendLegacy(b, s, e)
	}
	f, named := namedForm(s.Code)
	switch {
	case s.Code == F3:
		f = csiForm{13, '~'} // CSI R would read as a cursor report
	case named:
	case s.Code == keypadBegin:
		f = csiForm{1, 'E'}
	case s.Code == Backspace:
		f = csiForm{del, 'u'}
	case s.Code >= kittyBase:
		f = csiForm{int(s.Code - kittyBase), 'u'}
	case s.Code >= keypadBase:
		f = csiForm{kittyKeypad[s.Code-keypadBase], 'u'}
	default:
		f = csiForm{int(s.Code), 'u'}
	}
	return append(append(append(b, "\x1b["...), kittyFields(s, f, e.Kitty)...), f.final)
}

// kittyFields returns a sequence's parameters, key:shifted:base;modifiers:action;text, less those not needed.
func kittyFields(s Stroke, f csiForm, flags int) string {
	optional := func(r rune) string {
		if r == 0 {
			return ""
		}
		return strconv.Itoa(int(r))
	}
	key := strconv.Itoa(f.number)
	mods := ""
	text := ""
	if flags&kittyAlternates != 0 && f.final == 'u' {
		if s.Mod&Shift == 0 {
			s.Shifted = 0
		}
		key = strings.TrimRight(key+":"+optional(s.Shifted)+":"+optional(s.Base), ":")
	}
	if s.Action != Press {
		mods = fmt.Sprintf("%d:%d", int(s.Mod)+1, s.Action+1)
	} else if s.Mod != 0 {
		mods = strconv.Itoa(int(s.Mod) + 1)
	}
	if flags&kittyText != 0 && flags&kittyAllKeys != 0 && s.Action != Release {
		for _, r := range s.Text {
			text += ":" + optional(r)
		}
	}
	if f.number == 1 && f.final != 'u' && mods == "" {
		return ""
	}
	return strings.TrimRight(key+";"+mods+";"+strings.TrimPrefix(text, ":"), ";")
}
