package vt

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/belay/belay/session/internal/term/cell"
)

// Longer titles, paths and notifications are cut; a longer link is no link.
const (
	maxTitle = 4096
	maxLink  = 4096
)

// Colors is indexed by palette entry, then by xterm's five special colours, then by these.
const (
	specialSlot  = 256
	specialCount = 5
	FgSlot       = 310
	BgSlot       = 311
	CursorSlot   = 312
	dynamicBase  = 300 // plus the OSC number
)

// cleanTitle returns the printable characters that lie whole within maxTitle.
func cleanTitle(text string) string {
	end := min(len(text), maxTitle)
	for end < len(text) && end > maxTitle-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return cell.Printable(text[:end])
}

// osc acts on an operating system command. Answers end with its terminator.
func (t *Terminal) osc(data, terminator string) {
	number, body, _ := strings.Cut(data, ";")
	n, err := strconv.Atoi(number)
	if err != nil {
		return
	}
	switch n {
	case 0, 2:
		t.programTitle(body)
	case 4, 5:
		t.paletteColors(n, strings.Split(body, ";"), terminator)
	case 7:
		t.Path = cleanTitle(body)
	case 8:
		t.hyperlink(body)
	case 9:
		t.noteNotice(t.Status.OSC9(body))
		t.emit(Notify, cleanTitle(data))
	case 10, 11, 12, 13, 14, 15, 16, 17, 18, 19: // each further field is for the next colour
		for spec := range strings.SplitSeq(body, ";") {
			if n <= 19 {
				t.setOrAskColor(dynamicBase+n, strconv.Itoa(n), spec, terminator)
			}
			n++
		}
	case 52:
		t.clipboard(body, terminator)
	case 99:
		if notified := t.Status.OSC99(body); notified {
			t.noteNotice(true)
			t.emit(Notice, t.Status.Notice)
		}
	case 104, 105:
		t.resetColors(n-100, body)
	case 110, 111, 112, 113, 114, 115, 116, 117, 118, 119:
		delete(t.Colors, dynamicBase+n-100)
	case 133:
		t.Status.Mark(body)
		t.shellMark(cleanTitle(body))
	case 777:
		t.noteNotice(t.Status.OSC777(body))
		t.emit(Notify, cleanTitle(data))
	case 7501:
		t.programStatus(body)
	}
}

func (t *Terminal) noteNotice(notified bool) {
	if notified {
		t.Status.NoticeModes = t.programModes()
	}
}

// NoticeIsCurrent reports whether the program that sent the last notification seems to have the terminal still.
func (t *Terminal) NoticeIsCurrent() bool { return t.Status.NoticeModes == t.programModes() }

// programModes has a bit for each of the modes that interactive programs set as they start.
func (t *Terminal) programModes() (bits uint8) {
	for i, on := range [...]bool{t.OnAlt, t.Has(BracketedPaste), t.Has(AppKeypad)} {
		if on {
			bits |= 1 << i
		}
	}
	return bits
}

// programStatus is OSC 7501. Its probe is answered in turn, so before a DA1 that follows it.
func (t *Terminal) programStatus(body string) {
	if body == "?" {
		t.replyText("\x1b]7501;?" + stringEnd)
	} else {
		t.Status.Report(body)
	}
}

func (t *Terminal) programTitle(title string) {
	if !t.Config.FixedTitle {
		t.SetTitle(title)
	}
}

// hyperlink is OSC 8. The target is "params;URI", and one without a URI ends the link.
func (t *Terminal) hyperlink(target string) {
	var link cell.Link
	if _, uri, _ := strings.Cut(target, ";"); uri != "" && len(target) <= maxLink {
		if room := t.makeTableRoom(); room {
			link = t.table.Link(cell.Printable(target))
		}
	}
	t.Cur.pen = t.Cur.pen.WithLink(link)
}

// clipboard is OSC 52. A selection that is not valid is taken as the clipboard.
func (t *Terminal) clipboard(body, terminator string) {
	selection, coded, _ := strings.Cut(body, ";")
	const selections = "cpqs01234567"
	if len(selection) > len(selections) || strings.Trim(selection, selections) != "" {
		selection = "c"
	}
	if coded == "?" {
		t.addEvent(Event{Kind: ReadClipboard, Selection: selection, Text: terminator})
	} else if text, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(coded, "=")); err == nil && len(text) > 0 {
		t.addEvent(Event{Kind: SetClipboard, Text: string(text), Selection: selection})
	}
}

// slotRange returns the slots that OSC 4 or 5 counts through.
func slotRange(osc int) (first, count int) {
	if osc == 5 {
		return specialSlot, specialCount
	}
	return 0, specialSlot + specialCount
}

// paletteColors is OSC 4 and 5, whose fields are pairs of an index and a colour.
func (t *Terminal) paletteColors(osc int, fields []string, terminator string) {
	first, count := slotRange(osc)
	for ; len(fields) >= 2; fields = fields[2:] {
		if n, err := strconv.Atoi(fields[0]); err == nil && n >= 0 && n < count {
			t.setOrAskColor(first+n, fmt.Sprintf("%d;%d", osc, n), fields[1], terminator)
		}
	}
}

// resetColors undoes OSC 4 or 5 for a list of indexes, or for all if that is empty.
func (t *Terminal) resetColors(osc int, list string) {
	first, count := slotRange(osc)
	for n := 0; list == "" && n < count; n++ {
		delete(t.Colors, first+n)
	}
	for field := range strings.SplitSeq(list, ";") {
		if n, err := strconv.Atoi(field); err == nil && n >= 0 && n < count {
			delete(t.Colors, first+n)
		}
	}
}

// setOrAskColor sets a slot, or reports it under label if spec is a question mark.
func (t *Terminal) setOrAskColor(slot int, label, spec, terminator string) {
	if spec == "?" {
		t.askColor(colorQuery{slot: slot, label: label, terminator: terminator})
	} else if c, ok := ParseXColor(spec); ok {
		if t.Colors == nil {
			t.Colors = map[int]cell.Color{}
		}
		t.Colors[slot] = c
	}
}
