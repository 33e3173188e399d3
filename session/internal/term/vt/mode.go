package vt

import "github.com/belay/belay/session/internal/term/cell"

// Mode is a set of modes. Checkpoints store the bits, so new ones go at the end.
type Mode uint64

// The modes. Unexported ones matter to the emulator alone, or are only reported back.
const (
	AppCursor Mode = 1 << iota
	AppKeypad
	AutoWrap
	Insert
	Origin
	NewLine
	ShowCursor
	BlinkCursor
	ReverseVideo
	BackspaceIsBS
	MouseX10
	MouseClicks
	MouseDrags
	MouseMoves
	MouseUTF8
	MouseSGR
	AltScroll
	FocusEvents
	BracketedPaste
	Synchronized
	SchemeReports
	leftRight
	reverseWrap
	reverseWrapAll
	tabWraps
	wideColumns
	allowColumns
	keepOnColumns
	keyboardLock
	noLocalEcho
	smoothScroll
	autoRepeat
	printFormFeed
	printExtent
	nationalSets
	everProtected // erasing has to look at each cell

	// AnyMouse is the modes that ask for mouse reports.
	AnyMouse     = MouseX10 | MouseClicks | MouseDrags | MouseMoves
	defaultModes = AutoWrap | ShowCursor | noLocalEcho | autoRepeat | AltScroll
)

var ansiModes = [...]Mode{2: keyboardLock, 4: Insert, 12: noLocalEcho, 20: NewLine}

func ansiMode(n int) Mode {
	if n < len(ansiModes) {
		return ansiModes[n]
	}
	return 0
}

var privateModes = [...]struct {
	number int
	mode   Mode
}{
	{25, ShowCursor}, {2026, Synchronized}, {1, AppCursor}, {3, wideColumns}, {4, smoothScroll}, {5, ReverseVideo},
	{6, Origin}, {7, AutoWrap}, {8, autoRepeat}, {9, MouseX10}, {12, BlinkCursor}, {18, printFormFeed},
	{19, printExtent}, {40, allowColumns}, {41, tabWraps}, {42, nationalSets}, {45, reverseWrap}, {66, AppKeypad},
	{67, BackspaceIsBS}, {69, leftRight}, {95, keepOnColumns}, {1000, MouseClicks}, {1002, MouseDrags},
	{1003, MouseMoves}, {1004, FocusEvents}, {1005, MouseUTF8}, {1006, MouseSGR}, {1007, AltScroll},
	{1045, reverseWrapAll}, {2004, BracketedPaste}, {2031, SchemeReports},
}

func privateMode(n int) Mode {
	for _, m := range privateModes {
		if m.number == n {
			return m.mode
		}
	}
	return 0
}

func (t *Terminal) setFlag(m Mode, on bool) {
	if on {
		t.Modes |= m
	} else {
		t.Modes &^= m
	}
}

func (t *Terminal) setPrivateMode(n int, on bool) {
	m := privateMode(n)
	switch {
	case n == 47 || n == 1047 || n == 1049:
		t.switchScreen(n, on)
	case n == 1048 && on:
		t.saveCursor()
	case n == 1048:
		t.restoreCursor()
	case m&AnyMouse != 0:
		t.Modes &^= AnyMouse
	case m == wideColumns && !t.Has(allowColumns), m == leftRight && t.Level < 4:
		return
	case m == wideColumns:
		// A pane's width is not the program's to choose, but the side effects apply.
		if !t.Has(keepOnColumns) {
			t.eraseDisplay(2, 0)
		}
		t.resetMargins()
		t.home()
	case m == leftRight && !on:
		t.Margins.Left, t.Margins.Right = 0, t.Cols-1
	case m == AutoWrap && !t.Has(AutoWrap):
		t.Cur.Pending = false
	case m == Synchronized && on && !t.Has(Synchronized):
		t.beginUpdate()
	case m == BracketedPaste && on:
		t.Prompt.Editor = t.Position()
	}
	t.setFlag(m, on)
	if m == Origin {
		t.home()
	}
}

func (t *Terminal) switchScreen(mode int, alt bool) {
	if t.Config.NoAltScreen && !t.OnAlt {
		return
	}
	if alt && mode == 1049 {
		t.saveCursor()
	}
	if !alt && t.OnAlt && mode == 1047 {
		t.eraseRows(0, t.Rows, 0)
	}
	if alt != t.OnAlt {
		if t.other == nil {
			t.other = make([]Row, t.Rows)
		}
		t.screen, t.other = t.other, t.screen
		t.OnAlt = alt
	}
	if mode == 1049 && alt {
		t.eraseRows(0, t.Rows, 0)
	} else if mode == 1049 {
		t.restoreCursor()
	}
}

// modeStatus is DECRQM's answer: 0 unknown, 1 set, 2 reset, 3 always set, 4 never set.
func (t *Terminal) modeStatus(n int, private bool) int {
	m := ansiMode(n)
	if private {
		m = privateMode(n)
	}
	on := t.Has(m)
	switch {
	case m != 0:
	case !private && n >= 1 && n <= 19 && n != 6 && n != 8 && n != 9, private && (n == 60 || n == 61 || n == 64 || n == 68 || n == 73 || n == 81):
		return 4
	case private && (n == 2 || n == 2027):
		return 3
	case private && (n == 47 || n == 1047 || n == 1049):
		on = t.OnAlt
	case private && n == 1048:
		on = t.SavedCur[t.screenIndex()].Saved
	default:
		return 0
	}
	if on {
		return 1
	}
	return 2
}

func (t *Terminal) protect(a cell.Attr, on bool) {
	t.Cur.pen = t.Cur.pen.Clear(a)
	if on {
		t.Cur.pen = t.Cur.pen.Set(a)
		t.Modes |= everProtected
	}
}

const maxKittyStack = 16

// kittyKeyboard changes the stack of kitty keyboard flags: push, pop or set.
func (t *Terminal) kittyKeyboard(op byte, p params) {
	stack := t.Kitty[t.screenIndex()]
	flags := p.or(0, 0) & 31
	switch op {
	case '>':
		stack = append(stack[max(len(stack)-maxKittyStack+1, 0):], flags)
	case '<':
		stack = stack[:max(len(stack)-p.or(0, 1), 0)]
	default:
		switch p.or(1, 1) {
		case 2:
			flags |= t.KittyFlags()
		case 3:
			flags = t.KittyFlags() &^ flags
		}
		stack = append(stack[:max(len(stack)-1, 0)], flags)
	}
	t.Kitty[t.screenIndex()] = stack
}
