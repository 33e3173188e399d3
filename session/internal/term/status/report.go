package status

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The Program Status Protocol is OSC 7501 ; key=value:key=value ST. See
// https://www.superlogical.com/rex/docs/build/program-status.

// The protocol's limits, in bytes unless they count things. A report past one is dropped whole.
const (
	maxBody    = 4088
	maxMessage = 2048
	maxTitle   = 192
	maxID      = 128
	maxSegment = 32
	maxDepth   = 8
	// maxReports is the fewest that a terminal must keep. Past it the oldest goes.
	maxReports = 64
)

// Report is a program's word on itself, or on one of its tasks.
type Report struct {
	ID       string // a path, which is empty for the program itself
	State    State
	Kind     string // what a blocked one waits for: permission, question or auth
	App      string
	Title    string
	Message  string
	Progress int // a percentage, or None
}

// clearState is the state of a report that removes those at and under its ID.
const clearState State = "clear"

// Report takes the body of an OSC 7501 that is not the probe.
func (b *Board) Report(body string) {
	r, ok := parseReport(body)
	if !ok {
		return
	}
	if r.State == clearState {
		b.Reports = slices.DeleteFunc(b.Reports, r.covers)
		return
	}
	b.Reports = slices.DeleteFunc(b.Reports, func(other Report) bool { return other.ID == r.ID })
	b.Reports = slices.Delete(b.Reports, 0, max(len(b.Reports)+1-maxReports, 0))
	b.Reports = append(b.Reports, r)
}

// covers reports whether other is r, or a task under it.
func (r Report) covers(other Report) bool {
	rest, under := strings.CutPrefix(other.ID, r.ID)
	return under && (r.ID == "" || rest == "" || rest[0] == '/')
}

// parseReport passes over pairs that it does not know, and over an app, kind or progress that is not valid.
func parseReport(body string) (r Report, ok bool) {
	if len(body) > maxBody {
		return r, false
	}
	r.Progress = None
	titleOK, messageOK := true, true
	for pair := range strings.SplitSeq(body, ":") {
		key, value, _ := strings.Cut(pair, "=")
		value = strings.TrimSpace(value)
		switch strings.TrimSpace(key) {
		case "state":
			r.State = State(value)
		case "id":
			r.ID = value
		case "app":
			r.App = value
		case "kind":
			r.Kind = value
		case "progress":
			r.Progress = percentage(value)
		case "title":
			r.Title, titleOK = decodeText(value, maxTitle)
		case "msg":
			r.Message, messageOK = decodeText(value, maxMessage)
		}
	}
	if !isSegment(r.App) {
		r.App = ""
	}
	if r.State != Blocked || !slices.Contains([]string{"permission", "question", "auth"}, r.Kind) {
		r.Kind = ""
	}
	if !r.State.Busy() {
		r.Progress = None
	}
	known := r.State == clearState || r.State != Lost && slices.Contains(States(), r.State)
	return r, known && isID(r.ID) && titleOK && messageOK
}

// percentage returns None unless the text is a number from 0 to 100.
func percentage(text string) int {
	n, err := strconv.ParseUint(text, 10, 8)
	if err != nil || n > 100 {
		return None
	}
	return int(n)
}

// decodeText reads base64, with or without its padding, that must give one line of UTF-8.
func decodeText(coded string, most int) (text string, ok bool) {
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(coded, "="))
	text = string(data)
	return Clean(text), err == nil && len(text) <= most && utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

// Clean makes any text fit to be a message: one line of limited length, with nothing in it that a
// terminal would act on, or that turns the text after it round.
func Clean(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text[:min(len(text), maxMessage)], "")))
}

func isID(id string) bool {
	segments := strings.Split(id, "/")
	valid := len(id) <= maxID && len(segments) <= maxDepth && !slices.ContainsFunc(segments, func(s string) bool { return !isSegment(s) })
	return id == "" || valid
}

func isSegment(text string) bool {
	const allowed = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.+-"
	return text != "" && len(text) <= maxSegment && strings.Trim(text, allowed) == ""
}

// Leading returns the report that speaks for all: the most urgent, and of those the nearest to the
// program itself, and then the latest. Without an App it gets that of the nearest above it.
func (b *Board) Leading() (leading Report, ok bool) {
	for _, r := range b.Reports {
		if !ok || cmp.Or(Compare(r.State, leading.State), depth(r.ID)-depth(leading.ID)) <= 0 {
			leading = r
			ok = true
		}
	}
	nearest := -1
	for _, r := range b.Reports {
		if r.App != "" && r.covers(leading) && depth(r.ID) > nearest {
			leading.App = r.App
			nearest = depth(r.ID)
		}
	}
	return leading, ok
}

func depth(id string) int {
	if id == "" {
		return 0
	}
	return 1 + strings.Count(id, "/")
}
