package keys

import (
	"strings"
	"unicode"
	"unicode/utf8"

	uv "github.com/charmbracelet/ultraviolet"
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

// Counts reports whether the stroke is a key for bindings and dialogs: not a release,
// and not a modifier on its own.
func (s Stroke) Counts() bool {
	const capsLock, numLock = 57358, 57360
	n := s.Code - kittyBase
	return s.Action != Release && n < kittyFirstModifier && (n < capsLock || n > numLock)
}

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

// NextCharacter reads the first character of text that holds no escape sequence. A
// byte that is not UTF-8 is a stroke with only Raw set.
func NextCharacter(text []byte) (s Stroke, size int) {
	r, size := utf8.DecodeRune(text)
	if r != utf8.RuneError || size > 1 {
		s = Character(r).Stroke()
	}
	s.Raw = string(text[:size])
	return s, size
}

// Kind is what an escape sequence from a terminal stands for.
type Kind uint8

// The kinds.
const (
	IsStroke Kind = iota
	IsMouse
	IsFocusIn
	IsFocusOut
	IsPasteStart
	IsPasteEnd
	IsClipboard // its Text is the content
	IsDevice    // the answer to DA1
	IsReply     // to another query
)

// Input is a decoded sequence.
type Input struct {
	Kind Kind
	Stroke
	Mouse Mouse
}

// Decode reads one sequence that starts with ESC.
func Decode(seq []byte, from Sender) Input {
	if len(seq) > 2 && seq[1] == Escape {
		// Some terminals send Alt with a named key as ESC before its sequence.
		in := Decode(seq[1:], from)
		in.Mod |= Alt
		if in.Raw != "" {
			in.Raw = string(seq)
		}
		return in
	}
	if s, size := NextCharacter(seq[min(len(seq), 1):]); size == len(seq)-1 && size > 0 {
		s.Mod |= Alt
		s.Text = ""
		s.Raw = string(seq)
		return Input{Stroke: s}
	}
	if len(seq) == 4 && string(seq[:3]) == "\x1b[[" && seq[3] >= 'A' && seq[3] <= 'E' { // the Linux console
		return Input{Stroke: Key{Code: F1 + rune(seq[3]-'A')}.Stroke()}
	}
	if len(seq) > 1 && seq[1] >= utf8.RuneSelf { // the decoder would take it for an 8-bit control, and may panic
		return Input{Stroke: Stroke{Raw: string(seq)}}
	}
	if s, ok := decodeNumbered(seq, from); ok {
		return Input{Stroke: s}
	}
	var decoder uv.EventDecoder
	_, event := decoder.Decode(seq[:len(seq):len(seq)])
	if several, ok := event.(uv.MultiEvent); ok {
		event = several[0]
	}
	switch e := event.(type) {
	case uv.KeyPressEvent:
		return Input{Stroke: namedStroke(uv.Key(e), seq, from)}
	case uv.KeyReleaseEvent:
		return Input{Stroke: namedStroke(uv.Key(e), seq, from)}
	case uv.MouseEvent:
		return Input{Kind: IsMouse, Mouse: mouse(e)}
	case uv.FocusEvent:
		return Input{Kind: IsFocusIn}
	case uv.BlurEvent:
		return Input{Kind: IsFocusOut}
	case uv.PasteStartEvent:
		return Input{Kind: IsPasteStart}
	case uv.PasteEndEvent:
		return Input{Kind: IsPasteEnd}
	case uv.ClipboardEvent:
		return Input{Kind: IsClipboard, Stroke: Stroke{Text: e.Content}}
	case uv.PrimaryDeviceAttributesEvent:
		return Input{Kind: IsDevice}
	case uv.UnknownEvent, uv.UnknownSs3Event, uv.UnknownCsiEvent:
		if len(seq) > 2 && (seq[1] == 'O' || seq[1] == '[') && !strings.ContainsRune("<=>?", rune(seq[2])) && !strings.ContainsRune("nxty{", rune(seq[len(seq)-1])) {
			return Input{Stroke: Stroke{Raw: string(seq)}}
		}
	}
	return Input{Kind: IsReply}
}

var namedCodes = [...][2]rune{
	{uv.KeyUp, Up}, {uv.KeyDown, Down}, {uv.KeyLeft, Left}, {uv.KeyRight, Right}, {uv.KeyHome, Home}, {uv.KeyEnd, End},
	{uv.KeyPgUp, PageUp}, {uv.KeyPgDown, PageDown}, {uv.KeyInsert, Insert}, {uv.KeyDelete, Delete}, {uv.KeyBackspace, Backspace},
	{uv.KeyBegin, keypadBegin}, {uv.KeyKpBegin, keypadBegin},
}

var keypadCodes = [...]rune{
	uv.KeyKpDivide, uv.KeyKpMultiply, uv.KeyKpMinus, uv.KeyKp7, uv.KeyKp8, uv.KeyKp9, uv.KeyKpPlus, uv.KeyKp4,
	uv.KeyKp5, uv.KeyKp6, uv.KeyKp1, uv.KeyKp2, uv.KeyKp3, uv.KeyKpEnter, uv.KeyKp0, uv.KeyKpDecimal,
}

// namedStroke is for the keys that have a sequence of their own.
func namedStroke(k uv.Key, seq []byte, from Sender) Stroke {
	s := Stroke{Key: Key{keyCode(k.Code), Mod(k.Mod) & (Shift | Alt | Ctrl)}, Text: k.Text}
	// The decoder numbers modifiers by the sequence's form; the fields themselves are plainer.
	if len(seq) > 3 {
		f := fieldsOf(seq)
		s.Mod |= f.modifiers(from.UsesKitty)
		s.Action = f.action()
	}
	if s.Code == 0 || len(seq) == 1 {
		s.Raw = string(seq)
	}
	return s
}

func keyCode(code rune) rune {
	for _, pair := range namedCodes {
		if pair[0] == code {
			return pair[1]
		}
	}
	for i, key := range keypadCodes {
		if key == code {
			return keypadBase + rune(i)
		}
	}
	switch {
	case code >= uv.KeyF1 && code <= uv.KeyF12:
		return F1 + code - uv.KeyF1
	case utf8.ValidRune(code) && (code >= ' ' || code == Tab || code == Enter || code == Escape):
		return code
	}
	return 0
}

func mouse(e uv.MouseEvent) Mouse {
	from := e.Mouse()
	m := Mouse{X: from.X, Y: from.Y, Mod: Mod(from.Mod) & (Shift | Alt | Ctrl)}
	_, m.Motion = e.(uv.MouseMotionEvent)
	_, m.Released = e.(uv.MouseReleaseEvent)
	switch b := from.Button; {
	case b == uv.MouseNone:
		m.Button = NoButton
	case b >= uv.MouseBackward:
		m.Button = 128 + Button(b-uv.MouseBackward)
	case b >= uv.MouseWheelUp:
		m.Button = WheelUp + Button(b-uv.MouseWheelUp)
	default:
		m.Button = Button(b - uv.MouseLeft)
	}
	return m
}
