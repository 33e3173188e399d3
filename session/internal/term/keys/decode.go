package keys

import (
	"encoding/base64"
	"strings"
	"unicode/utf8"

	uv "github.com/charmbracelet/ultraviolet"
)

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
	Mouse     Mouse
	Selection string // of IsClipboard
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
		return Input{Kind: IsMouse, Mouse: mouseReport(e)}
	case uv.FocusEvent:
		return Input{Kind: IsFocusIn}
	case uv.BlurEvent:
		return Input{Kind: IsFocusOut}
	case uv.PasteStartEvent:
		return Input{Kind: IsPasteStart}
	case uv.PasteEndEvent:
		return Input{Kind: IsPasteEnd}
	case uv.ClipboardEvent:
		return clipboardAnswer(seq)
	case uv.PrimaryDeviceAttributesEvent:
		return Input{Kind: IsDevice}
	case uv.UnknownEvent, uv.UnknownSs3Event, uv.UnknownCsiEvent:
		if mayBeKey(seq) {
			return Input{Stroke: Stroke{Raw: string(seq)}}
		}
	}
	return Input{Kind: IsReply}
}

// mayBeKey reports whether an unknown sequence is a CSI or SS3 that neither starts nor ends as replies do.
func mayBeKey(seq []byte) bool {
	if len(seq) <= 2 || seq[1] != 'O' && seq[1] != '[' {
		return false
	}
	private := strings.ContainsRune("<=>?", rune(seq[2]))
	report := strings.ContainsRune("nxty{", rune(seq[len(seq)-1]))
	return !private && !report
}

// namedCodes pairs the decoder's codes with this package's.
var namedCodes = [...]struct{ decoded, own rune }{
	{uv.KeyUp, Up}, {uv.KeyDown, Down}, {uv.KeyLeft, Left}, {uv.KeyRight, Right}, {uv.KeyHome, Home}, {uv.KeyEnd, End},
	{uv.KeyPgUp, PageUp}, {uv.KeyPgDown, PageDown}, {uv.KeyInsert, Insert}, {uv.KeyDelete, Delete}, {uv.KeyBackspace, Backspace},
	{uv.KeyBegin, keypadBegin}, {uv.KeyKpBegin, keypadBegin},
}

// keypadCodes are the decoder's codes for the keypad, in the order of keypadChars.
var keypadCodes = [...]rune{
	uv.KeyKpDivide, uv.KeyKpMultiply, uv.KeyKpMinus, uv.KeyKp7, uv.KeyKp8, uv.KeyKp9, uv.KeyKpPlus, uv.KeyKp4,
	uv.KeyKp5, uv.KeyKp6, uv.KeyKp1, uv.KeyKp2, uv.KeyKp3, uv.KeyKpEnter, uv.KeyKp0, uv.KeyKpDecimal,
}

// namedStroke is for the keys that have a sequence of their own.
func namedStroke(k uv.Key, seq []byte, from Sender) Stroke {
	s := Stroke{Key: Key{keyCode(k.Code), Mod(k.Mod) & (Shift | Alt | Ctrl)}, Text: k.Text}
	// The decoder numbers modifiers by the sequence's form; the fields themselves are plainer.
	if len(seq) > 3 {
		f := paramsOf(seq)
		s.Mod |= f.modifiers(from.UsesKitty)
		s.Action = f.action()
	}
	if s.Code == 0 || len(seq) == 1 {
		s.Raw = string(seq)
	}
	return s
}

// keyCode converts a code of the decoder's. It returns 0 for a key that has none here.
func keyCode(code rune) rune {
	for _, pair := range namedCodes {
		if pair.decoded == code {
			return pair.own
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

// clipboardAnswer reads an OSC 52. ultraviolet drops the content of one that names no selection, as tmux's does not.
func clipboardAnswer(seq []byte) Input {
	_, body, _ := strings.Cut(strings.TrimRight(strings.TrimSuffix(string(seq), "\x9c"), "\a\x1b\\"), ";")
	selection, coded, _ := strings.Cut(body, ";")
	content, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(coded, "="))
	if err != nil || strings.Trim(selection, "cpqs01234567") != "" {
		return Input{Kind: IsClipboard}
	}
	return Input{Kind: IsClipboard, Stroke: Stroke{Text: string(content)}, Selection: selection}
}

func mouseReport(e uv.MouseEvent) Mouse {
	from := e.Mouse()
	m := Mouse{X: from.X, Y: from.Y, Mod: Mod(from.Mod) & (Shift | Alt | Ctrl)}
	_, m.Motion = e.(uv.MouseMotionEvent)
	_, m.Released = e.(uv.MouseReleaseEvent)
	switch b := from.Button; {
	case b == uv.MouseNone:
		m.Button = NoButton
	case b >= uv.MouseBackward:
		m.Button = firstExtraButton + Button(b-uv.MouseBackward)
	case b >= uv.MouseWheelUp:
		m.Button = WheelUp + Button(b-uv.MouseWheelUp)
	default:
		m.Button = Button(b - uv.MouseLeft)
	}
	return m
}
