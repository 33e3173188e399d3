package vt

import (
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/belay/belay/session/internal/term/cell"
)

// A reply is typed into the pane, so none may carry text that a program chose:
// only numbers, and words of belay's.

const (
	stringEnd = "\x1b\\" // ST
	// A VT420 with selective erase, side scrolling, colour and rectangles.
	deviceAttributes = "\x1b[?64;6;21;22;28c"
	// The same, with sixel.
	sixelAttributes = "\x1b[?64;4;6;21;22;28c"
	// Programs read the middle number as xterm's patch level, and go by it to
	// choose SGR mouse reports and modifyOtherKeys.
	secondaryAttributes = "\x1b[>41;390;0c"
	tmuxAttributes      = "\x1b[>84;0;0c"
)

func appendInt(b []byte, n int) []byte { return strconv.AppendInt(b, int64(n), 10) }

// reply answers with the pattern, each # replaced by the next number.
func (t *Terminal) reply(pattern string, numbers ...int) {
	for _, n := range numbers {
		before, after, _ := strings.Cut(pattern, "#")
		t.replies = appendInt(append(t.replies, before...), n)
		pattern = after
	}
	t.replyText(pattern)
}

func (t *Terminal) replyText(s string) { t.replies = append(t.replies, s...) }

// reportDevice is DA1.
func (t *Terminal) reportDevice() {
	if t.Config.PictureBytes > 0 {
		t.reply(sixelAttributes)
	} else {
		t.reply(deviceAttributes)
	}
}

// reportModel is DA2.
func (t *Terminal) reportModel() {
	if t.Config.TmuxVersion != "" {
		t.reply(tmuxAttributes)
	} else {
		t.reply(secondaryAttributes)
	}
}

// reportVersion is XTVERSION.
func (t *Terminal) reportVersion() {
	if t.Config.TmuxVersion != "" {
		t.replyText("\x1bP>|tmux " + t.Config.TmuxVersion + stringEnd)
	} else {
		t.replyText("\x1bP>|belay " + t.Config.Version + stringEnd)
	}
}

// reportedPosition returns the cursor's place as CPR has it: from 1, and from the origin.
func (t *Terminal) reportedPosition() (row, column int) {
	o := t.origin()
	return max(t.Cur.Y-o.Top, 0) + 1, max(t.Cur.X-o.Left, 0) + 1
}

// statusReport is DSR, and privateStatusReport its DEC form.
func (t *Terminal) statusReport(p params) {
	switch p[0] {
	case 5: // all is well
		t.reply("\x1b[0n")
	case 6:
		t.Prompt.Asked = t.Position()
		row, column := t.reportedPosition()
		t.reply("\x1b[#;#R", row, column)
	}
}

func (t *Terminal) privateStatusReport(p params) {
	switch p[0] {
	case 6:
		row, column := t.reportedPosition()
		t.reply("\x1b[?#;#;1R", row, column)
	case 15: // no printer
		t.reply("\x1b[?13n")
	case 25: // user-defined keys are locked
		t.reply("\x1b[?21n")
	case 26: // a North American keyboard, ready
		t.reply("\x1b[?27;1;0;0n")
	case 53, 55: // no locator
		t.reply("\x1b[?53n")
	case 56: // the locator's type is not known
		t.reply("\x1b[?57;0n")
	case 62: // no room for macros
		t.reply("\x1b[0*{")
	case 63: // the checksum of the macros
		t.reply("\x1bP#!~0000"+stringEnd, p.or(1, 0))
	case 75: // no errors on the line
		t.reply("\x1b[?70n")
	case 85: // one session
		t.reply("\x1b[?83n")
	case 996: // light or dark
		t.askColor(schemeQuery)
	}
}

// Configure replaces Config, and tells a program that asked when light becomes dark.
func (t *Terminal) Configure(config Config) {
	before := t.answerTo(schemeQuery)
	t.Config = config
	t.answerHeldQueries()
	if now := t.answerTo(schemeQuery); t.Has(SchemeReports) && now != before {
		t.replyText(now)
	}
	t.history.trim(config.HistoryLines, config.HistoryBytes)
	t.makePictureRoom(0, 0)
}

// maxTitles is the depth of the stack of titles. A further push drops the oldest.
const maxTitles = 10

// windowOp is XTWINOPS. It reports, and keeps titles, but never moves or resizes anything.
func (t *Terminal) windowOp(p params) {
	w, h := t.Config.CellWidth, t.Config.CellHeight
	const iconOnly = 1
	switch p[0] {
	case 11: // not an icon
		t.reply("\x1b[1t")
	case 13: // the window's position
		t.reply("\x1b[3;0;0t")
	case 14, 15: // the size in pixels
		t.reply("\x1b[#;#;#t", int(p[0])-10, t.Rows*h, t.Cols*w)
	case 16: // a cell's size
		t.reply("\x1b[6;#;#t", h, w)
	case 18, 19: // the size in cells
		t.reply("\x1b[#;#;#t", int(p[0])-10, t.Rows, t.Cols)
	case 22: // push the title
		if p.or(1, 0) != iconOnly {
			t.Titles = append(t.Titles[max(len(t.Titles)-maxTitles+1, 0):], t.Title)
		}
	case 23: // pop it
		if n := len(t.Titles); n > 0 && p.or(1, 0) != iconOnly {
			t.programTitle(t.Titles[n-1])
			t.Titles = t.Titles[:n-1]
		}
	}
}

// dcs answers DECRQSS and XTGETTCAP.
func (t *Terminal) dcs(data string) {
	if name, ok := strings.CutPrefix(data, "$q"); ok {
		if value, ok := t.setting(name); ok {
			t.replyText("\x1bP1$r" + value + name + stringEnd)
		} else {
			t.reply("\x1bP0$r" + stringEnd)
		}
	} else if names, ok := strings.CutPrefix(data, "+q"); ok {
		t.reportCapabilities(names)
	}
}

// setting is the answer to DECRQSS.
func (t *Terminal) setting(name string) (string, bool) {
	pair := func(a, b int) string { return strconv.Itoa(a) + ";" + strconv.Itoa(b) }
	choose := func(on bool, yes string) string {
		if on {
			return yes
		}
		return "0"
	}
	switch name {
	case "m":
		return sgrReport(t.Cur.pen), true
	case "r":
		return pair(t.Margins.Top+1, t.Margins.Bottom+1), true
	case "s":
		return pair(t.Margins.Left+1, t.Margins.Right+1), true
	case " q":
		return strconv.Itoa(max(t.CursorShape, 1)), true
	case `"q`:
		return choose(t.Cur.pen.Attr()&cell.Protected != 0, "1"), true
	case `"p`:
		return pair(levelBase+t.Level, 1), true
	case "*x":
		return choose(t.RectExtent, "2"), true
	case "t", "*|":
		return strconv.Itoa(t.Rows), true
	case "$|":
		return strconv.Itoa(t.Cols), true
	case "$}", "$~": // there is no status display
		return "0", true
	}
	return "", false
}

// sgrColorBase returns the base for cell.AppendColor of the text (0), the background (1) or the underline (2).
func sgrColorBase(i int) uint8 { return uint8(30 + 10*i) }

// sgrReport lists a style as xterm does, with colons inside extended colours.
func sgrReport(s cell.Style) string {
	b := []byte("0")
	if attrs := cell.AppendSGRParams(nil, cell.Style{}, cell.Style{}.WithAttr(s.Attr())); len(attrs) > 0 {
		b = append(append(b, ';'), attrs...)
	}
	for i, c := range [...]cell.Color{s.Fg(), s.Bg(), s.Ul()} {
		if c != cell.Default {
			code := string(cell.AppendColor(nil, c, sgrColorBase(i)))
			code = strings.Replace(code, "8;2;", "8;2;;", 1) // an empty colour space
			b = append(append(b, ';'), strings.ReplaceAll(code, ";", ":")...)
		}
	}
	return string(b)
}

// capabilities are what XTGETTCAP knows, under terminfo and termcap names.
var capabilities = [...]struct{ names, value string }{
	{"Co colors", "256"}, {"RGB", "8/8/8"}, {"Tc", ""}, {"Su", ""}, {"bce ut", ""},
	{"setrgbf", "\x1b[38;2;%p1%d;%p2%d;%p3%dm"}, {"setrgbb", "\x1b[48;2;%p1%d;%p2%d;%p3%dm"},
	{"Smulx", "\x1b[4:%p1%dm"}, {"Setulc", "\x1b[58:2::%p1%{65536}%/%d:%p1%{256}%/%{255}%&%d:%p1%{255}%&%dm"},
	{"Ms", "\x1b]52;%p1%s;%p2%s\a"}, {"Ss", "\x1b[%p1%d q"}, {"Se", "\x1b[0 q"},
	{"Sync", "\x1b[?2026%?%p1%{1}%-%tl%eh%;"},
	{"kcuu1 ku", "\x1bOA"}, {"kcud1 kd", "\x1bOB"}, {"kcuf1 kr", "\x1bOC"}, {"kcub1 kl", "\x1bOD"},
}

// reportCapabilities is XTGETTCAP. It stops at the first unknown name, without
// repeating it.
func (t *Terminal) reportCapabilities(names string) {
	for coded := range strings.SplitSeq(names, ";") {
		name, err := hex.DecodeString(coded)
		value, ok := t.capability(string(name))
		if err != nil || !ok {
			t.reply("\x1bP0+r" + stringEnd)
			return
		}
		if value != "" {
			coded += "=" + strings.ToUpper(hex.EncodeToString([]byte(value)))
		}
		t.replyText("\x1bP1+r" + coded + stringEnd)
	}
}

func (t *Terminal) capability(name string) (string, bool) {
	if name == "TN" || name == "name" {
		return t.Config.Term, true
	}
	for _, c := range capabilities {
		if long, short, _ := strings.Cut(c.names, " "); name != "" && (name == long || name == short) {
			return c.value, true
		}
	}
	return "", false
}
