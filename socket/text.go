package socket

import (
	"net/url"
	"strings"
	"unicode/utf8"
)

// Text is a string that survives JSON even if it is not UTF-8, as file names,
// arguments and the environment need not be. Stray bytes, and %, travel as %XX.
type Text string

// MarshalText implements encoding.TextMarshaler.
func (t Text) MarshalText() ([]byte, error) { return []byte(t.escaped()), nil }

func (t Text) escaped() string {
	if utf8.ValidString(string(t)) {
		return strings.ReplaceAll(string(t), "%", "%25")
	}
	return url.PathEscape(string(t))
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (t *Text) UnmarshalText(b []byte) error {
	s, err := url.PathUnescape(string(b))
	*t = Text(s)
	return err
}

// Convert turns strings into Texts, or back.
func Convert[To, From ~string](list []From) []To {
	out := make([]To, len(list))
	for i, s := range list {
		out[i] = To(s)
	}
	return out
}
