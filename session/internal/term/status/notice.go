package status

import (
	"encoding/base64"
	"strings"
)

// Draft is a notification by OSC 99 of which more is to come.
type Draft struct{ ID, Title, Body string }

// OSC9 takes a body of that sequence. One that starts with a number is a command of ConEmu's, not a notification.
func (b *Board) OSC9(body string) (notified bool) {
	number, rest, _ := strings.Cut(body, ";")
	switch {
	case number == "4":
		b.Bar.Set(rest)
	case len(number) > 2 || strings.Trim(number, "0123456789") != "":
		return b.notify("", body)
	}
	return false
}

// OSC777 takes a body of that sequence, which for a notification is "notify;title;text".
func (b *Board) OSC777(body string) (notified bool) {
	if rest, ok := strings.CutPrefix(body, "notify;"); ok {
		title, text, _ := strings.Cut(rest, ";")
		return b.notify(title, text)
	}
	return false
}

// OSC99 takes a body of kitty's "key=value:key=value;payload", and reports whether it ends a notification.
func (b *Board) OSC99(body string) (notified bool) {
	metadata, payload, _ := strings.Cut(body, ";")
	keys := map[string]string{"p": "title", "d": "1"}
	for pair := range strings.SplitSeq(metadata[:min(len(metadata), maxBody)], ":") {
		key, value, _ := strings.Cut(pair, "=")
		keys[key] = value
	}
	if keys["e"] == "1" {
		decoded, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(payload, "=")) // what is good of it will do
		payload = string(decoded)
	}
	if keys["i"] != b.Draft.ID {
		b.Draft = Draft{ID: keys["i"]}
	}
	add := func(to *string) { *to += payload[:max(min(len(payload), maxMessage-len(*to)), 0)] }
	switch keys["p"] {
	case "title":
		add(&b.Draft.Title)
	case "body":
		add(&b.Draft.Body)
	}
	if keys["d"] == "0" {
		return false
	}
	draft := b.Draft
	b.Draft = Draft{}
	return b.notify(draft.Title, draft.Body)
}

// notify reports false for a notification that says nothing.
func (b *Board) notify(title, text string) bool {
	if title != "" && text != "" {
		title += ": "
	}
	notice := Clean(title + text)
	if notice != "" {
		b.Notice = notice
	}
	return notice != ""
}
