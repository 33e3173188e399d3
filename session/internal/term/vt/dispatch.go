package vt

import "github.com/belay/belay/session/internal/term/cell"

// params are a CSI sequence's numbers. There is always one; a missing one is zero.
type params []int32

// or returns parameter i, or the default if it is missing or zero.
func (p params) or(i, byDefault int) int {
	if i >= len(p) || p[i] == 0 {
		return byDefault
	}
	return int(p[i])
}

// control acts on a C0 control character.
func (t *Terminal) control(b byte) {
	switch b {
	case '\n', '\v', '\f':
		t.index()
		t.lineFed()
		if t.Has(NewLine) {
			t.carriageReturn()
		}
	case '\r':
		t.carriageReturn()
	case '\t':
		t.tab(1)
	case '\b':
		t.back(1)
	case bel:
		t.emit(Bell, "")
	case 0x0e: // SO
		t.Cur.Shift = 1
	case 0x0f: // SI
		t.Cur.Shift = 0
	}
}

// escape acts on a sequence that is neither a CSI nor a string.
func (t *Terminal) escape(inter uint16, final byte) {
	switch {
	case inter >= '(' && inter <= '+': // SCS chooses one of the four character sets
		if final == 'B' {
			final = 0
		}
		t.Cur.Charsets[inter-'('] = final
	case inter == '#' && final == '8':
		t.alignmentTest()
	case inter == 0:
		t.plainEscape(final)
	}
}

func (t *Terminal) plainEscape(final byte) {
	switch final {
	case '6': // DECBI
		t.sideIndex(-1)
	case '9': // DECFI
		t.sideIndex(1)
	case '7':
		t.saveCursor()
	case '8':
		t.restoreCursor()
	case '=', '>':
		t.setMode(AppKeypad, final == '=')
	case 'D':
		t.index()
	case 'E': // NEL
		t.index()
		t.carriageReturn()
	case 'H': // HTS
		t.Tabs[t.Cur.X] = true
	case 'M':
		t.reverseIndex()
	case 'N', 'O': // SS2, SS3
		t.SingleShift = 2 + final - 'N'
	case 'n', 'o': // LS2, LS3
		t.Cur.Shift = 2 + final - 'n'
	case 'V', 'W': // SPA, EPA
		t.protect(cell.Guarded, final == 'V')
	case 'Z':
		t.reply(deviceAttributes)
	case 'c':
		t.Reset()
	}
}

// csi acts on a control sequence. The parser still holds its private and intermediate bytes.
func (t *Terminal) csi(final byte, p params) {
	ps := &t.Parser
	switch {
	case final == 'm' && ps.Private == 0 && ps.Inter == 0:
		t.sgr(p)
	case ps.Colons != 0: // only SGR has subparameters
	case ps.Inter != 0:
		t.intermediateCSI(ps.Private, ps.Inter, final, p)
	case ps.Private != 0:
		t.privateCSI(ps.Private, final, p)
	default:
		t.plainCSI(final, p)
	}
}

func (t *Terminal) plainCSI(final byte, p params) {
	c := &t.Cur
	n := p.or(0, 1)
	switch final {
	case 'H', 'f': // CUP, HVP
		o := t.origin()
		t.moveTo(o.Left+p.or(1, 1)-1, o.Top+n-1)
	case 'A':
		t.up(n)
	case 'B':
		t.down(n)
	case 'C':
		t.forward(n)
	case 'D':
		t.back(n)
	case 'E': // CNL
		t.down(n)
		t.carriageReturn()
	case 'F': // CPL
		t.up(n)
		t.carriageReturn()
	case 'G', '`': // CHA, HPA
		t.moveTo(t.origin().Left+n-1, c.Y)
	case 'a': // HPR
		t.moveTo(c.X+n, c.Y)
	case 'd': // VPA
		t.moveTo(c.X, t.origin().Top+n-1)
	case 'e': // VPR
		t.moveTo(c.X, c.Y+n)
	case 'I': // CHT
		t.tab(n)
	case 'Z': // CBT
		t.backTab(n)
	case 'g': // TBC
		if p[0] == 0 {
			t.Tabs[c.X] = false
		} else if p[0] == 3 {
			clear(t.Tabs)
		}
	case 'J':
		t.eraseDisplay(int(p[0]), cell.Guarded)
	case 'K':
		t.eraseLine(int(p[0]), cell.Guarded)
	case 'X': // ECH
		c.Pending = false
		t.erase(c.Y, c.X, min(c.X+n, t.Cols), cell.Guarded)
	case '@': // ICH
		t.insertChars(n)
	case 'P': // DCH
		t.insertChars(-n)
	case 'L': // IL
		t.insertLines(n)
	case 'M': // DL
		t.insertLines(-n)
	case 'S': // SU
		t.scrollUp(t.Margins.Top, n, true)
	case 'T', '^': // SD
		if len(p) == 1 { // with more it starts highlight tracking
			t.scrollDown(t.Margins.Top, n)
		}
	case 'b':
		t.repeat(n)
	case 'h', 'l': // SM, RM
		for _, mode := range p {
			const normalCursor = 34 // in the terminfo entries of screen and tmux
			if mode == normalCursor {
				t.setMode(VeryVisible, final == 'l')
			}
			t.setMode(ansiMode(int(mode)), final == 'h')
		}
	case 'r': // DECSTBM
		t.setRowMargins(n, p.or(1, t.Rows))
	case 's': // DECSLRM, or SCOSC
		if t.Has(leftRight) {
			t.setColumnMargins(n, p.or(1, t.Cols))
		} else {
			t.saveCursor()
		}
	case 'u':
		t.restoreCursor()
	case 'c': // DA1
		if p[0] == 0 {
			t.reportDevice()
		}
	case 'n':
		t.statusReport(p)
	case 't':
		t.windowOp(p)
	case 'x': // DECREQTPARM
		if p[0] <= 1 {
			t.reply("\x1b[#;1;1;128;128;1;0x", int(p[0])+2)
		}
	}
}

// otherKeysResource is the number of modifyOtherKeys in XTMODKEYS.
const otherKeysResource = 4

func (t *Terminal) privateCSI(private, final byte, p params) {
	switch string([]byte{private, final}) {
	case "?h", "?l":
		for _, n := range p {
			t.setPrivateMode(int(n), final == 'h')
		}
	case "?s": // XTSAVE
		for _, n := range p {
			m := privateMode(int(n))
			t.SavedModes = t.SavedModes&^m | t.Modes&m
		}
	case "?r": // XTRESTORE
		for _, n := range p {
			if m := privateMode(int(n)); (t.SavedModes^t.Modes)&m != 0 {
				t.setPrivateMode(int(n), t.SavedModes&m != 0)
			}
		}
	case "?J": // DECSED
		t.eraseDisplay(int(p[0]), cell.Protected|cell.Guarded)
	case "?K": // DECSEL
		t.eraseLine(int(p[0]), cell.Protected|cell.Guarded)
	case "?W": // DECST8C
		if p[0] == 5 {
			t.Tabs = t.Tabs[:0]
			t.resizeTabs()
		}
	case "?S":
		t.reportGraphics(p)
	case "?n":
		t.privateStatusReport(p)
	case ">c":
		if p[0] == 0 {
			t.reportModel()
		}
	case "=c": // DA3
		t.reply("\x1bP!|00000000" + stringEnd)
	case ">q":
		t.reportVersion()
	case ">m", ">n": // XTMODKEYS
		resetsAll := len(p) == 1 && p[0] == 0 && final == 'm'
		if p[0] == otherKeysResource || resetsAll {
			t.OtherKeys = min(p.or(1, 0), 2)
		}
	case "?m": // XTQMODKEYS
		if p[0] == otherKeysResource {
			t.reply("\x1b[>4;#m", t.OtherKeys)
		}
	case "?u": // a query of the kitty keyboard flags
		t.reply("\x1b[?#u", t.KittyFlags())
	case ">u", "<u", "=u":
		t.kittyKeyboard(private, p)
	}
}

func (t *Terminal) intermediateCSI(private byte, inter uint16, final byte, p params) {
	if inter == '$' && final == 'p' && t.Level >= vt300Level { // DECRQM
		if private == '?' {
			t.reply("\x1b[?#;#$y", int(p[0]), t.modeStatus(int(p[0]), true))
		} else if private == 0 {
			t.reply("\x1b[#;#$y", int(p[0]), t.modeStatus(int(p[0]), false))
		}
	}
	if private != 0 || inter > 0xff { // none of the rest is private, or has two intermediate bytes
		return
	}
	switch n := p.or(0, 1); string([]byte{byte(inter), final}) {
	case " q": // DECSCUSR
		if p[0] <= 6 {
			t.CursorShape = int(p[0])
		}
	case " @": // SL
		t.shiftColumns(t.Margins.Left, -n)
	case " A": // SR
		t.shiftColumns(t.Margins.Left, n)
	case "!p":
		t.softReset()
	case `"p`: // DECSCL
		if n >= levelBase+1 && n <= levelBase+5 {
			t.softReset()
			t.Level = n - levelBase
		}
	case `"q`: // DECSCA
		t.protect(cell.Protected, p[0] == 1)
	case "'}":
		t.insertColumns(n)
	case "'~":
		t.insertColumns(-n)
	case "$v":
		t.copyRectangle(p)
	case "$x":
		t.fillRectangle(p)
	case "$z":
		t.eraseRectangle(p, 0)
	case "${":
		t.eraseRectangle(p, cell.Protected)
	case "$r", "$t":
		t.restyleRectangle(p, final == 't')
	case "*x": // DECSACE
		t.RectExtent = p[0] == 2
	}
}
