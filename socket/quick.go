package socket

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
)

// encoding/json takes longer to learn a type than a script's whole command takes otherwise. So the
// messages of such a command are written and read here, in their usual forms. They are the same JSON.

// marshal returns the body of a message that is no Data.
func marshal(m Message) []byte {
	if h, ok := m.(*Hello); ok && h.Resume == nil && h.Link == nil && len(h.Flags) == 0 && h.Waited == 0 {
		return marshalHello(h)
	}
	body, _ := json.Marshal(m) // every Message is plain data
	return body
}

func marshalHello(h *Hello) []byte {
	const usualSize = 4096
	b := appendNumber(make([]byte, 0, usualSize), `{"Protocol":`, h.Protocol)
	b = appendQuoted(append(b, `,"Version":`...), h.Version)
	b = appendNumber(b, `,"PID":`, h.PID)
	b = appendQuoted(append(b, `,"Dir":`...), h.Dir.escaped())
	b = appendTexts(append(b, `,"Env":`...), h.Env)
	b = appendTexts(append(b, `,"Args":`...), h.Args)
	if h.Literal {
		b = append(b, `,"Literal":true`...)
	}
	if h.Control != 0 {
		b = appendNumber(b, `,"Control":`, h.Control)
	}
	if h.Terminal != nil {
		b = append(append(b, `,"Terminal":`...), marshal(h.Terminal)...)
	}
	return append(b, '}')
}

func appendNumber(b []byte, before string, n int) []byte {
	return strconv.AppendInt(append(b, before...), int64(n), 10)
}

func appendTexts(b []byte, list []Text) []byte {
	if list == nil {
		return append(b, "null"...)
	}
	b = append(b, '[')
	for i, t := range list {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendQuoted(b, t.escaped())
	}
	return append(b, ']')
}

func appendQuoted(b []byte, s string) []byte {
	const digits = "0123456789abcdef"
	b = append(b, '"')
	for _, c := range []byte(s) {
		switch {
		case c < ' ':
			b = append(b, '\\', 'u', '0', '0', digits[c>>4], digits[c&0xf])
		case c == '"' || c == '\\':
			b = append(b, '\\', c)
		default:
			b = append(b, c)
		}
	}
	return append(b, '"')
}

// unmarshal is the reverse of marshal.
func unmarshal(body []byte, m Message) error {
	const longestUsual = 200
	if len(body) <= longestUsual && bytes.HasSuffix(body, []byte("}")) {
		if read := readUsual(string(body[:len(body)-1]), m); read {
			return nil
		}
	}
	return json.Unmarshal(body, m)
}

// readUsual reads an Exit with only a status, or a Welcome without a link, less its last brace.
func readUsual(text string, m Message) bool {
	switch m := m.(type) {
	case *Exit:
		status, ok := numberAfter(text, `{"Status":`)
		m.Status = status
		return ok
	case *Welcome:
		start, rest, _ := strings.Cut(text, `,"Version":"`)
		version, end, _ := strings.Cut(rest, `"`)
		protocol, hasProtocol := numberAfter(start, `{"Protocol":`)
		pid, hasPID := numberAfter(end, `,"PID":`)
		if !hasProtocol || !hasPID || strings.ContainsFunc(version, func(r rune) bool { return r < ' ' || r > '~' || r == '\\' }) {
			return false
		}
		*m = Welcome{Protocol: protocol, Version: version, PID: pid}
		return true
	}
	return false
}

// numberAfter reads a text that is a prefix and a number.
func numberAfter(text, prefix string) (int, bool) {
	digits, found := strings.CutPrefix(text, prefix)
	n, err := strconv.Atoi(digits)
	if !found || err != nil || strconv.Itoa(n) != digits {
		return 0, false
	}
	return n, true
}
