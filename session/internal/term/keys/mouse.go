package keys

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/term/vt"
)

// Button is a mouse button, numbered as in xterm's reports.
type Button uint8

// The buttons that have a meaning here.
const (
	LeftButton Button = 0
	NoButton   Button = 3
	WheelUp    Button = 64
	WheelDown  Button = 65
)

// Mouse is one mouse report. X and Y count from zero.
type Mouse struct {
	X, Y             int
	Button           Button
	Mod              Mod
	Motion, Released bool
}

// Wheel reports whether the event is a turn of a wheel, in any direction.
func (m Mouse) Wheel() bool { return m.Button&0xc0 == 64 }

// Gesture is what the mouse did, as a binding names it.
type Gesture uint8

// The gestures. All but the wheel's take a button.
const (
	MouseMove Gesture = iota
	MouseDown
	MouseUp
	MouseDrag
	MouseDragEnd
	ScrollUp
	ScrollDown
	SecondClick
	DoubleClick
	TripleClick
)

// Place is where the mouse did it.
type Place uint8

// The places.
const (
	OnPane Place = iota
	OnStatus
	OnStatusLeft
	OnStatusRight
	OnStatusDefault
	OnBorder
	places
)

const buttons = 3

var (
	gestureNames = [...]string{"MouseMove", "MouseDown", "MouseUp", "MouseDrag", "MouseDragEnd", "WheelUp", "WheelDown", "SecondClick", "DoubleClick", "TripleClick"}
	placeNames   = [...]string{"Pane", "Status", "StatusLeft", "StatusRight", "StatusDefault", "Border"}
)

func (g Gesture) hasButton() bool { return g != MouseMove && g != ScrollUp && g != ScrollDown }

// MouseKey returns the key of a gesture. Further buttons have none.
func MouseKey(g Gesture, b Button, at Place, mod Mod) Key {
	if !g.hasButton() {
		b = 0
	} else if b >= buttons {
		return Key{}
	}
	return Key{mouseBase + (rune(g)*buttons+rune(b))*rune(places) + rune(at), mod}
}

// IsMouse reports whether k came from MouseKey.
func (k Key) IsMouse() bool { return k.Code >= mouseBase && k.Code < Backspace }

func mouseName(code rune) string {
	n := int(code - mouseBase)
	g := Gesture(n / int(places) / buttons)
	button := ""
	if g.hasButton() {
		button = string(rune('1' + n/int(places)%buttons))
	}
	return gestureNames[g] + button + placeNames[n%int(places)]
}

func parseMouse(name string) rune {
	for g, gesture := range gestureNames {
		if len(name) <= len(gesture) || !strings.EqualFold(name[:len(gesture)], gesture) {
			continue
		}
		for n := range buttons * int(places) {
			if k := MouseKey(Gesture(g), Button(n%buttons), Place(n/buttons), 0); strings.EqualFold(mouseName(k.Code), name) {
				return k.Code
			}
		}
	}
	return 0
}

// AppendMouse appends the report that a program with these modes asked for, if any.
func AppendMouse(b []byte, m Mouse, modes vt.Mode) []byte {
	switch {
	case modes&vt.AnyMouse == 0,
		m.Motion && modes&vt.MouseMoves == 0 && (m.Button == NoButton || modes&vt.MouseDrags == 0),
		modes&vt.MouseX10 != 0 && (m.Released || m.Button >= NoButton):
		return b
	}
	code := int(m.Button)
	if m.Released && modes&vt.MouseSGR == 0 {
		code = int(NoButton)
	}
	if modes&vt.MouseX10 == 0 {
		code |= int(m.Mod&(Shift|Alt|Ctrl)) << 2
	}
	if m.Motion {
		code |= 32
	}
	if modes&vt.MouseSGR != 0 {
		final := 'M'
		if m.Released {
			final = 'm'
		}
		return fmt.Appendf(b, "\x1b[<%d;%d;%d%c", code, m.X+1, m.Y+1, final)
	}
	b = append(b, "\x1b[M"...)
	for _, n := range [...]int{code, m.X + 1, m.Y + 1} {
		if modes&vt.MouseUTF8 != 0 {
			b = utf8.AppendRune(b, rune(min(n+32, 2047)))
		} else {
			b = append(b, byte(min(n+32, 255)))
		}
	}
	return b
}
