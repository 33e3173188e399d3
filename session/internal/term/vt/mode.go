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
	leftRight      // DECLRMM: side margins may be set
	reverseWrap    // see back
	reverseWrapAll // likewise
	tabWraps       // a tab makes a pending wrap
	wideColumns    // DECCOLM
	allowColumns   // DECCOLM is heeded
	keepOnColumns  // DECNCSM: DECCOLM does not clear the screen
	keyboardLock
	noLocalEcho
	smoothScroll
	autoRepeat
	printFormFeed
	printExtent
	nationalSets
	everProtected   // erasing has to look at each cell
	VeryVisible     // the cursor is to stand out
	sixelAtHome     // DECSDM: a sixel goes to the top left, and the cursor stays
	sixelStepsRight // the cursor goes to the right of a sixel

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
	{1045, reverseWrapAll}, {2004, BracketedPaste}, {2031, SchemeReports}, {80, sixelAtHome}, {8452, sixelStepsRight},
}

// Private modes that have no bit in Mode.
const (
	altScreenMode       = 47
	altScreenClearMode  = 1047 // clears the alternate screen on leaving it
	saveCursorMode      = 1048
	altScreenCursorMode = 1049 // saves the cursor, and clears the alternate screen on entering it
	vt100Mode           = 2    // DECANM
	graphemeMode        = 2027
)

// CommonModes returns the numbers of those private modes that are set, of the ones that tmux has too.
func (t *Terminal) CommonModes() (set []int) {
	for _, n := range []int{1, 6, 7, 12, 25, 1000, 1002, 1003, 1004, 1005, 1006, 2004, 2026, 2031} {
		if t.Has(privateMode(n)) {
			set = append(set, n)
		}
	}
	return set
}

func switchesScreen(n int) bool {
	return n == altScreenMode || n == altScreenClearMode || n == altScreenCursorMode
}

// privateMode returns the bit of a DEC private mode, or 0 if it has none.
func privateMode(n int) Mode {
	for _, m := range privateModes {
		if m.number == n {
			return m.mode
		}
	}
	return 0
}

func (t *Terminal) setMode(m Mode, on bool) {
	if on {
		t.Modes |= m
	} else {
		t.Modes &^= m
	}
}

// setPrivateMode is DECSET and DECRST, with their side effects.
func (t *Terminal) setPrivateMode(n int, on bool) {
	m := privateMode(n)
	switch {
	case switchesScreen(n):
		t.switchScreen(n, on)
	case n == saveCursorMode && on:
		t.saveCursor()
	case n == saveCursorMode:
		t.restoreCursor()
	case m&AnyMouse != 0:
		t.Modes &^= AnyMouse // they exclude each other
	case m == wideColumns && !t.Has(allowColumns), m == leftRight && t.Level < vt400Level:
		return
	case m == wideColumns:
		// A pane's width is not the program's to choose, but the side effects apply.
		if !t.Has(keepOnColumns) {
			t.eraseDisplay(eraseAll, 0)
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
	t.setMode(m, on)
	if m == Origin {
		t.home()
	}
}

// switchScreen enters or leaves the alternate screen, in the manner of one of the three modes for that.
func (t *Terminal) switchScreen(mode int, alt bool) {
	if t.Config.NoAltScreen && !t.OnAlt {
		return
	}
	if alt && mode == altScreenCursorMode {
		t.saveCursor()
	}
	if !alt && t.OnAlt && mode == altScreenClearMode {
		t.eraseRows(0, t.Rows, 0)
	}
	if alt != t.OnAlt {
		if t.other == nil {
			t.other = make([]Row, t.Rows)
		}
		t.screen, t.other = t.other, t.screen
		t.OnAlt = alt
	}
	if mode == altScreenCursorMode && alt {
		t.eraseRows(0, t.Rows, 0)
	} else if mode == altScreenCursorMode {
		t.restoreCursor()
	}
}

// The answers to DECRQM.
const (
	modeUnknown = iota
	modeSet
	modeReset
	modeAlwaysSet
	modeNeverSet
)

// neverSet reports whether a mode without a bit is one of a real VT's that cannot be set here.
func neverSet(n int, private bool) bool {
	if private {
		switch n {
		case 60, 61, 64, 68, 73, 81: // DECHCCM, DECVCCM, DECPCCM, DECKBUM, DECXRLM, DECKPM
			return true
		}
		return false
	}
	return n >= 1 && n <= 19 && n != 6 && n != 8 && n != 9
}

// modeStatus is DECRQM's answer.
func (t *Terminal) modeStatus(n int, private bool) int {
	m := ansiMode(n)
	if private {
		m = privateMode(n)
	}
	on := t.Has(m)
	switch {
	case m == wideColumns && !t.Has(allowColumns):
		return modeNeverSet
	case m != 0:
	case neverSet(n, private):
		return modeNeverSet
	case private && (n == vt100Mode || n == graphemeMode):
		return modeAlwaysSet
	case private && switchesScreen(n):
		on = t.OnAlt
	case private && n == saveCursorMode:
		on = t.SavedCur[t.screenIndex()].Saved
	default:
		return modeUnknown
	}
	if on {
		return modeSet
	}
	return modeReset
}

// protect sets or clears an attribute of the pen that spares cells from erasing.
func (t *Terminal) protect(a cell.Attr, on bool) {
	t.Cur.pen = t.Cur.pen.Clear(a)
	if on {
		t.Cur.pen = t.Cur.pen.Set(a)
		t.Modes |= everProtected
	}
}

const (
	maxKittyStack = 16 // a further push drops the oldest
	allKittyFlags = 31
)

// kittyKeyboard changes the stack of kitty keyboard flags: push, pop or set.
func (t *Terminal) kittyKeyboard(op byte, p params) {
	stack := t.Kitty[t.screenIndex()]
	flags := p.or(0, 0) & allKittyFlags
	switch op {
	case '>':
		stack = append(stack[max(len(stack)-maxKittyStack+1, 0):], flags)
	case '<':
		stack = stack[:max(len(stack)-p.or(0, 1), 0)]
	default:
		switch p.or(1, 1) {
		case 2: // add these
			flags |= t.KittyFlags()
		case 3: // remove these
			flags = t.KittyFlags() &^ flags
		}
		stack = append(stack[:max(len(stack)-1, 0)], flags)
	}
	t.Kitty[t.screenIndex()] = stack
}
