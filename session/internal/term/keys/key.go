// Package keys names keys, reads them from what a terminal sends, and encodes them
// for the program in a pane.
package keys

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Mod is a set of modifiers, with the bits of the kitty keyboard protocol.
type Mod uint8

// The modifiers.
const (
	Shift Mod = 1 << iota
	Alt
	Ctrl
	Super
	Hyper
	Meta
	CapsLock
	NumLock
	locks = CapsLock | NumLock
)

// Key is a character or a named key, with modifiers. The zero Key is "None".
type Key struct {
	Code rune
	Mod  Mod
}

// Keys that are control characters.
const (
	Tab    = '\t'
	Enter  = '\r'
	Escape = 0x1b
)

// del is what Backspace sends, and C-?.
const del = 0x7f

// The named keys lie past Unicode, in the order in which list-keys shows them.
const (
	Any       rune = unicode.MaxRune + 1
	mouseBase      = Any + 1 // the codes of MouseKey lie from here up to Backspace
	Backspace      = mouseBase + 2000 + iota
	F1
	_
	F3
	F4
	F12 = F1 + 11
)

// More named keys.
const (
	Insert = F12 + 1 + iota
	Delete
	Home
	End
	PageDown
	PageUp
	BackTab
	Up
	Down
	Left
	Right
	keypadBase
	keypadEnter = keypadBase + 13
	userBase    = keypadBase + 100
	// MaxUser is how many keys user-keys can define.
	MaxUser = 1000
	// kittyBase plus a number of the kitty protocol is a key that tmux has no name for.
	kittyBase = userBase + MaxUser
	// noKey is for text that no one key typed, as from an input method.
	noKey       = kittyBase
	keypadBegin = kittyBase + 57427
)

// keypadChars is what the keys from keypadBase on type.
const keypadChars = "/*-789+456123\r0."

// User returns the key that entry n of the option user-keys defines.
func User(n int) Key { return Key{Code: userBase + rune(n)} }

// The first name of a key is the one it is shown with.
var names = []struct {
	name string
	code rune
}{
	{"Tab", Tab}, {"Enter", Enter}, {"Escape", Escape}, {"Space", ' '}, {"BSpace", Backspace}, {"Any", Any},
	{"IC", Insert}, {"Insert", Insert}, {"DC", Delete}, {"Delete", Delete}, {"Home", Home}, {"End", End},
	{"NPage", PageDown}, {"PageDown", PageDown}, {"PgDn", PageDown}, {"PPage", PageUp}, {"PageUp", PageUp}, {"PgUp", PageUp},
	{"BTab", BackTab}, {"Up", Up}, {"Down", Down}, {"Left", Left}, {"Right", Right}, {"KPEnter", keypadEnter},
}

// Parse reads a key's name, such as C-a, M-Left or MouseDown1Pane.
func Parse(name string) (Key, bool) {
	k, ok := parseAsWritten(name)
	return k.Canonical(), ok
}

// ParseStroke is Parse for a key that is to be sent.
func ParseStroke(name string) (Stroke, bool) {
	written, ok := parseAsWritten(name)
	s := written.Canonical().Traditional().Stroke()
	s.written = written
	return s, ok && written.Code != 0
}

func parseAsWritten(name string) (Key, bool) {
	var k Key
	if strings.EqualFold(name, "None") {
		return k, true
	}
	if digits, ok := strings.CutPrefix(name, "0x"); ok {
		n, err := strconv.ParseUint(digits, 16, 31)
		return Character(rune(n)), err == nil && utf8.ValidRune(rune(n))
	}
	if len(name) > 1 && name[0] == '^' {
		k.Mod = Ctrl
		name = name[1:]
	}
	for len(name) > 1 && name[1] == '-' {
		i := strings.IndexByte("smc", name[0]|0x20) // in either case, and in the order of Mod's bits
		if i < 0 {
			return k, false
		}
		k.Mod |= 1 << i
		name = name[2:]
	}
	k.Code = parseCode(name)
	return k, k.Code != 0
}

// SpellingHint returns a line to follow the error for a name such as Ctrl+a, or nothing.
func SpellingHint(name string) string {
	toShort := strings.NewReplacer("ctrl", "C", "control", "C", "alt", "M", "meta", "M", "shift", "S", "+", "-")
	short := toShort.Replace(strings.ToLower(name))
	if k, ok := Parse(short); ok {
		return "\ndid you mean " + k.String() + "?"
	}
	return ""
}

// parseCode reads a key's name without modifiers. It returns 0 if there is no such key.
func parseCode(name string) rune {
	if r, size := utf8.DecodeRuneInString(name); size == len(name) {
		if r < ' ' || r == utf8.RuneError {
			return 0
		}
		return r
	}
	for _, n := range names {
		if strings.EqualFold(n.name, name) {
			return n.code
		}
	}
	name = strings.ToLower(name)
	numbered := func(prefix string, least, most int) (rune, bool) {
		digits, ok := strings.CutPrefix(name, prefix)
		n, err := strconv.Atoi(digits)
		return rune(n - least), ok && err == nil && n >= least && n <= most && digits == strconv.Itoa(n)
	}
	if n, ok := numbered("f", 1, 12); ok {
		return F1 + n
	}
	if n, ok := numbered("user", 0, MaxUser-1); ok {
		return userBase + n
	}
	if len(name) == 3 && name[:2] == "kp" && name[2] > ' ' && strings.Contains(keypadChars, name[2:]) {
		return keypadBase + rune(strings.Index(keypadChars, name[2:]))
	}
	return parseMouse(name)
}

// Character returns the key that types r.
func Character(r rune) Key {
	switch {
	case r == del:
		return Key{Code: Backspace}
	case r < ' ':
		return Key{unicode.ToLower(r + '@'), Ctrl}.Canonical().Traditional()
	}
	return Key{Code: r}
}

// Canonical returns the key that bindings know k by.
func (k Key) Canonical() Key {
	k.Mod &^= locks
	if k.Mod&Ctrl == 0 {
		return k
	}
	if k.Code >= 'A' && k.Code <= 'Z' {
		k.Code += 'a' - 'A'
	}
	if k.Code == '@' {
		k.Code = ' '
	}
	return k
}

// Traditional returns Tab for C-i, Enter for C-m and Escape for C-[, as an old terminal sends them.
func (k Key) Traditional() Key {
	if k.Mod&Ctrl != 0 && strings.ContainsRune("im[", k.Code) {
		return Key{k.Code & 0x1f, k.Mod &^ Ctrl}
	}
	return k
}

// Twin is Traditional both ways round. Other keys are their own.
func (k Key) Twin() Key {
	if i := strings.IndexRune("\t\r\x1b", k.Code); i >= 0 && k.Mod&Ctrl == 0 {
		return Key{rune("im["[i]), k.Mod | Ctrl}
	}
	return k.Traditional()
}

// Lookalikes returns the other keys that an old terminal sends as it does k. The binding of
// one serves for k while that has none.
func (k Key) Lookalikes() (others []Key) {
	for _, group := range [...]string{"_-/", "^6"} {
		if k.Mod&Ctrl == 0 || !strings.ContainsRune(group, k.Code) {
			continue
		}
		for _, code := range strings.Replace(group, string(k.Code), "", 1) {
			others = append(others, Key{code, k.Mod})
		}
	}
	return others
}

// Nameless reports whether k has a modifier for which tmux has no prefix.
func (k Key) Nameless() bool { return k.Mod&(Super|Hyper) != 0 }

// control returns the control character that k is, if it is one.
func (k Key) control() (byte, bool) {
	c := k.Code
	if c == '?' {
		return del, k.Mod&Ctrl != 0
	}
	return byte(c & 0x1f), k.Mod&Ctrl != 0 && (c == ' ' || c >= '@' && c <= '_' || c >= 'a' && c <= 'z')
}

// String returns the name that list-keys shows.
func (k Key) String() string {
	if k.Code == 0 {
		return "None"
	}
	var prefix string
	if k.Mod&Ctrl != 0 {
		prefix = "C-"
	}
	if k.Mod&Alt != 0 {
		prefix += "M-"
	}
	if k.Mod&Shift != 0 {
		prefix += "S-"
	}
	return prefix + codeName(k.Code)
}

func codeName(code rune) string {
	for _, n := range names {
		if n.code == code {
			return n.name
		}
	}
	switch {
	case code < Any:
		return string(code)
	case code < Backspace:
		return mouseName(code)
	case code <= F12:
		return "F" + strconv.Itoa(int(code-F1+1))
	case code < userBase:
		return "KP" + string(keypadChars[code-keypadBase])
	case code < kittyBase:
		return "User" + strconv.Itoa(int(code-userBase))
	}
	return "Unknown"
}

// Compare orders keys as list-keys does.
func Compare(a, b Key) int {
	rank := func(k Key) []int {
		code := int(k.Code)
		if k.IsMouse() {
			code += 1 << 24 // after the other named keys
		}
		return []int{int(k.Mod & Shift), int(k.Mod & Ctrl), int(k.Mod & Alt), code}
	}
	return cmp.Or(slices.Compare(rank(a), rank(b)), int(a.Mod)-int(b.Mod))
}

// CompareCodes orders keys whatever their modifiers: function keys, Enter and its kin, the other named keys,
// ASCII, the mouse, and other characters.
func CompareCodes(a, b Key) int {
	kind := func(k Key) int {
		return slices.Index([]bool{k.Code >= F1 && k.Code <= F12, k.Code < ' ', k.Code >= Any && !k.IsMouse(), k.Code <= del, k.IsMouse(), true}, true)
	}
	return cmp.Or(kind(a)-kind(b), int(a.Code-b.Code), Compare(b, a))
}
