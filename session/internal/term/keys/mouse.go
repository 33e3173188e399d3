package keys

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/term/vt"
)

// Button is a mouse button, numbered as in xterm's reports.
type Button uint8

// The buttons that have a meaning here.
const (
	LeftButton Button = 0
	NoButton   Button = 3 // motion with none held, or a release that does not say which
	WheelUp    Button = 64
	WheelDown  Button = 65
)

// The other parts of the button's number in a report.
const (
	buttonGroup      = 0xc0 // the bits that tell ordinary buttons, the wheel and extra buttons apart
	firstExtraButton = 128
	motionBit        = 32
	modifierShift    = 2
)

// The old form of a report has each number as a character: a byte, or up to two of UTF-8.
const (
	reportOffset  = 32
	maxReportByte = 255
	maxReportRune = 2047
)

// Mouse is one mouse report. X and Y count from zero.
type Mouse struct {
	X, Y             int
	Button           Button
	Mod              Mod
	Motion, Released bool
}

// Wheel reports whether the event is a turn of a wheel, in any direction.
func (m Mouse) Wheel() bool { return m.Button&buttonGroup == WheelUp }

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
	OnScrollbarUp
	OnScrollbarSlider
	OnScrollbarDown
	OnEmpty    // where no pane is
	OnControl  // the first of ten
	placeCount = OnControl + 10
)

// buttons have keys, in which they are known by buttonNumbers. The wheel's first two are 4 and 5.
var (
	buttons       = [...]Button{0, 1, 2, 66, 67, 128, 129, 130, 131}
	buttonNumbers = [namedButtons]string{"1", "2", "3", "6", "7", "8", "9", "10", "11"}
)

const namedButtons = len(buttons)

var (
	gestureNames = [...]string{
		"MouseMove", "MouseDown", "MouseUp", "MouseDrag", "MouseDragEnd",
		"WheelUp", "WheelDown", "SecondClick", "DoubleClick", "TripleClick",
	}
	placeNames = [...]string{
		"Pane", "Status", "StatusLeft", "StatusRight", "StatusDefault", "Border", "ScrollbarUp", "ScrollbarSlider", "ScrollbarDown", "Empty",
		"Control0", "Control1", "Control2", "Control3", "Control4", "Control5", "Control6", "Control7", "Control8", "Control9",
	}
)

func (g Gesture) hasButton() bool { return g != MouseMove && g != ScrollUp && g != ScrollDown }

// MouseKey returns the key of a gesture. Further buttons have none.
func MouseKey(g Gesture, b Button, at Place, mod Mod) Key {
	i := slices.Index(buttons[:], b)
	if !g.hasButton() {
		i = 0
	} else if i < 0 {
		return Key{}
	}
	return Key{mouseBase + rune((int(g)*namedButtons+i)*int(placeCount)+int(at)), mod}
}

// IsMouse reports whether k came from MouseKey.
func (k Key) IsMouse() bool { return k.Code >= mouseBase && k.Code < Backspace }

// mouseName names a code that MouseKey made.
func mouseName(code rune) string {
	n := int(code - mouseBase)
	g := Gesture(n / int(placeCount) / namedButtons)
	button := ""
	if g.hasButton() {
		button = buttonNumbers[n/int(placeCount)%namedButtons]
	}
	return gestureNames[g] + button + placeNames[n%int(placeCount)]
}

// parseMouse is the reverse of mouseName. It returns 0 for any other name.
func parseMouse(name string) rune {
	for g, gesture := range gestureNames {
		if len(name) <= len(gesture) || !strings.EqualFold(name[:len(gesture)], gesture) {
			continue
		}
		for n := range namedButtons * int(placeCount) {
			k := MouseKey(Gesture(g), buttons[n%namedButtons], Place(n/namedButtons), 0)
			if strings.EqualFold(mouseName(k.Code), name) {
				return k.Code
			}
		}
	}
	return 0
}

// AppendMouse appends the report that a program with these modes asked for, if any.
func AppendMouse(b []byte, m Mouse, modes vt.Mode) []byte {
	wantsMotion := modes&vt.MouseMoves != 0 || modes&vt.MouseDrags != 0 && m.Button != NoButton
	pressesOnly := modes&vt.MouseX10 != 0
	switch {
	case modes&vt.AnyMouse == 0, m.Motion && !wantsMotion, pressesOnly && (m.Released || m.Button >= NoButton):
		return b
	}
	code := int(m.Button)
	if m.Released && modes&vt.MouseSGR == 0 {
		code = int(NoButton)
	}
	if !pressesOnly {
		code |= int(m.Mod&(Shift|Alt|Ctrl)) << modifierShift
	}
	if m.Motion {
		code |= motionBit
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
			b = utf8.AppendRune(b, rune(min(n+reportOffset, maxReportRune)))
		} else {
			b = append(b, byte(min(n+reportOffset, maxReportByte)))
		}
	}
	return b
}
