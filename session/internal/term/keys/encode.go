package keys

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/term/vt"
)

// Encoding is how the program in a pane wants its keys.
type Encoding struct {
	Modes     vt.Mode
	OtherKeys int  // xterm's modifyOtherKeys: 0, 1 or 2
	CSIu      bool // OtherKeys are written as CSI code;mod u
	Kitty     int  // the kitty protocol's flags
	Backspace byte // what that key sends
	// Described has named keys as the pane's terminfo entry lists them, where that
	// differs from tmux's.
	Described map[rune]string
}

// Extended reports whether a terminal can send k only by modifyOtherKeys or the kitty protocol.
func (k Key) Extended() bool {
	_, control := k.control()
	if k.Code == Backspace {
		return k.Mod&(Shift|Ctrl) != 0
	}
	return k.Code < Any && (k.Mod&Shift != 0 || k.Mod&Ctrl != 0 && (!control || k != k.Traditional()))
}

// csiForm is how a named key is written: CSI number ; modifiers final.
type csiForm struct {
	number int
	final  byte
}

// namedForm returns the form of a function, editing or arrow key.
func namedForm(code rune) (csiForm, bool) {
	switch {
	case code >= F1 && code <= F4:
		return csiForm{1, byte('P' + code - F1)}, true
	case code > F4 && code <= F12:
		return csiForm{[...]int{15, 17, 18, 19, 20, 21, 23, 24}[code-F4-1], '~'}, true
	case code >= Insert && code <= PageUp:
		return [...]csiForm{{2, '~'}, {3, '~'}, {1, 'H'}, {1, 'F'}, {6, '~'}, {5, '~'}}[code-Insert], true
	case code >= Up && code <= Right:
		return csiForm{1, "ABDC"[code-Up]}, true
	}
	return csiForm{}, false
}

// Append appends what the program should read for a stroke, which may be nothing.
func Append(b []byte, s Stroke, e Encoding) []byte {
	switch {
	case s.Code == 0 || s.Code >= userBase && s.Code < kittyBase:
		return append(b, s.Raw...)
	case s.IsMouse() || s.Code == Any:
		return b
	case e.Kitty&(kittyDisambiguate|kittyActions|kittyAllKeys) != 0:
		return appendKitty(b, s, e)
	case s.Action == Release:
		return b
	case e.OtherKeys == 1 && s.written.Mod&(Shift|Ctrl) != 0 && s.written.Code < Any:
		return appendWritten(b, s, e)
	case e.OtherKeys > 0 && s.written.Mod&Ctrl != 0 && s.Code >= keypadBase && s.Code < userBase && e.Modes&vt.AppKeypad == 0:
		return b // it would be taken for a digit of the main keys
	}
	return appendLegacy(b, s, e)
}

// appendWritten is level 1 of modifyOtherKeys for a script's key. As in tmux, one that has a control character is sent as that.
func appendWritten(b []byte, s Stroke, e Encoding) []byte {
	k := s.written
	if k.Mod&Ctrl != 0 && (k.Code >= '@' && k.Code <= '~' || strings.ContainsRune(" /2345678", k.Code)) {
		e.OtherKeys = 0
		return appendLegacy(b, s, e)
	}
	return appendOtherKey(b, k.Code, k.Mod, e)
}

func appendOtherKey(b []byte, code rune, mod Mod, e Encoding) []byte {
	if e.CSIu {
		return fmt.Appendf(b, "\x1b[%d;%du", code, mod+1)
	}
	return fmt.Appendf(b, "\x1b[27;%d;%d~", mod+1, code)
}

// appendLegacy encodes a stroke as xterm does, with modifyOtherKeys if the program has asked for that.
func appendLegacy(b []byte, s Stroke, e Encoding) []byte {
	if n := int(s.Code - kittyBase - kittyKeypadLeft); n >= 0 && n < len(kittyMoves) {
		s.Code = kittyMoves[n]
	}
	if s.Mod&Meta != 0 {
		s.Mod = s.Mod&^Meta | Alt
	}
	mod := s.Mod & (Shift | Alt | Ctrl | Super)
	if s.Mod&Hyper != 0 {
		return b // without it, this would be another key
	}
	if f, ok := namedForm(s.Code); ok {
		if mod != 0 {
			return fmt.Appendf(b, "\x1b[%d;%d%c", f.number, mod+1, f.final)
		}
		return append(b, unmodified(s.Code, f, e)...)
	}
	if s.Code >= keypadBase && s.Code < userBase {
		typed := keypadChars[s.Code-keypadBase]
		application := e.Modes&vt.AppKeypad != 0 && s.Mod&NumLock == 0
		if application && mod == 0 {
			return append(b, Escape, 'O', typed+'@')
		}
		if application {
			return fmt.Appendf(b, "\x1bO%d%c", mod+1, typed+'@')
		}
		s.Code = rune(typed)
	}
	if s.Code >= kittyBase {
		return appendUnnamed(b, s, mod)
	}
	code := s.Code
	if code == Backspace {
		code = del
	} else if s.Mod&Ctrl == 0 || s.Mod&Shift != 0 {
		code = s.typed()
	}
	if s.Mod&Super != 0 {
		return b // as with Hyper
	}
	if wantsOtherKeys(s, code, e.OtherKeys) {
		return appendOtherKey(b, code, mod, e)
	}
	return appendCharacter(b, s, code, e)
}

// appendUnnamed is for the keys that the kitty protocol has and tmux does not.
func appendUnnamed(b []byte, s Stroke, mod Mod) []byte {
	const (
		f13, f20        = 57376, 57383
		keypadEqual     = 57415
		keypadSeparator = 57416
	)
	var f csiForm
	switch n := s.Code - kittyBase; {
	case n >= f13 && n <= f20:
		f = csiForm{[...]int{25, 26, 28, 29, 31, 32, 33, 34}[n-f13], '~'}
	case s.Code == keypadBegin:
		f = csiForm{1, 'E'}
	case n == keypadEqual && mod == 0:
		return append(b, '=')
	case n == keypadSeparator && mod == 0:
		return append(b, ',')
	default:
		return append(b, s.Text...)
	}
	switch {
	case mod != 0:
		return fmt.Appendf(b, "\x1b[%d;%d%c", f.number, mod+1, f.final)
	case f.final == '~':
		return fmt.Appendf(b, "\x1b[%d~", f.number)
	}
	return append(b, Escape, '[', f.final)
}

// unmodified returns the sequence of a named key without modifiers.
func unmodified(code rune, f csiForm, e Encoding) string {
	app := e.Modes&vt.AppCursor != 0
	described, ok := e.Described[code]
	switch {
	case ok && (code == Home || code == End) && !app:
		// Terminfo describes the keys in application mode.
		return strings.Replace(described, "\x1bO", "\x1b[", 1)
	case ok:
		return described
	case code == Home:
		return "\x1b[1~"
	case code == End:
		return "\x1b[4~"
	case f.final == '~':
		return "\x1b[" + strconv.Itoa(f.number) + "~"
	case app || code <= F4:
		return "\x1bO" + string(f.final)
	}
	return "\x1b[" + string(f.final)
}

// wantsOtherKeys reports whether modifyOtherKeys applies. Level 1 leaves alone the
// keys whose old encoding is well known.
func wantsOtherKeys(s Stroke, code rune, level int) bool {
	mod := s.Mod & (Shift | Alt | Ctrl)
	_, control := Key{code, mod}.control()
	printable := code > ' ' && code != del
	switch {
	case level == 0 || mod == 0, mod == Shift && (printable || code == Tab):
		return false
	case level == 1:
		wellKnown := mod == Alt || control && mod&Shift == 0 || mod == Alt|Shift && code > ' '
		return !wellKnown
	}
	return true
}

// appendCharacter encodes a key in the oldest way: ESC for Alt, and a control character for Ctrl.
func appendCharacter(b []byte, s Stroke, code rune, e Encoding) []byte {
	if s.Mod&Alt != 0 {
		b = append(b, Escape)
	}
	switch {
	case s.Code == Backspace && (e.Modes&vt.BackspaceIsBS != 0) != (s.Mod&Ctrl != 0): // Ctrl swaps the two
		return append(b, '\b')
	case s.Code == Backspace:
		return append(b, e.Backspace)
	case code == Enter && e.Modes&vt.NewLine != 0:
		return append(b, "\r\n"...)
	case code == Tab && s.Mod&Shift != 0:
		return append(b, "\x1b[Z"...)
	case s.Mod&Ctrl != 0:
		if code >= utf8.RuneSelf && s.Base != 0 {
			code = s.Base
		}
		// These keys have control characters by custom, not by their codes.
		if i := strings.IndexRune("2345678/-`", code); i >= 0 {
			return append(b, "\x00\x1b\x1c\x1d\x1e\x1f\x7f\x1f\x1f\x00"[i])
		}
		if c, ok := (Key{code, Ctrl}).control(); ok {
			return append(b, c)
		}
	case s.Text != "":
		return append(b, s.Text...)
	}
	return utf8.AppendRune(b, code)
}
